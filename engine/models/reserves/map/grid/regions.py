"""The water as regions that do not overlap, each in at most one reserve and one habitat zone."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.geography.outline import Outline
from engine.geography.repair import area_part
from engine.models.reserves.map.study import MapStudy, SeaStudy
from engine.models.reserves.study.protection import Protection

NONE = -1


class Region(NamedTuple):
    shape: Any
    reserve: int
    zone: int


@dataclass(frozen=True, eq=False)
class Layout:
    water: Any
    reserves: tuple[Any, ...]  # the water that each reserve protects and no other has claimed; may be empty
    regions: tuple[Region, ...]  # the first is all the remaining water, and has no shape
    takes: tuple[float, ...]  # of each reserve

    @cached_property
    def reserve_areas(self) -> Floats:
        return np.array([shape.area for shape in self.reserves], dtype=float)

    @cached_property
    def area(self) -> float:
        return self.water.area

    @property
    def protected_share(self) -> float:
        """The published model's figure, which includes partial take. A target is judged by `protection`."""
        return self.share_of(self.reserve_areas[np.less(self.takes, 1)].sum())

    @property
    def protection(self) -> Protection:
        return Protection.of(self.reserve_areas, self.takes, self.area)

    def share_of(self, area: float) -> float:
        share = float(area) / self.area if area else 0.0
        return 1.0 if share > 1 - 1e-9 else share


def layout_of(study: SeaStudy) -> Layout:
    reserves = tuple((reserve.shape, reserve.take) for reserve in study.reserves)
    return _layout(study.water, reserves, tuple(zone.shape for zone in study.habitat_zones))


def require_water(study: SeaStudy) -> None:
    if study.water.is_empty:
        raise UserError("The land covers the whole sea. Enlarge the sea, or remove some land.")


def closed_share(study: MapStudy) -> float:
    """The share of the fishing that reserves shut out."""
    layout = layout_of(study)
    return layout.share_of(float(layout.reserve_areas @ [1 - reserve.take for reserve in study.reserves]))


def hostile_edge(study: MapStudy) -> Any:
    """The sea's outer edge if fish are lost there, or else None. Holes in the sea are islands."""
    if study.parameters.open_water != "hostile":
        return None
    outline = shapely.multilinestrings(shapely.get_exterior_ring(shapely.get_parts(study.sea.shape)))
    edge = outline.difference(shapely.union_all([land.shape for land in study.land])) if study.land else outline
    return None if edge.is_empty else edge


@lru_cache(maxsize=16)
def _layout(water: Any, reserves: tuple[tuple[Outline, float], ...], zones: tuple[Outline, ...]) -> Layout:
    protected = _disjoint([shape for shape, _ in reserves], [take for _, take in reserves], water)
    habitats = _disjoint(list(zones), [-index for index in range(len(zones))], water)
    regions = []
    for reserve, shape in enumerate(protected):
        regions += [Region(shape.intersection(habitat), reserve, zone) for zone, habitat in enumerate(habitats)]
        regions.append(Region(_without(shape, habitats), reserve, NONE))
    regions += [Region(_without(habitat, protected), NONE, zone) for zone, habitat in enumerate(habitats)]
    kept = [region._replace(shape=area_part(region.shape)) for region in regions if region.shape.area > 0]
    return Layout(water, tuple(protected), (Region(None, NONE, NONE), *kept), tuple(take for _, take in reserves))


def _disjoint(outlines: list[Outline], ranks: list[Any], water: Any) -> list[Any]:
    """Each outline's water, less that of any with a lower rank, or the same rank and an earlier place."""
    shapes = list(map(clipper(water), outlines))
    tree = shapely.STRtree(shapes)
    return [
        _without(shape, [shapes[other] for other in tree.query(shape) if (ranks[other], other) < (ranks[index], index)])
        for index, shape in enumerate(shapes)
    ]


@lru_cache(maxsize=4)
def clipper(water: Any) -> Callable[[Outline], Any]:
    """Gives an outline's part in `water`. It remembers, since most outlines stay put while one is dragged."""
    return lru_cache(maxsize=1024)(lambda outline: area_part(outline.shape.intersection(water)))


def _without(shape: Any, others: list[Any]) -> Any:
    for other in others:
        if shape.intersects(other):
            shape = area_part(shape.difference(other))
    return shape
