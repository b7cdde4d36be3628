import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

STEP = ((0, 0), (3, 0), (3, 0.8))


@pytest.fixture
def page(user):
    user.new("occupancy_age")
    assert user.study.parameters.colonisation == STEP
    return user.page("curves")


def curve(user):
    return user.study.parameters.colonisation


def type_in_cell(user, table, row, column, text):
    QTest.mouseClick(
        table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(table.model().index(row, column)).center()
    )
    user.press("F2", table)
    user.type(table.findChild(QLineEdit), text)
    user.pause(0.02)


def test_a_drag_moves_a_step_as_one_edit_and_the_verdict_follows(user, page):
    before = user.verdict
    user.drag((3, 0.8), (4, 0.7), (5, 0.6), chart=page.plot)
    assert curve(user) == ((0, 0), (5, 0), (5, 0.6))
    user.settle()
    assert user.verdict != before
    user.press("Ctrl+Z")
    assert curve(user) == STEP


def test_shift_turns_a_step_into_a_slope_and_escape_gives_up(user, page):
    user.drag((3, 0.8), (6, 0.8), chart=page.plot, modifiers=Qt.KeyboardModifier.ShiftModifier, release=False)
    assert curve(user) == ((0, 0), (3, 0), (6, 0.8))
    user.press("Esc", page.plot)
    assert curve(user) == STEP


def test_a_click_only_selects(user, page):
    user.click_at((3.05, 0.79), chart=page.plot)
    assert (curve(user), page.table.currentIndex().row()) == (STEP, 2)


def test_points_are_added_and_removed_by_mouse(user, page):
    user.double_click_at((6, 0.4), chart=page.plot)
    assert curve(user) == (*STEP, (6, 0.4))
    user.context_menu(page.plot, "Remove point", user.pixel((3, 0), page.plot))
    assert curve(user) == ((0, 0), (3, 0.8), (6, 0.4))


def test_the_keyboard_does_it_all(user, page):
    for keys in ("Space", "Space", "Up", "Right"):
        user.press(keys, page.plot)
    (_, (age, low), (same_age, high)) = curve(user)
    assert (age > 3, same_age, low, high > 0.8) == (True, age, 0, True)
    user.press("Ins", page.plot)
    assert len(curve(user)) == 4
    for _ in range(5):
        user.press("Del", page.plot)
    assert curve(user) == 0


def test_typing_in_the_table_keeps_the_points_in_order(user, page):
    type_in_cell(user, page.table, 2, 1, "1,5")
    type_in_cell(user, page.table, 2, 0, "2")
    assert curve(user) == ((0, 0), (2, 1.5), (3, 0))


@pytest.mark.parametrize(("text", "reason"), [("-1", "must be at least 0"), ("<b>x", "“<b>x” is not a number")])
def test_a_bad_cell_is_refused_with_the_reason(user, page, text, reason):
    type_in_cell(user, page.table, 1, 1, text)
    assert curve(user) == STEP
    assert reason in page.message.text()


def test_a_table_is_pasted_and_copied(user, page):
    clipboard = QGuiApplication.clipboard()
    clipboard.setText("Age\tRate\n0\t0,1\n4\t2\n")
    user.click("Paste table")
    assert curve(user) == ((0, 0.1), (4, 2))
    user.press("Ctrl+C", page.table)
    assert clipboard.text() == "0\t0.1\n4\t2\n"
    clipboard.setText("5\t1\n2\t1\n")
    user.press("Ctrl+V", page.table)
    assert curve(user) == ((0, 0.1), (4, 2))
    assert "goes back from 5 to 2" in page.message.text()


def test_shapes_are_picked_and_set_by_their_numbers(user, page):
    assert user.button("Step").isChecked()
    user.click("Smooth")
    user.type("shape.middle", "4")
    assert (curve(user)[0], curve(user)[4], curve(user)[-1]) == ((0, 0), (4, 0.4), (8, 0.8))
    user.type("shape.last", "-2")
    assert "negative" in page.message.text()
    user.click("Step")
    assert curve(user) == ((0, 0), (4, 0), (4, 0.8))


def test_a_constant_is_a_number_in_the_form_and_on_the_plot(user, page):
    user.click("Constant")
    user.type("parameters.colonisation", "0.5")
    assert curve(user) == 0.5
    user.drag((4, 0.5), (4, 0.3), chart=page.plot)
    assert (curve(user), user.field("parameters.colonisation").text()) == (0.3, "0.3")


def test_the_form_opens_the_editor_on_its_curve(user):
    user.new("disperser_pool")
    user.page("recovery")
    user.click("Edit the curve of local extinction")
    assert user.workspace.tabs.current_key == "curves"
    page = user.page("curves")
    assert page.chooser.currentText() == "Local extinction"
    user.choose(page.chooser, "Emigration factor")
    user.drag((1, 0.15), (1.2, 1), chart=page.plot)
    assert user.study.parameters.emigration_factor[-1] == (1, 1)
    user.settle()
    assert user.verdict.startswith("Persists from any start")
