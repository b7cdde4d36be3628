import pytest

from engine.core.progress import Progress
from engine.examples import examples
from engine.formats.study_file import study_from_bytes
from engine.models.reserves.fish.display.outputs import CATCH_CHANGE
from engine.registry import KINDS, model_of
from engine.study.scenarios import resolve_all


def test_every_kind_of_study_has_a_story():
    assert {example.model for example in examples() if not example.published} == set(KINDS)


def within_tolerance(figure):
    """A change in catch is a ratio less 1, so its own size is no scale for it.

    It may differ by the step between the last two grids, which is twice its error, and never by 1% of that ratio.
    """
    if figure.value is None:
        return None
    if figure.output is CATCH_CHANGE:
        return pytest.approx(figure.value, abs=max(min(2 * figure.error, 0.01 * (1 + figure.value)), 1e-6))
    return pytest.approx(figure.value, rel=0.01, abs=1e-6)


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.name)
def test_an_example_is_marked_pictured_and_solves_in_every_scenario(example):
    study = study_from_bytes(example.content())
    model = model_of(study)
    assert study.illustrative
    assert example.published or "invented" in study.description.lower()
    assert example.picture(dark=False)
    assert example.picture(dark=True)
    for variant in resolve_all(study).values():
        summary = model.answer(variant, Progress()).summary
        assert any(figure.value is not None for figure in summary.figures)
        # Comparisons and sweeps take a shorter road to the same figures.
        measured = model.measure(variant, Progress())
        for figure in summary.figures:
            if figure.output.key in measured:
                assert measured[figure.output.key] == within_tolerance(figure), figure.output.key
