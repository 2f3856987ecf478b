"""A finished or interrupted run: its tables, its pictures and its files."""
