import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from engine.models.reserves.coast.display.scene import SHORE
from engine.presentation.chart import Line
from tests.ui.published import new_published
from ui.analysis.shared import decide
from ui.studies.reserve_coast.table import ReserveTable


def on_strip(user, *places):
    return [(x, SHORE / 2 * user.canvas.chart.y.high) for x in places]


def drag(user, *places, **more):
    user.drag(*on_strip(user, *places), **more)
    user.settle()


def spans(user):
    return [(round(reserve.start, 6), round(reserve.stop, 6)) for reserve in user.study.reserves]


def first_page(path):
    return " ".join(PdfReader(path).pages[0].extract_text().split())


@pytest.fixture
def planner(user):
    new_published(user, "reserve_coast")
    drag(user, 5, 8, 12)
    return user


def test_a_double_click_on_a_reserve_renames_it(planner):
    planner.double_click_at(*on_strip(planner, 8))
    planner.answer_with_text("Gull Point")
    assert [reserve.name for reserve in planner.study.reserves] == ["Gull Point"]


def test_draw_edit_undo_save_reopen_and_export(planner, tmp_path):
    user = planner
    drag(user, 30, 25)
    assert spans(user) == [(5, 12), (25, 30)]
    drag(user, 8, 9, 10)
    drag(user, 30, 33)
    assert spans(user) == [(7, 14), (25, 33)]
    before = user.settle().values()["yield"]
    user.type("parameters.harvest", "2,5")
    assert user.settle().values()["yield"] != before
    for _ in range(2):
        user.press("Ctrl+Z")
    assert (spans(user), user.study.parameters.harvest) == ([(7, 14), (25, 30)], 1)
    user.settle()
    study, verdict = user.study, user.verdict
    assert user.workspace.verdict.remark.text().startswith("30% of the coast is protected")
    user.save_as(tmp_path / "coast.refugia")
    user.wait(lambda: not user.session.unsaved)
    new_published(user, "reserve_coast")
    user.open(tmp_path / "coast.refugia")
    assert (user.study, user.verdict) == (study, verdict)
    user.export_pdf(tmp_path / "coast.pdf")
    assert verdict in first_page(tmp_path / "coast.pdf")


def test_reserves_stay_on_the_coast_merge_and_can_be_put_back(planner):
    user = planner
    drag(user, 8, -10)
    assert spans(user) == [(0, 7)]
    drag(user, 20, 22)
    drag(user, 21, 10, 7)
    assert [tuple(reserve) for reserve in user.study.reserves] == [(0, 8, "Reserve 2")]
    user.drag(*on_strip(user, 4, 20), release=False)
    user.press("Esc")
    assert spans(user) == [(0, 8)]


def test_by_keyboard_alone(user):
    new_published(user, "reserve_coast")
    user.canvas.setFocus()
    for keys in ("N", "Right", "Right", "Shift+Left"):
        user.press(keys)
    assert spans(user) == [(18.2, 22.1)]
    user.press("N")
    user.press("Down")
    user.press("F2")
    user.answer_with_text("<b>=Reef")
    assert [reserve.name for reserve in user.study.reserves] == ["Reserve 2", "<b>=Reef"]
    user.press("Del", user.canvas)
    assert [reserve.name for reserve in user.study.reserves] == ["Reserve 2"]


def test_the_table_edits_selects_and_refuses(planner):
    user = planner
    drag(user, 20, 24)
    table = user.page("reserves").findChild(ReserveTable)

    def enter(row, column, text):
        QTest.mouseClick(
            table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(table.model().index(row, column)).center()
        )
        user.press("F2", table)
        user.type(table.findChild(QLineEdit), text)
        user.pause(0.01)

    enter(0, 3, "2,5")
    assert (spans(user)[0], user.session.selection) == ((5, 7.5), {"Reserve 1"})
    enter(1, 2, "99")
    assert "between 0 and 40 km" in user.notice
    enter(1, 0, "Reserve 1")
    assert "used twice" in user.notice
    user.press("Del", table)
    assert spans(user) == [(5, 7.5)]


