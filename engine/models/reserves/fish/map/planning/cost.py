"""What reserves cost: by the user's planning units, or else their area of water."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from engine.core.arrays import Floats
from engine.core.identity_cache import IdentityCache
from engine.models.reserves.fish.map.planning.solver.clusters import areas_within, unit_at
from engine.models.reserves.fish.map.study import FishMap
from engine.models.reserves.map.grid.regions import layout_of


class Priced(NamedTuple):
    """A study's planning units."""

    shapes: Any
    water: Floats  # km²
    prices: Floats  # of a km² of water

    def at(self, points: Floats) -> Floats:
        """NaN outside them all."""
        return np.append(self.prices, np.nan)[unit_at(shapely.STRtree(self.shapes), points)]


_priced: IdentityCache[Priced] = IdentityCache(2)


def priced_units(study: FishMap) -> Priced:
    def work() -> Priced:
        shapes = np.array([unit.shape.shape for unit in study.planning_units], dtype=object)
        water, costs = areas_within(shapes, study.water), np.array([unit.cost for unit in study.planning_units])
        return Priced(shapes, water, costs / np.where(water > 0, water, np.inf))

    return _priced.recall((study.water,), (study.planning_units,), work)


def protected_in_units(study: FishMap) -> Floats:
    """The km² of each planning unit's water that lie in reserves."""
    return areas_within(priced_units(study).shapes, shapely.union_all(_restricted(study)))


def _restricted(study: FishMap) -> list[Any]:
    """The water of each reserve that stops any fishing."""
    return [water for water, each in zip(layout_of(study).reserves, study.reserves, strict=True) if each.take < 1]


def cost_of(study: FishMap) -> float:
    """A unit that is partly closed costs that share of its cost."""
    if not study.planning_units:
        return float(sum(water.area for water in _restricted(study)))
    return float(priced_units(study).prices @ protected_in_units(study))
