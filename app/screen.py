"""Says what to do when a window cannot open. Left to itself, Qt would abort the process."""

import builtins
import os
import re
import sys
from typing import Any

from engine.core.errors import UserError

_INSTALL = """Install Qt's system libraries, then try again.
  Debian, Ubuntu:  sudo apt-get install libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 \\
                     libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 fonts-liberation
  Fedora:          sudo dnf install mesa-libEGL mesa-libGL fontconfig libxkbcommon-x11 xcb-util-cursor \\
                     xcb-util-wm xcb-util-keysyms"""
_WITHOUT_WINDOW = "`refugia run STUDY --report OUT.pdf` gives results and reports without a screen."


def require_qt() -> None:
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        advice = _INSTALL if sys.platform == "linux" else "Install Refugia again."
        raise UserError(f"Qt cannot be loaded: {error}\n{advice}") from None
    # For the sake of `__feature__`, which we do not use, PySide reads the source of every module imported after it.
    # That makes imports a fifth slower, and trips over modules that load their names on demand, as pydantic does.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)


def require_screen() -> None:
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise UserError(
            "there is no screen to open the window on (neither DISPLAY nor WAYLAND_DISPLAY is set).\n"
            f"Start Refugia from a desktop, or connect with `ssh -X`. {_WITHOUT_WINDOW}"
        )


def start_application() -> Any:
    """The `QApplication`. If Qt cannot start, this explains why and exits with status 2."""
    require_screen()
    require_qt()
    from PySide6.QtCore import QLoggingCategory, QtMsgType, qInstallMessageHandler

    from ui.application import Application

    said: list[str] = []

    def listen(kind: QtMsgType, _: object, message: str) -> None:
        said.append(message)
        if kind == QtMsgType.QtFatalMsg:
            print(f"refugia: {explain_failure(said)}", file=sys.stderr, flush=True)
            os._exit(2)  # Qt aborts as soon as this returns

    # Only this category names the library that a platform plug-in lacks.
    QLoggingCategory.setFilterRules("qt.core.library.debug=true")
    qInstallMessageHandler(listen)
    application = Application()
    qInstallMessageHandler(None)
    QLoggingCategory.setFilterRules("")
    return application


def explain_failure(said: list[str]) -> str:
    text = "\n".join(said)
    if missing := re.search(r"(lib[\w.+-]+): cannot open shared object", text):
        return f"the window cannot open, because the library {missing[1]} is missing.\n{_INSTALL}"
    if "could not connect to display" in text or "wl_display" in text:
        display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY") or "none"
        return f"the screen ({display}) cannot be reached. Start Refugia from a desktop. {_WITHOUT_WINDOW}"
    if unknown := re.search(r'Could not find the Qt platform plugin "(\w+)"', text):
        return f"Qt has no platform called {unknown[1]}. Unset QT_QPA_PLATFORM, then try again."
    return f"the window cannot open. Qt says: {said[-1].strip()}\n{_INSTALL}"
