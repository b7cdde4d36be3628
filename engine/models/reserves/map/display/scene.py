"""The map: a density over the water, with land, reserves and zones on top."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from engine.core.arrays import Booleans, Floats
from engine.core.numbers import round_to
from engine.geography.outline import Outline
from engine.geography.repair import area_part
from engine.models.reserves.map.display.exports import UNITS
from engine.models.reserves.map.grid.regions import clipper, layout_of
from engine.models.reserves.map.solver.field import Field
from engine.models.reserves.map.solver.solve import MapResult
from engine.models.reserves.map.study import MapStudy, SeaStudy
from engine.presentation.chart import Chart, Colour, ColourScale, HeatMap, Mark, Names, Shapes

LAYERS = {"adults": "Adults", "juveniles": "Juveniles", "catch": "Catch", "plan": "Outlines only"}
_CAPTIONS = {
    "adults": "Adult density once the stock has settled. It jumps at an edge where fish slow down or turn back.",
    "juveniles": "Juvenile density once the stock has settled.",
    "catch": "The yearly catch from each km². It is richest where fish spill out of a reserve.",
    "plan": "The sea, the land and the reserves.",
}
_ROOM_FOR_A_NAME = 0.07  # of the sea
_HALF_A_NAME = 0.015  # of the sea's breadth


def scene(study: MapStudy, result: MapResult | None, layer: str) -> Chart:
    if result is None or layer not in UNITS:
        return map_chart(study, None, LAYERS["plan"], _CAPTIONS["plan"])
    field = result.settled.field
    return map_chart(study, heat_map(study, field, layer, _peak(field, layer)), LAYERS[layer], _CAPTIONS[layer])


def moving_scene(study: MapStudy, field: Field, result: MapResult | None, layer: str) -> Chart:
    """A moment of the animation, on the steady state's colours unless it outgrows them."""
    layer = layer if layer in UNITS else "adults"
    now = _peak(field, layer)
    top = _peak(result.settled.field, layer) if result else 0.0
    # Powers of two hold the scale still from frame to frame.
    top = top or (2.0 ** math.ceil(math.log2(now)) if now else 0.0)
    top *= 2 ** math.ceil(math.log2(max(now / top / 1.25, 1))) if top else 1
    return map_chart(study, heat_map(study, field, layer, top), LAYERS[layer], "")


def heat_map(study: MapStudy, field: Field, quantity: str, top: float) -> HeatMap:
    scale = ColourScale(
        LAYERS[quantity], 0.0, top or 1.0, UNITS[quantity], palette="magma" if quantity == "catch" else "viridis"
    )
    grid, opacity = field.grid, 0.75 if study.lies_on_a_picture else 1.0
    values = _picture(field, quantity)
    return HeatMap(values, grid.mesh.lattice.extent, scale, opacity=opacity, clip=grid.layout.water)


@lru_cache(maxsize=2)
def _peak(field: Field, quantity: str) -> float:
    values = field.values(quantity)
    # An even sea takes a colour from the middle of the scale, and not the glare at its top.
    return round_to(float(max(1.02 * values.max(), 2.5 * values.min())), 2)


@lru_cache(maxsize=1)
def _picture(field: Field, quantity: str) -> Floats:
    """With the colours run one cell onto the land, so that smoothing does not fade the shore."""
    picture = field.picture(quantity)
    for _ in range(2 if np.isnan(picture).any() else 0):
        for into, source in ((picture[1:], picture[:-1]), (picture[:-1], picture[1:])):
            np.copyto(into, source, where=np.isnan(into))
        picture = picture.T
    return picture


def map_chart(study: SeaStudy, density: HeatMap | None, title: str, caption: str, ground: Sequence[Mark] = ()) -> Chart:
    """`ground` is drawn on the water, under the land."""
    traced = study.lies_on_a_picture
    marks: list[Mark] = [Shapes([study.sea.shape], colour="sea", opacity=0.0 if density else 0.15 if traced else 1.0)]
    marks += [*ground, density] if density else ground
    marks.append(Shapes(_land(study.sea, study.land), colour="land", opacity=0.6 if traced else 1.0))
    return Chart(title, [*marks, *_areas(study, 0.0 if density else 0.25)], caption=caption, is_map=True)


def _areas(study: SeaStudy, fill: float) -> list[Mark]:
    reserves = list(zip(study.reserves, layout_of(study).reserves, strict=True))
    zones = [(clipper(study.water)(zone.shape), zone.id) for zone in study.habitat_zones]
    # Green is lost on a coloured density.
    edge: Colour = "green" if fill else "red"
    groups = [
        Shapes([shape for shape, _ in zones], "Habitat zone", "sky", opacity=fill, style="dotted"),
        Shapes([shape for reserve, shape in reserves if not reserve.take], "Reserve", edge, opacity=fill),
        Shapes(
            [shape for reserve, shape in reserves if reserve.take],
            "Partial take",
            edge,
            opacity=fill / 2,
            style="dashed",
        ),
        Shapes(_locks(study, "in"), "Locked in", "yellow", opacity=0, style="dashed"),
        Shapes(_locks(study, "out"), "Locked out", "purple", opacity=0, style="dashed"),
    ]
    named = sorted(((shape, reserve.id) for reserve, shape in reserves), key=lambda pair: -pair[0].area)
    named += zones
    drawn = [replace(group, polygons=[shape for shape in group.polygons if not shape.is_empty]) for group in groups]
    names = _names([pair for pair in named if not pair[0].is_empty], study.water)
    return [*(group for group in drawn if group.polygons), names]


def _locks(study: SeaStudy, rule: str) -> list[Any]:
    frame = study.sea.shape.envelope
    return [area_part(lock.shape.shape.intersection(frame)) for lock in study.locks if lock.rule == rule]


def _names(named: Sequence[tuple[Any, str]], water: Any) -> Names:
    """A name would hide a small shape, so it goes below or above, if that is open water. Otherwise it stays on it."""
    shapes = np.array([shape for shape, _ in named], dtype=object)
    x, y = shapely.get_coordinates(shapely.point_on_surface(shapes)).T
    (_, bottom, _, top), gap, tree = shapely.bounds(shapes).T, _HALF_A_NAME * water.area**0.5, shapely.STRtree(shapes)

    def is_open(level: Floats) -> Booleans:
        clear = shapely.intersects_xy(water, x, level) & (shapely.area(shapes) <= _ROOM_FOR_A_NAME * water.area)
        clear[tree.query(shapely.points(x, level), "intersects")[0]] = False
        return np.asarray(clear)

    below, above = is_open(bottom - gap), is_open(top + gap)
    drop = np.select([below, above], [y - bottom, top - y], 0.0)
    return Names(x, y, [name for _, name in named], drop, above=above & ~below)


@lru_cache(maxsize=4)
def _land(sea: Outline, land: tuple[Outline, ...]) -> list[Any]:
    """Cut to the frame round the sea, so that a whole continent does not set the map's scale."""
    frame = sea.shape.envelope
    shapes = (area_part(part.shape.intersection(frame)) for part in land)
    return [shape for shape in shapes if not shape.is_empty]
