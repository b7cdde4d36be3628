"""A raster of resistances or of land cover, resampled onto the study's plane."""

import math
import re
from typing import Any

import numpy as np
import shapely

from engine.core.errors import UserError
from engine.core.numbers import format_number, format_percent, parse_number
from engine.core.wording import listed
from engine.formats.importers.coordinates.placing import Placement, layer_system, place
from engine.formats.importers.ground.legends import legend_of
from engine.formats.importers.reading import Reading
from engine.formats.importers.shapes.rasters import chosen_band, window_in
from engine.formats.readers.raster import RasterLayout, parse_classes, read_grid
from engine.formats.readers.surfaces import read_surfaces
from engine.geography.antimeridian import near
from engine.geography.plane import converted
from engine.geography.stored_raster import require_room
from engine.models.patch_network.study.ground import CoverClass, resistance_fault
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.raster import GroundRaster, require_cover
from engine.tables.questions import Question

READINGS = {"values": "Its values", "relative": "Its values, over the least", "classes": "By class, in a table"}
CLOSED = "closed"
_MOST_CLASSES = 64
_MARGIN = 0.25  # of the landscape's width: routes may swing this far beyond the patches
_ELSEWHERE = 3.0  # the made-up resistance of a class that is neither habitat nor known


def with_raster(reading: Reading, study: NetworkStudy, *, gave_patches: bool = False) -> NetworkStudy:
    log, grid = reading.log, reading.sources.read(read_grid, reading.path, progress=reading.progress)
    reading.contents.ground_kinds = ("raster",)
    band, (x, y) = chosen_band(reading, grid), shapely.get_coordinates(grid.footprint).T
    raster = _resampled(reading, study, grid, band, place(reading, layer_system(reading, grid.crs, x, y), x, y))
    if not len(raster.distinct):
        raise UserError("The raster has no data where the patches are.")
    how = _how_to_read(reading, raster, gave_patches)
    if how in ("values", "relative"):
        raster = _as_resistances(reading, raster, how == "relative")
        classes, made_up = list[CoverClass](), list[CoverClass]()
    else:
        classes, made_up = _classes(reading, raster, "" if how == "classes" else how)
    cell = format_number(1000 * math.sqrt(raster.cell_width * raster.cell_height))
    log.read.append(f"The ground is {reading.path.name}, as {raster.columns:,} × {raster.rows:,} cells of {cell} m.")
    if blank := float(np.isnan(raster.values).mean()):
        log.read.append(f"Cells with no data ({format_percent(blank)} of them) cannot be crossed.")
    if study.raster:
        log.warnings.append("It replaces the study's raster and its classes.")
    guesses = {each.id: each.resistance for each in made_up if each.resistance}
    return study.changed(raster=raster, cover_classes=classes, made_up_resistances=guesses)


