"""The plans in words, in a table and on the map."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from engine.core import units
from engine.core.arrays import Floats
from engine.core.numbers import UNDEFINED, format_percent
from engine.core.wording import listed
from engine.models.briefing import Shortlist
from engine.models.interface import Block
from engine.models.reserves.fish.display.outputs import BIOMASS, CATCH, PROTECTED, STOCK
from engine.models.reserves.fish.map.planning.aims import COST
from engine.models.reserves.fish.map.planning.base_map import unnamed_map
from engine.models.reserves.fish.map.planning.cost import priced_units
from engine.models.reserves.fish.map.planning.proposals import REPEATS, Proposal, Proposals
from engine.models.reserves.fish.map.planning.robustness import Robustness
from engine.models.reserves.fish.map.planning.trade_off import TradeOff
from engine.models.reserves.fish.map.seabed import seabed_of
from engine.models.reserves.fish.map.study import FishMap
from engine.models.reserves.map.grid.regions import layout_of
from engine.presentation.chart import Chart, ColourScale, Discs, Mark, Names, Shapes
from engine.presentation.summary import Figure, Output
from engine.presentation.table import Column, Table

_SPAN = (0.05, 0.95)
_MOST_NAMED = 12
_LEAST_MARGIN = 1e-3  # of the goal
_RING = 0.04  # of the sea's breadth


def findings(found: Proposals) -> list[str]:
    """Anything removed is said first. A plan is called best only beyond the error."""
    best, sentences = found.plans[0], []
    if freed := [reserve.id for reserve in found.study.reserves if not reserve.kept]:
        sentences.append(f"Every plan removes what you freed: {listed(freed, 3, quoted=True)}.")
    if not best.meets:
        return [*sentences, "No plan was found that meets this aim. The nearest is shown."]
    if not best.plan:
        return [*sentences, "The reserves that are kept already meet this aim, and no new one was found to better it."]
    tied, why = _tied(found)
    if len(found.plans) == 1:
        return [*sentences, "This plan meets your aim."]
    if tied > 1:
        return [*sentences, f"All these plans meet your aim. The first {tied} tie for the best.", why]
    return [*sentences, f"All these plans meet your aim, and “{best.name}” does so best."]


def _tied(found: Proposals) -> tuple[int, str]:
    """How many plans lead, and by what margin that is judged."""
    goal, best = found.goal, found.plans[0]
    margin = 0.0 if goal.exact else max(best.error + max(each.error for each in found.plans), _LEAST_MARGIN)
    top = best.value(goal)
    count = sum(bool(goal.ties(each.value(goal), top, margin * abs(top))) for each in found.plans)
    if goal.exact:
        return count, "They cost the same."
    return count, f"A difference in {goal.label.lower()} of under {format_percent(margin)} is too small to tell."


def _standings(found: Proposals) -> Iterator[tuple[FishMap, str]]:
    (tied, why), count = _tied(found), len(found.plans)
    for place, plan in enumerate(found.plans if count > 1 else ()):
        if place >= tied:
            text = f"The search suggested {count} plans that meet the aim, and “{found.plans[0].name}” does so better."
        elif tied > 1:
            others = listed([each.name for each in found.plans[:tied] if each is not plan], quoted=True)
            text = f"It is not the only choice: of the {count} plans that the search suggested, it ties with {others}."
            text += f" {why}"
        else:
            text = f"It is the best of the {count} plans that the search suggested."
        yield plan.study, text


def plan_table(found: Proposals, held: Robustness | None = None) -> Table:
    """A row for each plan, in their order."""
    plans, today = found.plans, found.today

    def changes(output: Output) -> list[str]:
        return [str(_figure(each, output).change_from(_figure(today, output))) or UNDEFINED for each in plans]

    def shares(label: str, output: Output) -> Column:
        about = f"{output.help} Today it is {format_percent(today.measures[output.key])}."
        return Column(label, [each.value(output) for each in plans], percent=True, help=about)

    added = [sum(shape.area for shape in _new(found, each).values()) for each in plans]
    columns = [
        Column("Plan", [each.name for each in plans]),
        Column("New", added, units.KM2, help="The water in the plan's new reserves."),
        shares("Protected", PROTECTED),
        Column("Catch", changes(CATCH), holds="amounts", help="Against today's, once the stocks have settled."),
        shares("Stock", STOCK),
    ]
    if len(found.study.species) > 1:
        columns.append(
            Column("All stocks", changes(BIOMASS), holds="amounts", help="Their weight together, against today's.")
        )
    if found.study.planning_units:
        costs = [each.value(COST) - today.value(COST) for each in plans]
        columns.append(Column("Added cost", costs, help="Of your planning units, beyond that of today's reserves."))
    caption = "Only no-take counts as protected. "
    caption += "Catch is against today's, and stock is a share of unfished. Better plans may exist."
    if held and len(held.stock):
        about = f"In nine out of ten of {len(held.stock)} samples of the species' ranges."
        columns.append(Column("Catch could be", list(_spans(held.catch - 1, "{:+.1%}")), help=about))
        columns.append(Column("Stock could be", list(_spans(held.stock, "{:.0%}")), help=about))
        caption += f" The last two columns hold in nine out of ten of {len(held.stock)} samples of the species' ranges."
        caption += " They come from a coarser grid than a scenario's ranges, and may differ a little from those."
    if held and (failed := held.tried - len(held.stock)):
        caption += f" Of {held.tried} samples of the ranges, {failed} could not be solved."
    return Table("Suggested plans", columns, caption)


def plan_chart(found: Proposals, proposal: Proposal) -> Chart:
    new, study = _new(found, proposal), proposal.study
    seabeds = dict.fromkeys(seabed_of(study, each) for each in study.species if each.habitat)
    habitat = [Shapes([each.shape for each in seabeds], "Habitat", "sky", opacity=0.4)] if seabeds else []
    kept = study.changed(reserves=[each for each in study.reserves if each.id not in new])
    chart, water = unnamed_map(kept, proposal.name, "", habitat), study.water
    marks = list(chart.marks)
    if freed := [reserve.shape.shape & water for reserve in found.study.reserves if not reserve.kept]:
        marks.append(Shapes([shape for shape in freed if shape.area], "Removed", "grey", opacity=0, style="dotted"))
    if new:
        marks += [Shapes(list(new.values()), "New", "red", opacity=0.8), *_pointers(new, np.sqrt(water.area))]
    return replace(chart, marks=marks)


def _pointers(new: dict[str, Any], breadth: float) -> list[Mark]:
    """Their names, and a ring round any that is too small to see in a sea this broad."""
    if len(new) > _MOST_NAMED:
        return []
    left, bottom, right, top = shapely.bounds(list(new.values())).T
    x, y, ring = (left + right) / 2, (bottom + top) / 2, _RING * breadth
    small = np.hypot(right - left, top - bottom) < 2 * ring
    rings = Discs(x[small], y[small], np.full(small.sum(), ring), colour="red", opacity=0, style="dotted")
    return [rings, Names(x, y, list(new), np.where(small, ring, y - bottom), above=y > y.mean())]


def chosen_chart(found: Proposals) -> Chart:
    assert found.chosen is not None
    scale, ever = ColourScale("Chosen", 0.0, 1.0, percent=True, palette="heat"), found.chosen > 0
    levels = np.unique(found.chosen[ever])
    places = [shapely.union_all(found.task.blocks.units[found.chosen == level]) for level in levels]
    caption = (
        f"The share of {REPEATS} separate searches that closed each place. Each was swayed by about the model's "
        "error. A place that most of them chose is hard to do without; where none stands out, there is room to "
        "negotiate."
    )
    marks = [Shapes(places, values=levels, scale=scale)]
    return unnamed_map(found.study, "How often each place was chosen", caption, marks)


def units_chart(study: FishMap) -> Chart:
    priced, costs = priced_units(study), np.array([unit.cost for unit in study.planning_units])
    scale, wet = ColourScale("Cost", 0.0, float(costs.max()) or 1.0), priced.water > 0
    return unnamed_map(
        study, "Planning units", "", [Shapes(priced.shapes[wet], values=costs[wet], scale=scale, opacity=0.5)]
    )


def plan_blocks(found: Proposals, held: Robustness | None = None, weighed: TradeOff | None = None) -> list[Block]:
    assert found.goal.proviso
    words = Shortlist(" ".join([f"{found.goal.proviso.aim}.", *findings(found)]))
    words.standings = list(_standings(found))
    curve = [weighed.chart()] if weighed else []
    often = [] if found.chosen is None else [chosen_chart(found)]
    return [words, plan_table(found, held), *(plan_chart(found, each) for each in found.plans), *often, *curve]


def _figure(proposal: Proposal, output: Output) -> Figure:
    value = proposal.value(output)
    return Figure(output, value, 0.0 if output.exact else proposal.error * abs(value))


def _new(found: Proposals, proposal: Proposal) -> dict[str, Any]:
    """The water of each, by name."""
    pairs = zip(proposal.study.reserves, layout_of(proposal.study).reserves, strict=True)
    return {reserve.id: water for reserve, water in pairs if reserve not in found.study.reserves and water.area}


def _spans(samples: Floats, pattern: str) -> Iterator[str]:
    for values in samples.T:
        known = values[~np.isnan(values)]
        quantiles = np.quantile(known, _SPAN, method="nearest") if known.size else ()  # as under “How sure is it?”
        ends = [pattern.format(end).replace("-", "−") for end in quantiles]
        yield " to ".join(ends) or UNDEFINED
