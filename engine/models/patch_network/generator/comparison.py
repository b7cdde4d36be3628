"""One species in its own landscape and in three invented ones of the same patch count and total area."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.numbers import round_to
from engine.core.progress import Progress
from engine.models.patch_network.generator.landscapes import MOST_COVER, generate
from engine.models.patch_network.solver.capacity import capacity_weights, invasion_of
from engine.models.patch_network.solver.dispersal import new_dispersal
from engine.models.patch_network.solver.solve import NetworkResult, weighted, with_occupancy
from engine.models.patch_network.solver.values import exact_values
from engine.models.patch_network.study.generator_settings import LAYOUTS, Recipe
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.parameters import NetworkParameters
from engine.models.patch_network.study.patches import Patches

MOST_PATCHES = 500
OWN = "own"
_UNLIMITED = 1e12  # km


def recipe_like(study: NetworkStudy) -> Recipe:
    """A landscape of the study's patch count, habitat and extent, as far as a recipe can have them."""
    if len(study.patches) < 2 or not study.patches.located:
        return Recipe(seed=study.comparison.seed)
    columns = study.patches.columns
    total = float(np.clip(columns.area @ columns.quality, 1e-6, 1e8))
    extent = max(math.sqrt(np.ptp(columns.x) * np.ptp(columns.y)), 1.01 * math.sqrt(total / MOST_COVER))
    width = study.comparison.width or round_to(min(extent, 1e5), 3)
    count = int(np.clip(columns.habitable.sum(), 2, 100_000))
    return Recipe(count=count, total_area=total, width=width, seed=study.comparison.seed)


def landscapes(study: NetworkStudy, progress: Progress) -> dict[str, Patches]:
    """By layout, and then the study's own under `OWN`, unless it is one of them. None has turnover of its own."""
    if len(study.patches) > MOST_PATCHES:
        raise UserError(f"Layouts are compared for up to {MOST_PATCHES} patches, and there are {len(study.patches):,}.")
    recipe = recipe_like(study)
    found = {layout: generate(recipe.changed(layout=layout), progress.quiet()) for layout in LAYOUTS}
    if not any(_alike(study.patches, patches) for patches in found.values()):
        found[OWN] = without_own_turnover(study.patches)
    return found


def without_own_turnover(patches: Patches) -> Patches:
    return Patches(patch.changed(destruction=None, restoration=None) for patch in patches)


def mean_patch_scale(study: NetworkStudy) -> float:
    """A^ex for the mean area: e and β over this are the mean-field e* and β*."""
    return float(study.patches.columns.mean_size**study.parameters.extinction_exponent)


def with_loss(species: NetworkParameters, loss: float, destruction: float) -> NetworkParameters:
    """With the recovery rate that makes the long-term loss d = β / (β + λ) this."""
    if loss == 0:
        return species.changed(destruction=0.0)
    return species.changed(destruction=destruction, restoration=destruction * (1 - loss) / loss)


def loss_variants(species: NetworkParameters, losses: Floats) -> list[NetworkParameters]:
    # Without turnover in the study, it is taken to be too slow to kill populations itself.
    destruction = species.destruction or 1e-9 * (species.extinction or 1)
    return [with_loss(species, loss, destruction) for loss in losses]


def with_decay(species: NetworkParameters, alpha: float) -> NetworkParameters:
    return species.changed(dispersal_distance=1 / alpha if alpha else _UNLIMITED)


def outcomes(
    study: NetworkStudy, maps: Mapping[str, Patches], variants: Sequence[NetworkParameters], progress: Progress
) -> dict[str, Floats]:
    """By landscape: the rows (weighted occupancy ÷ (1 − d), R₀) for each variant of the species."""
    found = {}
    for done, (name, patches) in enumerate(maps.items()):
        rows, distance = list[tuple[float, float]](), math.nan
        for species in variants:
            progress.step((done + len(rows) / len(variants)) / len(maps), "Comparing layouts")
            variant = study.model_copy(update={"patches": patches, "parameters": species})
            if species.dispersal_distance != distance:
                distance, dispersal = species.dispersal_distance, new_dispersal(variant, progress)
                weights = patches.columns.habitat
                if study.comparison.weighting == "value":
                    weights = exact_values(dispersal, capacity_weights(variant), progress)[0].shares
            invasion = invasion_of(variant, progress, dispersal)
            occupancy = with_occupancy(variant, dispersal, NetworkResult(invasion), progress).occupancy
            suitable = 1 - invasion.long_term_loss
            rows.append((weighted(occupancy, weights) / suitable if suitable else 0.0, invasion.reproduction_number))
        found[name] = np.array(rows).T
    return found


def _alike(one: Patches, other: Patches) -> bool:
    names = ("x", "y", "area", "quality")
    return len(one) == len(other) and all(
        np.allclose(getattr(one.columns, name), getattr(other.columns, name), atol=0) for name in names
    )
