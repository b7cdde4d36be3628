import pytest
from PySide6.QtWidgets import QMenu

from engine.formats.study_file import write_study
from tests.engine.models.reserves.fish.studies import coast


def test_a_point_on_the_islands_front_becomes_a_scenario_at_the_share_asked_for(user):
    user.open_example("island_reserves")
    page = user.page("layouts")
    user.type("layouts.tries", "16")
    user.click("Run")
    user.settle()
    found = page.found
    assert (len(found.tried), found.own[0].name) == (16, "Baseline")
    exports = QMenu()
    user.workspace.add_export_actions(exports)
    plots = [entry.text() for entry in exports.actions() if entry.text().startswith("Plot")]
    assert sorted(plots) == ["Plot: The chosen layout…", "Plot: Yield against stock…"]
    wanted = found.best[-1]
    user.click_at((wanted.stock, wanted.catch), chart=page.front)
    measures = user.settle().result.outcome.measures()
    assert user.study.reserves == wanted.geometry
    assert measures["protected_share"] == pytest.approx(0.3)
    assert (measures["yield"], measures["total_abundance"]) == pytest.approx((wanted.catch, wanted.stock), rel=0.03)


def test_a_layout_for_real_fish_on_a_coast_keeps_the_reserve_and_todays_landings(user, tmp_path):
    study = coast({"fishing": None, "stock_today": 0.4, "landings": 100}, layouts={"share": 0.5, "least_size": 2})
    write_study(study, tmp_path / "coast.refugia")
    user.open(tmp_path / "coast.refugia")
    page = user.page("layouts")
    user.click("Run")
    user.settle()
    wanted = page.found.best[-1]
    user.click_at((wanted.stock, wanted.catch), chart=page.front)
    values = user.settle().values()
    assert (values["protected_share"], values["catch"]) == pytest.approx((0.5, wanted.catch), rel=5e-3)
    assert user.study.reserves[0].start == 0 < 9 <= user.study.reserves[0].stop
    assert [layout.catch for layout in page.found.own] == pytest.approx([100, wanted.catch], rel=1e-4)
