"""Asks whether a reserve or a road that is new to the baseline is a proposal: as part of today, it changes nothing."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QFrame, QWidget

from engine.core.wording import listed
from engine.study.base import BASELINE
from engine.study.scenarios import resolve, unused_name, with_edit, with_scenario
from ui.session import Session
from ui.widgets.basic import button, label, row
from ui.widgets.dialogs import showing_errors

_OF_ONE = "Is {} a proposal, or is it there today?"
_OF_SEVERAL = "Are the {:,} new {} a proposal, or are they there today?"
_ABOVE_THE_FOOT = 16  # pixels


class ProposalQuestion(QFrame):
    """It floats over the map, which must not move under a hand that is drawing."""

    def __init__(
        self,
        session: Session,
        canvas: QWidget,
        plural: str,
        shapes: Callable[[Any], Mapping[str, Any]],
        without: Callable[[Any, Collection[str]], Any],
    ) -> None:
        """`shapes` gives those of a study by id, and `without` a study that lacks some of them."""
        super().__init__(canvas)
        self._session, self._canvas = session, canvas
        self._plural, self._shapes, self._without = plural, shapes, without
        self._of_today = shapes(session.whole)
        self.words = label("")
        answers = button("A proposal", self._propose, primary=True), button("There today", self._keep)
        row(self.words, *answers, on=self, margins=(12, 6, 8, 6))
        self.setProperty("role", "question")
        session.study_changed.connect(self._refresh)
        canvas.installEventFilter(self)
        self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _unanswered(self) -> list[str]:
        """One of today's is still that once it has been renamed or reshaped."""
        drawn, today = self._shapes(self._session.whole), self._of_today
        return [name for name, shape in drawn.items() if name not in today and shape not in today.values()]

    def _refresh(self) -> None:
        new = self._unanswered()
        self._of_today = {name: shape for name, shape in self._shapes(self._session.whole).items() if name not in new}
        several = _OF_SEVERAL.format(len(new), self._plural)
        self.words.setText(_OF_ONE.format(listed(new, quoted=True)) if len(new) == 1 else several)
        self.setVisible(bool(new) and self._session.scenario == BASELINE)
        self._place()

    def _place(self) -> None:
        self.adjustSize()
        self.move((self._canvas.width() - self.width()) // 2, self._canvas.height() - self.height() - _ABOVE_THE_FOOT)

    def _propose(self) -> None:
        whole = self._session.whole
        name = unused_name(whole, "Proposal")
        with showing_errors(self, "The proposal was not made"):
            drawn = resolve(whole, BASELINE)
            today = with_edit(whole, BASELINE, self._without(drawn, self._unanswered()))
            self._session.edit_whole(with_scenario(today, name, drawn), "Make a proposal", show=name)

    def _keep(self) -> None:
        self._of_today = self._shapes(self._session.whole)
        self._refresh()