def _resampled(
    reading: Reading, study: NetworkStudy, grid: RasterLayout, band: int, placement: Placement
) -> GroundRaster:
    """Each cell takes the value under its centre, so that no class is blended with another."""
    source, plane, columns = placement.source, placement.plane, study.patches.columns
    low, high = np.array([columns.x.min(), columns.y.min()]), np.array([columns.x.max(), columns.y.max()])
    margin = _MARGIN * (high - low).max() + math.sqrt(columns.area.max())
    window = window_in(shapely.box(*(low - margin), *(high + margin)), placement, grid)
    shared = window.intersection(grid.footprint)
    covered = converted(shared.segmentize(shared.length / 200), source, plane) if shared.area else shapely.Point()
    require_cover(study.patches, covered.bounds)
    at = np.array(~grid.transform @ shared.centroid.coords[0])
    steps = shapely.points([grid.transform @ tuple(at + step) for step in ((0, 0), (1, 0), (0, 1))])
    origin, *others = converted(steps, source, plane)
    width, height = (origin.distance(other) for other in others)
    west, south, east, north = covered.bounds
    across, up = (max(math.ceil(round(span, 3)), 1) for span in ((east - west) / width, (north - south) / height))
    require_room(across * up)
    surfaces = reading.sources.read(read_surfaces, reading.path, progress=reading.progress).values()
    surface, values = next(each for each in surfaces if each.levels[""] == (band,)), np.empty((up, across), np.float32)
    for rows in np.array_split(np.arange(up), min(up, 1 + across * up // 300_000)):
        reading.progress.step(rows[0] / up, "Laying out the ground")
        x, y = np.meshgrid(west + width * (np.arange(across) + 0.5), south + height * (rows + 0.5))
        x, y = plane.convert(x.ravel(), y.ravel(), source)
        column, row = surface.cell_of(near(x, shared.centroid.x) if source.is_geographic else x, y)
        values[rows] = surface.sampled("", column, row, reading.progress.quiet(), smooth=False).reshape(-1, across)
    return GroundRaster.of(values, west, south, width, height)


def _how_to_read(reading: Reading, raster: GroundRaster, gave_patches: bool) -> str:
    given, values = reading.options.resistance.strip().lower(), raster.distinct
    few = len(values) <= _MOST_CLASSES
    if given and given not in READINGS and "=" not in given:
        raise Question(
            f"For a raster, “{given}” must be values, relative, classes, or a list such as 41=1,52=3.", "resistance"
        )
    if not given and few and (values == values.round()).all():
        if not (gave_patches or legend_of(values.tolist())[0]):
            shown = listed([f"{value:g}" for value in values], 12)
            raise Question(
                f"Are the raster's values resistances, or codes of land cover? They are {shown}.", "resistance"
            )
        given = "classes"
    if not given and gave_patches:
        raise Question("Its values are not classes of land cover. Are they resistances?", "resistance")
    if given not in ("", "values", "relative") and not few:
        raise Question(
            f"It has {len(values):,} different values, and a table holds {_MOST_CLASSES} classes.", "resistance"
        )
    reading.log.chosen["resistance"] = READINGS.get(given or "values", given)
    return given or "values"


def _as_resistances(reading: Reading, raster: GroundRaster, relative: bool) -> GroundRaster:
    log, least, most = reading.log, float(raster.distinct[0]), float(raster.distinct[-1])
    if least <= 0:
        count = np.count_nonzero(raster.values <= 0)
        raise UserError(f"In the raster, {resistance_fault(least)}. Cells at or below 0: {count:,}.")
    log.read.append(f"Its values are resistances, from {format_number(least)} to {format_number(most)}.")
    if relative:
        log.read.append(f"They were divided by {format_number(least)}, so that the easiest ground is 1.")
        return GroundRaster.of(raster.values / least, raster.west, raster.south, raster.cell_width, raster.cell_height)
    if least > 2:
        log.offers.append("resistance")
        log.warnings.append(
            f"Even on the easiest ground a km counts as {format_number(least)}, so colonists cover only a fraction "
            "of their dispersal distance. Relative resistances would make the easiest ground 1."
        )
    return raster


def _classes(reading: Reading, raster: GroundRaster, text: str) -> tuple[list[CoverClass], list[CoverClass]]:
    """All, and those whose resistances are made up."""
    values, given, log = raster.distinct.tolist(), _parse_table(text), reading.log
    habitat, (map_name, legend) = parse_classes(reading.options.classes), legend_of(values)
    classes, made_up = [], []
    for value in values:
        name, resistance = legend.get(value, (f"Class {value:g}", _ELSEWHERE))
        if value in given:
            resistance = given[value]
        elif any(low <= value <= high for low, high in habitat):
            resistance = 1.0
        else:
            made_up.append(f"{value:g}")
        classes.append(CoverClass(id=name, value=value, resistance=None if resistance is None else float(resistance)))
    if map_name:
        log.read.append(f"The values are codes of {map_name}, so the classes have its names.")
    if absent := [f"{value:g}" for value in given if value not in values]:
        log.unused.append(f"No cell has these classes: {listed(absent, 20)}.")
    if made_up:
        log.warnings.append(
            f"The resistances of these classes are made up: {listed(made_up, 20)}. Enter the species' own on the "
            "Ground page."
        )
    return classes, [each for each in classes if f"{each.value:g}" in made_up]


def _parse_table(text: str) -> dict[float, Any]:
    """From such as "41=1, 52=3, 11=closed"."""
    table: dict[float, Any] = {}
    for entry in filter(str.strip, re.split(";" if ";" in text else ",", text)):
        value, _, resistance = (part.strip() for part in entry.partition("="))
        try:
            number = None if resistance == CLOSED else parse_number(resistance)
            table[float(np.float32(parse_number(value)))] = number
        except UserError:
            raise Question(
                f"“{entry.strip()}” is not a class and its resistance, such as 52=3.", "resistance"
            ) from None
        if number is not None and (fault := resistance_fault(number)):
            raise Question(f"For the class {value}, {fault}.", "resistance")
    return table
