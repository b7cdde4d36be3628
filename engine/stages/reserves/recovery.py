"""The years after reserves close: the dip in catch, and the wait until it is back."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.model import Block
from engine.numbers import format_number, format_percent
from engine.presentation.chart import Axis, Chart, Line, Mark, Points, Rule
from engine.stages.reserves.outputs import TOTAL, YIELD, Outcome

STARTS = {"fished_down": "A fished-down stock", "uniform": "A uniform stock", "point": "A release at one point"}
# Where fishing without reserves leaves nothing, the fished-down start is this share of the unfished stock.
REMNANT = 0.01

_YEARS = Axis("Time since closure", "yr", low=0)


@dataclass(frozen=True)
class Dip:
    time: float
    catch: float
    recovered_at: float | None  # when the catch is back to what it was; None if not within the run


def find_dip(times: Floats, catch: Floats, before: float) -> Dip:
    lowest = int(np.argmin(catch))
    back = lowest + np.flatnonzero(catch[lowest:] >= before)
    if not len(back):
        return Dip(times[lowest], catch[lowest], None)
    around = slice(max(back[0] - 1, lowest), back[0] + 1)
    return Dip(times[lowest], catch[lowest], float(np.interp(before, catch[around], times[around])))


def recovery_blocks(times: Floats, catch: Floats, stock: Floats, outcome: Outcome) -> list[Block]:
    """For a run from the fished-down start. `outcome` must have its steady state without reserves."""
    assert outcome.unprotected is not None
    times, catch, stock = np.asarray(times), np.asarray(catch), np.asarray(stock)
    before, settled = outcome.unprotected.catch, outcome.indicators
    dip = find_dip(times, catch, before)
    catches: list[Mark] = [Line(times, catch, colour="orange"), Rule("y", settled.catch, "In the end", style="dotted")]
    if before > 0:
        catches += [Rule("y", before, "Before closure"), Points([dip.time], [dip.catch], "Lowest", "red")]
        if dip.recovered_at and settled.catch > before:
            catches.append(Points([dip.recovered_at], [before], "Recovered", "green", "diamond", 11))
    stocks: list[Mark] = [Line(times, stock), Rule("y", settled.total_abundance, "In the end", style="dotted")]
    story = _catch_story(dip, before, outcome, times[-1]), _stock_story(times, stock, settled.total_abundance)
    return [
        " ".join(story).strip(),
        Chart("Catch after closure", catches, _YEARS, Axis(YIELD.label, YIELD.unit, low=0)),
        Chart("Stock after closure", stocks, _YEARS, Axis(TOTAL.label, TOTAL.unit, low=0)),
    ]


def _catch_story(dip: Dip, before: float, outcome: Outcome, span: float) -> str:
    settled = outcome.indicators.catch
    if not outcome.indicators.persists:
        return "These reserves do not save the stock: it dwindles, and the catch with it."
    if not (outcome.unprotected and outcome.unprotected.persists):
        return (
            f"Without reserves the stock collapses, so this run starts from {format_percent(REMNANT)} of the "
            f"unfished stock. The catch settles at {YIELD.with_unit(settled)}."
        )
    if before == 0:
        return "Nothing is caught, before or after closure."
    if dip.catch >= before * (1 - 1e-3):
        fall = "The catch does not fall after closure."
    else:
        when = "at once" if dip.time == 0 else f"over {_years(dip.time)}"
        fall = f"After closure the catch falls by {format_percent(1 - dip.catch / before)} {when}."
        if settled <= before:
            return f"{fall} It never fully recovers, and settles at {format_percent(settled / before)} of what it was."
        wait = f"after {_years(dip.recovered_at)}" if dip.recovered_at else f"only after more than {_years(span)}"
        fall += f" It is back to what it was {wait}."
    return f"{fall} In the end it is {format_percent(settled / before)} of what it was."


def _stock_story(times: Floats, stock: Floats, settled: float) -> str:
    if settled <= 1.01 * stock[0]:
        return ""
    mark = stock[0] + 0.9 * (settled - stock[0])
    if stock.max() < mark:
        return f"The stock is still rebuilding after {_years(times[-1])}."
    years = float(np.interp(mark, np.maximum.accumulate(stock), times))
    return f"The stock makes nine tenths of its gain in {_years(years)}."


def _years(value: float) -> str:
    text = format_number(value, 2)
    return f"{text} year" if text == "1" else f"{text} years"
