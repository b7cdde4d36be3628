import re

import numpy as np
import pytest
import shapely

from engine.analysis.comparing.changes import changes_in_words
from engine.analysis.report.compose import compose
from engine.analysis.report.document import Bullets, Gallery, Plate, Tiles, Verdict
from engine.analysis.report.site_map import gathered
from engine.analysis.result_cache import ResultCache
from engine.core.errors import UserError
from engine.core.progress import Progress
from engine.geography.drawing.gazette import shape_with_corners
from engine.geography.plane import systems_of
from engine.presentation.chart import Chart, Names, Shapes
from engine.presentation.table import Table
from engine.registry import model_for, model_of
from engine.study.scenarios import resolve, with_scenario
from engine.study.siting import pinned_at
from tests.engine.analysis.studies import coast, pair, road
from tests.engine.models.reserves.fish.studies import BANK, ISLAND, REEF, island, outline

BRIEF = ["results.supply", "results.recovery", "results.fishing", "results.settling"]


def report_of(study, cache=None, **options):
    decision = study.decision.changed(report=study.decision.report.changed(omit=BRIEF, **options))
    return compose(study.changed(decision=decision), Progress(), cache)


def first(section, kind):
    return next(part for part in section.parts if isinstance(part, kind))


def section_named(report, title):
    return next(section for section in report.sections if section.title == title)


def by_label(table):
    return {column.label: list(column.values) for column in table.columns}


def words_of(report):
    verdict = first(report.front, Verdict)
    return " ".join([verdict.headline, *verdict.details, *verdict.cautions])


@pytest.fixture(scope="module")
def swap():
    """The reserve in the west gives way to one over the bank, whose corners were typed."""
    study = pinned_at(island(), (20, 15), -149.8, -17.5)
    corners = np.array([[-149.72, -17.4], [-149.65, -17.4], [-149.65, -17.46], [-149.72, -17.46]])
    shape = shape_with_corners(corners, systems_of(study.projection)[0]).polygon
    assert shape.contains(BANK)
    return report_of(with_scenario(study, "Swap", study.changed(reserves=[{"id": "Bank", "shape": outline(shape)}])))


def test_what_is_removed_is_said_first_and_drawn(swap):
    assert first(swap.front, Verdict).headline == (
        "The proposal removes the reserve “R1”. It adds the reserve “Bank”. Protected habitat goes from 30% to 17%."
    )
    (chart,) = first(swap.front, Gallery).charts
    assert {"Removed", "Proposed"} <= {mark.label for mark in chart.marks if isinstance(mark, Shapes)}
    assert list(next(mark for mark in chart.marks if isinstance(mark, Names)).texts) == ["Bank", "R1"]
    standings = {tile.label: tile.standing for tile in first(swap.front, Tiles).tiles}
    assert standings["Adult biomass"] == "Cost"


def test_a_proposed_reserve_has_its_habitat_its_results_and_the_corners_that_were_typed(swap):
    section = section_named(swap, "The proposed reserves")
    sizes, targets, results = (by_label(part) for part in section.parts if isinstance(part, Table))
    plate = first(section, Plate)
    corners = by_label(plate.table)
    habitat = REEF.area - ISLAND.area + BANK.area
    assert sizes["Water protected"] == [pytest.approx(7.43 * 6.64, rel=0.01)]  # 0.07° by 0.06° at this latitude
    share = [pytest.approx(BANK.area / habitat, rel=1e-3)]
    assert (sizes["Of all the habitat"], targets["Protected after"]) == (share, share)
    assert targets["Still needed"] == [pytest.approx(0.3 * habitat - BANK.area, rel=1e-3)]
    assert (results["Reserve"], results["Habitat"]) == (["Bank"], [pytest.approx(BANK.area, rel=1e-3)])
    assert corners["Latitude"] == ["17°24.00′S", "17°24.00′S", "17°27.60′S", "17°27.60′S"]
    assert corners["Longitude"] == ["149°43.20′W", "149°39.00′W", "149°39.00′W", "149°43.20′W"]
    assert corners["In decimal degrees"][2] == "−17.46000, −149.65000"
    numbers = next(mark for mark in plate.chart.marks if isinstance(mark, Names))
    assert numbers.texts == corners["Corner"]
    assert shapely.Polygon(np.column_stack([numbers.x, numbers.y])).contains(BANK)


