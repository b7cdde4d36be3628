"""The reserves that a proposal makes or changes: their size, what they protect, and their own results."""

from collections.abc import Sequence

from engine.core import units
from engine.core.numbers import format_percent
from engine.core.progress import Progress
from engine.models.briefing import Briefing, Outcome, Places, Sites
from engine.models.reserves.display.budgets import budgets_table
from engine.models.reserves.display.proposal import STAKES, TITLE, target_table
from engine.models.reserves.map.grid.regions import layout_of
from engine.models.reserves.map.solver.budgets import reserve_budgets
from engine.models.reserves.map.solver.solve import MapResult
from engine.models.reserves.map.study import MapStudy, SeaStudy
from engine.presentation.table import Column, Table
from engine.study.item_changes import item_changes


def reserve_places(before: SeaStudy, after: SeaStudy) -> Places:
    removed, added, changed, _ = item_changes(before.reserves, after.reserves)
    proposed = {reserve.id for reserve in added} | {new.id for _, new in changed}
    return Places(
        {reserve.id: reserve.shape.shape for reserve in after.reserves if reserve.id in proposed},
        {reserve.id: reserve.shape.shape for reserve in removed},
    )


def reserve_rows(study: SeaStudy, ids: Sequence[str]) -> list[int]:
    rows = {reserve.id: row for row, reserve in enumerate(study.reserves)}
    return [rows[name] for name in ids]


def size_table(study: SeaStudy, ids: Sequence[str]) -> Table:
    rows = reserve_rows(study, ids)
    takes = [study.reserves[row].take for row in rows]
    columns = [
        Column("Reserve", ids),
        Column("Water protected", layout_of(study).reserve_areas[rows], units.KM2),
        Column("Fishing", [f"{format_percent(take)} of usual" if take else "Not allowed" for take in takes]),
    ]
    return Table("", columns, "Land is not counted, and water that lies in two reserves is counted once.")


def _tables(
    before: Outcome[MapStudy, MapResult], after: Outcome[MapStudy, MapResult], ids: Sequence[str], progress: Progress
) -> list[Table]:
    study, layout = after.study, layout_of(after.study)
    sea = {"The sea": (layout.area, layout_of(before.study).protection.full, layout.protection)}
    budgets = reserve_budgets(study, after.result, progress)
    own = budgets_table([budget for budget in budgets if budget.name in ids], "Area", units.KM2)
    return [size_table(study, ids), target_table(sea, study.parameters.protection_target, units.KM2), own]


BRIEFING = Briefing[MapStudy, MapResult](
    stakes=STAKES,
    sites=[Sites(TITLE, reserve_places, _tables)],
    layer="plan",
    cleared=MapStudy.without_reserves,
)
