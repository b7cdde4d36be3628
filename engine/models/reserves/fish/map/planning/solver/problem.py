"""An aim as numbers. A plan's score is its goal, and then by how much it clears each limit."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from engine.core.arrays import Booleans, Floats
from engine.core.parallel import parallel_map
from engine.core.progress import Progress
from engine.models.reserves.fish.map.planning.solver.blocks import Blocks
from engine.models.reserves.fish.map.planning.solver.response import Response

Plan = tuple[int, ...]  # blocks that do not overlap, in order

_MISSING = 10.0  # more than any goal can gain, since goals are shares
_STEEP = 100.0
SURPLUS = 0.002  # of the habitat: what a plan may protect beyond its target for nothing


@dataclass(frozen=True, eq=False)
class Problem:
    blocks: Blocks
    responses: Sequence[Response]
    weights: Floats  # [score, species, biomass or catch]
    linear: Floats  # [score, block]: what each adds, whatever the fish do
    start: Floats  # [score]: and what needs no block
    allowed: Booleans  # by block
    worth: Floats  # of a tonne of stock, and of a tonne a year of catch, as shares
    targets: int = 0  # this many of the limits, the first, are shares of habitat, to be met and not overshot
    solved: dict[bytes, Floats] = field(default_factory=dict)  # by the units closed; its variants share it
    tried: dict[Plan, Floats] = field(default_factory=dict)  # the same [species, biomass or catch], by plan

    @property
    def is_linear(self) -> bool:
        return not self.weights.any()

    def score(self, plan: Plan, progress: Progress) -> Floats:
        score = self.start + self.linear[:, plan].sum(axis=1)
        if self.is_linear:
            return score
        return score + np.einsum("ksf,sf", self.weights, self.figures(plan, progress))

    def figures(self, plan: Plan, progress: Progress) -> Floats:
        """[species, biomass or catch]"""
        if plan not in self.tried:
            closed = self.blocks.closed(plan)
            if (key := np.packbits(closed).tobytes()) not in self.solved:
                self.solved[key] = np.array(parallel_map(lambda each: each.figures(closed, progress), self.responses))
            self.tried[plan] = self.solved[key]
        return self.tried[plan]

    def known(self) -> tuple[Booleans, Floats]:
        """Of every plan solved so far: [plan, unit] what it closes, and [plan, score] what the fish add."""
        packed = np.array([np.frombuffer(key, np.uint8) for key in self.solved])
        closed = np.unpackbits(packed, axis=1, count=len(self.blocks.units)).astype(bool)
        return closed, np.einsum("ksf,psf->pk", self.weights, np.array(list(self.solved.values())))

    def foreseen(self, plan: Plan, progress: Progress) -> Floats:
        """[score, block]: what each would add to the plan."""
        if self.is_linear:
            return self.linear
        closed = self.blocks.closed(plan)
        changes = parallel_map(lambda each: each.foreseen(closed, progress), self.responses)
        return self.linear + np.einsum("ksf,sfb->kb", self.weights, np.array(changes))

    def merit(self, score: Floats) -> Floats:
        """Of one score, or of [score, plan]. Any plan within the limits is above all that are not."""
        short = shortfall(score)
        merit = score[0] - (short > 0) * _MISSING - _STEEP * short
        if self.targets and not self.is_linear:  # where only the cost counts, more for less is no fault
            merit -= _MISSING * np.maximum(score[1 : 1 + self.targets].min(axis=0) - SURPLUS, 0)
        return merit

    def limited(self, by_block: Floats, most: float) -> Self:
        """With one more limit: the blocks' values may add up to `most`."""
        return replace(
            self,
            weights=np.concatenate((self.weights, 0 * self.weights[:1])),
            linear=np.vstack((self.linear, -by_block)),
            start=np.append(self.start, most),
        )

    def leaning(self, stock_weight: float) -> Self:
        """The goal becomes that much of stock, and the rest of catch."""
        weights = self.weights.copy()
        weights[0] = self.worth * (stock_weight, 1 - stock_weight)
        return replace(self, weights=weights)

    def charging(self, by_block: Floats | float) -> Self:
        return replace(self, linear=np.vstack((self.linear[0] - by_block, self.linear[1:])))


def shortfall(score: Floats) -> Floats:
    return np.maximum(-score[1:], 0).sum(axis=0)
