"""A fit: making one, its tables, and its file."""
