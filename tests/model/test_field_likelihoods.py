"""The likelihoods of field records, against values from adaptive quadrature."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import deadorgone as dg

REFERENCE = Path(__file__).parents[1] / "reference/reference_field_likelihoods.json"
CASES = json.loads(REFERENCE.read_text(encoding="utf-8"))
pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")


def records_of(case):
    table = pd.DataFrame(case["records"])
    if "surveys" not in case:
        return dg.read_records(table, spells=case["spells"])
    marks = np.array([list(map(int, history)) for history in table.pop("seen")])
    return dg.read_captures(table.join(pd.DataFrame(marks, columns=case["surveys"])))


@pytest.mark.parametrize("name", CASES)
def test_each_animal_matches_the_reference(name):
    case = CASES[name]
    found = dg.log_likelihood(records_of(case), dg.Model(**case["model"]), case["parameters"])
    tolerance = 1e-5 if name.startswith(("windows", "ages", "captures")) else 1e-7
    for column in ("log_likelihood", "p_dispersed"):
        assert found[column].to_numpy() == approx(case[column], abs=tolerance, rel=0)
