"""Breaks a column of boxes into pages."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from PySide6.QtGui import QPainter


@dataclass(frozen=True, eq=False)
class Box:
    """A strip across the page, which is never split. `paint` draws it with its top left corner at the origin."""

    height: float
    paint: Callable[[QPainter], None]
    gap: float = 0.0  # above it, except at the top of a page
    keep: bool = False  # on the same page as the next
    header: "Box | None" = None  # repeated above it at the top of a page


Sheet = list[tuple[float, Box]]


def height_of(boxes: Iterable[Box]) -> float:
    return sum(box.gap + box.height for box in boxes)


def paginate(boxes: Iterable[Box], height: float) -> list[Sheet]:
    sheets: list[Sheet] = [[]]
    y = 0.0
    for run in _kept_together(boxes):
        for index, box in enumerate(run):
            needed = height_of(run) if index == 0 and height_of(run) <= height else box.gap + box.height
            if sheets[-1] and y + needed > height + 0.01:
                sheets.append([(0.0, box.header)] if box.header else [])
                y = box.header.height if box.header else 0.0
            y += box.gap if sheets[-1] else 0.0
            sheets[-1].append((y, box))
            y += box.height
    return [sheet for sheet in sheets if sheet]


def _kept_together(boxes: Iterable[Box]) -> Iterator[list[Box]]:
    run = []
    for box in boxes:
        run.append(box)
        if not box.keep:
            yield run
            run = []
    yield run
