"""What a fit shows of itself at a prompt: its checks first, and then its headline."""

from __future__ import annotations

import textwrap

from deadorgone.model.definitions import BOTH
from deadorgone.results import checks
from deadorgone.results.contents import Contents


def overview(contents: Contents) -> str:
    """Return the text of ``repr(fit)``. It makes no refit."""
    waiting = checks.awaits_refit(contents)
    table, headline = (
        checks.check_table(contents, refit=not waiting),
        checks.headline_table(contents),
    )
    lines = [f"{checks.verdict(table)}."]
    if failed := checks.failed_checks(table):
        lines += [f"  {name}: {meaning}" for name, meaning in failed.items()]
        lines.append("  fit.checks() gives the findings and remedies.")
    if waiting:
        lines.append("  Not yet run: immigrants_leave, which needs fit.checks(refit=True).")
    settings = contents.settings
    lines.append(f"Fit by the {settings.sampler} sampler, seed {settings.seed}")
    for population, run in contents.runs.items():
        name = "" if tuple(contents.runs) == ("all",) else f"{population}: "
        verdict = "converged" if run.diagnosis.meets(settings.target_ess) else "NOT CONVERGED"
        lines.append(
            f"{name}{len(run.posterior.animals):,} records, {verdict} (ESS "
            f"{run.diagnosis.ess.min():,.0f}, R-hat {run.diagnosis.r_hat.max():.3f})"
        )
        for row in headline[headline["population"] == population].to_dict("records"):
            what = row["label"] if row["sex"] == BOTH else f"{row['sex']} {row['label']}"
            interval = f"95% interval {row['lower']:.2f} to {row['upper']:.2f}"
            lines += [f"  {what}: {row['mean']:.2f} ({interval})", f"    for {row['describes']}"]
    lines += [f"Note: {note}" for note in contents.notes]
    lines += [f"Warning: {warning}" for warning in checks.other_warnings(contents)]
    return "\n".join(textwrap.fill(line, 88, subsequent_indent="    ") for line in lines)
