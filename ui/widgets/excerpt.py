"""A paragraph for whatever room is left."""

from bisect import bisect_left

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignTop
_MORE = "…\N{NO-BREAK SPACE}(more)"


class Excerpt(QLabel):
    """Shows as many whole lines as fit. Its owner shows the rest on a click."""

    clicked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", "muted")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    @property
    def shown(self) -> str:
        if not self._overflows(self.text()):
            return self.text()
        words = self.text().split()

        def first(count: int) -> str:
            return " ".join(words[:count]).rstrip(".,;:") + _MORE

        fitting = bisect_left(range(1, len(words) + 1), True, key=lambda count: self._overflows(first(count)))
        return first(fitting) if fitting else ""

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawText(self.contentsRect(), _WRAPPED, self.shown)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.shown != self.text():
            self.clicked.emit()

    def _overflows(self, text: str) -> bool:
        room = self.contentsRect()
        return self.fontMetrics().boundingRect(room, _WRAPPED, text).height() > room.height()
