"""A column that holds both coordinates, as “52.1, 0.02” or “POINT (0.02 52.1)” does, set out as two."""

import math
import re
from dataclasses import replace

from engine.core.wording import listed
from engine.tables.angles import read_angle
from engine.tables.cells import is_missing, read_number
from engine.tables.headers import ANGLE_WORDS, folded, guess_columns
from engine.tables.sheet import Sheet, distinct

_HEADER = re.compile(
    r"[ck]oord|geom|wkt|location|position|gps|lat ?l[on]|long? ?lat|latitude longitude|longitude latitude|^xy$"
)
_POINT = re.compile(r"POINT ?Z? ?\(\s*(\S+)\s+([^\s)]+)[^)]*\)", re.IGNORECASE)
_ZONED = re.compile(r"(\d\d? ?[C-X]) +(0?\d{6}(?:\.\d+)?)(?: ?m? ?E)?(?:,? +(\d{6,8}(?:\.\d+)?)(?: ?m? ?N)?)?")
_TWO = re.compile(
    r"(.+?[NSEW])[,; ]+(.+[NSEW])|([NSEW].+?)[,; ]+([NSEW].+)|\(?([^,;]+?)\s*[,;]\s*([^,;]+?)\)?|(\S+)\s+(\S+)"
)


def with_coordinates_apart(sheet: Sheet) -> Sheet:
    """Where nothing shows which is which, the new columns get names that play no role, so the user is asked."""
    sheet = _with_zone_apart(sheet)
    if {"x", "y"} <= guess_columns(sheet.headers).keys():
        return sheet
    for column, header in enumerate(sheet.headers):
        texts = sheet.texts(column) if _HEADER.search(folded(header)) else []
        halves = [_halves(text) for text in texts]
        found = [(text, pair) for text, pair in zip(texts, halves, strict=True) if all(pair)]
        if 2 * len(found) > sum(not is_missing(text) for text in texts):
            return _set_out(sheet, column, _names(header, *found[0]), halves)
    return sheet


def _with_zone_apart(sheet: Sheet) -> Sheet:
    """From “33U 286448 5542886”, or “33U 286448” beside a northing, as a GPS receiver shows them."""
    for column, cell in enumerate(sheet.rows[0] if sheet.rows else ()):
        if first := _ZONED.fullmatch(str(cell)):
            names = ("UTM zone", "Easting", "Northing")[: 3 if first[3] else 2]
            cells = [(_ZONED.fullmatch(text), text) for text in sheet.texts(column)]
            parts = [(found.groups("") if found else ("", text, ""))[: len(names)] for found, text in cells]
            return _set_out(sheet, column, names, parts)
    return sheet


def _set_out(sheet: Sheet, column: int, wanted: tuple[str, ...], parts: list[tuple[str, ...]]) -> Sheet:
    before, after = sheet.headers[:column], sheet.headers[column + 1 :]
    names = distinct(wanted, before + after)
    rows = [[*row[:column], *own, *row[column + 1 :]] for row, own in zip(sheet.rows, parts, strict=True)]
    note = f"“{sheet.headers[column]}” was set out as {listed(names, quoted=True)}."
    return replace(sheet, headers=(*before, *names, *after), rows=rows, notes=(*sheet.notes, note))


def _halves(text: str) -> tuple[str, ...]:
    match = _POINT.fullmatch(text) or _TWO.fullmatch(text)
    halves = tuple(filter(None, match.groups())) if match else ()
    return (
        halves
        if halves and all(read_number(half) or math.isfinite(read_angle(half).degrees) for half in halves)
        else ("", "")
    )


def _names(header: str, text: str, halves: tuple[str, ...]) -> tuple[str, str]:
    side, name = read_angle(halves[0]).side, folded(header)
    if _POINT.fullmatch(text) or name == "xy":
        return "x", "y"
    if side in ("N", "S") or (not side and re.match(ANGLE_WORDS["y"], name)):
        return "Latitude", "Longitude"
    if side or re.match(ANGLE_WORDS["x"], name):
        return "Longitude", "Latitude"
    return f"{header}, first", f"{header}, second"
