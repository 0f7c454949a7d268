"""``deadorgone fit``, as its user meets it."""

import signal
import subprocess
import sys
from dataclasses import fields

import pandas as pd
import pytest

import deadorgone as dg
from deadorgone.cli import main, running
from deadorgone.simulate import Design, draw

FILES = {"report.html", "summary.csv", "curves.csv", "fates.csv", "left_out.csv", "fit.nc"}
FILES |= {"checks.csv", "headline.csv", "sensitivity.csv", "contrasts.csv", "life_table.csv"}
QUICK = "--dispersing-sex none --hazard constant --target-ess 100 --seed 1"


@pytest.fixture(scope="module")
def records():
    return draw(Design(births=200, recovery=0.3), seed=1).records


@pytest.fixture
def run(records, tmp_path, monkeypatch, capsys):
    """Run the command beside lions.csv. Returns its exit status, output and errors."""
    monkeypatch.chdir(tmp_path)
    records.to_csv("lions.csv", index=False)

    def run(words, *more):
        monkeypatch.setattr(sys, "argv", ["deadorgone", *words.split(), *more])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code or 0, *capsys.readouterr()

    return run


@pytest.fixture
def asked(monkeypatch):
    """Stop where sampling would start, and keep what it was given."""
    calls = []

    def stop(records, model, **options):
        calls.append((records, model, options))
        raise KeyboardInterrupt

    monkeypatch.setattr(running, "fit", stop)
    return calls


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_results_are_those_of_the_same_fit_in_python(run, records, tmp_path):
    records.assign(note="=1+1").to_csv("lions.csv", index=False)
    status, output, errors = run(
        "fit lions.csv --min-dispersal-age 1.75 --start-age 0.25 --seed 3 --target-ess 100",
        "--out=a/b",
    )
    assert status == 0 and "Traceback" not in errors and set(contents(tmp_path / "a/b")) == FILES
    model = dg.Model(1.75, start_age=0.25)
    fit = dg.fit("lions.csv", model, seed=3, target_ess=100, progress=False)
    pd.testing.assert_frame_equal(pd.read_csv("a/b/summary.csv"), fit.summary())
    pd.testing.assert_frame_equal(pd.read_csv("a/b/curves.csv"), fit.curves())
    pd.testing.assert_frame_equal(dg.load("a/b/fit.nc").draws(), fit.draws())
    checks = fit.checks(refit=True)
    assert "immigrants_leave" in set(checks["check"])
    pd.testing.assert_frame_equal(pd.read_csv("a/b/checks.csv", keep_default_na=False), checks)
    assert output.index(f"{checks['check'].nunique()} checks") < output.index("Life expectancy")
    young = records["last_age"] <= 0.25
    assert len(pd.read_csv("a/b/left_out.csv")) == young.sum() > 0
    assert pd.read_csv("a/b/fates.csv")["note"].tolist() == ["'=1+1"] * (~young).sum()
    assert f"Left out {young.sum()} records" in output and "under other assumptions" in output
    assert f"{fit.draws()['life_expectancy[male]'].mean():.2f} years" in output
    assert "All missing left" in (tmp_path / "a/b/report.html").read_text(encoding="utf-8")


def test_with_no_file_it_fits_the_analogue_and_calls_it_simulated(run, tmp_path):
    status, output, _ = run(f"fit {QUICK} --population", "Simulated Woodland")
    assert status == 0 and "simulated, not real" in output and "Did not fit the" in output
    assert "simulated, not real" in (tmp_path / "results/report.html").read_text(encoding="utf-8")
    assert dg.load("results/fit.nc").populations == ("Simulated Woodland",)


def test_with_no_file_the_remedy_for_instant_exits_can_be_followed(run, asked):
    run("fit --visit-interval 0.25")
    lost = asked[0][0].query("fate != 'alive'")
    assert list(lost["gone_by_age"]) == pytest.approx(list(lost["last_age"] + 0.25))


