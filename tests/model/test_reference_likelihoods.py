import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import deadorgone as dg

REFERENCE = json.loads(
    (Path(__file__).parents[1] / "reference" / "reference_likelihoods.json").read_text()
)
RECORDS = pd.DataFrame(REFERENCE["records"], columns=REFERENCE["columns"])
CASES = [name for name in REFERENCE if name not in ("columns", "records", "parameters")]


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("column", ["log_likelihood", "p_dispersed"])
def test_every_reference_value_is_matched(case, column):
    table = dg.log_likelihood(
        RECORDS, dg.Model(**REFERENCE[case]["model"]), REFERENCE["parameters"]
    )
    np.testing.assert_allclose(table[column], REFERENCE[case][column], rtol=0, atol=1e-7)


def test_the_presets_are_the_reference_models():
    assert dg.Model(1.5) == dg.Model(**REFERENCE["default"]["model"])
    assert dg.Model.published(1.5, start_age=0.25) == dg.Model(**REFERENCE["published"]["model"])
