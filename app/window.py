"""Opens the window."""

import multiprocessing
import os
import signal
from functools import partial
from importlib import import_module
from pathlib import Path

from app.screen import start_application
from app.warm_up import start_warm_up
from engine.core.progress import Progress

# The gallery gets this long to itself before anything else is loaded.
_GALLERY_MS = 150
_COMMON_MODULES = ("engine.analysis.report.compose", "engine.core.jit", "scipy.linalg")


def open_window(file: Path | None) -> int:
    application = start_application()
    from PySide6.QtCore import QTimer

    from ui import jobs
    from ui.runtime import Runtime
    from ui.settings import settings
    from ui.shell.faults import FaultReporter
    from ui.shell.window import MainWindow
    from ui.style import theme

    def follow_theme(*_: object) -> None:
        theme.apply(str(settings().value("theme", "system")))

    application.setApplicationName("Refugia")
    application.setDesktopFileName("refugia")
    application.styleHints().colorSchemeChanged.connect(follow_theme)
    follow_theme()
    Runtime(application)
    window = MainWindow()
    FaultReporter(window).install()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C ends it as a kill would, and autosave keeps the work
    window.show_first()
    preparing = jobs.Job(window)
    preparing.finished.connect(window.documents.loader.start)
    QTimer.singleShot(_GALLERY_MS, window, partial(preparing.start, _prepare))
    application.file_requested.connect(window.open_soon)
    if file:
        window.open_soon(file)
    status = application.exec()
    if not jobs.finish_all(seconds=2):
        # The work is saved, and a kernel that is still compiling is not worth waiting for.
        for child in multiprocessing.active_children():
            child.terminate()
        os._exit(status)
    return status


def _prepare(progress: Progress) -> None:
    """While the user reads the gallery, get ready for the first study."""
    for name in _COMMON_MODULES:
        progress.check()
        import_module(name)
    start_warm_up()
