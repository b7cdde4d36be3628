"""The forecast from the last survey, and how such forecasts did on the surveys so far."""

from typing import Any

import numpy as np

from engine.core.numbers import format_percent
from engine.core.progress import Progress
from engine.models.interface import Block
from engine.models.patch_network.calibration.findings import held_out_in_words
from engine.models.patch_network.calibration.solver.fit import fit_of
from engine.models.patch_network.calibration.solver.forecasting import (
    LEAST_FOR_TEST,
    Forecast,
    HeldOut,
    forecast,
    last_year_to_fit,
    self_test,
)
from engine.models.patch_network.display.chance_in_words import chance_in_words
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.placeholders import has_rates
from engine.models.patch_network.study.surveys import Surveys
from engine.presentation.chart import Axis, Band, Chart, Line, Mark, Points
from engine.presentation.table import Column, Table

NO_RATES = "There is no forecast until the species has rates. Apply the estimates from the surveys, or enter them."
_YEAR = Axis("Year", calendar=True)


def forecast_blocks(study: NetworkStudy, _: Any, progress: Progress) -> list[Block]:
    if not has_rates(study):
        return [NO_RATES]
    ahead, surveys = forecast(study, study.forecast.years, progress), Surveys.of(study)
    years, now = [surveys.years[-1], *ahead.years], ahead.present[ahead.habitable].mean()
    marks: list[Mark] = [
        Band(years, np.append(now, ahead.low), np.append(now, ahead.high), "95% of histories", "orange"),
        Line(years, np.append(now, ahead.share), "Expected", "orange"),
        Points(surveys.years, np.nanmean(surveys.seen, axis=0), "Found"),
    ]
    caption = (
        "The dots count the patches that were visited. The forecast counts all, and presences that a visit misses."
    )
    chart = Chart("Forecast", marks, _YEAR, Axis("Patches occupied", percent=True, low=0), caption)
    return [chart, forecast_in_words(ahead), " ".join(chance_in_words(study))]


def forecast_in_words(ahead: Forecast) -> str:
    share, low, high = (format_percent(float(each[-1])) for each in (ahead.share, ahead.low, ahead.high))
    words = f"In {ahead.years[-1]}, {share} of the patches are expected to be occupied (95% band: {low} to {high})."
    chance, _, most = map(float, ahead.histories.chance_by(len(ahead.years)))
    if chance:
        return f"{words} The chance of dying out by then is {format_percent(chance)}."
    return f"{words} The chance of dying out by then is under {format_percent(most)}."


def patch_forecast_blocks(study: NetworkStudy, _: Any, progress: Progress) -> list[Block]:
    if not has_rates(study):
        return [NO_RATES]
    ahead = forecast(study, study.forecast.years, progress)
    rows = np.argsort(-ahead.presence[0], kind="stable")
    chances = {
        ahead.years[0] - 1: ahead.present,
        ahead.years[0]: ahead.presence[0],
        ahead.years[-1]: ahead.presence[-1],
    }
    columns = [Column("Patch", [study.patches.ids[row] for row in rows])]
    columns += [Column(f"Occupied in {year}", chance[rows], percent=True) for year, chance in chances.items()]
    return [Table("Each patch's chance of being occupied", columns, selects=True)]


def held_out_blocks(study: NetworkStudy, _: Any, progress: Progress) -> list[Block]:
    if (until := last_year_to_fit(study)) is None:
        return [
            f"With {LEAST_FOR_TEST} surveys or more, the model is fitted to the earlier ones and tested on the rest."
        ]
    test = self_test(study, until, fit_of(study, progress.part(0, 0.4)), progress.part(0.4, 1))
    if not test.trials:
        return [held_out_in_words(test)]
    return [_held_out_chart(test), held_out_table(test), held_out_in_words(test)]


def _held_out_chart(test: HeldOut) -> Chart:
    years = [trial.year for trial in test.trials]
    ends = [end for trial in test.trials for end in (trial.share_low, trial.share_high, np.nan)]
    marks: list[Mark] = [
        Line(np.repeat(years, 3), ends, "95% band", "orange", width=3.0),
        Points(years, [trial.share_found for trial in test.trials], "Found", size=9),
    ]
    return Chart(
        "Surveys that the fit had not seen",
        marks,
        Axis("Year", low=years[0] - 1, high=years[-1] + 1, calendar=True),
        Axis("Patches occupied", percent=True, low=0),
        "Each is forecast from the survey before it, on the patches that were visited both times.",
    )


def held_out_table(test: HeldOut) -> Table:
    trials = test.trials
    columns = [
        Column("Year", [str(trial.year) for trial in trials], holds="amounts"),
        Column("Found", [trial.share_found for trial in trials], percent=True),
        Column("Band from", [trial.share_low for trial in trials], percent=True),
        Column("to", [trial.share_high for trial in trials], percent=True),
        Column("Log-loss", [trial.log_loss for trial in trials]),
        Column("Constant rates", [trial.constant_log_loss for trial in trials]),
    ]
    return Table("Year by year", columns)
