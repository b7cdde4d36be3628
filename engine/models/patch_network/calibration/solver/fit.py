"""Estimates and 95% intervals of a species' parameters from its surveys, and the study that takes them."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from operator import is_
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit

from engine.core.arrays import Floats
from engine.core.numbers import round_to
from engine.core.progress import Progress
from engine.models.patch_network.calibration.solver.problem import Problem, covariate_table, own_sizes, problem_of
from engine.models.patch_network.calibration.solver.scoring import (
    LEAST_FOR_JACKKNIFE,
    NORMAL_REACH,
    Peak,
    climb,
    covariance_at,
)
from engine.models.patch_network.dynamics.solver.filtering import COVARIATES, DETECTION, EM, EX, IM, SPREAD, C, E, M
from engine.models.patch_network.dynamics.solver.links import MOST_WHOLLY_LINKED
from engine.models.patch_network.dynamics.solver.years import years_as_parameters
from engine.models.patch_network.solver.capacity import has_own_turnover
from engine.models.patch_network.solver.dispersal import WholeDispersal, dispersal_key, new_dispersal
from engine.models.patch_network.solver.spectrum import leading_pair, leading_value
from engine.models.patch_network.study.calibration_settings import DOUBTED, Fitted
from engine.models.patch_network.study.edits import without_patches
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.parameters import NetworkParameters
from engine.models.patch_network.study.patches import Patches
from engine.models.patch_network.study.surveys import Surveys

_OPEN = 1.0  # the standard error of a logarithm, beyond which the surveys are said not to tell
_SHARP = 0.3  # half the width of an interval of ln m, under which there is no doubt that distance matters
_NUDGE = 1e-3
_MOST_QUALITY = math.log(1e3)


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float
    told: bool = True  # by the surveys. If not, the value only serves to run the model


@dataclass(frozen=True, eq=False)
class Fit:
    surveys: Surveys
    estimates: dict[str, Estimate]  # by the name of the parameter or result; what was not estimated is missing
    covariates: dict[str, Estimate]  # the factor on a patch's quality for a standard deviation more
    parameters: dict[str, Any]  # for the study to take
    record: Fitted
    quality: Floats  # the factor on each patch's own quality
    quality_doubt: Floats  # the standard error of its logarithm
    chances: Floats  # [patch, survey]: of finding the species, given the earlier surveys and how good the year was
    by_years: bool  # whether the intervals come from leaving out whole years

    @property
    def usable(self) -> bool:
        """Whether the surveys saw enough for the parameters to mean something."""
        return not self.surveys.repeated or min(self.surveys.changes()) > 0

    def values_for(self, study: NetworkStudy) -> dict[str, Any]:
        """What applying the fit changes, by dotted path."""
        values = {f"parameters.{name}": value for name, value in self.parameters.items()} | {"fitted": self.record}
        patches = Patches(
            patch.model_copy(
                update={
                    "quality": min(patch.quality / patch.fitted_quality * factor, 1e6),
                    "fitted_quality": factor,
                    "quality_doubt": doubt,
                }
            )
            if (factor, doubt) != (patch.fitted_quality, patch.quality_doubt)
            else patch
            for patch, factor, doubt in zip(
                study.patches, self.quality.tolist(), self.quality_doubt.tolist(), strict=True
            )
        )
        return values if patches == study.patches else values | {"patches": patches}

    def applied_to(self, study: NetworkStudy) -> NetworkStudy:
        return study.with_values(self.values_for(study))


class _Remembered(NamedTuple):
    fit: Fit
    values: tuple[Any, ...]
    objects: tuple[Any, ...]
    species: tuple[NetworkParameters, NetworkParameters]  # before the fit is applied, and after

    def suits(self, values: tuple[Any, ...], objects: tuple[Any, ...], species: NetworkParameters) -> bool:
        """A parameter that the surveys tell has no bearing on the fit."""
        told = {*self.fit.record.values, "timing"}
        alike = any(species.model_dump(exclude=told) == each.model_dump(exclude=told) for each in self.species)
        return alike and all(map(is_, objects, self.objects)) and values == self.values


_recent: deque[_Remembered] = deque(maxlen=4)


def fit_of(study: NetworkStudy, progress: Progress) -> Fit:
    """Remembered by what the fit reads, since several pages show one fit, and applying it makes new patches."""
    surveys, columns, species = Surveys.of(study), study.patches.columns, study.parameters
    (_, *objects), (_, *landscape) = dispersal_key(study)
    covariates = covariate_table(study)
    arrays = [surveys.years, surveys.visits, surveys.finds, own_sizes(study).round(9), *covariates.values()]
    arrays += [columns.x, columns.y, columns.destruction, columns.restoration]
    values = (*map(np.ndarray.tobytes, arrays), *covariates, *landscape, study.calibration)
    values += (study.patches.ids, [patch.outline for patch in study.patches])
    if known := next((each for each in tuple(_recent) if each.suits(values, tuple(objects), species)), None):
        return known.fit
    fit = calibrate(study, progress)
    _recent.appendleft(_Remembered(fit, values, tuple(objects), (species, species.changed(**fit.parameters))))
    return fit


def calibrate(study: NetworkStudy, progress: Progress) -> Fit:
    """Patches of quality 0 take no part, and keep that quality."""
    habitable = study.patches.columns.habitable
    if habitable.all():
        return _fit_to_all(study, progress)
    fit = _fit_to_all(without_patches(study, [patch.id for patch in study.patches if not patch.quality]), progress)

    def padded(values: Floats, filler: float) -> Floats:
        whole = np.full((len(habitable), *values.shape[1:]), filler)
        whole[habitable] = values
        return whole

    quality, doubt, chances = padded(fit.quality, 1.0), padded(fit.quality_doubt, 0.0), padded(fit.chances, 0.0)
    return replace(fit, surveys=Surveys.of(study), quality=quality, quality_doubt=doubt, chances=chances)


def _fit_to_all(study: NetworkStudy, progress: Progress) -> Fit:
    problem = problem_of(study, progress.part(0, 0.1))
    peak, open_distance = _settled(climb(problem, progress.part(0.1, 0.7)), progress.part(0.7, 0.8))
    covariance, to_study = covariance_at(peak), _to_study(problem, len(peak.x))
    progress.step(0.8, "Finding the intervals")

    def estimate(value: float, slopes: Floats, shown: Callable[[Any], Any] = np.exp, more: float = 0) -> Estimate:
        margin = NORMAL_REACH * math.sqrt(slopes @ covariance @ slopes + more)
        middle, low, high = shown(np.array([value, value - margin, value + margin]).clip(-300, 300)).tolist()
        return Estimate(middle, low, high)

    # R₀ = ω / threshold holds only where turnover follows the study's own rates.
    found = {}
    if not has_own_turnover(study):
        log_ratio, by_x, from_quality = _log_ratio(peak, progress)
        found["reproduction_number"] = estimate(log_ratio, by_x, more=from_quality)
    for axis, name in enumerate(DOUBTED):
        if problem.spread[axis]:
            found[name] = estimate(to_study[axis] @ peak.x, to_study[axis], np.exp if axis <= M else np.asarray)
    unit = np.eye(len(peak.x))
    for axis, name, shown in ((DETECTION, "detection", expit), (SPREAD, "quality_spread", np.exp)):
        if problem.spread[axis]:
            found[name] = estimate(peak.x[axis], unit[axis], shown)
    covariates = {name: estimate(peak.x[k], unit[k]) for k, name in enumerate(problem.covariate_units, COVARIATES)}
    untold = ["dispersal_distance"] * open_distance
    untold += ["colonisation", "extinction"] * bool(peak.newton()[1][E, E] > _OPEN**2)
    found |= {name: replace(found[name], told=False) for name in untold}
    parameters: dict[str, Any] = {
        name: round_to(value, 4) if axis <= M else round(value, 3)
        for axis, (name, value) in enumerate(zip(DOUBTED, _study_values(peak), strict=True))
        if name in found
    }
    surveys, many = problem.setting.surveys, problem.stated_years is None
    parameters |= ({"timing": "yearly"} if surveys.repeated else {}) | (years_as_parameters(peak.years) if many else {})
    told = {name: value for name, value in parameters.items() if name not in (*untold, "timing")}
    record = _record(peak, to_study @ covariance @ to_study.T, told)
    log_quality, quality_doubt = _quality(peak, peak.x)
    quality = np.array([round_to(each, 4) for each in np.exp(log_quality).tolist()])
    chances, by_years = peak.evidence.chances, len(surveys.years) >= LEAST_FOR_JACKKNIFE
    return Fit(surveys, found, covariates, parameters, record, quality, quality_doubt.round(2), chances, by_years)


def _record(peak: Peak, covariance: Floats, told: dict[str, float]) -> Fitted:
    problem, years = peak.problem, peak.problem.setting.surveys.years
    effects = peak.x[len(problem.centre) :].reshape(-1, 2).round(3).tolist()
    return Fitted.model_validate(
        {
            "covariance": [[round_to(each, 6) for each in row] for row in covariance.clip(-1e3, 1e3).tolist()],
            "values": told,
            "detection": max(round(float(expit(peak.x[DETECTION])), 4), 1e-4),
            "years": dict(zip(map(int, years[1:]), effects, strict=True)) if problem.stated_years is None else {},
        }
    )


def _to_study(problem: Problem, width: int) -> Floats:
    """From x to the coordinates of `DOUBTED`, whose rates are those of a patch of 1 km²."""
    matrix = np.eye(len(DOUBTED), width)
    matrix[C, [EM, IM]], matrix[E, EX] = -problem.mean_size, problem.mean_size
    return matrix


def _study_values(peak: Peak) -> list[float]:
    """Those of `DOUBTED`."""
    values = _to_study(peak.problem, len(peak.x)) @ peak.x
    return [*np.exp(values[: M + 1]).tolist(), *values[M + 1 :].tolist()]


def _quality(peak: Peak, x: Floats) -> tuple[Floats, Floats]:
    """The mean and standard deviation of the log of each patch's factor, given its records."""
    setting, weights = peak.problem.setting, peak.evidence.class_weights
    hidden = math.exp(x[SPREAD]) * setting.classes[0]
    mean = (weights * hidden).sum(axis=0)
    known = x[COVARIATES : setting.lasting] @ setting.covariates
    return (known + mean).clip(-_MOST_QUALITY, _MOST_QUALITY), np.sqrt((weights * (hidden - mean) ** 2).sum(axis=0))


