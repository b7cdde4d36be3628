"""What counts as protected, and what the verdict and the report say of a proposal."""

from dataclasses import replace

import pytest
import shapely

from engine.analysis.report.compose import compose
from engine.analysis.report.document import Plate, Verdict
from engine.analysis.report.stakes import range_of_change
from engine.analysis.result_cache import ResultCache, exhibiting
from engine.analysis.varying.headline import headline_range, scenario_sentence
from engine.analysis.varying.uncertainty import run_uncertainty
from engine.core.progress import Progress
from engine.models.reserves.fish.display.outputs import CATCH
from engine.models.reserves.fish.editing.species import with_species
from engine.models.reserves.fish.library import look_up
from engine.models.reserves.fish.map.display.protection import habitat_protection
from engine.models.reserves.fish.map.planning import display, proposals
from engine.models.reserves.fish.map.planning.model import PLANS
from engine.models.reserves.map.display.summary import protection
from engine.registry import model_of
from engine.study.base import BASELINE
from engine.study.decision import Decision, Range, Run
from engine.study.scenarios import with_scenario
from tests.engine.models.reserves.fish.small_plans import search_briefly
from tests.engine.models.reserves.fish.studies import coast, island, outline
from tests.engine.models.reserves.map.seas import study_of


def zoned(**changes):
    """A fifth of the habitat is no-take, a tenth half fished, and three tenths fished in full."""
    study = island([(5, 5, 11, 25), (11, 5, 14, 25), (14, 5, 23, 25)], [((5, 10, 35, 20), 1)], land=(), **changes)
    zones = [each.changed(take=take) for each, take in zip(study.reserves, (0, 0.5, 1), strict=True)]
    return study.changed(reserves=zones)


def page_one(report):
    return " ".join(next(part for part in report.front.parts if isinstance(part, Verdict)).details)


def test_only_no_take_counts_towards_the_habitat_target():
    study = zoned()
    answer = model_of(study).answer(study, Progress())
    assert answer.result[0].protection == pytest.approx((0.2, 0.1), abs=1e-4)
    assert answer.values()["protected_share"] == pytest.approx(habitat_protection(study)[1], abs=1e-4)
    assert "30 km² short of the 30% target. Another 10% is partly protected" in habitat_protection(study)[0]
    told = "The habitat target of 30% (the program's default) needs 30 km² more. Another 10% is partly protected"
    assert told in page_one(compose(study, Progress()))
    assert "Fishing goes on at 50% of the usual rate in “R2”." in answer.model.method(study).assumptions


def test_the_published_model_judges_its_target_alike():
    study = study_of(outline((0, 0, 30, 30))).changed(reserves=zoned().reserves)
    assert protection(study).startswith("13% of the sea is no-take (120 of 900 km²). That is 150 km² short")


def test_a_plan_reaches_the_target_in_no_take_and_page_one_names_its_equal(monkeypatch):
    search_briefly(monkeypatch, 1)
    study = zoned(decision={"goal": "habitat_for_catch"}, plans={"tries": 5})
    found = proposals.find_plans(study, Progress())
    assert found.task.room.habitat.area == pytest.approx(210)
    for plan in found.plans:
        closed = shapely.union_all([each.shape.shape for each in plan.study.reserves if not each.take])
        assert 90 <= (closed & shapely.box(5, 10, 35, 20)).area + 1e-6 < 95
    found = replace(found, plans=tuple(replace(plan, error=0.05) for plan in found.plans))
    assert display.findings(found)[-1] == "A difference in catch of under 10% is too small to tell."

    first, second = found.plans
    options = study.decision.report.changed(runs=[Run(scenario=BASELINE, page=PLANS.key)])
    whole = with_scenario(study.changed(decision=study.decision.changed(report=options)), "Mine", first.study)
    cache = ResultCache()
    cache.keep(exhibiting(BASELINE, cache.answers(whole, Progress())[BASELINE], PLANS), display.plan_blocks(found))
    told = page_one(compose(whole, Progress(), cache))
    assert f"it ties with “{second.name}”" in told
    assert "Only “Mine”" not in told


def test_a_scenarios_verdict_gives_page_ones_change_and_range():
    decision = Decision(ranges=[Range(parameter="species.reef_fish.fishing", factor=1.5)], samples=8)
    study = coast({"fishing": 0.1}, decision=decision)
    wider = study.changed(segments=[{"zone": "reserve", "length": 15}, {"zone": "fished", "length": 15}])
    whole = with_scenario(study, "Wider", wider)
    before, after = (answer.summary for answer in ResultCache().answers(whole, Progress()).values())
    loss = 1 - after.figure("catch").value / before.figure("catch").value
    assert (
        scenario_sentence(after, before, CATCH) == f"{after.state} Against the baseline, the catch falls by {loss:.0%}."
    )
    sampled = run_uncertainty(whole, Progress())
    printed = range_of_change(sampled, "Wider", before.figure("catch"))
    assert headline_range(sampled, "Wider") == f"The change in catch could be {printed}."


def test_a_name_is_never_set_in_the_next_reserve_and_new_ones_come_first():
    today = island([(30, 10, 34, 14), (30, 6, 34, 10), (30, 14, 34, 18)])
    study = today.changed(reserves=[*today.reserves, {"id": "New", "shape": outline((5, 5, 6, 6))}]).against(today)
    names = model_of(study).scene(study, None, "plan").marks[-1]
    assert names.texts == ["New", "R1", "R2", "R3"]
    assert (names.radius.tolist()[1:], names.above.tolist()[1:]) == ([0, 2, 2], [False, False, True])


def test_an_outline_with_a_curved_side_has_a_close_up_of_its_straight_edges():
    study = island([shapely.box(2, 4, 20, 26) - shapely.Point(20, 15).buffer(3, quad_segs=40)])
    parts = [part for section in compose(study, Progress()).sections for part in section.parts]
    (plate,) = (part for part in parts if isinstance(part, Plate))
    assert plate.table.row_count == 6


def test_a_library_species_sources_are_cited():
    study = with_species(coast(), look_up("Coral trout")[0], "")
    cited = " ".join(model_of(study).method(study).citations)
    assert "FishLife (Thorson and others 2017)" in cited
    assert "Assumed" not in cited
