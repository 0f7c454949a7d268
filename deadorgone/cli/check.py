"""``deadorgone check``: how a file is read, what it holds, and what is wrong with it."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from deadorgone.cli import reading
from deadorgone.cli.printing import say

if TYPE_CHECKING:
    import pandas as pd

COUNT_ROWS_SHOWN = 150


def check(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="The records: CSV, text, xlsx, xls or ods.")
    ],
    min_dispersal_age: Annotated[
        float | None,
        typer.Option(metavar="AGE", help="The youngest age at which an animal may leave."),
    ] = None,
    start_age: Annotated[
        float, typer.Option(metavar="AGE", help="The age from which mortality is to be fitted.")
    ] = 0.0,
    dispersing_sex: Annotated[
        str, typer.Option(metavar="SEX", help="Who may leave: male, female, both or none.")
    ] = "male",
    sheet: reading.Sheet = None,
    column: reading.Column = None,
    code: reading.Code = None,
    date_order: reading.DateOrder = None,
    study_end: reading.StudyEnd = None,
    decimal: reading.Decimal = None,
    encoding: reading.Encoding = None,
    skip_bad_rows: reading.SkipBadRows = False,
) -> None:
    """Show how a file is read, count its records, and list every problem.

    The exit status is 0 if the file can be read, with or without warnings, and 2 if not.
    """
    from deadorgone.records import check_records
    from deadorgone.records.phrases import count
    from deadorgone.records.read import read_table

    options = reading.reader_options(
        sheet=sheet,
        column=column,
        code=code,
        date_order=date_order,
        study_end=study_end,
        decimal=decimal,
        encoding=encoding,
        skip_bad_rows=skip_bad_rows,
    )
    result = read_table(file, **options)
    problems = check_records(
        result.records.set_axis(result.rows).rename_axis("row"),
        min_dispersal_age=min_dispersal_age,
        start_age=start_age,
        dispersing_sex=dispersing_sex,
    )
    _section(f"Read {count(len(result.records), 'animal')} from {file.name}", result.how)
    say(_counts(result.records) + "\n")
    _section("Assumed, changed or left out", result.new_notes)
    _section(f"{count(len(problems), 'problem')} that may mislead a fit", problems)
    if not problems:
        say("No problems found.")
    if min_dispersal_age is None and dispersing_sex != "none":
        say("Give --min-dispersal-age to check the ages against it too.")


def _section(title: str, lines: list[str]) -> None:
    if lines:
        say(f"{title}:\n" + "".join(f"- {line}\n" for line in lines))


def _counts(records: "pd.DataFrame") -> str:
    """Animals by population, sex and fate, and the oldest age, which betrays a wrong unit."""
    fates = ["dead", "alive", "missing", "dispersed"]
    tally = records[["population", "sex"]].assign(
        **{fate: records["fate"] == fate for fate in fates},
        total=1,
        immigrants=records["immigrant"],
    )
    table = tally.groupby(["population", "sex"]).sum()
    table["oldest"] = records.groupby(["population", "sex"])["last_age"].max()
    table = table.reset_index()
    table["population"] = [n if n.isprintable() else repr(n) for n in table["population"]]
    return table.to_string(index=False, float_format="{:.2f}".format, max_rows=COUNT_ROWS_SHOWN)
