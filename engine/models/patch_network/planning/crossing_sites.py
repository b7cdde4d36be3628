"""What a crossing would win back, at each stretch of a barrier.

With a and b the distances from the patches to its two sides, d_ij can fall to a_i + b_j or b_i + a_j, plus its toll.
So one search from the roadside serves for the whole barrier.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.ops import substring

from engine.core.arrays import Floats, Integers
from engine.core.progress import Progress
from engine.models.patch_network.ground.travel import travel_of
from engine.models.patch_network.ground.waypoints import HAIR
from engine.models.patch_network.solver.capacity import invasion_weights
from engine.models.patch_network.solver.dispersal import WholeDispersal, dispersal_of
from engine.models.patch_network.solver.spectrum import leading_pair, leading_value
from engine.models.patch_network.study.ground import CROSSING_WIDTH, Barrier, Crossing
from engine.models.patch_network.study.network import NetworkStudy

_ACROSS_OPENING = np.array([-0.499, 0, 0.499])  # of its width: where routes are let through
_NEGLIGIBLE = 1e-6  # of the capacity
_SAMPLES = 300  # points on each side of a crossing
_FAINTEST = 1e-9  # K from a patch to the roadside


@dataclass(frozen=True, eq=False)
class Stretch:
    line: Any  # Shapely
    crossing: Crossing  # in its middle, ready to be added to the study under an unused id
    gain: float  # as a share of the present capacity; NaN if there is none
    reproduction_number: float
    along: float  # km from the barrier's start
    joins: tuple[str, ...]  # the ids of the two patches whose link gains most, if any does
    habitat: tuple[float, ...]  # the share of the land within a dispersal distance that is habitat, on each side


def crossing_sites(
    study: NetworkStudy,
    barrier: Barrier,
    progress: Progress,
    width: float = CROSSING_WIDTH,
    share: float = 1.0,
    stretches: int = 60,
) -> list[Stretch]:
    """In order along the barrier, over the part of it that is near the patches. `share` get across the crossing."""
    if not study.patches:
        return []
    spans, weights = _spans(study, barrier, stretches), invasion_weights(study)
    probes = np.vstack([_roadside(line, (start + stop) / 2 + width * _ACROSS_OPENING) for line, start, stop in spans])
    dispersal = dispersal_of(study, progress.part(0, 0.2))
    distances = travel_of(study, progress).from_points(probes, progress.part(0.2, 0.5))
    chances = np.exp(-distances / study.parameters.dispersal_distance).reshape(len(spans), 2, len(_ACROSS_OPENING), -1)
    rows = _rows_that_matter(weights.w, leading_value(dispersal, weights.w, progress))
    closed, w, chances = dispersal.dense()[np.ix_(rows, rows)], weights.w[rows], chances[..., rows]
    now, found = leading_value(WholeDispersal(closed), w, progress), list[Stretch]()
    parts = shapely.get_parts(barrier.line.shape).tolist()
    for (line, start, stop), (left, right), habitat in zip(spans, chances, _habitat_beside(study, spans), strict=True):
        progress.step(0.5 + 0.5 * len(found) / len(spans), "Trying crossings")
        value, pair = _with_opening(closed, _opened(closed, share * left, right), w, progress)
        value, joins = max(value, now), tuple(study.patches.ids[row] for row in rows[pair])
        along = float(shapely.length(parts[: parts.index(line)]).sum()) + (start + stop) / 2
        middle = line.interpolate((start + stop) / 2)
        crossing = Crossing(id="Crossing", barrier=barrier.id, x=middle.x, y=middle.y, width=width, crossing=share)
        gain = value / now - 1 if now else math.nan
        number = weights.reproduction_number(value)
        found.append(Stretch(substring(line, start, stop), crossing, gain, number, along, joins, tuple(habitat)))
    return found


def _with_opening(closed: Floats, opened: Floats | None, w: Floats, progress: Progress) -> tuple[float, list[int]]:
    """The eigenvalue, and the rows of the link that adds most to it."""
    if opened is None:
        return 0.0, []
    value, vector = leading_pair(WholeDispersal(opened), w, progress)
    opened -= closed
    opened *= w * vector
    partners = opened.argmax(axis=1)
    row = int((opened[np.arange(len(w)), partners] * w * vector).argmax())
    return value, sorted([row, int(partners[row])], key=lambda each: -w[each])


def _habitat_beside(study: NetworkStudy, spans: list[tuple[Any, float, float]]) -> list[list[float]]:
    """[span, side], from points spread evenly over two half discs."""
    steps = np.arange(_SAMPLES) + 0.5
    angles = np.pi * (steps * (math.sqrt(5) - 1) / 2 % 1 - 0.5)
    half = study.parameters.dispersal_distance * np.sqrt(steps / _SAMPLES) * np.exp(1j * angles)
    left, right = np.transpose([_roadside(line, np.array([a + b]) / 2) @ [1, 1j] for line, a, b in spans])
    facing = np.exp(1j * np.angle(left - right))
    places = left[:, None, None] + facing[:, None, None] * np.array([half, -half])
    tree, inside = shapely.STRtree(shapely.points(places.real, places.imag).ravel()), np.zeros(places.size, bool)
    inside[tree.query([patch.shape for patch in study.patches if patch.quality], "contains")[1]] = True
    return list(inside.reshape(places.shape).mean(axis=2).tolist())


def _rows_that_matter(weights: Floats, leading: float) -> Integers:
    """Land cover has thousands of specks. As K ≤ 1, some add at most about (Σ their w²)(Σ all w²)/ω to ω."""
    order = np.argsort(weights)
    specks = np.cumsum(weights[order] ** 2) * (weights @ weights) < _NEGLIGIBLE * leading**2
    return np.sort(order[~specks])


def _spans(study: NetworkStudy, barrier: Barrier, count: int) -> list[tuple[Any, float, float]]:
    """About `count` equal stretches: the line of each, and how far along it the stretch starts and stops."""
    columns, lines = study.patches.columns, shapely.get_parts(barrier.line.shape)
    margin = max(0.1 * np.ptp(columns.x), 0.1 * np.ptp(columns.y), study.parameters.dispersal_distance)
    centres = shapely.multipoints(np.column_stack([columns.x, columns.y])).envelope.buffer(margin)
    # One large patch may reach far beyond every centre.
    around = centres.union(shapely.box(*shapely.total_bounds([patch.shape for patch in study.patches])))
    step = (barrier.line.shape.intersection(around).length or barrier.line.shape.length) / count
    spans = []
    for line in lines[shapely.length(lines) > 0]:
        cuts = np.linspace(0, line.length, 1 + min(math.ceil(line.length / step), 1000 * count))
        near = shapely.intersects(around, shapely.line_interpolate_point(line, (cuts[1:] + cuts[:-1]) / 2))
        kept = np.flatnonzero(near | (not around.intersects(barrier.line.shape)))
        spans += [(line, float(cuts[at]), float(cuts[at + 1])) for at in kept]
    return spans or [(line, 0.0, line.length) for line in lines[shapely.length(lines) > 0]]


def _roadside(line: Any, along: Floats) -> Floats:
    """The points just left of some places along a line, then those just right of them."""
    along = np.clip(along, HAIR, line.length - HAIR)
    before, after = (shapely.get_coordinates(shapely.line_interpolate_point(line, along + h)) for h in (-HAIR, HAIR))
    aside = 2 * (after - before)[:, ::-1] * [-1, 1]
    return np.vstack([(before + after) / 2 + aside, (before + after) / 2 - aside])


def _opened(kernel: Floats, left: Floats, right: Floats) -> Floats | None:
    """K with the ways through an opening, given as [place, patch] for each side. None if none of them is better."""
    near = np.flatnonzero(np.maximum(left, right).max(axis=0) > _FAINTEST)
    block, through = np.ix_(near, near), np.zeros((len(near), len(near)))
    for a, b in zip(left[:, near], right[:, near], strict=True):
        np.maximum(through, np.outer(a, b), out=through)
    np.fill_diagonal(through, 0)
    through = np.maximum(through, through.T)
    if not (through > kernel[block]).any():
        return None
    kernel = kernel.copy()
    kernel[block] = np.maximum(kernel[block], through)
    return kernel
