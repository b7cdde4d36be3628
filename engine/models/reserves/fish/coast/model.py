"""Real fish along a coast, as the window, the command line and reports know them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from engine.core import units
from engine.core.progress import Progress
from engine.models.briefing import Briefing, Outcome, Sites
from engine.models.reserves.coast.display.sites import stretch_places, stretch_table
from engine.models.reserves.display.proposal import TITLE
from engine.models.reserves.fish.assembly import fish_model
from engine.models.reserves.fish.coast.grid import site_of
from engine.models.reserves.fish.coast.scene import scene
from engine.models.reserves.fish.coast.search import FISH_COAST_SEARCH
from engine.models.reserves.fish.coast.study import FishCoast, blank_study
from engine.models.reserves.fish.display.account import account
from engine.models.reserves.fish.display.layers import LAYERS
from engine.models.reserves.fish.display.method import method
from engine.models.reserves.fish.display.outputs import STAKES
from engine.models.reserves.fish.display.tables import site_tables
from engine.models.reserves.fish.display.verdict import summarise
from engine.models.reserves.fish.solver.solve import FishResult
from engine.presentation.table import Table

_BAND = "The habitat is a narrow band along the shore, and each reserve spans its width."
_ENDS = {
    "reflecting": "The same coast goes on beyond both ends.",
    "periodic": "The coast is a closed loop, or one period of a pattern that repeats.",
    "hostile": "Larvae and adults that reach an end of the coast are lost.",
}


def _layout_values(study: FishCoast) -> dict[str, Any]:
    lengths = [reserve.length for reserve in study.reserves]
    return {"coast_length": study.length, "reserve_count": len(lengths), "reserve_length": sum(lengths)}


def _site_tables(
    before: Outcome[FishCoast, FishResult],
    after: Outcome[FishCoast, FishResult],
    ids: Sequence[str],
    progress: Progress,
) -> list[Table]:
    return [stretch_table(after.study, ids), *site_tables(units.KM, before, after, ids, progress)]


_MODEL = fish_model(
    FishCoast,
    blank_study,
    site_of,
    units.KM,
    layout_values=_layout_values,
    summarise=summarise,
    layers=LAYERS,
    scene=scene,
    method=lambda study: method(study, [_BAND, _ENDS[study.ends]]),
    exhibits=(FISH_COAST_SEARCH.exhibit,),
)
_SITES = Sites(TITLE, stretch_places, _site_tables)
MODEL = replace(_MODEL, briefing=Briefing(STAKES, [_SITES], account=partial(account, units.KM), course="recovery"))
