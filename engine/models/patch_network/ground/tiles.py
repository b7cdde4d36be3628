"""The legs between nearby hubs and patches, found at the lattice's full detail, one tile at a time."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import count, pairwise, product

import numpy as np
import shapely

from engine.core.arrays import Booleans, Floats, Integers
from engine.core.progress import Progress
from engine.models.patch_network.ground.doors import Doors
from engine.models.patch_network.ground.lattice import LONGEST_STEP, STEPS, TILE, Lattice
from engine.models.patch_network.ground.search_kernels import (
    Graph,
    Search,
    best_of_each_part,
    listed_edges,
    local_costs,
    new_search,
    regular_costs,
    spread,
)
from engine.models.patch_network.ground.terrain import Terrain, changed_rows

_MARGIN = 3  # blocks: the longest leg along either axis
_ZONES = TILE + 2 * _MARGIN + 2  # across a tile with its margin, and a rim that cannot be entered
# A leg is found from its southern end, so a search need go only a little to the south.
_AROUND = np.array([y * _ZONES + x for x, y in product(range(-3, 4), range(-1, 4)) if x * x + y * y <= 13])
_LINKED = np.array([step for step in product(range(-2, 3), repeat=2) if abs(step[0] * step[1]) < 4])
_CENTRAL = 0.1  # a hub at the side of its block must be this much cheaper than one in the middle

_stencil = cache(Lattice.stencil)


@dataclass(frozen=True, eq=False)
class Legs:
    """Stops are numbered within the tile: its hubs, then its `Tile.owners`."""

    hubs: Floats  # x, y
    start: Integers
    end: Integers
    cost: Floats


@dataclass(frozen=True, eq=False)
class Tile:
    """Its nodes are the lattice's points by rows, then the waypoints, then the doors."""

    lattice: Lattice
    origin: Integers  # the column and row of its first point, rim included
    terrain: Terrain
    waypoints: Floats
    doors: Doors
    owners: Integers  # the patches that own those doors

    @classmethod
    def at(cls, index: tuple[int, int], lattice: Lattice, terrain: Terrain, waypoints: Floats, doors: Doors) -> "Tile":
        first = (np.array(index) * TILE - _MARGIN) * lattice.block
        stop = np.minimum(first + (_ZONES - 2) * lattice.block, lattice.size)
        low, high = (lattice.corner + cells * np.array(lattice.cell) for cells in (first - 1, stop + 1))

        def held(places: Floats) -> Booleans:
            inside = (places[:, 0] > low[0]) & (places[:, 0] < high[0])  # a quick look rules out most
            cells = lattice.cells_of(places[inside, :2])
            inside[inside] = ((cells >= np.maximum(first, 0)) & (cells < stop)).all(axis=1)
            return inside

        near = held(doors.places)
        places = doors.places[near]
        owners, starts, owner = np.unique(doors.owner[near], return_index=True, return_inverse=True)
        # Numbered by where they lie, so that the tile stays the same when a patch is split elsewhere.
        by_place = np.lexsort(places[starts].T)
        owner = np.argsort(by_place)[owner]
        rows = np.argsort(owner, kind="stable")
        own = waypoints[held(waypoints)], Doors(places[rows], owner[rows]), owners[by_place]
        return cls(lattice, first - LONGEST_STEP, terrain.within(low, high), *own)

    def key(self) -> bytes:
        """Equal for tiles of one lattice and raster that have equal legs."""
        faces, middle = self.terrain.faces, self._points(self.origin[None, :] + self._width // 2)
        parts = self.origin, self.terrain.sides, self.waypoints, self.doors.places, self.doors.owner
        held = (*parts, faces.levels, np.array(self.terrain.highest), self.terrain.places(middle))
        return hashlib.blake2b(b"|".join(part.tobytes() for part in held)).digest()

    def legs(self, reach: float, before: "tuple[Tile, Legs] | None", progress: Progress) -> Legs:
        """`before` is the same tile before an edit, with its legs up to the same reach."""
        network = _Network(self, progress)
        starts, stop_at, hubs = network.starts, network.stop_at, network.places[network.hubs, :2]
        kept = Legs(hubs, np.arange(0), np.arange(0), np.empty(0))
        if before and before[0].terrain.faces is self.terrain.faces:
            starts, kept = self._still_valid(network, hubs, *before)
        stops, first = np.unique(stop_at[starts], return_index=True)
        first, found = np.append(first, len(starts)), np.full((len(stops), stop_at.max() + 1), np.inf)
        search, size = new_search(len(stop_at)), 1 + 4000 // self.lattice.block**2
        for at in range(0, len(stops), size):
            progress.check()
            some = first[at : at + size + 1], starts, reach, found[at : at + size]
            local_costs(network.graph, search, network.zone, _AROUND, stop_at, *some)
        found[np.arange(len(stops)), stops] = np.inf
        group, end = np.nonzero(np.isfinite(found))
        start, cost = np.append(kept.start, stops[group]), np.append(kept.cost, found[group, end])
        return Legs(hubs, start, np.append(kept.end, end), cost)

    def _still_valid(self, network: "_Network", hubs: Floats, old: "Tile", legs: Legs) -> tuple[Integers, Legs]:
        """The starts that have a change within their search, and the old legs of the other stops."""
        names, old_names = self._stop_names(hubs), old._stop_names(legs.hubs)
        number, old_set = {name: stop for stop, name in enumerate(names)}, set(old_names)
        moved = [np.frombuffer(places).reshape(-1, 2) for places, _ in old_set.symmetric_difference(names)]
        moved.append(changed_rows(old.waypoints, self.waypoints)[:, :2])
        changed = np.zeros(_ZONES**2, bool)
        changed[self._zones(self.lattice.cells_of(np.vstack(moved)) - self.origin)] = True
        changed[network.zone[network.near(changed_rows(old.terrain.sides, self.terrain.sides))]] = True
        starts, stale = network.starts, np.zeros(len(names) + 1, bool)
        stale[network.stop_at[starts[changed[network.zone[starts][:, None] + _AROUND].any(axis=1)]]] = True
        stale[-1] = True  # stands for the stops that are gone
        renumbered = np.array([number.get(name, -1) for name in old_names], np.int64)
        start, end = renumbered[legs.start], renumbered[legs.end]
        valid = ~stale[start]
        return starts[stale[network.stop_at[starts]]], Legs(hubs, start[valid], end[valid], legs.cost[valid])

    def _stop_names(self, hubs: Floats) -> list[tuple[bytes, int]]:
        """Each stop's places, and how many stops before it have the same."""
        places = np.vstack([hubs, self.doors.places[:, :2]])
        ends, text = (
            2 * places.itemsize * np.append(np.arange(len(hubs)), len(hubs) + self.doors.first),
            places.tobytes(),
        )
        seen: defaultdict[bytes, count[int]] = defaultdict(count)
        return [(name := text[start:stop], next(seen[name])) for start, stop in pairwise(ends.tolist())]

    def _zones(self, cells: Integers) -> Integers:
        column, row = ((cells - LONGEST_STEP) // self.lattice.block + 1).T
        return row * _ZONES + column

    def courses(self, start: Integers, end: Integers, progress: Progress) -> list[Floats]:
        """The corners of some of its legs."""
        network, found = _Network(self, progress), [np.empty(0)] * len(start)
        search, stops = new_search(len(network.zone)), np.flatnonzero(network.stop_at >= 0)
        for stop in np.unique(start):
            progress.check()
            starts, allowed = network.starts[network.stop_at[network.starts] == stop], np.zeros(_ZONES**2, bool)
            allowed[network.zone[starts][:, None] + _AROUND] = True
            reached = spread(network.graph, search, starts, network.zone, allowed, np.inf)
            for leg in np.flatnonzero(start == stop):
                ends = stops[(network.stop_at[stops] == end[leg]) & allowed[network.zone[stops]]]
                found[leg] = network.places[chain_to(ends[search.cost[ends].argmin()], search), :2]
            search.cost[search.reached[:reached]] = np.inf
        return found

    @cached_property
    def _width(self) -> int:
        return (_ZONES - 2) * self.lattice.block + 2 * LONGEST_STEP

    def _points(self, cells: Integers) -> Floats:
        return self.lattice.corner + (cells + 0.5) * self.lattice.cell


def chain_to(node: int, search: Search) -> Integers:
    chain = [int(node)]
    while search.parent[chain[-1]] >= 0:
        chain.append(int(search.parent[chain[-1]]))
    return np.array(chain[::-1])


class _Network:
    """A tile's graph. It is large, so it is made when needed and not kept."""

    def __init__(self, tile: Tile, progress: Progress) -> None:
        self._tile, self._progress = tile, progress
        terrain, lattice, width = tile.terrain, tile.lattice, tile._width
        line, extras = np.arange(width), np.vstack([tile.waypoints, tile.doors.places])
        cells = np.column_stack([np.tile(line, width), np.repeat(line, width)])
        points = terrain.places(tile._points(cells + tile.origin))
        self.places, self._regular = np.vstack([points, extras]), width**2
        inner = (line >= LONGEST_STEP) & (line < width - LONGEST_STEP)
        across, up = (inner & (line >= -tile.origin[k]) & (line < lattice.size[k] - tile.origin[k]) for k in (0, 1))
        self._resistance = terrain.resistance(self.places)
        self._resistance[: width**2][~np.outer(up, across).ravel()] = np.inf
        self._cells = np.vstack([cells, lattice.cells_of(extras[:, :2]) - tile.origin])
        self.zone = tile._zones(self._cells)
        crossed = self.near(terrain.sides)
        crossed = crossed[np.isfinite(self._resistance[crossed])]
        self.graph = self._graph(crossed)
        self.hubs = self._hubs(crossed)
        self.stop_at = np.full(len(self.places), -1)
        self.stop_at[self.hubs] = np.arange(len(self.hubs))
        self.stop_at[len(self.places) - len(tile.doors.owner) :] = len(self.hubs) + tile.doors.owner
        stops = np.flatnonzero(self.stop_at >= 0)
        blocks = np.array(np.divmod(self.zone[stops], _ZONES))
        # In order of stop: the nodes from which this tile, and no other, searches.
        self.starts = stops[((blocks > _MARGIN) & (blocks <= _MARGIN + TILE)).all(axis=0)]

    def near(self, sides: Floats) -> Integers:
        """The lattice's points from which a step could cross one of these."""
        from scipy.ndimage import maximum_filter

        tile, width = self._tile, self._tile._width
        if not len(sides):
            return np.arange(0)
        lines = shapely.multilinestrings(sides[:, :4].reshape(-1, 2, 2))
        lines = shapely.clip_by_rect(lines, *self.places[0, :2], *self.places[self._regular - 1, :2])
        along = shapely.get_coordinates(shapely.segmentize(lines, min(tile.lattice.cell)))
        column, row = np.clip(tile.lattice.cells_of(along) - tile.origin, 0, width - 1).T
        touched = np.zeros((width, width), bool)
        touched[row, column] = True
        return np.flatnonzero(maximum_filter(touched, 2 * LONGEST_STEP + 3))

    def _graph(self, crossed: Integers) -> Graph:
        tile, passable = self._tile, np.isfinite(self._resistance)
        numbering = np.array([1, tile._width])
        first, cells, lengths = _stencil(tile.lattice)
        offsets, painted = STEPS @ numbering, self._resistance[: self._regular].astype(np.float32)
        regular = regular_costs(painted, offsets, first, cells @ numbering, lengths.astype(np.float32))
        # The second half of the steps are the first half backwards.
        half = len(offsets) // 2
        one, step = np.repeat(crossed, half), np.tile(np.arange(half), len(crossed))
        kept = passable[one + offsets[step]]
        one, step = one[kept], step[kept]
        other = one + offsets[step]
        regular[one, step] = regular[other, -1 - step] = tile.terrain.costs(self.places, one, other, self._progress)

        extras = self._regular + np.flatnonzero(passable[self._regular :])
        one = np.repeat(extras, len(_LINKED))
        other = ((self._cells[extras] @ numbering)[:, None] + _LINKED @ numbering).ravel()
        pairs = np.vstack([np.column_stack([one, other])[passable[other]], self._pairs_among(extras)])
        one, other = np.ascontiguousarray(pairs.T)
        listed = listed_edges(len(self.places), one, other, tile.terrain.costs(self.places, one, other, self._progress))
        open_ground = painted[::7][np.isfinite(painted[::7])]
        stride = min(tile.lattice.cell) * (float(np.quantile(open_ground, 0.1)) if len(open_ground) else 1.0)
        return Graph(regular, offsets, *listed, stride)

    def _pairs_among(self, extras: Integers) -> Integers:
        from scipy.spatial import KDTree

        pairs = KDTree(self.places[extras, :2]).query_pairs(2.5 * max(self._tile.lattice.cell), output_type="ndarray")
        return extras[pairs[np.argsort(pairs[:, 0])]]

    def _hubs(self, crossed: Integers) -> Integers:
        """The cheapest point of each block, and of each part of a block that barriers or no-data divide."""
        tile, block = self._tile, self._tile.lattice.block
        off_centre = (((self._cells - LONGEST_STEP) % block - block // 2) ** 2).sum(axis=1) / (block / 2) ** 2
        score = np.log(self._resistance) + _CENTRAL * off_centre
        score[len(score) - len(tile.doors.owner) :] = np.inf
        divided = np.zeros(_ZONES**2, bool)
        divided[self.zone[crossed]] = divided[self.zone[np.isinf(self._resistance)]] = True
        divided[self.zone[self._regular : self._regular + len(tile.waypoints)]] = True
        # Only a toll makes a step dearer than this.
        limit = 4 * max(tile.lattice.cell) * tile.terrain.highest
        return best_of_each_part(self.graph, self.zone, divided, score, limit)
