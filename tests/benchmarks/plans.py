"""The search for plans: its first plan, its front against two other searches, and small cases against every plan.

`python -m tests.benchmarks.plans [channel_islands | great_barrier_reef | small]`.
Times are the processor's, on one core. Each search's front is that of all the plans that it solved.
"""

import sys
import time
from contextlib import suppress

import numpy as np
import shapely

from engine.core.errors import Cancelled
from engine.core.progress import Progress
from engine.geography.outline import Outline
from engine.models.reserves.fish.map.grid import site_of
from engine.models.reserves.fish.map.planning.proposals import best_plan, find_plans
from engine.models.reserves.fish.map.planning.solver.front import Front
from engine.models.reserves.fish.map.planning.solver.problem import SURPLUS
from engine.models.reserves.fish.map.planning.task import Task, protected_shares, with_reserves
from engine.models.reserves.fish.map.seabed import seabed_of
from engine.models.reserves.fish.solver.solve import quick, solve
from engine.models.reserves.layouts.solver.pareto import front_indices
from engine.models.reserves.layouts.solver.placement import search_placements
from engine.models.reserves.layouts.solver.planning_units import planning_units
from engine.models.reserves.study.search_settings import MapSearch
from tests.benchmarks.measure import on_cores, report
from tests.engine.models.reserves.fish import real_seas
from tests.engine.models.reserves.fish.small_plans import few_units, gaps_from_exhaustive

TARGETS = {"channel_islands": 0.3, "great_barrier_reef": 0.4}  # the reef has 31% already
STOCK_WEIGHTS = (0.0, 0.25, 0.5, 1.0)
SMALL_SEAS = (*range(10, 13), *range(20, 27))  # their seeds
QUIET = Progress()


def real_sea(name):
    """Fished from a port at one corner, so that places differ in more than their larvae."""
    study = getattr(real_seas, name)()
    left, bottom, right, top = seabed_of(study, study.species[0]).shape.bounds
    port = {"id": "Port", "x": right, "y": top, "range": np.hypot(right - left, top - bottom) / 2}
    return study.with_values({"targets.protection": TARGETS[name], "fleet.ports": [port]})


def first_plan_seconds(study):
    progress, start = Progress(on_partial=lambda _: progress.cancel()), time.process_time()
    with suppress(Cancelled):
        find_plans(study, progress)
    return time.process_time() - start


def by_gradient(task, random):
    """As in the window: the first plan, and then the front."""
    problem, tries = task.problem(), task.study.plans.tries
    best_plan(problem, tries, random, QUIET)
    Front(problem).widen(tries, random, QUIET)
    return problem


def by_annealing(task, seconds, random):
    problem = task.problem()
    for weight in STOCK_WEIGHTS:
        anneal(problem.leaning(weight), seconds / len(STOCK_WEIGHTS), random)
    return problem


def anneal(problem, seconds, random):
    """On the same blocks and solves. A move takes out a block or two, and puts in random ones that meet the target."""
    blocks, shares, start = problem.blocks, problem.linear[1], time.process_time()

    def completed(plan):
        while (short := -problem.start[1] - shares[plan].sum()) > 0:
            free = blocks.members @ blocks.closed(plan).astype(float) == 0
            closing = free & (shares >= short) & (shares < short + SURPLUS)
            wanted = closing if closing.any() and random.random() < 0.5 else free & (shares < short + SURPLUS)
            plan = [*plan, int(random.choice(np.flatnonzero(wanted if wanted.any() else free)))]
        return tuple(sorted(plan))

    def merit(plan):
        return problem.merit(problem.score(plan, QUIET))

    plan = completed([])
    steps = []
    while (spent := (time.process_time() - start) / seconds) < 1:
        other = completed(random.permutation(plan)[random.integers(1, 3) :].tolist())
        steps.append(abs(change := merit(other) - merit(plan)))
        if change > 0.3 * np.median(steps) * 0.01**spent * np.log(random.random()):
            plan = other


def by_regression(study, seconds):
    """The published model's search, with its hundred units cut from the habitat and solved by the same model.

    It may protect as much beyond the target as the other two may, since that is worth 3% of the area at the islands.
    """
    kept = shapely.union_all([reserve.shape.shape for reserve in study.reserves])
    habitat, settings = seabed_of(study, study.species[0]).shape, MapSearch(share=study.targets.protection + SURPLUS)
    units = planning_units(study.sea.shape, habitat, kept, (), settings, QUIET)
    start, tried = time.process_time(), []  # cutting its units is not counted against it

    def figures(layouts):
        if time.process_time() - start > seconds:
            raise Cancelled
        for layout in layouts:
            new = [{"id": f"New {n}", "shape": Outline.of(shape)} for n, shape in enumerate(units.shapes(layout))]
            plan = with_reserves(study, (*study.reserves, *new))
            (result,) = quick(site_of, plan, QUIET)
            tried.append((plan, (result.biomass, result.catch)))
        return np.array([values for _, values in tried[-len(layouts) :]])

    with suppress(Cancelled):
        search_placements(units, figures, 5000, 1, QUIET)
    return [tried[index][0] for index in front_indices(np.array([values for _, values in tried]))]


def in_full(plans):
    results = (solve(site_of, plan, QUIET)[0] for plan in plans)
    return np.array([(result.biomass, result.catch) for result in results])


def area_under(points, floor):
    stock, catch = (points[front_indices(points)] - floor).T
    return np.diff(stock, prepend=0) @ catch


def compare(name):
    study, random = real_sea(name), np.random.default_rng(1)
    met = [report(f"{name}: first plan", first_plan_seconds(study), at_most=10, unit="s")]
    study, start = study.with_values({"plans.compactness": "any"}), time.process_time()
    task = Task(study, QUIET)
    problems = {"gradients": by_gradient(task, random)}
    seconds = time.process_time() - start
    problems["annealing"] = by_annealing(task, seconds, random)
    plans = {side: [task.laid_out(plan)[1] for plan in Front(each).plans] for side, each in problems.items()}
    plans["regression"] = by_regression(study, seconds)
    fronts = {side: in_full(found) for side, found in plans.items()}
    floor = np.vstack([in_full([study]), *fronts.values()]).min(axis=0) * (1, 0.99)
    print(f"      {len(task.blocks.units):,} units, {len(task.blocks):,} blocks, {seconds:.1f} s for each search")
    for side, front in fronts.items():
        (stock, catch), share = front.max(axis=0), protected_shares(plans[side][-1]).min()
        print(f"      {side}: {len(front)} plans near {share:.2%}, up to {stock:.5g} t and {catch:.5g} t a year")
    for side in ("annealing", "regression"):
        ratio = area_under(fronts["gradients"], floor) / area_under(fronts[side], floor)
        met.append(report(f"{name}: area under the front, against {side}", ratio, at_least=1))
    return all(met)


def small():
    gaps = [gap for seed in SMALL_SEAS for gap in gaps_from_exhaustive(few_units(seed, 6)).values()]
    return report(
        f"worst of {len(gaps)} small cases, short of the best of 4,096 plans", 100 * max(gaps), at_most=1, unit="%"
    )


if __name__ == "__main__":
    with on_cores(1):
        find_plans(few_units(0).with_values({"plans.tries": 5, "plans.edges": "straight"}), QUIET)  # compiles
        met = [small() if name == "small" else compare(name) for name in sys.argv[1:] or (*TARGETS, "small")]
    sys.exit(not all(met))
