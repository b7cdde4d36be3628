"""Least-cost travel between a study's patches: the choice of method, its limits, and what is remembered."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.identity_cache import IdentityCache
from engine.core.progress import Progress
from engine.models.patch_network.ground.doors import centre_doors, edge_doors
from engine.models.patch_network.ground.edge_gaps import disc_radius, edge_distances
from engine.models.patch_network.ground.hubs import Hubs, hubs
from engine.models.patch_network.ground.lattice import lattice_over
from engine.models.patch_network.ground.sightlines import Sightlines, sightlines
from engine.models.patch_network.ground.terrain import terrain_of
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.patches import Patches
from engine.models.patch_network.study.raster import require_cover

MOST_PATCHES = 6_000
MOST_SIDES = 300_000
REACH = 16  # dispersal distances, beyond which a lattice is not searched

_DOORS_EACH = 32  # on average, over drawn shapes

Travel = Sightlines | Hubs

_recent: IdentityCache[Travel] = IdentityCache(2)
_recent_patches: IdentityCache[Patches] = IdentityCache(8)
_latest: Travel | None = None


def travel_of(study: NetworkStudy, progress: Progress, reach: float | None = None) -> Travel:
    """For a study that has ground and patches. Distances are found up to `reach` km at least. Raises `UserError`."""
    global _latest
    species = study.parameters
    reach = REACH * species.dispersal_distance if reach is None else reach
    values = (study.ground, study.barriers, study.crossings, study.cover_classes, species.distance_between)
    key = (known_patches(study), study.raster), (*values, study.has_tolls and species.dispersal_distance)
    travel = _recent.known(*key)
    if travel is None or travel.reach < reach:
        travel = _latest = _travel(study, reach, travel or _latest, progress)
        _recent.keep(*key, travel)
    return travel


def known_patches(study: NetworkStudy) -> Patches:
    """The same object for equal patches, which a road leaves when it goes, or is moved into a scenario."""
    return _recent_patches.recall((), (study.patches,), lambda: study.patches) if study.has_ground else study.patches


def as_lines(routes: list[Floats]) -> Any:
    """An array of Shapely lines, from the corners of each."""
    return np.array([shapely.LineString(np.vstack([r, r]) if len(r) == 1 else r) for r in routes], dtype=object)


def forget() -> None:
    """So that a benchmark starts from nothing."""
    global _recent, _latest
    _recent, _latest = IdentityCache(2), None


def _travel(study: NetworkStudy, reach: float, before: Travel | None, progress: Progress) -> Travel:
    _refuse_past_limits(study)
    progress.step(0, "Crossing the ground")
    terrain, patches, edges = terrain_of(study), study.patches, study.parameters.distance_between == "edges"
    doors = centre_doors(patches, terrain)
    if study.raster is None:
        some = edge_doors(patches, terrain, _mean_perimeter(study) / _DOORS_EACH) if edges else doors
        if found := sightlines(terrain, some, before if isinstance(before, Sightlines) else None, progress):
            return _between_true_edges(found, study, progress) if edges else found
    else:
        require_cover(patches, study.raster.extent)
    lattice = lattice_over(terrain, doors)
    doors = edge_doors(patches, terrain, min(lattice.cell), anchored=True) if edges else doors
    return hubs(terrain, doors, lattice, reach, before if isinstance(before, Hubs) else None, progress)


def _mean_perimeter(study: NetworkStudy) -> float:
    patches = study.patches
    lengths = 2 * np.pi * disc_radius(patches.columns.area)
    lengths[patches.outlined] = shapely.length([patches[row].shape for row in patches.outlined])
    return float(2 ** np.round(np.log2(lengths.mean())))  # a round figure, so that an edit seldom moves every door


def _between_true_edges(found: Sightlines, study: NetworkStudy, progress: Progress) -> Sightlines:
    """Doors are further apart than edges. With that taken off, ground that is not in the way changes nothing."""
    gaps = found.door_gaps()
    resistance = np.minimum(np.divide(found.distances, gaps, out=np.ones_like(gaps), where=gaps > 0), 1)
    excess = resistance * (gaps - edge_distances(study.patches, progress))
    return replace(found, distances=np.maximum(found.distances - excess, 0))


def _refuse_past_limits(study: NetworkStudy) -> None:
    if len(study.patches) > MOST_PATCHES:
        raise UserError(
            f"Routes over the ground can be found for up to {MOST_PATCHES:,} patches, and this landscape has "
            f"{len(study.patches):,}. Leave out the smallest patches, or study one region at a time."
        )
    shapes = [area.shape.shape for area in study.ground] + [barrier.line.shape for barrier in study.barriers]
    if (corners := int(np.sum(shapely.get_num_coordinates(shapes)))) > MOST_SIDES:
        raise UserError(
            f"The ground and barriers have {corners:,} corners, and the limit is {MOST_SIDES:,}. "
            "Simplify them, or bring the ground in as a raster."
        )
