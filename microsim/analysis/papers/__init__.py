"""Five published models, rebuilt from their equations and scored against their printed results."""
