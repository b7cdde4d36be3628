"""Light and dark colours, and the look of the whole application."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

_PREFERRED_FONTS = ("Inter", "Segoe UI", "Noto Sans", "Ubuntu", "Cantarell", "Liberation Sans", "Arial", "Nimbus Sans")


@dataclass(frozen=True, eq=False)
class Theme:
    window: str
    surface: str
    hover: str
    border: str
    control: str
    ink: str
    muted: str
    faint: str
    accent: str
    accent_soft: str
    accent_fill: str
    on_accent: str
    good: str
    bad: str
    caution: str
    pointed: str  # behind the control that a lesson asks for
    data: Mapping[str, str]  # a chart's colour roles, after Okabe and Ito's palette

    def colour(self, name: str, opacity: float = 1.0) -> QColor:
        """A chart's colour role, or one of the fields above."""
        colour = QColor(self.data.get(name) or getattr(self, name))
        colour.setAlphaF(opacity)
        return colour


# fmt: off
LIGHT = Theme(
    window="#f4f6f7", surface="#ffffff", hover="#e8ecee", border="#dde2e6", control="#c3cbd2",
    ink="#1b252d", muted="#56636e", faint="#8b96a0",
    accent="#0f7373", accent_soft="#dcefed", accent_fill="#0f7373", on_accent="#ffffff",
    good="#0a7550", bad="#b93d0a", caution="#8a5d00", pointed="#fff1c2",
    data={
        "blue": "#0072b2", "orange": "#e08f00", "green": "#009e73", "red": "#d55e00", "purple": "#c2699c",
        "sky": "#56b4e9", "yellow": "#cdb900", "grey": "#7c8791", "sea": "#dcecf6", "land": "#e6dfcb",
        "selection": "#d4177f",
    },
)
DARK = Theme(
    window="#161b20", surface="#1e252b", hover="#2a333b", border="#303a43", control="#46535e",
    ink="#e6ebef", muted="#a3afb9", faint="#6f7c87",
    accent="#4fc4b8", accent_soft="#1f4144", accent_fill="#1d8f88", on_accent="#0c1c1e",
    good="#4ed0a0", bad="#ff9466", caution="#f0c25a", pointed="#4a3d17",
    data={
        "blue": "#4aa3e8", "orange": "#f0ac2a", "green": "#2fc496", "red": "#f57d3c", "purple": "#dd93bd",
        "sky": "#93d4f7", "yellow": "#f0e442", "grey": "#939fa9", "sea": "#1c3547", "land": "#4b4839",
        "selection": "#ff6bbd",
    },
)
# fmt: on


class _Events(QObject):
    changed = Signal()


events = _Events()
_current = LIGHT


def current() -> Theme:
    return _current


def apply(mode: str) -> None:
    """Dress the application in "light", "dark", or whichever the "system" uses."""
    global _current
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    wanted = DARK if mode == "dark" or (mode == "system" and system_is_dark) else LIGHT
    if not application.styleSheet():
        application.setStyle("Fusion")
    elif wanted is _current:
        return
    _current = wanted
    application.setPalette(_palette(wanted))
    icons = Path(str(files("resources") / "icons")).as_posix()
    template = Template((files("resources") / "style.qss").read_text(encoding="utf-8"))
    application.setStyleSheet(template.substitute(vars(wanted), icons=icons))
    # Last, since a new style brings back the system's own fonts for tables, menus and buttons.
    application.setFont(_interface_font())
    events.changed.emit()


def _interface_font() -> QFont:
    font = QApplication.font()
    # A Linux desktop without a font of its own falls back on DejaVu, which is too wide for a dense form.
    # A cut-down Windows may name a font that it lacks.
    absent = sys.platform == "win32" and not QFontDatabase.hasFamily(font.family())
    if absent or font.family().startswith(("DejaVu", "Sans")):
        font.setFamily(next(filter(QFontDatabase.hasFamily, _PREFERRED_FONTS), font.family()))
    font.setPixelSize(13)
    return font


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for colour, roles in (
        (theme.window, (role.Window, role.AlternateBase)),
        (theme.surface, (role.Base, role.Button, role.ToolTipBase)),
        (theme.ink, texts),
        (theme.accent_soft, (role.Highlight,)),
        (theme.accent, (role.Link, role.LinkVisited, role.Accent)),
        (theme.faint, (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.faint))
    return palette
