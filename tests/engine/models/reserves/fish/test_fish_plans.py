from importlib.resources import files
from itertools import compress, product

import numpy as np
import pytest
import shapely

from engine.analysis.comparing.conclusion import conclusion
from engine.analysis.goal import goal_of
from engine.analysis.result_cache import ResultCache
from engine.core.errors import Cancelled, NotConverged, UserError
from engine.core.progress import Progress
from engine.formats.study_file import read_study
from engine.geography.plane import systems_of
from engine.geography.systems import LON_LAT
from engine.models.reserves.fish.map.grid import site_of
from engine.models.reserves.fish.map.planning import display, proposals
from engine.models.reserves.fish.map.planning.names import Namer
from engine.models.reserves.fish.map.planning.payoff import Payoff
from engine.models.reserves.fish.map.planning.robustness import robustness
from engine.models.reserves.fish.map.planning.solver.response import Response
from engine.models.reserves.fish.map.planning.solver.search import Search
from engine.models.reserves.fish.map.planning.task import protected_shares, with_reserves
from engine.models.reserves.fish.map.planning.trade_off import trade_off
from engine.models.reserves.fish.solver.setting import even, setting_of
from engine.models.reserves.map.locking import rule_of, with_rule
from engine.presentation.chart import HeatMap
from engine.registry import model_of
from engine.study.scenarios import resolve, with_scenario
from tests.engine.models.reserves.fish.small_plans import few_units, gaps_from_exhaustive, search_briefly, small_task
from tests.engine.models.reserves.fish.studies import BANK, island, outline

WEST_TIP = (2, 4, 15.5, 26)


def sea(aim="habitat_for_catch", fish=None, **changes):
    fish = {"fishing": None, "stock_today": 0.3, "landings": 50, "adult_diffusion": 0.05} | (fish or {})
    return island([WEST_TIP], fish=fish, decision={"goal": aim}, plans={"tries": 12}).with_values(changes)


@pytest.fixture
def find(monkeypatch):
    def found(study, variants=0, progress=None):
        search_briefly(monkeypatch, variants)
        return proposals.find_plans(study, progress or Progress())

    return found


def new_water(study, plan):
    return [each.shape.shape & study.water for each in plan.study.reserves if each not in study.reserves]


def test_the_search_is_within_a_percent_of_trying_every_plan():
    assert max(gaps_from_exhaustive(few_units(1)).values()) < 0.01


@pytest.mark.parametrize("seed", [10, 12])
def test_the_most_stock_is_found_where_the_adjoint_misleads(seed):
    assert gaps_from_exhaustive(few_units(seed, 6), ["stock_for_catch"])["stock_for_catch"] < 0.01


def test_the_cheapest_plan_wins_even_if_it_protects_more_than_was_asked(find):
    study = few_units(22, 6).with_values({"decision.goal": "habitat_for_cost"})
    found = find(study)
    blocks = found.task.blocks
    plans = (tuple(compress(np.flatnonzero(blocks.single), chosen)) for chosen in product((0, 1), repeat=12))
    cheapest = min(blocks.cost[list(plan)].sum() for plan in plans if found.task.protected(plan) >= 0.3)
    assert found.plans[0].measures["cost"] == pytest.approx(cheapest, rel=1e-4)
    assert found.plans[0].measures["protected_share"] > 0.302


def test_a_blocks_effect_is_foreseen_from_the_adjoint():
    task = small_task(sea(**{"fleet.displaced_effort": 0.5}))
    (response,), blocks, progress = task.responses, task.blocks, Progress()
    foreseen, before = response.foreseen(blocks.closed(()), progress), response.figures(blocks.closed(()), progress)
    for block in np.random.default_rng(0).choice(np.flatnonzero((blocks.water > 1) & (blocks.water < 3)), 6):
        stock, catch = response.figures(blocks.closed([block]), progress) - before
        assert foreseen[0, block] == pytest.approx(stock, rel=0.15)
        assert foreseen[1, block] == pytest.approx(catch, abs=0.02 * stock)


