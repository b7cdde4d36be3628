"""Describing, choosing and adding species by mouse, and moving between the two models."""

import re

import pytest
from PySide6.QtWidgets import QLabel

from engine.models.reserves.fish import library
from engine.presentation.chart import Line
from tests.ui.published import new_published
from ui.studies.reserves.species.chooser import SpeciesChooser
from ui.studies.reserves.species.library_dialog import LibraryDialog


def pick(user, opener, words):
    user.click(opener)
    dialog = next(each for each in user.window.findChildren(LibraryDialog) if each.isVisible())
    dialog.search.setText(words)
    user.click(user.button("Use this species", dialog))
    return dialog


def remarks(user, path):
    return " ".join(each.text() for each in user.field(path).parent().findChildren(QLabel) if not each.isHidden())


def test_a_typed_fact_improves_the_estimates_and_an_emptied_rate_is_estimated_again(user):
    user.new("reserve_coast")
    user.type("species.reef_fish.greatest_age", "40")
    assert user.field("species.reef_fish.natural_mortality").text() == "0.167"
    user.type("species.reef_fish.growth", "0,2")
    assert "Estimated" not in remarks(user, "species.reef_fish.growth")
    user.type("species.reef_fish.growth", "")
    assert user.field("species.reef_fish.growth").text() == "0.111"
    assert "Estimated; range ×/÷ 2" in remarks(user, "species.reef_fish.growth")
    user.type("species.reef_fish.maturity_age", "45")
    assert "A fish that lives for at most 40 years cannot mature at 45." in remarks(
        user, "species.reef_fish.maturity_age"
    )


def test_chosen_species_bring_their_ranges_to_the_verdict(user):
    user.new("reserve_coast")
    user.click("Add reserve")
    pick(user, "Choose a species", "plectropomus")
    user.wait(lambda: "The change in catch could be" in user.workspace.verdict.sentence.text())
    assert re.search(r"Coral trout .* could be [−+][\d.]+% to [−+][\d.]+%", user.workspace.verdict.sentence.text())
    again = pick(user, "Add another species", "coral trout")
    assert "already has" in again.reason.text()
    again.reject()
    pick(user, "Add another species", "moorea honeycomb")
    user.type("species.honeycomb_grouper.landings", "12")
    assert user.settle().values()["species"][1]["catch"] == pytest.approx(12)
    user.session.undo()
    user.session.undo()
    assert user.field("species.coral_trout.growth").text() == "0.23"


def test_a_file_of_species_joins_the_library(user, tmp_path):
    library.write_species([library.shipped()[0].changed(name="Our bass")], tmp_path / "ours.species")
    user.new("reserve_coast")
    user.click("Choose a species")
    dialog = user.window.findChild(LibraryDialog)
    user.paths.append(tmp_path / "ours.species")
    user.click(user.button("Add from a file…", dialog))
    user.click(user.button("Use this species", dialog))
    assert [each.name for each in (*user.study.species, *library.own())] == ["Our bass"] * 2


def test_an_old_study_becomes_one_of_real_fish(user):
    old = user.open_example("coast_one_or_four").study
    with user.answering("Change"):
        user.click("Use a real fish…")
    user.wait(lambda: hasattr(user.study, "species"))
    assert user.study.reserves == old.reserves
    assert user.session.whole.scenarios
    assert user.session.unsaved


def test_the_published_rates_are_typed_once_until_they_are_to_differ(user):
    new_published(user, "reserve_coast")
    user.type("parameters.fished.maturation", "3")
    assert user.study.parameters.reserve == user.study.parameters.fished
    user.click("Rates differ inside reserves")
    user.type("parameters.reserve.maturation", "4")
    assert (user.study.parameters.reserve.maturation, user.study.parameters.fished.maturation) == (4, 3)


def test_one_of_several_species_is_drawn_alone(user):
    user.open_example("coast_two_species")
    user.click("Draw only this species")
    user.choose(user.workspace.findChild(SpeciesChooser).names, "California sheephead")
    assert [mark.label for mark in user.canvas.chart.marks if isinstance(mark, Line)] == ["California sheephead"]
    assert user.field("species.california_sheephead.landings").text() == "25"


def test_a_rate_that_is_typed_once_is_swept_in_both_habitats(user):
    new_published(user, "reserve_coast")
    user.context_menu(user.field("parameters.fished.maturation").parent(), "Sweep this")
    assert user.session.whole.decision.sweep.x.parameter == "*.maturation"


def test_the_sampling_gives_way_to_play(user):
    user.new("reserve_coast")
    user.click("Add reserve")
    sampling = user.workspace.verdict.sampling
    user.wait(lambda: sampling.job.running)
    user.view.player.play()
    assert not sampling.job.running
    user.pause(1.7)
    assert not sampling.job.running
    user.view.player.pause()
    user.wait(lambda: sampling.job.running)
