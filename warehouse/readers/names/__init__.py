"""The people, departments, roles and hotels that a file's words stand for."""
