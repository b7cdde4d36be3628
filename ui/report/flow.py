"""Breaks a column of boxes into pages, choosing the breaks that leave the least blank paper over the whole report."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from PySide6.QtGui import QPainter

_SHRINK, _STRETCH = 0.3, 0.25  # of a picture's height
_CLOSER = 0.35  # of a gap
_LEAST_LAST = 0.45  # of a page
# What each fault costs. A page that is a quarter blank costs as much as one more page.
_PAGE, _BLANK, _SQUEEZED, _MID_FLOW, _PARTED = 1.0, 16.0, 1.2, 0.6, 100.0
_WIDE_GAP = 24.0  # a page may begin at one this wide at no cost, and the narrower the gap the more it costs


@dataclass(frozen=True, eq=False)
class Box:
    """A strip across the page, which is never split. `paint` draws it with its top left corner at the origin."""

    height: float
    paint: Callable[[QPainter], None]
    gap: float = 0.0  # above it, except at the top of a page
    keep: bool = False  # on the same page as the next
    header: "Box | None" = None  # repeated above it at the top of a page
    picture: float = 0.0  # how much of its height is a picture, which may be drawn larger or smaller
    resized: Callable[[float], "Box"] | None = None  # given the picture's new height


Sheet = list[tuple[float, Box]]


def height_of(boxes: Iterable[Box]) -> float:
    return sum(box.gap + box.height for box in boxes)


def depth_of(sheet: Sheet) -> float:
    y, box = sheet[-1]
    return y + box.height


def paginate(boxes: Sequence[Box], height: float) -> list[Sheet]:
    costs, starts = [0.0] + [math.inf] * len(boxes), [0] * (len(boxes) + 1)  # of the best pages up to each box
    for start, first in enumerate(boxes):
        opening = costs[start] + _PAGE + _MID_FLOW * max(1 - first.gap / _WIDE_GAP, 0)
        used, gaps, pictures = (first.header.height if first.header else 0.0) - first.gap, -first.gap, 0.0
        for stop in range(start + 1, len(boxes) + 1):
            box, last = boxes[stop - 1], stop == len(boxes)
            used, gaps, pictures = used + box.gap + box.height, gaps + box.gap, pictures + box.picture
            squeeze = _squeeze(used - height, gaps, pictures)
            if squeeze > 1 and stop > start + 1:
                break
            blank = max(_LEAST_LAST - used / height if last else 1 - (used + _STRETCH * pictures) / height, 0)
            cost = opening + _BLANK * (2 * blank if last else blank) ** 2 + _SQUEEZED * min(squeeze, 1) ** 2
            if (cost := cost + _PARTED * (box.keep and not last)) < costs[stop]:
                costs[stop], starts[stop] = cost, start
    breaks = [len(boxes)]
    while breaks[0]:
        breaks.insert(0, starts[breaks[0]])
    return [_sheet(boxes[start:stop], height, stop < len(boxes)) for start, stop in pairwise(breaks)]


def _squeeze(excess: float, gaps: float, pictures: float) -> float:
    """The share that is needed of all that the gaps and pictures can give up."""
    return excess / max(_CLOSER * gaps + _SHRINK * pictures, 1e-9) if excess > 0.01 else 0.0


def _sheet(boxes: Sequence[Box], height: float, fills: bool) -> Sheet:
    """If it `fills`, its pictures grow into the room that is left."""
    first = boxes[0]
    sheet: Sheet = [(0.0, first.header)] if first.header else []
    y = first.header.height if first.header else 0.0
    excess, pictures = y + height_of(boxes) - first.gap - height, sum(box.picture for box in boxes)
    squeeze = min(_squeeze(excess, sum(box.gap for box in boxes[1:]), pictures), 1.0)
    growth = min(-excess / pictures, _STRETCH) if fills and pictures and excess < 0 else -_SHRINK * squeeze
    for box in boxes:
        y += 0.0 if box is first else box.gap * (1 - _CLOSER * squeeze)
        placed = box.resized(box.picture * (1 + growth)) if box.resized and growth else box
        sheet.append((y, placed))
        y += placed.height
    return sheet