def test_the_baselines_own_reserves_are_measured_against_none():
    study = island(decision={"ranges": [{"parameter": "species.reef_fish.fishing", "factor": 1.5}], "samples": 4})
    cache = ResultCache()
    report, (fish,) = report_of(study, cache), cache.answers(study, Progress())["Baseline"].result
    tiles = {tile.label: tile for tile in first(report.front, Tiles).tiles}
    assert (
        first(report.front, Verdict).headline
        == "This report assesses 1 reserve: R1. In all, 30% of the habitat is protected."
    )
    shown = float(tiles["Catch"].value.replace("−", "-").rstrip("%"))
    assert shown == pytest.approx(100 * (fish.catch / fish.catch_without_reserves - 1), abs=0.6)
    assert tiles["Adult biomass"].lines[-1].startswith("Range: +")
    tables = [part.title for section in report.sections for part in section.parts if isinstance(part, Table)]
    assert tables.count("Reef fish in each reserve") == 1


def test_many_reserves_of_the_baseline_are_told_briefly_and_a_long_one_does_not_widen_the_map():
    study = island(reserves=(*((8 + x, 14, 8.5 + x, 15) for x in range(12)), (8, 16, 900, 17)))
    report = report_of(study)
    section, (chart,) = section_named(report, "The reserves"), first(report.front, Gallery).charts
    assert [part.title for part in section.parts] == [
        "Habitat protected, against the target",
        "Reef fish in each reserve",
    ]
    assert [table.title for table in section.data] == ["The reserves", "Corners"]
    assert "Proposed" not in {mark.label for mark in chart.marks if isinstance(mark, Shapes)}
    assert chart.x.high < 60


def test_a_caution_gives_its_remedy_in_the_window_but_not_in_the_report(swap):
    study = island()
    assert any("Enter today's landings" in text for text in model_of(study).answer(study, Progress()).summary.warnings)
    assert first(swap.front, Verdict).cautions[0].endswith("only relative: read changes, not amounts.")
    assert not [line for tile in first(swap.front, Tiles).tiles for line in tile.lines if line.endswith((" t", "t/yr"))]


@pytest.fixture(scope="module")
def second():
    """A reserve over the bank joins the one that is there today."""
    ranges = [{"parameter": "species.reef_fish.fishing", "factor": 3}]
    study = island(decision={"ranges": ranges, "samples": 8})
    reserves = [*study.reserves, {"id": "Bank", "shape": outline(BANK.buffer(1).envelope)}]
    study, cache = with_scenario(study, "Second", study.changed(reserves=reserves)), ResultCache()
    decision = study.decision.changed(report={"omit": ["results.supply", "results.fishing", "results.settling"]})
    report = compose(study.changed(decision=decision), Progress(), cache)
    return report, *(answer.result[0] for answer in cache.answers(study, Progress()).values())


def test_the_years_after_closure_start_from_today_and_are_told_on_page_one(second):
    report, today, proposed = second
    parts = section_named(report, "Results: Second").parts
    catch, stock = (part for part in parts if isinstance(part, Chart) and "after closure" in part.title)
    assert stock.marks[0].y[[0, -1]] == pytest.approx([today.biomass, proposed.biomass], rel=0.02)
    assert next(mark.at for mark in catch.marks if mark.label == "Before") == pytest.approx(today.catch, rel=0.02)
    assert parts[parts.index(catch) - 1] in first(report.front, Verdict).details


def test_a_proposed_reserve_is_not_listed_again_among_those_of_today(second):
    tables = [part for section in second[0].sections for part in section.parts if isinstance(part, Table)]
    assert [by_label(t)["Reserve"] for t in tables if t.title == "Reef fish in each reserve"] == [["Bank"], ["R1"]]


def test_uncertainty_calls_no_scenario_best_without_an_aim_and_shows_the_change(second):
    parts = section_named(second[0], "Uncertainty").parts
    assert "higher" not in parts[0]
    assert list(by_label(parts[1])) == ["Scenario", "Stock, of unfished", "Adult biomass", "Catch"]
    assert [part.title for part in parts[2:4]] == ["Change in stock (of unfished)", "Change in catch"]


def test_page_one_gives_the_odds_where_the_samples_disagree_with_the_central_estimate(second):
    details = " ".join(first(second[0].front, Verdict).details)
    assert re.search(r"Those are central estimates\. The stock meets its target in \d+% of the samples", details)


def test_a_reserve_on_a_coast_has_its_ends_and_its_own_results():
    study = coast()
    report = report_of(study)
    sizes, results = map(by_label, section_named(report, "The proposed reserves").parts)
    reserves = resolve(study, "Four small").reserves
    assert list(zip(sizes["From"], sizes["To"], strict=True)) == [(each.start, each.stop) for each in reserves]
    assert results["Reserve"] == sizes["Reserve"]
    assert first(report.front, Verdict).headline.startswith("The proposal opens")


