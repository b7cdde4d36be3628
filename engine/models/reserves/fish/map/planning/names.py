"""Plain names for plans and for their reserves: after what lies beside them, or else by the compass."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from engine.core.arrays import Floats
from engine.core.wording import listed
from engine.geography.systems import LON_LAT, System
from engine.geography.world.atlas import PlaneAtlas
from engine.geography.world.naming import named_islands
from engine.models.reserves.map.study import SeaStudy
from engine.tables.sheet import distinct

_REGIONS = (("south-west", "west", "north-west"), ("south", "middle", "north"), ("south-east", "east", "north-east"))
_BEARINGS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
_COUNTS = ("No", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine", "Ten")
_NARROW = 0.25  # a sea that is less wide than this share of its length has no sides, only ends
_NEAR = 5.0  # km from a town or an island
_MOST_TOWNS = 500
_LONGEST = 32  # letters, of a list of places in a plan's name
_PATTERNS = {"reserve": "{place} extension", "town": "{place} reserve", "island": "{place} {side}"}


class Spot(NamedTuple):
    after: Literal["reserve", "town", "island", "compass"]
    place: str
    region: str  # of the whole sea
    side: str = ""  # of an island

    @property
    def name(self) -> str:
        if self.after == "compass":
            return f"{self.region.capitalize()} reserve"
        return _PATTERNS[self.after].format(place=self.place, side=self.side)


class Namer:
    def __init__(self, kept: SeaStudy, habitat: Any, bounds: Floats, hair: float) -> None:
        """`habitat` is what the kept reserves leave open, and `bounds` are where new ones may lie."""
        self._kept, self._habitat, self._bounds, self._hair = kept, habitat, bounds, hair
        projection = kept.projection
        self._plane = System(projection.plane) if projection and projection.on_earth else None

    def names(self, shapes: Sequence[Any]) -> tuple[str, list[str]]:
        """Of a plan, and of its new reserves, which come largest first."""
        spots = [self._spot(shape) for shape in shapes]
        names = _told_apart([spot.name for spot in spots], shapes)
        return _plan_name(spots), distinct(names, [reserve.id for reserve in self._kept.reserves])

    def _spot(self, shape: Any) -> Spot:
        region = _region(shape, self._bounds)
        if beside := self._adjoined(shape):
            return Spot("reserve", beside, region)
        for after, (names, places) in (("town", self._towns), ("island", self._islands)):
            if names and (distances := shapely.distance(places, shape)).min() <= _NEAR:
                nearest = distances.argmin()
                if after == "town":
                    return Spot("town", names[nearest], region)
                return Spot("island", names[nearest], region, _side(shape, places[nearest]))
        return Spot("compass", "", region)

    def _adjoined(self, shape: Any) -> str:
        """The reserve with which its habitat shares the most edge, if any."""
        hair = self._hair
        if not (touching := [reserve for reserve in self._kept.reserves if reserve.shape.shape.dwithin(shape, hair)]):
            return ""
        swollen = (shape & self._habitat).buffer(2 * hair)
        shared = shapely.area(shapely.intersection(swollen, [each.shape.shape for each in touching]))
        return touching[shared.argmax()].id if np.any(shared > 0) else ""

    @cached_property
    def _towns(self) -> tuple[list[str], Any]:
        if self._plane is None:
            return [], []
        left, bottom, right, top = self._bounds + _NEAR * np.array([-1, -1, 1, 1])
        x, y, names = PlaneAtlas(self._plane).towns((left, bottom, right, top), _MOST_TOWNS)
        return names, shapely.points(x, y)

    @cached_property
    def _islands(self) -> tuple[list[str], Any]:
        """The named ones that lie wholly in the sea, with their land."""
        lands = shapely.get_parts([outline.shape for outline in self._kept.land])
        if self._plane is None or not len(lands):
            return [], []
        lands, (names, places) = lands[shapely.contains_properly(self._kept.sea.shape, lands)], named_islands()
        points = np.column_stack(LON_LAT.convert(places[:, 0], places[:, 1], self._plane))
        known = np.flatnonzero(np.isfinite(points).all(axis=1))
        point, land = shapely.STRtree(lands).query_nearest(shapely.points(points[known]), max_distance=1.0)
        land, first = np.unique(land, return_index=True)
        return [names[index] for index in known[point[first]]], lands[land]


def _plan_name(spots: Sequence[Spot]) -> str:
    if not spots:
        return "No new reserve"
    count, kinds, places = len(spots), {spot.after for spot in spots}, list(dict.fromkeys(s.place for s in spots))
    noun = ("extension" if kinds == {"reserve"} else "reserve") + "s" * (count > 1)
    several = f"{_in_words(count)} {noun}"
    brief = len(places) == 1 or len(listed(places)) <= _LONGEST
    if kinds == {"reserve"} and brief:
        return f"{listed(places)} extended"
    if kinds == {"island"} and len(places) == 1 and count <= 2:
        return f"{places[0]} {listed(dict.fromkeys(spot.side for spot in spots))}"
    if kinds == {"town"} and brief:
        return f"{several} at {listed(places)}"
    if places[0]:
        return f"{spots[0].name} and {_in_words(count - 1).lower()} more"
    if len(regions := dict.fromkeys(spot.region for spot in spots)) > 2:
        return f"{several}, largest in the {spots[0].region}"
    return f"{several} in the {listed(regions)}"


def _in_words(count: int) -> str:
    return _COUNTS[count] if count < len(_COUNTS) else str(count)


def _told_apart(names: list[str], shapes: Sequence[Any]) -> list[str]:
    """Two of one name are known by how each lies from the other."""
    told = list(names)
    for name in (name for name, count in Counter(names).items() if count == 2):
        one, other = (index for index, each in enumerate(names) if each == name)
        east, north = _centre(shapes[one]) - _centre(shapes[other])
        sides, forwards = (("east", "west"), east > 0) if abs(east) > abs(north) else (("north", "south"), north > 0)
        told[one], told[other] = (f"{name}, {side}ern" for side in sides[:: 1 if forwards else -1])
    return told


def _side(shape: Any, island: Any) -> str:
    """By where it lies, as if the island were round. Across a narrow one, the way that its shore faces counts too."""
    low, high = np.reshape(island.bounds, (2, 2))
    lying = 2 * (_centre(shape) - (low + high) / 2) / (high - low)
    behind = shape.buffer(shape.distance(island) + np.sqrt(shape.area) / 2) & island
    facing = _centre((shape - island) or shape) - _centre(behind)
    east, north = lying + (1 - (high - low) / (high - low).max()) * facing / max(np.hypot(*facing), 1e-9)
    return _BEARINGS[round(4 * np.arctan2(north, east) / np.pi) % 8]


def _region(shape: Any, bounds: Floats) -> str:
    low, size = bounds[:2], bounds[2:] - bounds[:2]
    thirds = np.clip(3 * (_centre(shape) - low) / size, 0, 2).astype(int)
    across, up = np.where(size < _NARROW * size.max(), 1, thirds)
    return _REGIONS[across][up]


def _centre(shape: Any) -> Floats:
    return shapely.get_coordinates(shape.centroid)[0]
