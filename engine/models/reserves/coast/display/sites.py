"""The reserves that a proposal makes along a coast: where each lies, and its own results."""

from collections.abc import Sequence

from engine.core import units
from engine.core.progress import Progress
from engine.models.briefing import Briefing, Outcome, Places, Sites
from engine.models.reserves.coast.solver.solve import CoastResult, reserve_budgets
from engine.models.reserves.coast.study import CoastStudy, Reserve, ShoreStudy
from engine.models.reserves.display.budgets import budgets_table
from engine.models.reserves.display.proposal import STAKES, TITLE
from engine.presentation.table import Column, Table

_DECIMALS = 6  # of a km


def stretch_places(before: ShoreStudy, after: ShoreStudy) -> Places:
    """Names shift as reserves are added, so a reserve is known by its ends."""
    old, new = ({_ends(each): each.name for each in study.reserves} for study in (before, after))
    gone = [
        name for (start, stop), name in old.items() if not any(first <= start and stop <= last for first, last in new)
    ]
    return Places({name: None for ends, name in new.items() if ends not in old}, dict.fromkeys(gone))


def stretch_table(study: ShoreStudy, ids: Sequence[str]) -> Table:
    reserves = [each for each in study.reserves if each.name in ids]
    columns = [
        Column("Reserve", [each.name for each in reserves]),
        Column("From", [each.start for each in reserves], units.KM, digits=5),
        Column("To", [each.stop for each in reserves], units.KM, digits=5),
        Column("Length", [each.length for each in reserves], units.KM),
        Column("Of all the coast", [each.length / study.length for each in reserves], percent=True),
    ]
    return Table("", columns, "Distances are along the coast, from its start.")


def _ends(reserve: Reserve) -> tuple[float, float]:
    return round(reserve.start, _DECIMALS), round(reserve.stop, _DECIMALS)


def _tables(
    _: Outcome[CoastStudy, CoastResult], after: Outcome[CoastStudy, CoastResult], ids: Sequence[str], progress: Progress
) -> list[Table]:
    budgets = [budget for budget in reserve_budgets(*after, progress) if budget.name in ids]
    return [stretch_table(after.study, ids), budgets_table(budgets, "Length", units.KM)]


BRIEFING = Briefing[CoastStudy, CoastResult](STAKES, [Sites(TITLE, stretch_places, _tables)])
