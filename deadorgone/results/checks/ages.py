"""`ages_watched`: does life expectancy rest on ages at which almost nobody was watched?"""

from collections.abc import Iterator

from deadorgone.results.checks.evidence import Evidence, Finding, rounded, setting, whose
from deadorgone.results.checks.headline import headline_of
from deadorgone.results.checks.watched import ages_watched


def check(evidence: Evidence) -> Iterator[Finding]:
    """Look for a gap after the start age, and for much life left after the oldest records."""
    start = evidence.model.start_age
    for sex in evidence.posterior.sexes:
        watched, animals = ages_watched(evidence.run, sex), whose(sex)
        if watched is None and evidence.model.hazard == "constant":
            yield Finding(sex, "Not tested: ages are unknown, and a constant hazard needs none.")
            continue
        if watched is None:
            yield Finding(
                sex,
                f"No {animals} of known age were watched, so the priors shape their curves.",
                f"Give ages or bounds on them where you can, or use {setting('hazard', 'constant')}"
                ", under which age does not matter.",
            )
            continue
        young = f"{_were(watched.at_start, animals)} watched from the start age, {start:g}"
        old = (
            f"The fit has {watched.alive_beyond:.0%} of {animals} outliving "
            f"{rounded(watched.reach, 3):g}, after which almost none was watched, and puts "
            f"{watched.life_beyond:.0%} of their life expectancy there."
        )
        findings, remedies = [], []
        if watched.starts_late:
            few = f"fewer than {watched.enough}" if watched.enough > 1 else "none"
            findings.append(f"{young}, and {few} before {watched.youngest:g}.")
            remedies.append(
                f"For a life expectancy that the records support, set "
                f"{setting('start_age', watched.youngest)}."
            )
        if watched.ends_early:
            findings.append(old)
            remedies.append(
                "The study may be shorter than a lifetime: quote the headline, and no life "
                "expectancy. Add animals first seen as adults, if you know their ages."
            )
            if evidence.model.prior_span is None and evidence.model.prior_set.base == "weak":
                findings.append(f"The priors' span is {evidence.posterior.span:.3g}.")
                remedies.append(
                    "Set prior_span (--prior-span) to the time from the start age that few "
                    "animals outlive, since too short a span makes life seem short."
                )
        if remedies:
            findings.append(f"The headline is the {headline_of(evidence.run, sex).label}.")
        else:
            findings = [
                f"At least {_were(watched.enough, animals)} watched at ages {watched.youngest:g} "
                f"and {watched.oldest:g}.",
                old,
            ]
        yield Finding(sex, " ".join(findings), " ".join(remedies))


def _were(number: int, animals: str) -> str:
    return f"1 {animals.removesuffix('s')} was" if number == 1 else f"{number:,} {animals} were"
