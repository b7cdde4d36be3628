"""A lesson's steps, beside the study. It notices when each is done."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QProgressBar, QWidget

from engine.lessons.lesson import Lesson, Situation
from ui.animation.player import Player
from ui.pages.tabs import PageTabs
from ui.session import Session
from ui.widgets.basic import action, button, column, label, panel, restyle, row, scrolling, tool_button
from ui.widgets.choosers import LayerChooser, ScenarioChooser


class LessonPanel(QWidget):
    closed = Signal()

    def __init__(self, lesson: Lesson, session: Session, tabs: PageTabs, player: Player | None) -> None:
        super().__init__()
        self.lesson, self._session, self._tabs, self._player = lesson, session, tabs, player
        self.index = 0
        self.done: set[int] = set()
        self._example = session.study
        self._place, self._title = label("", "heading"), label("", "title", wrap=True)
        self._text, self._task, self._moral = label(wrap=True), label(wrap=True), label(wrap=True)
        self._state = label("", "strong")
        self._bar = QProgressBar(textVisible=False, maximum=len(lesson.steps))
        self._bar.setAccessibleName("Steps done")
        self.back, self.next = button("Back", self._go_back), button("Next", self._go_on)
        card = QFrame()
        card.setProperty("role", "banner")
        column(self._state, self._task, on=card, margins=10, spacing=4)
        words = column(self._title, self._text, card, self._moral, None, margins=(0, 4, 4, 0), spacing=10)
        column(
            row(self._place, None, tool_button(action(self, "Close the lesson", self.closed.emit, icon="close"))),
            label(lesson.title, "strong", wrap=True),
            self._bar,
            (scrolling(panel(words)), 1),
            row(self.back, None, self.next),
            LayerChooser(session),
            ScenarioChooser(session),
            on=self,
            margins=(14, 6, 10, 10),
        )
        self.setFixedWidth(250)
        self.setAccessibleName("Lesson")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        for changed in (session.answer_changed, session.selection_changed, session.layer_changed, tabs.page_shown):
            changed.connect(self._notice)
        if player:
            player.moment_changed.connect(self._notice)
        self._show_step()

    def _go_back(self) -> None:
        self.index -= 1
        self._show_step()

    def _go_on(self) -> None:
        if self.index + 1 == len(self.lesson.steps):
            self.closed.emit()
        else:
            self.index += 1
            self._show_step()
            self._notice()

    def _notice(self) -> None:
        session, answer = self._session, self._session.current_answer
        if answer is None or self.index in self.done:
            return
        frame = self._player.moment.frame if self._player and self._player.moment else None
        situation = Situation(
            study=session.study,
            values=answer.values(),
            example=self._example,
            page=self._tabs.current_key,
            layer=session.layer,
            selection=session.selection,
            years=frame.time if frame else 0.0,
            start=self._player.start if self._player and frame else "",
            readings=frame.readings if frame else {},
        )
        if self.lesson.steps[self.index].done(situation):
            self.done.add(self.index)
            self._show_step()

    def _show_step(self) -> None:
        step, done, count = self.lesson.steps[self.index], self.index in self.done, len(self.lesson.steps)
        self._place.setText(f"Lesson: step {self.index + 1} of {count}")
        self._title.setText(step.title)
        self._text.setText(step.text)
        self._state.setText("✓ Done" if done else "Try this")
        self._task.setText(step.task)
        self._moral.setText(step.moral if done else "")
        self._bar.setValue(len(self.done))
        self.back.setEnabled(self.index > 0)
        self.next.setText("Finish" if self.index + 1 == count else "Next" if done else "Skip")
        restyle(self.next, role="primary" if done else "")
