import shutil

import numpy as np
import pandas as pd
import pytest

from deadorgone.records import read_records
from deadorgone.simulate import lion_analogue
from deadorgone.simulate.analogue import DESIGNS, FOLDER, RECORDS, read_analogue
from tools.lion_analogue import MODELLED_ON, draw_animals, fit_designs

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.errors.DataWarning")


@pytest.fixture(scope="module")
def analogue():
    return lion_analogue()


@pytest.fixture(scope="module")
def real(dryad_file):
    records = read_records(dryad_file)
    return records.replace({"population": {code: name for name, code in MODELLED_ON.items()}})


def test_the_stored_designs_give_the_shipped_animals(analogue, tmp_path):
    shutil.copy(FOLDER / DESIGNS, tmp_path)
    draw_animals(tmp_path)
    remade = read_analogue(tmp_path)
    pd.testing.assert_frame_equal(remade.records, analogue.records)
    pd.testing.assert_frame_equal(remade.fates, analogue.fates, atol=2e-4)


def test_the_real_records_give_the_stored_designs(analogue, dryad_file, tmp_path):
    fit_designs(dryad_file, tmp_path, target_ess=1000)
    draw_animals(tmp_path)
    # A shorter run than the stored one, so Monte Carlo error is allowed for.
    pd.testing.assert_frame_equal(
        read_analogue(tmp_path).parameters, analogue.parameters, rtol=0.1, atol=0.02
    )


def test_it_is_in_the_standard_columns_and_says_that_it_is_simulated(analogue):
    pd.testing.assert_frame_equal(read_records(FOLDER / RECORDS), analogue.records)
    assert set(analogue.records.population) == {"Simulated Plains", "Simulated Woodland"}
    assert analogue.fates.id.equals(analogue.records.id)


def test_it_has_the_features_of_field_records(analogue):
    seen, left = analogue.records, analogue.fates.outcome == "left"
    features = {
        "late entry": ~seen.immigrant & (seen.first_age > 0),
        "censoring": seen.fate == "alive",
        "unsexed cubs": seen.sex == "unknown",
        "ends at birth": seen.last_age == 0,
        "secondary dispersal": seen.immigrant & left,
        "wrongly flagged": seen.expert & ~left,
        "wrongly not flagged": ~seen.expert & left,
    }
    assert [name for name, animals in features.items() if animals.sum() < 10] == []
    assert seen.last_age.equals(seen.last_age.round(2))


def test_counts_are_within_15_percent_of_the_real_ones(analogue, real):
    groups = ["population", "sex", "immigrant"]
    ratios = analogue.records.value_counts(groups) / real.value_counts(groups)
    assert ratios.between(0.85, 1.15).all(), ratios


@pytest.mark.parametrize("population", MODELLED_ON)
@pytest.mark.parametrize(
    ("group", "start"),
    [("sex == 'female'", 0), ("sex == 'male' and not immigrant", 0), ("immigrant", 5)],
)
def test_kaplan_meier_curves_of_disappearance_are_alike(analogue, real, population, group, start):
    lifelines = pytest.importorskip("lifelines")
    ages, curves, sizes = np.arange(start + 0.5, 12, 0.5), [], []
    for records in (analogue.records, real):
        chosen = records[records.population == population].query(group)
        chosen = chosen[chosen.last_age > chosen.first_age.clip(lower=start)]
        fitter = lifelines.KaplanMeierFitter()
        fitter.fit(chosen.last_age, chosen.fate != "alive", entry=chosen.first_age.clip(start))
        curves.append(fitter.predict(ages).to_numpy())
        sizes.append(len(chosen))
    # The 1% point of the gap between two samples of one curve (Kolmogorov-Smirnov).
    assert np.abs(curves[0] - curves[1]).max() < 1.63 * np.sqrt(1 / sizes[0] + 1 / sizes[1])


def test_no_real_row_is_copied(analogue, real):
    # Cubs share rounded ages by chance. A late entrant's two ages are nearly a fingerprint.
    columns = ["population", "sex", "first_age", "last_age", "fate"]
    late = analogue.records.loc[analogue.records.first_age > 0, columns]
    assert len(late) > 400
    assert len(late.merge(real[columns].drop_duplicates())) < 0.01 * len(late)
