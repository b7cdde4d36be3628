"""Planning problems small enough to try every plan."""

from itertools import compress, product

import numpy as np
import shapely

from engine.core.progress import Progress
from engine.models.reserves.fish.map.planning import proposals
from engine.models.reserves.fish.map.planning.proposals import best_plan, searched_again
from engine.models.reserves.fish.map.planning.task import Task
from tests.engine.models.reserves.fish.studies import island, outline

AIMS = ("habitat_for_catch", "habitat_for_cost", "stock_for_catch", "targets_for_catch")


def small_task(study):
    return Task(study, Progress(), lambda site: site.even_grid(1500), 400)


def search_briefly(monkeypatch, variants=0):
    """On few units and cells, with few repeats."""
    monkeypatch.setattr(proposals, "Task", lambda study, _: small_task(study))
    monkeypatch.setattr(proposals, "REPEATS", 3)
    monkeypatch.setattr(proposals, "_variants", lambda _, problem: [problem] * variants)


def few_units(seed, columns=5):
    """Two rows of uneven units, on a shelf with a richer bank, fished from one port in a current."""
    random = np.random.default_rng(seed)
    edges = np.append(0, np.cumsum(random.uniform(0.6, 1.4, columns)))
    edges = 4 + 30 * edges / edges[-1]
    boxes = [
        (edges[column], 8 + 6 * row, edges[column + 1], 14 + 6 * row) for column in range(columns) for row in (0, 1)
    ]
    return island(
        reserves=(),
        habitat=((shapely.Polygon([(4, 8), (34, 11), (34, 17), (4, 20)]), 0.5), (shapely.Point(12, 14).buffer(4), 1)),
        fish={"fishing": random.uniform(0.15, 0.3), "adult_diffusion": 10 ** random.uniform(-1.5, 0.5)},
        land=(),
        current=(random.uniform(-0.003, 0.003), 0),
        fleet={"ports": [{"id": "Port", "x": random.uniform(0, 40), "range": 40}], "displaced_effort": seed % 2},
        planning_units=[{"id": n, "shape": outline(box), "cost": random.uniform(1, 3)} for n, box in enumerate(boxes)],
        plans={"edges": "units", "compactness": "any"},
    )


def gaps_from_exhaustive(study, aims=AIMS):
    """By aim: the share by which the search's plan falls short of the best of all."""
    progress, gaps, solved = Progress(), {}, {}
    for aim in aims:
        task = Task(study.with_values({"decision.goal": aim}), progress, lambda site: site.even_grid(300))
        problem = task.problem()
        asked = study.plans.tries, np.random.default_rng(0), progress
        found = problem.score(searched_again(problem, best_plan(problem, *asked), *asked)[0], progress)
        problem.solved.update(solved)
        singles = np.flatnonzero(task.blocks.single).tolist()
        plans = (tuple(compress(singles, chosen)) for chosen in product((0, 1), repeat=len(singles)))
        best = max((problem.score(plan, progress) for plan in plans), key=problem.merit)
        gaps[aim], solved = (problem.merit(best) - problem.merit(found)) / abs(best[0]), problem.solved
    return gaps
