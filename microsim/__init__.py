"""An agent-based model of China's urban employee basic pension."""
