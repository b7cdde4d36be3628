"""Positions from a table's two columns or from a layer of points."""

from dataclasses import replace

import numpy as np
import shapely

from engine.core.arrays import Booleans, Floats
from engine.core.numbers import format_number
from engine.core.units import LENGTH_UNITS
from engine.core.wording import listed
from engine.formats.importers.coordinates.columns import Pair
from engine.formats.importers.coordinates.placing import (
    Placement,
    checked_system,
    given_system,
    in_degree_range,
    layer_system,
    place,
    unknown_system,
)
from engine.formats.importers.coordinates.row_systems import stated_system
from engine.formats.importers.reading import Reading
from engine.formats.importers.rows import Rows
from engine.formats.importers.unit_column import sizes_in, unit_column
from engine.formats.readers.vector import Layer
from engine.geography.georeference import LOCAL
from engine.geography.systems import LON_LAT, System
from engine.tables.cells import NO_DATA_CODES
from engine.tables.headers import unit_in
from engine.tables.questions import Question

Positions = tuple[Floats, Floats, Placement]  # for every row, in km on the plane

_OF_POSITIONS = r"[ck]oord|position|\bx ?y\b"


def table_positions(reading: Reading, rows: Rows, pair: Pair, areas: Floats) -> Positions:
    log, columns = reading.log, [*pair.x.columns, *pair.y.columns]
    across, up = (
        listed([rows.sheet.headers[column] for column in axis.columns], quoted=True) for axis in (pair.x, pair.y)
    )
    log.read.append(f"Positions: x from {across}; y from {up}.")
    log.warnings += dict.fromkeys(pair.x.warnings + pair.y.warnings)
    for axis in (pair.x, pair.y):
        rows.reject(np.isin(np.arange(len(rows.kept)), list(axis.faults)), axis.faults.__getitem__)
        rows.reject_cells(np.isnan(axis.values), axis.columns[0], "“{}” in “{}” is not a coordinate")
    rows.require_some()
    x, y = pair.x.values.copy(), pair.y.values.copy()
    headers = [rows.sheet.headers[axis.columns[0]] for axis in (pair.x, pair.y)]
    options, stated = reading.options, unit_in(headers[0], LENGTH_UNITS)
    if stated and options.distances and not options.distance_unit:  # then the unit given is that of the distances
        reading = replace(reading, options=replace(options, length_unit=""))
    if not (pair.in_degrees or stated) and (column := unit_column(rows, LENGTH_UNITS, _OF_POSITIONS)) is not None:
        log.read.append(f"Each position is in the unit that “{rows.sheet.headers[column]}” gives.")
        metres = 1000 * sizes_in(rows, column, LENGTH_UNITS, options.length_unit)
        x, y, reading = x * metres, y * metres, replace(reading, options=replace(options, length_unit="m"))
        rows.require_some()
    rows.reject(_codes_for_unknown(x, y, rows.kept), lambda i: f"({x[i]:g}, {y[i]:g}) is a code for no position")
    system, scale = stated_system(reading, rows, x, y, columns, reading.options.length_unit or stated), 1.0
    kept = rows.kept.copy()
    if system is None:
        system, scale = _table_system(reading, headers, pair, x[kept], y[kept], areas[kept])
    system = checked_system(reading, system, x[kept] * scale, y[kept] * scale)
    if pair.in_degrees and system.is_geographic and _is_too_rough(pair, kept):
        log.warnings.append(
            f"Positions are rounded to about {format_number(pair.rounding, 2)} km, which is much beside the gaps "
            "between the patches. Exact positions could change the results."
        )
    return _placed(reading, rows, system, x * scale, y * scale)


def _is_too_rough(pair: Pair, kept: Booleans) -> bool:
    points = pair.points[kept]
    if len(points) < 2 or pair.rounding < 0.1:
        return False
    places = shapely.points(points.real, points.imag)
    gaps = shapely.STRtree(places).query_nearest(
        places[:2000], return_distance=True, exclusive=True, all_matches=False
    )[1]
    return not len(gaps) or bool(np.median(gaps) < 3 * pair.rounding)


def point_positions(reading: Reading, rows: Rows, layer: Layer) -> Positions:
    single = (shapely.get_dimensions(layer.shapes) == 0) & (shapely.get_num_coordinates(layer.shapes) == 1)
    rows.reject(~single, "it is not a single point")
    rows.require_some()
    x, y = shapely.bounds(layer.shapes)[:, :2].T
    return _placed(reading, rows, layer_system(reading, layer.crs, x[rows.kept], y[rows.kept]), x, y)


