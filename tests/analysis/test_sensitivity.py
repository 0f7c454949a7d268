"""`analysis.sensitivity`, against fits made as a user would make them."""

from dataclasses import replace

import pytest

import deadorgone as dg
from deadorgone import analysis
from deadorgone.analysis import assumptions
from deadorgone.analysis.alternatives import alternatives
from deadorgone.model.posterior import Posterior
from deadorgone.simulate import Design, draw

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.CheckWarning")
MODEL = dg.Model(1.75, start_age=0.25, hazard="gompertz")
SURVEYS = {"birth_interval": 1, "study_length": 8, "lead_in": 9, "surveys": range(9)}


def tried(records, model):
    """Lay out each alternative's likelihood, which refuses whatever cannot be fitted."""
    found = {other.name: other for other in alternatives(Posterior(records, model), records)}
    for other in found.values():
        refit = Posterior(other.records, other.model)
        assert refit.likelihood and len(refit.animals) >= len(Posterior(records, model).animals) - 9
    return found


def test_rows_match_fits_of_their_own_and_the_check_shares_its_refit():
    records = draw(Design(births=400, recovery=0.3), seed=0).records
    fit = dg.fit(records, MODEL, seed=1, target_ess=400)
    males = analysis.sensitivity(fit, target_ess=100).query("sex == 'male'").set_index("assumption")
    assert males["mean"].idxmin() == "all missing died"
    assert "expert opinions are a clue" not in males.index
    assert males.loc["leaving cannot start until later", "flags"] == "--min-dispersal-age 2.3"
    changes = {"all missing died": {"dispersing_sex": "none"}, "as fitted": {}}
    changes["leaving cannot start until later"] = {"min_dispersal_age": 2.3}
    for name, change in changes.items():
        draws = dg.fit(records, replace(MODEL, **change), seed=5, target_ess=400).draws()
        years = draws["life_expectancy[male]"]
        assert males.loc[name, "mean"] == pytest.approx(years.mean(), abs=0.3 * years.std())
    finding = fit.checks(refit=True).query("check == 'immigrants_leave'")["finding"].item()
    assert f"to {males.loc['immigrants may leave again', 'mean']:.3g}," in finding


@pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")
def test_reweighting_agrees_with_a_refit_where_the_prior_matters(monkeypatch):
    design = Design(births=16, dispersing_sex="none", mortality=dg.Siler(c=0.3))
    records = draw(design, seed=0).records
    model = dg.Model(dispersing_sex="none", hazard="constant", prior_span=8)
    fit = dg.fit(records, model, seed=1, target_ess=2000)
    monkeypatch.setattr(assumptions, "sample_population", None)
    fitted, longer = analysis.sensitivity(fit).query("sex == 'male'").to_dict("records")[:2]
    direct = dg.fit(records, replace(model, prior_span=16), seed=2, target_ess=2000).headline()
    direct = direct.iloc[-1]
    assert abs(longer["mean"] - direct["mean"]) < abs(longer["mean"] - fitted["mean"]) / 4
    assert longer["lower"] == pytest.approx(direct["lower"], rel=0.04)


def test_every_kind_of_record_has_alternatives_that_can_be_fitted():
    covariates = {"mass": dg.Normal(100, 15), "habitat": ["plain", "wood"]}
    design = Design(births=150, covariates=covariates, changing={"habitat": 2}, visit_interval=0.5)
    model = dg.Model(
        1.75,
        leaving_covariates=["mass"],
        mortality_covariates=["habitat"],
        covariate_reference={"mass": 90},
        priors={"leaving:mass": dg.Normal(0, 1)},
        settling_time=0.2,
    )
    records = draw(design, seed=0).records
    found = tried(records, model)
    assert "arrival ages are leaving ages" not in found and "all missing left" in found
    assert all(len(other.records) == len(records) for other in found.values())
    captures = draw(Design(births=100, detection=0.6, **SURVEYS), seed=0).records
    assert {"all missing died", "all missing left"} & set(tried(captures, MODEL)) == {
        "all missing died"
    }


def test_no_alternative_contradicts_a_record_or_risks_the_false_peak():
    records = draw(Design(births=150, tracked=0.5), seed=0).records
    youngest = records.query("fate == 'dispersed' and not immigrant")["last_age"].min()
    assert "leaving cannot start until later" in tried(records, dg.Model(0.7 * youngest))
    assert "leaving cannot start until later" not in tried(records, dg.Model(0.9 * youngest))
    weak = tried(records, dg.Model.published(1.75))["weak priors"]
    assert weak.model.priors == "weak" and not weak.model.deaths_at_start
