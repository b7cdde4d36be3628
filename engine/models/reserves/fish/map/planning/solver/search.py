"""Builds a plan block by block, then takes blocks out and fills the gap again, for as many tries as it is given.

The adjoint foresees what every block would add. Each plan that this proposes is solved, and kept if it is better.
"""

from functools import lru_cache

import numpy as np

from engine.core.arrays import Booleans, Floats
from engine.core.progress import Progress
from engine.models.reserves.fish.map.planning.solver.problem import Plan, Problem, shortfall

_STRIDE = 0.08  # of the open habitat: how much is closed on the strength of one adjoint
_FEWEST_STRIDES, _MOST_STRIDES = 6, 40
_FILLS = 2  # of each gap. The second knows how far out the foresight was
_DRAFTS = 4  # that are foreseen for each one that is solved
_PATIENCE = 3  # blocks that are added to a draft without bettering it


class Search:
    def __init__(self, problem: Problem, random: np.random.Generator, progress: Progress) -> None:
        self.problem, self._random, self._progress = problem, random, progress
        habitat = problem.blocks.habitat.sum(axis=1)
        self._size = problem.blocks.members @ habitat / habitat.sum()
        # Foresight is linear, so it is trusted only so far; but a habitat target bounds a plan by itself.
        smallest = self._size[problem.allowed].min(initial=1)
        self._trusted = 1 if problem.targets else max(self._size[problem.blocks.single].max(), 1.5 * smallest)
        self._foreseen = lru_cache(8)(lambda plan: problem.foreseen(plan, progress))

    def merit(self, plan: Plan) -> float:
        return float(self.problem.merit(self.problem.score(plan, self._progress)))

    def built(self, seen: float = 1.0) -> Plan:
        """Each block is the best of a random share `seen` of those that fit."""
        plan: Plan = ()
        plans, targets = [plan], self.problem.start[1 : 1 + self.problem.targets]
        stride = min(_STRIDE, -targets.min() / _FEWEST_STRIDES) if targets.size else _STRIDE
        for _ in range(_MOST_STRIDES):
            score = self.problem.score(plan, self._progress)
            finished, longer = self._filled(plan, score, self._free(plan), self._foreseen(plan), stride, seen)
            plans += [finished, longer]
            if longer == plan:
                break
            plan = longer
        return max(plans, key=self.merit)

    def improved(self, plan: Plan, tries: int) -> Plan:
        problem, random, tried = self.problem, self._random, {plan}
        doubt = np.zeros(len(problem.start))
        for done in range(0, tries, _FILLS):
            self._progress.step(done / tries)
            rest = self._thinned(plan)
            values, free, known = self._foreseen(rest), self._free(rest), plan
            room = self._size[list(set(plan) - set(rest))].sum() + _STRIDE
            for _ in range(_FILLS):
                # Reckoned back from a plan that was solved, so that much of the foresight's error cancels.
                score = problem.score(known, self._progress) - values[:, list(set(known) - set(rest))].sum(axis=1)
                # Some fills aim inside the limits and some beyond them, by about that error.
                score[1:] += doubt[1:] * random.uniform(-1.5, 1)
                seen = 10 ** random.uniform(-3, 0, _DRAFTS)
                drafts = {self._filled(rest, score, free, values, room, share, tried)[0] for share in seen} - tried
                if not drafts:
                    break
                added = {draft: values[:, list(set(draft) - set(rest))].sum(axis=1) for draft in sorted(drafts)}
                before, known = known, max(added, key=lambda draft: float(problem.merit(score + added[draft])))
                foreseen = added[known] - values[:, list(set(before) - set(rest))].sum(axis=1)
                error = problem.score(known, self._progress) - problem.score(before, self._progress) - foreseen
                doubt = (doubt + abs(error)) / 2
                tried.add(known)
                plan = max(plan, known, key=self.merit)
        return plan

    def blended(self, one: Plan, other: Plan, share: float) -> Plan:
        """For a habitat target: about `share` of `other`, as much of `one` as then fits, and the best for the rest.

        Blocks are numbered across the map, so those that are taken together lie together.
        """
        problem, way = self.problem, self._random.choice((1, -1))
        new = np.array([block for block in other if block not in one], int)[::way]
        taken = new[self._size[new].cumsum() <= share * self._size[new].sum()].tolist()
        plan, free = [*taken, *(block for block in other if block in one)], self._free(tuple(taken))
        for block in one[::way]:
            if free[block] and block not in other:
                plan += [block] if shortfall(problem.start + problem.linear[:, [*plan, block]].sum(axis=1)) else []
        rest, values = tuple(sorted(plan)), self._foreseen(())
        score = problem.score((), self._progress) + values[:, rest].sum(axis=1)
        return self._filled(rest, score, self._free(rest), values, 1, 1)[0]

    def _thinned(self, plan: Plan) -> Plan:
        count = self._random.integers(1, max(3, len(plan) // 5) + 1)
        return tuple(sorted(self._random.permutation(plan)[count:].tolist()))

    def _free(self, plan: Plan) -> Booleans:
        blocks = self.problem.blocks
        return self.problem.allowed & (blocks.members @ blocks.closed(plan).astype(float) == 0)

    def _filled(
        self,
        plan: Plan,
        score: Floats,
        free: Booleans,
        values: Floats,
        room: float,
        seen: float,
        tried: set[Plan] | None = None,
    ) -> tuple[Plan, Plan]:
        """The best new plan foreseen on the way, and the plan at which it stopped."""
        problem, blocks, free = self.problem, self.problem.blocks, free.copy()
        best, top, idle = plan, -np.inf if tried and plan in tried else problem.merit(score), 0
        while (
            room > 0
            and idle < _PATIENCE
            and (fitting := np.flatnonzero(free & (self._size <= max(room, self._trusted)))).size
        ):
            self._progress.check()
            after = score[:, None] + values.take(fitting, axis=1)
            merits, idle = problem.merit(after), idle + 1
            while merits[last := merits.argmax()] > top:
                if (finished := _with(plan, fitting[last])) not in (tried or ()):
                    best, top, idle = finished, merits[last], 0
                merits[last] = -np.inf
            rates = self._rates(score, after)
            if not (useful := np.flatnonzero(rates > -np.inf)).size:
                break
            if seen < 1:
                useful = self._random.choice(useful, max(round(seen * len(useful)), 1))
            block = fitting[useful[rates[useful].argmax()]]
            idle *= not shortfall(score)
            plan, score, room = _with(plan, block), score + values[:, block], room - self._size[block]
            free[blocks.overlapping(blocks.units_of(block))] = False
        return best, plan

    def _rates(self, score: Floats, after: Floats) -> Floats:
        """Each block's gain for the shortfall that it makes up, or else for the slack that it uses."""
        gain, short, left = after[0] - score[0], shortfall(score), shortfall(after)
        if short:
            used = np.maximum(short - left, 1e-12)
            if targets := self.problem.targets:
                used += np.maximum(after[1 : 1 + targets].min(axis=0), 0) * (gain > 0)
            return np.where(left < short - 1e-9, gain / used, -np.inf)
        if self.problem.targets:
            return np.full(len(gain), -np.inf)
        used = np.maximum(score[1:, None] - after[1:], 0).sum(axis=0) + 0.01 * abs(gain) + 1e-12
        return np.where((gain > 0) & (left == 0), gain / used, -np.inf)


def _with(plan: Plan, block: int) -> Plan:
    return tuple(sorted((*plan, int(block))))
