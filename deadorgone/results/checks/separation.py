"""`separation`: can the records tell death from leaving, or does the prior decide?"""

from collections.abc import Iterator

import numpy as np

from deadorgone._jit import Floats
from deadorgone.model.fates import modelled_fates, past_alpha
from deadorgone.results.checks.evidence import EVERYONE, Evidence, Finding, rounded, spaced, whose
from deadorgone.results.checks.headline import headline_of

_FEW = 10  # animals in doubt, or animals to compare them with
_CONFIRMED, _CONFIRMED_SHARE = 30, 1 / 3  # either is enough to show the ages at death
_SPREAD_LEFT = 0.5  # of the prior's sd: the data then hold under three times its information
_DRAWS = 1000
_VERDICT = "The data cannot separate death from leaving, and the prior is doing the work."
_REMEDY = (
    "Quote apparent survival, which counts both, and true survival only with this warning. To "
    "separate them, add immigrants or confirmed deaths and departures, or put what other studies "
    "know of leaving into priors (--prior)."
)


def check(evidence: Evidence) -> Iterator[Finding]:
    """Ask what shows how the dispersing sex dies and, of captures, how much has been learnt."""
    posterior = evidence.posterior
    if posterior.histories and not evidence.model.dispersers:
        finding = "Not tested: the model lets none leave. If any did, this is apparent survival."
        yield Finding(EVERYONE, finding)
    for sex in (p.sex for p in posterior.parameters if p.name == "dispersal_shape"):
        lacking = _lack_of_evidence(evidence, sex)
        if not (lacking or posterior.histories):
            continue
        spread, numbers = _learnt(evidence, sex)
        if lacking or spread > _SPREAD_LEFT:
            yield Finding(sex, f"{_VERDICT} {lacking}{numbers}", _REMEDY)
        else:
            yield Finding(sex, numbers)


def _lack_of_evidence(evidence: Evidence, sex: str) -> str:
    """Say so if nothing but the shapes of the two curves tells them apart."""
    animals, model = evidence.posterior.animals, evidence.model
    fates, grown = modelled_fates(animals, model), past_alpha(animals, model)
    own = grown & ((animals["sex"] == sex).to_numpy() | (sex == "both"))
    immigrant = animals["immigrant"].to_numpy(dtype=bool)
    compared = own & immigrant
    if model.pool_sexes:
        compared |= grown & ~animals["sex"].isin([*model.dispersers, "unknown"]).to_numpy()
    doubtful = (own & ~immigrant & (fates == "missing")).sum()
    confirmed = (own & np.isin(fates, ["dead", "dispersed"])).sum()
    enough = min(_CONFIRMED, _CONFIRMED_SHARE * (confirmed + doubtful))
    if doubtful < _FEW or compared.sum() >= _FEW or confirmed >= enough:
        return ""
    return (
        f"Of the {whose(sex)} old enough to leave, {doubtful:,} natives vanished, against "
        f"{confirmed:,} with a confirmed end and {compared.sum():,} immigrants to compare them "
        "with. Only the assumed curves tell the fates apart, so the interval may be too narrow. "
    )


def _learnt(evidence: Evidence, sex: str) -> tuple[float, str]:
    """Return the share of the prior's sd that is left, for a native's chance of leaving."""
    run, posterior = evidence.run, evidence.posterior
    label = sex if sex in posterior.sexes else posterior.sexes[0]
    own = [c for c in evidence.completed[0] if (c.sex, c.origin) == (label, "native")]
    entry, last = np.hstack([np.array([c.entry, c.exit]) for c in own] or [np.zeros((2, 1))])
    ages = np.array([np.quantile(entry, 0.05), np.quantile(last, 0.95)])
    rows, rng = spaced(run, _DRAWS), np.random.default_rng(0)
    prior = np.column_stack([p.prior_quantile(rng.random(_DRAWS)) for p in posterior.parameters])
    before, after = (_leaves(evidence, values, sex, ages) for values in (prior, run.flat[rows]))
    if not before.std() > 0:
        return 0.0, "Not tested: almost no native was watched at an age to leave."
    spread, headline = after.std() / before.std(), headline_of(run, label)
    ranked = headline.draws(run, label)[rows][np.argsort(after)]
    least, *_, most = (part.mean() for part in np.array_split(ranked, 5))
    return spread, (
        f"A native's chance of leaving by age {rounded(ages[1], 2):g}, if it lives, is "
        f"{_interval(before)} under the prior and {_interval(after)} given the data ({spread:.0%} "
        f"of the prior's sd). The {headline.label} is {least:.3g} in the fifth of the draws in "
        f"which fewest leave, and {most:.3g} in the fifth in which most do."
    )


def _leaves(evidence: Evidence, values: Floats, sex: str, ages: Floats) -> Floats:
    log_home = evidence.posterior.leaving(values, sex).curves(ages)[0]
    return -np.expm1(log_home[:, 1] - log_home[:, 0])


def _interval(chances: Floats) -> str:
    return "{:.0%} to {:.0%}".format(*np.quantile(chances, [0.025, 0.975]))
