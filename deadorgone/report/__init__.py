"""A fit as one self-contained web page, for a reader who has not seen the book."""

from deadorgone.report.page import write_report

__all__ = ["write_report"]
