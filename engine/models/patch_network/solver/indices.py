"""Saura's indices.

p*_ij is the greatest product of K along any chain of patches from j to i, p*_ii = 1, and S = Σ A_i A_j p*_ij.
The equivalent connected area is √S, and dPC_k = 1 − S(without k) / S.
"""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np
import shapely

from engine.core.arrays import Booleans, Floats
from engine.core.identity_cache import IdentityCache
from engine.core.parallel import parallel_map, split
from engine.core.progress import Progress
from engine.models.patch_network.solver.chain_kernels import chain_sums, mark_needed
from engine.models.patch_network.solver.dispersal import Dispersal, dispersal_key, dispersal_of
from engine.models.patch_network.solver.pair_kernels import Pairs
from engine.models.patch_network.study.network import NetworkStudy

MOST_CHAINED = 6_000  # patches, where stepping stones can shorten a journey
MOST_CHAINED_UNASKED = 800  # past which following chains would take longer than all the rest


@dataclass(frozen=True, eq=False)
class Indices:
    """Areas are in km², and count the quality that the user gave. The rest are shares. What is undefined is NaN."""

    equivalent_connected_area: float
    landscape_area: float
    protected_connected_area: float  # the equivalent connected area of the protected patches on their own
    intra: Floats
    flux: Floats
    connector: Floats

    @property
    def dpc(self) -> Floats:
        return self.intra + self.flux + self.connector

    @property
    def probability_of_connectivity(self) -> float:
        return (self.equivalent_connected_area / self.landscape_area) ** 2

    @property
    def protconn(self) -> float:
        """The share of the landscape that is protected and connected."""
        return self.protected_connected_area / self.landscape_area


_recent: IdentityCache[Indices] = IdentityCache(4)


def indices_of(study: NetworkStudy, progress: Progress) -> Indices | None:
    """None with no habitat, or past the limit. No part of the live answer waits for them."""
    too_many = has_stepping_stones(study) and len(study.patches) > MOST_CHAINED
    if too_many or not study.patches.columns.habitable.any():
        return None
    objects, values = dispersal_key(study)
    return _recent.recall(objects, (*values, study.landscape_area), lambda: _indices(study, progress))


def has_stepping_stones(study: NetworkStudy) -> bool:
    """Between centres, over any ground, no chain is shorter than the least-cost route itself."""
    return not study.on_the_map or study.parameters.distance_between == "edges"


def has_slow_chains(study: NetworkStudy) -> bool:
    return has_stepping_stones(study) and len(study.patches) > MOST_CHAINED_UNASKED


def landscape_area(study: NetworkStudy) -> float:
    """As given; or else the raster's cells that have data; or else the convex hull of the patches."""
    patches, raster = study.patches, study.raster
    if study.landscape_area:
        return max(study.landscape_area, float(patches.columns.area.sum()))
    if raster:
        area = np.count_nonzero(~np.isnan(raster.values)) * raster.cell_width * raster.cell_height
    elif patches.located:
        columns, turn = patches.columns, np.exp(2j * np.pi * np.arange(32) / 32)
        rims = (columns.x + 1j * columns.y)[:, None] + np.sqrt(columns.area / np.pi)[:, None] * turn
        # Only a disc that reaches furthest in some direction can be on the hull.
        rims = np.delete(rims, patches.outlined, axis=0)
        rims = rims[(rims / turn).real.argmax(axis=0)].ravel() if len(rims) else turn[:0]
        outlines = shapely.get_coordinates([patches[row].shape for row in patches.outlined])
        area = shapely.linestrings(np.vstack([np.column_stack([rims.real, rims.imag]), outlines])).convex_hull.area
    else:
        return math.nan
    return max(float(area), float(patches.columns.area.sum()))


def _indices(study: NetworkStudy, progress: Progress) -> Indices:
    dispersal, chained = dispersal_of(study, progress.part(0, 0.3)), has_stepping_stones(study)
    columns = study.patches.columns
    area = columns.area * (columns.quality / columns.fitted_quality)
    flux, connector = shares_of(dispersal, area, chained, progress.part(0.3, 0.9))
    total, protected = area @ area + flux.sum() / 2, math.nan
    if len(rows := np.flatnonzero([patch.protected for patch in study.patches])):
        within = shares_of(next(dispersal.among([rows])), area[rows], chained, progress.quiet(), removals=False)[0]
        protected = math.sqrt(area[rows] @ area[rows] + within.sum() / 2)
    return Indices(math.sqrt(total), landscape_area(study), protected, area**2 / total, flux / total, connector / total)


def shares_of(dispersal: Dispersal, area: Floats, chained: bool, progress: Progress, removals: bool = True) -> Floats:
    """The rows (flux, connector): what S would lose with each patch as an end of chains, and as a stepping stone."""
    if not chained:
        return np.array([2 * area * np.maximum(dispersal @ area - dispersal.diagonal() * area, 0), 0 * area])
    with np.errstate(divide="ignore"):
        length = -np.log(np.ascontiguousarray(dispersal.dense().T))  # [from, to]
    np.fill_diagonal(length, np.inf)
    length[area == 0] = np.inf  # no habitat, and so no stepping stone
    transposed = np.ascontiguousarray(length.T)
    needed, spans, done = np.empty(length.shape, bool), split(len(area), 2 + len(area) ** 2 // 20_000), count()

    def prune(span: tuple[int, int]) -> None:
        progress.check()
        mark_needed(length, transposed, *span, needed)

    parallel_map(prune, spans)
    outward, inward = _links(length, needed), _links(length.T, needed.T)

    def follow(span: tuple[int, int]) -> Floats:
        progress.step(next(done) / len(spans), "Following chains of patches")
        return chain_sums(outward, inward, area, *span, removals)

    return np.sum(parallel_map(follow, spans), axis=0)


def _links(length: Floats, needed: Booleans) -> Pairs:
    rows, columns = np.nonzero(needed)
    return Pairs(np.searchsorted(rows, np.arange(len(length) + 1)), columns.astype(np.int32), length[rows, columns])
