"""The flags that say how to read a file of records, shared by every command that reads one."""

from typing import Annotated, Any

import typer

from deadorgone.errors import InputError


def _flag(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Reading the file")


Sheet = Annotated[str | None, _flag("--sheet", "NAME", "The workbook's sheet to read.")]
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
