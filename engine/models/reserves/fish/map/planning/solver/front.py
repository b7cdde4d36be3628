"""Stock against catch: the front of all solved plans that meet the aim, and the plans of looser and tighter aims."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.core.arrays import Floats, Integers
from engine.core.errors import NotConverged
from engine.core.progress import Progress
from engine.models.reserves.fish.map.planning.solver.problem import Plan, Problem, shortfall
from engine.models.reserves.fish.map.planning.solver.search import Search
from engine.models.reserves.layouts.solver.pareto import front_indices

_MIXES = 7  # of stock and catch, that are searched for
_BLENDS = 3  # for each try
_LIGHT = 4e-5  # a charge for each block, since foresight credits small ones with spillover that their neighbours take
_RUNGS = 4  # on each side of the aim
_SPANS = (0.04, 0.1)  # the least and the most by which the furthest rung moves the limit


class Front:
    """The solved plans that no other beats on both stock and catch, each less the charge for its reserves."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._ends = problem, (problem.leaning(1), problem.leaning(0))
        self._seen = 0
        self.plans: list[Plan] = []  # by rising stock
        self._points = np.empty((0, 2))
        self._catch_up()

    def widen(self, tries: int, random: np.random.Generator, progress: Progress) -> None:
        """Searches for the most stock, and for mixes of stock and catch. Then blends those plans, to fill the gaps."""
        quiet, searched = progress.quiet(), list[float]()
        for done in range(_MIXES):
            progress.step(0.7 * done / _MIXES)
            weight = self._widest_gap(searched) if searched else 1.0
            search = Search(self._problem.leaning(weight).charging(_LIGHT * (weight < 1)), random, quiet)
            search.improved(max([search.built(), *self.plans], key=search.merit), tries // 3)
            searched.append(weight)
            self._catch_up()
        corners = self._best_for(np.linspace(0, 1, 200))
        ends = [self.plans[index] for index in corners]
        gaps = np.sqrt(abs(np.diff(self._points[corners], axis=0).prod(axis=1)))
        search = Search(self._problem.leaning(0.5), random, quiet)
        for index, gap in enumerate(gaps):
            progress.step(0.7 + 0.3 * index / len(gaps))
            for share in np.linspace(0, 1, 2 + round(_BLENDS * tries * gap / gaps.sum()))[1:-1]:
                search.merit(search.blended(ends[index], ends[index + 1], share))
        self._catch_up()

    def _best_for(self, stock_weights: Floats) -> Integers:
        return np.unique((self._points @ (stock_weights, 1 - stock_weights)).argmax(axis=0))

    def _widest_gap(self, searched: list[float]) -> float:
        """The weight at which the plans on its two sides are equally good."""
        stock, catch = abs(np.diff(self._points[self._best_for(np.array([0, *searched]))], axis=0)).T
        if not stock.size:
            return 0.5
        gap = (stock * catch).argmax()
        return float(catch[gap] / (stock[gap] + catch[gap]))

    def _catch_up(self) -> None:
        new = list(self._problem.tried)[self._seen :]
        self._seen += len(new)
        scores = {plan: [end.score(plan, Progress()) for end in self._ends] for plan in new}
        new = [plan for plan in new if not shortfall(scores[plan][0])]
        merits = [[self._problem.merit(score) for score in scores[plan]] for plan in new]
        plans, points = [*self.plans, *new], np.vstack((self._points, np.reshape(merits, (-1, 2))))
        best = front_indices(1 + points - points.min(axis=0, initial=0))  # it takes values above 0
        self.plans, self._points = [plans[index] for index in best], points[best]


def other_aims(problem: Problem, best: Plan, tries: int, random: np.random.Generator, progress: Progress) -> list[Plan]:
    """`best`, and a plan for each step by which the aim's limit is moved either way."""
    quiet, plans = progress.quiet(), {0: best}
    step = np.clip(abs(problem.score((), quiet)[1:].min()), *_SPANS) / _RUNGS
    for done, rung in enumerate(sign * count for sign in (1, -1) for count in range(1, _RUNGS + 1)):
        progress.step(done / (2 * _RUNGS))
        start = problem.start + rung * step * (np.arange(len(problem.start)) > 0)
        search = Search(replace(problem, start=start), random, quiet)
        plans[rung] = plans[rung - np.sign(rung)]
        with suppress(NotConverged):  # the step is left out
            plans[rung] = search.improved(plans[rung], tries)
    return list(dict.fromkeys(plans.values()))
