"""Compiled distances between patches, and the search for near pairs.

A patch is a disc (x, y, radius) or, where it has any, the straight sides of an outline. `reach` is the radius of a
circle about (x, y) that holds it. Between centres, every radius and reach is zero.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Integers
from engine.jit import kernel


class Footprints(NamedTuple):
    x: Floats
    y: Floats
    radius: Floats
    reach: Floats
    first_side: Integers  # patch i has the sides first_side[i] to first_side[i + 1]; a disc's one side is a point
    sides: Floats  # [side]: x0, y0, x1, y1


class Strips(NamedTuple):
    """The patches sorted into horizontal strips, and by x within each."""

    order: Integers
    x: Floats  # in that order
    first: Integers  # of each strip
    bottom: float
    height: float


@kernel
def _squared_to_side(x: float, y: float, sides: Floats, side: int) -> float:
    x, y = x - sides[side, 0], y - sides[side, 1]
    dx, dy = sides[side, 2] - sides[side, 0], sides[side, 3] - sides[side, 1]
    along = min(1.0, max(0.0, (x * dx + y * dy) / (dx * dx + dy * dy + 1e-300)))
    return (x - along * dx) ** 2 + (y - along * dy) ** 2


@kernel
def _foremost(sides: Floats, start: int, stop: int, ux: float, uy: float) -> int:
    best, furthest = start, -math.inf
    for side in range(start, stop):
        ahead = sides[side, 0] * ux + sides[side, 1] * uy
        if ahead > furthest:
            best, furthest = side, ahead
    return best


@kernel
def _corners_to_sides(sides: Floats, first: Integers, i: int, j: int, ux: float, uy: float) -> float:
    """The least distance from i's corners to j's sides, where j lies in the direction (ux, uy).

    Two things are at least as far apart as their projections on that direction, which rules out most pairs.
    """
    front = _foremost(sides, first[i], first[i + 1], ux, uy)
    back = _foremost(sides, first[j], first[j + 1], -ux, -uy)
    nearest = sides[back, 0] * ux + sides[back, 1] * uy
    least = math.sqrt(_squared_to_side(sides[front, 0], sides[front, 1], sides, back))
    for corner in range(first[i], first[i + 1]):
        x, y = sides[corner, 0], sides[corner, 1]
        if nearest - (x * ux + y * uy) < least:
            squared = least * least
            for side in range(first[j], first[j + 1]):
                squared = min(squared, _squared_to_side(x, y, sides, side))
            least = math.sqrt(squared)
    return least


@kernel
def _overlap(sides: Floats, first: Integers, i: int, j: int) -> bool:
    """Whether a side of i crosses one of j, or a corner of i lies inside j."""
    for a in range(first[i], first[i + 1]):
        x, y, inside = sides[a, 0], sides[a, 1], False
        ax, ay = sides[a, 2] - x, sides[a, 3] - y
        for b in range(first[j], first[j + 1]):
            x0, y0, x1, y1 = sides[b, 0] - x, sides[b, 1] - y, sides[b, 2] - x, sides[b, 3] - y
            turn = x0 * y1 - y0 * x1
            if (y0 > 0) != (y1 > 0) and (turn > 0) == (y1 > y0):
                inside = not inside
            straddles = (ax * y0 - ay * x0) * (ax * y1 - ay * x1) < 0
            if straddles and turn * ((x0 - ax) * (y1 - ay) - (y0 - ay) * (x1 - ax)) < 0:
                return True
        if inside:
            return True
    return False


@kernel
def _between_outlines(sides: Floats, first: Integers, i: int, j: int, ux: float, uy: float, close: bool) -> float:
    if close and (_overlap(sides, first, i, j) or _overlap(sides, first, j, i)):
        return 0.0
    return min(_corners_to_sides(sides, first, i, j, ux, uy), _corners_to_sides(sides, first, j, i, -ux, -uy))


@kernel
def fill_gaps(shapes: Footprints, i: int, others: Integers, gaps: Floats) -> None:
    """The distance from patch i to each of the others."""
    x, y, radius, reach, first, sides = shapes
    for k, j in enumerate(others):
        dx, dy = x[j] - x[i], y[j] - y[i]
        gap = math.sqrt(dx * dx + dy * dy)
        if first[i + 1] - first[i] + first[j + 1] - first[j] > 2:
            ux, uy = (dx / gap, dy / gap) if gap > 0 else (1.0, 0.0)
            gap = 0.0 if i == j else _between_outlines(sides, first, i, j, ux, uy, gap <= reach[i] + reach[j])
        gaps[k] = max(0.0, gap - radius[i] - radius[j])


@kernel
def near_pairs(
    shapes: Footprints,
    strips: Strips,
    limit: float,
    places: Integers,
    counts: Integers,
    partners: NDArray[np.int32],
    gaps: Floats,
) -> None:
    """For each of some places in the strips' order, count the patches that may be within `limit` of that one.

    A pair belongs to the patch with the longer reach, or else the later place. Unless `partners` is empty, it
    receives their places, one patch after another, and `gaps` their distances.
    """
    x, y, _, reach, _, _ = shapes
    order, sorted_x, first, bottom, height = strips
    found, written = np.empty(len(order), np.int64), 0
    for index, place in enumerate(places):
        i, count = order[place], 0
        span = limit + 2 * reach[i]
        top = y[i] + span if reach[i] > 0 else y[i]
        lowest, highest = int(max(0.0, (y[i] - span - bottom) / height)), min(len(first) - 2, (top - bottom) / height)
        for strip in range(lowest, int(highest) + 1):
            other = first[strip] + np.searchsorted(sorted_x[first[strip] : first[strip + 1]], x[i] - span)
            while other < first[strip + 1] and sorted_x[other] <= x[i] + span:
                j = order[other]
                owned = reach[j] < reach[i] or (reach[j] == reach[i] and other < place)
                if owned and (x[j] - x[i]) ** 2 + (y[j] - y[i]) ** 2 <= (limit + reach[i] + reach[j]) ** 2:
                    found[count] = j
                    if len(partners):
                        partners[written + count] = other
                    count += 1
                other += 1
        counts[index] = count
        if len(partners):
            fill_gaps(shapes, i, found[:count], gaps[written:])
            written += count
