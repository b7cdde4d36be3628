"""Imports the modules that define Qt classes: on the window's thread, and a little at a time.

Before Python 3.12, PySide keeps its classes in a table that Qt reads without the GIL. A class that is defined on
another thread can move that table under the reader, which ends the process.
"""

import sys
from importlib import import_module

from PySide6.QtCore import QEventLoop, QObject, QTimer, Signal

from engine.core.imports import turn_if_free

# Each builds on those before it, and takes about a tenth of a second at most.
_WORKSPACE = ("pyqtgraph", "ui.charts.view", "ui.shell.workspace")
_PAUSE_MS = 10


class Loader(QObject):
    finished = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._wanted = list(_WORKSPACE)
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self._load_next)

    def start(self) -> None:
        self._timer.start()

    def wait_for(self, view: str) -> None:
        """Until the workspace and this view are loaded, the window keeps painting but takes no input."""
        self._wanted.append(view)
        if any(name not in sys.modules for name in self._wanted):
            loop = QEventLoop()
            self.finished.connect(loop.quit)
            self.start()
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)

    def _load_next(self) -> None:
        self._wanted = [name for name in self._wanted if name not in sys.modules]
        if not self._wanted:
            self.finished.emit()
            return
        try:
            with turn_if_free() as free:  # to wait for a worker's import would freeze the window too
                if free:
                    import_module(self._wanted.pop(0))
        finally:
            self.start()


def let_window_paint() -> None:
    """Between two long steps. Input waits, and so does a file that another program asks to have opened."""
    loop = QEventLoop()
    QTimer.singleShot(_PAUSE_MS, loop, loop.quit)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
