"""The table of what is drawn, and the share of the sea protected against its target."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QProgressBar, QTableView, QWidget

from engine.models.reserves.map.display.summary import protection
from engine.models.reserves.map.editing import plan_table
from engine.models.reserves.map.grid.regions import layout_of
from ui.session import Session
from ui.widgets.basic import column, label, row
from ui.widgets.table import TableView

HINTS = (
    "Draw a reserve with the tools above the map. The list beside them chooses what you draw.",
    "Select a reserve to allow some fishing in it, or a habitat zone to set its rates.",
)


def _sea_protection(study: Any) -> tuple[str, float, float]:
    return protection(study), layout_of(study).protection.full, study.parameters.protection_target


class PlanPage(QWidget):
    def __init__(
        self,
        session: Session,
        progress: Callable[[Any], tuple[str, float, float]] = _sea_protection,
        hints: tuple[str, str] = HINTS,
    ) -> None:
        """`progress` gives a sentence, the share protected and its target. `hints` are for no reserves, and some."""
        super().__init__()
        self._progress, self._hints = progress, hints
        self._session, self._following = session, False
        self.table = TableView()
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.sentence, self._hint = label(role="strong", wrap=True), label(role="muted", wrap=True)
        self._bar = QProgressBar(textVisible=False, maximum=1000)
        self._bar.setAccessibleName("Progress towards the protection target")
        words = column(self.sentence, self._bar, self._hint, None, spacing=8)
        row((words, 1), (self.table, 2), on=self, margins=(12, 8, 8, 6), spacing=16)
        self.table.selectionModel().selectionChanged.connect(self._picked)
        session.study_changed.connect(self._refresh)
        session.selection_changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _names(self) -> list[str]:
        """In the order shown."""
        return [self.table.source.table.columns[0].values[index] for index in self.table.source.order]

    def _refresh(self) -> None:
        if not self.isVisible() or self._following:
            return
        study, self._following = self._session.study, True
        sentence, share, target = self._progress(study)
        self.sentence.setText(sentence)
        self._hint.setText(self._hints[bool(study.reserves)])
        self._bar.setVisible(target > 0)
        self._bar.setValue(round(1000 * min(share / (target or 1), 1)))
        self.table.show_table(plan_table(study))
        selection, flags = QItemSelection(), QItemSelectionModel.SelectionFlag
        for place, name in enumerate(self._names()):
            if name in self._session.selection:
                selection.select(*[self.table.source.index(place, 0)] * 2)
        self.table.selectionModel().select(selection, flags.ClearAndSelect | flags.Rows)
        if selection.count() == 1:
            self.table.scrollTo(self.table.source.index(selection.at(0).top(), 0))
        self._following = False

    def _picked(self) -> None:
        if not self._following:
            names, self._following = self._names(), True
            self._session.select(names[index.row()] for index in self.table.selectionModel().selectedRows())
            self._following = False
