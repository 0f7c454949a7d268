"""Simulated studies, whose true parameters and fates are known."""

from deadorgone.simulate._analogue import lion_analogue
from deadorgone.simulate._design import HALF_IMMIGRANTS, SCENARIOS, Design
from deadorgone.simulate._simulation import Simulation, draw

__all__ = ["HALF_IMMIGRANTS", "SCENARIOS", "Design", "Simulation", "draw", "lion_analogue"]