def test_a_change_has_the_range_of_paired_samples():
    """R₀ is in proportion to c, so halving c halves it in every sample, however widely R₀ itself ranges."""
    ranges = [{"parameter": "dispersal_distance", "factor": 3}]
    tiles = first(report_of(pair(ranges=ranges, samples=8), proposal="Half").front, Tiles).tiles
    tile = next(tile for tile in tiles if tile.label == "Persistence, R₀")
    assert (tile.value, tile.standing, list(tile.lines)) == ("−50%", "Cost", ["From 1.84 to 0.92"])


def test_a_figure_that_passes_through_zero_has_its_range_in_its_own_unit():
    study = coast(ranges=[{"parameter": "*.adult_diffusion", "factor": 3}], samples=4, goal="growth_rate")
    study = with_scenario(
        study, "Barren", study.with_values({f"parameters.{z}.reproduction": 0.05 for z in ("reserve", "fished")})
    )
    tile = first(report_of(study, proposal="Barren").front, Tiles).tiles[0]
    assert (tile.label, tile.value.endswith("per year")) == ("Growth when rare", True)
    assert re.fullmatch(r"Range: −[\d.]+ to −[\d.]+", tile.lines[-1])


def test_a_map_for_each_plan_is_gathered_but_a_coloured_or_captioned_one_stands_alone():
    plan = Chart("Plan", [Shapes([BANK]), Names([0], [0], ["Bank"])], is_map=True)
    other = Chart("Chosen", plan.marks, caption="Of 12 searches.", is_map=True)
    words, gallery, last = gathered(["Words.", plan, plan, plan, other])
    assert (words, [len(chart.marks) for chart in gallery.charts], last) == ("Words.", [1, 1, 1], other)
    assert gathered([plan, plan]) == [plan, plan]


def test_a_winner_is_named_only_on_the_users_aim_and_after_what_it_removes():
    cache = ResultCache()
    unaimed = words_of(report_of(road(), cache, proposal="Small pond"))
    assert "No scenario is called best" in unaimed
    assert "highest" not in unaimed
    aimed = words_of(report_of(road(goal="capacity"), cache, proposal="Small pond"))
    assert 0 < aimed.index("“Large meadow” removes 3 patches") < aimed.index("“Large meadow” has the highest capacity")


def test_no_winner_is_named_within_the_error():
    study = pair(goal="reproduction_number").changed(scenarios=())
    study = with_scenario(study, "Nearly", study.with_values({"parameters.colonisation": 1.0005}))
    report = report_of(study, proposal="Nearly")
    assert "The scenarios tie on persistence" in words_of(report)
    assert "has the higher" not in words_of(report)
    assert {tile.standing for tile in first(report.front, Tiles).tiles if tile.label == "Persistence, R₀"} == {""}


def test_advice_on_the_grid_is_kept_for_the_appendix():
    speck = {"id": "Speck", "shape": outline(shapely.box(5, 5, 5.5, 5.5))}
    report = report_of(model_for("reserve_map").blank().changed(reserves=[speck]).with_parameters(resolution=16))
    assert "grid" not in words_of(report)
    notes = first(section_named(report, "Appendix: notes on the calculation"), Bullets).items
    assert "Raise the grid size" in notes[0]


def test_an_edited_summary_hides_no_removal_and_is_marked_once_the_study_has_changed():
    study = road(count=8)
    own = {"summary": "All is well.", "summary_replaces": report_of(study).draft}
    verdict = first(report_of(study, **own).front, Verdict)
    assert ("removes 3 patches" in verdict.headline, verdict.details) == (True, ["All is well."])
    later = report_of(study.with_values({"parameters.extinction": 0.001}), **own)
    assert "written before the study last changed" in words_of(later)


def test_a_logo_that_is_no_picture_is_refused():
    with pytest.raises(UserError, match=r"logo: the image is not a PNG"):
        pair(report={"logo": {"image": "AAAA"}})


def test_to_shrink_or_to_open_a_reserve_takes_something_away_and_to_rename_it_does_not():
    study = island(reserves=((0, 0, 5, 5), (10, 0, 15, 5), (20, 0, 25, 5)))
    one, two, three = study.reserves
    edited = [one.changed(id="West"), two.changed(shape=outline((10, 0, 12, 5))), three.changed(take=0.5)]
    assert changes_in_words(study, study.changed(reserves=edited)) == (
        "It shrinks the reserve “R2”. It allows more fishing in the reserve “R3”. It renames the reserve “R1”."
    )
