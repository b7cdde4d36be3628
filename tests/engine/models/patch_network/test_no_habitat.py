"""A patch of quality 0 stays in the study, and every answer is that of the landscape without it."""

import numpy as np
import pytest

from engine.core.errors import UserError
from engine.core.progress import Progress
from engine.formats.study_file import study_from_bytes, study_to_text
from engine.models.patch_network.calibration.solver.fit import calibrate
from engine.models.patch_network.calibration.solver.forecasting import forecast
from engine.models.patch_network.dynamics.solver.exact_chain import mean_time_to_extinction
from engine.models.patch_network.model import MODEL, values
from engine.models.patch_network.solver.rates import rates_of
from engine.models.patch_network.solver.solve import solve
from engine.models.patch_network.study.edits import without_patches
from tests.engine.models.patch_network.landscapes import flowing, kernel_matrix, scattered

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
ROWS = [0, 3]


def with_and_without(study, rows=ROWS):
    barren = study.patches.replaced({row: study.patches[row].changed(quality=0) for row in rows})
    return study.changed(patches=barren), without_patches(study, [study.patches.ids[row] for row in rows])


def surveyed(study, years=5):
    seen = np.random.default_rng(1).integers(0, 2, (len(study.patches), years)).tolist()
    patches = [patch.changed(surveys=records) for patch, records in zip(study.patches, seen, strict=True)]
    return study.changed(patches=patches, survey_years=range(2000, 2000 + years))


def with_own_turnover(study):
    return study.changed(patches=study.patches.replaced({n: study.patches[n].changed(destruction=0.1) for n in (0, 1)}))


STUDIES = {
    "plain": scattered(12, side=5),
    "large": scattered(520, side=40),
    "area is nothing": scattered(12, side=5, emigration_exponent=0, extinction_exponent=0, self_colonisation=True),
    "edges and rescue": scattered(12, side=8, distance_between="edges", neighbour_rescue=2, rescue=0.3),
    "no extinction": scattered(12, side=5, extinction=0),
    "turnover": with_own_turnover(scattered(12, side=5, destruction=0.01)),
    "flows": flowing(np.random.default_rng(0).random((8, 8)) * (1 - np.eye(8))),
}


@pytest.mark.parametrize("name", STUDIES)
def test_results_are_those_without_it(name):
    pair = with_and_without(STUDIES[name].changed(landscape_area=1e4))
    found, wanted = (values(study, solve(study, Progress())) for study in pair)
    assert found.pop("patch_count") == wanted.pop("patch_count") + len(ROWS)
    for key in (
        wanted.keys() - {"patch_ids", "extinction_chance"} - {key for key in wanted if key.startswith("subnetwork")}
    ):
        if np.ndim(wanted[key]):
            assert found[key][ROWS] == pytest.approx([0, 0], abs=1e-9), key
            found[key] = np.delete(found[key], ROWS)
        assert found[key] == pytest.approx(wanted[key], rel=1e-6, abs=1e-9, nan_ok=True), key


def test_it_is_saved():
    study = with_and_without(STUDIES["plain"])[0]
    assert study_from_bytes(study_to_text(study).encode()) == study


def test_the_exact_time_to_extinction_is_that_without_it():
    times = [
        mean_time_to_extinction(rates_of(study), kernel_matrix(study), rates_of(study).full, Progress())
        for study in with_and_without(scattered(6, side=3))
    ]
    assert times[0] == pytest.approx(times[1], rel=1e-9)


def test_its_surveys_are_not_fitted_and_it_is_forecast_to_be_empty():
    pair = with_and_without(surveyed(scattered(25, side=8)))
    fits = [calibrate(study, Progress()) for study in pair]
    assert fits[0].estimates == fits[1].estimates
    fitted = [fit.applied_to(study) for fit, study in zip(fits, pair, strict=True)]
    assert not fitted[0].patches.columns.quality[ROWS].any()
    found, wanted = (forecast(study, 2, Progress()) for study in fitted)
    assert not found.presence[:, ROWS].any() and not found.histories.last[:, ROWS].any()
    assert found.share == pytest.approx(wanted.share, abs=0.03)


@pytest.mark.parametrize("rows", [ROWS, range(14)], ids=["some", "all"])
def test_every_page_and_animation_copes(rows):
    study = with_and_without(surveyed(scattered(14, side=5, destruction=0.01)), rows)[0]
    study = study.changed(candidates=[{"id": "New", "x": 1, "y": 1, "area": 1, "quality": 0}])
    study = study.with_values({"noise.paths": 16, "noise.years": 5, "risk.runs": 20})
    answer = MODEL.answer(study, Progress())
    shown = [answer.summary, *(MODEL.scene(study, answer.result, layer).caption for layer in MODEL.layers)]
    for page in (page for page in MODEL.exhibits if page.applies(study)):
        try:
            shown += [block for block in page.build(study, answer.result, Progress()) if isinstance(block, str)]
        except UserError:
            assert rows is not ROWS
    assert not any(word in str(shown).lower().split() for word in ("nan", "nan%"))
    for start in MODEL.animation.starts if rows is ROWS else ():
        frame = MODEL.animation.advance(study, MODEL.animation.begin(study, start, None, Progress()), 3, Progress())
        assert not frame.state.shares[:, ROWS].any()
