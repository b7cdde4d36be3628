"""Where a study's crossings stand, and the best places for more."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.ops import nearest_points

from engine.core.progress import Progress
from engine.geography.drawing.shape import Point
from engine.models.patch_network.ground.hubs import Hubs
from engine.models.patch_network.ground.travel import travel_of
from engine.models.patch_network.planning.crossing_sites import Stretch, crossing_sites
from engine.models.patch_network.study.ground import Crossing
from engine.models.patch_network.study.network import NetworkStudy

_STRETCHES, _MOST_IN_ALL, _FEWEST = 60, 240, 4
_MOST_BEST = 5
_LEAST_GAIN, _LEAST_FURTHER_GAIN = 1e-4, 0.005  # of the capacity: by a barrier's first crossing, and by another
_APART = 4  # stretches, between one of the best places and the next
_NEARLY = 0.01  # of a gain
LEAST_LOSS = 0.001  # of the capacity


class Harm(NamedTuple):
    """The strength of the landscape without a barrier, with it alone, and with the crossings that it has."""

    barrier: str
    clear: float
    barred: float
    now: float

    @property
    def won_so_far(self) -> float:
        return max(self.now - self.barred, 0) / (self.clear - self.barred)

    def won_back(self, gain: float) -> float:
        """The share of the loss, from a gain that is a share of the present strength."""
        return gain * self.now / (self.clear - self.barred)


@dataclass(frozen=True, eq=False)
class Openings:
    stretches: list[Stretch]
    best: list[Stretch]  # well apart, and the best first
    tied: list[Stretch]  # those that gain as much as the best, if they are many
    harm: Harm | None = None  # of the barrier that has the best place, or else the newest crossing, if it does any

    def with_best(self, gain: float, reproduction_number: float) -> "Openings":
        """With these figures for the best place."""
        old, new = self.best[0], replace(self.best[0], gain=gain, reproduction_number=reproduction_number)
        lists = ([new if each is old else each for each in some] for some in (self.stretches, self.best, self.tied))
        return Openings(next(lists), next(lists), next(lists), self.harm)


def nearest_on(line: Any, point: Point) -> Point:
    return nearest_points(line, shapely.Point(point))[0].coords[0]


def place_of(study: NetworkStudy, crossing: Crossing) -> Point | None:
    """None if its barrier is gone."""
    barrier = next((each for each in study.barriers if each.id == crossing.barrier), None)
    return nearest_on(barrier.line.shape, (crossing.x, crossing.y)) if barrier else None


def openings_of(study: NetworkStudy, progress: Progress) -> Openings:
    """Each stretch of every barrier is opened on its own."""
    design, stretches = study.new_crossing, list[Stretch]()
    width, share = design.metres / 1000, design.percent / 100
    barriers = [barrier for barrier in study.barriers if barrier.crossing < share]
    each = max(min(_STRETCHES, _MOST_IN_ALL // (len(barriers) or 1)), _FEWEST)
    for done, barrier in enumerate(barriers):
        part = progress.part(done / len(barriers), (done + 1) / len(barriers))
        stretches += crossing_sites(study, barrier, part, width, share, each)
    least = {crossing.barrier: _LEAST_FURTHER_GAIN for crossing in study.crossings}
    useful = [each for each in stretches if _merit(each) > least.get(each.crossing.barrier, _LEAST_GAIN)]
    doubt = _doubt(study, progress) if useful else _NEARLY
    return Openings(stretches, _best(useful, doubt), _tied(useful, doubt))


def _merit(stretch: Stretch) -> float:
    """With no capacity to add to there are no gains, and R₀ decides."""
    return stretch.reproduction_number if np.isnan(stretch.gain) else stretch.gain


def _doubt(study: NetworkStudy, progress: Progress) -> float:
    """The share by which gains may differ and still tie. On a lattice, a route may be half a cell too long."""
    travel = travel_of(study, progress)
    cell = max(travel.chains.lattice.cell) if isinstance(travel, Hubs) else 0.0
    return float(np.clip(cell / 2 / study.parameters.dispersal_distance, _NEARLY, 5 * _NEARLY))


def _tied(stretches: list[Stretch], doubt: float) -> list[Stretch]:
    """The top of one peak is no tie."""
    least = (1 - doubt) * max(map(_merit, stretches), default=0)
    tied = [stretch for stretch in stretches if _merit(stretch) >= least]
    return tied if len(tied) > _APART else []


def _best(stretches: list[Stretch], doubt: float) -> list[Stretch]:
    """Between two large patches every place gains alike. The habitat on its poorer side then decides."""
    best: list[Stretch] = []
    while stretches and len(best) < _MOST_BEST:
        tied = _tied(stretches, doubt)
        best.append(max(tied, key=lambda each: sorted(each.habitat)) if tied else max(stretches, key=_merit))
        stretches = [each for each in stretches if not _is_beside(each, best[-1])]
    return best


def _is_beside(one: Stretch, other: Stretch) -> bool:
    return one.crossing.barrier == other.crossing.barrier and one.line.distance(other.line) <= _APART * one.line.length
