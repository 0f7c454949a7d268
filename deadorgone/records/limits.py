"""The largest input that the reader takes: hundreds of times any field study."""

from deadorgone.errors import RecordsError

LIMITS = {
    "bytes": 500_000_000,
    "rows": 2_000_000,
    "columns": 16_384,
    "cells": 30_000_000,
    "characters in a row": 1_000_000,
}


def check_size(what: str, **sizes: int) -> None:
    """Refuse if any of the sizes, named as in `LIMITS`, is over its limit."""
    for unit, size in sizes.items():
        if size > LIMITS[unit]:
            raise RecordsError(
                f"{what} has at least {size:,} {unit}, and the limit is {LIMITS[unit]:,}. Delete "
                "stray cells far from the table and columns you do not need, or save each "
                "population as a CSV file of its own."
            )
