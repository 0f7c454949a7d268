import pandas as pd
from pytest import approx

from deadorgone import classical
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("following_individuals")


def test_cottontails():
    rabbits = classical.load_example("cottontails").iloc[0]
    answers = EXAMPLES["cottontails"]["answers"]
    daily = classical.trent_rongstad(radio_days=rabbits.radio_days, deaths=rabbits.deaths)
    assert round(daily.estimate, 5) == answers["daily"]
    month = classical.rescale_survival(daily, observed=1, wanted=28)
    assert round(month.estimate, 3) == answers["four_weeks"]


def test_squirrels():
    checks, answers = classical.load_example("squirrels"), EXAMPLES["squirrels"]["answers"]
    assert round(classical.mayfield(**checks).estimate, 5) == answers["mayfield"]
    assert round(classical.bart_robson(**checks).estimate, 5) == answers["bart_robson"]


def test_six_animals():
    records, answers = pd.DataFrame(EXAMPLES["six"]["inputs"]), EXAMPLES["six"]["answers"]
    steps = classical.kaplan_meier(records, missing="censored").query("deaths > 0")
    assert list(steps.at_risk) == answers["at_risk"]
    assert list(steps.survival) == approx(answers["survival"])
    assert round(steps.se.iloc[-1], 4) == answers["se"]
    if_dead = classical.kaplan_meier(records, missing="dead")
    assert if_dead.survival.iloc[-1] == approx(answers["if_missing_died"])


def test_autumns():
    _, r1, d1, r2, d2 = classical.load_example("quail_autumns").to_numpy().T
    answers = EXAMPLES["autumns"]["answers"]
    result = classical.log_rank_table(at_risk=(r1, r2), deaths=(d1, d2))
    assert round(result.groups.expected[0], 3) == answers["expected"]
    assert round(result.chi2, 2) == answers["chi2"]
    ratio = classical.likelihood_ratio(deaths=(d1, d2), exposure=(r1, r2))
    assert round(ratio.chi2, 2) == answers["ratio_chi2"]
