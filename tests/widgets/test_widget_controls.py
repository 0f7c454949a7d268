"""The widgets as a reader meets them on a page with no kernel."""

import re

import pytest
from playwright.sync_api import expect
from pytest import approx

import deadorgone as dg
from deadorgone.widgets import DeadOrGoneWidget, PriorsWidget, SilerWidget
from tools import browser


@pytest.mark.parametrize("kind", [SilerWidget, DeadOrGoneWidget])
def test_sliders_move_the_plots(standalone, move_every_slider, kind):
    move_every_slider(standalone(kind()).locator(".dg-widget"))


@pytest.mark.parametrize("group", ["female", "leaving"])
def test_prior_sliders_move_the_plots(standalone, move_every_slider, priors_widget, group):
    priors_widget.showing = group
    move_every_slider(standalone(priors_widget).locator(".dg-widget"))


def test_a_ghost_keeps_the_starting_curve(standalone, priors_widget):
    for widget, label in [
        (SilerWidget(), "c, constant"),
        (DeadOrGoneWidget(), "never leave"),
        (priors_widget, "c mean"),
    ]:
        page = standalone(widget)
        plot = page.locator(".dg-plot").last
        start = plot.locator("polyline[stroke*=main]").get_attribute("points").split()
        expect(plot.locator("[stroke*=ghost]")).to_have_count(0)
        page.get_by_label(label).fill("0.3")
        ghost = plot.locator("[stroke*=ghost]").get_attribute("points").split()
        assert ghost == start[-len(ghost) :]
        assert plot.locator("polyline[stroke*=main]").get_attribute("points").split() != start


def test_plots_and_sliders_share_a_small_phones_screen(standalone, priors_widget):
    for widget in (SilerWidget(), DeadOrGoneWidget(), priors_widget):
        page = standalone(widget, {"width": 360, "height": 640})
        top = page.locator(".dg-charts").bounding_box()["y"]
        last = page.get_by_role("slider").last.bounding_box()
        assert last["y"] + last["height"] - top < 590


def test_siler_quotes_the_modules_life_expectancy_and_resets(standalone):
    page = standalone(SilerWidget())
    status = page.get_by_role("status")
    expect(status).to_contain_text("3.03 years")
    page.get_by_label("c, constant").fill("0.05")
    expected = dg.Siler(-1.2, 0.7, 0.05, -3.5, 0.23).life_expectancy()
    expect(status).to_contain_text(f"{expected:.2f} years")
    page.get_by_role("button", name="Reset").press("Enter")
    expect(status).to_contain_text("3.03 years")


def test_a_start_beyond_a_sliders_end_is_kept(standalone):
    assert standalone(SilerWidget(c=2)).get_by_label("c, constant").input_value() == "2"


@pytest.mark.parametrize("key", ["Home", "End"])
def test_no_end_of_a_slider_breaks_a_plot(standalone, priors_widget, key):
    leaving = PriorsWidget()
    leaving.showing = "leaving"
    for widget in (SilerWidget(), DeadOrGoneWidget(), priors_widget, leaving):
        page = standalone(widget, browser.PHONE)
        for slider in page.get_by_role("slider").all():
            slider.press(key)
            page.evaluate("() => new Promise(requestAnimationFrame)")
            assert not re.search("NaN|Infinity|undefined", page.inner_html(".dg-widget"))
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize("group", ["male", "female", "leaving"])
def test_every_preset_has_a_posterior_for_every_study(standalone, priors_widget, group):
    priors_widget.showing = group
    page = standalone(priors_widget)
    for study in page.get_by_role("group", name="Animals").get_by_role("button").all():
        study.click()
        for preset in page.get_by_role("group", name="Priors").get_by_role("button").all():
            preset.click()
            page.evaluate("() => new Promise(requestAnimationFrame)")
            expect(preset).to_have_attribute("aria-pressed", "true")
            expect(page.get_by_role("status")).to_contain_text("Posterior")


def test_the_way_from_published_to_weak_priors_is_open(standalone, priors_widget):
    page = standalone(priors_widget)
    page.get_by_role("button", name="Published").click()
    for a0, a1 in [("-2.5", "0.3"), ("-2", "0.4"), ("-1.5", "0.6"), ("-1", "0.8")]:
        page.get_by_label("a₀ mean").fill(a0)
        page.get_by_label("a₁ mean").fill(a1)
        expect(page.locator(".dg-value").nth(2)).to_have_text(a1)
        expect(page.get_by_role("status")).to_contain_text("Posterior")


def test_the_posterior_shown_is_that_of_a_fit(standalone, priors_widget):
    text = standalone(priors_widget).get_by_role("status").inner_text()
    shown = float(re.search(r"Posterior ([\d.]+)", text)[1])
    lives = priors_widget.refit().draws()["life_expectancy[male]"]
    assert shown == approx(lives.median(), abs=0.25 * lives.std())


def test_too_few_draws_are_owned_up_to(standalone, priors_widget):
    priors_widget.c_mean, priors_widget.c_sd = 0.9, 0.005
    page = standalone(priors_widget)
    expect(page.get_by_role("status")).to_contain_text("Too few draws carry the weight")
    expect(page.locator(".dg-legend", has_text="posterior")).to_have_count(0)
    expect(page.get_by_role("button", name="Refit")).to_have_count(0)
