"""What planning adds to the model of a map: aims, a cost, and two exhibits."""

from dataclasses import replace
from typing import Any

from engine.core.grid_measure import GridMeasure
from engine.core.progress import Progress
from engine.models.interface import Block, Exhibit, Measures, Model
from engine.models.reserves.fish.map.planning.aims import AIMS, COST
from engine.models.reserves.fish.map.planning.cost import cost_of
from engine.models.reserves.fish.map.planning.display import plan_blocks
from engine.models.reserves.fish.map.planning.payoff import QUANTITIES, Payoff
from engine.models.reserves.fish.map.planning.proposals import find_plans
from engine.models.reserves.fish.map.planning.trade_off import trade_off
from engine.models.reserves.fish.map.study import FishMap
from engine.models.reserves.fish.solver.solve import FishResult


def _payoff(study: FishMap, _: Any, progress: Progress) -> list[Block]:
    payoff = Payoff(study, progress)
    return [" ".join(payoff.findings()), *map(payoff.chart, QUANTITIES)]


def _plans(study: FishMap, _: Any, progress: Progress) -> list[Block]:
    found = find_plans(study, progress.part(0, 0.7))
    return plan_blocks(found, None, trade_off(found, progress.part(0.7, 1)))


PAYOFF = Exhibit("payoff", "action", "Where protection pays", _payoff, in_report=False)
PLANS = Exhibit(
    "layouts",
    "action",
    "Suggested plans",
    _plans,
    long=True,
    invitation="Choose your aim, and press Run for a few different plans that meet it. Today's reserves are kept. "
    "Right-click any shape on the map to lock it in or out, or to leave a reserve to the search.",
)


def with_planning(model: Model[FishMap, FishResult]) -> Model[FishMap, FishResult]:
    measure = model.measure
    assert isinstance(measure, GridMeasure)

    def with_cost(study: FishMap, level: int, progress: Progress) -> Measures:
        return {**measure.on_grid(study, level, progress), COST.key: cost_of(study)}

    return replace(
        model,
        values=lambda study, result: {**model.values(study, result), COST.key: cost_of(study)},
        measure=replace(measure, on_grid=with_cost),
        outputs=(*model.outputs, COST),
        exhibits=(*model.exhibits, PLANS, PAYOFF),
        aims=AIMS,
    )
