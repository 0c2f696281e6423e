"""The urban employee basic pension (城镇职工基本养老保险)."""
