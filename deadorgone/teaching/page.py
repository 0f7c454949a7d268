"""The display settings that every page of the book shares."""

from deadorgone.style import use_style


def start_page() -> None:
    """Give a notebook the book's look: its figure style, sharp images and short numbers."""
    import numpy as np
    import pandas as pd
    from IPython import get_ipython

    if get_ipython() is not None:
        import matplotlib.pyplot as plt
        from matplotlib_inline.backend_inline import set_matplotlib_formats

        # Loading the backend resets some settings, so it has to come before the style.
        plt.get_backend()
        set_matplotlib_formats("retina")
    use_style()
    # "legacy" shows 0.5 where NumPy 2 would show np.float64(0.5).
    legacy = "1.25" if np.lib.NumpyVersion(np.__version__) >= "2.0.0" else False
    np.set_printoptions(precision=4, suppress=True, legacy=legacy)  # type: ignore[arg-type]
    pd.set_option("display.precision", 3)
