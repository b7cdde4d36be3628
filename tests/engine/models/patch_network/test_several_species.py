"""Each species finds its own landscape, and candidates that change the ground are scored by making the change."""

import math

import numpy as np
import pytest

from engine.core.errors import UserError
from engine.core.progress import Progress
from engine.examples import example_named
from engine.formats.study_file import study_from_bytes
from engine.models.patch_network.community.views import prospect_of
from engine.models.patch_network.editing.ground_shapes import without_ground
from engine.models.patch_network.editing.ground_tables import GroundTable
from engine.models.patch_network.model import MODEL
from engine.models.patch_network.planning.plans import Planner
from engine.models.patch_network.planning.restoration import restored
from engine.models.patch_network.study.edits import renamed
from engine.models.patch_network.study.library import dispersal_distance
from engine.study.scenarios import resolve

MEADOWS = study_from_bytes(example_named("meadow_butterfly").content())
ROAD = resolve(MEADOWS, "New road")


def number(study):
    return MODEL.measure(study, Progress())["reproduction_number"]


@pytest.mark.parametrize(("statistic", "further"), [("mean", math.exp(-1)), ("median", 0.5), ("far", 0.05)])
def test_each_way_of_stating_a_distance_leaves_its_share_beyond(statistic, further):
    assert math.exp(-10 / dispersal_distance(10, statistic)) == pytest.approx(further, 1e-3)


def test_a_species_has_its_own_patches_distance_and_view_of_the_road():
    study = ROAD.changed(species=[{"id": "Bird", "dispersal_distance": 2.0, "least_area": 0.1}])
    study = GroundTable(["Bird"]).edited(study, {0: {"for Bird": 100.0}})
    large = [patch for patch in ROAD.patches if patch.area >= 0.1]
    alone = ROAD.changed(patches=large, barriers=(), parameters=ROAD.parameters.changed(dispersal_distance=2.0))
    prospect = prospect_of(study, study.species[0], Progress())
    assert prospect.reproduction_number == pytest.approx(number(alone))
    used = study.patches.columns.area >= 0.1
    assert prospect.patch_values[used] == pytest.approx(MODEL.solve(alone, Progress()).patch_value)
    assert not np.any(prospect.patch_values[~used])


def test_the_cheapest_set_has_the_bridge_and_gives_what_it_promises():
    plan = Planner(ROAD, Progress()).cheapest_reaching(number(MEADOWS))
    assert {site.id for site in plan.sites} == {"Green bridge", "Rifle Range"}
    assert number(restored(ROAD, plan.sites)) == pytest.approx(plan.reproduction_number)


def test_a_renamed_road_keeps_its_crossings_and_a_removed_one_leaves_no_trace():
    bridged = resolve(MEADOWS, "Road and bridge")
    assert number(renamed(bridged, "Bypass", "A34")) == pytest.approx(number(bridged))
    assert without_ground(bridged, {"Bypass"}).patches == MEADOWS.patches


@pytest.mark.parametrize(
    ("cells", "cause"), [({"crossing": 120.0}, "0 to 100%"), ({"resistance": 2.0}, "no resistance")]
)
def test_a_wrong_entry_for_a_road_names_it(cells, cause):
    with pytest.raises(UserError, match=f"Bypass: .*{cause}"):
        GroundTable([]).edited(ROAD, {0: cells})
