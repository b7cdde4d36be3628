"""Barriers from a layer of lines, and areas of ground from a layer of polygons."""

from typing import Any

import numpy as np
import shapely

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.numbers import counted, format_percent
from engine.core.wording import listed
from engine.formats.importers.coordinates.placing import layer_system, place
from engine.formats.importers.ground.raster import CLOSED
from engine.formats.importers.reading import Reading
from engine.formats.importers.rows import Rows
from engine.formats.importers.shapes.outlines import corners_of, layer_outlines
from engine.formats.readers.vector import Layer, described, joined, pick_layers, read_layers, unread_beside
from engine.geography.outline import Outline, Polyline
from engine.geography.plane import converted
from engine.models.patch_network.ground.cutting import with_barriers
from engine.models.patch_network.study.edits import names_in_use
from engine.models.patch_network.study.ground import Area, Barrier, resistance_fault
from engine.models.patch_network.study.network import NetworkStudy
from engine.tables.cells import read_number
from engine.tables.headers import folded
from engine.tables.questions import Question
from engine.tables.sheet import distinct

_MOST_APART = 20  # with more features than this, those that are alike become one
_HEADERS = {"resistance": ("resistance", "friction"), "crossing": ("crossing", "permeability"), "width": ("width m",)}
_KINDS = {"river": ("river", "stream", "canal", "waterway"), "fence": ("fence", "wall")}
_LACKING: dict[tuple[int, ...], str] = {
    (1,): "It has no lines.",
    (2,): "It has no areas.",
    (1, 2): "It has no lines or areas.",
}
_LONGEST_EDGE = 5.0  # km


def with_layer(reading: Reading, study: NetworkStudy, dimensions: tuple[int, ...]) -> NetworkStudy:
    """From the layer of the first of `dimensions` that the file has."""
    options, log = reading.options, reading.log
    layers = reading.sources.read(read_layers, reading.path, options.encoding, progress=reading.progress)
    reading.contents.layers = {name: layer.description for name, layer in layers.items()}
    if not any(layer.dimension in dimensions for layer in layers.values()):
        raise UserError(f"{_LACKING[dimensions]} Its layers are: {described(layers)}.")
    names = pick_layers(layers, options.layers, dimensions)
    layer = joined([layers[name] for name in names])
    reading.contents.sheet, log.chosen["layers"] = layer.sheet, names[0]
    log.read += [f"{counted(len(layer.shapes), 'feature')} from {listed(names, quoted=True)}.", *layer.notes]
    log.unused += unread_beside(layers, names)
    reading.contents.ground_kinds = ("areas" if layer.dimension == 2 else "lines",)
    rows = Rows(layer.sheet, options, log, "feature")
    rows.select()
    rows.read_names(repeats_are_faults=False)
    study = (_with_areas if layer.dimension == 2 else _with_lines)(reading, study, rows, layer, names[0])
    if unused := rows.unused_headers():
        log.unused.append(f"These fields of {reading.path.name} were not used: {listed(unused, 30, quoted=True)}.")
    return study


def _with_areas(reading: Reading, study: NetworkStudy, rows: Rows, layer: Layer, name: str) -> NetworkStudy:
    outlines = layer_outlines(reading, rows, layer)[0]
    values = _amounts(rows, "resistance", "What is the resistance of these areas? A km there counts as that many.")
    faults = ["" if np.isinf(value) else resistance_fault(value) for value in values.tolist()]
    rows.reject(np.array([bool(fault) for fault in faults]), faults.__getitem__)
    _keep_near(rows, study, outlines)
    areas = [
        Area(
            id=id_,
            shape=Outline.of(shapely.union_all(outlines[members])),
            resistance=None if np.isinf(value) else value,
        )
        for id_, members, (value,) in _groups(rows, study, name, values[:, None])
    ]
    reading.log.read.append(f"{counted(len(areas), 'area')} of ground. Where they overlap, the last one holds.")
    return study.changed(ground=[*study.ground, *areas])


