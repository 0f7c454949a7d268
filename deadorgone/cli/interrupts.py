"""Ctrl-C ends a command with one line, wherever it lands."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import typer

from deadorgone.cli.printing import say

INTERRUPTED = 130  # the shell's status for Ctrl-C
_AGAIN_AFTER = 0.05  # seconds


@contextmanager
def stopping_at_ctrl_c() -> Iterator[None]:
    """Stop even if a library turns the interrupt into its own error, or loses it in a callback."""
    heard, usual_hook = [], sys.unraisablehook

    def hear(number: int, _: Any) -> None:
        heard.append(number)
        raise KeyboardInterrupt

    def repeat_if_lost(lost: Any) -> None:
        if lost.exc_type is not KeyboardInterrupt:
            return usual_hook(lost)
        again = threading.Timer(_AGAIN_AFTER, _thread.interrupt_main)
        undo.callback(again.cancel)
        again.start()

    try:
        with ExitStack() as undo:
            in_main = threading.current_thread() is threading.main_thread()
            if in_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
                undo.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, hear))
                undo.callback(setattr, sys, "unraisablehook", usual_hook)
                sys.unraisablehook = repeat_if_lost
            yield
    except BaseException as error:
        if not (heard or isinstance(error, KeyboardInterrupt)):
            raise
        say("\nInterrupted. No results were written.", err=True)
        raise typer.Exit(INTERRUPTED) from None