def _log_ratio(peak: Peak, progress: Progress) -> tuple[float, Floats, float]:
    """ln R₀; its slopes by x, for which each coordinate is nudged; and its variance from the patches' quality."""
    problem, study, x = peak.problem, peak.problem.study, peak.x
    species, to_study = study.parameters, _to_study(problem, len(x))

    def dispersal_at(at: Floats) -> Any:
        return new_dispersal(study.with_values({"parameters.dispersal_distance": math.exp(at[M])}), progress)

    def weights_at(at: Floats) -> Floats:
        return np.exp((problem.setting.size + problem.mean_size + _quality(peak, at)[0]) * at[[EX, EM, IM]].sum() / 2)

    def log_capacity(at: Floats, dispersal: Any) -> float:
        return math.log(leading_value(dispersal, weights_at(at), progress) or 1e-300)

    dispersal, slopes = dispersal_at(x), np.zeros(len(x))
    capacity = log_capacity(x, dispersal)
    for axis in (M, EM, SPREAD, *range(COVARIATES, len(problem.centre))):
        if problem.spread[axis]:
            nudged = x + _NUDGE * np.eye(len(x))[axis]
            slopes[axis] = (log_capacity(nudged, dispersal_at(nudged) if axis == M else dispersal) - capacity) / _NUDGE
    slopes[[EX, IM]] = slopes[EM]
    extinction = math.exp(to_study[E] @ x)
    loss = extinction + species.destruction
    suitable = species.restoration / (species.destruction + species.restoration) if species.destruction else 1.0
    threshold = math.log(loss / suitable) - to_study[C] @ x
    by_x = extinction / loss * to_study[E] - to_study[C]
    # A patch's share of the capacity is the square of its entry in the eigenvector; with flows, roughly.
    both_ways = dispersal if study.flows is None else WholeDispersal(dispersal.matrix + dispersal.matrix.T)
    shares = leading_pair(both_ways, weights_at(x), progress)[1] ** 2
    return (
        capacity - threshold,
        slopes - by_x,
        float(np.sum((x[[EX, EM, IM]].sum() * shares * _quality(peak, x)[1]) ** 2)),
    )


