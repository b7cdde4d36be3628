"""Interpreter settings that a window with worker threads needs."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer

from ui.jobs import any_running

_COLLECT_MS = 250
# Timer ticks between collections of the older generations.
_MIDDLE_EVERY, _FULL_EVERY = 20, 240


class Runtime(QObject):
    """Collects garbage on the window's thread only: in a worker, the collector could destroy a Qt object."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        # Every call into Qt gives up the GIL, and by default a busy worker keeps it for 5 ms each time.
        sys.setswitchinterval(0.0002)
        self._ticks = 0
        timer = QTimer(self, interval=_COLLECT_MS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        self._ticks += 1
        if self._ticks >= _FULL_EVERY and not any_running():
            self._ticks = 0
            gc.collect()
        else:
            gc.collect(0 if self._ticks % _MIDDLE_EVERY else 1)
