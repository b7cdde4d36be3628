"""Choices of layout that the PDF, the Word document and the HTML page share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np
from PySide6.QtCore import QSizeF, Qt
from PySide6.QtGui import QImage

from engine.analysis.report.document import Heading, Part, Section
from engine.core.numbers import format_percent
from engine.presentation.chart import Chart
from engine.presentation.earth import Earth
from engine.presentation.table import Column, Table
from ui.charts.fitting import fitted_extent

TONES = {"good": "good", "bad": "bad", "caution": "caution", "neutral": "accent"}
CHART_TEXT = 11
PLATE = QSizeF(270, 200)  # of its map

_MOST_ROWS, _SHORT_TABLE, _FEWEST_ROWS = 200, 60, 20
_SPARE_ROWS = 3  # so few are not worth leaving out
_LOGO = QSizeF(150, 56)
_TALL, _TALLEST_MAP = 1.4, 560  # a map's height over its width, and the pixels that it may then have
_NEGLIGIBLE = 1e-4


def arranged(section: Section) -> Iterator[Part | tuple[Chart, Chart]]:
    """Pairs neighbouring charts, and shortens endless tables."""
    waiting: Chart | None = None
    for part in _with_single_titles(section.parts, section.title):
        if isinstance(part, Chart) and _fits_half(part):
            if waiting:
                yield waiting, part
            waiting = None if waiting else part
            continue
        if waiting:
            yield waiting
            waiting = None
        yield _shortened(part) if isinstance(part, Table) else part
    if waiting:
        yield waiting


def _with_single_titles(parts: Sequence[Part], heading: str) -> Iterator[Part]:
    """A title never repeats the heading above, and that of a table or chart alone under a heading takes its place."""
    parts = [part for part in parts if not (isinstance(part, Table) and part.printed == 0)]
    for index, part in enumerate(parts):
        if isinstance(part, Heading):
            under = list(takewhile(lambda each: not isinstance(each, Heading), parts[index + 1 :]))
            own = under[0].title if len(under) == 1 and isinstance(under[0], Chart | Table) else ""
            heading = own or part.text
            yield from [Heading(heading)] * bool(under)
        else:
            yield replace(part, title="") if isinstance(part, Chart | Table) and part.title == heading else part


def chart_height(chart: Chart, width: float) -> float:
    if chart.is_map:
        left, bottom, right, top = fitted_extent(chart)
        shape = (top - bottom) / (right - left)
        return min(max(40 + (width - 70) * shape, 170), _TALLEST_MAP if shape > _TALL else 400)
    if chart.y.categories:
        return min(max(85 + 22 * len(chart.y.categories), 150), 620)
    legend = sum(len(label) + 6 for label in {getattr(mark, "label", "") for mark in chart.marks} if label)
    return (270 if chart.scale else 215) + 14 * min(6 * legend // width, 6)


def lone_height(chart: Chart, width: float, most: float) -> float:
    """Of a chart that has the page's width to itself. A real place is given room to show its surroundings."""
    if any(isinstance(mark, Earth) for mark in chart.marks):
        return min(most, max(1.6 * chart_height(chart, width), 0.7 * width))
    return min(most, 1.4 * chart_height(chart, width))


def logo_size(logo: QImage) -> QSizeF:
    return QSizeF(logo.size()).scaled(_LOGO, Qt.AspectRatioMode.KeepAspectRatio)


def aligns_right(column: Column) -> bool:
    """Numbers do, also when they have been put into words with their change."""
    return column.numeric or column.holds == "amounts"


def set_apart(columns: Sequence[Column]) -> list[bool]:
    """Words that follow a number need a wider gap, unless they are its unit."""
    right = [aligns_right(column) for column in columns]
    return [i > 0 and right[i - 1] and not right[i] and column.holds != "units" for i, column in enumerate(columns)]


def _fits_half(chart: Chart) -> bool:
    if chart.is_map and any(isinstance(mark, Earth) for mark in chart.marks):
        return False  # its names and legend need the whole width
    return len(chart.x.categories) <= 4 and max(map(len, chart.y.categories), default=0) <= 20


def _shortened(table: Table) -> Table:
    """Without columns that are blank throughout."""
    rows, reason = _rows_worth_printing(table)
    columns = [replace(column, values=column.values[:rows]) for column in table.columns]
    columns = [column for column in columns if any(map(column.text, range(len(column.values))))] or columns
    if table.row_count <= rows:
        return replace(table, columns=columns)
    remark = f"These are the first {rows} of {table.row_count:,} rows.{reason} The spreadsheet report has them all."
    return Table(table.title, columns, f"{table.caption} {remark}".strip())


def _rows_worth_printing(table: Table) -> tuple[int, str]:
    """A list of shapes is cut short, and any long ranking where its first share has become too small to show."""
    if most := table.printed or _FEWEST_ROWS * table.selects:
        return most if table.row_count > most + _SPARE_ROWS else table.row_count, ""
    share = next((column for column in table.columns if column.percent), None)
    if share and table.row_count > _SHORT_TABLE:
        negligible = np.abs(np.array(share.values, dtype=float)) < _NEGLIGIBLE
        rows = max(int(np.flatnonzero(~negligible).max(initial=0)) + 1, _FEWEST_ROWS)
        if rows < _MOST_ROWS:
            return rows, f" In the rest, “{share.label}” is under {format_percent(_NEGLIGIBLE)}."
    return _MOST_ROWS, ""
