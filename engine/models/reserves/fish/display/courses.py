"""The years after closure, and catch and stock against fishing."""

import math
from dataclasses import replace

import numpy as np

from engine.core import units
from engine.core.arrays import Floats
from engine.core.numbers import format_number
from engine.core.progress import Progress
from engine.models.interface import Block
from engine.models.reserves.display.recovery import FROM_NO_RESERVES, recovery_blocks, until_settled
from engine.models.reserves.fish.display import animation
from engine.models.reserves.fish.display.outputs import BIOMASS, CATCH, STOCK
from engine.models.reserves.fish.solver.setting import even, fishery_of, setting_of
from engine.models.reserves.fish.solver.site import SiteOf
from engine.models.reserves.fish.solver.solve import FishResult, quick
from engine.models.reserves.fish.study.base import FishStudy
from engine.models.reserves.solver.outcome import Indicators, Outcome
from engine.presentation.chart import SERIES, Axis, Chart, Line, Mark, Rule

READINGS = (CATCH, BIOMASS)
_FROM_TODAY = "It starts from the baseline's reserves and fishing."
_EFFORTS = 3 * np.linspace(0, 1, 25) ** 1.5


def totals(result: FishResult) -> Outcome:
    """All species together. Only the sign of the growth rate means anything."""

    def together(catch: float, biomass: float) -> Indicators:
        return Indicators(math.copysign(1, biomass or -1), catch, total_abundance=biomass)

    before = sum(each.setting.unfished_density * each.unprotected.biomass for each in result)
    return Outcome(
        together(sum(each.catch for each in result), sum(each.biomass for each in result)),
        min(each.protected_share for each in result),
        unprotected=together(sum(each.catch_without_reserves for each in result), before),
    )


def closure_blocks(site_of: SiteOf, study: FishStudy, _: FishResult, progress: Progress) -> list[Block]:
    # The steady states come from the run's own grids, so that the curves end on them.
    outcome, play = totals(quick(site_of, study, progress)), animation.animation(site_of)
    if study.baseline:  # a scenario starts from today's reserves and fishing
        outcome = replace(outcome, unprotected=totals(quick(site_of, study.today(), progress)).indicators)
        first = animation.from_today(site_of, study, progress)
    else:
        first = play.begin(study, "fished_down", None, progress)
    course = until_settled(study, first, play.advance, outcome, progress, animation.time_scale(study), READINGS)
    return recovery_blocks(*course, outcome, READINGS, _FROM_TODAY if study.baseline else FROM_NO_RESERVES)


def effort_blocks(site_of: SiteOf, study: FishStudy, _: FishResult, progress: Progress) -> list[Block]:
    study, catch = study.with_values({"fleet.effort": 1.0}), np.zeros((2, len(_EFFORTS)))
    stocks: list[Mark] = []
    for index, species in enumerate(study.species):
        setting, shares = setting_of(study, index, site_of, even, progress), np.zeros_like(catch)
        for column, effort in enumerate(_EFFORTS):
            progress.step((index + column / len(_EFFORTS)) / len(study.species))
            fishery = fishery_of(setting.fishery.stock, setting.site, study.fleet, effort * setting.fishery.rate)
            for row, steady in enumerate((fishery.settle(setting.cover.take, progress), fishery.unprotected(progress))):
                catch[row, column] += setting.unfished_density * steady.catch
                shares[row, column] = steady.share_of_unfished
        colour = SERIES[index % len(SERIES)]
        stocks += [Line(_EFFORTS, shares[0], species.name, colour), Line(_EFFORTS, shares[1], "", colour, "dashed")]
    catches = [Line(_EFFORTS, catch[0], "These reserves"), Line(_EFFORTS, catch[1], "No reserves", style="dashed")]
    stocks += [
        Rule("y", study.targets.target, "Target", "green", "dotted"),
        Rule("y", study.targets.limit, "Limit", "red", "dotted"),
    ]
    across, today = Axis("Fishing effort", units.TIMES_PRESENT, low=0), Rule("x", 1.0, "Today", style="dotted")
    return [
        Chart(
            "Catch against fishing", [*catches, today], across, Axis(CATCH.label, CATCH.unit, low=0), _peak(catch[0])
        ),
        Chart(
            "Stock against fishing",
            [*stocks, today],
            across,
            Axis(STOCK.label, percent=True, low=0),
            "The dashed curves are without reserves.",
        ),
    ]


def _peak(catch: Floats) -> str:
    if not (best := int(catch.argmax())):
        return ""
    if best == len(catch) - 1:
        return f"With these reserves, it is still rising at {format_number(_EFFORTS[best])} times today's fishing."
    around = slice(best - 1, best + 2)
    bend, slope, _ = np.polyfit(_EFFORTS[around], catch[around], 2)
    return f"With these reserves, it peaks at about {format_number(-slope / (2 * bend), 2)} times today's fishing."
