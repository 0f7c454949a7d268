import numpy as np
import pandas as pd
from pytest import approx
from scipy.stats import chi2

from deadorgone.simulate import Design
from deadorgone.simulate.watching import cut_to_study
from deadorgone.studies.fitting import performance
from deadorgone.studies.simulated import calibration
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("simulation_study")


def parts(name):
    return EXAMPLES[name]["inputs"], EXAMPLES[name]["answers"]


def test_males():
    given, answers = parts("males")
    males = pd.DataFrame(given)
    lives = males.assign(
        arrival_age=males["leaving_age"].where(~males["born_inside"], 0.0),
        leaving_age=males["leaving_age"].where(males["born_inside"], np.inf),
    )
    assert cut_to_study(Design(), lives)[list(answers)].to_dict("list") == answers


def test_intervals():
    given, answers = parts("intervals")
    estimates = pd.DataFrame(given).assign(converged=True, study="invented")
    row = performance(estimates, ["study"]).iloc[0]
    assert {name: round(row[name], 3) for name in answers} == answers


def test_ranks():
    given, answers = parts("ranks")
    ranks = np.repeat(np.arange(0, 100, 10), given["counts"])
    results = pd.DataFrame({"case": "", "replicate": 1, "seed": 1, "converged": True, "c": ranks})
    p_value = calibration.summarise(results)["calibration"]["p_value"].item()
    assert round(p_value, 4) == answers["p_value"]
    assert chi2.isf(p_value, 9) == approx(answers["chi_squared"])
