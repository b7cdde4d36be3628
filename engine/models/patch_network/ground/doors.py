"""Where routes leave and enter the patches: at the centre, or at points all round the edge."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from engine.core.arrays import Floats, Integers
from engine.core.identity_cache import IdentityCache
from engine.models.patch_network.ground.terrain import Terrain
from engine.models.patch_network.study.patches import Patch, Patches

_FEWEST_ON_A_RING, _MOST_SPACED_EVENLY = 8, 400
_SLACK = 0.01  # of the spacing, since a raster's cells are not quite of one size on the study's plane
_DECIMALS = 6  # of a km, so that rounding in the outlines before it does not move a door
_TRIED_ACROSS = 60  # points across a patch whose centre cannot be left


@dataclass(frozen=True, eq=False)
class Doors:
    places: Floats  # x, y and level, in order of owner
    owner: Integers  # every owner has at least one

    @classmethod
    def at(cls, places: Floats) -> "Doors":
        """Each place as its own owner."""
        return cls(places, np.arange(len(places)))

    def __len__(self) -> int:
        return int(self.owner[-1]) + 1 if len(self.owner) else 0

    @cached_property
    def first(self) -> Integers:
        return np.searchsorted(self.owner, np.arange(len(self) + 1))

    def joined(self, more: "Doors") -> "Doors":
        return Doors(np.vstack([self.places, more.places]), np.append(self.owner, more.owner + len(self)))


_recent: IdentityCache[tuple[Floats, Integers]] = IdentityCache(2)


def centre_doors(patches: Patches, terrain: Terrain) -> Doors:
    """A centre on ground that cannot be crossed gives way to the nearest point of its patch that can."""
    places = terrain.places(np.column_stack([patches.columns.x, patches.columns.y]))
    for row in np.flatnonzero(np.isinf(terrain.resistance(places))):
        if len(others := open_places(patches[row], terrain)):
            places[row] = others[np.hypot(*(others[:, :2] - places[row, :2]).T).argmin()]
    return Doors.at(places)


def open_places(patch: Patch, terrain: Terrain) -> Floats:
    """A sample of the places in a patch that can be crossed."""
    shape = patch.shape
    west, south, east, north = shape.bounds
    x, y = np.meshgrid(np.linspace(west, east, _TRIED_ACROSS), np.linspace(south, north, _TRIED_ACROSS))
    places = terrain.places(np.column_stack([x.ravel(), y.ravel()])[shapely.contains_xy(copy(shape), x, y).ravel()])
    return places[np.isfinite(terrain.resistance(places))]


def edge_doors(patches: Patches, terrain: Terrain, spacing: float, *, anchored: bool = False) -> Doors:
    """Evenly spaced round each ring; but if `anchored`, a large patch keeps its doors when another part is cut."""
    points, owner = _recent.recall((patches,), (spacing, anchored), lambda: _along_edges(patches, spacing, anchored))
    return Doors(terrain.places(points), owner)


def _along_edges(patches: Patches, spacing: float, anchored: bool) -> tuple[Floats, Integers]:
    parts, patch_of_part = shapely.get_parts([patch.shape for patch in patches], return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    corners, ring_of_corner = shapely.get_coordinates(rings, return_index=True)
    travelled = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
    lengths, owner = shapely.length(rings), patch_of_part[part_of_ring]
    outermost = np.diff(owner, prepend=-1) > 0
    counts = np.maximum(np.ceil(lengths / spacing - _SLACK), outermost * _FEWEST_ON_A_RING).astype(np.int64)
    is_long = anchored & (np.bincount(owner, counts)[owner] > _MOST_SPACED_EVENLY)
    ring, share = _spaced(np.where(is_long, 0, counts))
    at = travelled[np.searchsorted(ring_of_corner, ring)] + share * lengths[ring]
    even = np.column_stack([np.interp(at, travelled, values) for values in corners.T])
    sides = np.flatnonzero((np.diff(ring_of_corner) == 0) & is_long[ring_of_corner[1:]])
    fixed, side = _along_sides(corners[sides], corners[sides + 1], ring_of_corner[sides], spacing)
    points = np.vstack([even, fixed]).round(_DECIMALS)
    owners = owner[np.append(ring, ring_of_corner[sides[side]])]
    order = np.lexsort((*points.T, owners))
    return points[order], owners[order]


def _along_sides(starts: Floats, ends: Floats, ring: Integers, spacing: float) -> tuple[Floats, Integers]:
    """Points and their sides. They depend only on the sides nearby, so a cut moves no door that is far from it."""
    side, share = _spaced(np.ceil(np.hypot(*(ends - starts).T) / spacing - _SLACK).clip(1).astype(np.int64))
    points = (starts[side] + share[:, None] * (ends - starts)[side]).round(_DECIMALS)
    # Where sides are short, a ring keeps one point in each small square.
    squares = np.column_stack([np.floor(points / (spacing / 2)), ring[side]])
    order = np.lexsort((*points.T, *squares.T))
    kept = order[np.diff(squares[order], axis=0, prepend=np.nan).any(axis=1)]
    return points[kept], side[kept]


def _spaced(counts: Integers) -> tuple[Integers, Floats]:
    """For so many points spread over each of some lines: the line, and the share of the way along it."""
    line = np.repeat(np.arange(len(counts)), counts)
    return line, (np.arange(len(line)) - (np.cumsum(counts) - counts)[line] + 0.5) / counts[line]