def test_the_length_and_ends_of_the_coast(planner):
    user = planner
    user.type(user.view.length, "-3")
    assert "more than 0" in user.notice
    user.type(user.view.length, "10")
    user.choose(user.view.ends, "Are lost")
    user.settle()
    assert (user.study.length, user.study.ends, spans(user)) == (10, "hostile", [(5, 10)])
    adults = next(mark for mark in user.canvas.chart.marks if isinstance(mark, Line) and mark.label == "Adults")
    assert adults.y[0] == adults.y[-1] == 0


def test_a_stage_is_made_sessile_one_habitat_at_a_time(planner):
    planner.click("Rates differ inside reserves")
    planner.type("parameters.reserve.adult_diffusion", "0")
    assert planner.settle() is None
    assert "0 in every habitat" in planner.session.failure
    planner.type("parameters.fished.adult_diffusion", "0")
    assert planner.settle().values()["reserves"][0]["adult_spillover"] == 0


def test_the_animation_takes_an_edit_as_it_plays_and_a_release_where_clicked(planner):
    user, player = planner, planner.view.player
    user.click("Play")
    user.wait(lambda: player.moment and player.moment.frame.time > 0.1)
    user.drag(*on_strip(user, 20, 30))
    user.wait(lambda: len(player.moment.study.reserves) == 2)
    assert player.playing
    assert player.moment.frame.time > 0.1
    user.click("Pause")
    user.wait(lambda: len(user.page("through_time").views) == 2)
    user.choose(user.view.player_bar.start, "A release at one point")
    user.settle()
    user.click_at((35, user.canvas.chart.y.high / 2))
    user.settle()
    x, density = player.moment.frame.state.profile.curves()
    assert x[density[:, 1].argmax()] == pytest.approx(35, abs=0.3)


def test_a_suggested_layout_becomes_an_editable_scenario(planner):
    user = planner
    page = user.page("layouts")
    user.click("Run")
    user.settle()
    wanted = page.found.best[-1]
    user.click_at((wanted.stock, wanted.catch), chart=page.front)
    assert user.session.scenario == wanted.name
    assert user.settle().values()["yield"] == wanted.catch
    assert [layout.name for layout in page.found.own] == ["Baseline", wanted.name]
    drag(user, 25, 28)
    assert page.found.own[1].stock > wanted.stock
    assert "layouts" in user.session.known_exhibits()
    user.press("Left", page.front)
    user.press("Return", page.front)
    assert len(user.session.whole.scenarios) == 2
    user.type("parameters.harvest", "2")
    assert "Press Run" in page.message.text()
    assert "layouts" not in user.session.known_exhibits()


def test_one_large_reserve_or_four_small_ones_when_movement_is_known_to_a_factor_of_three(user, tmp_path):
    question = "One large reserve or four small ones?"
    new_published(user, "reserve_coast")
    user.click("Title and description")
    user.answer_with_text(question)
    drag(user, 14, 26)
    large = user.settle().values()
    user.new_scenario("Four small")
    user.click("Space evenly")
    user.answer_with_text("4.5")
    assert QApplication.activeModalWidget(), "half a reserve is refused"
    user.answer_with_text("4")
    small = user.settle().values()
    assert (small["reserve_count"], small["protected_share"]) == (4, pytest.approx(large["protected_share"]))
    ranges = user.page("uncertainty").ranges
    user.click("Add a range")
    user.choose(ranges.rows[0].parameter, "Adult movement (both habitats)")
    user.type(ranges.rows[0].factor, "3")
    user.click("Run")
    user.settle()
    decide(user.session, "Choose the aim", goal="yield")
    user.export_pdf(tmp_path / "answer.pdf")
    page = first_page(tmp_path / "answer.pdf")
    assert small["yield"] > large["yield"]
    assert small["total_abundance"] < large["total_abundance"]
    for words in (
        question,
        f"“Four small” has the higher yield: {small['yield']:.0f} fish/yr",
        "the baseline has the higher adult stock",
        "a factor of 3",
        "higher yield in every sample",
    ):
        assert words in page
