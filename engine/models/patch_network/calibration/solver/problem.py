"""What is to be estimated for a study, and what is believed of it before the surveys are seen."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logit

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.progress import Progress
from engine.models.patch_network.dynamics.solver import filtering
from engine.models.patch_network.dynamics.solver.filtering import DETECTION, EM, EX, IM, SPREAD, C, E, M, Setting
from engine.models.patch_network.dynamics.solver.links import links_of, scales_with_distance
from engine.models.patch_network.dynamics.solver.years import year_covariance
from engine.models.patch_network.solver.rates import rates_of
from engine.models.patch_network.study.calibration_settings import EXPONENTS
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.parameters import PUBLISHED_EXPONENTS
from engine.models.patch_network.study.placeholders import neighbour_distance
from engine.models.patch_network.study.surveys import Surveys

LEAST_RECORDS = 10
MOST_RECORDS = 2_000_000  # patches times surveys
LEAST_FOR_YEARS = 4  # surveys, to tell good and bad years, or the quality of a patch, from chance
SPARE = 1.2  # the factor by which m may rise before the links are found again


@dataclass(frozen=True, eq=False)
class Problem:
    study: NetworkStudy
    setting: Setting
    mean_size: float  # of ln A
    covariate_units: dict[str, str]  # by name: "value", or "log" where it is skewed and enters as ln(1 + value)
    centre: Floats  # of the normal prior on the lasting coordinates
    spread: Floats  # its standard deviations; 0 holds a coordinate at its centre
    stated_years: Floats | None  # the covariance of (ξ, η), unless it is to be estimated

    def linked_for(self, log_distance: float, progress: Progress) -> "Problem":
        study = self.study.with_values({"parameters.dispersal_distance": math.exp(log_distance)})
        setting = replace(self.setting, links=links_of(study, progress, SPARE), log_distance=log_distance)
        return replace(self, setting=setting)

    def holding(self, values: dict[int, float]) -> "Problem":
        centre, spread = self.centre.copy(), self.spread.copy()
        centre[list(values)], spread[list(values)] = list(values.values()), 0
        return replace(self, centre=centre, spread=spread)


def own_sizes(study: NetworkStudy) -> Floats:
    """ln A, with the quality that the user gave but not that which an earlier fit added. It is −∞ for no habitat."""
    columns = study.patches.columns
    with np.errstate(divide="ignore"):
        return np.log(columns.area * (columns.quality / columns.fitted_quality))


def problem_of(study: NetworkStudy, progress: Progress) -> Problem:
    surveys, species, wanted, rates = Surveys.of(study), study.parameters, study.calibration, rates_of(study)
    _refuse_the_unfittable(study, surveys)
    # Turnover scales with quality and with the extinction exponent, and must stay as the user gave it.
    lasting, size = not rates.destruction.any(), own_sizes(study)
    units, covariates = _covariates(study) if lasting else ({}, np.empty((0, len(size))))
    many = len(surveys.years) >= LEAST_FOR_YEARS
    free_distance = wanted.estimate_distance and scales_with_distance(study)
    distance = (3 * neighbour_distance(study) if free_distance else 0) or species.dispersal_distance
    links = links_of(study.with_values({"parameters.dispersal_distance": distance}), progress, SPARE)
    if not (links.targets != links.sources).any():
        raise UserError("No patch can be colonised from another, so the surveys cannot be fitted.")
    varied = many and lasting and wanted.estimate_quality
    setting = Setting(surveys, rates, size - size.mean(), covariates, varied, links, math.log(distance))
    centre, spread = setting.plain_point()[: setting.lasting], np.zeros(setting.lasting)
    spread[M], spread[filtering.COVARIATES :] = 2.0 * free_distance, 2.0
    for axis, name in zip((EX, EM, IM), EXPONENTS, strict=True):
        low, high = PUBLISHED_EXPONENTS[name]
        free = wanted.estimate_exponents and (lasting or axis != EX)
        centre[axis], spread[axis] = ((low + high) / 2, (high - low) / 2) if free else (getattr(species, name), 0)
    if varied:
        centre[SPREAD], spread[SPREAD] = math.log(0.5), 1.0
    if wanted.detection is not None:
        centre[DETECTION] = min(logit(wanted.detection / 100), filtering.SURE)
    elif (surveys.visits > 1).any():
        centre[DETECTION], spread[DETECTION] = 1.0, 2.0
    if surveys.repeated:
        centre[E], spread[E] = math.log(0.3 / np.median(np.diff(surveys.years))), 3.0
        spread[filtering.FIRST : filtering.COVARIATES] = 2.0, 1.0, 1.0
    else:
        centre[E] = math.log(species.extinction) - centre[EX] * size.mean()
    # At which a patch with the usual neighbours is colonised as often as it dies out.
    inflow = links @ (np.nanmean(surveys.seen) * np.exp(centre[EM] * setting.size))
    centre[C], spread[C] = centre[E] - math.log(inflow.mean()), 8.0
    return Problem(study, setting, size.mean(), units, centre, spread, None if many else year_covariance(species))


def covariate_table(study: NetworkStudy) -> dict[str, Floats]:
    """Each patch's value, or its mean over the years; NaN where it has none."""
    table: dict[str, Floats] = {}
    for row, patch in enumerate(study.patches):
        for name, values in (patch.covariates or {}).items():
            known = list(values.values()) if isinstance(values, dict) else [values]
            if name not in table:
                table[name] = np.full(len(study.patches), np.nan)
            table[name][row] = sum(known) / len(known) if known else np.nan
    return table


def _covariates(study: NetworkStudy) -> tuple[dict[str, str], Floats]:
    """In standard deviations from the mean, which stands in where a value is missing."""
    units, rows = {}, []
    for name, values in covariate_table(study).items():
        known = values[~np.isnan(values)]
        if len(known) < 2 or not np.ptp(known):
            continue
        skew = np.mean((known - known.mean()) ** 3) / known.std() ** 3
        units[name] = "log" if known.min() >= 0 and skew > 2 else "value"
        values = np.log1p(values / np.median(known[known > 0])) if units[name] == "log" else values
        rows.append(np.nan_to_num((values - np.nanmean(values)) / np.nanstd(values)))
    return units, np.reshape(rows, (len(rows), len(study.patches)))


def _refuse_the_unfittable(study: NetworkStudy, surveys: Surveys) -> None:
    species = study.parameters
    if surveys.visits.size > MOST_RECORDS:
        raise UserError(f"Calibration takes up to {MOST_RECORDS:,} records (patches times surveys). Use fewer surveys.")
    if (count := int(surveys.scored.sum())) < LEAST_RECORDS:
        if surveys.repeated:
            raise UserError(f"Calibration needs at least {LEAST_RECORDS} repeat visits; there are {count}.")
        raise UserError(f"Calibration needs at least {LEAST_RECORDS} surveyed patches; there are {count}.")
    if len(np.unique(surveys.seen[surveys.visited])) == 1:
        cause = "The species was always found." if np.nanmax(surveys.seen) else "The species was never found."
        raise UserError(f"{cause} Calibration needs both presences and absences.")
    if species.rescue == 1:
        raise UserError("With rescue from within at 1, an occupied patch never dies out. Lower it to fit surveys.")
    if species.destruction and not species.restoration:
        raise UserError("Destroyed habitat never recovers in this study. Set a recovery rate to fit surveys.")
    if not surveys.repeated and species.extinction == 0:
        raise UserError("One survey gives colonisation only beside extinction. Set local extinction above 0.")
