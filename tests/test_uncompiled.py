import math
import os
import subprocess
import sys

import numpy as np
import pytest

import deadorgone as dg
from deadorgone.simulate import Design, draw
from deadorgone.uncompiled import uncompiled

VALUES = {"a0": -1.4, "a1": 0.65, "c": 0.07, "b0": -3.8, "b1": 0.2, "recovery": 0.2, "stay": 0.1}
VALUES |= {"dispersal_shape": 2.0, "dispersal_rate": 1.5}


def test_arithmetic_gives_infinities_and_not_errors():
    edges = uncompiled(lambda x: (1.0 / x, math.log(x), math.exp(x + 1e4), math.lgamma(x)))
    assert edges(0.0) == (np.inf, -np.inf, np.inf, np.inf)


def test_fields_are_attributes_whatever_their_names():
    def double(rows):
        for row in rows:
            row.twice = 2 * row.size
        return rows.twice.sum()

    rows = np.array([(3, 0), (4, 0)], dtype=[("size", int), ("twice", int)])
    assert uncompiled(double)(rows) == 14 and list(rows["twice"]) == [6, 8]


def test_the_likelihood_is_the_same_with_the_compiler_off(tmp_path):
    draw(Design(births=30), seed=1).records.to_csv(tmp_path / "records.csv", index=False)
    call = f"dg.log_likelihood('records.csv', dg.Model(1.75), {VALUES}).log_likelihood"
    script = f"import deadorgone as dg; print(*{call})"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    compiled = dg.log_likelihood(tmp_path / "records.csv", dg.Model(1.75), VALUES).log_likelihood
    assert list(map(float, printed.split())) == pytest.approx(list(compiled), rel=1e-10)
