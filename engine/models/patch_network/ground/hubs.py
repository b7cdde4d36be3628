"""Least-cost travel over a lattice, in two levels: legs between nearby stops, then chains of legs.

Every route is a real one, costed exactly, so a distance is never too short. The number of hubs is bounded, which
keeps the work in proportion to the cells, and a change redoes only the legs that it could touch.
"""

from dataclasses import dataclass
from itertools import count, pairwise

import numpy as np

from engine.core.arrays import Booleans, Floats, Integers
from engine.core.parallel import parallel_map
from engine.core.progress import Progress
from engine.models.patch_network.ground.doors import Doors
from engine.models.patch_network.ground.lattice import Lattice
from engine.models.patch_network.ground.search_kernels import (
    Graph,
    Singles,
    far_costs,
    listed_edges,
    new_search,
    spread,
)
from engine.models.patch_network.ground.terrain import Terrain
from engine.models.patch_network.ground.tiles import Legs, Tile, chain_to
from engine.models.patch_network.ground.waypoints import waypoints, wayside

_TOGETHER = 32  # sources that are searched from at once
_WHOLE_LEGS = 5  # blocks of usual ground: a reach beyond this cuts few legs short, and so saves no time
_MOST_LOOKED_OUT = 12_000_000  # patches times the hubs whose distances are kept


