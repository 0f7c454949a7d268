import ctypes
import signal
import sys
import time

import pytest
import typer

from deadorgone.cli.interrupts import stopping_at_ctrl_c


@pytest.fixture(autouse=True)
def ctrl_c_is_heard():
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, usual)


def disguised():
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        raise ValueError("Error tokenizing data") from None


def lost_in_a_callback():
    ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))()
    for _ in range(1000):
        time.sleep(0.01)


@pytest.mark.parametrize("library", [disguised, lost_in_a_callback])
def test_ctrl_c_inside_a_library_still_stops_the_command(library, capsys):
    hook = sys.unraisablehook
    with pytest.raises(typer.Exit) as stop, stopping_at_ctrl_c():
        library()
    assert stop.value.exit_code == 130
    assert capsys.readouterr().err.strip() == "Interrupted. No results were written."
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert sys.unraisablehook is hook


def test_other_errors_are_not_taken_for_it():
    with pytest.raises(ValueError, match="a fault"), stopping_at_ctrl_c():
        raise ValueError("a fault")
