"""The three states of the patches, and the ages of the populations, through time."""

from functools import lru_cache

from engine.ages.animation import History, advanced, fine_simulator, pace_of
from engine.ages.charts import TIME, moving_ages
from engine.ages.cohorts import Population, Simulator
from engine.ages.occupancy.solve import Result, dynamics_of
from engine.ages.occupancy.study import OccupancyStudy, Parameters
from engine.model import Animation, Frame
from engine.presentation.chart import Axis, Band, Chart, Line, Mark
from engine.progress import Progress

_STARTS = {
    "few": "A few new populations",
    "full": "Every suitable patch just colonised",
    "intact": "An intact landscape",
}


@lru_cache(maxsize=4)
def _simulator(parameters: Parameters) -> Simulator:
    return fine_simulator(dynamics_of(parameters))


def _frame(time: float, population: Population) -> Frame[Population]:
    readings = {"occupied": population.occupied, "empty": population.empty, "destroyed": 1 - population.habitat}
    return Frame(time, population, readings, population.cohorts.nbytes)


def _begin(study: OccupancyStudy, start: str, _: tuple[float, float] | None) -> Frame[Population]:
    simulator, suitable = _simulator(study.parameters), study.parameters.suitable
    if start == "intact":
        return _frame(0.0, simulator.settled(0.9, habitat=1.0))
    return _frame(0.0, simulator.founded(suitable * (1.0 if start == "full" else 0.05)))


def _advance(study: OccupancyStudy, frame: Frame[Population], years: float, progress: Progress) -> Frame[Population]:
    elapsed, population = advanced(_simulator(study.parameters), frame.state, years, progress)
    return _frame(frame.time + elapsed, population)


def frame_charts(
    study: OccupancyStudy, result: Result | None, frame: Frame[Population], history: History
) -> list[Chart]:
    times, occupied = history.times, history.readings["occupied"]
    suitable = 1 - history.readings["destroyed"]
    marks: list[Mark] = [
        Band(times, 0 * times, occupied, "Occupied", "green", 0.55),
        Band(times, occupied, suitable, "Empty", "sky", 0.35),
        Band(times, suitable, 0 * times + 1, "Destroyed", "grey", 0.35),
        Line(times, occupied, colour="green"),
    ]
    states = Chart("The three states", marks, TIME, Axis("Patches", percent=True, low=0, high=1))
    life = _simulator(study.parameters).dynamics.life
    return [moving_ages(life, frame.state, result.occupied if result and not life.endless else None), states]


ANIMATION = Animation(_STARTS, _begin, _advance, lambda study: pace_of(_simulator(study.parameters).dynamics))
