import numpy as np
import pytest
from scipy.stats import kstest, spearmanr

from engine.analysis.varying.headline import headline_range, range_in_full
from engine.analysis.varying.uncertainty import Uncertainty, run_uncertainty, sample_points
from engine.analysis.varying.uncertainty_views import ranges_table
from engine.core.progress import Progress
from engine.models.reserves.fish.coast.study import blank_study
from engine.models.reserves.fish.display.outputs import STOCK
from engine.models.reserves.fish.editing.species import with_species
from engine.models.reserves.fish.library import look_up
from engine.study.base import BASELINE
from engine.study.decision import Decision, Range
from engine.study.scenarios import with_scenario
from tests.engine.models.reserves.fish.studies import coast


def test_a_species_pace_of_life_is_sampled_as_one_and_keeps_its_ranges():
    levers, points = sample_points(with_species(blank_study(), look_up("Coral trout")[0], ""), 1024)
    drawn = {lever.name.removeprefix("species."): column for lever, column in zip(levers, points.T, strict=True)}
    mortality, ranked = drawn["coral_trout.natural_mortality"], 6 / np.pi * np.arcsin(0.8 / 2)
    expected = {"coral_trout.growth": ranked, "coral_trout.maturity_age": -ranked, "reef_fish.growth": 0}
    assert {name: spearmanr(mortality, drawn[name]).statistic for name in expected} == pytest.approx(expected, abs=0.03)
    assert kstest(np.log(drawn["coral_trout.growth"] / 0.23) / np.log(1.4), "uniform", (-1, 2)).statistic < 0.03


def sampled(fishing: float) -> Uncertainty:
    ranges = (
        Range(parameter="species.reef_fish.steepness", low=0.45, high=0.9),
        Range(parameter="species.reef_fish.growth", factor=1.01),
    )
    return run_uncertainty(coast({"fishing": fishing}, decision=Decision(ranges=ranges, samples=8)), Progress())


def test_the_range_names_its_cause_and_quotes_no_huge_gain():
    assert range_in_full(sampled(0.1), BASELINE).endswith("against no reserves. It turns most on “Steepness”.")
    assert "at worst, or the catch could more than double." in headline_range(sampled(0.5), BASELINE)


def test_no_rate_is_said_to_sway_a_stock_that_was_given():
    decision = Decision(ranges=[Range(parameter="species.reef_fish.steepness", low=0.5, high=0.9)], samples=8)
    study = coast({"fishing": None, "stock_today": 0.6}, decision=decision)
    study = with_scenario(study, "Harder", study.with_values({"fleet.effort": 2.0}))
    result = run_uncertainty(study, Progress())
    assert np.isnan(result.influence(STOCK)).all()
    assert "in “Harder”" in ranges_table(result, STOCK).caption
