"""One coordinate of every row, put together from its column and any others of minutes, seconds and hemisphere."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.formats.importers.rows import Rows
from engine.geography.systems import system_named
from engine.tables.angles import EAST_OR_WEST, read_angle, side_named
from engine.tables.cells import cell_text, is_missing
from engine.tables.headers import ANGLE_WORDS, WHOLE_DEGREES, folded, names_degrees
from engine.tables.questions import Question

_MINUTES = "(?:dec(?:imal)? ?)?(?:arc ?)?(?:m|mm|mins?|minu\\w+)(?: ?dec(?:imal)?)?"
_SECONDS = "(?:dec(?:imal)? ?)?(?:arc ?)?(?:s|ss|secs?|sek|seg|se[ckg][ou]nd\\w*)"
_HEMISPHERE = (
    r"hem\w*|halbkugel|полушарие|quadrant|.*greenwich|"
    r"(?:[nsewo]|north|south|east|west)(?: or)? ?(?:[nsewo]|north|south|east|west)|column"
)
_DIRECTION = "h|dir|direction|ref|sign|side|card(?:inal)?"
_SAMPLE_ROWS = 500
_SIDES = {"x": ("E", "W", EAST_OR_WEST), "y": ("N", "S")}
_OTHER_AXIS = {"x": "y", "y": "x"}


@dataclass(eq=False)
class Coordinate:
    values: Floats  # NaN where a row gives none
    columns: list[int]  # all that it is made from, the main one first
    in_degrees: bool = False
    faults: dict[int, str] = field(default_factory=dict)  # by row
    warnings: list[str] = field(default_factory=list)


def read_coordinate(rows: Rows, column: int, axis: str) -> Coordinate:
    header = rows.sheet.headers[column]
    named = names_degrees(header)
    found = Coordinate(rows.numbers(column, degrees=named), [column], named)
    sides = [""] * len(rows.kept)
    for index in np.flatnonzero(np.isnan(found.values)).tolist():
        cell = rows.sheet.rows[index][column]
        angle = read_angle(cell)
        if np.isfinite(angle.degrees) and (named or angle.side or re.search("[°º˚]", str(cell))):
            (found.values[index], sides[index]), found.in_degrees = angle, True
    if not found.in_degrees and not (np.abs(found.values) > 360).any():
        found.in_degrees = _is_geographic(rows.options.crs) or hemisphere_column(rows, [column], axis, []) is not None
    if not found.in_degrees:
        return found
    if _may_be_packed(rows, column):
        found.warnings.append(
            f"“{header}” was read as decimal degrees. If 40.1536 would mean 40°15′36″ there, write it that way."
        )
    _add_minutes_and_seconds(rows, found, axis)
    if (other := hemisphere_column(rows, found.columns, axis, found.warnings)) is not None:
        found.columns.append(other)
        sides = [own or side_in(text, axis) for own, text in zip(sides, rows.sheet.texts(other), strict=True)]
    stated = next(filter(None, map(side_named, folded(header).split())), "") if named else ""
    # Under “Longitude (W)” some people add a minus sign as well.
    unsigned = stated in _SIDES[axis] and not any(sides) and (found.values > 0).any()
    if unsigned and _resolved(rows, [stated], column)[0] in ("W", "S"):
        found.values = -found.values
    return _signed(rows, found, sides, axis) if any(sides) else found


def _is_geographic(crs: str) -> bool:
    with suppress(UserError):  # which is raised again where the system is settled
        return bool(crs and (system := system_named(crs)) and system.is_geographic)
    return False


def _may_be_packed(rows: Rows, column: int) -> bool:
    """Whether the header speaks of minutes, and every cell's decimals could be those."""
    if not re.search(r"\b(?:dms|ddm|dm|dd ?mm\w*)\b", folded(rows.sheet.headers[column])):
        return False
    return all(re.fullmatch(r"-?\d+(?:[.,][0-5]\d*)?|", text) for text in rows.kept_texts(column))


def part_columns(headers: tuple[str, ...], column: int, axis: str) -> list[int]:
    """The columns of minutes, and then of seconds, that go with a column of degrees."""
    parts: list[int] = []
    names = [re.sub(r" \d+$", "", folded(header)) for header in headers]
    unnamed = f"column|(?:{ANGLE_WORDS[axis]})\\d?"  # as under a merged header, or “lat (′)”
    stem = re.sub(f" (?:{WHOLE_DEGREES})$", "", names[column])  # such as the “y” of “y_deg”
    for pattern in (_MINUTES, _SECONDS):
        own = f"(?:{ANGLE_WORDS[axis]}{f'|{stem}' * (stem != names[column])}) ?(?:{pattern})"
        if re.match(f"(?:{WHOLE_DEGREES}) ", names[column]):  # otherwise “min lat” is the least latitude
            own += f"|(?:{pattern}) ?(?:{ANGLE_WORDS[axis]})"
        following = column + len(parts) + 1
        found = [
            i
            for i, name in enumerate(names)
            if i != column
            and (re.fullmatch(own, name) or (i == following and re.fullmatch(f"{pattern}|{unnamed}", name)))
        ]
        if not found or (not parts and any(re.search(r"\bmax", name) for name in names) and found[0] != following):
            break
        parts.append(following if following in found else found[0])
    return parts


def side_in(text: str, axis: str) -> str:
    """The side of this axis that a cell names, alone or with the other's, as “NW” does."""
    words = [text] if side_named(text) else folded(text).split() if len(text) > 2 else list(text)
    sides = [side_named(word) for word in words]
    own = [side for side in sides if side in _SIDES[axis]]
    return own[0] if all(sides) and len(own) == 1 else ""


