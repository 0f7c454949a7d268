"""The Siler widget: five sliders, and the hazard and survival that they make."""

from deadorgone.widgets.base import BookWidget, Number, bundle


class SilerWidget(BookWidget):
    """Sliders for the Siler hazard, with its three parts, survival and life expectancy.

    In Jupyter each parameter is also an attribute, which follows its slider and can be set.

    Parameters
    ----------
    a0, a1, c, b0, b1
        Where the sliders start (the paper's equation 3). The defaults are the males of the
        paper's simulation.
    max_age
        The end of the age axis, in years.
    """

    _esm = bundle("siler.js")

    a0 = Number()
    a1 = Number(0)
    c = Number(0)
    b0 = Number()
    b1 = Number(0)
    max_age = Number(0, strict=True)

    def __init__(
        self,
        *,
        a0: float = -1.2,
        a1: float = 0.7,
        c: float = 0.16,
        b0: float = -3.5,
        b1: float = 0.23,
        max_age: float = 20,
    ) -> None:
        super().__init__(a0=a0, a1=a1, c=c, b0=b0, b1=b1, max_age=max_age)
