"""What a landscape's shape decides, whatever the rates of colonisation and extinction."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.core.arrays import Floats, Integers
from engine.core.identity_cache import IdentityCache
from engine.core.progress import Progress
from engine.models.patch_network.ground.travel import as_lines, travel_of
from engine.models.patch_network.solver.capacity import capacity_weights, has_own_turnover, invasion_weights
from engine.models.patch_network.solver.dispersal import Dispersal, dispersal_key, new_dispersal
from engine.models.patch_network.solver.gain_map import GainMap, gain_map, new_patch_area
from engine.models.patch_network.solver.subnetworks import Subnetworks, find_subnetworks, with_capacities
from engine.models.patch_network.solver.values import Modes, Values, exact_values, values_of
from engine.models.patch_network.study.network import NetworkStudy

_CORE = 1000  # the patches of a large landscape around which gains are mapped
_MOST_DRAWN, _MOST_ROUTED = 3000, 500
_FAINTEST = 1e-3  # of the strongest link
_COARSE_CELLS, _FINE_CELLS = 1500, 12_000


@dataclass(frozen=True, eq=False)
class StrongLinks:
    """With flows, each runs from the first patch to the second."""

    first: Integers
    second: Integers
    strength: Floats  # M_ij, as a share of the largest
    routes: Any = None  # over the ground, an array of Shapely lines


@dataclass(frozen=True, eq=False)
class Structure:
    values: Values
    subnetworks: Subnetworks
    links: StrongLinks
    gains: GainMap | None


_recent: IdentityCache[Structure] = IdentityCache(6)


def structure_of(study: NetworkStudy, dispersal: Dispersal, progress: Progress, *, coarse: bool = False) -> Structure:
    """Remembered, so that the sliders for the rates need not wait for it. A `coarse` map of gains can follow a drag."""
    objects, values = _key(study)
    if coarse:
        return _recent.known(objects, values) or _structure(study, dispersal, _COARSE_CELLS, progress)
    return _recent.recall(objects, values, lambda: _structure(study, dispersal, _FINE_CELLS, progress))


def known_structure(study: NetworkStudy) -> Structure | None:
    return _recent.known(*_key(study))


def _key(study: NetworkStudy) -> tuple[tuple[object, ...], tuple[object, ...]]:
    objects, values = dispersal_key(study)
    return objects, (*values, invasion_weights(study).w.tobytes(), study.grouping, study.new_patch)


def _structure(study: NetworkStudy, dispersal: Dispersal, cells: int, progress: Progress) -> Structure:
    weights, separation = invasion_weights(study).w, study.grouping.separation
    progress.step(0, "Valuing the patches")
    values, modes = values_of(dispersal, weights, progress.part(0, 0.4))
    groups = find_subnetworks(dispersal, weights, study.grouping, values, progress.part(0.4, 0.8))
    if has_own_turnover(study):
        groups = with_capacities(groups, dispersal, capacity_weights(study), progress)
    progress.step(0.8, "Mapping the gain from a new patch")
    gains = _gains(study, modes, values, cells, progress) if values.eigenvalue > 0 and study.on_the_map else None
    return Structure(values, groups, _routed(study, _strong_links(dispersal, weights, separation), progress), gains)


def _gains(study: NetworkStudy, modes: Modes | None, values: Values, cells: int, progress: Progress) -> GainMap | None:
    area = new_patch_area(study)
    if modes is None:
        if study.has_ground:
            return None
        columns, best = study.patches.columns, np.argmax(values.shares)
        outside = np.argsort(np.hypot(columns.x - columns.x[best], columns.y - columns.y[best]))[_CORE:]
        study = study.model_copy(update={"patches": study.patches.without(outside)})
        modes = exact_values(new_dispersal(study, progress), invasion_weights(study).w, progress)[1]
    return gain_map(study, modes, area, cells, progress) if modes else None


def _strong_links(dispersal: Dispersal, weights: Floats, separation: float) -> StrongLinks:
    """About two for each patch."""
    first, second, kernel = dispersal.links(math.exp(-separation))
    strength = weights[first] * weights[second] * kernel
    count = min(2 * len(weights), _MOST_DRAWN)
    kept = np.argpartition(strength, -count)[-count:] if len(strength) > count else np.arange(len(strength))
    kept = kept[strength[kept] >= _FAINTEST * strength.max(initial=0)]
    return StrongLinks(first[kept], second[kept], strength[kept] / (strength.max(initial=0) or 1))


def _routed(study: NetworkStudy, links: StrongLinks, progress: Progress) -> StrongLinks:
    if not (study.has_ground and len(links.first)):
        return links
    kept = np.argsort(links.strength)[-_MOST_ROUTED:]
    first, second = links.first[kept], links.second[kept]
    routes = travel_of(study, progress).routes(first, second, progress.quiet())
    return StrongLinks(first, second, links.strength[kept], as_lines(routes))
