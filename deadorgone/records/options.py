"""The reader's options, checked once."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

from deadorgone.errors import RecordsError
from deadorgone.records.codes import Codes, check_codes
from deadorgone.records.date_forms import ORDERS
from deadorgone.records.dates import read_day
from deadorgone.records.phrases import named, option, quote


@dataclass
class Options:
    """The arguments of `read_records`, and whether the model can do without a sex column."""

    sheet: str | None = None
    columns: Mapping[str, str | None] | None = None
    codes: Codes | None = None
    date_order: str | None = None
    study_end: str | datetime.date | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip_bad_rows: bool = False
    spells: bool = False
    visit_interval: float | None = None
    study_start: str | datetime.date | None = None
    exact_births: bool = False
    pool_sexes: bool = False

    def __post_init__(self) -> None:
        for name, mapping in [("columns", self.columns), ("codes", self.codes)]:
            if mapping is not None and not isinstance(mapping, Mapping):
                raise RecordsError(
                    f"{name} is {quote(mapping)}. Give a dict, keyed by our columns."
                )
        self.headers = dict(self.columns or {})
        self.meanings = check_codes(self.codes or {})
        if self.date_order not in (None, *ORDERS):
            raise RecordsError(
                f"{named('date_order')} is {quote(self.date_order)}. Use one of "
                f"{', '.join(ORDERS)}."
            )
        if self.decimal not in (None, ".", ","):
            raise RecordsError(
                f"The decimal mark is {quote(self.decimal)}. Use {option('decimal', '.')} or "
                f"{option('decimal', ',')}."
            )
        interval: object = self.visit_interval
        is_number = isinstance(interval, Real) and not isinstance(interval, bool)
        if interval is not None and not (is_number and 0 < float(str(interval)) < math.inf):
            raise RecordsError(
                f"The visit interval is {quote(interval)}. Give a number above 0, in the unit of "
                f"the ages or, for dates, in years, as in {option('visit_interval', 0.25)}."
            )
        self.start = None if self.study_start is None else read_day(self.study_start, "study_start")
        self.end = None if self.study_end is None else read_day(self.study_end, "study_end")
        if self.start is not None and self.end is not None and self.start >= self.end:
            raise RecordsError(
                f"{named('study_start')} is {self.study_start}, which is not before "
                f"{named('study_end')}, {self.study_end}. Correct one of them."
            )
