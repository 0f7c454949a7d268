"""The dead-or-gone widget: how the age of a disappearance tells leaving from dying."""

from deadorgone.widgets.base import BookWidget, Number, bundle


class DeadOrGoneWidget(BookWidget):
    """Sliders for leaving, staying and recovery, with the chance that a missing male left.

    The curve is ``q / (q + (1 - recovery) * hazard * Q)``: the paper's equation 12, with stayers
    and recovery added and without its state prior. No departure is ever confirmed. In Jupyter
    each parameter is also an attribute, which follows its slider and can be set.

    Parameters
    ----------
    min_dispersal_age, dispersal_shape, dispersal_rate, stay, recovery
        Where the sliders start. The defaults are those of the paper's simulation.
    a0, a1, c, b0, b1
        Mortality from birth, which has no sliders here. The defaults are the simulation's males.
    max_age
        The end of the age axis, in years.
    """

    _esm = bundle("dead_or_gone.js")

    min_dispersal_age = Number(0)
    dispersal_shape = Number(1)
    dispersal_rate = Number(0, strict=True)
    stay = Number(0, 1)
    recovery = Number(0, 1)
    a0 = Number()
    a1 = Number(0)
    c = Number(0)
    b0 = Number()
    b1 = Number(0)
    max_age = Number(0, strict=True)

    def __init__(
        self,
        *,
        min_dispersal_age: float = 1.75,
        dispersal_shape: float = 10,
        dispersal_rate: float = 3,
        stay: float = 0,
        recovery: float = 0.05,
        a0: float = -1.2,
        a1: float = 0.7,
        c: float = 0.16,
        b0: float = -3.5,
        b1: float = 0.23,
        max_age: float = 14,
    ) -> None:
        super().__init__(
            min_dispersal_age=min_dispersal_age,
            dispersal_shape=dispersal_shape,
            dispersal_rate=dispersal_rate,
            stay=stay,
            recovery=recovery,
            a0=a0,
            a1=a1,
            c=c,
            b0=b0,
            b1=b1,
            max_age=max_age,
        )
