import numpy as np
import pandas as pd
from pytest import approx
from scipy import optimize

import deadorgone as dg
from deadorgone import analysis
from deadorgone.analysis.divergence import normal_divergence
from deadorgone.model.posterior import Posterior
from deadorgone.results.at_risk import tally
from deadorgone.results.cohorts import complete
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("lion_analogue")
PLAIN = dg.Model(1.5, hazard="constant", stayers=False, recovery=False)


def parts(name):
    return EXAMPLES[name]["inputs"], EXAMPLES[name]["answers"]


def test_divergence():
    given, answers = parts("divergence")
    pair, limits = [given["first"], given["second"]], (-np.inf, np.inf)
    both = [normal_divergence(*pair, limits), normal_divergence(*pair[::-1], limits)]
    assert both == approx([answers["forward"], answers["reverse"]], abs=5e-5)
    for name in ("mcculloch", "authors"):
        assert analysis.calibrate_kl(both, calibration=name) == approx(answers[name], abs=5e-4)


def test_censoring_flagged_immigrants():
    given, answers = parts("immigrants")
    flags = np.arange(given["count"]) < given["flagged"]
    records = pd.DataFrame({"sex": "male", "fate": "missing", "immigrant": True, "expert": flags})
    records = records.assign(first_age=3, last_age=3 + given["years_each"])

    def best_hazard(records):
        def misfit(c):
            values = {"c": c, "dispersal_shape": 1, "dispersal_rate": 1}
            return -dg.log_likelihood(records, PLAIN, values)["log_likelihood"].sum()

        return optimize.minimize_scalar(misfit, bounds=(0.01, 1)).x

    assert best_hazard(records) == approx(answers["all_died"], abs=1e-4)
    censored = analysis.censor_flagged_immigrants(records)
    assert best_hazard(censored) == approx(answers["censored"], abs=1e-4)


def test_time_at_risk():
    given, answers = parts("at_risk")
    ages = {name: given[name] for name in ("first_age", "last_age")}
    posterior = Posterior(
        dg.read_records(pd.DataFrame(ages).assign(sex="male", fate="missing", immigrant=False)),
        PLAIN,
    )
    # A gamma of shape 1 has a constant hazard.
    values = {"c": given["dying"], "dispersal_shape": 1, "dispersal_rate": given["leaving"]}
    draws, edges = posterior.values_from(values)[None], np.array(given["ages"])
    found = tally(complete(posterior, draws, np.random.default_rng(1)), edges, edges[0])[
        "male", "native"
    ]
    assert np.ravel(found) == approx([answers["time"], answers["observed"], answers["expected"]])
