"""Forecasts from the last survey, and their test on surveys that the fit has not seen."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from engine.core.arrays import Booleans, Floats
from engine.core.errors import NotConverged, UserError
from engine.core.progress import Progress
from engine.models.patch_network.calibration.solver.fit import Fit, calibrate
from engine.models.patch_network.dynamics.solver.filtering import LEAST_CHANCE
from engine.models.patch_network.dynamics.solver.histories import Histories, Simulation
from engine.models.patch_network.dynamics.solver.starts import detection_of
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.surveys import Surveys, has_surveys, surveyed_until

RUNS = 1000
BAND = (0.025, 0.975)
LEAST_FOR_TEST = 5  # surveys
_MOST_TESTED = 6


@dataclass(frozen=True, eq=False)
class Forecast:
    years: list[int]
    present: Floats  # each patch's chance at the last survey
    presence: Floats  # [year, patch]
    low: Floats  # the 95% band of the share of the patches that is occupied
    high: Floats
    histories: Histories
    habitable: Booleans  # the patches of which shares are taken

    @property
    def share(self) -> Floats:
        return self.presence[:, self.habitable].mean(axis=1)


def forecast(study: NetworkStudy, years: int, progress: Progress, runs: int = RUNS) -> Forecast:
    if not has_surveys(study):
        raise UserError("A forecast starts from the last survey, and this study has none.")
    last = int(Surveys.of(study).years[-1])
    simulation = Simulation.of(study, "survey", progress)
    histories = simulation.run(years, runs, study.risk.seed, progress.part(0, 1), presence=True)
    habitable = study.patches.columns.habitable
    presence = (LEAST_CHANCE + (1 - 2 * LEAST_CHANCE) * histories.presence) * habitable
    low, high = np.quantile(histories.shares, BAND, axis=0)
    ahead = list(range(last + 1, last + years + 1))
    return Forecast(ahead, simulation.start[1], presence, low, high, histories, habitable)


@dataclass(frozen=True)
class Trial:
    """One survey against its forecast, on the patches that were visited both then and in the survey before."""

    year: int
    records: int
    log_loss: float
    constant_log_loss: float  # of one chance of colonisation and one of extinction, for all patches and years
    share_found: float
    share: float
    share_low: float
    share_high: float

    @property
    def held(self) -> bool:
        return self.share_low <= self.share_found <= self.share_high


@dataclass(frozen=True)
class HeldOut:
    until: int
    trials: tuple[Trial, ...]

    @property
    def log_loss(self) -> float:
        return self._mean([trial.log_loss for trial in self.trials])

    @property
    def constant_log_loss(self) -> float:
        return self._mean([trial.constant_log_loss for trial in self.trials])

    @property
    def years_held(self) -> int:
        return sum(trial.held for trial in self.trials)

    def _mean(self, losses: list[float]) -> float:
        return float(np.average(losses, weights=[trial.records for trial in self.trials]))


def last_year_to_fit(study: NetworkStudy) -> int | None:
    """Which leaves about the last three tenths of the surveys for the test, if there are enough."""
    years = Surveys.of(study).years
    return int(years[-1 - min(_MOST_TESTED, round(0.28 * len(years)))]) if len(years) >= LEAST_FOR_TEST else None


_tests: WeakKeyDictionary[Fit, HeldOut] = WeakKeyDictionary()


def self_test(study: NetworkStudy, until: int, whole: Fit, progress: Progress) -> HeldOut:
    """Fit to the surveys up to `until`, and forecast the rest. It is remembered as long as the fit to them all."""
    if whole not in _tests:
        try:
            early = calibrate(surveyed_until(study, until), progress.part(0, 0.6))
        except (UserError, NotConverged):  # the earlier surveys alone are too few to fit
            return HeldOut(until, ())
        _tests[whole] = held_out(early.applied_to(study), until, progress.part(0.6, 1))
    return _tests[whole]


def held_out(fitted: NetworkStudy, until: int, progress: Progress) -> HeldOut:
    """Forecast each survey after `until` from the one before it. The study's parameters must owe nothing to them."""
    surveys, trials = Surveys.of(fitted), []
    constant, later = _constant_chances(surveys.seen[:, surveys.years <= until]), np.flatnonzero(surveys.years > until)
    for done, survey in enumerate(later):
        rows = surveys.visited[:, survey] & surveys.visited[:, survey - 1]
        if not (survey and rows.any()):
            continue
        before, year = map(int, surveys.years[survey - 1 : survey + 1])
        part = progress.part(done / len(later), (done + 1) / len(later))
        ahead = forecast(surveyed_until(fitted, before), year - before, part)
        hit = 1 - (1 - detection_of(fitted)) ** surveys.visits[rows, survey]
        chance, found = hit * ahead.presence[-1, rows], surveys.seen[rows, survey]
        random = np.random.default_rng(year)
        shares = [np.mean(last[rows] & (random.random(len(hit)) < hit)) for last in ahead.histories.last]
        losses = (_log_loss(each, found) for each in (chance, constant[surveys.seen[rows, survey - 1].astype(int)]))
        trials.append(
            Trial(year, len(found), *losses, *map(float, (found.mean(), chance.mean(), *np.quantile(shares, BAND))))
        )
    return HeldOut(until, tuple(trials))


def _constant_chances(seen: Floats) -> Floats:
    """Of presence after an absence, and after a presence. Half a record of each kind keeps them from 0 and 1."""
    before, after = seen[:, :-1], seen[:, 1:]
    outcomes = [after[(before == state) & ~np.isnan(after)] for state in (0, 1)]
    return np.array([(each.sum() + 0.5) / (len(each) + 1) for each in outcomes])


def _log_loss(chance: Floats, found: Floats) -> float:
    return float(-np.log(np.where(found, chance, 1 - chance)).mean())