def _settled(peak: Peak, progress: Progress) -> tuple[Peak, bool]:
    """And whether the surveys leave the distance open, which is then put as near the study's own as they allow.

    An exponent that may well be 0 is not left below it, which would make a patch worse for being larger.
    """
    problem, x = peak.problem, peak.x
    margins = NORMAL_REACH * np.sqrt(covariance_at(peak).diagonal())
    held = {axis: 0.0 for axis in (EX, EM, IM) if -margins[axis] < x[axis] < 0}
    endless = bool(problem.spread[M]) and _may_reach_everywhere(peak, margins[M], progress)
    if open_distance := endless or bool(margins[M] > NORMAL_REACH * _OPEN):
        own = math.log(problem.study.parameters.dispersal_distance)
        held[M] = min(max(own, x[M] - margins[M]), math.inf if endless else x[M] + margins[M])
    if not held:
        return peak, False
    peak = climb(problem.holding(held), progress, peak)
    return replace(peak, problem=replace(problem, setting=peak.problem.setting)), open_distance


def _may_reach_everywhere(peak: Peak, margin: float, progress: Progress) -> bool:
    """Few records can give a sharp peak that stands hardly above the plain on which distance does not matter."""
    if margin < _SHARP or len(peak.problem.setting.size) > MOST_WHOLLY_LINKED:
        return False
    far = climb(peak.problem.holding({M: peak.x[M] + math.log(30)}), progress)
    fall = (
        peak.height() + (peak.offset()[M] / peak.problem.spread[M]) ** 2 / 2 - replace(far, years=peak.years).height()
    )
    # Records that are not independent overstate the fall, but seldom by more than twice.
    return bool(2 * fall < min(margin**2 / peak.newton()[1][M, M], 2 * NORMAL_REACH**2))
