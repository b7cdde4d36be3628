from engine.analysis.goal import goal_of
from engine.analysis.made_up import made_up_note
from engine.analysis.varying.sweep import run_sweep
from engine.analysis.varying.sweep_charts import sweep_chart
from engine.core.progress import Progress
from engine.models.patch_network.display.summary import CAPACITY, REPRODUCTION
from engine.models.patch_network.model import MODEL
from engine.presentation.chart import Span
from engine.presentation.table import Table
from engine.study.decision import Sweep
from tests.engine.formats.samples import MEADOWS, imported, text_file


def shown(study, key):
    exhibit = next(each for each in MODEL.exhibits if each.key == key)
    return exhibit.build(study, MODEL.solve(study, Progress()), Progress())


def test_results_appear_as_their_values_stop_being_made_up(tmp_path):
    study = imported(text_file(tmp_path, MEADOWS))[0]
    for key in ("margin", "patch_values", "risk"):
        (sentence,) = shown(study, key)
        assert "Dispersal distance" in sentence
    assert [MODEL.answer(study, Progress()).scene(layer).scale for layer in ("occupancy", "value")] == [None, None]

    study = study.with_values({"parameters.dispersal_distance": 3.3})
    table = next(block for block in shown(study, "patch_values") if isinstance(block, Table))
    assert [column.label for column in table.columns][:3] == ["Patch", "Area", "Capacity lost"]
    assert not {"R₀ without it", "Occupied"} & {column.label for column in table.columns}
    answer = MODEL.answer(study, Progress())
    assert (answer.scene("occupancy").scale, answer.scene("value").scale.label) == (None, "Capacity lost without it")


def test_comparisons_and_sweeps_do_not_pass_made_up_values_off_as_real(tmp_path):
    study = imported(text_file(tmp_path, MEADOWS))[0]
    assert MODEL.answer(study, Progress()).summary.figure("capacity").value is None
    assert MODEL.answer(study, Progress()).values()["capacity"] > 0
    assert "dispersal distance" in made_up_note(study, CAPACITY)[0]
    assert not made_up_note(study, CAPACITY, varied=["dispersal_distance"])

    study = study.with_values({"parameters.dispersal_distance": 3.3})
    assert goal_of(study).key == "capacity" and not made_up_note(study, CAPACITY)
    assert "colonisation and local extinction" in made_up_note(study, REPRODUCTION)[0]
    assert not any("dies out once" in text for text in MODEL.method(study).assumptions)
    sweep = Sweep(x={"parameter": "dispersal_distance", "low": 0.001, "high": 5.0}, steps=4)
    for variant, judged in ((study, False), (study.changed(placeholders={}), True)):
        chart = sweep_chart(run_sweep(variant, sweep, Progress()), CAPACITY)
        assert any(isinstance(mark, Span) for mark in chart.marks) == judged
