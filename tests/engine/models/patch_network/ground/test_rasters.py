"""Least-cost distances over rasters, and what is said when patches and ground do not fit."""

import numpy as np
import pytest
import shapely

from engine.core.errors import Cancelled, UserError
from engine.core.progress import Progress
from engine.formats.study_file import study_from_bytes, study_to_text
from engine.geography.outline import Outline
from engine.models.patch_network.ground import travel
from engine.models.patch_network.ground.cutting import with_barriers
from engine.models.patch_network.ground.travel import travel_of
from engine.models.patch_network.model import MODEL
from engine.models.patch_network.study.ground import Barrier
from engine.models.patch_network.study.raster import GroundRaster
from engine.study.scenarios import resolve, with_scenario
from tests.engine.models.patch_network.ground.grounds import area, at, barrier, distances, raster, refracted, straight
from tests.engine.models.patch_network.landscapes import scattered, study_of

CLASSES = [{"id": "Forest", "value": 41, "resistance": 1.0}, {"id": "Water", "value": 11, "resistance": None}]


def excess(found, exact):
    return (found / (exact + np.eye(len(exact))) - 1)[~np.eye(len(exact), dtype=bool)]


def warnings(study):
    return " ".join(MODEL.answer(study, Progress()).summary.warnings)


@pytest.mark.parametrize("shape", [(3, 3), (200, 200), (100, 260)])
def test_even_ground_favours_no_direction(shape):
    study = scattered(30).changed(raster=raster(np.full(shape, 2.0)))
    error = excess(distances(study), 2 * straight(study))
    assert error.min() > -1e-6 and error.mean() < 0.008 and error.max() < 0.025


def test_refraction_at_a_border_between_cells():
    study = scattered(14).changed(raster=raster([[1, 4, 2]] * 3))
    error = excess(distances(study), refracted(study, [5, 10], [1, 4, 2]))
    assert error.min() > -1e-6 and error.mean() < 0.01 and error.max() < 0.03


def test_a_diagonal_line_of_closed_cells_holds_until_one_is_opened():
    cells = np.where(np.eye(210), 11, 41)
    study = at((2, 9), (9, 2)).changed(raster=raster(cells), cover_classes=CLASSES)
    assert distances(study)[0, 1] == np.inf
    cells[140, 140] = 41
    assert distances(study.changed(raster=raster(cells)))[0, 1] == pytest.approx(2 * np.hypot(8.04, 1.04), rel=0.02)


def test_shapes_and_barriers_lie_on_top_of_the_raster():
    study = at((2, 7), (13, 7)).changed(raster=raster([[2, np.nan, 2]] * 3), barriers=[barrier([(3, 0), (3, 15)], 0.5)])
    bridged = study.changed(ground=[area(shapely.box(5, 6.999, 10, 7.001), 1.0)])
    assert distances(study)[0, 1] == np.inf
    assert distances(bridged)[0, 1] == pytest.approx(12 + 5 + 2 * np.log(2), rel=0.01)


def test_a_raster_is_stored_small_and_a_scenario_s_table_does_not_copy_it():
    cells = np.kron(np.random.default_rng(0).choice([11, 41], (30, 30)), np.ones((10, 10)))
    study = at((1, 1), (2, 2)).changed(raster=raster(cells), cover_classes=CLASSES)
    frozen = study.changed(
        cover_classes=[CLASSES[0], CLASSES[1] | {"resistance": 2.0}], barriers=[barrier([(0, 0), (1, 3)])]
    )
    text = study_to_text(with_scenario(study, "Frozen", frozen))
    assert len(text) < cells.size / 10 and text.count(study.raster.cells) == 1
    read = resolve(study_from_bytes(text.encode()), "Frozen")
    assert (read.raster.values == cells).all() and read == frozen


