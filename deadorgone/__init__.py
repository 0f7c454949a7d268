"""Age-specific mortality when a missing animal may have died or left."""

from deadorgone._version import __version__

__all__ = ["__version__"]
