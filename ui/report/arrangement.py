"""Choices of layout that the PDF and the HTML page share."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.analysis.report.document import Heading, Part
from engine.presentation.chart import Chart
from engine.presentation.table import Column, Table
from ui.charts.fitting import fitted_extent

TONES = {"good": "good", "bad": "bad", "caution": "caution", "neutral": "accent"}
CHART_TEXT = 11

_MOST_ROWS = 200
_NUMBER = re.compile(r"$|[<>]?[+−]?[\d∞][\d.,×⁻⁰¹²³⁴⁵⁶⁷⁸⁹]*(%| points)?($|\n| \()|–|no change")


def arranged(parts: Sequence[Part]) -> Iterator[Part | tuple[Chart, Chart]]:
    """Pairs neighbouring charts, shortens endless tables, and drops a title that only repeats its heading."""
    waiting: Chart | None = None
    heading = ""
    for part in parts:
        heading = part.text if isinstance(part, Heading) else heading
        if isinstance(part, Chart | Table) and part.title == heading:
            part = replace(part, title="")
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


def chart_height(chart: Chart, width: float) -> float:
    if chart.is_map:
        left, bottom, right, top = fitted_extent(chart)
        return min(max(40 + (width - 70) * (top - bottom) / (right - left), 170), 400)
    if chart.y.categories:
        return min(max(85 + 22 * len(chart.y.categories), 150), 620)
    legend = sum(len(label) + 6 for label in {getattr(mark, "label", "") for mark in chart.marks} if label)
    return (270 if chart.scale else 215) + 14 * min(6 * legend // width, 6)


def aligns_right(column: Column) -> bool:
    """Numbers do, also when they have been put into words with their change."""
    texts = [column.text(row) for row in range(min(len(column.values), 50))]
    return column.numeric or (any(texts) and all(_NUMBER.match(text) for text in texts))


def _fits_half(chart: Chart) -> bool:
    return len(chart.x.categories) <= 4 and max(map(len, chart.y.categories), default=0) <= 20


def _shortened(table: Table) -> Table:
    """Without columns that are blank throughout."""
    columns = [replace(column, values=column.values[:_MOST_ROWS]) for column in table.columns]
    columns = [column for column in columns if any(map(column.text, range(len(column.values))))] or columns
    if table.row_count <= _MOST_ROWS:
        return replace(table, columns=columns)
    remark = f"These are the first {_MOST_ROWS} of {table.row_count:,} rows. The report as a spreadsheet has them all."
    return Table(table.title, columns, f"{table.caption} {remark}".strip())
