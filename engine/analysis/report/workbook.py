"""A report as tables for a spreadsheet: its words, then every table and the numbers behind every plot."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from engine.analysis.report.document import (
    Bullets,
    Equations,
    Heading,
    Note,
    Part,
    Plate,
    Report,
    Section,
    Tiles,
    Verdict,
)
from engine.presentation.chart import Axis, Band, Bars, Chart, HeatMap, Line, Mark, Points
from engine.presentation.table import Column, Table

_MOST_CELLS = 50_000  # of a heat map; more is a picture, and belongs in a GIS file


def report_tables(report: Report) -> list[Table]:
    rows = [("Question", report.title), ("Study", f"{report.kind} · {report.byline}"), ("Program", report.program)]
    tables = list(report.data)
    for section in (report.front, *report.sections):
        rows += [(section.title, text) for part in section.parts for text in _words(part)]
        tables += [*section.data, *_tables(section)]
    return [
        Table("Report", [Column("Section", [row[0] for row in rows]), Column("Text", [row[1] for row in rows])]),
        *tables,
    ]


def _words(part: Part) -> list[str]:
    match part:
        case str():
            return [part]
        case Note():
            return [part.text]
        case Bullets():
            return list(part.items)
        case Equations():
            return list(part.lines)
        case Verdict():
            return [part.headline, *part.details, *part.cautions]
        case Tiles():
            return [" · ".join([f"{tile.label}: {tile.value}", *tile.lines]) for tile in part.tiles]
        case Chart() | Table() if part.title and part.caption:
            return [f"{part.title}: {part.caption}"]
    return []


def _tables(section: Section) -> Iterator[Table]:
    """Where a section brings its own numbers, its plots and untitled tables only show them."""
    heading = section.title
    for part in (each.table if isinstance(each, Plate) else each for each in section.parts):
        if isinstance(part, Heading):
            heading = part.text
        elif isinstance(part, Table) and (part.title or not section.data):
            yield replace(part, title=part.title or heading)
        elif isinstance(part, Chart) and not section.data and not part.is_map and (table := _plotted(part)):
            yield replace(table, title=part.title or heading)


def _plotted(chart: Chart) -> Table | None:
    series: list[Any] = [
        (name, *np.broadcast_arrays(*data)) for mark in chart.marks for name, *data in _series(mark, chart)
    ]
    if not series:
        return None
    names = [name for name, x, *_ in series for _ in range(x.size)]
    x, y, z = (np.concatenate([np.ravel(entry[place]) for entry in series]) for place in (1, 2, 3))
    columns = [Column("Series", names), _column(chart.x, x, "x"), _column(chart.y, y, "y")]
    return Table("", columns + ([Column(scale.label, z, scale.unit, scale.percent)] if (scale := chart.scale) else []))


def _series(mark: Mark, chart: Chart) -> Iterator[tuple[str, Any, Any, Any]]:
    match mark:
        case Line() | Points():
            yield mark.label, mark.x, mark.y, np.nan
        case Band():
            yield f"{mark.label} (low)".strip(), mark.x, mark.low, np.nan
            yield f"{mark.label} (high)".strip(), mark.x, mark.high, np.nan
        case Bars() if mark.horizontal:
            yield mark.label, mark.values, mark.positions, np.nan
        case Bars():
            yield mark.label, mark.positions, mark.values, np.nan
        case HeatMap() if mark.opacity and np.size(mark.values) <= _MOST_CELLS:
            rows, columns = np.shape(mark.values)
            x, y = _centres(chart.x, *mark.extent[::2], columns), _centres(chart.y, *mark.extent[1::2], rows)
            yield "", x[None, :], y[:, None], mark.values


def _centres(axis: Axis, low: float, high: float, count: int) -> Any:
    return (np.geomspace if axis.log else np.linspace)(low, high, 2 * count + 1)[1::2]


def _column(axis: Axis, values: Any, fallback: str) -> Column:
    if axis.categories:
        names = dict(enumerate(axis.categories))
        return Column(axis.label or "Category", [names.get(place) for place in np.round(values).tolist()])
    return Column(axis.label or fallback, values, axis.unit, axis.percent)
