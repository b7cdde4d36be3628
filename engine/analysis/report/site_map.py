"""The map of a proposal, with what it makes and what it removes marked and named."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
import shapely

from engine.analysis.comparing.comparison import Answers
from engine.analysis.comparing.side_by_side import scenes
from engine.analysis.report.document import Gallery, Part
from engine.analysis.report.proposal import Proposal
from engine.core.arrays import Extent, Floats
from engine.geography.plane import systems_of
from engine.geography.systems import LON_LAT
from engine.geography.world.islands import islands
from engine.models.interface import Answer
from engine.presentation.chart import Chart, Colour, Discs, Mark, Names, Points, Shapes, Style
from engine.presentation.earth import Earth, Graticule, TownNames
from engine.presentation.summary import fact_of
from engine.study.base import BASELINE
from engine.study.siting import with_locator, with_surroundings

_MARGIN, _CLOSE_MARGIN = 0.06, 0.25
_OVERHANG = 0.1  # of the width of what matters: how much of a place is shown beyond it
_WIDEST_VIEW = 12.0  # in widths of all that is proposed: any wider, and it could hardly be seen
# A model that frames its own maps has close-ups too, and so may show twice as much.
_ROOM_FOR_A_NAME, _HALF_A_LINE = 0.15, 0.017  # of the map's width
_RUNS = range(3, 9)  # of maps
_REMOVED = "Removed"
_STAYING = {"Reserve": "Existing reserve"}
_MOST_NAMED, _MOST_OTHERS, _MOST_OUTLINES = 30, 10, 50


def printed(chart: Chart, answer: Answer[Any, Any], concerned: Sequence[Any] = ()) -> Chart:
    """A map gets its surroundings, is cut to what matters, and loses names that would hide it."""
    if not chart.is_map:
        return chart
    marks = [_other_names(mark, {}, answer) if isinstance(mark, Names) else mark for mark in chart.marks]
    marks = [mark for mark in marks if not (chart.scale and _buries_colours(mark))]
    return _framed(
        with_surroundings(replace(chart, marks=marks, caption=fact_of(chart.caption)), answer.study), answer, concerned
    )


def gathered(parts: Sequence[Part]) -> list[Part]:
    """A run of plain maps, such as one for each plan, is set side by side. Their titles stand in for their names."""
    found: list[Part] = []
    for is_plain, group in groupby(parts, lambda p: isinstance(p, Chart) and p.is_map and not (p.scale or p.caption)):
        run: list[Any] = list(group)
        if is_plain and len(run) in _RUNS:
            bare = [replace(c, marks=[m for m in c.marks if not isinstance(m, Names | Graticule)]) for c in run]
            run = [Gallery(bare)]
        found += run
    return found


def _buries_colours(mark: Mark) -> bool:
    return isinstance(mark, Shapes) and mark.label == "Reserve" and len(mark.polygons) > _MOST_OUTLINES


def framed_scenes(answers: Answers, *, differences: bool = False) -> list[Chart]:
    return [printed(chart, answers[BASELINE]) for chart in scenes(answers, differences=differences)]


def proposal_map(proposal: Proposal) -> Chart:
    answer, inquiry = proposal.after, proposal.inquiry
    chart = with_surroundings(inquiry.map, answer.study) if inquiry else answer.scene(proposal.briefing.layer)
    proposed, removed = _shapes(proposal)
    if proposal.name == BASELINE:  # its reserves may be there already, so none is marked as proposed
        chart = printed(replace(chart, title="", caption=""), answer, list(proposed.values()))
        return with_locator(replace(chart, marks=[*chart.marks, *_island_names(chart, answer)]))
    marks = _marked(proposal, chart)
    # A name gives way to any that is drawn before it.
    concerned = dict(list((proposed | removed).items())[:_MOST_NAMED])
    if concerned:
        left, _, right, _ = shapely.total_bounds(_ground(chart, answer))
        marks.append(_names(concerned, removed, right - left, chart))
    marks += _island_names(chart, answer)
    marks += [_other_names(m, concerned, answer) for m in chart.marks if isinstance(m, Names | TownNames)]
    chart = replace(chart, title="", marks=marks, caption="" if proposal.briefing.layer else fact_of(chart.caption))
    return with_locator(_framed(chart, answer, [*proposed.values(), *removed.values()]))


def close_up(proposal: Proposal, name: str, corners: Names) -> Chart:
    """Of one place. The land does not hide its outline, since a corner may lie there."""
    chart, shape = proposal.after.scene(proposal.briefing.layer), _shapes(proposal)[0][name]
    marks: list[Any] = [m for m in _marked(proposal, chart) if isinstance(m, Shapes | Earth)]
    marks = [m for m in marks if getattr(m, "label", "") != _REMOVED]
    marks = [replace(m, label="", values=None, scale=None) if isinstance(m, Shapes) else m for m in marks]
    marks += [Shapes([shape], "", "ink", opacity=0, style="dashed"), corners]
    marks += [mark for mark in chart.marks if isinstance(mark, TownNames)]
    return _cut_to(replace(chart, title="", caption="", marks=marks), np.reshape(shape.bounds, (2, 2)), _CLOSE_MARGIN)


def _shapes(proposal: Proposal) -> list[dict[str, Any]]:
    """Those proposed and those removed."""
    return [
        {name: shape for _, places in proposal.places for name, shape in places[side].items() if shape is not None}
        for side in (0, 1)
    ]


def _marked(proposal: Proposal, chart: Chart) -> list[Mark]:
    """The chart's marks without their names, and with what is proposed and removed."""
    marks: list[Mark] = [mark for mark in chart.marks if not isinstance(mark, Names | TownNames)]
    if proposal.name == BASELINE:
        return marks
    proposed, removed = _shapes(proposal)
    marks = [_without(mark, list(proposed.values())) for mark in marks]
    land = next((i for i, mark in enumerate(marks) if isinstance(mark, Shapes) and mark.colour == "land"), len(marks))
    place = land if proposal.briefing.layer else len(marks)  # land hides part of a reserve, but nothing on it
    colour: Colour = "red" if chart.scale else "orange"
    marks[place:place] = _outlines(
        proposed, "Proposed", colour, "solid", 0 if chart.scale and not proposal.inquiry else 0.6
    )
    return marks + _outlines(removed, _REMOVED, "ink", "dashed", 0)


