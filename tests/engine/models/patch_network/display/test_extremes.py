"""Landscapes of land cover, in which one patch dwarfs the rest, and others at the ends of the arithmetic."""

import numpy as np
import pytest

from engine.core.progress import Progress
from engine.models.patch_network.model import MODEL
from engine.models.patch_network.solver.capacity import invasion_of
from engine.models.patch_network.solver.solve import solve
from engine.models.patch_network.study.edits import without_patches
from engine.presentation.chart import Chart
from tests.engine.models.patch_network.ground.grounds import barrier
from tests.engine.models.patch_network.landscapes import scattered, study_of
from tests.engine.models.patch_network.test_made_up import shown

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_a_patch_that_is_most_of_the_capacity_is_valued_without_a_decomposition(monkeypatch):
    study = scattered(520, side=60, self_colonisation=True)
    study = study.changed(patches=study.patches.replaced({0: study.patches[0].changed(area=300.0)}))
    monkeypatch.setattr("engine.models.patch_network.solver.values.full_spectrum", None)
    monkeypatch.setattr("engine.models.patch_network.solver.structure.find_subnetworks", lambda *_: None)
    values = solve(study, Progress())
    left = invasion_of(without_patches(study, ["P0"]), Progress()).capacity
    assert values.patch_value[0] == pytest.approx(1 - left / values.invasion.capacity, abs=1e-10)


def test_negligible_gains_and_corridors_too_short_to_see_get_no_map():
    study = study_of([0, 1.2, 50], [0, 0, 50], [1, 1, 1e-4], distance_between="edges", dispersal_distance=0.5)
    study = study.changed(barriers=[barrier([(20, 0), (20, 9)])], new_patch={"hectares": 0.1})
    for key, words in (("gains", "Nowhere would"), ("corridors", "too short to see")):
        blocks = shown(study, key)
        assert words in blocks[-1] and not any(isinstance(block, Chart) for block in blocks)


def test_patches_all_but_out_of_reach_have_no_map_of_gains():
    study = study_of([0, 500], [0, 0], [1, 1], dispersal_distance=1.0)
    assert MODEL.solve(study, Progress()).structure.gains is None


def test_an_endless_reproduction_number_falls_to_nothing_with_the_last_link():
    study = study_of([0, 1], [0, 0], [1, 1], extinction=0.0)
    without = next(column for column in shown(study, "patch_values")[1].columns if column.label == "R₀ without it")
    assert not np.isnan(without.values).any()