def _table_system(
    reading: Reading, headers: list[str], pair: Pair, x: Floats, y: Floats, areas: Floats
) -> tuple[System, float]:
    """The system, and the factor that brings the table's numbers to its unit."""
    options, given = reading.options, given_system(reading)
    stated = {unit_in(header, LENGTH_UNITS) for header in headers} - {""}
    if len(stated) > 1:
        raise Question(f"{listed(headers, quoted=True)} are in different units.", "x", "y")
    unit = options.length_unit or next(iter(stated), pair.unit)
    sheet = reading.contents.sheet
    remarked = sheet.unit_in_remarks(_OF_POSITIONS, LENGTH_UNITS) if sheet and not stated else ""
    if stated - {unit}:
        reading.log.warnings.append(f"Positions were read in {LENGTH_UNITS[unit].label}, against their headers.")
    elif unit and remarked not in ("", unit):
        reading.log.warnings.append(f"Positions were read in {LENGTH_UNITS[unit].label}, against a note in the file.")
    if given:
        scale = LENGTH_UNITS[unit].size / given.unit if unit and not given.is_geographic else 1.0
        return given, 1.0 if np.isclose(scale, 1, rtol=1e-4) else scale
    degrees, insists = in_degree_range(x, y).mean() > 0.5, options.crs.lower() == LOCAL
    if not insists and (pair.x.in_degrees or pair.y.in_degrees) and (degrees or not unit):
        reading.log.read.append("The table names no datum, so that of GPS was assumed.")
        return LON_LAT, 1.0
    if not unit:
        raise unknown_system(reading, x, y, f"Which coordinate system are “{headers[0]}” and “{headers[1]}” in?")
    if degrees and not insists and _crowded(x * LENGTH_UNITS[unit].size, y * LENGTH_UNITS[unit].size, areas):
        raise unknown_system(
            reading, x, y, f"In {LENGTH_UNITS[unit].label}, the patches would lie on top of each other."
        )
    if degrees and not insists and not stated and max(np.ptp(x), np.ptp(y)) < 0.1 * np.hypot(x, y).min():
        reading.log.warnings.append(
            f"Positions were read in {LENGTH_UNITS[unit].label}, but they look like degrees. If they are longitude "
            "and latitude, import again with the coordinate system EPSG:4326."
        )
    reading.log.chosen["length_unit"] = LENGTH_UNITS[unit].label
    return System(unit), 1.0


def _crowded(x: Floats, y: Floats, areas: Floats) -> bool:
    """Whether the patches, even without the largest, are far too big for the space between their centres."""
    span, sizes = max(np.ptp(x), np.ptp(y)), areas[areas > 0]
    return len(sizes) > 1 and bool(np.sort(sizes)[:-1].sum() > 4 * span**2)


def _placed(reading: Reading, rows: Rows, system: System, x: Floats, y: Floats) -> Positions:
    rows.reject(_stray_zeros(x, y, rows.kept, system), "its position is zero, far from all the others")
    if system.is_geographic:
        rows.reject(~in_degree_range(x, y), lambda i: f"({x[i]:g}, {y[i]:g}) is not a longitude and latitude")
    image = system.convert(x, y, LON_LAT if system.on_earth else System("km"))
    rows.reject(~(np.hypot(*image) < 1e9), lambda i: f"its position, ({x[i]:g}, {y[i]:g}), is off the Earth")
    rows.require_some()
    placement = place(reading, system, x[rows.kept], y[rows.kept])
    east, north = system.convert(x, y, placement.plane)
    if placement.region:
        rows.omit(~shapely.intersects_xy(placement.region, east, north), "outside the study area")
    return east, north, placement


def _codes_for_unknown(x: Floats, y: Floats, kept: Booleans) -> Booleans:
    """Such as −9999, where that is far from all the other positions."""
    codes = np.isin(np.abs(x), NO_DATA_CODES), np.isin(np.abs(y), NO_DATA_CODES)
    others, found = kept & ~(codes[0] | codes[1]), np.zeros_like(kept)
    if others.sum() > 1:
        reach = 10 * max(np.ptp(x[others]), np.ptp(y[others]))
        for values, is_code in zip((x, y), codes, strict=True):
            found |= is_code & (np.abs(values - np.median(values[others])) > reach)
    return found


def _stray_zeros(x: Floats, y: Floats, kept: Booleans, system: System) -> Booleans:
    """A zero stands for "unknown" unless the other positions are near it, as on a local grid."""
    others = kept & (x != 0) & (y != 0)
    if not others.any():
        return np.zeros_like(kept)
    far = 1.0 if system.is_geographic else 1000.0
    gap = max(far, 10 * max(np.ptp(x[others]), np.ptp(y[others]))) if others.sum() > 1 else 100 * far
    stray = ((x == 0) & (np.abs(x[others]).min() > gap)) | ((y == 0) & (np.abs(y[others]).min() > gap))
    return stray | (system.is_geographic & (x == 0) & (y == 0) & (np.hypot(x[others], y[others]).min() > 2))
