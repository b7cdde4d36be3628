"""What the two animations share."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.ages.cohorts import Dynamics, Population, Simulator
from engine.arrays import Floats
from engine.progress import Progress

_SECONDS_PER_LIFE = 1.2


@dataclass(frozen=True, eq=False)
class History:
    """The readings of the frames so far."""

    times: Floats
    readings: Mapping[str, Floats]


def fine_simulator(dynamics: Dynamics) -> Simulator:
    """With age classes across the whole of a plot, and steps shorter than a frame."""
    life = dynamics.life
    span = max(life.horizon, min(life.end, life.age_at_depth(20)))
    return Simulator(dynamics, min(dynamics.step_for(span) / 2, dynamics.time_scale / 150), span)


def pace_of(dynamics: Dynamics) -> float:
    return dynamics.time_scale / _SECONDS_PER_LIFE


def advanced(
    simulator: Simulator, population: Population, years: float, progress: Progress
) -> tuple[float, Population]:
    """The years that a whole number of steps takes, and the population after them."""
    steps = max(round(years / simulator.step), 1)
    return steps * simulator.step, simulator.run(simulator.adopt(population), steps, progress)[0]