def _with_lines(reading: Reading, study: NetworkStudy, rows: Rows, layer: Layer, name: str) -> NetworkStudy:
    log = reading.log
    rows.reject(~np.isin(shapely.get_type_id(layer.shapes), (1, 5)), "it is not a line")
    rows.require_some()
    x, y = corners_of(layer.shapes[rows.kept])
    placement = place(reading, layer_system(reading, layer.crs, x, y), x, y)
    source, lines = placement.source, np.where(rows.kept, layer.shapes, shapely.LineString())
    lines = converted(shapely.segmentize(lines, _LONGEST_EDGE / source.unit), source, placement.plane)
    with np.errstate(invalid="ignore"):
        rows.reject(~np.isfinite(shapely.length(lines)), "some of its coordinates are off the Earth")
        rows.reject(shapely.length(lines) == 0, "it has no length")
    shares = _amounts(rows, "crossing", "What share of the colonists get across these lines, from 0 to 1?")
    shares[np.isinf(shares)] = 0
    rows.reject((shares < 0) | (shares > 1), lambda i: f"its share, {shares[i]:g}, is not between 0 and 1")
    metres = _amounts(rows, "width", "")
    rows.reject((metres < 0) | (metres > 1e5), lambda i: f"its width, {metres[i]:g} m, is not between 0 and 100 km")
    _keep_near(rows, study, lines)
    words = f"{name} {reading.path.stem}".lower()
    kind: Any = next((kind for kind, hints in _KINDS.items() if any(hint in words for hint in hints)), "road")
    barriers = [
        Barrier(id=id_, line=Polyline.of(_merged(lines[members])), crossing=share, width=width / 1000, kind=kind)
        for id_, members, (share, width) in _groups(rows, study, name, np.column_stack([shares, metres]))
    ]
    cut = with_barriers(study, [*study.barriers, *barriers])
    lost = 1 - cut.patches.columns.area.sum() / study.patches.columns.area.sum()
    log.read.append(f"{counted(len(barriers), 'barrier')}. Colonists pass freely through any gap between two lines.")
    if cut.splits != study.splits:
        count = counted(len(cut.splits), "patch", "patches")
        log.read.append(f"Barriers run through {count}, and the new ones take {format_percent(lost)} of the habitat.")
    return cut


def _merged(lines: Any) -> Any:
    return shapely.line_merge(shapely.multilinestrings(shapely.get_parts(lines)))


def _amounts(rows: Rows, option: str, question: str) -> Floats:
    """One number for all, or a field. Infinite for what is closed. With no `question` to ask, they are 0."""
    given, headers = getattr(rows.options, option).strip(), rows.sheet.headers
    if given.lower() == CLOSED or (given not in headers and (number := read_number(given))):
        return np.full(len(rows.kept), np.inf if given.lower() == CLOSED else number.value)  # type: ignore[union-attr]
    likely = next((at for at, header in enumerate(headers) if folded(header) in _HEADERS[option]), None)
    column = rows.choose(option, rows.sheet.find(given, option) if given else likely)
    if column is None and question:
        raise Question(f"{question} Give one value for all, or a field.", option)
    if column is None:
        rows.log.read.append("No width was given, so the lines split patches but take next to nothing from them.")
        return np.zeros(len(rows.kept))
    values = np.where([text.lower() == CLOSED for text in rows.sheet.texts(column)], np.inf, rows.numbers(column))
    rows.reject_cells(np.isnan(values), column)
    rows.log.read.append(f"The {option} is from “{headers[column]}”.")
    return values


def _keep_near(rows: Rows, study: NetworkStudy, shapes: Any) -> None:
    columns = study.patches.columns
    around = shapely.multipoints(np.column_stack([columns.x, columns.y])).envelope
    far = ~shapely.dwithin(around, shapes, around.length / 2 + 10 * np.sqrt(columns.area.max()))
    if rows.kept.any() and not (rows.kept & ~far).any():
        raise UserError(
            "It lies nowhere near the patches. Check that it is of the same place, and its coordinate system."
        )
    rows.omit(far, "far from all the patches")
    rows.settle()


def _groups(rows: Rows, study: NetworkStudy, name: str, values: Floats) -> list[tuple[str, Any, list[float]]]:
    """The id, the rows and the values of each part of the ground that is to be made."""
    indices = rows.indices
    if len(indices) <= _MOST_APART:
        groups = [[index] for index in indices]
        names = [rows.names[i] if not read_number(rows.names[i] or "0") else f"{name} {i + 1}" for i in indices]
    else:
        alike = np.unique(values[indices], axis=0, return_inverse=True)[1].ravel()
        groups = [indices[alike == number].tolist() for number in range(alike.max() + 1)]
        names = [f"{name} {number + 1}" for number in range(len(groups))]
        rows.log.read.append("Features with the same values were joined, and put in rising order of them.")
    ids = distinct(names, names_in_use(study))
    return [(id_, members, values[members[0]].tolist()) for id_, members in zip(ids, groups, strict=True)]
