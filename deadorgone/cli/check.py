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
        Path,
        typer.Argument(
            metavar="FILE", help="The records: CSV, text, a workbook, or an R or MARK file."
        ),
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
    pool_sexes: Annotated[
        bool, typer.Option("--pool-sexes", help="The sexes share a curve, and need not be known.")
    ] = False,
    sheet: reading.Sheet = None,
    column: reading.Column = None,
    code: reading.Code = None,
    date_order: reading.DateOrder = None,
    study_end: reading.StudyEnd = None,
    decimal: reading.Decimal = None,
    encoding: reading.Encoding = None,
    skip_bad_rows: reading.SkipBadRows = False,
    spells: reading.Spells = False,
    visit_interval: reading.VisitInterval = None,
    study_start: reading.StudyStart = None,
    exact_births: reading.ExactBirths = False,
    periods: reading.Periods = None,
    surveys: reading.Surveys = None,
    groups: reading.Groups = None,
    inp_covariates: reading.InpCovariates = None,
) -> None:
    """Show how a file is read, count its records, and list every problem.

    The exit status is 0 if the file can be read, with or without warnings, and 2 if not.
    """
    flags = dict(locals())
    from deadorgone.records import check_records
    from deadorgone.records.captures import capture_counts, is_captures
    from deadorgone.records.phrases import count

    result = reading.read_file(file, flags)
    problems = check_records(
        result.records.set_axis(result.rows).rename_axis("row"),
        min_dispersal_age=min_dispersal_age,
        start_age=start_age,
        dispersing_sex=dispersing_sex,
        pool_sexes=pool_sexes,
    )
    _section(f"Read {result.size} from {file.name}", result.how)
    table = (capture_counts if is_captures(result.records) else _counts)(result.records)
    table["population"] = [n if n.isprintable() else repr(n) for n in table["population"]]
    say(
        table.to_string(index=False, float_format="{:.2f}".format, max_rows=COUNT_ROWS_SHOWN) + "\n"
    )
    _section("Assumed, changed or left out", result.new_notes)
    _section(f"{count(len(problems), 'problem')} that may mislead a fit", problems)
    if not problems:
        say("No problems found.")
    if min_dispersal_age is None and dispersing_sex != "none":
        say("Give --min-dispersal-age to check the ages against it too.")


def _section(title: str, lines: list[str]) -> None:
    if lines:
        say(f"{title}:\n" + "".join(f"- {line}\n" for line in lines))


def _counts(records: "pd.DataFrame") -> "pd.DataFrame":
    """Animals by population, sex and fate, and the oldest age, which betrays a wrong unit."""
    from deadorgone.records.spells import whole_lives

    animals = whole_lives(records)
    fates = ["dead", "alive", "missing", "dispersed"]
    tally = animals[["population", "sex"]].assign(
        **{fate: animals["fate"] == fate for fate in fates},
        total=1,
        immigrants=animals["immigrant"],
    )
    for name, column in [("uncertain_age", "min_first_age"), ("uncertain_end", "gone_by_age")]:
        if column in animals:
            tally[name] = animals[column].notna()
    table = tally.groupby(["population", "sex"]).sum()
    table["oldest"] = animals.groupby(["population", "sex"])["last_age"].max()
    return table.reset_index()
