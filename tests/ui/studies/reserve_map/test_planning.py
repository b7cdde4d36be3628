"""Planning for a real fish, as a user does it."""

import pytest
import shapely
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from engine.formats.study_file import write_study
from tests.engine.formats.samples import geojson
from tests.engine.models.reserves.fish.real_seas import great_barrier_reef
from tests.engine.models.reserves.fish.small_plans import search_briefly
from tests.engine.models.reserves.fish.studies import island, outline
from tests.ui.studies.reserve_map.test_channel_islands import import_the_islands
from tests.ui.transfer.test_import_dialog import through_the_window
from ui.widgets.progress import JobProgress

CORAL_SEA = {"plane": "+proj=laea +lon_0=146 +lat_0=-17 +units=km +datum=WGS84", "source": "EPSG:4326"}


def click_plan(user, page, row):
    place = page.table.visualRect(page.table.source.index(row, 0)).center()
    QTest.mouseClick(page.table.viewport(), Qt.MouseButton.LeftButton, pos=place)
    user.pause(0)


def marxan(user, text):
    menu = user.button("Marxan").menu()
    menu.popup(user.window.pos())
    entry = next(action for action in menu.actions() if action.text().startswith(text))
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(entry).center())


def opened(user, tmp_path, study):
    write_study(study, tmp_path / "fish.refugia")
    user.open(tmp_path / "fish.refugia")


def test_the_channel_islands_reach_30_percent_with_todays_reserves_at_the_least_loss_of_catch(user, shared):
    today = import_the_islands(user, shared / "data")
    assert today.values()["protected_share"] < 0.27
    page = user.page("layouts")
    assert page.aim.currentText() == "Habitat target, least loss of catch"
    assert page.message.text().startswith("The reserves now protect 24% of the habitat.")
    user.session.set_values({"plans.tries": 12}, "Search briefly")
    user.click("Run")
    user.wait(lambda: not page.job.running, 600)
    plans = page.found.plans
    assert len({plan.name for plan in plans}) == len(plans) >= 3
    for plan in plans:
        new = plan.study.reserves[len(today.study.reserves) :]
        assert plan.study.reserves == (*today.study.reserves, *new)
        assert 1 <= len(new) <= 8
        assert all(each.id.startswith("San") or "extension" in each.id for each in new)
        assert 0.3 <= plan.measures["protected_share"] < 0.305
        assert plan.measures["catch"] <= plans[0].measures["catch"]
    for row in (len(plans) - 1, 0):
        click_plan(user, page, row)
        assert user.canvas.chart.title == plans[row].name
        user.click("Make it a scenario")
        assert user.settle().values()["catch"] == pytest.approx(plans[row].measures["catch"], rel=1e-6)
    table = user.page("compare")
    user.wait(lambda: len(table.answers) == 3)
    assert table.headline.text() == f"“{plans[0].name}” meets the aim best."
    assert "The baseline does not meet the aim." in table.words.text()


