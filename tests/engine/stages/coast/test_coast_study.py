import pytest

from engine.errors import UserError
from engine.progress import Progress
from engine.stages.coast.model import MODEL
from engine.stages.coast.study import Reserve
from engine.study.file import study_from_bytes, study_to_text
from tests.engine.stages.coast.studies import coast


def test_reserves_are_cut_to_the_coast_and_merged_under_the_first_name():
    study = coast().with_reserves([Reserve(3, 5, "Kept"), Reserve(2, 3, "Lost"), Reserve(7, 99), Reserve(-4, -1)])
    assert study.reserves == [Reserve(2, 5, "Kept"), Reserve(7, 8, "Reserve 1")]
    assert study.length == 8


def test_moving_a_reserve_leaves_no_slivers():
    study = coast(0.1, 0.2, 0.3, 0.1)
    assert len(study.with_reserves(study.reserves).segments) == 4


def test_a_study_survives_its_file():
    study = coast(ends="hostile", response="both").with_reserves([Reserve(1, 2, "<b>Île")])
    assert study_from_bytes(study_to_text(study).encode()) == study


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"segments": []}, "segments needs at least 1"),
        ({"segments": [{"zone": "fished", "length": 0}]}, "length must be more than 0"),
        ({"segments": [{"zone": "reserve", "length": 1, "id": "A"}] * 2}, "used twice"),
        ({"ends": "open"}, "ends must be"),
    ],
)
def test_bad_geometry_is_named(changes, words):
    with pytest.raises(UserError, match=words):
        coast().changed(**changes)


@pytest.mark.parametrize(
    ("study", "tone", "words"),
    [
        (
            coast(),
            "good",
            "25% protected, stock is 28% of unfished and catch is 8.9% less",
        ),
        (coast(harvest=10), "caution", "without reserves it would collapse"),
        (coast(8, 0), "good", "nothing is caught"),
        (coast(0, 8, harvest=10), "bad", "Collapses: with no reserves"),
        (coast(0.1, 0.1, ends="hostile"), "bad", "even with no fishing"),
    ],
)
def test_the_verdict_and_scene(study, tone, words):
    answer = MODEL.answer(study, Progress())
    assert answer.summary.tone == tone
    assert words in answer.summary.sentence
    for layer in MODEL.layers:
        assert answer.scene(layer).x.high == study.length
        assert answer.scene(layer).y.high > 0
