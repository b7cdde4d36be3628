"""Every kind of landscape gets a sensible answer, and every mistake a message."""

import json
import math

import pytest

from engine.core.errors import UserError
from engine.core.progress import Progress
from engine.examples import example_named
from engine.formats.study_file import study_from_bytes, study_to_text
from engine.models.patch_network.display.advice import loss_in_words
from engine.models.patch_network.display.exhibits import EXHIBITS
from engine.models.patch_network.display.rank_doubt import rank_blocks
from engine.models.patch_network.display.rates_in_words import rates_in_words
from engine.models.patch_network.editing.editable_tables import PatchTable
from engine.models.patch_network.model import MODEL, blank
from engine.models.patch_network.planning.plans import loss_of
from engine.models.patch_network.solver.rates import rates_of
from engine.models.patch_network.study.field_rates import Reference
from engine.models.patch_network.study.placeholders import first_filled
from engine.study.scenarios import resolve_all
from tests.engine.models.patch_network.landscapes import kernel_matrix, scattered, study_of

LISTED = blank().changed(patches=[{"id": "a", "area": 1}, {"id": "b", "area": 1}], distances=[("a", "b", 1)])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("study", "words"),
    [
        (blank(), "No patches yet"),
        (study_of([0], [0], [1]), "a single patch has no neighbour"),
        (study_of([0], [0], [2], self_colonisation=True), "Persists on average: capacity is 2 times"),
        (study_of([0, 1e5], [0, 0], [1, 1]), "too far apart"),
        (study_of([0, 90], [0, 0], [1, 1]), "too far apart"),
        (study_of([0, 0], [0, 0], [1, 1]), "Dies out: capacity is 50%"),
        (study_of([0, 0], [0, 0], [1, 1], colonisation=0.10004), "Persists on average: capacity is 1.0004 times"),
        (study_of([0, 0], [0, 0], [1, 1], neighbour_rescue=500), "Depends on the start"),
        (scattered(5, colonisation=0), "Dies out"),
        (scattered(5, extinction=0), "stays occupied"),
        (scattered(5, destruction=0.1, restoration=0), "Dies out"),
        (scattered(20, restoration=0), "Persists"),
        (LISTED, "Dies out: capacity is 76%"),
        (LISTED.changed(distances=[]), "too far apart"),
    ],
)
def test_everything_can_be_shown(study, words):
    answer = MODEL.answer(study, Progress())
    early = MODEL.answer(study, Progress(), quick=True).summary.sentence
    assert words in early
    assert early == answer.summary.sentence or early.startswith("Persists on average")
    json.dumps(answer.values(), allow_nan=False)
    assert MODEL.method(study).equations
    assert all(answer.scene(layer).is_map and MODEL.scene(study, None, layer).is_map for layer in MODEL.layers)
    assert all(exhibit.build(study, answer.result, Progress()) for exhibit in EXHIBITS if exhibit.applies(study))
    assert study_from_bytes(study_to_text(study).encode()) == study


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"patches": [{"id": "a", "area": 0}]}, r"“a”\).area must be more than 0"),
        ({"patches": [{"id": "a", "area": math.nan}]}, "area must be a finite number"),
        ({"patches": [{"id": "a", "area": 1}] * 2}, "the id “a” is used twice"),
        ({"patches": [{"id": "a", "area": 1, "x": 1}]}, "y is missing"),
        ({"distances": None}, "“a” has no x and y"),
        ({"distances": [("a", "z", 1)]}, "“z” is not the id of a patch"),
        ({"distances": [("a", "b", -1)]}, "must be at least 0"),
        ({"distances": [("a", "b", 1), ("b", "a", 2)]}, "listed as both 1 and 2 km apart"),
        ({"survey_years": [2001, 2000]}, "must rise"),
        ({"candidates": [{"id": "s", "area": 1}]}, "needs x and y"),
    ],
)
def test_mistakes_are_named(changes, words):
    with pytest.raises(UserError, match=words):
        LISTED.changed(**changes)


