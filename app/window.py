"""Opens the window."""

import os
import signal
import sys
from functools import partial
from pathlib import Path

from app.screen import start_application


def open_window(file: Path | None) -> int:
    application = start_application()
    from PySide6.QtCore import QTimer

    from ui import jobs, theme
    from ui.runtime import Runtime
    from ui.settings import settings
    from ui.shell.faults import FaultReporter
    from ui.shell.window import MainWindow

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
    window.show()
    if file:
        QTimer.singleShot(0, window, partial(window.documents.open, file))
    status = application.exec()
    if not jobs.finish_all(seconds=2):
        # The work is saved, and a kernel that is still compiling is not worth waiting for.
        sys.stdout.flush()
        os._exit(status)
    return status
