"""A name for a stretch of sea or land, from an island in it or a town near it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import Extent, Floats
from engine.geography.antimeridian import near
from engine.geography.world.encoding import LANDMARKS
from engine.geography.world.islands import islands
from engine.geography.world.store import arrays
from engine.geography.world.towns import towns_in

_ABOUT_AN_ISLAND = 2.0  # degrees; a wider sea is more than any island in it
_ASHORE = (0.0, 0.3)  # degrees beyond the box in which a town is looked for, the nearer first
_TOWNS = 2  # the largest, of which the more central is taken


def sea_name(box: Extent) -> str:
    """For a box of degrees. Empty if nothing near it has a name."""
    west, south, east, north = box
    middle = (west + east) / 2, (south + north) / 2
    within = [i for i in islands() if south <= i.latitude <= north and west <= near(i.longitude, middle[0]) <= east]
    if within and max(east - west, north - south) < _ABOUT_AN_ISLAND:
        names, _, latitude, longitude = zip(*within, strict=True)
        name = _nearest(names, longitude, latitude, middle)
        return f"{name} and its neighbours" if len(within) > 1 else f"The sea round {name}"
    return f"The sea off {town}" if (town := _town_near(box)) else ""


def land_name(box: Extent) -> str:
    """Likewise. A region is more than any town in it."""
    west, south, east, north = box
    town = _town_near(box) if max(east - west, north - south) < _ABOUT_AN_ISLAND else ""
    return f"The habitat near {town}" if town else ""


def _town_near(box: Extent) -> str:
    west, south, east, north = box
    for margin in _ASHORE:
        towns = towns_in((west - margin, south - margin, east + margin, north + margin), _TOWNS)
        if towns.names:
            return _nearest(towns.names, towns.longitude, towns.latitude, ((west + east) / 2, (south + north) / 2))
    return ""


def named_islands() -> tuple[list[str], Floats]:
    """With a row of longitude and latitude on each: our own list, and then those that airfields are named for."""
    names, places = arrays(LANDMARKS, "names", "places")
    served, own = np.char.endswith(names, " Island"), [(each.longitude, each.latitude) for each in islands()]
    listed = [each.name.partition(" (")[0] for each in islands()]
    return listed + names[served].tolist(), np.vstack((own, places[served]))


def _nearest(names: Sequence[str], longitude: ArrayLike, latitude: ArrayLike, to: tuple[float, float]) -> str:
    east, north = near(np.asarray(longitude), to[0]) - to[0], np.subtract(latitude, to[1])
    return names[int(np.hypot(east * np.cos(np.radians(to[1])), north).argmin())]
