"""What `fit` shows while it works. TQDM_DISABLE=1 silences it, as `progress=False` does."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec


def say(message: str, wanted: bool) -> None:
    """Print a line for a person who is watching."""
    if wanted and not os.environ.get("TQDM_DISABLE"):
        print(message, file=sys.stderr)


@contextmanager
def progress_bar(label: str, wanted: bool) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the share done. The bar clears itself, and stays out of logs."""
    in_notebook = "ipykernel" in sys.modules
    watched = find_spec("ipywidgets") is not None if in_notebook else sys.stderr.isatty()
    if not (wanted and watched) or os.environ.get("TQDM_DISABLE"):
        yield lambda share: None
        return
    from tqdm.auto import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=1.0, desc=label, leave=False, bar_format=layout, miniters=0) as bar:

        def advance(share: float) -> None:
            bar.update(max(min(share, 1.0) - bar.n, 0.0))

        yield advance
