"""A study of real fish opens, follows an edit, plays, and gives its report."""

import pytest

from engine.formats.study_file import write_study
from tests.engine.models.reserves.fish.studies import coast, island


@pytest.mark.parametrize("make", [coast, island])
def test_it_opens_plays_and_reports(user, tmp_path, make):
    write_study(make(), tmp_path / "fish.refugia")
    user.open(tmp_path / "fish.refugia")
    user.settle()
    assert user.session.answer.summary.sentence.startswith(("Stock on target", "Stock below target"))
    user.type("species.reef_fish.fishing", "0")
    user.settle()
    assert user.session.answer.values()["stock_of_unfished"] == pytest.approx(1)
    user.session.undo()
    player = user.view.player
    player.play()
    user.wait(lambda: player.moment and player.moment.frame.time > 1)
    player.pause()
    biomass = player.timeline.series()["biomass"]
    assert biomass[-1] > biomass[0]
    user.export_pdf(tmp_path / "fish.pdf")
    assert (tmp_path / "fish.pdf").stat().st_size > 20_000
