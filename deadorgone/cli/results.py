"""What ``deadorgone fit`` prints of a finished fit: its checks, and then its results."""

import pandas as pd

from deadorgone.analysis.alternatives import ALL_DIED
from deadorgone.cli.printing import say, show_table, show_warnings
from deadorgone.model.definitions import BOTH
from deadorgone.records.phrases import count
from deadorgone.report import findings, numbers, tables
from deadorgone.report.shifts import telling_rows
from deadorgone.results import checks
from deadorgone.results.fitted import Fit

_MOST_COMPARISONS = 8


def show_checks(fit: Fit) -> None:
    """Print the verdict, and then warn of each failure with its finding and remedy."""
    table = fit.checks(refit=True)
    failed = checks.failed_checks(table)
    advice = "until you have read why" if fit.converged else "yet"
    say(f"\n{checks.verdict(table)}{f', so do not quote these results {advice}' * bool(failed)}.")
    for name, meaning in failed.items():
        say(f"  {name}: {meaning}")
    say("")
    show_warnings(message for _, message in checks.failures(fit.contents, failed))
    show_warnings(checks.other_warnings(fit.contents))


def show_results(fit: Fit, shifts: pd.DataFrame, unit: str) -> None:
    """Print the headline, the comparisons and effects, the open fates and the convergence."""
    _show_headline(fit, telling_rows(fit, shifts), unit)
    pairs = findings.comparisons(tables.kept(fit, "contrasts"), unit)
    lives = [(pair, row) for pair in pairs for row in pair["rows"] if not row["is_ratio"]]
    if lives:
        say(f"\nDifferences in {unit}, with 95% intervals:")
    for pair, row in lives[:_MOST_COMPARISONS]:
        between = f" between ages {row['age']:g} and {row['age_to']:g}"
        ages = between * (row["measure"] == "years_lived")
        say(f"  {pair['title']}: {numbers.estimate(row)}{ages}")
    if len(lives) > _MOST_COMPARISONS:
        say(f"  {len(lives) - _MOST_COMPARISONS} more are in contrasts.csv.")
    _show_effects(fit)
    captures = any(run.posterior.histories for run in fit.contents.runs.values())
    if captures:
        _show_captures(fit, unit)
    if captures or fit.model.dispersers:
        say("")
        for name, rows in tables.kept(fit, "fate_counts").groupby("population", sort=False):
            words = findings.fates_in_words(rows, bool(fit.model.dispersers))
            say(f"Population {name}. " * (name != "all") + words)
    worst = fit.diagnostics()
    say(
        f"\n{'Converged' if fit.converged else 'NOT CONVERGED'}: the smallest effective sample "
        f"size is {worst['ess'].min():,.0f} and the largest R-hat {worst['r_hat'].max():.3f}.\n"
    )


def _who(population: str, sex: str) -> dict[str, str]:
    return {"population": population * (population != "all"), "sex": sex * (sex != BOTH)}


def _show_headline(fit: Fit, shifts: pd.DataFrame, unit: str) -> None:
    rows = findings.headlines(fit, shifts)
    animals = sum(len(run.posterior.animals) for run in fit.contents.runs.values())
    say(f"Fitted {count(animals, 'animal')}, with seed {fit.seed}.\n")
    varied = "priors" if all(row["varied"] == "priors" for row in rows) else "assumptions"
    alike = len({row["label"] for row in rows}) == 1
    say(f"{rows[0]['label'].capitalize() if alike else 'Mean time lived'}:")
    show_table(
        [
            _who(row["population"], row["sex"])
            | {"measure": "" if alike else row["label"]}
            | {"mean": f"{numbers.mean(row)} {unit}", "95% interval": numbers.interval(row)}
            | {f"under other {varied}": row["reach"]}
            | {
                f"{row['survival']} per {unit.removesuffix('s')}": numbers.estimate(row["yearly"])
                if row["yearly"]
                else ""
            }
            for row in rows
        ]
    )
    say("\n".join(findings.described(rows)))
    for row in rows:
        if shift := row["largest_shift"]:
            say(
                f"For {row['whom']}, the choice of model matters more than the interval shows: "
                f"{shift['flags']} gives {numbers.estimate(shift)}."
            )
    for row in shifts[shifts["assumption"] == ALL_DIED].to_dict("records"):
        whom = findings.whom(findings.sex_described(fit, row["sex"]), row["population"])
        say(f"For {whom}, supposing that none left unseen gives {numbers.estimate(row)}.")


def _show_effects(fit: Fit) -> None:
    rows = [
        _who(population, row["sex"])
        | {"acts on": row["acts_on"].lower(), "covariate": row["change"]}
        | {"ratio": numbers.mean(row), "95% interval": numbers.interval(row)}
        for population in fit.populations
        for row in findings.effects(fit, population)
    ]
    if rows:
        say("\nHazard ratios:")
        show_table(rows)


def _show_captures(fit: Fit, unit: str) -> None:
    summary = fit.summary()
    rows = [
        _who(row["population"], row["sex"])
        | {"survey": row["parameter"].partition(":")[2], "mean": numbers.mean(row)}
        | {"95% interval": numbers.interval(row)}
        for row in summary[summary["parameter"].str.startswith("detection")].to_dict("records")
    ]
    if rows:
        say("\nDetection:")
        show_table(rows)
    if not fit.model.dispersers:
        return
    table = tables.survivals(fit)
    gaps = table["true_survival"] - table["apparent_survival"]
    widest = gaps[gaps > 0].groupby([table["population"], table["sex"]]).idxmax()
    if len(widest):
        say(f"\nA native's survival per {unit.removesuffix('s')}, where leaving matters most:")
        show_table(
            [
                _who(row["population"], row["sex"])
                | {"age": f"{row['age']:g}", "true": numbers.estimate(row["true_survival"])}
                | {"apparent": numbers.estimate(row["apparent_survival"])}
                for row in tables.banded(table.loc[widest])
            ]
        )
