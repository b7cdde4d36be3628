"""The patch network, as the window, the command line and reports know it."""

import math
from dataclasses import asdict, replace
from typing import Any

from engine.core.progress import Progress
from engine.models.interface import Measures, Model
from engine.models.patch_network.calibration.exhibits import EXHIBITS as SURVEY_EXHIBITS
from engine.models.patch_network.community.exhibits import EXHIBITS as SPECIES_EXHIBITS
from engine.models.patch_network.display.exhibits import EXHIBITS
from engine.models.patch_network.display.ground_exhibits import EXHIBITS as GROUND_EXHIBITS
from engine.models.patch_network.display.link_exhibits import EXHIBITS as LINK_EXHIBITS
from engine.models.patch_network.display.method import method
from engine.models.patch_network.display.scene import LAYERS, scene
from engine.models.patch_network.display.sites import BRIEFING
from engine.models.patch_network.display.summary import OUTPUTS, REPRODUCTION, measures, summarise
from engine.models.patch_network.dynamics.animation import ANIMATION
from engine.models.patch_network.dynamics.exhibits import EXHIBITS as CHANCE_EXHIBITS
from engine.models.patch_network.dynamics.solver.chance import chance_of_dying_out
from engine.models.patch_network.generator.exhibits import EXHIBITS as LAYOUT_EXHIBITS
from engine.models.patch_network.solver.baselines import levins, mean_field, static_landscape
from engine.models.patch_network.solver.capacity import invasion_weights
from engine.models.patch_network.solver.indices import has_slow_chains, indices_of
from engine.models.patch_network.solver.solve import NetworkResult, outcome, quick, solve, weighted
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.placeholders import blank


def solve_with_chance(study: NetworkStudy, progress: Progress) -> NetworkResult:
    result = solve(study, progress)
    progress.partial(result)
    return replace(result, chance=chance_of_dying_out(study, progress))


def measure(study: NetworkStudy, progress: Progress) -> Measures:
    return measures(study, outcome(study, progress))


def values(study: NetworkStudy, result: NetworkResult) -> dict[str, Any]:
    invasion, area, value = result.invasion, study.patches.columns.habitat, result.patch_value
    by_value, suitable = weighted(result.occupancy, value), 1 - invasion.long_term_loss
    return asdict(invasion) | {
        "patch_count": len(area),
        "habitat_area": area.sum(),
        "patch_ids": study.patches.ids,
        "patch_value": value,
        "patch_value_absolute": None if value is None else value * invasion.capacity,
        "patch_value_error": result.structure and result.structure.values.error,
        "occupancy": result.occupancy,
        "occupancy_minimal": result.occupancy_minimal,
        "depends_on_start": result.depends_on_start,
        "occupancy_by_area": weighted(result.occupancy, area),
        "occupancy_by_value": by_value,
        "occupancy_value_sum": None if value is None else by_value * value.sum(),
        "occupancy_of_suitable": by_value / suitable if suitable else math.nan,
        "extinction_chance": result.chance and result.chance.value,
        "levins": levins(study)._asdict(),
        "mean_field": mean_field(study, invasion)._asdict(),
        "static_landscape": static_landscape(study, result, Progress())._asdict(),
        **_subnetwork_values(study, result),
        **_index_values(study),
    }


def _index_values(study: NetworkStudy) -> dict[str, Any]:
    """Giving the landscape's area, which only the indices use, asks for them however long they take."""
    indices = None if has_slow_chains(study) and not study.landscape_area else indices_of(study, Progress())
    names = {name: name for name in ("equivalent_connected_area", "probability_of_connectivity", "protconn", "dpc")}
    names |= {f"dpc_{part}": part for part in ("intra", "flux", "connector")}
    return {key: indices and getattr(indices, name) for key, name in names.items()}


def _subnetwork_values(study: NetworkStudy, result: NetworkResult) -> dict[str, Any]:
    if (groups := result.subnetworks) is None:
        return {}
    return {
        "subnetwork": groups.member_of + 1,
        "subnetwork_patch_value": groups.local_value,
        "subnetwork_capacity": groups.capacities,
        "subnetwork_reproduction_number": list(map(invasion_weights(study).reproduction_number, groups.eigenvalues)),
    }


MODEL = Model(
    study_type=NetworkStudy,
    blank=blank,
    solve=solve_with_chance,
    values=values,
    summarise=summarise,
    layers=LAYERS,
    scene=scene,
    method=method,
    outputs=OUTPUTS,
    measure=measure,
    persists_above=(REPRODUCTION.key, 1.0),
    exhibits=(
        *EXHIBITS,
        *GROUND_EXHIBITS,
        *SPECIES_EXHIBITS,
        *CHANCE_EXHIBITS,
        *LINK_EXHIBITS,
        *SURVEY_EXHIBITS,
        *LAYOUT_EXHIBITS,
    ),
    animation=ANIMATION,
    quick=quick,
    briefing=BRIEFING,
)
