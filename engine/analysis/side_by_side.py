"""The scenarios' scenes on one colour scale and one pair of axes, as they are or as differences from the baseline."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.analysis.comparison import Answers
from engine.analysis.differences import difference, what_is_lost
from engine.presentation.chart import Axis, Band, Chart, ColourScale, Discs, HeatMap, Line, Mark, Points, Shapes, Span

_MARGIN = 0.04


def scenes(answers: Answers, layer: str = "", *, differences: bool = False) -> list[Chart]:
    """Each is titled with its scenario's name. With `differences` the baseline is left out."""
    charts = [replace(answer.scene(layer), title=name) for name, answer in answers.items()]
    if len(charts) == 1:
        return charts
    baseline, others = charts[0], charts[1:]
    shown = [difference(chart, baseline) for chart in others] if differences else others
    pairs = zip(shown, others, strict=True)
    shown = [replace(chart, marks=[*chart.marks, *what_is_lost(own, baseline)]) for chart, own in pairs]
    return _on_common_axes(_on_one_scale(shown if differences else [baseline, *shown]))


def _on_one_scale(charts: list[Chart]) -> list[Chart]:
    scales = [scale for chart in charts if (scale := chart.scale)]

    def shared(own: ColourScale) -> ColourScale:
        alike = [scale for scale in scales if scale.label == own.label] or [own]
        low, high = min(scale.low for scale in alike), max(scale.high for scale in alike)
        return replace(own, low=low, high=high) if high > low else replace(own, low=-1, high=1)

    def rescaled(mark: Mark) -> Mark:
        if isinstance(mark, HeatMap | Shapes | Discs) and mark.scale:
            return replace(mark, scale=shared(mark.scale))
        return mark

    return [replace(chart, marks=[rescaled(mark) for mark in chart.marks]) for chart in charts]


def _on_common_axes(charts: list[Chart]) -> list[Chart]:
    if len({(chart.is_map, chart.x.label, chart.y.label, chart.x.categories) for chart in charts}) > 1:
        return charts
    margin = _MARGIN if charts[0].is_map else 0.0
    x = _common([chart.x for chart in charts], [_reach(chart, 0) for chart in charts], margin)
    y = _common([chart.y for chart in charts], [_reach(chart, 1) for chart in charts], _MARGIN)
    return [replace(chart, x=x, y=y) for chart in charts]


def _common(axes: Sequence[Axis], reaches: Sequence[Any], margin: float) -> Axis:
    lows, highs = [], []
    for axis, reach in zip(axes, reaches, strict=True):
        data = reach[reach > 0] if axis.log else reach
        if data.size:
            pad = 0.0 if axis.log else margin * np.ptp(data)
            lows.append(data.min() - pad if axis.low is None else axis.low)
            highs.append(data.max() + pad if axis.high is None else axis.high)
    return (
        replace(axes[0], low=float(min(lows)), high=float(max(highs))) if lows and max(highs) > min(lows) else axes[0]
    )


def _reach(chart: Chart, axis: int) -> Any:
    """The finite coordinates that the marks reach along x (0) or y (1)."""
    parts = [np.ravel(np.asarray(part, dtype=float)) for mark in chart.marks for part in _coordinates(mark, axis)]
    values = np.concatenate([np.empty(0), *parts])
    return values[np.isfinite(values)]


def _coordinates(mark: Mark, axis: int) -> Iterator[Any]:
    import shapely

    match mark:
        case Line() | Points():
            yield (mark.x, mark.y)[axis]
            yield [0.0] if axis and isinstance(mark, Line) and mark.filled else []
        case Band():
            yield from ((mark.x,), (mark.low, mark.high))[axis]
        case Span() if axis == 0:
            yield mark.low, mark.high
        case HeatMap() if mark.clip is None:
            yield mark.extent[axis::2]
        case HeatMap():
            yield shapely.bounds(mark.clip)[axis::2]
        case Shapes() if len(mark.polygons):
            yield shapely.total_bounds(mark.polygons)[axis::2]
        case Discs():
            yield np.subtract((mark.x, mark.y)[axis], mark.radius)
            yield np.add((mark.x, mark.y)[axis], mark.radius)
