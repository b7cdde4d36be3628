"""Answers to a planner's questions: what if these patches go, and which sites should be restored?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.progress import Progress
from engine.models.patch_network.planning.restoration import cost_of, easiest_ground, open_candidates, scorer
from engine.models.patch_network.planning.selection import Choice, Chosen, Search
from engine.models.patch_network.solver.capacity import invasion_of, invasion_weights
from engine.models.patch_network.solver.dispersal import dispersal_of, new_dispersal
from engine.models.patch_network.solver.solve import NetworkResult, with_occupancy
from engine.models.patch_network.study.edits import without_patches
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.patches import Candidate
from engine.models.patch_network.study.placeholders import has_rates


@dataclass(frozen=True, eq=False)
class Plan:
    sites: tuple[Candidate, ...]
    cost: float
    gain: float  # as a share of the present capacity; NaN if there is none
    reproduction_number: float
    proven: bool


class Planner:
    """Chooses among a study's open candidates. Every set is scored by the landscape that restoring it gives."""

    def __init__(self, study: NetworkStudy, progress: Progress) -> None:
        self.sites = open_candidates(study)
        self._weights = invasion_weights(study)
        species = study.parameters
        exchange = species.immigration_exponent + species.emigration_exponent
        # The search's bounds assume that a larger patch is never a worse one.
        self._provable = min(exchange, exchange + species.extinction_exponent) >= 0
        # Nor may a corridor be worse than the ground that it replaces.
        self._provable &= all(site.resistance <= easiest_ground(study) for site in self.sites if site.resistance)
        # A fixed amount of work and not of time, so that every machine proposes the same set.
        most_scores = int(4000 / (1 + (len(study.patches) / 130) ** 2))

        strength = scorer(study, self.sites, progress)

        def score(chosen: Chosen) -> float:
            return strength([self.sites[site] for site in sorted(chosen)])

        self._search = Search(score, [cost_of(site) for site in self.sites], most_scores, progress)

    def each_alone(self) -> list[Plan]:
        """Greatest gain first."""
        alone = [Chosen([site]) for site in range(len(self.sites))]
        plans = [self._plan(Choice(one, self._search.cost(one), self._search.score(one), True)) for one in alone]
        return sorted(plans, key=lambda plan: (-np.nan_to_num(plan.gain), -plan.reproduction_number))

    def best_within(self, budget: float) -> Plan:
        return self._plan(self._search.best_within(budget))

    def cheapest_reaching(self, reproduction_number: float) -> Plan | None:
        if not 0 < self._weights.factor < np.inf:
            return None
        choice = self._search.cheapest_reaching(reproduction_number / self._weights.factor)
        return self._plan(choice) if choice else None

    def everything(self) -> Plan:
        sites = Chosen(range(len(self.sites)))
        return self._plan(Choice(sites, self._search.cost(sites), self._search.score(sites), True))

    def _plan(self, choice: Choice) -> Plan:
        now = self._search.score(Chosen())
        sites = tuple(self.sites[site] for site in sorted(choice.sites))
        gain = choice.score / now - 1 if now else np.nan
        number = self._weights.reproduction_number(choice.score)
        return Plan(sites, choice.cost, gain, number, choice.proven and self._provable)


@dataclass(frozen=True, eq=False)
class Loss:
    """The effect of losing some patches together, which is seldom the sum of their values."""

    ids: Sequence[str]
    area_share: float
    capacity_share: float
    before: NetworkResult
    after: NetworkResult
    judged: bool  # whether the species has rates, by which to tell its fate


def loss_of(study: NetworkStudy, before: NetworkResult, ids: Sequence[str], progress: Progress) -> Loss:
    rest = without_patches(study, ids)
    if study.has_ground:  # the routes between the others stay as they are
        kept = np.array([study.patches.rows[name] for name in rest.patches.ids], dtype=np.int64)
        dispersal = next(dispersal_of(study, progress).among([kept]))
    else:
        dispersal = new_dispersal(rest, progress)
    after = NetworkResult(invasion_of(rest, progress, dispersal))
    if study.parameters.neighbour_rescue and after.invasion.reproduction_number <= 1:
        after = with_occupancy(rest, dispersal, after, progress)
    was, now = before.invasion, after.invasion
    if 0 < was.reproduction_number < np.inf:
        share = 1 - now.reproduction_number / was.reproduction_number
    else:
        share = 1 - now.capacity / was.capacity if was.capacity else 0.0
    area_share = 1 - rest.patches.columns.habitat.sum() / whole if (whole := study.patches.columns.habitat.sum()) else 0
    return Loss(ids, area_share, max(share, 0.0), before, after, has_rates(study))
