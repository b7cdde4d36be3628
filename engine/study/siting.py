"""Gives a study its place on the Earth, and shows the Earth round it."""

import math
from dataclasses import replace
from typing import TypeVar

import numpy as np
import shapely

from engine.core.arrays import Extent
from engine.core.errors import UserError
from engine.geography.antimeridian import near
from engine.geography.georeference import Projection
from engine.geography.graticule import PlaneGraticule
from engine.geography.systems import KM_PER_DEGREE, LON_LAT, System
from engine.geography.world.atlas import PlaneAtlas
from engine.geography.world.store import pack_all
from engine.presentation.chart import Chart, Discs, Shapes
from engine.presentation.earth import Earth, Graticule, Locator, TownNames
from engine.study.backdrop import with_backdrop
from engine.study.base import Study
from engine.study.context import with_context

S = TypeVar("S", bound=Study)

WIDEST_AREA = 2500.0  # km; at the edge of a wider one, the plane would stretch distances by over 0.5%
_FEW_SHAPES = 50  # of which the locator avoids the outlines, and not only the centres
_EARTH_OPACITY = 0.6  # so that the study stands out from it
_ROUND_THE_ORIGIN, _USUAL_PIXELS = (-10.0, -10.0, 10.0, 10.0), 800


def size_of(box: Extent) -> tuple[float, float]:
    """In km, across the middle of a box of degrees."""
    west, south, east, north = box
    return KM_PER_DEGREE * (east - west) * math.cos(math.radians((south + north) / 2)), KM_PER_DEGREE * (north - south)


def started_in(blank: S, box: Extent) -> S:
    """A new study of the area within a box of degrees."""
    west, south, east, north = box
    across, up = (west + east) / 2, (south + north) / 2
    projection = _projection((0, 0), across, up)
    x, _ = LON_LAT.convert(np.array([near(across, 0) + (east - west) / 2]), np.array([up]), System(projection.plane))
    half_width, half_height = round(float(x[0]), 3), round(size_of(box)[1] / 2, 3)
    if min(half_width, half_height) < 0.01:
        raise UserError("That area is only a few metres across. Drag a larger one.")
    frame = (-half_width, -half_height, half_width, half_height)
    return blank.changed(projection=projection).framed(frame)


def pinned_at(study: S, point: tuple[float, float], longitude: float, latitude: float) -> S:
    """With `point` of its plane at that position. No coordinate changes, and so no result."""
    return study.changed(projection=_projection(point, longitude, latitude))


def _projection(point: tuple[float, float], longitude: float, latitude: float) -> Projection:
    centre = f"+lat_0={latitude:.5f} +lon_0={near(longitude, 0):.5f}"
    origin = f" +x_0={1000 * point[0]:.0f} +y_0={1000 * point[1]:.0f}" * any(point)
    return Projection(plane=f"+proj=laea {centre}{origin} +datum=WGS84 +units=km", source=LON_LAT.code)


def position_of(study: Study) -> tuple[float, float] | None:
    """The longitude and latitude of its plane's origin, which lies in or near it."""
    if not (study.projection and study.projection.on_earth):
        return None
    x, y = System(study.projection.plane).convert(np.zeros(1), np.zeros(1), LON_LAT)
    return float(x[0]), float(y[0])


def prepare_surroundings(study: Study) -> None:
    """Reading the world for the first time takes too long to do while a map is being painted."""
    if study.projection and study.projection.on_earth:
        pack_all()
        atlas, view = PlaneAtlas(System(study.projection.plane)), study.projection.frame or _ROUND_THE_ORIGIN
        atlas.tracings(view, (view[2] - view[0]) / _USUAL_PIXELS)
        atlas.towns(view, 1)


def with_surroundings(chart: Chart, study: Study) -> Chart:
    """A map with all that lies under it: the Earth, if the study has a place there, its picture and its layers."""
    chart, projection = with_context(with_backdrop(chart, study.backdrop), study.context), study.projection
    if not (projection and projection.on_earth and chart.is_map and chart.to_scale):
        return chart
    if any(isinstance(mark, Earth) for mark in chart.marks):
        return chart
    plane = System(projection.plane)
    atlas = PlaneAtlas(plane)
    earth = Earth(atlas, _EARTH_OPACITY, projection.frame)
    return replace(chart, marks=(earth, *chart.marks, Graticule(PlaneGraticule(plane)), TownNames(atlas)))


def with_locator(chart: Chart) -> Chart:
    """For a reader who may not know the place."""
    drawn = [np.column_stack([mark.x, mark.y]) for mark in chart.marks if isinstance(mark, Discs)]
    drawn += [
        shapely.get_coordinates(mark.polygons if len(mark.polygons) < _FEW_SHAPES else shapely.centroid(mark.polygons))
        for mark in chart.marks
        if isinstance(mark, Shapes) and mark.colour not in ("sea", "land")
    ]
    avoid = np.concatenate([np.empty((0, 2)), *drawn])
    insets = [Locator(mark.atlas, avoid) for mark in chart.marks if isinstance(mark, Earth)]
    return replace(chart, marks=(*chart.marks, *insets))
