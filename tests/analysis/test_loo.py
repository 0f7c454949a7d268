from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

import deadorgone as dg
from deadorgone import analysis
from deadorgone.analysis.same_data import refuse_different_data
from deadorgone.errors import ConvergenceWarning, DataWarning, InputError, ModelError
from deadorgone.model.posterior import Posterior
from deadorgone.simulate import Design, draw

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.errors.DataWarning")

CONSTANT = dg.Model(dispersing_sex="none", hazard="constant", priors={"c": dg.HalfNormal(1)})


def fitted(records, model, **options):
    return dg.fit(records, model, seed=1, progress=False, **options)


@pytest.fixture(scope="module")
def records():
    design = Design(
        births=600, recovery=0.3, flag_if_left=0.8, flag_if_died=0.2, unsexed=0.3, rounding=0.1
    )
    return draw(design, seed=1).records


@pytest.fixture(scope="module")
def fits(records):
    return {h: fitted(records, dg.Model(1.75, hazard=h)) for h in ("constant", "siler")}


def females(first_age, last_age, fate):
    table = {"sex": "female", "first_age": first_age, "last_age": last_age, "fate": fate}
    return pd.DataFrame(table)


def test_loo_matches_exact_leave_one_out():
    rng = np.random.default_rng(1)
    entry, time = rng.uniform(0, 2, 25), np.r_[0, rng.exponential(2, 24)]
    died = np.r_[False, rng.random(24) < 0.7]
    fit = fitted(
        females(entry, entry + time, np.where(died, "dead", "alive")), CONSTANT, target_ess=4000
    )

    def evidence(deaths, exposure):
        return integrate.quad(
            lambda c: stats.halfnorm.pdf(c) * c**deaths * np.exp(-c * exposure), 0, 5, epsabs=0
        )[0]

    whole = evidence(died.sum(), time.sum())
    rest = [evidence(died.sum() - d, time.sum() - t) for d, t in zip(died, time, strict=True)]
    scores = analysis.loo(fit)
    assert list(scores["elpd"]) == approx(list(np.log(whole / np.array(rest))), abs=0.04)
    assert scores.iloc[0][["elpd", "p_loo"]].tolist() == approx([0, 0])  # no time at risk


def test_pointwise_log_likelihoods_are_those_of_each_draw(records, fits):
    fit = fits["siler"]
    table = analysis.pointwise_log_likelihood(fit)
    assert table.index.equals(fit.draws().index)
    direct = dg.log_likelihood(records, fit.model, fit.draws().iloc[-7].to_dict())
    assert list(table.columns) == list(direct["id"])
    assert table.iloc[-7].to_numpy() == approx(direct["log_likelihood"].to_numpy())


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_loo_matches_arviz(fits):
    arviz = pytest.importorskip("arviz")
    table = analysis.pointwise_log_likelihood(fits["siler"])
    by_chain = table.to_numpy().reshape(*table.index.levshape, -1)[:, :, :150]
    groups = {"posterior": {"c": by_chain[:, :, 0]}, "log_likelihood": {"record": by_chain}}
    old = arviz.__version__.startswith("0.")
    theirs = arviz.loo(
        arviz.from_dict(**groups) if old else arviz.from_dict(groups), pointwise=True
    )
    ours = analysis.loo(fits["siler"])["elpd"].to_numpy()[:150]
    assert ours == approx((theirs.loo_i if old else theirs.elpd_i).to_numpy(), abs=0.02)


def test_the_true_hazard_wins_whatever_the_order_of_the_rows(records, fits):
    table = analysis.compare_loo(fits).set_index("model")
    assert list(table.index) == ["siler", "constant"]
    gaps = analysis.loo(fits["constant"])["elpd"] - analysis.loo(fits["siler"])["elpd"]
    worse = table.loc["constant"]
    assert worse["difference"] == approx(gaps.sum())
    assert worse["difference_se"] == approx(gaps.std() * len(gaps) ** 0.5, rel=0.01)
    assert worse["difference"] < -2 * worse["difference_se"]

    shuffled = fitted(records.sample(frac=1, random_state=1), fits["constant"].model)
    again = analysis.compare_loo(fits | {"constant": shuffled}).set_index("model")
    assert again.loc["constant", "difference_se"] == approx(worse["difference_se"], rel=0.02)


def check(records, first, second, other_records=None):
    both = (records, records if other_records is None else other_records)
    posteriors = tuple(Posterior(r, m) for r, m in zip(both, (first, second), strict=True))
    return refuse_different_data(("one", "two"), posteriors)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"start_age": 0.5}, "different ages .start_age is 0.0 and 0.5"),
        ({"deaths_at_start": True}, "different records.*deaths_at_start"),
        ({"arrivals": "published"}, "age at arrival.*arrivals is 'ignored' and 'published'"),
        ({"recovery": False}, "confirmed.*recovery is True and False"),
        ({"min_dispersal_age": 1.0}, "confirmed.*min_dispersal_age"),
        ({"expert": "certain"}, "different fates.*expert"),
        ({"expert": "filter"}, "different fates.*expert"),
        ({"expert": "noisy"}, "opinion.*expert"),
        ({"secondary": "flagged"}, "left again.*secondary"),
        ({"state_prior": True}, "weight.*state_prior"),
    ],
)
def test_likelihoods_of_different_data_are_refused(records, change, reason):
    records = records.assign(expert=records["expert"] | records["immigrant"])
    with pytest.raises(ModelError, match=reason):
        check(records, dg.Model(1.75), replace(dg.Model(1.75), **change))


