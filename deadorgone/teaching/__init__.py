"""What the book's pages use to set themselves up, show source and read their numbers."""

from deadorgone.teaching.page import start_page
from deadorgone.teaching.source import show_source
from deadorgone.teaching.stored import stored_table, worked_example

__all__ = ["show_source", "start_page", "stored_table", "worked_example"]
