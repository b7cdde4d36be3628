"""The scenarios side by side, as a table and as maps. Both follow the study while they are in view."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QLayout, QWidget

from engine.analysis.comparing.comparison import Answers, comparison_table, figure_outputs, headline_outputs
from engine.analysis.comparing.conclusion import conclusion
from engine.analysis.comparing.side_by_side import scenes
from engine.analysis.goal import goal_of
from engine.analysis.made_up import made_up_note
from engine.analysis.wording import capitalised
from engine.presentation.chart import Chart
from engine.study.scenarios import unused_name, with_scenario
from ui.analysis.controls import Choice, GoalChoice
from ui.analysis.gallery import SideBySide
from ui.analysis.shared import cache_of, decide
from ui.charts.ink import Ink
from ui.jobs import Job
from ui.live_answer import GRACE_MS
from ui.session import Session
from ui.style import theme
from ui.widgets.basic import button, column, label, panel, row, scrolling, set_dimmed
from ui.widgets.progress import JobProgress
from ui.widgets.table import TableView

_REST_MS = 120
_INVITATION = (
    "A scenario is a copy of the study in which you change the map or the parameters. "
    "Add one, and it is compared with the baseline here and in the report."
)


class _ComparePage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.answers: Answers = {}
        self.job = Job(self)
        self.job.finished.connect(self._finished)
        self.job.failed.connect(self._say)
        self.message = label("", wrap=True)
        self.add_button = button("Add a scenario", self._add, icon="add", primary=True)
        self._notice = panel(column(self.message, row(self.add_button, None), None, margins=12, spacing=10))
        self._body = QWidget()
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._start)
        self._dimming = QTimer(self, singleShot=True, interval=_REST_MS + GRACE_MS)
        self._dimming.timeout.connect(partial(set_dimmed, self._body, True))
        session.study_changed.connect(self._follow)

    def show_answers(self) -> None:
        raise NotImplementedError

    def lay_out(self, controls: Sequence[QWidget | QLayout], width: int, content: QWidget) -> None:
        side = scrolling(panel(column(*controls, None, margins=(10, 6, 8, 4))))
        side.setFixedWidth(width)
        row(side, (content, 1), on=self._body, margins=(0, 2, 8, 4))
        progress = JobProgress(self.job)
        progress.setContentsMargins(12, 2, 12, 4)
        progress.cancelled.connect(partial(self._say, "Cancelled. The next edit starts it again."))
        column((self._notice, 1), (self._body, 1), progress, on=self, spacing=0)
        self._body.hide()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        self.job.cancel()
        if not self.isVisible():
            return
        if not self.session.whole.scenarios:
            self._say(_INVITATION)
            return
        if not self.answers:
            self._say("Solving the scenarios…")
        if not self._dimming.isActive():
            self._dimming.start()
        self._rest.start()

    def _start(self) -> None:
        if self.session.live.job.running:  # the scenario in view need not be solved twice
            self._rest.start()
        else:
            self.job.start(partial(cache_of(self.session).answers, self.session.whole))

    def _finished(self, answers: Answers) -> None:
        self.answers = answers
        self._dimming.stop()
        self.show_answers()
        self._notice.hide()
        self._body.show()
        set_dimmed(self._body, False)

    def _say(self, text: str) -> None:
        self.answers = {}
        self._rest.stop()
        self.message.setText(capitalised(text))
        self.add_button.setVisible(not self.session.whole.scenarios)
        self._body.hide()
        self._notice.show()

    def _add(self) -> None:
        whole = self.session.whole
        name = unused_name(whole, "Scenario")
        self.session.edit_whole(with_scenario(whole, name, self.session.study), "Add a scenario", show=name)


class TablePage(_ComparePage):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.goal, self.words, self.table = GoalChoice(session), label("", wrap=True), TableView()
        self.words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.headline = label("", "strong", wrap=True)
        self.control = QCheckBox("A pest: less of it is better")
        self.control.clicked.connect(lambda checked: decide(session, "Change the aim", control=checked))
        self.lay_out([row(label("Judge on"), (self.goal, 1)), self.headline, self.words, self.control], 380, self.table)

    def show_answers(self) -> None:
        goal = goal_of(self.session.whole)
        self.control.setChecked(self.session.whole.decision.control)
        first = headline_outputs(self.answers, goal)
        headline, *details = *made_up_note(self.session.whole, goal), *conclusion(self.answers, goal)
        self.headline.setText(headline)
        self.words.setText("\n".join(details))
        outputs = first + [output for output in figure_outputs(self.answers) if output not in first]
        self.table.show_table(comparison_table(self.answers, outputs, compact=True))


class MapsPage(_ComparePage):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.layer, self.differences = Choice("Layer", session.show_layer), QCheckBox("Less the baseline")
        self.differences.setToolTip("Show each scenario's difference from the baseline.")
        self.differences.clicked.connect(self.show_answers)
        self.gallery = _GalleryView()
        self.gallery.chosen.connect(self._open)
        session.layer_changed.connect(self.show_answers)
        hint = label("All are on one scale. Click one to open its scenario.", "muted", wrap=True)
        self.lay_out([self.layer, self.differences, hint], 185, self.gallery)

    def show_answers(self) -> None:
        if self.answers and self.isVisible():
            self.layer.offer(self.session.model.layers.items(), self.session.layer)
            self.gallery.show_charts(scenes(self.answers, self.session.layer, differences=self.differences.isChecked()))

    def _open(self, index: int) -> None:
        self.session.show_scenario(list(self.answers)[index + self.differences.isChecked()])


class _GalleryView(QWidget):
    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.charts: Sequence[Chart] = ()
        self.setAccessibleName("The scenarios side by side")
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_charts(self, charts: Sequence[Chart]) -> None:
        self.charts = charts
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.charts:
            with QPainter(self) as painter:
                self._drawing().paint(painter, QRectF(self.rect()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        cells = self._drawing().cells(QRectF(self.rect())) if self.charts else []
        for index, cell in enumerate(cells):
            if event.button() == Qt.MouseButton.LeftButton and cell.contains(event.position()):
                self.chosen.emit(index)

    def _drawing(self) -> SideBySide:
        return SideBySide(self.charts, Ink(theme.current(), 11))
