"""Samples the parameters' ranges with a scrambled Sobol' sequence. Every scenario meets the same samples."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.analysis.goal import at_least_as_good, best
from engine.analysis.varying.levers import lever_named, require_apart
from engine.analysis.varying.ranges import limits
from engine.analysis.varying.trials import Trials, run_trials
from engine.core.arrays import Booleans, Floats
from engine.core.errors import UserError
from engine.core.lever import Lever
from engine.core.progress import Progress
from engine.presentation.summary import Output
from engine.study.base import Study
from engine.study.decision import Range
from engine.study.scenarios import resolve_all

INTERVAL = (0.05, 0.5, 0.95)
_NOISE = 1e-4


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Each statistic has a value for each scenario, over the samples that were solved in all of them."""

    ranges: tuple[Range, ...]
    seed: int
    trials: Trials

    @cached_property
    def usable(self) -> Booleans:
        return np.all(self.trials.solved, axis=0)

    @property
    def count(self) -> int:
        return int(self.usable.sum())

    def samples(self, output: Output) -> Floats:
        return self.trials.of(output.key)[:, self.usable]

    def errors(self, output: Output) -> Floats:
        return np.abs(self.trials.errors_of(output.key)[:, self.usable])

    def quantiles(self, output: Output, levels: tuple[float, ...] = INTERVAL) -> Floats:
        """[level, scenario], where the output is defined."""
        defined = [row[~np.isnan(row)] for row in self.samples(output)]
        return np.array(
            [np.quantile(row, levels, method="nearest") if row.size else [np.nan] * len(levels) for row in defined]
        ).T

    def changes(self, output: Output, scenario: str, *, relative: bool) -> Floats:
        """From the first scenario, sample by sample. As a share, a rise from nothing is infinite."""
        samples = self.samples(output)
        with np.errstate(all="ignore"):
            gaps = samples[self.trials.scenarios.index(scenario)] - samples[0]
            return np.asarray(np.where(gaps == 0, 0, gaps / samples[0]) if relative else gaps)

    def persisting(self) -> Floats:
        return self.trials.persists[:, self.usable].mean(axis=1)

    def winners(self, output: Output) -> Booleans:
        """[scenario, sample]. A tie counts for each, but no scenario wins a sample in which all are alike."""
        proviso = output.proviso
        eligible = proviso.met(self.samples(proviso.output), self.errors(proviso.output)) if proviso else True
        winners = best(output, self.samples(output), self.errors(output), eligible)
        return winners & ~winners.all(axis=0)

    def best_share(self, output: Output) -> Floats:
        return self.winners(output).mean(axis=1)

    def matching_baseline(self, output: Output) -> Floats:
        """Of the samples in which the baseline persists, since dying out as well is no way to match it."""
        lasting = self.trials.persists[0, self.usable]
        samples, errors = self.samples(output)[:, lasting], self.errors(output)[:, lasting]
        if not samples.size:
            return np.full(len(samples), np.nan)
        return at_least_as_good(output, samples, samples[0], errors + errors[0]).mean(axis=1)

    def varies(self, output: Output) -> Booleans:
        """By more than a solver's noise. A baseline that is fitted to a figure gives that figure in every sample."""
        defined = [row[~np.isnan(row)] for row in self.samples(output)]
        return np.array([row.size > 0 and not np.allclose(row, row[0], _NOISE, 0) for row in defined])

    def first_varying(self, output: Output) -> int:
        return int(np.argmax(self.varies(output)))

    def influence(self, output: Output, scenario: int = 0) -> Floats:
        """Spearman's rank correlation of each uncertain parameter with a scenario's output, or the baseline's."""
        return self.influence_on(self.samples(output)[scenario])

    def influence_on(self, values: Floats) -> Floats:
        """`values` are one for each usable sample."""
        from scipy.stats import spearmanr

        points, values = self.trials.points[self.usable][~np.isnan(values)], values[~np.isnan(values)]
        if values.size < 4 or np.allclose(values, values[0], _NOISE, 0):
            return np.full(len(self.ranges), np.nan)
        return np.array([spearmanr(column, values).statistic for column in points.T])


def sample_points(study: Study, count: int) -> tuple[list[Lever], Floats]:
    """The parameters that have ranges, and their values as [sample, parameter]."""
    from scipy.stats import qmc

    decision = study.decision
    moving = [lever_named(study, given.parameter) for given in decision.ranges]
    require_apart(moving)
    shares = qmc.Sobol(len(moving), rng=decision.seed).random_base2(math.ceil(math.log2(count)))
    shares = _correlated(shares, study, [lever.name for lever in moving])
    points = np.empty((count, len(moving)))
    for index, (given, lever) in enumerate(zip(decision.ranges, moving, strict=True)):
        (low, high), share = limits(given, lever), shares[:count, index]
        points[:, index] = low * (high / low) ** share if given.factor else low + (high - low) * share
    return moving, points


def _correlated(shares: Floats, study: Study, names: list[str]) -> Floats:
    """By a Gaussian copula, which leaves each parameter's own spread as it is."""
    from scipy.special import ndtr, ndtri

    matrix = np.array([[1.0 if one == other else study.correlation(one, other) for other in names] for one in names])
    tied = np.flatnonzero(np.count_nonzero(matrix, axis=-1) > 1)
    if tied.size:
        normal = ndtri(shares[:, tied].clip(1e-12, 1 - 1e-12))
        shares[:, tied] = ndtr(normal @ np.linalg.cholesky(matrix[np.ix_(tied, tied)]).T)
    return shares


def run_uncertainty(study: Study, progress: Progress) -> Uncertainty:
    decision = study.decision
    if not decision.ranges:
        raise UserError("Give at least one parameter a range first.")
    moving, points = sample_points(study, decision.samples)

    def wrap(trials: Trials) -> Uncertainty:
        return Uncertainty(decision.ranges, decision.seed, trials)

    return wrap(
        run_trials(resolve_all(study), moving, points, progress.converting(wrap), with_errors=bool(study.scenarios))
    )