def test_other_records_are_refused(records, fits):
    model = dg.Model(1.75, expert="noisy")
    with pytest.raises(ModelError, match="different records"):
        check(records, model, model, records.assign(last_age=records["last_age"] * 1.01))
    with pytest.raises(ModelError, match="same expert column"):
        check(records, model, model, records.assign(expert=False).astype({"expert": "boolean"}))
    renamed = fitted(records.assign(population="north"), fits["constant"].model)
    with pytest.raises(ModelError, match="populations are"):
        analysis.compare_loo({"one": fits["constant"], "two": renamed})


@pytest.mark.parametrize(
    "change",
    [{"stayers": False}, {"secondary": "all"}, {"dispersing_sex": "none"}, {"female_share": 0.4}],
)
def test_other_accounts_of_the_same_data_are_compared(records, fits, change):
    other = fitted(records, replace(fits["constant"].model, **change), target_ess=400)
    table = analysis.compare_loo({"plain": fits["constant"], "other": other})
    assert table["difference"].iloc[0] == 0 > table["difference"].iloc[1]


def spells(*rows):
    table = pd.DataFrame(rows, columns=["id", "first_age", "last_age", "fate"])
    return dg.read_records(table.assign(sex="female"), spells=True)


def test_a_life_cut_into_spells_is_the_same_data_but_one_with_a_gap_is_not():
    other = ("b", 0, 2, "dead")
    whole = spells(("a", 0, 9, "dead"), other)
    cut = spells(other, ("a", 0, 3, "alive"), ("a", 3, 9, "dead"))
    first, second = check(whole, CONSTANT, CONSTANT, cut)
    assert list(first) == list(second[::-1])
    gap = spells(("a", 0, 3, "alive"), ("a", 4, 9, "dead"), other)
    moved = spells(("a", 0, 5, "alive"), ("a", 6, 9, "dead"), other)
    for pair in ((whole, gap), (gap, moved)):
        with pytest.raises(ModelError, match="different records"):
            check(pair[0], CONSTANT, CONSTANT, pair[1])


def test_an_animal_is_left_out_with_all_its_spells():
    ends = np.random.default_rng(1).exponential(2, 30) + 0.1
    whole = [(f"a{i}", 0, end, "dead") for i, end in enumerate(ends)]
    cut = [
        s for i, _, end, fate in whole for s in ((i, 0, end / 2, "alive"), (i, end / 2, end, fate))
    ]
    scores = [analysis.loo(fitted(spells(*rows), CONSTANT)) for rows in (whole, cut)]
    assert list(scores[0]["id"]) == list(scores[1]["id"])
    assert list(scores[0]["elpd"]) == approx(list(scores[1]["elpd"]), abs=0.03)


def test_other_windows_and_other_sightings_are_refused(records):
    with pytest.raises(ModelError, match="different records"):
        check(records, CONSTANT, CONSTANT, dg.read_records(records, visit_interval=1))
    one, other = (
        dg.read_captures(pd.DataFrame({"ch": [first, "1100"], "sex": "male"}))
        for first in ("1011", "1111")
    )
    with pytest.raises(ModelError, match="different records"):
        check(one, CONSTANT, CONSTANT, other)
    # With no confirmed death, neither model predicts confirmation.
    check(one, CONSTANT, dg.Model(1.0, detection_by_survey=True))


def test_animals_alike_but_for_a_covariate_are_paired_with_themselves():
    table = dg.read_records(females(0, [2.0] * 6, "dead").assign(mass=[3, 1, 4, 1.5, 9, 2.6]))
    shuffled = table.iloc[[4, 2, 0, 5, 1, 3]].assign(id=table["id"].to_numpy())
    first, second = check(table, CONSTANT, replace(CONSTANT, mortality_covariates="mass"), shuffled)
    assert list(table["mass"].iloc[first]) == list(shuffled["mass"].iloc[second])


def test_the_state_prior_gets_a_warning(records):
    fit = fitted(records, dg.Model(1.75, hazard="constant", state_prior=True), target_ess=400)
    with pytest.warns(DataWarning, match="not probabilities"):
        analysis.compare_loo({"one": fit, "two": fit})


def test_an_animal_that_decides_the_fit_is_named():
    records = females(0, [1, 1.2, 0.8, 1.1, 500], "dead").assign(id=list("abcde"))
    with pytest.warns(ConvergenceWarning, match=r"1 record \(id 'e'\)"):
        analysis.loo(fitted(records, CONSTANT))


def test_one_fit_is_no_comparison(fits):
    with pytest.raises(InputError, match="2 or more"):
        analysis.compare_loo(fits["siler"])
    with pytest.raises(InputError, match="got a dict"):
        analysis.loo(fits)
