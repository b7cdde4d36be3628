"""The import's closing account."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.formats.account import Account
from engine.numbers import counted
from ui.widgets.basic import clear, column, label, panel, scrolling
from ui.widgets.table import TableView


class AccountPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.headline, self.changes = label("", "title", wrap=True), TableView()
        self.changes.horizontalHeader().setStretchLastSection(True)
        self._lines = column(spacing=4)
        column(self.headline, (scrolling(panel(self._lines)), 3), (self.changes, 2), on=self, margins=8, spacing=8)

    def show_account(self, account: Account) -> None:
        self.headline.setText(account.headline)
        clear(self._lines)
        left_out = [f"{place}: {cause}." for place, cause in account.left_out]
        if len(left_out) > 3:
            left_out = [f"{counted(len(left_out), 'entry', 'entries')}, listed below."]
        sections = {
            "Before you rely on it": account.warnings,
            "Read": account.read,
            "Repaired": [account.repair_summary],
            "Left out": left_out or ["Nothing was left out."],
        }
        for heading, lines in sections.items():
            if lines:
                self._lines.addSpacing(8)
                self._lines.addWidget(label(heading, "heading"))
            for line in lines:
                text = label(line, "strong" if lines is account.warnings else "", wrap=True)
                text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
                self._lines.addWidget(text)
        self._lines.addStretch(1)
        self.changes.show_table(account.changes())
        self.changes.setVisible(bool(account.repaired) or len(account.left_out) > 3)
