"""Simulated studies, whose true parameters and fates are known."""

from deadorgone.simulate.analogue import lion_analogue
from deadorgone.simulate.design import HALF_IMMIGRANTS, SCENARIOS, Design
from deadorgone.simulate.simulation import Simulation, draw

__all__ = ["HALF_IMMIGRANTS", "SCENARIOS", "Design", "Simulation", "draw", "lion_analogue"]
