"""What a report says that a road costs and a crossing wins back, against solving each landscape."""

import pytest

from engine.analysis.report.compose import compose
from engine.analysis.report.document import Verdict
from engine.core.progress import Progress
from engine.examples import example_named
from engine.formats.study_file import study_from_bytes
from engine.models.patch_network.study.edits import without_patches
from engine.presentation.table import Table
from engine.study.scenarios import resolve, resolve_all, with_scenario
from tests.engine.models.patch_network.ground.grounds import capacity


@pytest.fixture(scope="module")
def example():
    return study_from_bytes(example_named("meadow_butterfly").content())


def verdict(study, proposal):
    report = compose(study.with_values({"decision.report.proposal": proposal}), Progress())
    return next(part for part in report.front.parts if isinstance(part, Verdict))


def test_the_cost_and_the_share_won_back_are_those_of_the_scenarios(example):
    clear, road, bridge, _ = map(capacity, resolve_all(example).values())
    cost, won = f"costs {1 - road / clear:.0%} of", f"Green bridge wins back {(bridge - road) / (clear - road):.0%}"
    whole = verdict(example, "Road, bridge and meadow")
    assert whole.headline.startswith("Bypass takes") and cost in whole.headline and won in whole.headline
    assert "also adds the patch “Rifle Range”" in whole.details[0]
    assert "at the best place would win back 6" in verdict(example, "New road").headline
    built = with_scenario(resolve(example, "New road"), "Bridge", resolve(example, "Road and bridge"))
    assert verdict(built, "Bridge").headline == whole.headline  # with the road in the baseline


def test_another_loss_is_said_first_and_a_poor_place_is_not_called_the_best(example):
    poor = without_patches(resolve(example, "Road and bridge"), ["Hanger"])
    poor = poor.changed(crossings=[poor.crossings[0].changed(y=3.6)])
    told = verdict(with_scenario(example, "Poor", poor), "Poor")
    assert told.headline.startswith("The proposal removes the patch “Hanger”.")
    assert "No proposed crossing is there" in told.details[0]


def test_a_road_in_the_baseline_is_said_to_be_there_and_has_a_column_without_it(example):
    built = with_scenario(resolve(example, "New road"), "Bridge", resolve(example, "Road and bridge"))
    parts = [part for section in compose(built, Progress()).sections for part in section.parts]
    table = next(part for part in parts if isinstance(part, Table) and part.title == "Figures")
    labels, without, baseline, _ = table.columns
    assert (without.label, baseline.label) == ("Without Bypass", "Baseline")
    assert table.caption.startswith("The baseline includes Bypass.")
    row = next(row for row, label in enumerate(labels.values) if label.startswith("Capacity ("))
    assert float(without.values[row]) == pytest.approx(capacity(resolve(example, "Baseline")), rel=0.005)
