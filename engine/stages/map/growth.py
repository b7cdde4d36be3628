"""The growth rate of a rare stock: the leading eigenvalue λ of  M w' = (J − L) w.

This is Noda's inverse iteration. For a shift σ above λ and any positive w, the solution y of (σM − J + L) y = M w
is positive, and λ ≤ σ − min(w/y). Each shift sits just above the last such bound, so no other mode can capture it.
"""

import numpy as np

from engine.errors import NotConverged
from engine.progress import Progress
from engine.stages.habitat import leading_eigenvalue
from engine.stages.map.system import LinearSolver, System

MOST_STEPS = 60
_FLOOR = 1e-3  # far from the best reserve the mode is smaller than the solver's error
SLOW = 0.05  # /yr; the tolerance is relative to the growth rate, or to this if it is more


def growth_rate(system: System, progress: Progress, tolerance: float = 1e-4) -> float:
    present = [system.zones[region] for region in np.flatnonzero(np.bincount(system.grid.region))]
    rates = np.array([zone.rate_matrix for zone in present])
    if not any(system.moves):
        return float(leading_eigenvalue(rates).max())
    # Movement makes no fish, so nothing beats a habitat that has the best of every rate.
    bound = float(leading_eigenvalue(rates.max(axis=0)))
    shift = bound + 0.02 * max(abs(bound), SLOW)
    w = np.ones_like(system.mass)
    for _ in range(MOST_STEPS):
        solver = LinearSolver(system, system.loss + shift * system.mass, system.gain[:, 1])
        y = solver.solve(system.mass * w, 1e-3, progress)
        weighted = system.mass * y
        estimate = shift - float(np.vdot(weighted, w) / np.vdot(weighted, y))
        bound = shift - 1 / float((y / w).max())
        if not estimate < shift:
            break
        allowed = tolerance * max(abs(estimate), SLOW)
        if bound - estimate < allowed and shift - bound < 300 * allowed:
            return estimate
        shift = bound + 0.03 * (shift - bound)
        w = np.maximum(y / [y[:, 0].max(), y[:, 1].max()], _FLOOR) * [y[:, 0].max(), y[:, 1].max()] / y.max()
    raise NotConverged("The growth rate on the map did not settle. Try less extreme rates.")
