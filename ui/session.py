"""One open study: its edits, scenario, selection and answers. Every widget reads and edits through this."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from engine.core.errors import UserError
from engine.models.interface import Answer, Block, Model
from engine.registry import model_of
from engine.study.base import BASELINE, Study, same_problem
from engine.study.scenarios import resolve, resolve_all, scenario_names, with_edit
from ui.history import History, Step
from ui.live_answer import LiveAnswer


class Session(QObject):
    study_changed = Signal()  # an edit, undo or redo, or another scenario
    answer_changed = Signal()  # `answer` or `failure`
    outdated_changed = Signal(bool)
    selection_changed = Signal()
    layer_changed = Signal()
    saved_changed = Signal()
    notice = Signal(str)  # a passing remark for the status bar
    warning_changed = Signal(str)  # a warning that stays in the status bar until it is replaced by ""
    page_requested = Signal(str)  # the key of a page to bring into view
    playing_changed = Signal(bool)  # an animation
    successor_made = Signal(object)  # a study of another model, to open in place of this one

    def __init__(self, study: Study, path: Path | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.model: Model[Any, Any] = model_of(study)
        self.path = path
        self.fingerprint: str | None = None  # of the file at `path`, when this window last read or wrote it
        self.history = History(study)
        self.scenario = BASELINE
        self.study: Any = resolve(study, BASELINE)  # the scenario in view, as a study of its own
        self.selection: frozenset[str] = frozenset()
        self.layer = next(iter(self.model.layers))
        self.live = LiveAnswer(self, self.model)
        self.baseline = LiveAnswer(self, self.model)  # follows the baseline while another scenario is in view
        self._saved: Study | None = study
        self._dragging = False
        self._answers: dict[str, Answer[Any, Any]] = {}
        self._exhibits: dict[tuple[str, str], tuple[Study, Sequence[Block]]] = {}
        self.live.changed.connect(self._answered)
        self.baseline.changed.connect(self._baseline_answered)
        self.live.outdated_changed.connect(self.outdated_changed)
        self.live.follow(self.study)

    @property
    def whole(self) -> Any:
        """The baseline with all its scenarios: what is saved."""
        return self.history.study

    @property
    def name(self) -> str:
        return self.path.stem if self.path else self.whole.title or "Untitled study"

    @property
    def answer(self) -> Answer[Any, Any] | None:
        """The newest answer. It may be provisional, or belong to an earlier state: see its `final` and `study`."""
        return self.live.answer

    @property
    def current_answer(self) -> Answer[Any, Any] | None:
        """The full answer to `study` as it stands, or None until that arrives."""
        return self.live.current

    @property
    def failure(self) -> str:
        return self.live.failure

    @property
    def unsaved(self) -> bool:
        return self.whole is not self._saved

    def edit(self, study: Study, label: str, *, dragging: bool = False) -> None:
        """Replace the scenario in view. The edits of a drag are one undo step, closed by `end_drag`.

        Raises `UserError`, and changes nothing, if another scenario would become invalid.
        """
        if study != self.study:
            remarks: list[str] = []
            self.edit_whole(with_edit(self.whole, self.scenario, study, remarks.append), label, dragging=dragging)
            for remark in remarks:  # after the caller's own notice, which would otherwise replace it
                QTimer.singleShot(0, self, partial(self.notice.emit, remark))

    def set_values(self, values: Mapping[str, Any], label: str, *, dragging: bool = False) -> bool:
        """Edit by dotted paths, such as "parameters.harvest". A refusal goes to the status bar."""
        try:
            self.edit(self.study.with_values(values), label, dragging=dragging)
        except UserError as error:
            self.notice.emit(str(error))
            return False
        return True

    def edit_whole(self, whole: Study, label: str, *, show: str = "", dragging: bool = False) -> None:
        """Replace the baseline and its scenarios, and bring the scenario `show` into view."""
        resolve_all(whole)  # a study whose scenarios do not fit it could be saved, but never opened again
        step = Step(whole, label, self.scenario, show or self.scenario)
        if dragging and self._dragging:
            self.history.replace_last(step)
        else:
            self.history.push(step)
        self._dragging = dragging
        self._enter(step.scenario_after)

    def end_drag(self) -> None:
        if self._dragging:
            self._dragging = False
            self.live.settle()

    def cancel_drag(self) -> None:
        if self._dragging:
            self._dragging = False
            self.history.drop_last()
            self._enter(self.scenario)

    def undo(self) -> None:
        if step := self.history.undoable:
            self.history.undo()
            self.show_scenario(step.scenario_before)

    def redo(self) -> None:
        if step := self.history.redoable:
            self.history.redo()
            self.show_scenario(step.scenario_after)

    def show_scenario(self, name: str) -> None:
        self._dragging = False
        self._enter(name)

    def select(self, ids: Iterable[str]) -> None:
        if (selection := frozenset(ids)) != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def show_layer(self, layer: str) -> None:
        if layer != self.layer:
            self.layer = layer
            self.layer_changed.emit()

    def mark_saved(self, whole: Study | None, path: Path | None) -> None:
        """`whole` is what the file at `path` holds; None for work that no file holds yet."""
        self._saved, self.path = whole, path
        self.saved_changed.emit()

    def known_answers(self) -> dict[str, Answer[Any, Any]]:
        """By scenario name, the full answers that still apply to the study as it stands."""
        names = [name for name in scenario_names(self.whole) if name in self._answers]
        studies = {name: resolve(self.whole, name) for name in names}
        return {
            name: Answer(self.model, study, self._answers[name].result, self._answers[name].summary, final=True)
            for name, study in studies.items()
            if same_problem(self._answers[name].study, study)
        }

    def remember_exhibit(self, key: str, study: Study, blocks: Sequence[Block], scenario: str = "") -> None:
        self._exhibits[scenario or self.scenario, key] = study, blocks

    def known_exhibits(self, scenario: str = "") -> dict[str, Sequence[Block]]:
        """By key, the finished exhibits that still apply to a scenario; by default, to the one in view."""
        study = resolve(self.whole, scenario) if scenario else self.study
        return {
            key: blocks
            for (name, key), (source, blocks) in self._exhibits.items()
            if name == (scenario or self.scenario) and same_problem(source, study)
        }

    def close(self) -> None:
        self.live.stop()
        self.baseline.stop()

    def _enter(self, scenario: str) -> None:
        names = scenario_names(self.whole)
        self.scenario = scenario if scenario in names else BASELINE
        self._answers = {name: answer for name, answer in self._answers.items() if name in names}
        self._exhibits = {key: kept for key, kept in self._exhibits.items() if key[0] in names}
        self.study = resolve(self.whole, self.scenario)
        # An answer that is ready at once must not reach the widgets before the edit that it answers.
        self.live.blockSignals(True)
        before = self.live.answer, self.live.outdated
        self.live.follow(self.study, dragging=self._dragging, known=self._answers.get(self.scenario))
        self.live.blockSignals(False)
        if self.scenario == BASELINE:
            self.baseline.stop()
        elif not (self._dragging and self.baseline.job.running):
            self.baseline.follow(resolve(self.whole, BASELINE), known=self._answers.get(BASELINE))
        self.study_changed.emit()
        self.saved_changed.emit()
        if self.live.outdated != before[1]:
            self.outdated_changed.emit(self.live.outdated)
        if self.live.answer is not before[0]:
            self._answered()

    def _baseline_answered(self) -> None:
        if answer := self.baseline.current:
            self._answers[BASELINE] = answer

    def _answered(self) -> None:
        if answer := self.current_answer:
            self._answers[self.scenario] = answer
        self.answer_changed.emit()
