"""What the surveys so far imply about each patch, and so what the next one should find.

Each patch is a hidden Markov chain. Through a year its rates stand still, with C from where the species was at the
year's start, so nothing is predicted from its own survey or a later one. A patch acts as one of size

    ln A + Σ b z + s u

where z are its covariates and u is standard normal and unknown. The filter keeps a weight for each of a few values
of u. Beside every quantity it carries its exact derivatives, in arrays [coordinate of x, value of u, patch].
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from engine.core.arrays import Floats
from engine.core.progress import Progress
from engine.models.patch_network.dynamics.solver.links import Links, spread_columns
from engine.models.patch_network.solver.rates import Rates
from engine.models.patch_network.study.surveys import Surveys

# The coordinates of x: ln c and ln e for a patch of the mean size, ln m, the exponents, the log-odds of detection,
# ln s, and three for the log-odds of presence at the first survey. Then come the b, and ξ and η for each later survey.
C, E, M, EX, EM, IM, DETECTION, SPREAD, FIRST, FIRST_BY_SIZE, FIRST_BY_LINKS, COVARIATES = range(12)

SURE = 40.0  # log-odds that round to certainty
# No patch is taken as surer than this to be empty or occupied, so that one stray cannot make every fit impossible.
LEAST_CHANCE = 1e-4
_CLASSES = 5
_MOST_STEPS = 25  # between two surveys


@dataclass(frozen=True, eq=False)
class Setting:
    """All that x leaves alone."""

    surveys: Surveys
    rates: Rates  # only for turnover, rescue and which patches are habitat
    size: Floats  # ln A, less its mean
    covariates: Floats  # [covariate, patch]
    varied: bool  # whether patches differ by u
    links: Links
    log_distance: float  # the ln m of the links

    @property
    def lasting(self) -> int:
        """How many coordinates are not those of one survey."""
        return COVARIATES + len(self.covariates)

    @property
    def width(self) -> int:
        return self.lasting + 2 * (len(self.surveys.years) - 1)

    @cached_property
    def classes(self) -> tuple[Floats, Floats]:
        """The values of u and their weights, as columns."""
        values, weights = np.polynomial.hermite_e.hermegauss(_CLASSES if self.varied else 1)
        return values[:, None], weights[:, None] / weights.sum()

    @cached_property
    def log_links(self) -> Floats:
        return np.log(self.links.values)

    @cached_property
    def first_neighbours(self) -> Floats:
        """The log of the share of each patch's neighbourhood that the first survey found occupied, less its mean."""
        others = self.links._replace(values=self.links.values * (self.links.targets != self.links.sources))
        found = self.surveys.first_filled(self.size)
        share = np.log((others @ found + 0.1 * found.mean() + 1e-6) / (others @ np.ones_like(found) + 0.1))
        return share - share.mean()

    def links_at(self, x: Floats) -> tuple[Links, Links]:
        """K, and its derivative by ln m."""
        exponent = self.log_links * math.exp(self.log_distance - x[M])
        values = np.exp(exponent)
        exponent *= -values
        return self.links._replace(values=values), self.links._replace(values=exponent)

    def scales(self, x: Floats) -> tuple[Floats, Floats]:
        """The logs of (c A^im, e / A^ex, A^em) and of the odds of presence at first, and their derivatives."""
        hidden = math.exp(x[SPREAD]) * self.classes[0]
        size = self.size + x[COVARIATES : self.lasting] @ self.covariates + hidden
        by_size = np.zeros((self.lasting, *size.shape))
        by_size[SPREAD], by_size[COVARIATES:] = hidden, self.covariates[:, None]
        powers = np.array([x[IM], -x[EX], x[EM], x[FIRST_BY_SIZE]])
        logs, slopes = np.multiply.outer(powers, size), np.multiply.outer(powers, by_size)
        slopes[0, IM], slopes[1, EX], slopes[2, EM], slopes[3, FIRST_BY_SIZE] = size, -size, size, size
        slopes[0, C] = slopes[1, E] = slopes[3, FIRST] = 1
        slopes[3, FIRST_BY_LINKS] = self.first_neighbours
        logs[0] += x[C]
        logs[1] += x[E] + math.log(max(1 - self.rates.rescue, 1e-300))
        logs[3] += x[FIRST] + x[FIRST_BY_LINKS] * self.first_neighbours
        return logs, slopes

    def plain_point(self) -> Floats:
        """An x with perfect detection, ordinary years, and a rough account of the first survey."""
        x = np.zeros(self.width)
        share = np.clip(np.nanmean(self.surveys.seen[:, 0]), 0.01, 0.99)
        x[[M, DETECTION, FIRST, FIRST_BY_SIZE, FIRST_BY_LINKS]] = self.log_distance, SURE, logit(share), 0.3, 0.5
        return x


class Prediction(NamedTuple):
    chance: Floats  # of each patch being found occupied, which is 0 where it is not visited
    slopes: Floats  # [coordinate, patch], as far as the coordinates have acted


def chance_of_finding(x: Floats, visits: Floats) -> tuple[Floats, Floats]:
    """Where the species is present; and its derivative."""
    detection = expit(x[DETECTION])
    missed = (1 - detection) ** visits
    return 1 - missed, visits * missed * detection