def test_any_plan_on_the_trade_off_can_be_picked_and_made_a_scenario(user, tmp_path, monkeypatch):
    search_briefly(monkeypatch)
    opened(user, tmp_path, island([(2, 4, 15.5, 26)], plans={"tries": 5}))
    page = user.page("layouts")
    user.click("Run")
    user.wait(lambda: not page.job.running, 120)
    user.click(page.weigh)
    assert page.chosen is page.found.plans[0]
    dot = page.curve.trade_off.other_aims[-1]
    place = page.curve.viewport_map.pixel(dot.stock, dot.catch).toPoint()
    QTest.mouseClick(page.curve.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert page.message.text().startswith(f"{user.canvas.chart.title} · Protected: 3")
    user.click("Make it a scenario")
    values = user.settle().values()
    assert values["protected_share"] > 0.33
    assert values["stock_of_unfished"] == pytest.approx(dot.stock, abs=0.003)
    assert user.session.known_exhibits("Baseline")["layouts"][-1].title == "Catch against stock"


def test_the_map_of_where_protection_pays_follows_an_edit_and_leaves_with_its_page(user, tmp_path):
    opened(user, tmp_path, island())
    page = user.page("payoff")
    user.choose(page.quantity, "Catch")
    user.settle()
    assert user.canvas.chart.title == "Where protection adds catch"
    user.type("species.reef_fish.fishing", "0.05")
    user.settle()
    assert "lower the catch wherever" in page.words.text()
    user.type("species.reef_fish.fishing", "0.6")
    user.settle()
    assert "would raise the catch on" in page.words.text()
    user.page("layouts")
    assert user.canvas.chart.title == "Stock, of unfished"


def test_a_right_click_frees_a_reserve_which_outdates_the_search(user, tmp_path):
    opened(user, tmp_path, island(plans={"tries": 5}))
    page = user.page("layouts")
    user.click("Run")
    user.settle()
    assert "already meet this aim" in page.message.text()
    user.context_menu(user.canvas, "Lock out", user.pixel((8, 15)))
    assert (user.study.reserves[0].kept, user.study.locks[0].id) == (False, "R1 (locked out)")
    assert "Press Run" in page.message.text()
    assert not user.button("Make it a scenario").isEnabled()
    user.press("Ctrl+Z")
    assert page.up_to_date
    click_plan(user, page, 0)
    assert user.canvas.chart.title == "No new reserve"


def test_a_marxan_project_comes_in_and_goes_out(user, shared, tmp_path):
    folder = shared / "data" / "great_barrier_reef"
    opened(
        user,
        tmp_path,
        great_barrier_reef().changed(projection=CORAL_SEA, reserves=(), sea=outline((-400, -400, 400, 400))),
    )
    user.page("layouts")
    user.paths += [folder / "hex_planning_units.shp", folder / "output" / "no_connect_best.txt", tmp_path / "out.csv"]
    marxan(user, "Import planning units")
    assert user.dismiss_message().startswith("653 planning units")
    marxan(user, "Import a solution")
    assert user.session.scenario == "Marxan no connect best"
    assert user.settle().values()["cost"] == pytest.approx(65, abs=0.01)
    marxan(user, "Export this scenario")
    assert (tmp_path / "out.csv").read_text().count(",1\n") == 65


@pytest.mark.parametrize(
    ("choice", "kept", "rules"),
    [
        ("Reserves, free to change", [True, False], []),
        ("Areas to lock in", [True], ["in"]),
        ("Areas to lock out", [True], ["out"]),
    ],
)
def test_shapes_can_be_locked_on_import(user, tmp_path, choice, kept, rules):
    def steps(at):
        at.choose(at.dialog.form.role, "Reserves")
        at.choose(at.dialog.form.destination, "The open study")
        at.choose("rule", choice)
        at.click("Import")
        at.click(next(each for each in at.dialog.findChildren(QPushButton) if each.isVisible() and each.isDefault()))

    opened(user, tmp_path, island(projection=CORAL_SEA))
    through_the_window(user, geojson(tmp_path / "lane.geojson", [shapely.box(146.25, -16.85, 146.3, -16.8)]), steps)
    assert ([each.kept for each in user.study.reserves], [each.rule for each in user.study.locks]) == (kept, rules)


def test_the_button_stays_put_under_the_progress_bar_and_its_scenario_is_told_against_today(user, tmp_path):
    opened(user, tmp_path, island([(2, 4, 15.5, 26)], plans={"tries": 5}))
    page = user.page("layouts")
    user.click("Run")
    user.wait(lambda: page.found and not page.job.running, 120)
    button, places = user.button("Make it a scenario"), []
    for shown in (True, False):
        page.findChild(JobProgress).setVisible(shown)
        user.pause(0.05)
        places.append(button.mapTo(user.window, button.rect().center()))
    assert places[0] == places[1]
    user.click("Make it a scenario")
    user.wait(lambda: "baseline" in user.verdict)
    assert "Reserves" not in user.verdict
