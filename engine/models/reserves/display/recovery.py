"""The years after reserves close: the dip in catch, and the wait until it is back."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from engine.core import units
from engine.core.arrays import Floats
from engine.core.numbers import counted, format_number, format_percent, round_to
from engine.core.progress import Progress
from engine.models.interface import Block, Frame
from engine.models.reserves.display.outputs import TOTAL, YIELD
from engine.models.reserves.solver.closure import REMNANT, Dip, find_dip, time_scale
from engine.models.reserves.solver.outcome import Outcome
from engine.models.reserves.study.parameters import ReserveStudy
from engine.presentation.chart import SERIES, Axis, Chart, Line, Mark, Points, Rule, Style
from engine.presentation.summary import Output
from engine.study.base import Study

STARTS = {"fished_down": "A fished-down stock", "uniform": "A uniform stock", "point": "A release at one point"}
FROM_NO_RESERVES = "It starts from a sea with no reserves, and all of them close at once."

Advance = Callable[[Any, Frame[Any], float, Progress], Frame[Any]]
Readings = tuple[Output, Output]  # the catch and the stock

_LONGEST_RECOVERY = 500.0  # years
_SLACK = 0.002  # the run's mesh may be coarser than that of the steady state
_AT_ONCE = 1 / 24  # years
_NARROW = 0.6
_LEVEL_STYLES: tuple[Style, ...] = ("dotted", "dashed")
_YEARS = Axis("Time since closure", units.YEAR, low=0)


def after_closure(
    study: ReserveStudy, first: Frame[Any], advance: Advance, outcome: Outcome, progress: Progress
) -> tuple[Floats, Floats, Floats]:
    return until_settled(study, first, advance, outcome, progress, time_scale(study), (YIELD, TOTAL))


def until_settled(
    study: Study,
    first: Frame[Any],
    advance: Advance,
    outcome: Outcome,
    progress: Progress,
    scale: float,
    shown: Readings,
) -> tuple[Floats, Floats, Floats]:
    """Times, yields and stocks from the frame `first`, until the stock has settled and the catch recovered.

    `scale` is the years in which the stock makes most of a change.
    """
    goal, before = outcome.indicators, outcome.unprotected.catch if outcome.unprotected else 0.0
    near = 0.01 * abs(goal.total_abundance - first.readings[shown[1].key]) + _SLACK * goal.total_abundance
    frame, rows = first, []
    while True:
        catch, stock = (frame.readings[output.key] for output in shown)
        rows.append((frame.time, catch, stock))
        recovering = catch < before < goal.catch * (1 - _SLACK)
        settled = frame.time > scale and not recovering and abs(stock - goal.total_abundance) <= near
        if settled or frame.time >= _LONGEST_RECOVERY:
            times, catches, stocks = np.array(rows).T
            return times, catches, stocks
        frame = advance(study, frame, scale / 400 + frame.time / 25, progress)


def recovery_blocks(
    times: Floats,
    catch: Floats,
    stock: Floats,
    outcome: Outcome,
    shown: Readings = (YIELD, TOTAL),
    start: str = FROM_NO_RESERVES,
) -> list[Block]:
    """`outcome.unprotected` is the steady state from which the run began, and `start` says what that is."""
    assert outcome.unprotected is not None
    times, catch, stock = np.asarray(times), np.asarray(catch), np.asarray(stock)
    before, settled = outcome.unprotected.catch, outcome.indicators
    dip = find_dip(times, catch, before)
    catches: list[Mark] = [Line(times, catch, colour="orange"), Rule("y", settled.catch, "In the end", style="dotted")]
    if before > 0:
        catches += [Rule("y", before, "Before"), Points([dip.time], [dip.catch], "Lowest", "red")]
        if dip.recovered_at and settled.catch > before:
            catches.append(Points([dip.recovered_at], [before], "Recovered", "green", "diamond", 11))
    stocks: list[Mark] = [Line(times, stock), Rule("y", settled.total_abundance, "In the end", style="dotted")]
    story = (
        _catch_story(dip, catch[0], before, outcome, times[-1], shown[0]),
        _stock_story(times, stock, settled.total_abundance),
    )
    return [
        " ".join(story).strip(),
        Chart("Catch after closure", catches, _YEARS, _axis(shown[0], catch), start),
        Chart("Stock after closure", stocks, _YEARS, _axis(shown[1], stock)),
    ]


def _axis(output: Output, values: Floats) -> Axis:
    """From zero, unless that would flatten the change."""
    return Axis(output.label, output.unit, low=None if values.min() > _NARROW * values.max() else 0)


def running_charts(
    series: Mapping[str, Floats], now: float, outcome: Outcome | None, shown: Readings = (YIELD, TOTAL)
) -> list[Block]:
    """An animation's yield and stock so far, between the steady states with and without its reserves."""
    charts: list[Block] = []
    for output, figure, colour in zip(shown, ("catch", "total_abundance"), SERIES[1::-1], strict=True):
        levels = {"Long run": outcome.indicators, "No reserves": outcome.unprotected} if outcome else {}
        marks: list[Mark] = [
            Rule("y", getattr(level, figure), label, style=style)
            for (label, level), style in zip(levels.items(), _LEVEL_STYLES, strict=False)
            if level
        ]
        times, values = series["time"], series[output.key]
        marks += [Line(times, values, "", colour), Points([now], [np.interp(now, times, values)], "", colour)]
        charts.append(
            Chart(output.label, marks, Axis("Time", units.YEAR, low=0), Axis(output.label, output.unit, low=0))
        )
    return charts


