"""The capacity gained by one new patch, at every place.

The new patch borders M with a column v and a diagonal entry. The leading eigenvalue becomes the largest root z of
z − diagonal = Σ_k (x_k · v)² / (z − ω_k).
"""

from dataclasses import dataclass

import numpy as np

from engine.core import units
from engine.core.arrays import Extent, Floats
from engine.core.progress import Progress
from engine.models.patch_network.ground.edge_gaps import disc_radius
from engine.models.patch_network.solver.capacity import invasion_weights
from engine.models.patch_network.solver.distances import centre_distances, distances_from_discs
from engine.models.patch_network.solver.values import Modes
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.patches import Patch

_NO_CAPACITY = 1e-100  # of what the best patch could have: a gain as a share of less would overflow


@dataclass(frozen=True, eq=False)
class GainMap:
    gain: Floats  # [row from the bottom, column], as a share of the present capacity
    highest: float  # outside the patches that are there already
    extent: Extent
    area: float  # of the new patch
    patch_count: int  # that it takes into account


def new_patch_area(study: NetworkStudy) -> float:
    return (
        units.HECTARE.to_stored(study.new_patch.hectares)
        if study.new_patch.hectares
        else float(np.median(study.patches.columns.area))
    )


def gain_map(study: NetworkStudy, modes: Modes, area: float, cells: int, progress: Progress) -> GainMap | None:
    """None where distances do not come from the map, or there is no capacity to add to."""
    if not study.on_the_map or modes.leading <= _NO_CAPACITY * invasion_weights(study).w.max() ** 2:
        return None
    columns, count = study.patches.columns, len(study.patches)
    span = max(np.ptp(columns.x), np.ptp(columns.y))
    margin = float(disc_radius(columns.area).max()) + (0.1 * span or study.parameters.dispersal_distance)
    left, bottom = columns.x.min() - margin, columns.y.min() - margin
    width, height = np.ptp(columns.x) + 2 * margin, np.ptp(columns.y) + 2 * margin
    cells = min(cells, max(2500, 10**6 // count))
    if study.parameters.distance_between == "edges" and len(study.patches.outlined):
        cells = int(cells * np.clip(20 / len(study.patches.outlined), 0.3, 1))  # distances to outlines are slow
    cell = np.sqrt(width * height / cells)
    across, up = int(np.ceil(width / cell)), int(np.ceil(height / cell))
    x, y = np.meshgrid(left + cell * (np.arange(across) + 0.5), bottom + cell * (np.arange(up) + 0.5))
    gain = gains_at(study, modes, x.ravel(), y.ravel(), area, progress).reshape(up, across)
    outside = (centre_distances(study.patches, x.ravel(), y.ravel()) > disc_radius(columns.area)).all(axis=1)
    highest = gain.ravel()[outside].max(initial=0) or gain.max()
    return GainMap(gain, float(highest), (left, bottom, left + cell * across, bottom + cell * up), area, count)


def gains_at(study: NetworkStudy, modes: Modes, x: Floats, y: Floats, area: float, progress: Progress) -> Floats:
    species = study.parameters
    with_new = study.model_copy(update={"patches": study.patches.extended([Patch(id="new", area=area)])})
    *_, new = weights = invasion_weights(with_new).w / np.sqrt(modes.leading)
    gaps = distances_from_discs(study, x, y, area, progress)
    borders = new * weights[:-1] * np.exp(-np.minimum(gaps / species.dispersal_distance, 300))
    return modes.rises(borders, 1 - species.self_colonisation * new**2, progress)
