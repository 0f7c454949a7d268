import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import deadorgone as dg
from deadorgone.errors import InputError
from deadorgone.simulate import Design
from deadorgone.studies import identity, run_study
from deadorgone.studies.simulated import coverage, options

CASES = {"narrow": 1.0, "wide, é": 5.0}
CALLS = []
STOP_AFTER = []


def normals(scale, seed, size=2):
    if STOP_AFTER and len(CALLS) >= STOP_AFTER[0]:
        raise KeyboardInterrupt
    CALLS.append(seed)
    values = np.random.default_rng(seed).normal(0, scale, size)
    return pd.DataFrame({"value": values, "high": values > 0, "word": "a\nb", "gap": np.nan})


def study(function=normals, cases=CASES, **changes):
    return run_study(function, cases, **{"replicates": 3, "seed": 1} | changes)


@pytest.fixture(autouse=True)
def forget_calls():
    CALLS.clear()
    STOP_AFTER.clear()


@pytest.fixture
def file(tmp_path):
    return tmp_path / "study.jsonl"


def test_each_row_is_what_its_own_seed_gives():
    table = study()
    assert list(table) == ["case", "replicate", "seed", "value", "high", "word", "gap"]
    assert table["case"].tolist() == ["narrow"] * 6 + ["wide, é"] * 6
    assert table["replicate"].tolist() == [1, 1, 2, 2, 3, 3] * 2
    assert table["seed"].nunique() == 6
    for (case, seed), rows in table.groupby(["case", "seed"]):
        again = normals(CASES[case], seed)
        assert_frame_equal(rows[list(again)].reset_index(drop=True), again, check_exact=True)


def test_more_replicates_or_cases_leave_the_others_alone():
    larger = study(cases={"first": 2.0} | CASES, replicates=5)
    shared = larger.query("case != 'first' and replicate <= 3").reset_index(drop=True)
    assert_frame_equal(shared, study(), check_exact=True)
    assert not set(study(seed=2)["seed"]) & set(larger["seed"])


def test_a_dictionary_is_one_row_and_a_named_index_is_kept():
    table = study(lambda scale, seed: {"twice": np.float32(2 * scale), "none": pd.NA})
    assert table["twice"].tolist() == [2.0] * 3 + [10.0] * 3
    assert table["none"].isna().all()
    indexed = study(lambda scale, seed: pd.DataFrame({"sex": ["male"], "x": 1}).set_index("sex"))
    assert set(indexed["sex"]) == {"male"}


@contextmanager
def dask_executor():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None}
    # The scheduler serves its health pages even with no dashboard, so they are kept local too.
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client.get_executor()


EXECUTORS = {
    "threads": partial(ThreadPoolExecutor, 3),
    "processes": partial(ProcessPoolExecutor, 1, multiprocessing.get_context("spawn")),
    "dask": dask_executor,
}


@pytest.mark.parametrize("kind", EXECUTORS)
def test_every_executor_gives_the_same_fits(kind, file):
    function = partial(options.one_replicate, target_ess=100)
    cases = {"small": (Design(births=100), dg.Model(1.75, hazard="constant"))}
    study(function, cases, replicates=1, checkpoint=file)
    with EXECUTORS[kind]() as executor:
        spread = study(function, cases, executor=executor, checkpoint=file)
    assert_frame_equal(spread, study(function, cases), check_exact=True)


def test_the_order_of_finishing_does_not_matter():
    last_has_finished = threading.Event()

    def first_finishes_last(scale, seed):
        if scale == 1.0:
            assert last_has_finished.wait(60)
        result = normals(scale, seed)
        last_has_finished.set()
        return result

    with ThreadPoolExecutor(2) as threads:
        table = study(first_finishes_last, replicates=1, executor=threads)
    assert CALLS[0] == table["seed"].iloc[-1]
    assert_frame_equal(table, study(replicates=1), check_exact=True)


def test_an_interrupted_study_runs_only_what_is_left(file):
    STOP_AFTER.append(4)
    with pytest.raises(KeyboardInterrupt):
        study(checkpoint=file)
    STOP_AFTER.clear()
    resumed = study(checkpoint=file)
    assert len(CALLS) == len(set(CALLS)) == 6
    assert_frame_equal(resumed, study(), check_exact=True)
    CALLS.clear()
    assert len(study(checkpoint=file, replicates=2)) == 8
    assert not CALLS


