import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

ROWS = """Site\tArea (m2)\tEasting (m)\tNorthing (m)
Mere\t200000\t501000\t7000
Fen\t400000\t502000\t7000
Bog\t100000\t503000\t7500
"""


def click_cell(table, row, column):
    centre = table.visualRect(table.model().index(row, column)).center()
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    table.setFocus()


def type_in_cell(user, table, row, column, text):
    click_cell(table, row, column)
    user.press("F2")
    user.type(QApplication.focusWidget(), text)


def column_text(table, column):
    return [table.model().index(row, column).data() for row in range(table.model().rowCount())]


@pytest.fixture
def page(user):
    user.new("patch_network")
    QApplication.clipboard().setText(ROWS)
    page = user.page("patches")
    user.click("Paste")
    user.settle()
    assert not any("%" in text for column in (4, 5) for text in column_text(page.table, column))
    assert user.canvas.chart.scale is None, "made-up rates colour the map"
    notice = user.notice
    user.click("These are the species' values")
    user.settle()
    assert (user.canvas.chart.scale.label, notice) == ("Chance occupied", "Added 3 patches.")
    user.wait(lambda: page.table.model().rowCount() == 3 and "%" in column_text(page.table, 4)[0])
    return page


def test_a_paste_fills_the_table_and_the_map(user, page):
    assert user.study.patches.columns.area == pytest.approx([0.2, 0.4, 0.1])
    user.click_at((502, 7))
    assert user.session.selection == {"Fen"}
    assert {index.row() for index in page.table.selectedIndexes()} == {1}


def test_sorted_rows_edit_select_and_delete_the_right_patch(user, page):
    table, header = page.table, page.table.horizontalHeader()
    QTest.mouseClick(
        header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(header.sectionViewportPosition(3) + 20, 8)
    )
    assert column_text(table, 0) == ["Bog", "Mere", "Fen"]
    type_in_cell(user, table, 0, 3, "12,5")
    assert user.study.patches[2].area == 0.125
    type_in_cell(user, table, 0, 0, "Mire")
    assert user.session.selection == {"Mire"}

    click_cell(table, 1, 8)
    QApplication.clipboard().setText("0,5\n0\n")
    user.press("Ctrl+V")
    assert user.study.patches.columns.quality.tolist() == [0.5, 0, 1]
    user.press("Del")
    assert user.study.patches.ids == ["Fen", "Mire"]
    user.press("Ctrl+Z")
    assert len(user.study.patches) == 3


@pytest.mark.parametrize(
    ("column", "text", "words"), [(3, "0", "Mere: the area must be more"), (0, "Fen", "is in use")]
)
def test_a_bad_cell_is_refused_with_the_reason(user, page, column, text, words):
    before = user.study
    type_in_cell(user, page.table, 0, column, text)
    assert words in page.reason.text() and page.reason.isVisible()
    assert user.study is before


def test_a_pasted_distance_list_replaces_the_map(user, page):
    on_the_map = user.settle().result.invasion.capacity
    QApplication.clipboard().setText("Mere\tFen\t2\n")
    user.page("distances")
    user.click("Paste")
    assert user.settle().result.invasion.capacity == pytest.approx(0.2 * 0.4 * 0.367879441)
    user.wait(lambda: user.page("distances").table.model().rowCount())
    user.click("Use the map's distances")
    assert user.settle().result.invasion.capacity == pytest.approx(on_the_map)


def test_a_very_large_selection_is_shared_and_deleted(user, page):
    QApplication.clipboard().setText("id\tx\ty\tarea\n" + "".join(f"N{i}\t{i}\t0\t5\n" for i in range(400)))
    click_cell(page.table, 0, 0)
    user.press("Ctrl+V")
    user.wait(lambda: page.table.model().rowCount() == 403)
    user.press("Ctrl+A", page.table)
    assert len(user.session.selection) == 403
    assert page.table.model().index(402, 1).data(Qt.ItemDataRole.BackgroundRole).isValid()
    user.press("Del", page.table)
    user.settle()
    assert "No patches yet" in user.verdict
