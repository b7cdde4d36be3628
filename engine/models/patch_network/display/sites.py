"""The patches and crossings that a proposal makes, and what each is worth."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from engine.core import units
from engine.core.progress import Progress
from engine.models.briefing import Briefing, Places, Sites
from engine.models.patch_network.display.made_up import wanted_first
from engine.models.patch_network.display.places_to_cross import WON_BACK
from engine.models.patch_network.display.road_account import Network, inquire, left_aside
from engine.models.patch_network.display.summary import AREA, CAPACITY, DYING_OUT, OCCUPIED, REPRODUCTION
from engine.models.patch_network.planning.roadworks import roadworks
from engine.models.patch_network.solver.solve import NetworkResult
from engine.models.patch_network.study.ground import Crossing
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.patches import Patch
from engine.models.patch_network.study.placeholders import has_rates
from engine.presentation.table import Column, Table
from engine.study.item_changes import item_changes


def _patch_places(before: NetworkStudy, after: NetworkStudy) -> Places:
    """What a road leaves of a patch is not proposed."""

    def place(patch: Patch) -> Any:
        if patch.x is None or not after.to_scale:
            return None
        return patch.shape

    def improves(old: Patch, new: Patch) -> bool:
        return new.area > old.area or new.quality > old.quality or new.protected > old.protected

    removed, added, changed, _ = item_changes(before.patches, after.patches)
    pieces = {name for split in after.splits for name in split.pieces}
    proposed = [patch for patch in added if patch.id not in pieces] + [
        new for old, new in changed if improves(old, new)
    ]
    return Places({patch.id: place(patch) for patch in proposed}, {patch.id: place(patch) for patch in removed})


def _patch_tables(before: Network, after: Network, ids: Sequence[str], _: Progress) -> list[Table]:
    (study, result), earlier = after, before.study.patches
    rows = [study.patches.rows[name] for name in ids]
    area = study.patches.columns.area[rows]
    was = np.array([earlier[earlier.rows[name]].area if name in earlier.rows else 0.0 for name in ids])
    columns = [
        Column("Patch", ids),
        Column("Area", units.HECTARE.from_stored(area), units.HECTARE),
        Column("Of which new", units.HECTARE.from_stored(np.fmax(area - was, 0)), units.HECTARE),
        Column("Of all the habitat", area / study.patches.columns.area.sum(), percent=True),
    ]
    if result.patch_value is not None and not wanted_first(study, rates=False):
        columns.append(Column("Capacity lost without it", result.patch_value[rows], percent=True))
    if result.occupancy is not None and has_rates(study):
        columns.append(Column("Chance occupied", result.occupancy[rows], percent=True))
    return [Table("", columns)]


def _crossing_places(before: NetworkStudy, after: NetworkStudy) -> Places:
    def place(study: NetworkStudy, crossing: Crossing) -> Any:
        line = next((barrier.line.shape for barrier in study.barriers if barrier.id == crossing.barrier), None)
        return None if line is None else line.interpolate(line.project(shapely.Point(crossing.x, crossing.y)))

    removed, added, changed, _ = item_changes(before.crossings, after.crossings)
    proposed = {each.id: place(after, each) for each in (*added, *(new for _, new in changed))}
    return Places(
        {name: point for name, point in proposed.items() if point is not None},
        {each.id: place(before, each) for each in removed},
    )


def _crossing_tables(before: Network, after: Network, ids: Sequence[str], progress: Progress) -> list[Table]:
    study = after.study
    crossings = [next(each for each in study.crossings if each.id == name) for name in ids]
    columns = [
        Column("Crossing", ids),
        Column("Across", [each.barrier for each in crossings]),
        Column("Width", [units.METRE.from_stored(each.width) for each in crossings], units.METRE),
        Column("Gets across", [each.crossing for each in crossings], percent=True),
    ]
    if not wanted_first(before.study, rates=False) and (works := roadworks(before.study, study, progress)):
        won = [works.won_by(each, progress.quiet()) if each in works.crossings else None for each in crossings]
        columns.append(Column(WON_BACK + " on its own" * (len(ids) > 1), won, percent=True))
    return [Table("", columns)]


BRIEFING = Briefing[NetworkStudy, NetworkResult](
    stakes=[output.key for output in (DYING_OUT, OCCUPIED, REPRODUCTION, AREA, CAPACITY)],
    sites=[
        Sites("The proposed patches", _patch_places, _patch_tables),
        Sites("The proposed crossings", _crossing_places, _crossing_tables),
    ],
    inquire=inquire,
    left_aside=left_aside,
)
