"""Random use of the window. `python -m tests.ui.shell.monkey SEED ACTIONS` runs a longer spell than the test."""

import faulthandler
import random
import sys
import time

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QMenu, QMessageBox, QSlider

from engine.analysis.varying.headline import scenario_sentence
from engine.core.progress import Progress
from engine.examples import examples
from engine.registry import KINDS
from engine.study.base import BASELINE
from tests.ui.driver import standalone_user
from ui.forms.fields import NumberEdit

_KEYS = ("Del", "Ctrl+D", "Ctrl+A", "Esc", "Return", "Left", "PgDown", "]", "+", "-", "0", *"CRPFEVXNLB")
_MOST_FILES = 100_000
_STUCK_SECONDS = 600  # for a hundred actions
_TYPED = ("0", "-1", "0,5", "1e-3", "2", "40", "abc", "", "1")


class Monkey:
    def __init__(self, user, seed):
        self.user, self.random = user, random.Random(seed)
        self.stale = []
        self.checked = 0
        self.used = set()  # the names of tools, pages and menu entries
        user.paths += [None] * _MOST_FILES  # every file chooser is cancelled
        self._stories = [example for example in examples() if not example.published]
        self._weights = {
            self.type_a_number: 10,
            self.move_a_slider: 8,
            self.pick_from_a_list: 4,
            self.drag_on_the_canvas: 12,
            self.press_a_key: 10,
            self.use_a_tool: 8,
            self.click_a_button: 4,
            self.use_the_right_click_menu: 2,
            self.undo: 12,
            self.redo: 6,
            self.turn_the_page: 6,
            self.use_the_player: 8,
            self.run_or_cancel: 6,
            self.change_layer_or_scenario: 6,
            self.add_a_scenario: 1,
            self.present: 1,
            self.switch_study: 1.5,
            self.close_the_study: 0.5,
            self.check_the_answer: 0.7,
            self.plan_a_crossing: 0.4,
            self.search_for_plans: 0.3,
        }
        self._doorman = QTimer(interval=5)
        self._doorman.timeout.connect(self._dismiss)

    def act(self, count):
        self._doorman.start()
        try:
            for _ in range(count):
                chosen = self.random.choices(list(self._weights), list(self._weights.values()))[0]
                (chosen if self.user.session else self.switch_study)()
                self.user.pause(0)
                self._dismiss()
                self._note_staleness()
        finally:
            self._doorman.stop()

    def _dismiss(self):
        if popup := QApplication.activePopupWidget():
            popup.close()
        if isinstance(dialog := QApplication.activeModalWidget(), QMessageBox):
            next((b for b in dialog.buttons() if b.text() == "&Don't save"), dialog.buttons()[0]).click()
        elif dialog and dialog.windowTitle() != "Opening the study":
            dialog.close()

    def _note_staleness(self):
        """An answer to an earlier study must be dimmed, or about to be."""
        session = self.user.session
        if session and session.answer and session.answer.study is not session.study and not session.live.dimming:
            self.stale.append(session.history.undoable)

    def _any(self, kind, within=None, wanted=lambda _: True):
        widgets = (within or self.user.workspace).findChildren(kind)
        usable = [widget for widget in widgets if widget.isVisible() and widget.isEnabled() and wanted(widget)]
        return self.random.choice(usable) if usable else None

    def _on_the_canvas(self):
        canvas = self.user.canvas
        return QPointF(self.random.random() * canvas.width(), self.random.random() * canvas.height())

    def type_a_number(self):
        if field := self._any(NumberEdit):
            self.user.type(field, self.random.choice(_TYPED))

    def move_a_slider(self):
        if slider := self._any(QSlider):
            self.user.drag(*(QPointF(self.random.random() * slider.width(), 8) for _ in range(2)), chart=slider)

    def pick_from_a_list(self):
        if box := self._any(QComboBox):
            QTest.keyClick(box, self.random.choice((Qt.Key.Key_Down, Qt.Key.Key_Up)))

    def drag_on_the_canvas(self):
        self.user.drag(*(self._on_the_canvas() for _ in range(self.random.choice((1, 2, 4)))))

    def press_a_key(self):
        self.user.canvas.setFocus()
        self.user.press(self.random.choice(_KEYS))

    def use_a_tool(self):
        """Any of the toolbar's, on anything that it can draw. The double click ends a line or a polygon."""
        if box := self._any(QComboBox, self.user.view):
            QTest.keyClick(box, self.random.choice((Qt.Key.Key_Down, Qt.Key.Key_Up)))
        if tool := self._any(QAbstractButton, self.user.view, QAbstractButton.isCheckable):
            self.used.add(tool.text() or tool.accessibleName())
            tool.click()
            self.drag_on_the_canvas()
            for _ in range(self.random.choice((0, 2))):
                self.user.click_at(self._on_the_canvas())
            self.user.double_click_at(self._on_the_canvas())

    def click_a_button(self):
        if button := self._any(QAbstractButton):
            button.click()

    def use_the_right_click_menu(self):
        target, at = self.user.canvas.viewport(), self._on_the_canvas().toPoint()
        QApplication.sendEvent(target, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, target.mapToGlobal(at)))
        if isinstance(menu := QApplication.activePopupWidget(), QMenu):
            entry = self.random.choice(menu.actions())
            self.used.add(entry.text())
            QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(entry).center())

    def plan_a_crossing(self, patience=2):
        """Chance alone seldom draws a road, and then waits for the advice."""
        if self._click("Draw a road, river or fence"):
            self.user.click_at(QPointF(self._on_the_canvas().x(), 0.1 * self.user.canvas.height()))
            self.user.double_click_at(QPointF(self._on_the_canvas().x(), 0.9 * self.user.canvas.height()))
            if self._click("Find the best crossing"):
                self._click("Build the best crossing", patience)

    def search_for_plans(self, patience=8):
        tabs = self.user.workspace.tabs
        if "layouts" in tabs.applicable():
            tabs.show_page("layouts")
            if self._click("Run"):
                self._click("Make it a scenario", patience)

    def _click(self, name, patience=0):
        """False if no such button can be used within so many seconds."""
        deadline = time.monotonic() + patience
        while True:
            self.user.pause(0.02)
            if button := self._any(QAbstractButton, wanted=lambda each: name in (each.text(), each.accessibleName())):
                self.used.add(name)
                button.click()
                return True
            if time.monotonic() >= deadline:
                return False

    def undo(self):
        self.user.press("Ctrl+Z")

    def redo(self):
        self.user.press("Ctrl+Y")

    def turn_the_page(self):
        tabs = self.user.workspace.tabs
        tabs.show_page(self.random.choice(tabs.applicable()))
        self.used.add(tabs.current_key)

    def use_the_player(self):
        bar = self.user.view.player_bar
        self.random.choice((bar.play, bar.play, bar.step, bar.restart, bar.stop)).click()

    def run_or_cancel(self):
        if button := self._any(QAbstractButton, self.user.window, lambda each: each.text() in ("Run", "Cancel")):
            button.click()

    def change_layer_or_scenario(self):
        if self.random.random() < 0.5:
            self.user.session.show_layer(self.random.choice(list(self.user.session.model.layers)))
        else:
            scenarios = self.user.workspace.sidebar.scenarios
            scenarios.setCurrentRow(self.random.randrange(scenarios.count()))

    def add_a_scenario(self):
        self.user.workspace.sidebar.duplicate.trigger()
        field = QApplication.activeModalWidget().findChild(QLineEdit)
        QTest.keyClicks(field, f"<b>{self.random.randrange(9)}")
        QTest.keyClick(field, Qt.Key.Key_Return)

    def present(self):
        self.user.press("F5")
        self.move_a_slider()
        self.user.press("F5")

    def switch_study(self):
        if self.random.random() < 0.3:
            self.user.window.documents.new_blank(self.random.choice(list(KINDS)))
        else:
            self.user.window.documents.open_example(self.random.choice(self._stories))

    def close_the_study(self):
        self.user.press("Ctrl+W")

    def check_the_answer(self):
        """What the window comes to rest on is what a fresh solve gives."""
        user, session = self.user, self.user.session
        user.view.player.pause()
        session.live.settle()
        user.wait(lambda: not session.live.job.running)
        if not session.failure:
            self.checked += 1
            fresh = session.model.answer(session.study, Progress()).summary
            expected = fresh.sentence
            if session.scenario != BASELINE and (headline := session.model.headline_range):
                usual = session.baseline.current
                expected = scenario_sentence(fresh, usual.summary if usual else None, headline.amount)
            if user.verdict != f"{expected} {user.workspace.verdict.sampling.sentence}".strip():
                self.stale.append(user.verdict)


def main(seed, actions):
    errors = []
    sys.excepthook = lambda *error: (errors.append(error[1]), sys.__excepthook__(*error))
    faulthandler.enable()
    with standalone_user() as someone:
        monkey = Monkey(someone, seed)
        for done in range(0, actions, 100):
            faulthandler.dump_traceback_later(_STUCK_SECONDS, exit=True)
            monkey.act(min(100, actions - done))
        print(f"{monkey.checked} answers checked; stale: {monkey.stale}; errors: {errors}; used: {sorted(monkey.used)}")
        return int(bool(monkey.stale or errors))


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2])))