def test_the_map_of_where_protection_pays_agrees_with_closing_cells_one_by_one():
    study, progress = sea(), Progress()
    setting, payoff = setting_of(study, 0, site_of, even, progress), Payoff(study, progress)
    take, cells = setting.cover.take, setting.grid.habitat
    before = setting.fishery.settle(take, progress, 1e-11)
    for cell in np.random.default_rng(0).choice(
        np.flatnonzero((take == 1) & (cells.area > 0.999 * cells.area.max())), 3
    ):
        after = setting.fishery.settle(take * (np.arange(len(take)) != cell), progress, 1e-11)
        for quantity in ("biomass", "catch"):
            image = next(mark for mark in payoff.chart(quantity).marks if isinstance(mark, HeatMap))
            low, high = np.reshape(image.extent, (2, 2))
            row, column = (((cells.centroid[cell] - low) / (high - low))[::-1] * image.values.shape).astype(int)
            change = setting.unfished_density * (getattr(after, quantity) - getattr(before, quantity))
            assert image.values[row, column] == pytest.approx(change / cells.area[cell], abs=0.02 * image.scale.high)


def test_plans_keep_reserves_and_locks_meet_the_target_and_differ(find):
    locks = [
        {"id": "Nursery", "rule": "in", "shape": outline((32, 22, 34, 24))},
        {"id": "Lane", "rule": "out", "shape": outline((19, 0, 21, 30))},
    ]
    study = sea(locks=locks, **{"plans.least_size": 3})
    found = find(study, 2)
    assert len({plan.name for plan in found.plans}) == 3
    catches = [plan.measures["catch"] for plan in found.plans]
    assert catches == sorted(catches, reverse=True)
    closed = []
    for plan in found.plans:
        assert plan.study.reserves[0] == study.reserves[0]
        nursery, *new = new_water(study, plan)
        assert nursery.area == 4
        assert min(each.area for each in new) > 2.99
        assert not (shapely.union_all(new) & shapely.box(19, 0, 21, 30)).area
        assert 0.3 <= plan.measures["protected_share"] < 0.305
        closed.append(found.task.blocks.units[found.task.blocks.closed(plan.plan)])
    shared = shapely.union_all(closed[0]) & shapely.union_all(closed[1])
    assert shared.area < 0.6 * shapely.union_all(closed[0]).area
    scenario = resolve(with_scenario(study, "Plan", found.plans[0].study), "Plan")
    assert model_of(study).answer(scenario, Progress()).values()["catch"] == pytest.approx(catches[0], rel=1e-9)
    assert 0 < found.chosen.max() <= 1


@pytest.mark.parametrize(
    ("aim", "key", "least"), [("stock_for_catch", "catch", 47.5), ("targets_for_catch", "stock_of_unfished", 0.4)]
)
def test_a_limit_on_the_fish_holds_in_the_full_solve(find, aim, key, least):
    (plan,) = find(sea(aim)).plans
    assert plan.meets
    assert least <= plan.measures[key] < 1.03 * least


def test_a_collapsed_stock_is_brought_to_its_target(find):
    study = sea("targets_for_catch", {"fishing": 3, "stock_today": None, "landings": None}, reserves=())
    found = find(study)
    assert found.today.measures["stock_of_unfished"] == 0
    assert found.plans[0].measures["stock_of_unfished"] >= 0.4
    weighed = trade_off(found, Progress())
    assert weighed.chart().y.label == "Catch"  # a change from nothing has no percentage
    assert weighed.named[0].catch == found.plans[0].measures["catch"]


def test_each_species_habitat_reaches_the_target_at_the_least_cost(find):
    study = sea("habitat_for_cost", reserves=(), **{"plans.compactness": "any"})
    other = study.species[0].changed(name="Bank fish", habitat=[{"shape": outline(BANK)}])
    study = study.changed(species=(*study.species, other))
    (plan,) = find(study).plans
    assert protected_shares(plan.study).min() >= 0.3
    habitat = model_of(study).solve(study, Progress())[0].habitat
    assert plan.measures["cost"] == pytest.approx(0.3 * habitat, rel=0.01)


