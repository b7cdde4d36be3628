"""Choosing among the dots of a plot of catch against stock, by mouse or by the arrow keys."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter

from ui.charts.surface import ChartSurface
from ui.charts.tool import Pointer, Tool
from ui.charts.view import ARROWS

_REACH = 12  # pixels


class DotPicker(QObject, Tool):
    """A dot has a `stock` and a `catch`.

    Pointing at one chooses it, and a click takes it. With a `tag`, pointing shows that, and a click only chooses.
    """

    pointed = Signal()
    taken = Signal()

    def __init__(self, parent: QObject, tag: Callable[[Any], list[str]] | None = None) -> None:
        super().__init__(parent)
        self._tag = tag
        self.row: Sequence[Any] = ()  # along which the arrows move
        self.tiers: Sequence[Sequence[Any]] = ()  # a dot within reach wins over any in a later tier
        self.chosen: Any = None

    def hover(self, view: ChartSurface, pointer: Pointer) -> list[str]:
        dot = self._dot_at(view, pointer)
        view.set_cursor(Qt.CursorShape.PointingHandCursor if dot else self.cursor)
        if dot and self._tag:
            return self._tag(dot)
        self.choose(dot or self.chosen)
        return []

    def press(self, view: ChartSurface, pointer: Pointer) -> bool:
        self.choose((dot := self._dot_at(view, pointer)) or self.chosen)
        return dot is not None

    def release(self, view: ChartSurface, pointer: Pointer) -> None:
        if not self._tag and self.press(view, pointer):
            self.taken.emit()

    def key(self, view: ChartSurface, event: QKeyEvent) -> bool:
        row = self.row
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.taken.emit()
        elif event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right) and row:
            index = row.index(self.chosen) + ARROWS[event.key()][0] if self.chosen in row else 0
            self.choose(row[min(max(index, 0), len(row) - 1)])
        else:
            return False
        return True

    def paint(self, view: ChartSurface, painter: QPainter) -> None:
        if self.chosen:
            painter.setPen(view.ink.pen("ink", 1.6))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(view.viewport_map.pixel(self.chosen.stock, self.chosen.catch), 8, 8)

    def choose(self, dot: Any) -> None:
        if dot is not self.chosen:
            self.chosen = dot
            self.pointed.emit()

    def _dot_at(self, view: ChartSurface, pointer: Pointer) -> Any:
        for dots in self.tiers:
            x = view.viewport_map.x_pixels([dot.stock for dot in dots]) - pointer.pixel.x()
            y = view.viewport_map.y_pixels([dot.catch for dot in dots]) - pointer.pixel.y()
            if dots and (distance := np.hypot(x, y)).min() <= _REACH:
                return dots[int(distance.argmin())]
        return None
