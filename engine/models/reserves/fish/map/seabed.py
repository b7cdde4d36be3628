"""A species' habitat within the water, and the part of it in each reserve. Whatever stays put is remembered."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import shapely

from engine.core.arrays import Floats
from engine.core.identity_cache import IdentityCache
from engine.geography.outline import Outline
from engine.geography.repair import area_part
from engine.models.reserves.fish.map.open_sea import FURTHEST_WATER, open_sea
from engine.models.reserves.fish.map.quadtree import Quadtree, rings_of
from engine.models.reserves.fish.map.study import FishMap, larval_reach
from engine.models.reserves.fish.study.species import HabitatArea, MapSpecies
from engine.models.reserves.map.study import Reserve
from engine.models.reserves.study.protection import Protection


class Sea:
    def __init__(self, water: Any, outline: Any) -> None:
        """`outline` is the line along which the water ends without a shore."""
        shapely.prepare(outline)
        self.water, self.outline = water, outline
        self.tree, self.rings = Quadtree.over(water.bounds), rings_of(water, outline)


class Claim:
    """The habitat within one reserve's limits."""

    def __init__(self, limits: Any, nearby: Any) -> None:
        self._limits, self._nearby = limits, nearby
        self.shape = area_part(nearby.intersection(limits))
        self.rings = rings_of(self.shape)

    @cached_property
    def edge(self) -> Any:
        """The limits where they cross habitat."""
        return self._limits.boundary.intersection(self._nearby)


class Grade(NamedTuple):
    quality: float
    shape: Any


class Seabed:
    def __init__(self, sea: Sea, habitat: Sequence[HabitatArea] | None, water: Any) -> None:
        """`water` is the part of the sea that is studied."""
        self.sea = sea
        self.grades = [Grade(1.0, water)] if habitat is None else _grades(habitat, water)
        shapes = [grade.shape for grade in self.grades]
        self.shape = shapes[0] if len(shapes) == 1 else area_part(shapely.union_all(shapes))
        self.area, self.perimeter = self.shape.area, self.shape.length
        self._parts = shapely.STRtree(shapely.get_parts(self.shape))
        self._claim = lru_cache(maxsize=4096)(self._claimed)

    @cached_property
    def rings(self) -> Floats:
        return rings_of(self.shape, self.sea.outline)

    @cached_property
    def quality_edge(self) -> Any:
        """Where one quality meets another."""
        if len(self.grades) < 2:
            return shapely.MultiLineString()
        return shapely.union_all([grade.shape.boundary for grade in self.grades]).difference(self.shape.boundary)

    def claims(self, reserves: Sequence[Reserve]) -> list[Claim]:
        """Where reserves overlap the strictest holds, then the first."""
        outlines, takes = [each.shape for each in reserves], [each.take for each in reserves]
        shapes = [outline.shape for outline in outlines]
        stricter: list[list[Outline]] = [[] for _ in outlines]
        for one, other in shapely.STRtree(shapes).query(np.array(shapes, dtype=object)).T.tolist():
            if (takes[other], other) < (takes[one], one):
                stricter[one].append(outlines[other])
        return [self._claim(outline, frozenset(others)) for outline, others in zip(outlines, stricter, strict=True)]

    def protection(self, reserves: Sequence[Reserve]) -> Protection:
        areas = [claim.shape.area for claim in self.claims(reserves)]
        return Protection.of(areas, [each.take for each in reserves], self.area)

    def _claimed(self, outline: Outline, stricter: frozenset[Outline]) -> Claim:
        limits = outline.shape
        for other in stricter:
            limits = area_part(limits.difference(other.shape))
        return Claim(limits, shapely.MultiPolygon(list(self._parts.geometries[self._parts.query(limits)])))


def _grades(habitat: Sequence[HabitatArea], water: Any) -> list[Grade]:
    """The water of each quality above 0. The last shape holds."""
    found: dict[float, list[Any]] = {}
    later: list[Any] = []
    for quality, run in groupby(reversed(habitat), lambda area: area.quality):
        shape = shapely.union_all([area.shape.shape for area in run])
        over = [later[index] for index in shapely.STRtree(later).query(shape)]
        if quality:
            found.setdefault(quality, []).append(shape.difference(shapely.union_all(over)) if over else shape)
        later.append(shape)
    grades = (
        Grade(quality, area_part((shapes[0] if len(shapes) == 1 else shapely.union_all(shapes)).intersection(water)))
        for quality, shapes in found.items()
    )
    return [grade for grade in grades if grade.shape.area > 0]


_seas: IdentityCache[Sea] = IdentityCache(6)
_seabeds: IdentityCache[Seabed] = IdentityCache(12)


def seabed_of(study: FishMap, species: MapSpecies) -> Seabed:
    """Holes in the sea are islands."""
    limits, land, habitat = study.sea, study.land, species.habitat
    reach = _reach(study) if study.open_water == "open" and habitat is not None else 0.0

    def sea_of() -> Sea:
        if reach:
            water, box = open_sea(study, reach)
            return Sea(water, box.boundary.intersection(water))
        outline = shapely.multilinestrings(shapely.get_exterior_ring(shapely.get_parts(limits.shape)))
        shores = [part.shape for part in land if part.shape.intersects(outline)]
        return Sea(study.water, outline.difference(shapely.union_all(shores)) if shores else outline)

    sea = _seas.recall((), (limits, land, reach, study.projection), sea_of)
    return _seabeds.recall((sea,), (habitat,), lambda: Seabed(sea, habitat, study.water))


def _reach(study: FishMap) -> float:
    """In doublings, so that the sea holds still while a larval spread is varied."""
    return min(2.0 ** math.ceil(math.log2(max(map(larval_reach, study.species)))), FURTHEST_WATER)