def test_every_option_of_the_model_is_a_flag(run, asked):
    values = {"min_dispersal_age": 2, "start_age": 0.5, "female_share": 0.4, "prior_span": 9}
    values |= {"dispersing_sex": "both", "hazard": "makeham", "arrivals": "selected"}
    values |= {"secondary": "all", "expert": "noisy", "priors": "published"}
    switches = {"recovery": False, "stayers": False, "state_prior": True, "deaths_at_start": True}
    flags = [f"--{name} {value}" for name, value in values.items()]
    flags += [f"--{'' if on else 'no-'}{name}" for name, on in switches.items()]
    run("fit lions.csv " + " ".join(flags).replace("_", "-"))
    assert asked[0][1] == dg.Model(**values, **switches)

    more = {"age_breaks": [1, 2], "settling_time": 0.5, "covariate_reference": {"a": "x"}}
    more |= {"mortality_covariates": ["a", "b"], "leaving_covariates": ["b"]}
    on = ["pool_sexes", "shared_effects", "detection_by_survey", "marked_at_birth"]
    run(
        "fit lions.csv --min-dispersal-age 2 --hazard piecewise --age-breaks 1,2 --settling-time "
        "0.5 --covariate-reference a=x --mortality-covariates a,b --leaving-covariates b",
        *(f"--{name}".replace("_", "-") for name in on),
    )
    assert asked[1][1] == dg.Model(2, hazard="piecewise", **more, **dict.fromkeys(on, True))
    assert {*values, *switches, *more, *on} == {field.name for field in fields(dg.Model)}


def test_flags_override_the_published_preset_and_replace_priors(run, asked):
    run("fit --published --stayers --prior a0=Normal(-1,sd=2) --prior", "c[male] = HalfNormal(.1)")
    priors = {"a0": dg.Normal(-1, 2), "c[male]": dg.HalfNormal(0.1)}
    assert asked[0][1] == dg.Model.published(1.5, stayers=True, priors=priors)


