import math

from pytest import approx

from deadorgone import classical
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("life_tables")


def test_hares():
    alive, answers = classical.load_example("hares").alive, EXAMPLES["hares"]["answers"]
    table = classical.life_table(alive=alive).round(4)
    assert list(table.q[:2]) == answers["first_q"]
    assert (table.l[2], table.e[0]) == (answers["l_2"], answers["e_0"])
    assert round(classical.life_expectancy(alive).se ** 2, 4) == answers["variance"]


def test_watched():
    example = EXAMPLES["watched"]
    assert list(classical.life_table(**example["inputs"]).l) == approx(example["answers"]["l"])


def test_remains():
    table = classical.life_table(**EXAMPLES["remains"]["inputs"])
    assert list(table.d.round(2)) == EXAMPLES["remains"]["answers"]["d"]
    assert round(table.l[1], 4) == EXAMPLES["remains"]["answers"]["l_1"]


def test_catch():
    counts = EXAMPLES["catch"]["inputs"]["counts"]
    line, mean_age = classical.catch_curve(counts), classical.chapman_robson(counts)
    ours = {
        "age_ratio": classical.age_ratio(younger=counts[0], older=counts[1]).estimate,
        "slope": math.log(line.estimate),
        "catch_curve": line.estimate,
        "chapman_robson": mean_age.estimate,
        "se": mean_age.se,
    }
    assert {name: round(value, 4) for name, value in ours.items()} == EXAMPLES["catch"]["answers"]