def hemisphere_column(rows: Rows, own: list[int], axis: str, warnings: list[str]) -> int | None:
    """A slope's aspect and a region's name are also N or S, so the header or the column's place must agree."""
    doubtful = []
    for column, header in enumerate(rows.sheet.headers):
        texts = [cell_text(row[column]) for row in rows.sheet.rows[:_SAMPLE_ROWS] if not is_missing(row[column])]
        sides = {text: side_in(text, axis) for text in set(texts)}
        if column in own or sum(bool(sides[text]) for text in texts) <= len(texts) / 2:
            continue
        name, beside = re.sub(r" \d+$", "", folded(header)), column in (min(own) - 1, max(own) + 1)
        of_axis = f"(?:{ANGLE_WORDS[axis]}) ?(?:{_HEMISPHERE}|{_DIRECTION})|(?:hem\\w*|dir) (?:{ANGLE_WORDS[axis]})"
        if re.fullmatch(f"{_HEMISPHERE}|{of_axis}", name) or (beside and re.fullmatch(_DIRECTION, name)):
            return column
        # An aspect takes all the compass points, and a region has no twin that holds those of the other axis.
        says_so = re.search(rf"(?:\b|gps)(?:{ANGLE_WORDS[axis]})\b", name)
        if column in _of_one_axis(rows, axis) and (says_so or (beside and _of_one_axis(rows, _OTHER_AXIS[axis]))):
            return column
        if {"S", "W", EAST_OR_WEST} & set(sides.values()):
            doubtful.append(header)
    warnings += [
        f"“{header}” holds compass points, and was not taken for the hemisphere. If it is that, name it “Hemisphere”."
        for header in doubtful
    ]
    return None


def _of_one_axis(rows: Rows, axis: str) -> list[int]:
    """The columns that hold nothing but the sides of this axis."""
    sample = rows.sheet.rows[:_SAMPLE_ROWS]
    held = ({cell_text(row[i]) for row in sample if not is_missing(row[i])} for i in range(len(rows.sheet.headers)))
    return [i for i, texts in enumerate(held) if texts and all(side_named(text) in _SIDES[axis] for text in texts)]


def _add_minutes_and_seconds(rows: Rows, found: Coordinate, axis: str) -> None:
    column, known = found.columns[0], np.isfinite(found.values)
    parts = part_columns(rows.sheet.headers, column, axis)
    parts = list(takewhile(lambda part: any(re.search(r"\d", text) for text in rows.sheet.texts(part)), parts))
    if not parts or (found.values[known] % 1 != 0).mean() > 0.5:
        return  # decimal degrees are complete as they are
    size, negative = np.abs(found.values), np.signbit(found.values)
    fraction = size % 1 > 0
    for power, part in enumerate(parts, 1):
        values = rows.numbers(part, degrees=True)
        for index in np.flatnonzero(np.isnan(values)).tolist():
            text = str(rows.sheet.rows[index][part])
            needless = is_missing(text) and (fraction[index] or power == 2)
            values[index] = 0 if needless else read_angle(text.rstrip("'′’\"″”")).degrees
        for index in np.flatnonzero(known & (~(np.abs(values) <= 60) | (fraction & (values != 0)))).tolist():
            found.faults[index] = f"“{rows.sheet.headers[part]}” does not hold minutes or seconds that fit its degrees"
        size, negative, fraction = (
            size + np.abs(values) / 60**power,
            negative | (values < 0),
            fraction | (values % 1 > 0),
        )
    found.values = np.where(negative, -size, size)
    found.columns += parts


def _signed(rows: Rows, found: Coordinate, sides: list[str], axis: str) -> Coordinate:
    header, given = rows.sheet.headers[found.columns[0]], np.array(_resolved(rows, sides, found.columns[-1]))
    marked, foreign = given != "", ~np.isin(given, ("", *_SIDES[axis]))
    if foreign.sum() > marked.sum() / 2:
        raise Question(f"The hemispheres in “{header}” show that longitude and latitude are swapped.", "x", "y")
    negative = np.isin(given, ("W", "S"))
    for faulty, fault in (
        (foreign, f"“{header}” names a hemisphere of the other axis"),
        (marked & ~negative & (found.values < 0), f"the sign and the hemisphere of “{header}” disagree"),
        (~marked & (found.values > 0) & negative[rows.kept].any(), f"“{header}” names no hemisphere, as others do"),
    ):
        found.faults |= dict.fromkeys(np.flatnonzero(faulty).tolist(), fault)
    found.values = np.where(negative, -np.abs(found.values), found.values)
    return found


def _resolved(rows: Rows, sides: list[str], column: int) -> list[str]:
    """With each O as east or west, from the user's word, the column's other letter or the table's language."""
    if EAST_OR_WEST not in sides:
        return sides
    own, every = folded(rows.sheet.headers[column]), " ".join(map(folded, rows.sheet.headers))
    east = "W" in sides or bool(
        re.search(r"\b(?:o ?w|w ?o)\b", own) or re.search(r"\b(?:lae?nge|lengte|flae?che)", every)
    )
    west = "E" in sides or bool(re.search(r"\b(?:e ?o|longitud|longitudine|superficie|nom|nombre|nome)\b", every))
    meaning = rows.options.letter_o or ("" if east == west else "east" if east else "west")
    if not meaning:
        raise Question(
            f"Does the O in “{rows.sheet.headers[column]}” mean east (Ost) or west (ouest, oeste)?", "letter_o"
        )
    rows.log.chosen["letter_o"] = meaning
    return [meaning[0].upper() if side == EAST_OR_WEST else side for side in sides]
