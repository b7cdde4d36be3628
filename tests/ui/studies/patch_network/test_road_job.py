"""From a raster of land cover to a report on the best crossing for a new road, by mouse."""

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QApplication, QComboBox

from engine.geography.systems import LON_LAT, System
from engine.models.patch_network.ground import travel
from tests.engine.formats import samples
from tests.ui.studies.patch_network.test_ground import capacity, draw_line
from tests.ui.transfer.test_import_dialog import through_the_window

FOREST, SHRUB = 42, 52


@pytest.fixture
def cover(tmp_path):
    """A forest 6 km square. North of its middle it is broken by clearings, except towards the east."""
    cells = np.full((70, 70), SHRUB, np.uint8)
    cells[5:65, 5:65] = FOREST
    cells[28:35, 8:20] = cells[28:35, 23:35] = cells[28:35, 38:48] = SHRUB
    cells[0, :3], cells[68, 30:32] = (11, 31, 71), FOREST
    samples.raster(tmp_path / "nlcd.tif", cells, "EPSG:32612", 315_000, 4_135_000, 100)
    return tmp_path / "nlcd.tif"


def test_from_land_cover_to_a_report_on_the_best_crossing(user, cover, tmp_path, monkeypatch):
    def steps(importer):
        user.type(importer.control("classes").edit, str(FOREST))
        importer.settle()
        importer.click("Import")
        importer.click("Open the study")

    through_the_window(user, cover, steps)
    assert user.settle().summary.figure("capacity").value is None  # it would rest on a made-up distance
    user.click("Dispersal distance from a species…")
    user.choose(QApplication.activeModalWidget().findChild(QComboBox), "American red squirrel")
    user.click("OK")
    clear, (x, y) = capacity(user), (user.study.patches[0].x, user.study.patches[0].y)
    assert "(American red squirrel)" in user.verdict and "find crossings" in user.verdict
    assert user.workspace.verdict.tiles[0].name.text() == "Capacity: habitat and its links"
    draw_line(user, [(x - 3.4, y), (x + 3.4, y)])
    barred = capacity(user)
    user.click("A proposal")
    assert "well-mixed" in user.settle().summary.warnings[0]
    breadth = np.ptp(user.canvas.viewport_map.extent[::2])
    user.click("Find the best crossing")
    user.settle()
    assert np.ptp(user.canvas.viewport_map.extent[::2]) < breadth  # though the page has taken half the height
    content = user.page("crossings").content
    promise, caution, *_, table = content.blocks
    assert "well-mixed" in caution and table.columns[2].label == user.canvas.chart.scale.label == "Loss won back"
    user.click("Build the best crossing")
    crossed, (crossing,) = capacity(user), user.study.crossings
    assert 1.5 < crossing.x - x < 2.8  # where there is forest on both sides, and not at its edge
    user.settle()
    won = f"{(crossed - barred) / (clear - barred):.0%}"
    assert f"wins back {won}" in promise and f"{table.columns[2].values[0]:.0%}" == won
    assert f"Crossing 1 wins back {won}" in content.blocks[0] and "next to nothing" in content.blocks[0]
    labels = {getattr(mark, "label", "") for mark in user.canvas.chart.marks}
    assert "Crossing" in labels and "Best crossing" not in labels

    searches, search = [], travel._travel
    monkeypatch.setattr(travel, "_travel", lambda study, *more: searches.append(study) or search(study, *more))
    user.export_pdf(tmp_path / "road.pdf")
    assert [each.barriers for each in searches] == [()]  # only what no scenario has: the cut patches with no barrier
    first, *others = (" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "road.pdf").pages)
    rest = " ".join(others)
    (longitude,), (latitude,) = System(user.study.projection.plane).convert([crossing.x], [crossing.y], LON_LAT)
    for words in (
        "The habitat near",
        f"{1 - barred / clear:.0%} at most: that is an upper estimate",
        f"Crossing 1 is there. It wins back {won}",
        f"The best place to cross Road 1 is {latitude:.4f}° N, {-longitude:.4f}° W",
        "American red squirrel",
        "well-mixed",
        "resistances are made up",
    ):
        assert words in first
    assert first.count("well-mixed") == 1 and first.index("The best place") < first.index("upper estimate")
    assert "With a crossing: It" in rest  # a list, as there are no verdicts for a table
    assert "1: Crossing 1" in rest and f"Crossing 1 Road 1 50 100% {won}" in rest
    assert not any(
        words in first + rest
        for words in ("nlcd", "Capacity lost without", "dies out once in", "Gain from a new patch")
    )
