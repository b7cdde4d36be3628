"""Occupancy, dispersers and the ages of the populations through time."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from engine.ages.animation import History, advanced, fine_simulator, pace_of
from engine.ages.charts import OCCUPIED, TIME, moving_ages
from engine.ages.cohorts import Population, Simulator
from engine.ages.pool.charts import DISPERSERS, equilibrium_marks, tipping_rule
from engine.ages.pool.equilibria import Pool
from engine.ages.pool.solve import Result
from engine.ages.pool.study import Parameters, PoolStudy
from engine.model import Animation, Frame
from engine.presentation.chart import Chart, Line, Mark, Points
from engine.progress import Progress

_STARTS = {"most": "Most patches occupied", "few": "A few patches occupied", "new": "Every patch just colonised"}


@lru_cache(maxsize=4)
def _simulator(parameters: Parameters) -> Simulator:
    return fine_simulator(Pool(parameters).dynamics)


def _frame(time: float, population: Population) -> Frame[Population]:
    readings = {"occupied": population.occupied, "dispersers": population.dispersers}
    return Frame(time, population, readings, population.cohorts.nbytes)


def _begin(study: PoolStudy, start: str, point: tuple[float, float] | None) -> Frame[Population]:
    """`point` is in the phase plane: occupancy and dispersers. Its populations have the usual mix of ages."""
    simulator, habitable = _simulator(study.parameters), study.parameters.habitable
    if point is not None:
        population = simulator.settled(min(max(point[0], 0.0), habitable))
        return _frame(0.0, replace(population, dispersers=max(float(point[1]), 0.0)))
    if start == "new":
        return _frame(0.0, simulator.founded(habitable))
    return _frame(0.0, simulator.settled(habitable * (0.05 if start == "few" else 0.8)))


def _advance(study: PoolStudy, frame: Frame[Population], years: float, progress: Progress) -> Frame[Population]:
    elapsed, population = advanced(_simulator(study.parameters), frame.state, years, progress)
    return _frame(frame.time + elapsed, population)


def frame_charts(study: PoolStudy, result: Result | None, frame: Frame[Population], history: History) -> list[Chart]:
    """The time series, the age profile and the phase plane."""
    simulator = _simulator(study.parameters)
    occupied, dispersers = history.readings["occupied"], history.readings["dispersers"]
    equilibria = result.equilibria if result else ()
    series: list[Mark] = [Line(history.times, occupied, colour="green", filled=True), *tipping_rule(result)]
    phase: list[Mark] = [
        Line(occupied, dispersers, colour="green", width=1.5),
        *equilibrium_marks(equilibria, lambda point: (point.occupied, point.dispersers)),
        Points([frame.state.occupied], [frame.state.dispersers], colour="green", size=10),
    ]
    usual = max(
        (point.dispersers for point in equilibria), default=simulator.settled(0.5 * frame.state.habitat).dispersers
    )
    top = max(1.6 * usual, 1.1 * float(np.max(dispersers, initial=0))) or 1.0
    return [
        Chart("Occupancy", series, TIME, OCCUPIED),
        moving_ages(simulator.dynamics.life, frame.state, equilibria[0].occupied if equilibria else None),
        Chart("Phase plane: click to restart", phase, OCCUPIED, replace(DISPERSERS, high=top)),
    ]


ANIMATION = Animation(_STARTS, _begin, _advance, lambda study: pace_of(_simulator(study.parameters).dynamics))
