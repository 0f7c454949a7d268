"""Numbers written to the precision that their uncertainty allows."""

from __future__ import annotations

import math
from typing import Any


def decimals(row: Any) -> int:
    """Return the decimal places that show an interval's half-width to two figures."""
    reach = min(abs(row["upper"] - row["lower"]) / 2, abs(row["mean"]))
    return max(1 - math.floor(math.log10(reach)), 0) if 0 < reach < math.inf else 2


def number(value: float, places: int) -> str:
    """Write a number with a true minus sign."""
    if math.isnan(value):
        return "unknown"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    text = f"{value:.4g}" if places > 12 or abs(value) > 1e9 else f"{value:z,.{places}f}"
    return text.replace("-", "−")


def mean(row: Any) -> str:
    """Write the mean of a row that has `mean`, `lower` and `upper`."""
    return number(row["mean"], decimals(row))


def interval(row: Any) -> str:
    """Write a row's interval, as in "2.51 to 3.04"."""
    return " to ".join(number(row[limit], decimals(row)) for limit in ("lower", "upper"))


def estimate(row: Any) -> str:
    """Write a row's mean and interval, as in "2.77 (2.51 to 3.04)"."""
    return f"{mean(row)} ({interval(row)})"


def probability(share: float) -> str:
    """Write a share of the draws, which can never show a chance to be 0 or 1."""
    return "over 0.99" if share > 0.99 else "under 0.01" if share < 0.01 else f"{share:.2f}"