def _island_names(chart: Chart, answer: Answer[Any, Any]) -> list[Mark]:
    if not any(isinstance(mark, Earth) for mark in chart.marks):
        return []
    names, _, latitude, longitude = zip(*islands(), strict=True)
    x, y = LON_LAT.convert(np.array(longitude), np.array(latitude), systems_of(answer.study.projection)[0])
    rows = np.flatnonzero(shapely.intersects_xy(shapely.box(*shapely.total_bounds(_ground(chart, answer))), x, y))
    return [Names(x[rows], y[rows], [names[row] for row in rows], colour="grey")] if rows.size else []


def _without(mark: Mark, proposed: list[Any]) -> Mark:
    """A reserve that is drawn as proposed is not also drawn as one of those that stay."""
    if not isinstance(mark, Shapes) or mark.colour != "green" or mark.values is not None or not len(mark.polygons):
        return mark
    tree = shapely.STRtree(proposed)

    def stays(shape: Any) -> bool:
        return all(shape.intersection(proposed[row]).area < 0.999 * shape.area for row in tree.query(shape))

    kept = list(filter(stays, mark.polygons))
    return replace(mark, polygons=kept, label=_STAYING.get(mark.label, mark.label) if kept else "")


def _outlines(places: Mapping[str, Any], label: str, colour: Colour, style: Style, fill: float) -> list[Mark]:
    areas = [shape for shape in places.values() if shape.area]
    x, y = shapely.get_coordinates([shape for shape in places.values() if not shape.area]).T
    marks: list[Mark] = [Shapes(areas, label, colour, opacity=fill, style=style)] if areas else []
    return [*marks, Points(x, y, label, colour, "star", 20, hollow=not fill)] if x.size else marks


