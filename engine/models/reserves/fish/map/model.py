"""Real fish on a map, as the window, the command line and reports know them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from engine.core import units
from engine.core.numbers import format_percent
from engine.core.wording import listed
from engine.models.reserves.fish.assembly import fish_model
from engine.models.reserves.fish.display.method import method
from engine.models.reserves.fish.display.verdict import summarise
from engine.models.reserves.fish.map.display.scene import LAYERS, scene
from engine.models.reserves.fish.map.display.sites import BRIEFING
from engine.models.reserves.fish.map.grid import site_of
from engine.models.reserves.fish.map.habitat import areas_of
from engine.models.reserves.fish.map.planning.model import with_planning
from engine.models.reserves.fish.map.seabed import Seabed, seabed_of
from engine.models.reserves.fish.map.study import FIRST_BAND, FishMap, blank_study, larval_reach
from engine.models.reserves.fish.solver.solve import FishResult
from engine.models.reserves.map.grid.regions import layout_of
from engine.presentation.summary import Decisive, Method, Numerical

_MOST_ZONES = 12
_BEYOND = {
    "open": "Larvae drift freely out of the study area and back, but no fish live beyond it.",
    "reflecting": "The same water goes on beyond the sea's outline.",
    "hostile": "Larvae and adults that reach the sea's outline are lost.",
}


def _layout_values(study: FishMap) -> dict[str, Any]:
    layout = layout_of(study)
    return {"sea_area": layout.area, "reserve_count": len(study.reserves), "reserve_area": layout.reserve_areas.sum()}


def _warnings(study: FishMap, result: FishResult) -> Iterator[str]:
    for species in study.species:
        if species.habitat is None:
            yield Decisive(
                f"{species.name} fills all the water out to the sea's outline.",
                "Give it a habitat under “What do we have?”.",
            )
        elif any(area.assumed for area in species.habitat):
            yield Decisive(
                f"With no map of its habitat, {species.name} is assumed to live within {FIRST_BAND:g} km of the shore.",
                "Confirm or change that under “What do we have?”, on the page Habitat.",
            )
        elif study.open_water != "open" and _room(seabed_of(study, species)) < 0.9 * larval_reach(species):
            yield Numerical(
                f"The larvae of {species.name} reach the sea's outline, so the figures depend a little on where it "
                "lies.",
                "Under Edges, choose open sea beyond the outline.",
            )
    covered = np.sum([each.setting.cover.shares.sum(axis=1) for each in result], axis=0)
    if idle := [name for name, cells in zip(study.reserve_names, covered, strict=True) if not cells]:
        yield f"A reserve off the habitat, or inside another, has no effect here: {listed(idle, 4, quoted=True)}."


@lru_cache(maxsize=12)
def _room(seabed: Seabed) -> float:
    return np.inf if seabed.sea.outline.is_empty else seabed.sea.outline.distance(seabed.shape)


def _method(study: FishMap) -> Method:
    assumptions = [
        "Larvae do not cross land, and none reach it to be lost.",
        _BEYOND[study.open_water],
    ]
    areas = areas_of(study)
    for species in study.species:
        if names := [name for name, area in areas.items() if area in (species.habitat or ())]:
            assumptions.append(f"The habitat of {species.name} is {listed(names, 4, quoted=True)}.")
    for take in sorted({each.take for each in study.reserves} - {0}):
        zones = listed([each.id for each in study.reserves if each.take == take], _MOST_ZONES, quoted=True)
        if take < 1:
            assumptions.append(f"Fishing goes on at {format_percent(take)} of the usual rate in {zones}.")
        else:
            assumptions.append(f"All the fishing goes on, so nothing is protected, in {zones}.")
    if 0 < sum(not each.take for each in study.reserves) < len(study.reserves):
        assumptions.append("Every other reserve is no-take.")
    elif study.reserves and not study.reserves[0].take:
        assumptions.append("Every reserve is no-take.")
    if study.world_coast:
        assumptions.append("The land is from the GSHHG coast of the world, which is good to a few hundred metres.")
    if study.current_field:
        assumptions.append("The imported current is steady, and is adjusted so that water neither piles up nor drains.")
    elif any(study.current):
        assumptions.append("The current is steady, and flows round the land without eddies.")
    return method(study, assumptions)


_WITHOUT_PLANS = fish_model(
    FishMap,
    blank_study,
    site_of,
    units.KM2,
    layout_values=_layout_values,
    summarise=lambda study, result: summarise(study, result, list(_warnings(study, result))),
    layers=LAYERS,
    scene=scene,
    method=_method,
)
MODEL = replace(with_planning(_WITHOUT_PLANS), briefing=BRIEFING)