def test_field_statements_give_the_rates_that_they_state():
    study, reference = study_of([0, 0.5], [0, 0], [0.02, 0.02], immigration_exponent=0.3), Reference(0.02, 0.5)
    years = {"extinction": 10, "colonisation": 4, "destruction": 50, "restoration": 8}
    species = study.parameters.changed(**{rate: reference.rate(study.parameters, rate, years[rate]) for rate in years})
    study = study.changed(parameters=species)
    rates = rates_of(study)
    found = [rates.extinction, rates.colonisation(kernel_matrix(study), 1), rates.destruction, rates.restoration]
    assert [1 / rate[0] for rate in found] == pytest.approx(list(years.values()), rel=1e-5)
    assert rates_in_words(study).startswith("A patch of 2 ha dies out once in 10 years.")


def test_placeholders_suit_the_landscape_and_give_no_verdict_until_replaced():
    study = first_filled(blank(), blank().changed(patches=scattered(40, side=900).patches))
    assert "dies out once in 10 years" in rates_in_words(study) and "it once in 50 years" in rates_in_words(study)
    answer = MODEL.answer(study_from_bytes(study_to_text(study).encode()), Progress())
    assert (answer.summary.tone, answer.summary.sentence[:14]) == ("neutral", "No verdict yet")
    assert [figure.value is None for figure in answer.summary.figures[:4]] == [False, False, True, True]
    assert "R₀" not in loss_in_words(loss_of(study, answer.result, study.patches.ids[:3], Progress()))
    assert 0.2 < answer.result.occupancy.mean() < 0.9
    summary = MODEL.answer(study.with_values({"parameters.extinction": 1e-9}), Progress()).summary
    assert (summary.tone, summary.sentence[:8]) == ("caution", "Persists")
    assert "dispersal distance, colonisation." in summary.warnings[0]


def test_rates_entered_before_the_patches_are_kept():
    own = blank().with_values({"parameters.extinction": 0.3})
    filled = own.changed(patches=scattered(5).patches)
    assert first_filled(own, filled) is filled


def test_a_patch_far_wider_than_the_dispersal_distance_is_warned_of():
    def warnings(**species):
        return MODEL.answer(study_of([0, 20], [0, 0], [700, 1], **species), Progress()).summary.warnings

    assert "about 30 km across" in warnings()[0]
    assert not warnings(distance_between="edges")


def test_the_patch_table_lines_up_places_and_refuses_a_name_in_use():
    study, editable = study_of([-0.19743, 4431.4], [0, 0], [1, 1]), PatchTable()
    assert [editable.table(study, None).columns[1].text(row) for row in (0, 1)] == ["−0.197", "4,431.400"]
    with pytest.raises(UserError, match=r"The name .* is in use"):
        editable.edited(study, {0: {"id": study.patches[1].id}})


@pytest.mark.parametrize("name", ["meadow_butterfly", "stepping_stones", "burning_heath"])
def test_each_story_persists_then_fails_then_persists(name):
    scenarios = resolve_all(study_from_bytes(example_named(name).content())).values()
    first, second, *rest = (MODEL.measure(each, Progress())["reproduction_number"] > 1 for each in scenarios)
    assert (first, second, set(rest)) == (True, False, {True})


def test_ranks_that_hang_on_the_exponents_are_told_from_those_that_do_not():
    """A crowd of small patches has the capacity where area matters little, and a large pair where it matters much."""
    study = study_of([0, 0, 0.1, 0.1, 0.05, 0.05, 50, 51], [0, 0.1, 0, 0.1, 0.05, 0.2, 0, 0], [1] * 6 + [9, 9])
    words, table = rank_blocks(study, None, Progress())
    assert "assumed" in words and "No patch stays" in words
    assert table.columns[0].values[:2] == study.patches.ids[6:]
    table = rank_blocks(study_of([0, 1, 2, 9], [0] * 4, [1, 4, 1, 1]), None, Progress())[1]
    assert (table.columns[0].values, table.columns[1].values[0]) == (study.patches.ids[1:2], "Always")
