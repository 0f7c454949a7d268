import datetime
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

import deadorgone as dg
from deadorgone import simulate
from deadorgone.results.atomic import replacing

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.ConvergenceWarning")
HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def fit():
    records = simulate.draw(simulate.Design(births=150, recovery=0.3), seed=0).records
    size = len(records)
    cycle = lambda *cells: (list(cells) * size)[:size]  # noqa: E731
    records = records.assign(
        population=cycle("Étosha, $1/2", "NA"),
        id=["007", "NA", *map(str, range(100, 98 + size))],
        **{
            "notes/remarks": cycle("=1+1", "", "two\nlines", None),
            "mass": cycle(1.5, np.nan),
            "collared": cycle(True, False),
            "litter": pd.array(cycle(3, None), dtype="Int64"),
            "seen": pd.to_datetime(cycle("2001-02-03", None)),
            "mixed": cycle(datetime.date(2001, 2, 3), 7, "seven"),
            "size": pd.Categorical(cycle("small", "big"), ["small", "big", "huge"], ordered=True),
        },
    )
    model = dg.Model(1.75, start_age=0.25, priors={"c[male]": dg.HalfNormal(1 / 3)})
    return dg.fit(records, model, seed=2**80, max_steps=50)


@pytest.fixture
def saved(fit, tmp_path):
    fit.save(tmp_path / "fit.nc")
    return tmp_path / "fit.nc"


def test_a_saved_fit_comes_back_whole(fit, saved):
    loaded = dg.load(saved)
    for name in ("model", "seed", "sampler", "populations", "converged", "notes", "warnings"):
        assert getattr(loaded, name) == getattr(fit, name)
    pd.testing.assert_frame_equal(loaded.records, fit.records, check_exact=True)
    for table in ("summary", "curves", "fates", "left_out", "diagnostics"):
        pd.testing.assert_frame_equal(
            getattr(loaded, table)(), getattr(fit, table)(), check_exact=True
        )


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_arviz_opens_it_and_agrees(fit, saved):
    import arviz

    posterior = arviz.from_netcdf(saved).posterior
    row = fit.summary().query("population == 'NA' and sex == 'male' and parameter == 'c'")
    draws = posterior["c"].sel(c_of="NA, male").to_numpy()
    assert draws.mean() == pytest.approx(row["mean"].item())
    assert arviz.ess(draws) == pytest.approx(row["ess"].item())
    assert arviz.rhat(draws) == pytest.approx(row["r_hat"].item())


@pytest.mark.filterwarnings("ignore::FutureWarning", "ignore:Estimated shape parameter")
def test_arviz_cross_validates_a_saved_fit(fit, saved):
    import arviz

    result = arviz.loo(dg.load(saved).to_arviz(), pointwise=True)
    scores = result.elpd_i if hasattr(result, "elpd_i") else result.loo_i  # ArviZ 1, or 0
    tables = [dg.analysis.pointwise_log_likelihood(fit, population=p) for p in fit.populations]
    # Unsmoothed, an animal's score is the harmonic mean of its likelihoods.
    plain = -np.log(np.exp(-pd.concat(tables, axis="columns")).mean())
    assert list(scores["id"].to_numpy()) == list(plain.index)
    assert np.median(abs(scores - plain.to_numpy())) < 0.005
    assert float(scores.sum()) == pytest.approx(plain.sum(), abs=1)


def test_format_1_still_opens():
    # Both files were written once, from simulated records. Never regenerate them.
    old = dg.load(HERE / "format_1.nc")
    expected = pd.read_csv(HERE / "format_1_summary.csv")
    pd.testing.assert_frame_equal(old.summary(), expected, check_dtype=False, rtol=1e-8)
    priors = {"c[male]": dg.HalfNormal(0.3)}
    assert old.model == dg.Model(1.75, start_age=0.25, expert="noisy", priors=priors)
    assert (old.seed, old.sampler, old.populations) == (7, "gibbs", ("east", "west"))
    assert len(old.fates()) + len(old.left_out()) == len(old.records)
    assert list(old.records["tagged"][:2]) == [pd.Timestamp("2001-02-03"), pd.NaT]
    assert "not converged" in old.warnings[-1]


@pytest.mark.parametrize("name", ["format_2", "format_2_captures"])
def test_format_2_still_opens(name):
    # These too were written once, from simulated records. Never regenerate them.
    old = dg.load(HERE / f"{name}.nc")
    expected = pd.read_csv(HERE / f"{name}_summary.csv")
    pd.testing.assert_frame_equal(old.summary(), expected, check_dtype=False, rtol=1e-8)
    expected = pd.read_csv(HERE / f"{name}_fates.csv", index_col=0)
    pd.testing.assert_frame_equal(old.fates()[expected.columns], expected, atol=1e-3)
    assert old.model.mortality_covariates == ("habitat",)


def test_an_earlier_fit_is_not_overwritten_unasked(fit, saved):
    saved.write_text("earlier")
    with pytest.raises(dg.InputError, match="overwrite=True"):
        fit.save(saved)
    assert saved.read_text() == "earlier"
    fit.save(saved, overwrite=True)
    assert dg.load(saved).seed == fit.seed


def test_an_interrupted_write_leaves_the_old_file_alone(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_newer_format_asks_for_an_upgrade(saved):
    with h5py.File(saved, "r+") as file:
        file.attrs["format_version"] = 3
    with pytest.raises(dg.FitFileError, match=r"has format 3.*Upgrade deadorgone"):
        dg.load(saved)


def test_damage_is_noticed(saved):
    with h5py.File(saved, "r+") as file:
        file["posterior/c"][0, 0, 0] += 1e-9
    with pytest.raises(dg.FitFileError, match=r"damaged.*checksum"):
        dg.load(saved)
    saved.write_bytes(saved.read_bytes()[:5000])
    with pytest.raises(dg.FitFileError, match="is damaged"):
        dg.load(saved)


def test_other_files_are_not_taken_for_fits(tmp_path):
    (tmp_path / "lions.csv").write_text("sex,last_age\n")
    h5py.File(tmp_path / "other.nc", "w").close()
    for name in ("lions.csv", "other.nc"):
        with pytest.raises(dg.FitFileError, match="is not a saved fit"):
            dg.load(tmp_path / name)
    with pytest.raises(dg.FitFileError, match="Cannot open"):
        dg.load(tmp_path / "absent.nc")
