"""A sweep as curves or a heat map, with the persistence threshold drawn."""

from dataclasses import replace

import numpy as np

from engine.analysis.styles import output_axis, output_column, series
from engine.analysis.varying.sweep import SweepResult, positions
from engine.analysis.varying.trials import Status, Trials
from engine.analysis.wording import in_sentence, named
from engine.core.arrays import Floats
from engine.core.lever import Lever
from engine.core.numbers import format_number
from engine.presentation.chart import Axis, Chart, ColourScale, HeatMap, Line, Mark, Points, Rule, Span
from engine.presentation.summary import Output
from engine.presentation.table import Column, Table
from engine.study.decision import Interval

_THRESHOLD = "Persistence threshold"
_MOST_CURVES = 5
# By the number of parameters.
_TITLES = {1: "{result} against {0}", 2: "{result} against {0} and {1}, in {scenario}"}


def sweep_chart(result: SweepResult, output: Output, *, curves: bool = False) -> Chart:
    trials, settings = result.trials, result.settings
    key, level = trials.model.persists_above
    values, margins = (a.reshape(-1, settings.steps) for a in (trials.finite(output.key), trials.finite(key) - level))
    margins = margins if trials.has_verdict else np.full_like(margins, np.nan)
    if not settings.y:
        chart = _curves(result, output, values, margins, list(trials.scenarios))
    elif curves:
        rows = np.unique(np.linspace(0, settings.steps - 1, _MOST_CURVES).round().astype(int))
        lever, heights = trials.levers[1], positions(settings.y, settings.steps)[rows]
        labels = [f"{lever.label} {format_number(height)} {lever.scale}".strip() for height in heights]
        chart = _curves(result, output, values[rows], margins[rows], labels)
    else:
        chart = _heat_map(result, settings.y, output, values, margins)
    labels = [in_sentence(lever.label) for lever in trials.levers]
    title = _TITLES[len(labels)].format(*labels, result=output.label, scenario=named(trials.scenarios[0]))
    remarks = (_persistence(trials) * trials.has_verdict, _undefined(trials, output), trials.failures("point"))
    return replace(chart, title=title, caption=" ".join(filter(None, remarks)))


def trials_table(trials: Trials, title: str) -> Table:
    """Every run, with every result."""
    scenarios, count = len(trials.scenarios), len(trials.points)
    states = {Status.SOLVED: "solved", Status.INVALID: "could not be run", Status.NOT_CONVERGED: "did not converge"}
    columns = [Column("Scenario", np.repeat(trials.scenarios, count))]
    columns += [Column(v.label, np.tile(trials.points[:, i], scenarios), v.scale) for i, v in enumerate(trials.levers)]
    columns += [output_column(output, trials.of(output.key).ravel()) for output in trials.model.outputs]
    return Table(
        title, [*columns, Column("Outcome", [states.get(Status(status)) for status in trials.status.ravel().tolist()])]
    )


def _curves(result: SweepResult, output: Output, values: Floats, margins: Floats, labels: list[str]) -> Chart:
    interval, lever = result.settings.x, result.trials.levers[0]
    x = positions(interval, result.settings.steps)
    key, level = result.trials.model.persists_above
    marks: list[Mark] = [Rule("y", level, _THRESHOLD, "red")] if output.key == key else []
    if len(labels) == 1:
        marks = [*_dying_spans(x, margins[0]), *marks]
    if interval.low <= lever.value <= interval.high:
        marks.append(Rule("x", lever.value, "Present value", style="dotted"))
    marks += [Line(x, row, labels[i] if len(labels) > 1 else "", *series(i)) for i, row in enumerate(values)]
    crossings = [(_crossings(margin, x), _crossings(margin, row)) for row, margin in zip(values, margins, strict=True)]
    across, up = (np.concatenate(part) for part in zip(*crossings, strict=True))
    if across.size and output.key != key:
        marks.append(Points(across, up, _THRESHOLD, "ink", "diamond", hollow=True))
    return Chart("", marks, _axis(lever, interval.log, interval.low, interval.high), output_axis(output))


def _crossings(margin: Floats, values: Floats) -> Floats:
    """`values` where `margin` passes through zero, by linear interpolation."""
    before = np.flatnonzero(((margin[:-1] > 0) != (margin[1:] > 0)) & np.isfinite(margin[:-1] + margin[1:]))
    share = margin[before] / (margin[before] - margin[before + 1])
    return values[before] + share * (values[before + 1] - values[before])


def _dying_spans(x: Floats, margin: Floats) -> list[Span]:
    edges = np.sort(np.concatenate([x, _crossings(margin, x)]))
    dying = np.interp((edges[:-1] + edges[1:]) / 2, x, margin) <= 0
    runs = np.flatnonzero(np.diff(dying, prepend=False, append=False)).reshape(-1, 2)
    return [Span(edges[a], edges[b], "" if i else "Below the threshold", "red") for i, (a, b) in enumerate(runs)]


def _heat_map(result: SweepResult, second: Interval, output: Output, values: Floats, margins: Floats) -> Chart:
    first, steps, (across, up) = result.settings.x, result.settings.steps, result.trials.levers
    (left, right), (bottom, top) = _cell_edges(first, steps), _cell_edges(second, steps)
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
    scale = ColourScale(output.label, low, high if high > low else low + 1, output.unit, output.percent)
    marks: list[Mark] = [HeatMap(values, (left, bottom, right, top), scale)]
    if (margins > 0).any() and (margins <= 0).any():
        marks.append(HeatMap(margins, (left, bottom, right, top), scale, contour=0.0, label=_THRESHOLD, opacity=0))
    if left <= across.value <= right and bottom <= up.value <= top:
        marks.append(Points([across.value], [up.value], "Present values", "red", "star", size=13))
    return Chart("", marks, _axis(across, first.log, left, right), _axis(up, second.log, bottom, top))


def _cell_edges(interval: Interval, steps: int) -> tuple[float, float]:
    if interval.log:
        half = (interval.high / interval.low) ** (0.5 / (steps - 1))
        return interval.low / half, interval.high * half
    half = (interval.high - interval.low) / (2 * (steps - 1))
    return interval.low - half, interval.high + half


def _axis(lever: Lever, log: bool, low: float, high: float) -> Axis:
    return Axis(lever.label, lever.scale, log=log, low=low, high=high)


def _persistence(trials: Trials) -> str:
    persists = trials.persists[trials.solved]
    if not persists.size or (trials.status == Status.WAITING).any() or 0 < persists.sum() < persists.size:
        return ""
    if persists.all():
        return "The species is above its persistence threshold throughout."
    return "The species is below its persistence threshold throughout."


def _undefined(trials: Trials, output: Output) -> str:
    count = int((trials.solved & np.isnan(trials.finite(output.key))).any(axis=0).sum())
    return f"{output.label} is undefined or endless at {count:,} of {len(trials.points):,} points." if count else ""
