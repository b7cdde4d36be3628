"""GIS layers, through pyogrio: Shapefile, GeoPackage, File Geodatabase, MapInfo, GeoJSON, KML and GPX."""

import math
import re
import sqlite3
import tempfile
import warnings
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from engine.core.errors import UserError
from engine.core.numbers import counted
from engine.core.progress import Progress
from engine.core.wording import listed
from engine.formats.readers.offline import vector_library
from engine.formats.readers.shapefile import attribute_encoding, require_whole
from engine.formats.readers.sidecars import system_beside
from engine.formats.readers.staging import DataSet, staged
from engine.formats.readers.tracks import GPX_LAYERS, enclosed
from engine.tables.cells import Cell
from engine.tables.limits import MOST_FEATURES, MOST_VERTICES, require_at_most
from engine.tables.questions import Question
from engine.tables.sheet import Sheet, distinct

_SHAPE_NOUNS = ("point", "line", "area")  # by dimension
# What GDAL makes of KML's own tags, which are not the user's attributes.
_KML_FIELDS = {"timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}
_NAMED_SYSTEM = re.compile(rb'"crs"\s*:\s*\{[^{}]*\{\s*"name"\s*:\s*"([^"]+)"')


@dataclass(frozen=True, eq=False)
class Layer:
    sheet: Sheet  # the attributes
    shapes: Any  # an array of Shapely geometries, flat, in the file's coordinates; None where a feature has none
    crs: str  # as the file declares it, or ""
    is_folder: bool = False  # KML's folders are parts of one collection
    notes: tuple[str, ...] = ()
    beside: tuple[str, ...] = ()  # what else the file holds that is not a layer of shapes

    @property
    def dimension(self) -> int:
        """The highest: 2 for areas, 1 for lines, 0 for points, −1 for none."""
        return int(shapely.get_dimensions(self.shapes).max(initial=-1))

    @property
    def description(self) -> str:
        return (
            counted(len(self.shapes), _SHAPE_NOUNS[self.dimension])
            if self.dimension >= 0
            else "no shapes that can be read"
        )


def read_layers(path: Path, encoding: str, progress: Progress) -> dict[str, Layer]:
    pyogrio = vector_library()
    warnings.filterwarnings("ignore", "Non closed ring detected")  # the account says so
    parts: dict[tuple[Any, ...], list[Layer]] = {}
    with tempfile.TemporaryDirectory(prefix="refugia-") as folder:
        data_sets, beside = staged(path, Path(folder))
        for number, data in enumerate(data_sets):
            beside += (rasters := _rasters_in(data.copy))
            try:
                for index, (name, kind) in enumerate(pyogrio.list_layers(data.copy)):
                    progress.check()
                    beside += [name] * (kind is None)
                    if kind is None or (data.copy.suffix == ".gpx" and name not in GPX_LAYERS):
                        continue
                    layer = _read_layer(data, index, encoding)
                    whole = (data.series, layer.crs) if data.series else (number, index)
                    if len(layer.shapes) or data.copy.suffix != ".gpx":
                        parts.setdefault((data.name if name == data.copy.stem else name, *whole), []).append(layer)
            except (RuntimeError, ValueError, LookupError, shapely.errors.ShapelyError) as error:
                if data.copy.suffix == ".json" and len(data_sets) > 1:
                    continue  # an archive's metadata
                if isinstance(error, pyogrio.errors.CRSError) and data.copy.suffix == ".shp":
                    raise UserError("Its .prj file is damaged. Remove that, and name the coordinate system.") from None
                if rasters:
                    raise UserError("This GeoPackage holds a raster. Save that from a GIS as a GeoTIFF.") from None
                cause = str(error).partition(";")[0].replace(str(data.copy), data.name + data.copy.suffix)
                raise UserError(f"It is damaged, or is not what its suffix says ({cause}).") from None
    layers = (replace(_from_parts(each), beside=tuple(dict.fromkeys(beside))) for each in parts.values())
    return dict(zip(distinct(key[0] for key in parts), layers, strict=True))


def _from_parts(parts: list[Layer]) -> Layer:
    layer = joined(parts)
    note = f"The layer was packed in {len(parts)} parts, which were joined."
    return replace(layer, notes=(*layer.notes, note)) if len(parts) > 1 else layer


def described(layers: dict[str, Layer]) -> str:
    return "; ".join(f"“{name}” ({layer.description})" for name, layer in layers.items()) or "none"


def unread_beside(layers: dict[str, Layer], read: list[str]) -> list[str]:
    """Sentences for the account."""
    unread, others = {name: layer for name, layer in layers.items() if name not in read}, layers[read[0]].beside
    found = [f"These layers were not read: {described(unread)}."] if unread else []
    return found + [f"These other tables and files in it were not read: {listed(others, 20, quoted=True)}."] * bool(
        others
    )


def pick_layers(layers: dict[str, Layer], wanted: tuple[str, ...], dimensions: tuple[int, ...]) -> list[str]:
    """Those that the user named; or else the only one of the first of `dimensions` that any has."""
    menu = described(layers)
    by_name = {name.casefold(): name for name in layers} | {name: name for name in layers}
    names = [by_name.get(name) or by_name.get(name.casefold(), name) for name in dict.fromkeys(wanted)]
    for name in names:
        if name not in layers:
            raise Question(f"There is no layer “{name}”. The layers are: {menu}.", "layers")
        if layers[name].dimension not in dimensions:
            if 1 in dimensions:
                raise Question(f"The layer “{name}” has no lines or areas. The layers are: {menu}.", "layers")
            raise Question(f"The layer “{name}” has no areas. The layers are: {menu}.", "layers")
    for dimension in () if names else dimensions:
        if names := [name for name, layer in layers.items() if layer.dimension == dimension]:
            if len(names) > 1 and not layers[names[0]].is_folder:
                raise Question(f"Which layer is it? The layers are: {menu}.", "layers")
            break
    if not names:
        raise UserError(
            f"It has no areas (polygons). In a GIS, close lines into polygons or buffer points. Its layers are: {menu}."
        )
    if len({layers[name].crs for name in names}) > 1:
        raise Question(
            f"{listed(names, quoted=True)} are in different coordinate systems. Import one at a time.", "layers"
        )
    return names


def joined(layers: list[Layer]) -> Layer:
    if len(layers) == 1:
        return layers[0]
    headers = tuple(dict.fromkeys(header for layer in layers for header in layer.sheet.headers))
    records = [dict(zip(layer.sheet.headers, row, strict=True)) for layer in layers for row in layer.sheet.rows]
    rows = [[record.get(header, "") for header in headers] for record in records]
    notes = tuple(dict.fromkeys(note for layer in layers for note in layer.notes))
    shapes = np.concatenate([layer.shapes for layer in layers])
    return Layer(Sheet(headers, rows, range(1, len(rows) + 1)), shapes, layers[0].crs, notes=notes)


def _read_layer(data: DataSet, index: int, encoding: str) -> Layer:
    path, note = data.copy, data.note
    pyogrio, is_kml = vector_library(), path.suffix == ".kml"
    count = pyogrio.read_info(path, layer=index, force_feature_count=True)["features"]
    require_at_most(count, MOST_FEATURES, "features")
    if path.suffix == ".shp":
        count = require_whole(path)
        if not encoding and not path.with_suffix(".cpg").exists():
            encoding, note = attribute_encoding(path)
    about, _, binary, fields = pyogrio.raw.read(
        path, layer=index, encoding=encoding if path.suffix == ".shp" and encoding else None, datetime_as_string=True
    )
    vertices = sum(len(shape) for shape in binary if shape is not None) / 16
    require_at_most(vertices, MOST_VERTICES, "vertices", "Simplify it, or cut out the part that you need.")
    with np.errstate(invalid="ignore"):
        as_drawn = shapely.from_wkb(binary, on_invalid="ignore")
        shapes = as_drawn.copy()
        shapes[shapely.is_missing(as_drawn)] = shapely.from_wkb(binary[shapely.is_missing(as_drawn)], on_invalid="fix")
    notes = [note] if note else []
    if path.suffix == ".shp" and count > len(shapes):
        notes.append(f"Features that the .dbf marks as deleted were passed over ({count - len(shapes):,} in all).")
    if shapely.has_z(shapes).any():
        notes.append("Heights were ignored.")
    if unclosed := int((shapely.is_missing(as_drawn) & ~shapely.is_missing(shapes)).sum()):
        notes.append(f"Outlines that did not end at their start were closed ({unclosed:,} in all).")
    if path.suffix == ".gpx" and (shapely.get_dimensions(shapes) == 1).any():
        shapes = enclosed(shapes)
        notes.append("A track or route that ends near its start was taken as the outline of an area.")
    attributes = dict(zip(about["fields"], fields, strict=True))
    if is_kml and (hidden := list(attributes.get("visibility", ())).count(0)):
        notes.append(f"Placemarks that are switched off in Google Earth were read too ({hidden:,} in all).")
    kept = {
        name: values
        for name, values in attributes.items()
        if not (is_kml and name in _KML_FIELDS) and (path.suffix != ".gpx" or any(map(_cell, values.tolist())))
    }
    columns = [[_cell(value) for value in values.tolist()] for values in kept.values()]
    rows = list(zip(*columns, strict=True)) if columns else [()] * len(shapes)
    sheet = Sheet(tuple(kept), rows, range(1, len(rows) + 1))
    return Layer(sheet, shapely.force_2d(shapes), _declared_system(path, about["crs"] or ""), is_kml, tuple(notes))


def _declared_system(path: Path, found: str) -> str:
    """GDAL takes a GeoJSON whose system it does not know for longitude and latitude, and passes over an odd .prj."""
    if path.suffix in (".geojson", ".json") and found in ("EPSG:4326", "EPSG:4979"):
        named = _NAMED_SYSTEM.search(path.read_bytes())
        return found if not named or re.search(rb"(?i)4326|4979|CRS:*84|WGS.?84", named[1]) else named[1].decode()
    return found or system_beside(path)


def _rasters_in(path: Path) -> list[str]:
    if path.suffix != ".gpkg":
        return []
    with suppress(sqlite3.Error), closing(sqlite3.connect(path)) as database:
        query = "SELECT table_name FROM gpkg_contents WHERE data_type NOT IN ('features', 'attributes', 'aspatial')"
        return [str(name) for (name,) in database.execute(query)]
    return []


def _cell(value: Any) -> Cell:
    if type(value) is float:
        return "" if math.isnan(value) else value
    return "" if value is None else str(value).strip()
