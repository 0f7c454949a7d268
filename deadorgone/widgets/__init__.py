"""The book's widgets. They work in Jupyter, and on a web page with no Python behind it."""

try:
    import anywidget as _anywidget  # noqa: F401
except ImportError as error:
    raise ImportError(
        'The widgets need anywidget. In the project\'s folder, run: pip install ".[widgets]"'
    ) from error

from deadorgone.widgets.dead_or_gone import DeadOrGoneWidget
from deadorgone.widgets.priors import PriorsWidget
from deadorgone.widgets.siler import SilerWidget

__all__ = ["DeadOrGoneWidget", "PriorsWidget", "SilerWidget"]
