"""A fish's habitat from polygons, from a raster of suitability or of classes, or from depths."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from engine.core.arrays import Booleans, Floats
from engine.core.errors import UserError
from engine.core.numbers import format_number, format_percent
from engine.core.wording import listed
from engine.formats.importers.coordinates.placing import Placement
from engine.formats.importers.reading import Reading
from engine.formats.importers.rows import Rows
from engine.formats.importers.sea.sampling import Lattice, Sampler, chosen_surface, sampler_for
from engine.formats.importers.sea.setting import sea_for
from engine.formats.importers.sea.units import DEPTH_UNITS, unit_of
from engine.formats.readers.raster import parse_classes
from engine.formats.readers.surfaces import Surface
from engine.formats.readers.tracing import traced
from engine.geography.outline import Outline
from engine.geography.repair import area_part, polygons_in
from engine.geography.world.land import COAST_ERROR
from engine.models.reserves.fish.map.habitat import with_areas_added
from engine.models.reserves.fish.map.seabed import seabed_of
from engine.models.reserves.fish.map.study import FishMap
from engine.models.reserves.fish.study.species import HabitatArea
from engine.presentation.chart import Chart, ColourScale, HeatMap
from engine.tables.questions import Question

_MOST_GRADES = 8
_FEWEST_PIXELS, _MOST_PIXELS, _MOST_CORNERS = 90_000, 2_500_000, 400_000
_PIXELS_IN_A_CELL = 6  # along a side
_MOST_CLASSES = 40
_THUMBNAIL = 500  # pixels
_MOSTLY = 2 / 3
_NOTABLE = 0.005  # of the habitat


def habitat_from_layer(reading: Reading, rows: Rows, outlines: Any, placement: Placement) -> FishMap:
    quality = np.ones(len(outlines))
    if (column := rows.column("quality", guess=False)) is not None:
        quality = rows.numbers(column)
        rows.reject_cells(~(quality >= 0), column, "“{}” in “{}” is not a quality of 0 or more")
    rows.settle()
    outlines, quality = outlines[rows.kept], _scaled(reading, quality[rows.kept])
    study = sea_for(reading, placement, outlines)
    if placement.region:
        outlines = np.array([area_part(each) for each in shapely.intersection(outlines, placement.region)])
    grades = [
        (mean, shapely.union_all(outlines[among])) for mean, among in _grades(reading, quality, shapely.area(outlines))
    ]
    study = _with_coast_giving_way(reading, study, shapely.union_all([shape for _, shape in grades]))
    return _with_habitat(reading, study, _title(reading), grades)


def _with_coast_giving_way(reading: Reading, study: FishMap, habitat: Any) -> FishMap:
    """Outlines that stray onto the built-in land only by about its own error follow the true shore, and it does not."""
    shores = np.array([part.shape for part in study.land], dtype=object)
    met = shapely.intersects(habitat, shores) & study.world_coast
    dry = area_part(shapely.union_all(shapely.intersection(shores[met], habitat)))
    if not dry.area:
        return study
    wet = area_part(dry.intersection(study.water.intersection(dry.buffer(COAST_ERROR, 2)).buffer(COAST_ERROR, 4)))
    if wet.area < _MOSTLY * dry.area:
        return study
    reading.log.read.append(f"The built-in coast is rough, and gave way to {format_number(wet.area)} km² of habitat.")
    land = (part for shape in shapely.difference(shores, wet) for part in polygons_in(shape) if part.area > 1e-6)
    return study.changed(land=tuple(map(Outline.of, land)))


def habitat_from_raster(reading: Reading) -> FishMap:
    surface = chosen_surface(reading, "suitab|habitat|quality", "Which shows the habitat?")
    sampler = sampler_for(reading, surface)
    lattice = _lattice(sampler)
    values = _covering(sampler.values(surface, lattice, smooth=False))
    _show(reading, values)
    found, counts = np.unique(values[np.isfinite(values)].astype(np.float32), return_counts=True)
    if len(found) <= _MOST_CLASSES:
        reading.contents.classes = dict(zip(map(float, found.astype(str)), counts.tolist(), strict=True))
    if reading.options.classes:
        ranges = np.array(parse_classes(reading.options.classes), np.float32)
        quality = np.any([(np.float32(values) >= low) & (np.float32(values) <= high) for low, high in ranges], axis=0)
        reading.log.read.append(f"Habitat is {reading.options.classes}, all of one quality.")
    elif found[0] < 0 and not reading.options.best:
        raise Question(
            f"Its values run from {found[0]:g} to {found[-1]:g}. If they are depths or heights, import it as depths. "
            "If not, say which values are habitat.",
            "classes",
            "role",
        )
    else:
        quality = _scaled(reading, np.maximum(np.nan_to_num(values), 0), "classes")
    grades = [(mean, _outline(among, lattice, sampler)) for mean, among in _grades(reading, 1.0 * quality)]
    return _with_habitat(reading, sampler.study, _title(reading), _smoothed(grades, lattice), sampler.region)


def habitat_from_depths(reading: Reading) -> FishMap:
    options = reading.options
    surface = chosen_surface(reading, r"elev|depth|bath|topo|height|altitude|^z\b", "Which holds the depths?")
    sampler = sampler_for(reading, surface)
    lattice = _lattice(sampler)
    values = _covering(sampler.values(surface, lattice, smooth=True))
    _show(reading, values)
    depths = values * _downwards(sampler, surface, values, lattice)
    unit = unit_of(reading, "depth_unit", surface.unit, DEPTH_UNITS)
    if unit is None:
        span = f"{format_number(np.nanmin(values))} to {format_number(np.nanmax(values))}"
        says = f"The file says “{surface.unit}”, which is not one that Refugia knows." if surface.unit else ""
        question = f"In which unit are its values, from {span}? {says or 'The file does not say.'}"
        raise Question(question, "depth_unit", "deepest")
    depths *= unit.size
    reach = f"The water here is up to {format_number(max(np.nanmax(depths), 0))} m deep."
    if options.deepest is None:
        raise Question(f"Between which depths does the fish live? {reach}", "shallowest", "deepest")
    if not 0 <= options.shallowest < options.deepest:
        raise Question("Give both depths as metres below the surface, the shallower first.", "shallowest", "deepest")
    name = f"{format_number(options.shallowest)} to {format_number(options.deepest)} m deep"
    # Land is often stored as a depth of 0.
    band = (depths >= options.shallowest) & (depths <= options.deepest) & (depths > 0)
    if not band.any():
        raise Question(f"No water here is {name}. {reach}", "shallowest", "deepest")
    reading.log.read.append(f"Habitat is the water {name}, with depths interpolated between the cells.")
    if (gaps := np.isnan(values)[sampler.in_water(lattice)].mean()) > 0.02:
        reading.log.warnings.append(
            f"The file has no depth for {format_percent(gaps)} of the water, which is no habitat."
        )
    grades = _smoothed([(1.0, _outline(band, lattice, sampler))], lattice)
    return _with_habitat(reading, sampler.study, name, grades, sampler.region)


def _title(reading: Reading) -> str:
    return reading.path.name.partition(".")[0].replace("_", " ") or "Habitat"


def _lattice(sampler: Sampler) -> Lattice:
    lattice = Lattice.over(sampler.region, sampler.cell / _PIXELS_IN_A_CELL, _MOST_PIXELS, _FEWEST_PIXELS)
    if lattice.side > 1.5 * sampler.cell:
        sampler.reading.log.warnings.append(
            f"Its cells were sampled every {format_number(1000 * lattice.side, 2)} m, so narrower habitat is drawn "
            "only roughly. A smaller study area keeps more detail."
        )
    return lattice


def _show(reading: Reading, values: Floats) -> None:
    """For the preview, until there is a study."""
    step, low, high = max(values.shape) // _THUMBNAIL + 1, float(np.nanmin(values)), float(np.nanmax(values))
    scale = ColourScale("Value", low, max(high, low + 1e-9))
    image = HeatMap(values[::step, ::step], (0, 0, values.shape[1], values.shape[0]), scale)
    reading.contents.picture = Chart("", [image], is_map=True, to_scale=False)


def _covering(values: Floats) -> Floats:
    if np.isnan(values).all():
        raise Question("The file has no data in the study area.", "crop")
    return values


def _downwards(sampler: Sampler, surface: Surface, values: Floats, lattice: Lattice) -> int:
    """1 if its values are depths, and −1 if they are heights."""
    reading = sampler.reading
    wet = values[sampler.in_water(lattice) & np.isfinite(values)]
    by_water = (
        "up" if (wet < 0).sum() > 4 * (wet > 0).sum() else "down" if (wet > 0).sum() > 4 * (wet < 0).sum() else ""
    )
    plain = sampler.study.land or not np.nanmin(values) < 0 < np.nanmax(values)
    way = reading.options.positive or surface.positive.lower() or (by_water if plain else "")
    if way not in ("up", "down"):
        raise Question("Are depths negative or positive in this file? It has both signs.", "positive")
    reading.log.chosen["positive"] = "Negative" if way == "up" else "Positive"
    reading.log.read.append("Negative values are under water." if way == "up" else "Positive values are under water.")
    return -1 if way == "up" else 1


def _scaled(reading: Reading, values: Floats, *other_answers: str) -> Floats:
    best = reading.options.best
    if best is None and values.max() > 1 + 1e-6:
        question = f"Its values run up to {values.max():g}. Which value stands for the best habitat?"
        classes = " If they are classes, say instead which are habitat." if other_answers else ""
        raise Question(question + classes, "best", *other_answers)
    if best is not None and best <= 0:
        raise Question("The value of the best habitat must be above 0.", "best")
    return np.minimum(values / (best or 1), 1)


def _grades(reading: Reading, quality: Floats, areas: Floats | None = None) -> Iterator[tuple[float, Booleans]]:
    """From the poorest. Many qualities are pooled into a few, each at its mean, which keeps the total."""
    labels = quality
    if len(np.unique(quality[quality > 0])) > _MOST_GRADES:
        labels = np.ceil(quality / quality.max() * _MOST_GRADES)
        reading.log.read.append(f"Its qualities were pooled into {_MOST_GRADES} grades, each at its mean.")
    for label in np.unique(labels[labels > 0]):
        among = labels == label if areas is None else (labels == label) & (areas > 0)
        if among.any():
            mean = np.average(quality[among], weights=None if areas is None else areas[among])
            yield float(f"{mean:.4g}"), among


def _outline(cells: Booleans, lattice: Lattice, sampler: Sampler) -> Any:
    if (corners := np.count_nonzero(np.diff(np.diff(cells, axis=0), axis=1))) > _MOST_CORNERS:
        raise Question(f"Its habitat has {corners:,} corners, and the limit is {_MOST_CORNERS:,}. Crop it.", "crop")
    return area_part(traced(cells.astype(np.uint8), cells, lattice.transform, sampler.reading.progress)[0])


def _smoothed(grades: Sequence[tuple[float, Any]], lattice: Lattice) -> Sequence[tuple[float, Any]]:
    """Without the pixels' steps. Grades that meet keep theirs, so that no gap opens between them."""
    if len(grades) != 1:
        return grades
    quality, shape = grades[0]
    smooth = shapely.make_valid(shape.simplify(0.95 * lattice.side), method="structure", keep_collapsed=False)
    return [(quality, smooth if abs(smooth.area / shape.area - 1) < _NOTABLE else shape)]


