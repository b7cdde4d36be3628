"""A proposal in stages: no road, the road alone, the road with its crossings, and then whatever else it changes."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import shapely

from engine.core.identity_cache import IdentityCache
from engine.core.progress import Progress
from engine.models.patch_network.ground.cutting import healed, with_barriers
from engine.models.patch_network.planning.findings import OPENINGS, STRENGTH
from engine.models.patch_network.planning.openings import LEAST_LOSS, Openings, place_of
from engine.models.patch_network.solver.capacity import invasion_weights
from engine.models.patch_network.study.ground import Barrier, Crossing, Split
from engine.models.patch_network.study.network import NetworkStudy
from engine.study.item_changes import item_changes


class Stage(NamedTuple):
    study: NetworkStudy
    strength: float  # the capacity, unless patches have their own turnover

    @property
    def reproduction_number(self) -> float:
        return invasion_weights(self.study).reproduction_number(self.strength)


@dataclass(frozen=True, eq=False)
class Roadworks:
    barriers: list[Barrier]  # that are new, or are given a crossing
    crossings: list[Crossing]  # that are new
    clear: Stage
    barred: Stage
    crossed: Stage
    permeable: Stage | None  # with every colonist getting across, if the barriers split any patch
    openings: Openings  # of `barred`

    @property
    def loss(self) -> float:
        return 1 - self.barred.strength / self.clear.strength

    @property
    def splits(self) -> list[Split]:
        return _splits(self.clear.study, self.barred.study)

    @property
    def habitat_taken(self) -> float:
        return float(self.clear.study.patches.columns.habitat.sum() - self.barred.study.patches.columns.habitat.sum())

    def won_back(self, gain: float) -> float:
        """The share of the loss, from a gain that is a share of what is left."""
        return gain * self.barred.strength / (self.clear.strength - self.barred.strength)

    def won_by(self, crossing: Crossing, progress: Progress) -> float:
        """The share of the loss that one of the new crossings wins back on its own."""
        study = self.barred.study.changed(crossings=[*self.barred.study.crossings, crossing])
        return self.won_back(max(STRENGTH.of(study, progress) / self.barred.strength - 1, 0))

    def rank_of(self, crossing: Crossing) -> int | None:
        """From 1, if it lies within a stretch's length of one of the best places."""
        point = shapely.Point(place_of(self.barred.study, crossing))
        for rank, stretch in enumerate(self.openings.best, 1):
            if stretch.crossing.barrier == crossing.barrier and stretch.line.distance(point) < stretch.line.length / 2:
                return rank
        return None


_recent: IdentityCache[Roadworks | None] = IdentityCache(1)


def works_in(before: NetworkStudy, after: NetworkStudy) -> tuple[list[Barrier], list[Crossing]]:
    """The barriers that are new or are given a crossing, and the new crossings."""
    new = item_changes(before.barriers, after.barriers)[1]
    standing = {barrier.id for barrier in (*before.barriers, *new)} & {barrier.id for barrier in after.barriers}
    crossings = [each for each in item_changes(before.crossings, after.crossings)[1] if each.barrier in standing]
    opened = {crossing.barrier for crossing in crossings}
    return [*(barrier for barrier in before.barriers if barrier.id in opened), *new], crossings


def roadworks(before: NetworkStudy, after: NetworkStudy, progress: Progress) -> Roadworks | None:
    """None if it has no new barrier or crossing, or no capacity is lost."""
    return _recent.recall((before, after), (), lambda: _roadworks(before, after, progress))


def _roadworks(before: NetworkStudy, after: NetworkStudy, progress: Progress) -> Roadworks | None:
    barriers, crossings = works_in(before, after)
    if not (barriers and before.patches and before.on_the_map):
        return None

    def stage(study: NetworkStudy, start: float, stop: float) -> Stage:
        return Stage(study, STRENGTH.of(study, progress.part(start, stop)))

    new = [barrier for barrier in barriers if barrier not in before.barriers]
    barred = stage(_cut_as_proposed(before, after, (*before.barriers, *new)), 0, 0.1)
    openings = OPENINGS.of(barred.study, progress.part(0.1, 0.5))
    crossed = stage(barred.study.changed(crossings=[*before.crossings, *crossings]), 0.5, 0.6)
    others = [barrier for barrier in before.barriers if barrier not in barriers]
    clear = stage(with_barriers(before, others), 0.6, 0.7)
    if not 0 < barred.strength < (1 - LEAST_LOSS) * clear.strength:
        return None
    passable = barred.study.changed(barriers=others)  # its patches stay cut
    permeable = stage(passable, 0.7, 1) if _splits(clear.study, barred.study) else None
    return Roadworks(barriers, crossings, clear, barred, crossed, permeable, openings)


def _cut_as_proposed(before: NetworkStudy, after: NetworkStudy, barriers: tuple[Barrier, ...]) -> NetworkStudy:
    """`before` with the barriers. Where it can, it takes the very pieces of `after`, whose routes are known."""
    whole = {patch.id: patch for patch in healed(before).patches}
    pieces = {name for split in after.splits for name in split.pieces}
    alike = all(
        split.id in whole and math.isclose(whole.pop(split.id).area, split.whole.area) for split in after.splits
    )
    if not (alike and barriers == after.barriers != before.barriers and pieces <= after.patches.rows.keys()):
        return with_barriers(before, barriers)
    patches = [patch if patch.id in pieces else whole.pop(patch.id, None) for patch in after.patches]
    return before.changed(barriers=barriers, splits=after.splits, patches=[*filter(None, patches), *whole.values()])


def _splits(clear: NetworkStudy, barred: NetworkStudy) -> list[Split]:
    """The largest first."""
    earlier = {split.id: len(split.pieces) for split in clear.splits}
    splits = [split for split in barred.splits if len(split.pieces) > earlier.get(split.id, 1)]
    return sorted(splits, key=lambda split: -split.whole.area)