def test_a_checkpoint_cut_anywhere_resumes(file):
    whole = study(replicates=1, checkpoint=file)
    content = file.read_bytes()
    ends = [place for place, byte in enumerate(content) if byte == ord("\n")]
    for cut in {*range(0, len(content), 37), *(end + step for end in ends for step in (-1, 0, 1))}:
        file.write_bytes(content[:cut])
        CALLS.clear()
        for _ in range(2):  # the second run reads what the first added after the cut
            assert_frame_equal(study(replicates=1, checkpoint=file), whole, check_exact=True)
        assert len(CALLS) == sum(end > cut for end in ends[1:])


@pytest.mark.parametrize(
    ("change", "part"),
    [
        ({"seed": 2}, "seed"),
        ({"cases": CASES | {"narrow": 1.5}}, "cases"),
        ({"function": partial(normals, size=3)}, "function"),
        ({"function": lambda scale, seed: {"value": 0}}, "function"),
    ],
)
def test_another_studys_checkpoint_is_refused_and_kept(file, change, part):
    study(function=partial(normals, size=2), checkpoint=file)
    before = file.read_bytes()
    with pytest.raises(InputError, match=f"different study: it differs in its {part}\\."):
        study(**{"function": partial(normals, size=2)} | change, checkpoint=file)
    assert file.read_bytes() == before


def returning(value):
    return lambda case, seed: {"value": value}


def test_changes_that_a_name_or_a_repr_would_hide_are_noticed(file):
    long = np.zeros(5000)
    study(returning(1), {"a": long}, checkpoint=file)
    with pytest.raises(InputError, match="its function"):
        study(returning(2), {"a": long}, checkpoint=file)
    long[2500] = 1
    with pytest.raises(InputError, match="its cases"):
        study(returning(1), {"a": long}, checkpoint=file)


def test_a_study_keeps_its_identity_in_another_process():
    script = (
        "from deadorgone.studies import identity\n"
        "from deadorgone.studies.simulated import coverage\n"
        "cases = coverage.CASES | {'set': {'a', 'b', 'c', 'd'}}\n"
        "print(identity.identity_of(coverage.one_replicate, cases, 1))"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)

    cases = coverage.CASES | {"set": {"d", "c", "b", "a"}}
    assert printed.stdout.strip() == str(identity.identity_of(coverage.one_replicate, cases, 1))


def test_a_file_of_another_kind_is_left_alone(file):
    file.write_text("sex,last_age")
    with pytest.raises(InputError, match="not a study's checkpoint"):
        study(checkpoint=file)
    assert file.read_text() == "sex,last_age"
    with pytest.raises(InputError, match="folder that exists"):
        study(checkpoint=file.parent / "absent" / "study.jsonl")
    assert not CALLS


def test_a_failure_names_its_replicate_and_cancels_the_rest():
    released = threading.Event()

    def fails_first(scale, seed):
        CALLS.append(seed)
        if len(CALLS) == 1:
            raise ZeroDivisionError
        released.wait(60)

    with ThreadPoolExecutor(1) as thread:
        with pytest.raises(ZeroDivisionError) as caught:
            study(fails_first, executor=thread)
        released.set()
    assert caught.value.__notes__ == [f"In replicate 1 of case 'narrow', with seed {CALLS[0]}."]
    assert len(CALLS) <= 2


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"replicates": 0}, "replicates must be a whole number, 1 or more, but got 0"),
        ({"seed": None}, "seed must be a whole number"),
        ({"cases": [1, 2]}, "must be a dictionary"),
        ({"cases": {500: 1.0}}, "text for names"),
        ({"executor": 2}, "get_executor"),
        ({"function": "normals"}, "must take a case and a seed"),
        ({"function": lambda case, seed: 2.9}, "returned a float"),
        ({"function": lambda case, seed: {"seed": seed}}, "two columns named 'seed'"),
        ({"function": lambda case, seed: {"fit": object()}}, "cell of type object"),
    ],
)
def test_bad_input_is_explained(changes, message):
    with pytest.raises(InputError, match=message):
        study(**changes)
