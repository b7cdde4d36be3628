"""Coordinate systems that a table states in a column: a UTM zone, an EPSG code or a datum."""

import math
import re
from collections import Counter

import numpy as np

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.units import LENGTH_UNITS
from engine.core.wording import listed
from engine.formats.importers.coordinates.degrees import hemisphere_column, side_in
from engine.formats.importers.coordinates.placing import given_system
from engine.formats.importers.reading import Reading
from engine.formats.importers.rows import Rows
from engine.geography.georeference import LOCAL
from engine.geography.systems import KM_PER_DEGREE, LON_LAT, System, system_named, utm_system
from engine.tables.angles import side_named
from engine.tables.cells import is_missing
from engine.tables.headers import folded
from engine.tables.questions import Question

_ZONE_HEADER = re.compile(r"\b(?:utm|utmzone|zone|zona|zon|huso|fuso|fuseau|sone|zn|gzd|streifen|strefa)\b")
_NEW_DATUM = r"(?:wgs|etrs|nad|gda|sirgas) ?(?:19)?(?:84|89|83|94|20\d\d)"  # all within metres of that of GPS
_ZONE = re.compile(
    rf"(?:(?:utm|zone|z|{_NEW_DATUM})[ _/]*)*(?P<side>[ns]?)(?P<number>0?[1-9]|[1-5]\d|60)(?:\.0)?[ _-]*"
    rf"(?P<letter>[a-z]*)(?:[ ,(]+{_NEW_DATUM}\)?)?"
)
_CODE = re.compile(r"(epsg[: ]*)?(\d{4,6})", re.IGNORECASE)
_ZONES_APART = 200_000  # m: about the least gap between the eastings of neighbours on either side of a zone's border
_BANDS = "cdefghjklmnpqrstuvwx"
_BAND_S = (3_540_000, 4_440_000)  # the northings from 32°N to 40°N
_CODE_HEADER = re.compile(r"(?:epsg|srid|crs|srs|wkid|projection|coord\w* sys\w*)(?: ?(?:code|id))?")
# Those that differ from GPS's by more than a few metres, or may.
_OLD_DATUM = re.compile(
    r"(?:nad ?(?:19)?27|ed ?(?:19)?50|osgb|dhdn|potsdam|agd ?\d|sad ?69|psad|tokyo|pulkovo|arc ?19).*"
)


def stated_system(reading: Reading, rows: Rows, x: Floats, y: Floats, own: list[int], unit: str) -> System | None:
    """The system that the table states, if it does. `x` and `y`, which are in `unit`, are converted to it in place."""
    if reading.options.crs.lower() == LOCAL:
        return None
    _check_datum(reading, rows)
    size = LENGTH_UNITS[unit or "m"].size
    systems = _from_codes(reading, rows) or _from_zones(reading, rows, 1000 * size * x, 1000 * size * y, own)
    if not systems:
        _doubt_one_zone(reading, 1000 * size * x[rows.kept], 1000 * size * y[rows.kept])
        return None
    rows.require_some()
    for index, system in systems.items() if unit else ():
        if not (system.is_geographic or math.isclose(size, system.unit, rel_tol=1e-4)):
            x[index], y[index] = x[index] * size / system.unit, y[index] * size / system.unit
    counts = Counter(systems[index] for index in rows.indices.tolist())
    if len(counts) == 1:
        return next(iter(counts))
    reading.log.read.append(
        f"Each row was read in its own system: {listed([system.name for system in counts], quoted=True)}."
    )
    for system in counts:
        among = [index for index in rows.indices.tolist() if systems[index] == system]
        x[among], y[among] = system.convert(x[among], y[among], LON_LAT)
    return LON_LAT


def _doubt_one_zone(reading: Reading, x: Floats, y: Floats) -> None:
    """Eastings start again in each zone, so a small area across a border falls into two groups side by side."""
    if len(x) < 2 or x.min() < 1e5:
        return
    gap = np.diff(np.sort(x)).max()
    mirrored = abs(math.remainder(x.min() + x.max(), 1e6)) < 5e4  # about the border, as meridians are at 500 km
    if _ZONES_APART < gap < 1e6 and max(np.ptp(x) - gap, np.ptp(y)) < gap / 2 and mirrored:
        reading.log.warnings.append(
            f"The positions fall into two groups {gap / 1000:.0f} km apart, as they would if they were in two "
            "zones of a grid. If they are, give each row's own in a column named “UTM zone” or “EPSG”."
        )


def _check_datum(reading: Reading, rows: Rows) -> None:
    for column, header in enumerate(rows.sheet.headers):
        names = sorted(set(rows.kept_texts(column)) - {""}) if "datum" in header.lower() else []
        if not any(_OLD_DATUM.fullmatch(folded(name)) for name in names):
            continue
        if len(names) > 1:
            reading.log.warnings.append(
                f"“{header}” names several datums, {listed(names, quoted=True)}, but all were read as one."
            )
        elif not (reading.options.crs or reading.options.length_unit):
            raise Question(f"“{header}” names the datum {names[0]}. Which coordinate system is that?", "crs")


def _from_codes(reading: Reading, rows: Rows) -> dict[int, System]:
    for column, header in enumerate(rows.sheet.headers):
        if not (_CODE_HEADER.fullmatch(folded(header)) or _mentions(rows, column, "epsg")):
            continue
        texts, known = rows.sheet.texts(column), {}
        for code in filter(None, map(_CODE.fullmatch, set(rows.kept_texts(column)))):
            try:
                known[code[0]] = system_named(code[2])
            except UserError:
                continue  # its rows are rejected below
        if known and not (reading.options.crs and len(known) == 1):
            rows.used.add(column)
            rows.reject_cells(np.array([not known.get(text) for text in texts]), column, "“{}” is not a known system")
            return {index: system for index, text in enumerate(texts) if (system := known.get(text))}
    return {}


