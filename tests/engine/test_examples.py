import pytest

from engine.core.progress import Progress
from engine.examples import examples
from engine.formats.study_file import study_from_bytes
from engine.registry import KINDS, model_of
from engine.study.scenarios import resolve_all


def test_every_kind_of_study_has_a_story():
    assert {example.model for example in examples() if not example.published} == set(KINDS)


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
                shown = None if figure.value is None else pytest.approx(figure.value, rel=0.01, abs=1e-6)
                assert measured[figure.output.key] == shown, figure.output.key
