"""The page that says where to cross. It leaves the map little height, so the map closes in on the barriers."""

from typing import Any

import shapely
from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent

from engine.models.interface import Exhibit
from ui.charts.view import ChartView
from ui.session import Session
from ui.studies.patch_network.slow_layers import LayerPage
from ui.widgets.basic import column, panel

_WORDS_WIDTH = 295
_MARGIN = 0.05  # of the barriers' breadth, on each side
_WORTH_MOVING = 2  # times as large


class CrossingsPage(LayerPage):
    def __init__(self, canvas: ChartView, session: Session, exhibit: Exhibit[Any, Any]) -> None:
        offers = panel(column(spacing=6))
        super().__init__(session, exhibit, [offers])
        self.content.make_room_for_words(_WORDS_WIDTH, offers)
        self._canvas, self._closed_in = canvas, False
        self._laid_out = QTimer(self, singleShot=True, interval=0)
        self._laid_out.timeout.connect(self._close_in)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not event.spontaneous():
            self._laid_out.start()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if not event.spontaneous():
            self._laid_out.stop()
            if self._closed_in:
                self._canvas.fit()
            self._closed_in = False

    def _close_in(self) -> None:
        if not (lines := [barrier.line.shape for barrier in self._session.study.barriers]):
            return
        west, south, east, north = shapely.total_bounds(lines).tolist()
        margin = _MARGIN * max(east - west, north - south)
        left, bottom, right, top = self._canvas.viewport_map.extent
        growth = min((right - left) / (east - west + 2 * margin), (top - bottom) / (north - south + 2 * margin))
        if growth > _WORTH_MOVING:
            self._canvas.look_at((west - margin, south - margin, east + margin, north + margin))
            self._closed_in = True
