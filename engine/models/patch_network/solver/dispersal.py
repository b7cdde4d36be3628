"""The dispersal matrix, K_ij = exp(−d_ij / m): whole for most landscapes, and only its near pairs for large ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.core.arrays import Floats, Integers
from engine.core.errors import UserError
from engine.core.identity_cache import IdentityCache
from engine.core.parallel import parallel_map, thread_count
from engine.core.progress import Progress
from engine.models.patch_network.ground.distance_kernels import Footprints
from engine.models.patch_network.ground.edge_gaps import footprints
from engine.models.patch_network.ground.travel import REACH, known_patches, travel_of
from engine.models.patch_network.solver.distances import distance_matrix, flow_matrix
from engine.models.patch_network.solver.near_pairs import choose_cut_off, find_pairs, neglected_inflow
from engine.models.patch_network.solver.pair_kernels import Pairs, product, restrict
from engine.models.patch_network.solver.perron import circuit_labels
from engine.models.patch_network.study.network import NetworkStudy

MOST_PATCHES = 250_000
MOST_WHOLE = 4_000

# Links this many dispersal distances longer than the shortest are left at zero: denormal numbers are very slow.
_NEGLIGIBLE = 230.0
_MOST_LINKS = 2_000_000


@dataclass(frozen=True, eq=False)
class WholeDispersal:
    matrix: Floats
    cut_off: float = np.inf  # km
    beyond: float = 0.0  # K at the cut-off

    def __len__(self) -> int:
        return len(self.matrix)

    def __matmul__(self, vector: Floats) -> Floats:
        return self.matrix @ vector

    def dense(self) -> Floats:
        return self.matrix

    def diagonal(self) -> Floats:
        return self.matrix.diagonal()

    def squares_times(self, vector: Floats) -> Floats:
        return np.einsum("ij,ij,j->i", self.matrix, self.matrix, vector)

    def links(self, least: float) -> tuple[Integers, Integers, Floats]:
        """The pairs whose K is at least `least`, each once, and their K. Of millions, only the nearest."""
        first, second = np.nonzero(np.triu(self.matrix >= _raised(least, self.matrix), 1))
        return first, second, self.matrix[first, second]

    def near(self, least: float) -> tuple[Pairs, Integers]:
        """At least the pairs whose K is `least` or more, and the order of the patches in them."""
        first, second = np.nonzero(np.triu(self.matrix >= least, 1))
        starts = np.searchsorted(first, np.arange(len(self) + 1))
        return Pairs(starts, second.astype(np.int32), self.matrix[first, second]), np.arange(len(self))

    def among(self, groups: Sequence[Integers]) -> Iterator["Dispersal"]:
        """Each group of patches on its own."""
        return (type(self)(self.matrix[np.ix_(rows, rows)]) for rows in groups)

    def neglected(self, weights: Floats) -> float:
        """At most how much the missing pairs would add to the leading eigenvalue of w K w."""
        squares = weights**2
        # The Frobenius norm, were every pair of different patches at the cut-off.
        return float(self.beyond * np.sqrt(2 * squares[1:] @ np.cumsum(squares)[:-1])) if self.beyond else 0.0


class DirectedDispersal(WholeDispersal):
    """K [to, from] has no symmetry."""

    def links(self, least: float) -> tuple[Integers, Integers, Floats]:
        """From, to and K. `least` is a share of the greatest flow, since flows have no scale of their own."""
        flows = self._between()
        target, source = np.nonzero((flows > 0) & (flows >= _raised(least, flows)))
        return source, target, self.matrix[target, source]

    def near(self, least: float) -> tuple[Pairs, Integers]:
        """The greater flow of each pair, among patches whose colonists can return to them by some way."""
        flows, label = self._between(), circuit_labels(self.matrix)
        return WholeDispersal(np.maximum(flows, flows.T) * (label[:, None] == label)).near(least)

    def _between(self) -> Floats:
        flows = self.matrix - np.diag(self.diagonal())
        return flows / (flows.max(initial=0) or 1)


@dataclass(frozen=True, eq=False)
class NearDispersal:
    """As `WholeDispersal`. The pairs are stored in the order `order`, which keeps neighbours close in memory."""

    pairs: Pairs
    order: Integers
    own: float  # the diagonal
    cut_off: float = np.inf  # km
    tail: tuple[Footprints, float] | None = None  # the patches and m, where distances are cut off

    def __len__(self) -> int:
        return len(self.order)

    def __matmul__(self, vector: Floats) -> Floats:
        return self._product(vector, squared=False)

    def dense(self) -> Floats:
        first, second, values = self._stored(np.arange(len(self.pairs.values)))
        matrix = np.diag(self.diagonal())
        matrix[first, second] = matrix[second, first] = values
        return matrix

    def diagonal(self) -> Floats:
        return np.full(len(self), self.own)

    def squares_times(self, vector: Floats) -> Floats:
        return self._product(vector, squared=True)

    def links(self, least: float) -> tuple[Integers, Integers, Floats]:
        return self._stored(np.flatnonzero(self.pairs.values >= _raised(least, self.pairs.values)))

    def near(self, least: float) -> tuple[Pairs, Integers]:
        return self.pairs, self.order

    def among(self, groups: Sequence[Integers]) -> Iterator["Dispersal"]:
        place_of, position = np.argsort(self.order), np.full(len(self), -1)
        for rows in groups:
            order = np.argsort(place_of[rows])
            places = place_of[rows][order]
            position[places] = np.arange(len(rows))
            yield NearDispersal(restrict(self.pairs, places, position), order, self.own)
            position[places] = -1

    def neglected(self, weights: Floats) -> float:
        return neglected_inflow(*self.tail, self.cut_off, weights**2) if self.tail else 0.0

    def _stored(self, entries: Integers) -> tuple[Integers, Integers, Floats]:
        rows = np.repeat(self.order, np.diff(np.searchsorted(entries, self.pairs.first)))
        return rows, self.order[self.pairs.partners[entries]], self.pairs.values[entries]

    def _product(self, vector: Floats, squared: bool) -> Floats:
        first, ordered = self.pairs.first, np.asarray(vector, dtype=float)[self.order]
        parts = thread_count() if first[-1] > 500_000 else 1
        edges = np.searchsorted(first, np.linspace(0, first[-1], parts + 1)).tolist()
        shares = parallel_map(lambda rows: product(self.pairs, rows[0], rows[1], ordered, squared), pairwise(edges))
        result = np.empty(len(self))
        result[self.order] = sum(shares, self.own * ordered)
        return result


Dispersal = WholeDispersal | NearDispersal

_recent: IdentityCache[Dispersal] = IdentityCache(1)


def dispersal_of(study: NetworkStudy, progress: Progress) -> Dispersal:
    """Remembered, since most changes of a parameter leave it alone. Raises `UserError` past the size limits."""
    return _recent.recall(*dispersal_key(study), lambda: new_dispersal(study, progress))


def dispersal_key(study: NetworkStudy) -> tuple[tuple[object, ...], tuple[object, ...]]:
    """The objects and the values on which K depends."""
    species = study.parameters
    values = (species.dispersal_distance, species.self_colonisation, species.distance_between)
    drawn = (study.ground, study.barriers, study.crossings, study.cover_classes)
    return (known_patches(study), study.distances, study.flows, study.raster), (*values, *drawn)


def new_dispersal(study: NetworkStudy, progress: Progress) -> Dispersal:
    count, species = len(study.patches), study.parameters
    if count > MOST_PATCHES:
        raise UserError(
            f"This landscape has {count:,} patches, and the limit is {MOST_PATCHES:,}. "
            "Leave out the smallest patches, or study one region at a time."
        )
    m, own = species.dispersal_distance, float(species.self_colonisation)
    if study.flows is not None:
        return DirectedDispersal(flow_matrix(study))
    if study.has_ground and count:
        return _over_ground(study, progress)
    if count <= MOST_WHOLE:
        return WholeDispersal(_decayed(distance_matrix(study, progress), m, progress))
    if study.distances is not None:
        first, second, km = study.distances.between(study.patches)
        by_row = np.argsort(first, kind="stable")
        starts = np.searchsorted(first[by_row], np.arange(count + 1))
        pairs = Pairs(starts, second[by_row].astype(np.int32), _decayed(km[by_row], m, progress))
        return NearDispersal(pairs, np.arange(count), own)
    shapes = footprints(study.patches, species.distance_between == "edges")
    cut_off = choose_cut_off(shapes, m)
    pairs, order = find_pairs(shapes, cut_off, m, progress)
    if len(pairs.values) == count * (count - 1) // 2:
        return NearDispersal(pairs, order, own)
    return NearDispersal(pairs, order, own, cut_off, (shapes, m))


def _over_ground(study: NetworkStudy, progress: Progress) -> Dispersal:
    m = study.parameters.dispersal_distance
    distances = distance_matrix(study, progress, REACH * m)
    if travel_of(study, progress).exact:
        return WholeDispersal(_decayed(distances, m, progress))
    # However far an earlier search happened to go, the answer is the same.
    distances[distances > REACH * m] = np.inf
    if np.isinf(distances).sum() <= len(distances) * (not study.parameters.self_colonisation):
        return WholeDispersal(_decayed(distances, m, progress))
    return WholeDispersal(_decayed(distances, m, progress), REACH * m, np.exp(-REACH))


def _decayed(distances: Floats, m: float, progress: Progress) -> Floats:
    """exp(−d/m), in place."""
    longest = distances.min(initial=np.inf) + _NEGLIGIBLE * m
    for block in np.array_split(distances, 1 + distances.size // 100_000):
        progress.check()
        far = block >= min(longest, 690 * m)
        block[far] = 0
        block *= -1 / m
        np.exp(block, out=block)
        block[far] = 0
    return distances


def _raised(least: float, values: Floats) -> float:
    """A floor that about `_MOST_LINKS` of the values reach, if that is above `least`."""
    if values.size <= _MOST_LINKS:
        return least
    return max(least, float(np.quantile(values.ravel()[::101], 1 - _MOST_LINKS / values.size)))