def _catch_story(dip: Dip, first: float, before: float, outcome: Outcome, span: float, catch: Output) -> str:
    settled = outcome.indicators.catch
    if not outcome.indicators.persists:
        return "These reserves do not save the stock: it dwindles, and the catch with it."
    if not (outcome.unprotected and outcome.unprotected.persists):
        return (
            f"Without reserves the stock collapses, so this run starts from {format_percent(REMNANT)} of the "
            f"unfished stock. The catch settles at {catch.with_unit(settled)}."
        )
    if before == 0:
        return "Nothing is caught, before or after closure."
    if dip.catch >= before * (1 - 1e-3):
        fall = "The catch does not fall after closure."
    else:
        drop, sudden = format_percent(1 - dip.catch / before), format_percent(1 - first / before)
        if dip.time < _AT_ONCE or drop == sudden:
            fall = f"The catch falls by {drop} at once."
        elif first < (before + dip.catch) / 2:
            fall = f"The catch falls by {sudden} at once, and is {drop} down after {_years(dip.time)}."
        else:
            fall = f"The catch falls by {drop} over {_years(dip.time)}."
        if settled <= before:
            return f"{fall} It never fully recovers, and settles at {format_percent(settled / before)} of what it was."
        if dip.recovered_at:
            fall += f" It recovers {_years(dip.recovered_at)} after closure."
        else:
            fall += f" It recovers more than {_years(span)} after closure."
    if settled >= 3 * before:
        return f"{fall} In the end it is {format_number(settled / before, 2)} times as high as before."
    return f"{fall} In the end it is {format_percent(max(settled / before - 1, 0))} higher than before."


def _stock_story(times: Floats, stock: Floats, settled: float) -> str:
    if settled <= 1.01 * stock[0]:
        return ""
    mark = stock[0] + 0.9 * (settled - stock[0])
    if stock.max() < mark:
        return f"The stock is still rebuilding after {_years(times[-1])}."
    years = float(np.interp(mark, np.maximum.accumulate(stock), times))
    return f"The stock is nine tenths of the way to its new level after {_years(years)}."


def _years(value: float) -> str:
    if 1 <= (months := round(12 * value)) < 12:
        return counted(months, "month")
    return "1 year" if round_to(value, 2) == 1 else f"{format_number(value, 2)} years"