class Filter:
    """After `predictions` has run out, it holds what is known at the last survey."""

    def __init__(self, setting: Setting, x: Floats, *, slopes: bool = True) -> None:
        self._setting, self._x, self._sloped = setting, x, slopes
        self._links, self._links_by_distance = setting.links_at(x)
        logs, self._scale_slopes = setting.scales(x)
        self._scales = np.exp(logs[:3]) * setting.rates.habitable
        self._turns_over = bool(setting.rates.destruction.any())
        self.p = expit(logs[3]) * setting.rates.habitable
        self.q = (1 - setting.rates.suitable) * (1 - self.p)
        self.weights = setting.classes[1] * np.ones_like(self.p)
        self._dp, self._dq, self._d_log_weights = np.zeros((3, setting.width if slopes else 0, *self.p.shape))
        if slopes:
            self._dp[: setting.lasting] = self.p * (1 - self.p) * self._scale_slopes[3]
            if self._turns_over:
                self._dq -= (1 - setting.rates.suitable) * self._dp

    def predictions(self, progress: Progress) -> Iterator[Prediction]:
        years = self._setting.surveys.years
        for survey in range(len(years)):
            acting = self._setting.lasting + 2 * survey
            gap = years[survey] - years[survey - 1] if survey else 0
            steps = int(min(gap, _MOST_STEPS))
            for _ in range(steps):
                progress.check()
                self._step(gap / steps, acting)
            yield self._observe(survey, acting)

    def _step(self, years: float, acting: int) -> None:
        rates, p, q = self._setting.rates, self.p, self.q
        sent = self.weights * self._scales[2]
        sources = (sent * p).sum(axis=0)
        finding = self._scales[0] * math.exp(self._x[acting - 2])
        colonisation = finding * (self._links @ sources)
        rescue = 1 + rates.neighbour_rescue * colonisation
        extinction = self._scales[1] * math.exp(self._x[acting - 1]) / rescue
        pace, turnover = colonisation + extinction + rates.destruction, rates.destruction + rates.restoration
        lasting, fading = np.exp(-pace * years), np.exp(-turnover * years)
        whole, whole_slope = _overlap(pace, 0.0, years)
        room, room_slope, part = rates.suitable * whole, rates.suitable * whole_slope, 0 * whole
        if self._turns_over:
            excess, (part, part_slope) = q - (1 - rates.suitable), _overlap(pace, turnover, years)
            room, room_slope = room - excess * part, room_slope - excess * part_slope
            self.q = 1 - rates.suitable + excess * fading
        self.p = p * lasting + colonisation * room
        if not self._sloped:
            return
        dp, dq, known = self._dp[:acting], self._dq[:acting], self._setting.lasting
        d_sources = _summed(dp, sent) + _summed(self._d_log_weights[:acting], sent * p)
        d_sources[:known] += _summed(self._scale_slopes[2], sent * p)
        d_inflow = spread_columns(self._links, np.ascontiguousarray(d_sources.T)).T.copy()
        d_inflow[M] += self._links_by_distance @ sources
        by_pace = colonisation * room_slope - years * p * lasting
        by_log_extinction = by_pace * extinction
        by_colonisation = by_pace + room - by_log_extinction * rates.neighbour_rescue / rescue
        by_log_colonisation = by_colonisation * colonisation
        dp *= lasting
        dp += by_colonisation * finding * d_inflow[:, None]
        dp[:known] += by_log_colonisation * self._scale_slopes[0] + by_log_extinction * self._scale_slopes[1]
        dp[-2] += by_log_colonisation
        dp[-1] += by_log_extinction
        if self._turns_over:
            dp -= colonisation * part * dq
            dq *= fading

    def _observe(self, survey: int, acting: int) -> Prediction:
        surveys, weights = self._setting.surveys, self.weights
        hit, hit_slope = chance_of_finding(self._x, surveys.visits[:, survey])
        absent = surveys.finds[:, survey] == 0
        p = LEAST_CHANCE + (1 - 2 * LEAST_CHANCE) * self.p
        found = hit * p
        chance = (weights * found).sum(axis=0)
        each = np.where(absent, 1 - found, found)
        self.p, self.q = np.where(absent, (p - found) / (1 - found), 1.0), absent * self.q / (1 - found)
        self.weights = weights * each / (weights * each).sum(axis=0)
        if not self._sloped:
            return Prediction(chance, np.empty((0, len(chance))))
        dp, dq, d_log_weights = self._dp[:acting], self._dq[:acting], self._d_log_weights[:acting]
        dp *= 1 - 2 * LEAST_CHANCE
        d_found = hit * dp
        d_found[DETECTION] += hit_slope * p
        slopes = _summed(d_found, weights) + _summed(d_log_weights, weights * found)
        if self._setting.varied:
            d_log_weights += np.where(absent, -1.0, 1.0) / each * d_found
            d_log_weights -= _summed(d_log_weights, self.weights)[:, None]
        if self._turns_over:
            dq[:] = absent * (dq + self.q * d_found) / (1 - found)
        d_found *= 1 - self.p
        dp -= d_found
        dp *= absent / (1 - found)
        return Prediction(chance, slopes)


def _summed(slopes: Floats, weights: Floats) -> Floats:
    return np.einsum("kup,up->kp", slopes, weights)


def _overlap(pace: Floats, other: Floats | float, years: float) -> tuple[Floats, Floats]:
    """∫ exp(−pace (T − t) − other t) dt over the T years, and its derivative by the pace."""
    gap = (pace - other) * years
    wide = np.maximum(np.abs(gap), 1e-7)
    share = -np.expm1(-wide) / wide
    share_slope = (np.exp(-wide) - share) / wide
    slower = years * np.exp(-np.minimum(pace, other) * years)
    return slower * share, slower * years * np.where(gap >= 0, share_slope, -share - share_slope)
