import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deadorgone.errors import DataWarning, ModelError
from deadorgone.model.options import Model
from deadorgone.model.populations import log_likelihood
from deadorgone.model.schedules import Leaving, Siler
from deadorgone.records import read_records
from deadorgone.simulate import SCENARIOS, Design, draw


def test_the_twelve_scenarios():
    found = {(d.births, d.recovery, d.unsexed) for d in SCENARIOS.values()}
    assert found == {(n, r, u) for n in (500, 2000) for r in (0.01, 0.05, 0.1) for u in (0, 0.3)}
    assert pickle.loads(pickle.dumps(SCENARIOS)) == SCENARIOS


def test_the_true_parameters():
    simulation = draw(Design(births=5), seed=1)
    table = simulation.parameters.set_index(["population", "sex", "parameter"]).value["all"]
    assert table["female", "life_expectancy"] == pytest.approx(4.928, abs=5e-4)
    assert table["male", "life_expectancy"] == pytest.approx(3.031, abs=5e-4)
    assert ("female", "stay") not in table
    assert simulation.truth() == {f"{name}[{sex}]": x for (sex, name), x in table.items()}
    assert Design(mortality=Siler(c=1)).with_parameters(simulation.truth()).for_sex(
        "male"
    ) == Design().for_sex("male")


def test_a_label_with_a_sex_wins_and_a_delay_sets_the_rate():
    given = {"c[male]": 0.3, "c": 0.2, "dispersal_shape": 6, "dispersal_delay": 3}
    design = Design().with_parameters(given)
    assert [design.for_sex(sex).mortality.c for sex in ("female", "male")] == [0.2, 0.3]
    assert design.for_sex("male").leaving == Leaving(1.75, 6, 2)


def test_a_seed_fixes_the_lives_whatever_is_written_down():
    first, again = (draw(Design(), seed=3) for _ in range(2))
    pd.testing.assert_frame_equal(first.records, again.records)
    pd.testing.assert_frame_equal(first.fates, draw(Design(recovery=0.9), seed=3).fates)
    assert not first.fates.equals(draw(Design(), seed=4).fates)


def test_populations_are_independent_and_named():
    simulation = draw({"east": Design(births=50), "west": Design(births=50)}, seed=1)
    east, west = (set(part.last_age) for _, part in simulation.records.groupby("population"))
    assert not east & west and simulation.records.id.is_unique
    with pytest.raises(ModelError, match="'east' or 'west'"):
        simulation.truth()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"births": 2.5}, "births must be a whole number"),
        ({"births": 0}, "1 or more, but got 0"),
        ({"recovery": 5}, "recovery must be a chance from 0 to 1, but got 5"),
        ({"recovery": {"male": 0.1}}, "one each for 'female'"),
        ({"tracked": float("nan")}, "tracked must be"),
        ({"mortality": (1, 2)}, "must be a deadorgone.Siler"),
        ({"leaving": None}, "must be a deadorgone.Leaving"),
        ({"dispersing_sex": "males"}, "'males' is not known"),
        ({"flag_if_left": 0.8}, "needs both"),
        ({"newcomers": 5}, "newcomer_ages"),
        ({"lead_in": 5}, "needs a study_length"),
        ({"study_length": 0}, "study_length is 0"),
        ({"rounding": -1}, "rounding must be"),
        ({"unsexed": (0.5, 0.2)}, "one age in unsexed_before for each"),
        ({"mortality": Siler(a0=0, a1=1)}, "never die"),
        ({"newcomers": 5, "newcomer_ages": Leaving(1, 2, 1), "dispersing_sex": "none"}, "no new"),
    ],
)
def test_bad_designs_are_refused(options, message):
    with pytest.raises(ModelError, match=message):
        draw(Design(**options), seed=1)


def test_bad_calls_are_refused():
    with pytest.raises(ModelError, match="Give a Design"):
        draw(SCENARIOS.values(), seed=1)
    with pytest.raises(ModelError, match="seed must be"):
        draw(Design(), seed=-1)
    with pytest.raises(ModelError, match="Did you mean 'recovery'"):
        Design().with_parameters({"recover": 0.1})
    with pytest.raises(ModelError, match="give secondary_shape and secondary_rate"):
        Design().with_parameters({"secondary_stay": 0.5})


chances = st.floats(0.05, 0.95)
ways = st.builds(Leaving, st.just(1.0), st.floats(0.3, 20), st.floats(0.2, 5), st.floats(0, 1))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.builds(
        Design,
        births=st.integers(20, 80),
        dispersing_sex=st.sampled_from(["male", "female", "both", "none"]),
        leaving=ways,
        secondary=ways,
        recovery=chances,
        tracked=chances,
        unsexed=chances,
        unsexed_before=st.floats(0, 5),
        study_length=st.floats(2, 30),
        lead_in=st.floats(0, 10),
        rounding=st.sampled_from([0, 0.01, 0.5]),
    )
)
def test_any_design_gives_standard_records_that_its_model_allows(design):
    simulation = draw(design, seed=1)
    model = Model(1.0, dispersing_sex=design.dispersing_sex, secondary="all")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        pd.testing.assert_frame_equal(read_records(simulation.records), simulation.records)
        scored = log_likelihood(simulation.records, model, simulation.truth())
    assert np.isfinite(scored.log_likelihood).all()
    assert ((simulation.records.fate == "alive") == (simulation.fates.outcome == "present")).all()
