"""GIS formats that are text, checked and put into the form that GDAL reads in full."""

import html
import json
import re
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

from engine.core.errors import UserError
from engine.formats.readers.unread import refuse_unread_format

_COMMENT = re.compile(r"(<!\[CDATA\[.*?\]\]>)|<!--.*?-->", re.DOTALL)
_PLACEMARK = re.compile(r"(<((?:\w+:)?)Placemark\b[^>]*(?<!/)>)(.*?)</\2Placemark>", re.DOTALL)
_GEOMETRY = re.compile(r"<((?:\w+:)?(?:Polygon|Point|LineString|LinearRing))\b[^>]*(?<!/)>.*?</\1>", re.DOTALL)
_POLYGON = re.compile(r"<((?:\w+:)?)Polygon\b[^>]*(?<!/)>.*?</\1Polygon>", re.DOTALL)
_BOUNDARY = re.compile(r"<(?:\w+:)?(outer|inner)BoundaryIs\b[^>]*(?<!/)>(.*?)</(?:\w+:)?\1BoundaryIs>", re.DOTALL)
_RING = re.compile(r"<((?:\w+:)?)coordinates\b[^>]*(?<!/)>.*?</\1coordinates>", re.DOTALL)
_COORDINATES = re.compile(r"(?:(?<=<coordinates>)|(?<=<kml:coordinates>))[^<]+")
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_CORNER = re.compile(rf"{_NUMBER},{_NUMBER}(?:,(?:{_NUMBER}|(?i:nan))?)?")
_GPX_ANGLE = re.compile(r"""\s(?:lat|lon)\s*=\s*(["'])(.*?)\1""")
_DEPTHS = {"Polygon": 2, "MultiPolygon": 3}  # of the lists round each point


def _clean_xml(text: str) -> str:
    return re.sub(r"^<\?xml[^>]*>", '<?xml version="1.0" encoding="UTF-8"?>', text)


def _clean_kml(text: str) -> str:
    text = _COMMENT.sub(lambda found: found[1] or "", _clean_xml(text))
    text = _PLACEMARK.sub(_one_geometry, _COORDINATES.sub(_checked_corners, text))
    return _POLYGON.sub(_one_ring_to_a_boundary, text)


def _one_geometry(placemark: re.Match[str]) -> str:
    """GDAL keeps only the last of a placemark's shapes, unless they are grouped."""
    prefix, shapes = placemark[2], [shape[0] for shape in _GEOMETRY.finditer(placemark[3])]
    if len(shapes) < 2:
        return placemark[0]
    rest = re.sub(rf"</?{prefix}MultiGeometry\b[^>]*>", "", _GEOMETRY.sub("", placemark[3]))
    return f"{placemark[1]}{rest}<{prefix}MultiGeometry>{''.join(shapes)}</{prefix}MultiGeometry></{prefix}Placemark>"


def _checked_corners(coordinates: re.Match[str]) -> str:
    """GDAL would skip a corner that it cannot read, or take a part of it for zero."""
    text = re.sub(r" ?, ?", ",", " ".join(html.unescape(coordinates[0]).split()))
    for corner in text.split():
        if not _CORNER.fullmatch(corner):
            raise UserError(f"The corner “{corner[:60]}” is not a longitude and a latitude, as in 10.5,50.25.")
    return text


def _clean_gpx(text: str) -> str:
    for _, value in _GPX_ANGLE.findall(text):
        if not re.fullmatch(_NUMBER, value.strip()):
            raise UserError(f"The longitude or latitude “{value[:60]}” is not a number such as 10.5.")
    return _clean_xml(text)


def _is_nested_points(value: Any, depth: int) -> bool:
    if not isinstance(value, list):
        return False
    if depth:
        return all(_is_nested_points(inner, depth - 1) for inner in value)
    return len(value) > 1 and type(value[0]) in (int, float) and type(value[1]) in (int, float)


def _one_ring_to_a_boundary(polygon: re.Match[str]) -> str:
    """Google Earth draws every ring of a boundary, and GDAL keeps one."""
    prefix, boundaries = polygon[1], _BOUNDARY.findall(polygon[0])
    rings = [(side, ring[0]) for side, inside in boundaries for ring in _RING.finditer(inside)]
    frame = "<{0}{1}BoundaryIs><{0}LinearRing>{2}</{0}LinearRing></{0}{1}BoundaryIs>"
    wrapped = [(side, frame.format(prefix, side, ring)) for side, ring in rings]
    outers, holes = ([text for side, text in wrapped if side == wanted] for wanted in ("outer", "inner"))
    if not outers:
        return polygon[0]
    # With several outer rings, each gets every hole; the repair of outlines drops those that lie outside it.
    parts = "".join(f"<{prefix}Polygon>{outer}{''.join(holes)}</{prefix}Polygon>" for outer in outers)
    return parts if len(outers) == 1 else f"<{prefix}MultiGeometry>{parts}</{prefix}MultiGeometry>"


def _clean_geojson(text: str) -> str:
    """Checked here, since GDAL would follow a link to a coordinate system, and silently drop a mistyped part."""

    def checked_keys(pairs: list[tuple[str, Any]]) -> set[str]:
        for key, value in pairs:
            if key.lower().startswith("crs") and isinstance(value, set) and value & {"href", "url"}:
                raise UserError(
                    "Its coordinate system is a link, and Refugia fetches nothing. Save the layer again from a GIS."
                )
        members = dict(pairs)
        if {"geometry", "properties"} <= members.keys() and members.get("type") != "Feature":
            raise UserError(f"A feature's type is “{members.get('type', '')}”, where GeoJSON requires “Feature”.")
        depth = _DEPTHS.get(str(members.get("type"))) if members.get("coordinates") else None
        if depth and not _is_nested_points(members["coordinates"], depth):
            raise UserError("A polygon has a corner that is not a pair of numbers. Save the layer again from a GIS.")
        inner = (name for _, value in pairs if isinstance(value, set) for name in value)
        return {*(key.lower().partition("\0")[0] for key, _ in pairs), *inner}

    if re.search(r'"type"\s*:\s*"Topology"', text):
        refuse_unread_format(PurePath("layer.topojson"))
    if '"esriGeometry' in text:
        raise UserError("Refugia does not read this format (Esri JSON). Save it as GeoJSON or a GeoPackage.")
    try:
        json.loads(text, object_pairs_hook=checked_keys, strict=False, parse_float=len)
    except json.JSONDecodeError as error:
        if text.count("{") > text.count("}"):
            raise UserError(f"It is cut short at line {error.lineno}, column {error.colno}.") from None
        raise UserError(f"It is not valid JSON at line {error.lineno}, column {error.colno}.") from None
    except (RecursionError, ValueError):
        raise UserError("This is not GeoJSON: its contents are nested too deeply or too long.") from None
    return text


CLEANERS: dict[str, Callable[[str], str]] = {
    ".geojson": _clean_geojson,
    ".json": _clean_geojson,
    ".kml": _clean_kml,
    ".gpx": _clean_gpx,
    ".prj": str,
}
