"""A full disk, a locked file or Ctrl-C leaves the earlier files as they were, and no others."""

import errno
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import xarray as xr

import deadorgone as dg
from deadorgone.cli.folder import FILES, check_folder, writing
from deadorgone.results.atomic import replacing

SAVED = Path(__file__).parent / "format_1.nc"
EARLIER = dict.fromkeys(FILES[1:], "earlier")


@pytest.fixture(scope="module")
def fit():
    return dg.load(SAVED)


@pytest.fixture
def out(tmp_path):
    """An earlier fit's folder, which lacks one of the files."""
    for name, text in EARLIER.items():
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.fixture(autouse=True)
def ctrl_c_is_heard():
    # A shell ignores the signal in its background jobs.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, usual)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def write_results(out, names=FILES):
    with writing(out, overwrite=True) as paths:
        for name in names:
            paths[name].write_text("new")


def before_each_move(monkeypatch, action):
    move = os.replace

    def watched(source, target):
        action(Path(target).name)
        move(source, target)

    monkeypatch.setattr(os, "replace", watched)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a file's size")
def test_a_disk_that_fills_at_any_point_gives_an_error_and_no_crash(out):
    script = f"""
import resource, sys, deadorgone as dg
fit = dg.load({str(SAVED)!r})
for room in (0, 100, 3000, 20000):
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, resource.getrlimit(resource.RLIMIT_FSIZE)[1]))
    try:
        fit.save("fit.nc", overwrite=True)
    except dg.InputError as error:
        print(error)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=out, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.count("Cannot write fit.nc: File too large. Free some space") == 4
    assert contents(out) == EARLIER


def test_ctrl_c_is_heard_even_where_hdf5_would_swallow_it(fit, out, monkeypatch):
    class Finalised:
        def __del__(self):  # Python drops an exception raised here, as in h5py's clean-up
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(xr.DataTree, "to_netcdf", lambda *_, **__: bool(Finalised()))
    with pytest.raises(KeyboardInterrupt):
        fit.save(out / "fit.nc", overwrite=True)
    assert contents(out) == EARLIER
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_thread_can_save(fit, tmp_path):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(fit.save, tmp_path / "fit.nc").result()
    assert dg.load(tmp_path / "fit.nc").draws("east").equals(fit.draws("east"))


@pytest.mark.parametrize("locked", FILES)
def test_one_locked_file_keeps_all_the_earlier_results(out, monkeypatch, locked):
    def refuse(name):
        if name == locked:
            raise PermissionError(errno.EACCES, "in use")

    written = (out / FILES[1]).stat().st_mtime_ns
    before_each_move(monkeypatch, refuse)
    with pytest.raises(dg.InputError, match=f"{locked}: Permission denied. Close any program"):
        write_results(out)
    assert contents(out) == EARLIER
    assert (out / FILES[1]).stat().st_mtime_ns == written


def test_a_locked_file_is_found_before_the_fit(out, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES if os.name == "nt" else errno.EPERM, "locked")

    monkeypatch.setattr(Path, "open", refuse)
    with pytest.raises(dg.InputError, match=f"{FILES[1]}: .* Close any program"):
        check_folder(out, overwrite=True)


def test_ctrl_c_again_and_again_among_the_moves_keeps_the_earlier_results(out, monkeypatch):
    before_each_move(monkeypatch, lambda name: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        write_results(out)
    assert contents(out) == EARLIER


def test_a_mixture_that_cannot_be_undone_is_owned_up_to(out, monkeypatch):
    moves = []

    def fail_from_the_third(name):
        moves.append(name)
        if len(moves) > 2:
            raise OSError(errno.EIO, "unplugged")

    before_each_move(monkeypatch, fail_from_the_third)
    with pytest.raises(dg.InputError, match=f"could not be undone: .*{FILES[1]}"):
        write_results(out)


def test_a_result_with_no_successor_does_not_stay_among_the_new_ones(out):
    write_results(out, FILES[:2])
    assert contents(out) == dict.fromkeys(FILES[:2], "new")


def test_a_failure_names_the_folder_and_not_a_draft(out):
    with (
        pytest.raises(dg.InputError, match="Disk full") as caught,
        writing(out, overwrite=True) as paths,
        replacing(paths["fit.nc"]) as draft,
    ):
        draft.write_text("half")
        raise OSError(errno.ENOSPC, "Disk full")
    assert ".part" not in str(caught.value) and contents(out) == EARLIER


def test_a_killed_programs_draft_is_cleared_once_nobody_can_be_writing_it(tmp_path, monkeypatch):
    for name in (".0123456789ab.part.nc", "download.part"):
        (tmp_path / name).write_text("half")
    write_results(tmp_path)
    assert set(contents(tmp_path)) == {*FILES, ".0123456789ab.part.nc", "download.part"}
    in_two_days = time.time() + 2 * 24 * 3600
    monkeypatch.setattr(time, "time", lambda: in_two_days)
    write_results(tmp_path)
    assert set(contents(tmp_path)) == {*FILES, "download.part"}
