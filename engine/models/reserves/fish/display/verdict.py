"""The verdict: each stock against its limit and target, and what the reserves do to the catch."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.core.numbers import format_number, format_percent
from engine.core.wording import listed
from engine.models.reserves.fish.display.outputs import CATCH_CHANGE, OUTPUTS, STOCK, catch_change, measures, weakest
from engine.models.reserves.fish.solver.solve import FishResult, SpeciesResult
from engine.models.reserves.fish.study.base import FishStudy
from engine.models.reserves.fish.study.fleet import Targets
from engine.models.reserves.map.display.rough_coast import on_rough_coast
from engine.models.reserves.map.study import SeaStudy
from engine.presentation.summary import Caution, Decisive, Figure, Numerical, Summary, Tone

_ROUGH = 0.01  # the error of an answer that has no estimate yet
_LEAST_TOLD = 0.001  # of a change in catch
_STARVED = 0.05  # of the larvae that a place would get in still water
_NOTABLE = 0.02  # of the habitat
_ON_THE_EDGE = 1.1  # a reproduction number
_FEW_SURVIVORS = 0.01
_USUAL_M_OVER_K = (0.2, 8.0)
_SLACK = 1e-5  # a stock that was set to the target meets it


def summarise(study: FishStudy, result: FishResult, warnings: Sequence[str] = ()) -> Summary:
    tone, status = _status(study.targets, result)
    if tone == "good" and any("fishing" in each.estimated for each in study.species):
        tone = "neutral"  # an assumption earns no tick
    found = measures(result)
    figures = [Figure(output, found[output.key]) for output in OUTPUTS]
    if len(result) > 1:
        figures[0] = Figure(replace(STOCK, label="Stock of the weakest species"), figures[0].value)
    cautions = (
        *warnings,
        *_shore(study),
        *(caution for each in result for caution in _cautions(each)),
        *_scale(result),
    )
    notes = (*_anchored(study), *(note for each in result for note in _notes(each)))
    summary = Summary(tone, f"{status} {_effect(result)}".strip(), tuple(figures), cautions, notes, status)
    return _with_errors(summary, _error(result))


def _error(result: FishResult) -> float:
    return max(_ROUGH if math.isnan(each.error) else each.error for each in result)


def _with_errors(summary: Summary, error: float) -> Summary:
    """The change in catch is a ratio less 1, so its error is a share of that ratio."""
    figures = [
        replace(each, error=error * (1 + each.value)) if each.output is CATCH_CHANGE and each.value else each
        for each in summary.with_error(error).figures
    ]
    return replace(summary, figures=tuple(figures))


def standing(targets: Targets, share: float) -> str:
    if share == 0:
        return "Collapses"
    if share < targets.limit - _SLACK:
        return "Overfished"
    return "Below target" if share < targets.target - _SLACK else "On target"


def _status(targets: Targets, result: FishResult) -> tuple[Tone, str]:
    low = weakest(result)
    share, several = low.steady.share_of_unfished, len(result) > 1
    if share == 0:
        gone = listed(each.name for each in result if not each.biomass)
        return "bad", f"Collapses: fishing leaves too few spawners of {gone}."
    level, limit, target = map(format_percent, (share, targets.limit, targets.target))
    if share < targets.limit - _SLACK:
        level = f"just under {level}" if level == limit else level
        return "bad", f"Overfished: {low.name} settles at {level} of unfished (limit {limit})."
    if share < targets.target - _SLACK:
        level = f"just under {level}" if level == target else level
        return "caution", f"Stock below target: {low.name} settles at {level} of unfished (target {target})."
    if several:
        return "good", f"Stocks on target: every species settles at {target} of unfished or more."
    return "good", f"Stock on target: {low.name} settles at {level} of unfished (target {target})."


def _effect(result: FishResult) -> str:
    change = catch_change(result)
    if not any(sum(each.protection) for each in result):
        return "No habitat is protected."
    if not any(each.catch for each in result):
        return "Nothing is caught." if weakest(result).biomass else ""
    if math.isnan(change):
        return "Without the reserves there would be no fishery."
    if abs(change) <= max(_error(result), _LEAST_TOLD):
        return "Reserves leave the catch about the same."
    if change >= 2:
        return f"Reserves make the catch {format_number(1 + change, 2)} times as large."
    if change > 0:
        return f"Reserves raise the catch by {format_percent(change)}."
    return f"Reserves lower the catch by {format_percent(-change)}."


def _shore(study: FishStudy) -> Iterator[str]:
    if isinstance(study, SeaStudy) and (rough := on_rough_coast(study)):
        yield Caution(
            "The built-in coast is good to a few hundred metres, which is too rough for "
            f"{listed(rough, 4, quoted=True)}.",
            "Import a better land file to replace it.",
        )


def _anchored(study: FishStudy) -> Iterator[str]:
    """Otherwise a reserve that is drawn in the baseline seems to do nothing."""
    if not study.baseline and any(each.landings is not None or each.fishing is None for each in study.species):
        yield Caution(
            "Today's landings and stock belong to the baseline's reserves.", "Draw any new reserve in a scenario."
        )


def _cautions(result: SpeciesResult) -> Iterator[str]:
    setting, stock = result.setting, result.setting.fishery.stock
    if (starved := stock.total((stock.retention < _STARVED).astype(float)) / stock.grid.capacity.sum()) > _NOTABLE:
        yield Decisive(
            f"The current leaves {format_percent(starved)} of the habitat of {result.name} almost without larvae. "
            "The figures assume that it is stocked all the same, so they are too hopeful there."
        )
    if 1 < result.reproduction_number < _ON_THE_EDGE:
        yield Decisive(
            f"{result.name} is on the edge of collapse, so a small change in any rate changes its figures greatly."
        )
    if setting.species.fishing is not None and setting.species.stock_today is not None:
        yield Caution(f"{result.name} has a fishing rate, so today's stock is not used.", "Empty the rate to use it.")
    life = setting.species.life
    if (survivors := math.exp(-life.natural_mortality * life.maturity_age)) < _FEW_SURVIVORS:
        yield Caution(
            f"At its natural mortality, only {format_percent(survivors)} of {result.name} would live to mature.",
            "Check that and the age at maturity.",
        )
    if not _USUAL_M_OVER_K[0] <= life.natural_mortality / life.growth <= _USUAL_M_OVER_K[1]:
        ratio = format_number(life.natural_mortality / life.growth, 2)
        yield f"The natural mortality of {result.name} is {ratio} times its growth rate. About 1.5 is usual."
    if "fishing" in setting.species.estimated:
        yield Decisive(
            f"The fishing on {result.name} is only assumed, and both gain and cost depend on it.",
            "Enter its fishing rate, or today's stock.",
        )
    if result.error > _ROUGH:
        yield Numerical(f"The figures for {result.name} are certain only to about {format_percent(result.error)}.")


def unscaled(result: FishResult) -> list[str]:
    """The species whose tonnes have no real scale."""
    species = [each.setting.species for each in result]
    return [each.name for each in species if each.landings is None and each.unfished_density == 1]


def _scale(result: FishResult) -> Iterator[str]:
    if names := unscaled(result):
        fact = f"Without landings, the tonnes of {listed(names)} are only relative: read changes, not amounts."
        yield Caution(fact, "Enter today's landings to make them real.")


def _notes(result: SpeciesResult) -> Iterator[str]:
    setting = result.setting
    if math.isfinite(result.log_ratio):
        ratio = format_number(math.exp(result.log_ratio), 2)
        yield f"{result.name} has {ratio} times the biomass inside reserves that it has on like habitat outside."
    if setting.species.fishing is None:
        yield f"From today's stock, {result.name} is fished at F = {format_number(setting.fishery.rate)} a year."
    if math.isfinite(result.error):
        error = "under 0.01%" if result.error < 1e-4 else format_percent(result.error)
        cells = len(setting.grid.habitat)
        yield f"{result.name} was solved on {cells:,} cells of habitat; the estimated numerical error is {error}."
    if result.reproduction_error > setting.site.tolerance:
        yield f"The reproduction number of {result.name} is good to about {format_percent(result.reproduction_error)}."