def _with_habitat(
    reading: Reading, study: FishMap, name: str, grades: Sequence[tuple[float, Any]], region: Any = None
) -> FishMap:
    options, log = reading.options, reading.log
    shapes = [area_part(shape if region is None else shape.intersection(region)) for _, shape in grades]
    areas = [
        HabitatArea(
            id=f"{name}, quality {quality:g}" if len(grades) > 1 else name, shape=Outline.of(shape), quality=quality
        )
        for (quality, _), shape in zip(grades, shapes, strict=True)
        if shape.area > 0
    ]
    names = [each.name for each in study.species if options.species in ("", each.name)]
    alone = with_areas_added(study, areas, names, replacing=True)
    seabed = seabed_of(alone, next(each for each in alone.species if each.name in names))
    if not seabed.grades:
        raise UserError("It holds no habitat in this sea: it is all of quality 0, on land, or outside the sea.")
    log.headline = f"{format_number(seabed.area, 5)} km² of habitat"
    whole = shapes[0] if len(shapes) == 1 else shapely.union_all(shapes)
    inside = whole.intersection(study.sea.shape).area
    if whole.area - inside > _NOTABLE * whole.area:
        log.warnings.append(f"{format_number(whole.area - inside)} km² more lies outside the sea, and is not used.")
    if inside - seabed.area > 1e-4 * inside:
        notes = log.warnings if inside - seabed.area > _NOTABLE * inside else log.read
        notes.append(f"{format_number(inside - seabed.area)} km² more lies on land, and is not used.")
    if options.keep_habitat:
        log.read.append(f"It was added to the habitat of {listed(names)}.")
        return with_areas_added(study, areas, names)
    log.read.append(f"It is now the whole habitat of {listed(names)}.")
    return alone
