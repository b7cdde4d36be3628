"""Marks a result that rests on values which an import made up."""

from collections.abc import Collection
from dataclasses import replace

from engine.analysis.wording import in_sentence
from engine.core.wording import listed
from engine.presentation.chart import Chart
from engine.presentation.summary import Output
from engine.study.base import Study


def made_up_note(study: Study, output: Output, varied: Collection[str] = ()) -> list[str]:
    """A sentence, or none. A parameter that is `varied` has the values that the user chose."""
    names = set(study.made_up_behind(output.key)).difference(varied)
    labels = [in_sentence(each.label) for each in study.declared_parameters() if each.name in names] if names else []
    return [f"Not a real result: it rests on made-up values of {listed(labels)}."] if labels else []


def marked(chart: Chart, notes: list[str]) -> Chart:
    """In the title, which goes with the chart wherever it is copied."""
    return replace(chart, title=f"{chart.title} (on made-up values)".strip()) if notes else chart
