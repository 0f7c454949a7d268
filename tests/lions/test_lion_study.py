import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import deadorgone as dg
from deadorgone.lions import reproduction
from deadorgone.lions.claims import count_claim, serengeti_claims, two_population_claims
from deadorgone.lions.data import load_lions
from deadorgone.simulate import Design, draw
from deadorgone.teaching import stored_table

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.errors.DataWarning")


def fitted(records, model):
    return dg.fit(records, model, seed=1, target_ess=400, progress=False)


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
    assert len(claims) == 11
    # The sexes do differ in c, but it trades against senescence, so that claim can go either way.
    assert not any(claim.held for claim in claims if "same c" not in claim.claim)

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


def test_the_real_counts_are_the_printed_ones(dryad_file):
    counts = reproduction.count_table(load_lions(dryad_file))
    assert list(counts["ours"]) == list(counts["printed"])
    pd.testing.assert_frame_equal(counts, stored_table("lions_counts"))


def test_the_stored_claims_are_what_a_fresh_fit_gives(dryad_file):
    real = load_lions(dryad_file)
    model = dg.Model.published(1.5, female_share=0.51, secondary="flagged")
    fresh = two_population_claims(fitted(real.records, model), real.large, real.small)
    stored = stored_table("lions_claims").query("preset == 'published' and start_age == 0")
    stored = stored.set_index("claim")["ours"]
    for claim in fresh:
        now, then = (
            np.array(re.findall(r"-?\d\.\d+", text), dtype=float)
            for text in (claim.ours, stored[claim.claim])
        )
        assert len(now) and now == approx(then, rel=0.05, abs=0.02), claim
