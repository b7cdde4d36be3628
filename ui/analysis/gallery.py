"""Paints charts side by side, on the same axes, with one legend and one colour bar. For screen and page alike."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from engine.core.arrays import Extent
from engine.presentation.chart import Chart, Names
from ui.charts import keys
from ui.charts.drawing import Drawing
from ui.charts.fitting import fitted_extent
from ui.charts.ink import Ink

_GAP = 6.0
_MOST_NAMES = 8
_ROOM_FOR_NAMES = 130.0
_PLOT_SHAPE = 2.1  # the width over the height at which a plot reads well


class _Unkeyed(Chart):
    @property
    def scale(self) -> None:
        return None


class SideBySide:
    def __init__(self, charts: Sequence[Chart], ink: Ink) -> None:
        self._ink, self._charts = ink, [_without_keys(chart) for chart in charts]
        self._keys = Chart("", [mark for chart in charts for mark in chart.marks])
        self._extents = _common_extents(charts)
        left, bottom, right, top = self._extents[0]
        self._is_map = charts[0].is_map
        self._shape = min(max((right - left) / (top - bottom), 0.5), 4.0) if self._is_map else _PLOT_SHAPE
        self._trim = ink.line * (1.8 if self._is_map else 2.5)  # a cell's height beyond that of its drawing

    def height_for(self, width: float, most: float) -> float:
        """The height, up to `most`, beyond which the charts would get no larger."""
        room = self._room(QRectF(0, 0, width, most))
        columns, rows = self._grid(room)
        return min(most, room.top() + rows * (room.width() / columns / self._shape + self._trim + _GAP))

    def cells(self, rect: QRectF) -> list[QRectF]:
        room = self._room(rect)
        columns, rows = self._grid(room)
        width, height = (room.width() + _GAP) / columns, (room.height() + _GAP) / rows
        places = (divmod(index, columns) for index in range(len(self._charts)))
        return [QRectF(room.x() + x * width, room.y() + y * height, width - _GAP, height - _GAP) for y, x in places]

    def paint(self, painter: QPainter, rect: QRectF) -> None:
        ink = self._ink
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for chart, cell, extent in zip(self._charts, self.cells(rect), self._extents, strict=True):
            if cell.height() < _ROOM_FOR_NAMES:
                chart = replace(chart, marks=[mark for mark in chart.marks if not isinstance(mark, Names)])
            Drawing(chart, cell, ink, extent).paint(painter)
            if self._is_map:
                painter.setPen(ink.pen("border"))
                painter.drawRoundedRect(cell.adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
        painter.setFont(ink.font)
        for text, mark, x, line in keys.legend_places(self._keys, 0, rect.width(), ink):
            keys.draw_legend_entry(painter, text, mark, rect.left() + x, rect.top() + (line + 0.5) * ink.line, ink)
        if scale := self._keys.scale:
            room = self._room(rect)
            keys.draw_colour_bar(painter, scale, room, rect.right(), room.height(), ink)
        painter.restore()

    def _room(self, rect: QRectF) -> QRectF:
        ink, scale = self._ink, self._keys.scale
        lines = max((line + 1.3 for *_, line in keys.legend_places(self._keys, 0, rect.width(), ink)), default=0)
        return rect.adjusted(0, lines * ink.line, -keys.colour_bar_width(scale, rect.height(), ink) if scale else 0, 0)

    def _grid(self, room: QRectF) -> tuple[int, int]:
        """The columns and rows that draw the charts largest."""
        count = len(self._charts)
        grids = [(columns, math.ceil(count / columns)) for columns in range(1, count + 1)]
        return max(grids, key=lambda g: min(room.width() / g[0] / self._shape, room.height() / g[1] - self._trim))


def _without_keys(chart: Chart) -> Chart:
    marks: list[Any] = list(chart.marks)
    plain = [replace(mark, label="") if getattr(mark, "label", "") else mark for mark in marks]
    plain = [_few_names(mark) if isinstance(mark, Names) else mark for mark in plain]
    return _Unkeyed(chart.title, plain, chart.x, chart.y, is_map=chart.is_map, to_scale=chart.to_scale)


def _few_names(mark: Names) -> Names:
    """More would hide a small map."""
    return mark.only(range(min(len(mark.texts), _MOST_NAMES)))


def _common_extents(charts: Sequence[Chart]) -> list[Extent]:
    extents = [fitted_extent(chart) for chart in charts]
    if len({(chart.is_map, chart.x.label, chart.x.log, chart.y.label, chart.y.log) for chart in charts}) > 1:
        return extents
    left, bottom, right, top = zip(*extents, strict=True)
    return [(min(left), min(bottom), max(right), max(top))] * len(charts)
