"""Through time, by the second-order backward difference formula with steps of varying length.

Movement, deaths and maturation are implicit, and births are extrapolated. The matrix is then an M-matrix whatever the
step, so a right-hand side that is not negative gives densities that are not; where it would be, the step is of first
order. The iterative solver's small errors are cut off at zero, and each body of water's budget is then made exact.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.errors import NotConverged
from engine.progress import Progress
from engine.stages.map.system import LinearSolver, System

TOLERANCE = 4e-3  # how far a step may end from the straight line through the last two, as a share of each stage
_FIRST_ORDER_ALLOWANCE = 5.0  # with no history that line is level, and so a far worse guess than the step
_NOISE = 1e-6  # of the greatest density
_SHORTEST_STEP = 1e-13  # years


@dataclass(frozen=True, eq=False)
class March:
    w: Floats
    earlier: Floats | None = None  # w one step ago
    last_step: float = 0.0  # years
    next_step: float = 1e-2


def advance(system: System, march: March, years: float, progress: Progress, tolerance: float = TOLERANCE) -> March:
    wanted = march.next_step
    while years > 0:
        progress.check()
        step = years / math.ceil(years / wanted)
        w, error = take_step(system, march, step, progress)
        factor = 0.9 * math.sqrt(tolerance / max(error, 1e-30))
        if error <= 3 * tolerance:
            wanted = min(factor, 2.0) * step
            march, years = March(w, march.w, step, wanted), years - step
        elif not (wanted := max(factor, 0.1) * step) > _SHORTEST_STEP:
            raise NotConverged("The stock changes too quickly to follow through time.")
    return march


def take_step(system: System, march: March, step: float, progress: Progress) -> tuple[Floats, float]:
    """Solves  M (rate × w − history) = −L w + reactions. Returns w and an estimate of its error."""
    guess, rate, history, allowance = march.w, 1 / step, march.w / step, _FIRST_ORDER_ALLOWANCE
    if march.earlier is not None:
        ratio, trend = step / march.last_step, march.w - march.earlier
        second_rate = (1 + 2 * ratio) / (1 + ratio) / step
        second_history = second_rate * march.w + ratio**2 / (1 + ratio) / step * trend
        guess, allowance = np.maximum(march.w + ratio * trend, 0), 1.0
        if second_history.min() >= -_NOISE * second_history.max():
            rate, history = second_rate, second_history

    residual, loss, _ = system.linearised(guess)
    residual += system.mass * (history - rate * guess)
    loss += rate * system.mass
    # All that enters each part, but for the juveniles that mature: they are known only once they are solved.
    supply = residual + loss * guess
    supply[:, 1] -= system.gain[:, 0] * guess[:, 0]
    system.add_movement(residual, guess)
    w = guess + LinearSolver(system, loss, 0.0, step).solve(residual, 0.03, progress)
    _balance(system, np.maximum(w, 0, out=w), loss, supply)

    stock, change = system.totals(w), system.totals(abs(w - guess))
    return w, float((change / (stock + 1e-3 * stock.sum() + 1e-200)).max()) / allowance


def _balance(system: System, w: Floats, loss: Floats, supply: Floats) -> None:
    """Scale each stage in each body of water so that what it keeps and loses is exactly what it is given."""
    grid = system.grid
    loss[: grid.mesh.size] += system.diffusion.leak
    for stage in (0, 1):
        given = grid.by_body(supply[:, stage] + system.gain[:, 0] * w[:, 0] if stage else supply[:, stage])
        taken = grid.by_body(loss[:, stage] * w[:, stage])
        factor = np.divide(np.maximum(given, 0), taken, out=np.ones_like(taken), where=taken > 1e-280)
        w[:, stage] *= factor[grid.body] if len(factor) > 1 else factor