def test_each_misfit_is_named():
    cells = np.ones((15, 15))
    cells[:4, :4], cells[10:, 10:], cells[12, 12], cells[7, 7] = np.nan, np.nan, 1, np.nan
    study = study_of([2, 12.5, 7.5, 5, 12], [2, 12.5, 7.5, 9, 2], [0.1, 0.1, 3, 0.1, 0.1])
    said = warnings(study.changed(raster=raster(cells), ground=[area(shapely.box(11, 1, 13, 3), None)]))
    assert "no-data: “P0”." in said and "closed ground: “P1”." in said
    assert "nearest open point: “P2”." in said and "cannot be crossed: “P4”." in said and "P3" not in said
    pen = barrier([(1, 1), (3, 1), (3, 3), (1, 3), (1, 1)])
    assert "walled in by barriers, no-data or closed ground: “P0”." in warnings(study.changed(barriers=[pen]))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"raster": raster([[1, 0]])}, "in the raster, a resistance of 0 would make travel free"),
        ({"ground": [area(shapely.box(0, 0, 1, 1), -2.0)]}, "a resistance of -2 would make travel free"),
        ({"raster": raster([[41, 90]]), "cover_classes": CLASSES}, "value 90 is not in the table"),
        ({"raster": raster([[1]], corner=500.0)}, "covers none of the patches"),
        ({"raster": raster([[1]], side=5.0)}, "does not cover 1 of the 2 patches, such as “P1”"),
        ({"raster": raster([[1]]).model_dump() | {"rows": 2}}, "damaged"),
        ({"flows": [("P0", "Reef", 0.1)]}, "“Reef” is not the id of a patch"),
        ({"flows": [("P0", "P1", 0.1)] * 2}, "more than once"),
        ({"flows": [], "barriers": [barrier([(0, 0), (1, 3)])]}, "not listed distances or flows"),
    ],
)
def test_bad_ground_is_refused_with_its_cause(changes, cause):
    with pytest.raises(UserError, match=cause):
        MODEL.solve(at((1, 1), (9, 9)).changed(**changes), Progress())


def test_the_limits_are_refused_at_once():
    with pytest.raises(UserError, match="limit is 16,000,000"):
        GroundRaster.of(np.broadcast_to(1.0, (5000, 5000)), 0, 0, 1, 1)
    with pytest.raises(UserError, match="up to 6,000 patches"):
        travel_of(scattered(6001).changed(raster=raster([[1]])), Progress())


def test_the_search_reports_progress_and_can_be_cancelled():
    progress = Progress(lambda fraction, _: fraction > 0.1 and progress.cancel())
    with pytest.raises(Cancelled):
        travel_of(scattered(9).changed(raster=raster([[1, 5]])), progress)


@pytest.mark.parametrize("between", ["centres", "edges"])
def test_each_edit_gives_what_a_fresh_start_does(between):
    study = scattered(20, distance_between=between)
    study = study.changed(raster=raster(np.random.default_rng(0).choice([1, 3, 8], (40, 40)), 19.0, -2.0))
    moved = study.patches.replaced({3: study.patches[3].changed(x=7.5, y=7.5)})
    edits = [
        {"barriers": [barrier([(7, -9), (6, 5), (9, 8), (7, 30)], 0.1)]},
        {"barriers": [barrier([(7, -9), (6, 5), (11, 9), (7, 12)], 0.1)]},
        {"crossings": [{"id": "Bridge", "barrier": "Road", "x": 6.0, "y": 5.0}], "patches": moved},
    ]
    for edit in edits:
        study = study.changed(**edit)
        updated = distances(study)
        travel.forget()
        assert updated == pytest.approx(distances(study), rel=1e-6)


def test_a_road_across_a_large_patch_and_a_longer_reach_leave_the_far_tiles_alone():
    wood = shapely.box(1, 1, 14, 14).difference(shapely.Point(4, 11).buffer(1)).segmentize(0.2)
    study = at((7.5, 7.5), (0.5, 0.5), distance_between="edges", dispersal_distance=1.0)
    patches = study.patches.replaced({0: study.patches[0].changed(area=wood.area, outline=Outline.of(wood))})
    study = study.changed(patches=patches, raster=raster(np.full((300, 300), 2.0)))
    before = travel.travel_of(study, Progress()).chains.legs
    study = with_barriers(study, [Barrier.model_validate(barrier([(-1, 1.5), (16, 1.6)], 0.1, width=0.03))])
    after = travel.travel_of(study, Progress(), 100.0).chains.legs
    assert len(study.patches) == 3
    assert sum(legs is not before.get(key) for key, legs in after.items()) == 4 < len(after)  # the southern row
