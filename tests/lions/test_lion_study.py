import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.integrate import quad

import deadorgone as dg
from deadorgone.lions import reproduction
from deadorgone.lions.claims import count_claim, mean_hazard
from deadorgone.lions.data import load_lions
from deadorgone.lions.dead_or_gone import serengeti_claims
from deadorgone.lions.two_populations import two_population_claims
from deadorgone.simulate import Design, draw
from deadorgone.teaching import stored_table

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.errors.DataWarning")


def fitted(records, model):
    return dg.fit(records, model, seed=1, target_ess=400, checks=False, progress=False)


def test_with_no_path_the_lions_are_simulated():
    analogue = load_lions()
    assert "simulated" in analogue.source and "Simulated" in analogue.large
    assert len(analogue.of(analogue.large)) > len(analogue.of(analogue.small)) > 0


def test_another_file_is_not_taken_for_the_real_lions(tmp_path):
    path = tmp_path / "datSH.txt"
    load_lions().records.to_csv(path, index=False)
    with pytest.raises(dg.RecordsError, match=r"Simulated Plains.*dryad"):
        reproduction.run(path)
    with pytest.raises(dg.InputError):
        reproduction.run("")


def test_claims_fail_on_animals_of_which_they_are_false():
    def design(female, male, cubs):
        mortality = {
            sex: dg.Siler(a0=cubs, a1=2, c=c, b0=-6, b1=0.3)
            for sex, c in {"female": female, "male": male}.items()
        }
        return Design(births=800, mortality=mortality, dispersing_sex="none")

    designs = {"large": design(0.4, 0.2, -3), "small": design(0.3, 0.1, 0.5)}
    fit = fitted(draw(designs, seed=1).records, dg.Model(dispersing_sex="none"))
    claims = list(two_population_claims(fit, "large", "small"))
    assert len(claims) == 16
    # c trades against senescence, so the claims that split a gap between them can go either way.
    sure = [claim for claim in claims if not re.search("same c|comes from", claim.claim)]
    assert len(sure) == 13 and not any(claim.held for claim in sure)

    draw_0 = fit.draws("small").iloc[0]
    siler = dg.Siler(*(draw_0[f"{name}[male]"] for name in ("a0", "a1", "c", "b0", "b1")))
    assert mean_hazard(fit, "small", "male", (3, 8))[0] == approx(quad(siler.hazard, 3, 8)[0] / 5)

    one = fitted(fit.records.query("population == 'large'"), fit.model)
    claims = serengeti_claims(dict.fromkeys(["A", "B", "C", "A, censored"], one))
    assert [claim.claim for claim in claims if claim.held] == [
        "Female parameters agree across the models"
    ]
    assert not count_claim(pd.DataFrame({"printed": [5, 7], "ours": [5, 8]})).held


def test_the_stored_verdicts_follow_from_the_stored_estimates():
    estimates = stored_table("lions_estimates")
    assert (estimates["r_hat"] <= 1.01).all()
    printed = estimates.dropna(subset="printed").set_index(["model", "sex"])
    assert len(printed) == 6 and ((printed["mean"] - printed["printed"]).abs() <= 0.15).all()
    claims = stored_table("lions_claims").set_index("claim")
    for (model, sex), row in printed.iterrows():
        claim = claims.loc[f"Model {model}: {sex} life expectancy is {row['printed']} years"]
        assert claim["held"] and float(claim["ours"]) == approx(row["mean"], abs=0.006)


def test_only_one_reading_of_model_b_gives_the_printed_life_expectancy():
    """The two figures in the table of readings in reference/departures.md."""
    males = stored_table("lions_estimates").query("parameter == 'life_expectancy' & sex == 'male'")
    assert list(males.set_index("model")["mean"][["B", "B, others open"]].round(1)) == [2.7, 3.3]


@pytest.fixture(scope="module")
def from_birth(dryad_file):
    model = dg.Model.published(1.5, female_share=0.51, secondary="flagged")
    return fitted(load_lions(dryad_file).records, model)


def test_the_real_counts_are_the_printed_ones(from_birth):
    counts = reproduction.count_table("Two populations", from_birth)
    assert list(counts["ours"]) == list(counts["printed"])
    stored = stored_table("lions_counts").query("start_age == 0").reset_index(drop=True)
    pd.testing.assert_frame_equal(counts, stored)


def test_the_stored_curves_are_what_a_fresh_fit_gives(from_birth):
    stored = stored_table("lions_curves").query("model == 'published'")
    keys = ["population", "sex", "age"]
    both = stored.merge(from_birth.curves(stored["age"].unique()), on=keys)
    assert len(both) == len(stored) > 80
    assert list(both["hazard_x"]) == approx(list(both["hazard_y"]), rel=0.03)


def test_the_stored_claims_are_what_a_fresh_fit_gives(from_birth):
    fresh = two_population_claims(from_birth, "Serengeti", "Hwange")
    stored = stored_table("lions_claims").query("preset == 'published' and start_age == 0")
    stored = stored.set_index("claim")["ours"]
    for claim in fresh:
        now, then = (
            np.array(re.findall(r"-?\d\.\d+", text), dtype=float)
            for text in (claim.ours, stored[claim.claim])
        )
        assert len(now) and now == approx(then, rel=0.05, abs=0.02), claim
