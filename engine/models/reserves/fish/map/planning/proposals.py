"""A handful of plans that meet the aim in different places, each solved in full."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from engine.core.arrays import Floats
from engine.core.progress import Progress
from engine.models.interface import Measures
from engine.models.reserves.fish.display.outputs import measures
from engine.models.reserves.fish.map.grid import site_of
from engine.models.reserves.fish.map.planning.aims import COST
from engine.models.reserves.fish.map.planning.cost import cost_of
from engine.models.reserves.fish.map.planning.solver.exact import by_milp
from engine.models.reserves.fish.map.planning.solver.polish import polished
from engine.models.reserves.fish.map.planning.solver.problem import Plan, Problem, shortfall
from engine.models.reserves.fish.map.planning.solver.search import Search
from engine.models.reserves.fish.map.planning.task import Task, protected_shares
from engine.models.reserves.fish.map.study import FishMap
from engine.models.reserves.fish.solver.solve import solve
from engine.presentation.summary import Output
from engine.tables.sheet import distinct

MOST_PLANS = 5
REPEATS = 12  # short searches from scratch, for how often each place is chosen
_SHARED = (0.25, 0.5)  # of an earlier plan's new habitat: the most that another may share, with room and without
_ROOMY = 0.25  # of the open habitat: what an earlier plan and its neighbourhood may take up
_FOR_FEWEST = 0.05  # of the goal, for each block
_TIE = 0.005  # of the goal: about the model's error
_DISTRICTS = 30
_COARSE = 0.05  # of the open habitat: the adjoint misjudges a unit that holds more
_POLISH, _POLISH_COARSE = 2, 6  # solves for each try
_CORRECTIONS = 3
_MARGIN = 3e-4  # beyond what a corrected plan was short by


@dataclass(frozen=True, eq=False)
class Proposal:
    name: str
    study: FishMap
    measures: Measures
    error: float  # relative
    plan: Plan = ()
    meets: bool = True

    def value(self, output: Output) -> float:
        value = self.measures[output.key]
        return np.nan if value is None else value


@dataclass(frozen=True, eq=False)
class Proposals:
    task: Task
    problem: Problem
    today: Proposal
    plans: tuple[Proposal, ...] = ()  # the best on the aim first
    chosen: Floats | None = None  # by unit: the share of the repeated searches that closed it

    @property
    def study(self) -> FishMap:
        return self.task.study

    @property
    def goal(self) -> Output:
        return self.task.goal


def find_plans(study: FishMap, progress: Progress) -> Proposals:
    """Publishes them as they are found."""
    quiet, tries, random = progress.quiet(), study.plans.tries, np.random.default_rng(study.plans.seed)
    progress.step(0, "Laying out the planning units")
    task = Task(study, quiet)
    problem = task.problem()
    found = Proposals(task, problem, _solved("Today", study.today(), quiet))
    progress.step(0.05, "Searching")
    if draft := Search(problem, random, quiet).built():
        proposal = _proposal(task, problem, draft, found.today, random, quiet)
        if proposal.meets:
            progress.partial(replace(found, plans=(proposal,)))
    first = best_plan(problem, tries, random, progress.part(0.05, 0.2))
    found = replace(found, plans=(_proposal(task, problem, first, found.today, random, quiet),))
    if not first:
        return found
    progress.partial(found)

    best, repeats = searched_again(problem, first, tries, random, progress.part(0.2, 0.5))
    found = replace(found, chosen=np.mean([task.blocks.closed(plan) for plan in repeats], axis=0))
    if best != first:
        found = replace(found, plans=(_proposal(task, problem, best, found.today, random, quiet),))

    for done, variant in enumerate(_variants(task, problem) if found.plans[0].meets else ()):
        progress.partial(found)
        progress.step(0.5 + done / (2 * MOST_PLANS), "Looking for different plans")
        for earlier in found.plans:
            variant = _apart_from(variant, earlier.plan)
        if (plan := best_plan(variant, tries, random, quiet)) and not shortfall(variant.score(plan, quiet)):
            proposal = _proposal(task, variant, plan, found.today, random, quiet)
            found = _with(found, proposal) if proposal.meets else found
    return found


def best_plan(problem: Problem, tries: int, random: np.random.Generator, progress: Progress) -> Plan:
    search = Search(problem, random, progress)
    plan = search.improved(search.built(), tries)
    return max(plan, by_milp(problem, plan), key=search.merit) if problem.is_linear and plan else plan


def searched_again(
    problem: Problem, first: Plan, tries: int, random: np.random.Generator, progress: Progress
) -> tuple[Plan, list[Plan]]:
    """The best of all, and what each short search from scratch found."""
    search, repeats = Search(problem, random, progress.quiet()), []
    for done in range(REPEATS):
        progress.step(0.7 * done / REPEATS, "Searching again from scratch")
        swayed = Search(_swayed(problem, first, random, progress.quiet()), random, progress.quiet())
        repeats.append(swayed.improved(swayed.built(0.02), tries // 6))
    rival = search.improved(max(repeats, key=search.merit), tries // 2)
    habitat = problem.blocks.habitat.sum(axis=1)
    solves = tries * (_POLISH_COARSE if habitat.max() > _COARSE * habitat.sum() else _POLISH)
    return polished(problem, [first, rival, *repeats], solves, random, progress.part(0.7, 1)), repeats


def _swayed(problem: Problem, plan: Plan, random: np.random.Generator, progress: Progress) -> Problem:
    """With each district worth a little more or less, so that places which tie are chosen about equally often."""
    centres, habitat = _centres(problem), problem.blocks.habitat.sum(axis=1)
    _, district = KDTree(random.choice(centres, _DISTRICTS)).query(centres)
    size = _TIE * abs(problem.score(plan, progress)[0]) / (problem.blocks.closed(plan) @ habitat or habitat.sum())
    return problem.charging(problem.blocks.members @ (habitat * random.normal(0, size, _DISTRICTS)[district]))


def _centres(problem: Problem) -> Floats:
    return shapely.get_coordinates(shapely.centroid(problem.blocks.units))


def _variants(task: Task, problem: Problem) -> Iterator[Problem]:
    """Only beside the kept reserves, if there are any; with very few reserves; and then simply elsewhere."""
    beside = problem.allowed & task.blocks.extends
    yield replace(problem, allowed=beside) if beside.any() else problem
    yield problem.charging(_FOR_FEWEST)
    yield from [problem] * (MOST_PLANS - 3)


def _apart_from(problem: Problem, plan: Plan) -> Problem:
    """Where there is room, the habitat next to a plan counts as its own: a reserve moved along a little is not new."""
    habitat, closed = problem.blocks.habitat.sum(axis=1), problem.blocks.closed(plan)
    shares, centres = habitat / habitat.sum(), _centres(problem)
    used, nearest = shares @ closed, np.argsort(KDTree(centres[closed]).query(centres)[0], kind="stable")
    closed[nearest[shares[nearest].cumsum() <= min(2 * used, _ROOMY)]] = True
    return problem.limited(problem.blocks.members @ (closed * shares), np.clip(2 * used, *_SHARED) * used)


def _with(found: Proposals, proposal: Proposal) -> Proposals:
    name, taken = proposal.name, [each.name for each in found.plans]
    named = replace(proposal, name=distinct([f"{name}, elsewhere" if name in taken else name], taken)[0])
    sign = 1 if found.goal.better == "lower" else -1
    return replace(found, plans=tuple(sorted((*found.plans, named), key=lambda each: sign * each.value(found.goal))))


def _proposal(
    task: Task, problem: Problem, plan: Plan, today: Proposal, random: np.random.Generator, progress: Progress
) -> Proposal:
    """Solved as any scenario is. If it then just misses the aim, the search's limits are raised and it is refitted."""
    proviso = task.goal.proviso
    assert proviso
    floor = proviso.least * (today.value(proviso.output) if proviso.of_baseline else 1)
    for left in range(_CORRECTIONS, -1, -1):
        (name, study), score = task.laid_out(plan), problem.score(plan, progress)
        proposal = None if problem.targets else _solved("", study, progress)
        reached = proposal.value(proviso.output) if proposal else protected_shares(study).min()
        if (meets := reached >= floor * (1 - 1e-9)) or not left or shortfall(score):
            break
        own = slice(1, 2 if proviso.of_baseline else 1 + len(study.species))
        start = problem.start.copy()
        start[own] -= score[own].min() + (floor - reached) / (floor if proviso.of_baseline else 1) + _MARGIN
        problem = replace(problem, start=start)
        plan = Search(problem, random, progress).improved(plan, task.study.plans.tries // 3)
    return replace(proposal or _solved("", study, progress), name=name, plan=plan, meets=bool(meets))


def _solved(name: str, study: FishMap, progress: Progress) -> Proposal:
    result = solve(site_of, study, progress)
    return Proposal(name, study, {**measures(result), COST.key: cost_of(study)}, max(each.error for each in result))
