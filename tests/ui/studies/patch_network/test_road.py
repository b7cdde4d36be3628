"""A road will remove three patches: how bad is it, and which restoration makes up for it? Answered by mouse."""

from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from engine.examples import example_named
from engine.formats.study_file import study_from_bytes, write_study

ROAD = ("Chalk Combe", "Vetch Meadow", "Mill Pasture")


def open_bare_meadows(user, folder):
    study = study_from_bytes(example_named("meadow_butterfly").content()).changed(scenarios=(), candidates=())
    write_study(study, folder / "meadows.refugia")
    return user.open(folder / "meadows.refugia")


def place(user, name):
    patch = user.study.patches[user.study.patches.rows[name]]
    return patch.x, patch.y


def test_the_road_and_the_restoration_that_makes_up_for_it(user, tmp_path):
    before = open_bare_meadows(user, tmp_path).result.invasion.reproduction_number
    for name in ROAD:
        user.click_at(place(user, name), modifiers=Qt.KeyboardModifier.ShiftModifier)
    user.settle()
    assert "Without 3 patches (19% of the habitat), capacity falls 46%" in user.view.loss_strip.words.text()
    user.click("Make this a scenario…")
    user.answer_with_text("Road")
    user.settle()
    assert user.verdict.startswith("Dies out")

    page = user.page("sites")
    user.click("Draw a site")
    user.drag((11, 3.7), (11.1, 3.7), (11.2, 3.7))
    user.settle()
    assert any("short of the baseline's" in words.text() for words in page.findChildren(QLabel))
    user.drag((6.9, 2.7), (7, 2.7), (7.15, 2.7))
    user.drag((5.6, 1.9), (5.7, 1.9), (5.87, 1.9))
    user.settle()
    user.click("Make it a scenario…")
    user.click("OK")
    assert user.settle().result.invasion.reproduction_number >= before
    assert user.session.scenario == "Road + Site 3"

    user.export_pdf(tmp_path / "road.pdf")
    first_page, *rest = (" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "road.pdf").pages)
    assert "−46%" in " ".join(rest)
    for words in ("Will the butterfly survive the new road?", "“Road + Site 3”, removes 3 patches", "not in “Road”"):
        assert words in first_page


def test_enlargements_and_the_best_use_of_a_budget(user, tmp_path):
    open_bare_meadows(user, tmp_path)
    user.context_menu(user.canvas, "Consider enlarging…", user.pixel(place(user, "Vetch Meadow")))
    user.answer_with_text("10")
    user.click("Draw a site")
    x, y = place(user, "Hanger")
    user.drag((x + 0.25, y), (x + 0.4, y), (x + 0.5, y))
    assert [site.enlarges for site in user.study.candidates] == ["Vetch Meadow", "Hanger"]
    user.type("restoring.budget", "19")
    user.settle()
    user.click("Make it a scenario…")
    user.click("OK")
    assert user.session.scenario == "Restore Larger Vetch Meadow"
    assert user.study.patches[user.study.patches.rows["Vetch Meadow"]].area == 0.36


def test_a_row_of_the_ranking_selects_its_patch(user, tmp_path):
    open_bare_meadows(user, tmp_path)
    page = user.page("patch_values")
    user.wait(lambda: page.content.views)
    table = page.content.views[1]
    QTest.mouseClick(
        table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(table.source.index(0, 0)).center()
    )
    assert user.session.selection == {"Vetch Meadow"}


def test_a_scenario_of_several_sites_gets_a_short_name(user, tmp_path):
    write_study(study_from_bytes(example_named("meadow_butterfly").content()), tmp_path / "meadows.refugia")
    user.open(tmp_path / "meadows.refugia")
    user.page("sites")
    user.session.select(["Old Quarry", "Rifle Range"])
    user.click("Restore selected…")
    user.click("OK")
    assert user.session.scenario == "Restore 2 sites"
