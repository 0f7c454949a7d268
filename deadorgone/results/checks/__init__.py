"""The checks that every fit makes of itself, and the headline that they leave it."""

from deadorgone.results.checks.headline import (
    Headline,
    headline_of,
    headline_table,
    values_in_words,
)
from deadorgone.results.checks.immigrants_leave import REFIT_ESS, awaits_refit, leaving_refit
from deadorgone.results.checks.table import check_table, failures, other_warnings, remedy_for
from deadorgone.results.checks.verdict import WORDS, failed_checks, verdict

__all__ = [
    "REFIT_ESS",
    "WORDS",
    "Headline",
    "awaits_refit",
    "check_table",
    "failed_checks",
    "failures",
    "headline_of",
    "headline_table",
    "leaving_refit",
    "other_warnings",
    "remedy_for",
    "values_in_words",
    "verdict",
]
