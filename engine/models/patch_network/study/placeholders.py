"""Made-up rates for a landscape that came without any, and the record of which are still in use."""

import math

import numpy as np

from engine.core import units
from engine.core.numbers import round_to
from engine.models.patch_network.study.field_rates import reference_of
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.parameters import NetworkParameters, ReferencePatch
from engine.models.patch_network.study.patches import Patches

_DRAWING_SPECIES = NetworkParameters(dispersal_distance=2.0, colonisation=0.25, extinction=0.2)
# For a typical patch and an equal neighbour. With its other neighbours, such a patch is occupied about half the time.
_YEARS = {"extinction": 10, "colonisation": 50}


def blank() -> NetworkStudy:
    """Rates at which a handful of patches drawn on the empty map come out near the threshold."""
    reference = ReferencePatch(hectares=200, distance=2)
    return NetworkStudy(parameters=_DRAWING_SPECIES, patches=Patches(), reference_patch=reference, illustrative=True)


def first_filled(before: NetworkStudy, after: NetworkStudy) -> NetworkStudy:
    """`after`, with placeholders on its own scale if `before` had neither patches nor rates of the user's."""
    if before.patches or before.parameters != _DRAWING_SPECIES or len(after.patches) < 2:
        return after
    species = after.parameters.changed(dispersal_distance=round_to(2 * neighbour_distance(after), 1) or 1.0)
    terms = ReferencePatch(distance=-math.log(_neighbour_flow(after)) if after.flows else None)
    reference = reference_of(after.changed(parameters=species, reference_patch=terms))
    made_up = {"dispersal_distance": species.dispersal_distance} if after.flows is None else {}
    made_up |= {rate: round_to(reference.rate(species, rate, years), 4) for rate, years in _YEARS.items()}
    return after.changed(
        parameters=species.changed(**made_up),
        placeholders=made_up,
        reference_patch=ReferencePatch(
            hectares=round_to(units.HECTARE.from_stored(reference.area), 1), distance=reference.distance
        ),
        illustrative=False,
    )


def refilled(study: NetworkStudy) -> NetworkStudy:
    """With placeholders that suit its new ground or flows, unless the user has replaced any."""
    if not study.placeholders or len(placeholders_left(study)) < len(study.placeholders):
        return study
    return first_filled(blank(), study)


def placeholders_left(study: NetworkStudy) -> list[str]:
    """The names of the parameters that still have their made-up values."""
    return list(filter(study.is_made_up, study.placeholders))


def made_up_classes(study: NetworkStudy) -> list[str]:
    """The ids of the classes of land cover that still have their made-up resistances."""
    return [each.id for each in study.cover_classes if study.made_up_resistances.get(each.id, 0) == each.resistance]


def has_rates(study: NetworkStudy) -> bool:
    """Whether anything has been said of the species that a verdict could rest on."""
    return not _YEARS.keys() <= set(placeholders_left(study))


def neighbour_distance(study: NetworkStudy) -> float:
    """The median distance from a patch to its nearest neighbour."""
    if study.flows is not None:
        return 0.0
    if study.distances is None:
        from scipy.spatial import KDTree

        centres = np.column_stack([study.patches.columns.x, study.patches.columns.y])
        return float(np.median(KDTree(centres).query(centres, [2])[0])) * _typical_resistance(study)
    first, second, km = study.distances.between(study.patches)
    nearest = np.full(len(study.patches), np.inf)
    np.minimum.at(nearest, np.append(first, second), np.tile(km, 2))
    return float(np.median(nearest[np.isfinite(nearest)])) if len(km) else 0.0


def _neighbour_flow(study: NetworkStudy) -> float:
    """The median of the greatest flow that a patch receives from another, as a round figure."""
    greatest: dict[str, float] = {}
    for source, target, share in study.flows or ():
        if source != target and share > greatest.get(target, 0):
            greatest[target] = share
    return round_to(float(np.median(list(greatest.values()))), 1) if greatest else 1.0


def _typical_resistance(study: NetworkStudy) -> float:
    resistances = study.raster.resistances(study.cover_classes) if study.raster else np.ones(1)
    return float(np.median(resistances[resistances < np.inf])) if resistances.min() < np.inf else 1.0
