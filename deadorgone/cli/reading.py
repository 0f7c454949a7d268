"""The flags that say how to read a file of records, shared by every command that reads one."""

from collections.abc import Mapping
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from deadorgone.errors import InputError

if TYPE_CHECKING:
    from deadorgone.records.steps import Reading

# Flags that go to the readers as they are, each with the name of its argument there.
PASSED_ON = {name: name for name in ["spells", "visit_interval", "study_start", "exact_births"]}
PASSED_ON |= {"surveys": "surveys", "groups": "groups", "inp_covariates": "covariates"}


def _flag(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Reading the file")


Sheet = Annotated[
    str | None, _flag("--sheet", "NAME", "The workbook's sheet, or R data frame, to read.")
]
Column = Annotated[
    list[str] | None,
    _flag(
        "--column",
        "OURS=YOURS",
        "Your header for one of our columns, as in fate=Status. Repeat it for each. "
        "'immigrant=' says that there is no such column.",
    ),
]
Code = Annotated[
    list[str] | None,
    _flag(
        "--code",
        "COLUMN:CODE=MEANING",
        "What your codes mean, as in fate:D=dead,P=missing. Repeat it for each column.",
    ),
]
DateOrder = Annotated[
    str | None,
    _flag("--date-order", "ORDER", "day-first, month-first or year-first, if dates fit several."),
]
StudyEnd = Annotated[
    str | None,
    _flag(
        "--study-end",
        "YYYY-MM-DD",
        "The last day of observation. Living animals with no last date are followed to it, and "
        "later dates are cut there.",
    ),
]
Decimal = Annotated[
    str | None, _flag("--decimal", "MARK", "The decimal mark, '.' or ',', if ages leave it open.")
]
Encoding = Annotated[
    str | None,
    _flag("--encoding", "NAME", "A text file's encoding, if not UTF-8, UTF-16 or Windows-1252."),
]
SkipBadRows = Annotated[
    bool, _flag("--skip-bad-rows", None, "Leave out and list the rows that cannot be used.")
]
Spells = Annotated[
    bool, _flag("--spells", None, "An animal may have several rows, each a stretch of its life.")
]
VisitInterval = Annotated[
    float | None,
    _flag(
        "--visit-interval",
        "TIME",
        "The time between visits, within which a record ended after its last age. 1 for ages in "
        "whole years.",
    ),
]
StudyStart = Annotated[
    str | None,
    _flag("--study-start", "YYYY-MM-DD", "The first day of observation. No animal enters earlier."),
]
ExactBirths = Annotated[
    bool, _flag("--exact-births", None, "Take birth dates as exact, whatever their bounds.")
]
Periods = Annotated[
    str | None,
    _flag(
        "--periods",
        "year|DATES|FILE",
        "Cut dated records into spells: by year, which adds the column year; at dates such as "
        "2005-07-01,2010-01-01, which adds period; or by a table of periods, which adds its own.",
    ),
]
Surveys = Annotated[
    str | None,
    _flag("--surveys", "TIMES", "For capture histories: as in 2001,2002,2004, 2001:2010 or dates."),
]
Groups = Annotated[
    str | None, _flag("--groups", "NAMES", "What an .inp file's counts are, as in male,female.")
]
InpCovariates = Annotated[
    str | None, _flag("--inp-covariates", "NAMES", "The numbers after an .inp file's counts.")
]


def read_file(file: Path, flags: Mapping[str, Any]) -> "Reading":
    """Read records or capture histories as a command's flags say, and cut them into periods."""
    from deadorgone.records.captures import is_captures
    from deadorgone.records.inputs import read_either
    from deadorgone.records.periods import cut_records

    options = reader_options(**{name: flags[name] for name in signature(reader_options).parameters})
    options |= {own: flags[name] for name, own in PASSED_ON.items() if name in flags}
    result = read_either(file, pool_sexes=bool(flags.get("pool_sexes")), **options)
    if flags.get("periods") is not None:
        if is_captures(result.records):
            raise InputError("Capture histories cannot be cut into spells. Leave --periods out.")
        whole = result.records.reset_index(drop=True)
        spells, notes = cut_records(whole, flags["periods"], flags["date_order"])
        added = ", ".join(str(name) for name in spells if name not in whole and name != "spell")
        result.how.append(f"cut into periods, which add {added}; ages from dates are in years")
        result.records, result.rows = spells.reset_index(drop=True), result.rows[spells.index]
        result.new_notes += notes
    return result


def given_flags(flags: Mapping[str, Any]) -> list[str]:
    """The reading flags that were set, as they are typed."""
    names = [*signature(reader_options).parameters, *PASSED_ON, "periods"]
    return ["--" + name.replace("_", "-") for name in names if flags.get(name)]


def reader_options(
    *,
    sheet: str | None = None,
    column: list[str] | None = None,
    code: list[str] | None = None,
    date_order: str | None = None,
    study_end: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
) -> dict[str, Any]:
    """The flags as keyword arguments of `read_records`."""
    columns: dict[str, str] = {}
    for text in column or []:
        name, equals, header = text.partition("=")
        if not equals:
            raise InputError(f"--column {text!r} has no '='. Write it as in --column fate=Status.")
        _set_once(columns, name.strip(), header.strip(), "--column")
    return {
        "sheet": sheet,
        "columns": {name: header or None for name, header in columns.items()},
        "codes": _codes(code or []),
        "date_order": date_order,
        "study_end": study_end,
        "decimal": decimal,
        "encoding": encoding,
        "skip_bad_rows": skip_bad_rows,
    }


def _codes(texts: list[str]) -> dict[str, dict[str, str]]:
    codes: dict[str, dict[str, str]] = {}
    for text in texts:
        name, _, listed = text.partition(":")
        if "=" not in listed:
            raise InputError(f"--code {text!r} is incomplete. Write it as in --code fate:D=dead.")
        pairs = listed.split(",")
        for pair in pairs if all("=" in pair for pair in pairs) else [listed]:
            code, _, meaning = pair.rpartition("=")
            _set_once(codes.setdefault(name.strip(), {}), code.strip(), meaning.strip(), "--code")
    return codes


def _set_once(mapping: dict[str, str], key: str, value: str, flag: str) -> None:
    if mapping.setdefault(key, value) != value:
        raise InputError(f"{flag} gives {key!r} both {mapping[key]!r} and {value!r}. Keep one.")
