"""What each proposed reserve covers of each species' habitat, and what it holds and gives."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import shapely

from engine.core import units
from engine.core.arrays import Extent
from engine.core.progress import Progress
from engine.models.briefing import Briefing, Outcome, Sites
from engine.models.reserves.display.proposal import TITLE
from engine.models.reserves.fish.display.account import account
from engine.models.reserves.fish.display.outputs import STAKES
from engine.models.reserves.fish.display.tables import site_tables
from engine.models.reserves.fish.map.seabed import seabed_of
from engine.models.reserves.fish.map.study import FishMap
from engine.models.reserves.fish.solver.solve import FishResult
from engine.models.reserves.map.display.sites import reserve_places, reserve_rows, size_table
from engine.presentation.table import Column, Table

_OVERHANG = 0.08  # of the habitat's length and breadth together: how far beyond it a reserve is shown


def _tables(
    before: Outcome[FishMap, FishResult], after: Outcome[FishMap, FishResult], ids: Sequence[str], progress: Progress
) -> list[Table]:
    study, result = after
    rows, sizes = reserve_rows(study, ids), size_table(study, ids)
    covered = [
        Column(
            f"Of the habitat of {each.name}" if len(result) > 1 else "Of all the habitat",
            (each.setting.cover.shares @ each.setting.grid.habitat.area)[rows] / each.habitat,
            percent=True,
        )
        for each in result
    ]
    return [replace(sizes, columns=[*sizes.columns, *covered]), *site_tables(units.KM2, before, after, ids, progress)]


def _frame(study: FishMap) -> Extent:
    """The sea may reach far beyond the habitat, for the larvae's sake."""
    habitat = shapely.box(*shapely.total_bounds([seabed_of(study, each).shape for each in study.species]))
    room = habitat.buffer(_OVERHANG * habitat.length / 2, join_style="mitre")
    reserves = [shape & room for each in study.reserves if (shape := each.shape.shape).intersects(habitat)]
    left, bottom, right, top = shapely.total_bounds([habitat, *reserves]).tolist()
    return left, bottom, right, top


BRIEFING = Briefing[FishMap, FishResult](
    stakes=STAKES,
    sites=[Sites(TITLE, reserve_places, _tables)],
    layer="plan",
    frame=_frame,
    cleared=FishMap.without_reserves,
    account=partial(account, units.KM2),
    course="recovery",
)