@dataclass(frozen=True, eq=False)
class Chains:
    """The graph of legs. Its nodes are the owners of doors, then the hubs."""

    lattice: Lattice
    tiles: list[Tile]
    legs: dict[bytes, Legs]  # by `Tile.key`, in the order of the tiles
    reach: float  # km: the longest leg that was looked for
    owners: int
    anchors: Floats  # x and y of a door of each owner
    hubs: Floats
    graph: Graph
    pairs: Integers  # each leg's two nodes as one number, in rising order
    found_in: Integers  # [leg, (tile, start, end, the node at its start)]

    @property
    def zones(self) -> tuple[Integers, Booleans]:
        """Each owner is a closed zone of its own, since entering a patch does not carry a colonist across it."""
        zone = np.minimum(np.arange(self.owners + len(self.hubs)), self.owners)
        return zone, np.arange(self.owners + 1) == self.owners

    def costs(self, sources: Integers, targets: Integers, reach: float, progress: Progress) -> Singles:
        found, done = np.empty((len(sources), len(targets)), np.float32), count()
        groups, (zone, allowed) = _neighbourhoods(self.anchors[sources], np.arange(len(sources))), self.zones

        def search_from(rows: Integers) -> None:
            progress.check()
            search, opened = new_search(len(zone)), allowed.copy()
            opened[sources[rows]] = True
            near = search.reached[: spread(self.graph, search, sources[rows], zone, opened, 1.001 * reach)]
            order = near[np.argsort(search.cost[near])].astype(np.int64)
            if len(costs := far_costs(self.graph, self.owners, sources[rows], order, reach)):
                found[rows] = costs[targets].T
            else:  # the source with the most legs sprawls among the others
                rows = rows[np.argsort(np.diff(self.graph.first)[sources[rows]], kind="stable")]
                for part in np.split(rows, [len(rows) - max(len(rows) // 4, 1)]):
                    search_from(part)

        def some(rows: Integers) -> None:
            progress.step(next(done) / len(groups), "Finding the routes")
            search_from(rows)

        parallel_map(some, groups)
        found[found > reach] = np.inf
        return found


@dataclass(frozen=True, eq=False)
class Hubs:
    terrain: Terrain
    doors: Doors
    chains: Chains
    reach: float  # km: longer distances are given as infinite
    distances: Floats  # [patch, patch]
    lookouts: Floats  # x and y of some of the hubs
    seen: Singles  # [patch, lookout]
    exact = False

    def from_points(self, points: Floats, progress: Progress) -> Floats:
        """[point, patch]"""
        doors, patches = self.doors.joined(Doors.at(self.terrain.places(points))), np.arange(len(self.doors))
        chains = _chains(
            self.terrain, doors, self.chains.lattice, self.chains.reach, self.chains, progress.part(0, 0.7)
        )
        sources = np.arange(len(patches), len(doors))
        return chains.costs(sources, patches, self.reach, progress.part(0.7, 1)).astype(float)

    def estimated_from_points(self, points: Floats, radius: float, progress: Progress) -> Floats:
        """From discs, at once: each is taken to stand at the nearest hub."""
        from scipy.spatial import KDTree

        found = np.full((len(points), len(self.doors)), np.inf)
        if len(self.lookouts):
            found[:] = self.seen.T[KDTree(self.lookouts).query(points)[1]]
        return self.terrain.less_radius(found, points, radius)

    def routes(self, first: Integers, second: Integers, progress: Progress) -> list[Floats]:
        """The corners of the route between each pair of patches; none where there is no way."""
        chains, visits = self.chains, self._visits(first, second, progress)
        size = chains.owners + len(chains.hubs)
        steps = np.array([step for visit in visits for step in pairwise(visit)], np.int64).reshape(-1, 2)
        legs, leg_of_step = np.unique(np.searchsorted(chains.pairs, np.sort(steps) @ [size, 1]), return_inverse=True)
        tile, start, end, node = chains.found_in[legs].T
        courses: dict[int, Floats] = {}

        def trace(index: int) -> None:
            own = np.flatnonzero(tile == index)
            courses.update(zip(own, chains.tiles[index].courses(start[own], end[own], progress), strict=True))

        parallel_map(trace, np.unique(tile))
        pieces = (courses[leg][:: 1 if node[leg] == a else -1] for leg, a in zip(leg_of_step, steps[:, 0], strict=True))
        return [np.vstack([np.empty((0, 2)), *(next(pieces) for _ in visit[1:])]) for visit in visits]

    def _visits(self, first: Integers, second: Integers, progress: Progress) -> list[list[int]]:
        (zone, allowed), visits = self.chains.zones, [list[int]() for _ in first]
        search = new_search(len(zone))
        for source in np.unique(first):
            progress.check()
            pairs = np.flatnonzero((first == source) & np.isfinite(self.distances[source, second]))
            opened, reach = allowed.copy(), 1.001 * self.distances[source, second[pairs]].max(initial=0)
            opened[source] = True
            reached = spread(self.chains.graph, search, np.array([source]), zone, opened, reach)
            for pair in pairs:
                visits[pair] = chain_to(second[pair], search).tolist()
            search.cost[search.reached[:reached]] = np.inf
        return visits


def hubs(
    terrain: Terrain, doors: Doors, lattice: Lattice, reach: float, before: Hubs | None, progress: Progress
) -> Hubs:
    """What a change since `before` cannot affect is taken from there."""
    known, longest = None, _longest_leg(terrain, lattice, reach)
    same_raster = before and before.terrain.grid is terrain.grid and before.chains.lattice == lattice
    if before and same_raster and before.chains.reach >= reach:
        known, longest = before.chains, before.chains.reach
    chains, patches = _chains(terrain, doors, lattice, longest, known, progress.part(0, 0.8)), np.arange(len(doors))
    kept = np.arange(0, len(chains.hubs), 1 + len(chains.hubs) * len(doors) // _MOST_LOOKED_OUT)
    found = chains.costs(patches, np.append(patches, len(doors) + kept), reach, progress.part(0.8, 1))
    distances = np.minimum(found[:, : len(doors)], found[:, : len(doors)].T, dtype=float)
    return Hubs(terrain, doors, chains, reach, distances, chains.hubs[kept], found[:, len(doors) :])


def _longest_leg(terrain: Terrain, lattice: Lattice, reach: float) -> float:
    """Legs that were found with no limit serve for every dispersal distance."""
    sample = terrain.grid[::16, ::16]
    usual = float(np.median(passable)) if len(passable := sample[np.isfinite(sample)]) else 1.0
    return np.inf if reach > _WHOLE_LEGS * lattice.block * max(lattice.cell) * usual else reach


def _neighbourhoods(points: Floats, rows: Integers) -> list[Integers]:
    """The rows in groups that lie together, by halving along the longer side."""
    if len(rows) <= _TOGETHER:
        return [rows] if len(rows) else []
    rows = rows[np.argsort(points[rows, np.ptp(points[rows], axis=0).argmax()], kind="stable")]
    half = _TOGETHER * ((len(rows) + _TOGETHER) // (2 * _TOGETHER))
    return _neighbourhoods(points, rows[:half]) + _neighbourhoods(points, rows[half:])


def _chains(
    terrain: Terrain, doors: Doors, lattice: Lattice, reach: float, before: Chains | None, progress: Progress
) -> Chains:
    spacing = 2 * min(lattice.cell)
    bends = waypoints(terrain, lambda points: np.full(len(points), spacing))
    assert bends is not None
    bends, indices, done = np.vstack([bends, wayside(terrain, spacing)]), lattice.tiles, count()

    known = before.legs if before else {}
    earlier = dict(zip(indices, zip(before.tiles, known.values(), strict=True), strict=True)) if before else {}

    def cross(index: tuple[int, int]) -> tuple[Tile, bytes, Legs]:
        progress.step(next(done) / len(indices), "Crossing the ground")
        tile = Tile.at(index, lattice, terrain, bends, doors)
        return tile, (key := tile.key()), known.get(key) or tile.legs(reach, earlier.get(index), progress)

    tiles, keys, legs = zip(*parallel_map(cross, indices), strict=True)
    places, hub = np.unique(np.vstack([each.hubs for each in legs]) @ [1, 1j], return_inverse=True)
    own_hubs = np.split(len(doors) + hub, np.cumsum([len(each.hubs) for each in legs]))
    nodes = [np.append(own, tile.owners) for own, tile in zip(own_hubs, tiles, strict=False)]
    one = np.concatenate([node[each.start] for node, each in zip(nodes, legs, strict=True)])
    other = np.concatenate([node[each.end] for node, each in zip(nodes, legs, strict=True)])
    start, end, cost = (np.concatenate([getattr(each, name) for each in legs]) for name in ("start", "end", "cost"))
    size, tile = len(doors) + len(places), np.repeat(np.arange(len(legs)), [len(each.cost) for each in legs])
    pairs, best = _cheapest(np.minimum(one, other) * size + np.maximum(one, other), cost)
    stride = float(np.quantile(cost[best], 0.02)) if len(best) else 0.0
    listed = listed_edges(size, one[best], other[best], cost[best])
    graph = Graph(np.empty((0, 0), np.float32), np.arange(0), *listed, max(stride, 1e-3 * spacing))
    found_in = np.column_stack([tile[best], start[best], end[best], one[best]])
    hub_points = np.column_stack([places.real, places.imag])
    return Chains(
        lattice,
        list(tiles),
        dict(zip(keys, legs, strict=True)),
        reach,
        len(doors),
        doors.places[doors.first[:-1], :2],
        hub_points,
        graph,
        pairs,
        found_in,
    )


def _cheapest(pairs: Integers, cost: Floats) -> tuple[Integers, Integers]:
    """Each pair once, and where its least cost stands. A leg may be found from both of its ends."""
    distinct, which = np.unique(pairs, return_inverse=True)
    least, best = np.full(len(distinct), np.inf), np.zeros(len(distinct), np.int64)
    np.minimum.at(least, which, cost)
    winners = np.flatnonzero(cost == least[which])
    best[which[winners]] = winners
    return distinct, best
