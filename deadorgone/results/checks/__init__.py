"""The checks that every fit makes of itself, and the headline that they leave it."""

from deadorgone.results.checks.headline import Headline, headline_of, headline_table
from deadorgone.results.checks.immigrants_leave import leaving_refit
from deadorgone.results.checks.table import check_table, failures, other_warnings

__all__ = [
    "Headline",
    "check_table",
    "failures",
    "headline_of",
    "headline_table",
    "leaving_refit",
    "other_warnings",
]
