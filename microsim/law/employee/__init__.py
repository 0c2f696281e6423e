"""The law of the urban employee scheme (城镇职工基本养老保险)."""