def test_fewer_reserves_come_of_asking_for_them():
    counts = []
    for compactness in ("any", "some", "few"):
        problem = small_task(sea(**{"plans.compactness": compactness})).problem()
        search = Search(problem, np.random.default_rng(0), Progress())
        counts.append(len(search.improved(search.built(), 12)))
    assert counts[0] > counts[1] >= counts[2] <= 2


@pytest.mark.parametrize("longitude", [-119.5, 179.9])
def test_edges_follow_round_lines_of_latitude_and_longitude(find, longitude):
    plane = f"+proj=laea +lat_0=34.0000 +lon_0={longitude:.4f} +datum=WGS84 +units=km"
    study = sea(reserves=(), projection={"plane": plane, "source": "EPSG:4326"})
    for reserve in find(study).plans[0].study.reserves:
        corners = shapely.get_coordinates(reserve.shape.shape)
        minutes = 60 * np.array(systems_of(study.projection)[0].convert(*corners.T, LON_LAT))
        assert 20 * minutes == pytest.approx(np.round(20 * minutes), abs=1e-3)


def test_the_trade_off_holds_solved_plans_that_meet_the_aim_and_others_on_both_sides_of_it(find):
    found = find(sea(**{"fleet.ports": [{"id": "Port", "x": 40, "y": 15, "range": 15}]}))
    weighed = trade_off(found, Progress())
    stock, catch = np.transpose([(dot.stock, dot.catch) for dot in weighed.meeting])
    assert len(stock) > 5
    assert (np.diff(stock) > 0).all()
    assert (np.diff(catch) < 0).all()
    assert stock[-1] > weighed.named[0].stock + 0.01
    shares = [protected_shares(weighed.proposal(dot).study).min() for dot in weighed.other_aims]
    assert min(shares) < 0.27 < 0.33 < max(shares)
    for dot in (weighed.meeting[len(stock) // 2], weighed.meeting[-1], weighed.other_aims[-1]):
        values = model_of(found.study).answer(weighed.proposal(dot).study, Progress()).values()
        assert values["protected_share"] >= 0.3
        assert (values["stock_of_unfished"], values["catch"] / 50 - 1) == pytest.approx(
            (dot.stock, dot.catch), abs=3e-3
        )


def test_the_trade_off_crosses_a_limit_on_the_catch(find):
    weighed = trade_off(find(sea("stock_for_catch", {"stock_today": 0.6})), Progress())
    catches = [dot.catch for dot in weighed.other_aims]
    assert min(catches) < -0.08 < -0.02 < max(catches)
    assert min(dot.catch for dot in weighed.meeting) > -0.052


def test_a_plan_that_does_not_settle_costs_only_its_place_on_the_trade_off(find, monkeypatch):
    found = find(sea())

    def failing(*_):
        raise NotConverged("The stock did not settle on a steady state.")

    monkeypatch.setattr(Response, "settle", failing)
    weighed = trade_off(found, Progress())
    assert weighed.other_aims == weighed.named
    assert weighed.meeting


def test_a_later_plan_is_not_the_first_moved_along_a_little(find):
    study = sea(reserves=(), **{"targets.protection": 0.06})
    first, second = (shapely.union_all(new_water(study, plan)) for plan in find(study, 1).plans)
    assert (first.buffer(0.5) & second).area < 0.3 * second.area


@pytest.mark.parametrize(
    ("example", "places", "plan", "names"),
    [
        ("moorea_grouper", [(-149.885, -17.575)], "One reserve at Haapiti", ["Haapiti reserve"]),
        (
            "catalina_two_species",
            [(-118.49, 33.36), (-118.58, 33.485)],
            "Santa Catalina Island south-west and north-west",
            ["Santa Catalina Island south-west", "Santa Catalina Island north-west"],
        ),
    ],
)
def test_reserves_are_named_after_their_town_or_their_side_of_an_island(example, places, plan, names):
    study = read_study(files("resources") / "examples" / f"{example}.refugia").changed(reserves=())
    x, y = LON_LAT.convert(*np.transpose(places), systems_of(study.projection)[0])
    shapes = shapely.box(x - 1, y - 1, x + 1, y + 1)
    assert Namer(study, study.water, np.array(study.water.bounds), 0.01).names(shapes) == (plan, names)


def test_reserves_of_one_name_are_told_apart_by_the_compass():
    study, shapes = sea(), [shapely.box(34, 11, 36, 13), shapely.box(35, 16, 36, 17)]
    assert Namer(study, study.water, np.array(study.water.bounds), 0.01).names(shapes) == (
        "Two reserves in the east",
        ["East reserve, southern", "East reserve, northern"],
    )


def test_what_is_freed_is_removed_and_said_first(find):
    study = sea()
    west = study.reserves[0].shape.shape
    freed = with_rule(study, {"R1": west}, "out")
    assert [rule_of(each, west) for each in (study, freed, with_rule(freed, {"R1": west}, "free"))] == [
        "in",
        "out",
        "free",
    ]
    assert with_rule(freed, {"R1": west}, "in") == study
    found = find(freed)
    assert not (shapely.union_all(new_water(freed, found.plans[0])) & west).area
    assert found.today.measures["catch"] == pytest.approx(50)
    assert display.findings(found)[0] == "Every plan removes what you freed: “R1”."


def test_a_target_that_is_met_needs_no_new_reserve(find):
    found = find(sea(**{"targets.protection": 0.05}))
    assert "already meet this aim" in display.findings(found)[0]


def test_ranges_move_the_figures_and_the_entered_rates_give_them_back(find):
    found = find(sea())
    samples = [found.study, found.study.with_values({"species.reef_fish.stock_today": 0.6})]
    held, plan = robustness(found, samples, Progress()), found.plans[0]
    assert (held.stock[0, 0], 50 * held.catch[0, 0]) == pytest.approx(
        (plan.measures["stock_of_unfished"], plan.measures["catch"])
    )
    assert held.stock[1, 0] > 0.6
    assert held.catch[1, 0] < held.catch[0, 0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"locks": [{"id": "A", "rule": "out", "shape": outline((17, 0, 40, 30))}]}, "No plan can protect more than"),
        ({"locks": [{"id": "A", "rule": "out", "shape": outline((0, 0, 40, 30))}]}, "already protected or locked out"),
        ({"plans.least_size": 5000}, "Lower the smallest size"),
        ({"planning_units": [{"id": "1", "shape": outline((0, 0, 1, 1))}]}, "hold none of the habitat"),
    ],
)
def test_an_impossible_search_says_why(find, changes, words):
    with pytest.raises(UserError, match=words):
        find(sea(**changes))