def _names(places: Mapping[str, Any], removed: Collection[str], breadth: float, chart: Chart) -> Names:
    """A name stands in a place's water. Of one too small for that on a map of this `breadth`, it stands beside it."""
    left, bottom, right, top = shapely.bounds(list(places.values())).T
    x, y, drop = (left + right) / 2, (bottom + top) / 2, np.fmax((top - bottom) / 2, 1e-9)
    raised = np.zeros(len(places), bool)
    land = [
        each for mark in chart.marks if isinstance(mark, Shapes) and mark.colour == "land" for each in mark.polygons
    ]
    for row, (name, shape) in enumerate(places.items()):
        if name in removed:  # what is proposed may take its place
            continue
        above, below = top[row] + _HALF_A_LINE * breadth, bottom[row] - _HALF_A_LINE * breadth
        if min(right[row] - left[row], top[row] - bottom[row]) > _ROOM_FOR_A_NAME * breadth:
            water = shape.difference(shapely.union_all(shapely.intersection(land, shape)))
            x[row], y[row] = shapely.maximum_inscribed_circle(water if water.area else shape).coords[0]
            drop[row] = 0
        elif shapely.intersects_xy(land, x[row], below).any() > shapely.intersects_xy(land, x[row], above).any():
            raised[row] = True
    return Names(x, y, list(places), drop, above=raised)


def _other_names(mark: Names | TownNames, named: Mapping[str, Any], answer: Answer[Any, Any]) -> Mark:
    if isinstance(mark, TownNames):
        return mark
    rows = [row for row, text in enumerate(mark.texts) if text not in named]
    if answer.model.briefing and answer.model.briefing.layer and len(rows) > _MOST_OTHERS:
        rows = []  # so many reserves' names would hide the habitat
    return mark.only(rows)


def _framed(chart: Chart, answer: Answer[Any, Any], concerned: Sequence[Any] = ()) -> Chart:
    """Cut to the part of the map that matters, and closer still if what is `concerned` would be too small to see."""
    frame = answer.model.briefing and answer.model.briefing.frame
    if not (chart.is_map and chart.to_scale and (frame or concerned)):
        return chart
    concerned = _near(concerned, frame(answer.study)) if frame else concerned
    whole = shapely.total_bounds([*_ground(chart, answer), *concerned]).reshape(2, 2)
    own = shapely.total_bounds(concerned).reshape(2, 2) if concerned else whole
    reach = _WIDEST_VIEW * (2 if frame else 1) * np.ptp(own, axis=0).max() / 2 or np.inf
    if not frame and 2 * reach >= np.ptp(whole, axis=0).max():
        return chart
    low, high = np.fmax(whole[0], own.mean(axis=0) - reach), np.fmin(whole[1], own.mean(axis=0) + reach)
    return _cut_to(chart, np.array([low, high]), _MARGIN)


def _cut_to(chart: Chart, corners: Floats, share: float) -> Chart:
    """With a margin that is a `share` of the longer side."""
    (low, high), margin = corners, share * np.ptp(corners, axis=0).max()
    (left, bottom), (right, top) = (low - margin).tolist(), (high + margin).tolist()
    return replace(chart, x=replace(chart.x, low=left, high=right), y=replace(chart.y, low=bottom, high=top))


def _near(shapes: Sequence[Any], frame: Extent) -> list[Any]:
    """A reserve may run far beyond what was studied."""
    left, bottom, right, top = frame
    room = shapely.box(*frame).buffer(_OVERHANG * max(right - left, top - bottom), join_style="mitre")
    return [part for shape in shapes if not (part := shape.envelope.intersection(room)).is_empty]


def _ground(chart: Chart, answer: Answer[Any, Any]) -> list[Any]:
    """Shapes that span the part of the map that matters."""
    if frame := answer.model.briefing and answer.model.briefing.frame:
        return [shapely.box(*frame(answer.study))]
    discs = [
        shapely.multipoints(np.column_stack([m.x, m.y])) for m in chart.marks if isinstance(m, Discs) and np.size(m.x)
    ]
    return [*discs, *(shape for mark in chart.marks if isinstance(mark, Shapes) for shape in mark.polygons)]
