"""The ground by mouse: a road is drawn, its harm is seen, its best crossing found, and the comparison printed."""

import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QApplication, QComboBox, QLabel

from engine.examples import example_named
from engine.formats.study_file import study_from_bytes, write_study

ROAD = ((4.5, 4.2), (4.35, 2.3), (5.4, 1.95), (5.7, 1.2), (5.75, -0.2))


@pytest.fixture
def meadows(user, tmp_path):
    study = study_from_bytes(example_named("meadow_butterfly").content()).changed(scenarios=(), candidates=())
    write_study(study, tmp_path / "meadows.refugia")
    return user.open(tmp_path / "meadows.refugia")


def draw_line(user, points):
    user.click("Draw a road, river or fence")
    for point in points[:-1]:
        user.click_at(point)
    user.double_click_at(points[-1])


def capacity(user):
    return user.settle().result.invasion.capacity


def test_a_road_its_harm_its_best_crossing_and_the_printed_comparison(user, meadows, tmp_path):
    draw_line(user, ROAD)
    user.type("ground.crossing", "2")
    user.click("Make this a scenario…")
    user.click("OK")
    with_road = capacity(user)
    assert not user.session.whole.barriers
    assert user.verdict.startswith("Dies out")

    user.click("Find the best crossing")
    user.settle()
    assert user.canvas.chart.scale.label == "Loss won back"
    promised = user.page("crossings").content.blocks[-1].columns[2].values[0]
    user.click("Build the best crossing")
    lost = meadows.result.invasion.capacity - with_road
    assert (capacity(user) - with_road) / lost == pytest.approx(promised, abs=1e-3)
    assert 5 < user.study.crossings[0].x < 5.5  # between Vetch Meadow and its two best neighbours
    assert user.verdict.startswith("Persists")

    user.export_pdf(tmp_path / "road.pdf")
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "road.pdf").pages]
    for words in ("Road 1 costs", "Crossing 1 is at the best", "Persists", "but not in “With Road 1”"):
        assert words in pages[0]


def test_a_new_road_is_a_proposal_or_is_there_today(user, meadows):
    draw_line(user, ROAD)
    assert user.view.question.words.text() == "Is “Road 1” a proposal, or is it there today?"
    user.click("There today")
    assert not user.view.question.isVisible()
    today = user.study.patches
    draw_line(user, ((6.3, 2.6), (6.3, 1.4)))
    user.click("A proposal")
    assert user.session.scenario == "Proposal" and len(user.study.barriers) == 2
    assert [each.id for each in user.session.whole.barriers] == ["Road 1"] and user.session.whole.patches == today


@pytest.mark.parametrize("most_corners_live", [20_000, 0])
def test_a_road_splits_a_patch_and_leaves_no_scar_when_it_moves(user, meadows, monkeypatch, most_corners_live):
    monkeypatch.setattr("ui.studies.patch_network.source._MOST_CORNERS_LIVE", most_corners_live)
    before = user.study.patches
    draw_line(user, ((6.3, 2.6), (6.3, 1.4)))
    areas = {patch.id: patch.area for patch in user.study.patches}
    assert areas["Great Down"] + areas["Great Down (2)"] == pytest.approx(0.3 - 0.03 * 0.5, abs=0.002)
    user.click("Place a crossing")
    user.click_at((6.35, 2.5))
    user.drag((6.3, 1.55), (6.0, 1.55), (5.0, 1.55))
    assert [split.id for split in user.study.splits] == ["Chalk Combe", "Vetch Meadow"]
    assert user.study.crossings[0].x == pytest.approx(5.0, abs=0.02)
    user.press("Ctrl+Z")
    assert [split.id for split in user.study.splits] == ["Great Down"]
    user.click_at((6.3, 1.55))
    user.press("Del")
    assert user.study.patches == before
    assert not user.study.crossings


def test_each_kind_of_area_changes_the_capacity_its_own_way(user, meadows):
    found = {}
    for kind in ("Easy ground", "Hard ground", "Closed ground"):
        user.choose(user.view.drawing, kind)
        user.click("Draw a rectangle")
        user.drag((5.45, 0.5), (5.6, 2), (5.8, 3.2))
        found[kind] = capacity(user)
        user.press("Ctrl+Z")
    assert found["Closed ground"] < found["Hard ground"] < meadows.result.invasion.capacity < found["Easy ground"]


def test_crossings_and_corridors_are_proposed_beside_patches(user, meadows):
    user.new_scenario("Road")
    draw_line(user, ROAD)
    user.click("Find the best crossing")
    user.settle()
    user.click("Make them candidate sites")
    user.choose(user.view.drawing, "Candidate corridors")
    user.click("Draw a rectangle")
    user.drag((4.9, 1.3), (5.5, 2), (6.4, 2.7))
    page = user.page("sites")
    user.settle()
    assert any("Restoring Crossing 1 and Corridor 1" in words.text() for words in page.findChildren(QLabel))
    user.click("Make it a scenario…")
    user.click("OK")
    assert capacity(user) >= meadows.result.invasion.capacity
    assert (len(user.study.crossings), len(user.study.ground)) == (1, 1)


def test_a_second_species_from_the_library_with_habitat_of_its_own(user, meadows):
    user.page("species")
    user.click("Add a species…")
    user.choose(QApplication.activeModalWidget().findChild(QComboBox), "Marsh tit")
    user.click("OK")
    assert user.study.species[1].dispersal_distance == pytest.approx(1.587, abs=1e-3)
    for entry in ("Used by Marsh tit", "Protected"):
        user.context_menu(user.canvas, entry, user.pixel((5.0, 1.5)))
    page = user.page("serving_all")
    user.settle()
    ranking = next(block for block in page.content.blocks if getattr(block, "title", "") == "Patches for all")
    assert ranking.columns[3].values[ranking.columns[0].values.index("Vetch Meadow")] == 0
    user.click("Map Marsh tit")
    assert len(user.study.patches) == 27
    user.session.show_scenario("Baseline")
    page = user.page("indices")
    user.type("landscape_area", "52")
    user.settle()
    assert "protected and connected, is 0.5%" in page.content.blocks[0]  # one meadow of 26 ha
