"""Interpreter settings that a window with worker threads needs."""

import gc
import sys
import time

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QGuiApplication

from ui.jobs import idle_seconds

_COLLECT_MS = 250
# More new objects than this, as after an import, would take a visible moment to examine.
_BURST = 20_000
# A full collection takes tenths of a second, so it waits for a lull.
_LULL_SECONDS, _FULL_EVERY_SECONDS = 4, 60


class Runtime(QObject):
    """Collects garbage on the window's thread only: in a worker, the collector could destroy a Qt object."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        # Every call into Qt gives up the GIL, and by default a busy worker keeps it for 5 ms each time.
        sys.setswitchinterval(0.0002)
        self._last_full = time.monotonic()
        timer = QTimer(self, interval=_COLLECT_MS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        due = time.monotonic() - self._last_full > _FULL_EVERY_SECONDS
        if due and idle_seconds() > _LULL_SECONDS and not QGuiApplication.mouseButtons():
            gc.unfreeze()
            gc.collect()
            self._last_full = time.monotonic()
        elif gc.get_count()[0] > _BURST:
            gc.freeze()  # left for the next full collection
        else:
            gc.collect(0)
