"""Where the map puts a patch's name."""

import shapely

from engine.geography.outline import Outline
from engine.models.patch_network.display.scene import name_marks
from tests.engine.models.patch_network.landscapes import study_of


def test_the_name_of_a_sprawling_patch_stands_on_it_and_that_of_a_round_one_below():
    study, strip = study_of([0, 0], [0, 9], [4, 1]), shapely.box(-10, -0.1, 10, 0.1)
    long, disc = study.patches
    (names,) = name_marks(study.changed(patches=[long.changed(outline=Outline.of(strip)), disc]))
    assert strip.contains(shapely.Point(names.x[0], names.y[0] - names.radius[0]))
    assert names.radius[1] > 0.5