def test_a_search_can_be_cancelled(find):
    progress = Progress(on_partial=lambda _: progress.cancel())
    with pytest.raises(Cancelled):
        find(sea(), progress=progress)


def test_samples_on_a_map_carry_their_grids_error_and_the_exact_cost():
    study = sea()
    measure = model_of(study).measure
    fine, rough = measure(study, Progress()), measure.roughly(study, Progress())
    assert 0 < abs(fine["biomass"] / rough["biomass"] - 1) < 0.05
    assert fine["cost"] == rough["cost"] == pytest.approx((shapely.box(*WEST_TIP) & study.water).area)


def test_a_winner_is_named_only_on_the_aim_and_beyond_the_error():
    study = sea("", {"stock_today": 0.6})

    def said(aim, **widths):
        whole = study.with_values({"decision.goal": aim})
        for name, east in widths.items():
            whole = with_scenario(whole, name, with_reserves(study, [{"id": "R1", "shape": outline((2, 4, east, 26))}]))
        return conclusion(ResultCache().answers(whole, Progress()), goal_of(whole))

    assert said("", Half=20)[0] == "No scenario is called best, because no aim has been chosen."
    best, aim, *_, missing = said("habitat_for_catch", Half=20, Most=25)
    assert (best, missing) == ("“Half” meets the aim best.", "The baseline does not meet the aim.")
    assert aim == "The aim: 30% of the habitat protected, at the least loss of catch."
    assert said("habitat_for_catch", Half=20, Twin=20.002)[0] == "“Half” and “Twin” meet the aim equally well."
    assert said("habitat_for_catch", Less=15)[0] == "No scenario meets the aim."