def _mentions(rows: Rows, column: int, word: str) -> bool:
    return any(word in str(rows.sheet.rows[index][column]).lower() for index in rows.indices[:20].tolist())


def _from_zones(reading: Reading, rows: Rows, x: Floats, y: Floats, own: list[int]) -> dict[int, System]:
    given = given_system(reading)
    if ((x > 1e5) & (x < 9e5) & (y >= 0) & (y <= 1e7))[rows.kept].mean() <= 0.5:
        return {}
    for column, header in enumerate(rows.sheet.headers):
        says_utm = _mentions(rows, column, "utm")
        if column in own or not (says_utm or _ZONE_HEADER.search(folded(header))):
            continue
        zones = _zones(rows, column, y)
        if len(zones) <= sum(not is_missing(text) for text in rows.kept_texts(column)) / 2:
            continue
        if not (says_utm or _is_utm(header, zones, given, x)):
            reading.log.warnings.append(
                f"“{header}” was not taken for the UTM zone. If it is that, name it “UTM zone”."
            )
            continue
        rows.used.add(column)
        rows.reject_cells(~np.isin(np.arange(len(x)), list(zones)), column, "“{}” is not a UTM zone")
        south = _hemispheres(rows, column, zones, y, given)
        if south is None:
            if len({number for number, _ in zones.values()}) == 1 and reading.options.length_unit:
                rows.used.remove(column)
                return {}
            raise Question(
                f"The UTM zones in “{header}”, {listed(sorted(set(rows.kept_texts(column))), quoted=True)}, could be "
                "north or south of the equator. Choose the system of any one of them, "
                "and each row will be read in its own zone.",
                "crs",
            )
        datum = given if given and given.utm_zone else LON_LAT
        if given and not given.utm_zone:
            reading.log.warnings.append(f"The UTM zones in “{header}” were used in place of {given.name}.")
        reading.log.read.append(f"UTM zones from “{header}”.")
        return {index: utm_system(number, south[index], datum) for index, (number, _) in zones.items()}
    return {}


def _zones(rows: Rows, column: int, y: Floats) -> dict[int, tuple[int, str]]:
    """By row: the number, and a band's letter, a hemisphere's word or nothing."""
    texts, letters = rows.sheet.texts(column), [""] * len(rows.kept)
    for other, header in enumerate(rows.sheet.headers):
        if re.fullmatch(r"(?:(?:utm|zone|lat|latitude) ?)*(?:band|banda|letter)", folded(header)):
            letters = rows.sheet.texts(other)
    matches = ((index, _ZONE.fullmatch(texts[index].lower())) for index in rows.indices.tolist())
    zones = {i: (int(m["number"]), m["letter"] or m["side"] or letters[i].lower()) for i, m in matches if m}
    return {index: zone for index, zone in zones.items() if _suits(zone[1], y[index])}


def _suits(letter: str, northing: float) -> bool:
    """Whether it is a hemisphere, or the band of latitude in which the northing lies."""
    if not letter or side_named(letter) in ("N", "S"):
        return True
    latitude = (northing - 1e7 * (letter < "n")) / 1000 / KM_PER_DEGREE
    return letter in set(_BANDS) and -2 < latitude - (8 * _BANDS.index(letter) - 80) < 13


def _is_utm(header: str, zones: dict[int, tuple[int, str]], given: System | None, x: Floats) -> bool:
    """A column that is only called “zone” may number the zones of a park."""
    numbers = np.array([number for number, _ in zones.values()])
    if re.search("utm|huso|fus", folded(header)) or (given and given.utm_zone in numbers and np.ptp(numbers) <= 2):
        return True
    if given and not given.utm_zone:
        return False
    if all(letter for _, letter in zones.values()) or (numbers.min() > 9 and not np.ptp(numbers)):
        return True
    # Eastings start again in each zone, so neighbours across a border have the higher number with the lower easting.
    eastings = x[list(zones)]
    return bool(
        np.ptp(numbers) == 1
        and eastings[numbers == numbers.min()].min() > eastings[numbers > numbers.min()].max() + 5e4
    )


def _hemispheres(
    rows: Rows, column: int, zones: dict[int, tuple[int, str]], y: Floats, given: System | None
) -> dict[int, bool] | None:
    """By row, whether it is in the south; None if that is open. S is both the south and a band in the north."""
    stated = hemisphere_column(rows, [column], "y", [])
    sides = [""] * len(y) if stated is None else [side_in(text, "y") for text in rows.sheet.texts(stated)]
    rows.used.update([] if stated is None else [stated])
    letters = {letter for _, letter in zones.values()}
    otherwise = given.crs.utm_zone.endswith("S") if given and given.utm_zone else None
    south = {}
    found: bool | None
    for index, (_, letter) in zones.items():
        if sides[index] or len(letter) > 1:
            found = (sides[index] or side_named(letter)) == "S"
        elif letter == "s":
            found = True if not _BAND_S[0] < y[index] < _BAND_S[1] else False if letters & {"r", "t"} else otherwise
        else:
            found = letter < "n" if letter else otherwise
        if found is None:
            return None
        south[index] = found
    return south