def test_sampling_and_reading_flags_are_passed_on(run, asked, records):
    records.rename(columns={"fate": "End"}).replace({"dead": "X"}).to_csv("own.csv", index=False)
    run(
        "fit own.csv --min-dispersal-age 2 --column fate=End --code fate:X=dead --sampler gibbs "
        "--gibbs-steps 900 --chains 3 --cores 1 --seed 0"
    )
    given, _, options = asked[0]
    assert given["fate"].tolist() == records["fate"].tolist()
    schedule = dg.GibbsSchedule(steps=900, burn_in=300)
    expected = {"sampler": "gibbs", "schedule": schedule, "chains": 3, "cores": 1, "seed": 0}
    assert expected.items() <= options.items()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("lions.csv", "Give --min-dispersal-age"),
        ("absent.csv --min-dispersal-age 2", "absent.csv"),
        ("lions.csv --min-dispersal-age two", "--min-dispersal-age"),
        ("--hazard cubic", "'cubic' is not known"),
        ("--start-age nan", "start_age must be"),
        ("--start-age 99", "Lower start_age"),
        ("--prior HalfNormal(sd=1)", "names no parameter"),
        ("--prior c=Cauchy(1)", "Cannot read the prior"),
        ("--prior c=HalfNormal(1) --prior c=HalfNormal(2)", "Keep one"),
        ("--population Kruger", "'Simulated Plains' and 'Simulated Woodland'"),
        ("--sampler nuts", "'nuts' is not known"),
        ("--seed -1", "seed must be"),
        ("--gibbs-steps 900", "needs --sampler gibbs"),
        ("--sampler gibbs --gibbs-steps 9", "--gibbs-steps is 9"),
        ("--sampler gibbs --max-steps 900", "--gibbs-steps"),
        ("--sheet Lions", "Name the FILE"),
        ("--out lions.csv", "not a folder"),
        ("--out lions.csv/inside", "not a folder"),
        ("--out " + "x" * 300, "Cannot write"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_nothing(run, tmp_path, words, message):
    status, _, errors = run(f"fit {words}")
    assert status == 2 and message in errors
    assert set(contents(tmp_path)) == {"lions.csv"}


def test_ages_from_dates_cannot_be_called_months(run, tmp_path):
    (tmp_path / "d.csv").write_text("sex,birth_date,last_date,fate\nf,2001-01-01,2003-01-01,dead\n")
    status, _, errors = run(f"fit d.csv {QUICK} --unit months")
    assert status == 2 and "from dates are in years" in errors


def test_the_folder_is_checked_before_fitting(run, asked, tmp_path, monkeypatch):
    (tmp_path / "results").mkdir()
    (tmp_path / "lions.csv").rename("results/fates.csv")
    status, _, errors = run("fit")
    assert status == 2 and "already holds fates.csv" in errors and "--overwrite" in errors
    status, _, errors = run(f"fit results/fates.csv {QUICK} --overwrite")
    assert status == 2 and "would replace your records" in errors
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    assert "already holds" in run("fit --out=~/results")[2]
    assert asked == []


@pytest.mark.parametrize(
    ("fault", "expected"), [(KeyboardInterrupt, 130), (OSError(28, "Full"), 2)]
)
def test_a_failure_while_writing_keeps_the_earlier_results(
    run, tmp_path, monkeypatch, fault, expected
):
    (tmp_path / "results").mkdir()
    for name in FILES:
        (tmp_path / "results" / name).write_text("earlier")

    def fail(*arguments, **options):
        raise fault

    monkeypatch.setattr(running, "write_report", fail)
    assert run(f"fit lions.csv {QUICK} --overwrite")[0] == expected
    assert contents(tmp_path / "results") == dict.fromkeys(FILES, b"earlier")


def test_results_that_appear_during_the_fit_are_not_replaced(run, tmp_path, monkeypatch):
    def other_run(*arguments, **options):
        (tmp_path / "results/summary.csv").write_text("theirs")

    monkeypatch.setattr(running, "write_report", other_run)
    assert run(f"fit lions.csv {QUICK}")[0] == 2
    assert contents(tmp_path / "results") == {"summary.csv": b"theirs"}


def test_overwrite_replaces_only_results_and_warnings_are_plain(run, records, tmp_path):
    (tmp_path / "results").mkdir()
    for name in ("summary.csv", "notes.txt"):
        (tmp_path / "results" / name).write_text("earlier")
    records[:12].assign(population="\x1b[2J").to_csv("few.csv", index=False)
    status, output, errors = run(
        f"fit few.csv {QUICK} --target-ess 9999 --max-steps 50 --overwrite"
    )
    assert status == 0 and "NOT CONVERGED" in output and "\\x1b[2J" in output
    assert errors.count("have not converged") == 1 and "--max-steps" in errors
    assert all(line.startswith("Warning: ") for line in errors.splitlines() if line)
    after = contents(tmp_path / "results")
    assert after["notes.txt"] == b"earlier" != after["summary.csv"]


def test_capture_histories_get_detection_and_both_survivals(run):
    design = Design(
        births=150, birth_interval=1, study_length=8, lead_in=9, surveys=range(9), detection=0.6
    )
    draw(design, seed=1).records.to_csv("seen.csv", index=False)
    flags = "--min-dispersal-age 1.75 --hazard constant --target-ess 100 --seed 1 --no-sensitivity"
    status, output, _ = run(f"fit seen.csv {flags}")
    detection = dg.load("results/fit.nc").draws()["detection[female]"].mean()
    printed = float(output.partition("Detection:")[2].partition("female")[2].split()[0])
    assert status == 0 and printed == pytest.approx(detection, abs=0.005)
    assert "apparent" in output and "were still there, unseen" in output
    assert set(pd.read_csv("results/sensitivity.csv")["assumption"]) == {"as fitted"}


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_stops_it_without_a_traceback(tmp_path):
    command = [sys.executable, "-u", "-m", "deadorgone", "fit", "--target-ess", "1000000"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A shell ignores the signal in its background jobs, and their children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert "No FILE" in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        errors = process.stderr.read()
    assert process.returncode == 130 and errors.strip() == "Interrupted. No results were written."
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("words", ["--help", "fit --help", "--version"])
def test_help_imports_nothing_slow(words):
    command = [sys.executable, "-X", "importtime", "-m", "deadorgone", *words.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported and not imported & {"numpy", "pandas", "numba", "jinja2", "rich"}
    assert (f"deadorgone {dg.__version__}" if "version" in words else "Usage:") in done.stdout
