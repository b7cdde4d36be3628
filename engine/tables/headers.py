"""What a column's header says: its role and its unit."""

import re
import unicodedata
from collections.abc import Sequence

from engine.core.units import AREA_UNITS, DEGREE, LENGTH_UNITS, Unit

ANGLE_WORDS = {
    "x": "lon|long|lng|longitude?|longitudine|lae?nge|lae?ngengrad|lengte(?:graad)?|lengdegrad|долгота|经度|経度",
    "y": "lat|latitude?|latitudine|breite|breitengrad|breedte(?:graad)?|breddegrad|широта|纬度|緯度",
}
WHOLE_DEGREES = "d|deg|degs|degrees?|degres?|g|gr|grad|grados?|graus?|gradi"
_BEFORE_ANGLE = (
    f"(?:(?:{WHOLE_DEGREES}|dec|decimal|centroid|cent(?:er|re)|north|south|east|west|gps|geo|geogr(?:aphische)?|"
    "site|patch) ?)?"
)
_AFTER_ANGLE = f"(?: ?(?:{WHOLE_DEGREES}|dd|dms|ddm|dm|dec|decimal|wgs ?84|gps|centroid)| 2)*"
_LONGITUDE = f"{_BEFORE_ANGLE}(?:{ANGLE_WORDS['x']}){_AFTER_ANGLE}(?: (?:[ewo]|east|west|oeste|ouest|ost))?"
_LATITUDE = f"{_BEFORE_ANGLE}(?:{ANGLE_WORDS['y']}){_AFTER_ANGLE}(?: (?:[ns]|north|south|nord|norte|sud|sur|sul))?"
_AXIS = (
    r"(?:(?:utm|gps|point|centroid|cent(?:er|re)|[ck]oord\w*|pos(?:ition)?) ?)?{}"
    r"(?: ?(?:[ck]oor\w*|utm\w*|pos\w*|centroid)| [12])?"
)
_PLACE = "patch|site|node|pond|wetland|reserve|mpa|plot|fragment|island"
# For each role, patterns from the most telling to the least.
_ROLES = {
    "id": (
        f"(?:(?:{_PLACE}) ?)?name|nom|nombre|nome|naam",
        f"(?:{_PLACE})(?: ?(?:id|code|no|nr|number))?",
        "id|code|label",
        "(?:full|short|orig) ?name|title|[fgu]id|objectid|no|nr|number",
    ),
    "x": (_AXIS.format("x"), "(?:utm ?)?(?:easting|east|este)|utm ?e|rechtswert|ostwert", _LONGITUDE),
    "y": (_AXIS.format("y"), "(?:utm ?)?(?:northing|north|norte)|utm ?n|hochwert|nordwert", _LATITUDE),
    "area": (
        f"(?:(?:{_PLACE}|habitat|total|gis) ?)?(?:area|size)|flae?che|superficie|surface|oppervlakte|"
        "areal|aire|grosse|groesse|pinta ala|powierzchnia|площадь|面积|面積",
        "shape ?area|territories",
    ),
    "cost": (r"(?:\w+ )?(?:cost|price)s?(?: (?!per|ha\b)\w+)?|kosten|cout",),
    "quality": ("(?:habitat ?)?(?:quality|qualitat|qualite|calidad)",),
}
_SURVEY = re.compile(
    r"(?:^| )(?:survey|census|occupied|occ|presence|present|pa|detected|observed|seen)\d*(?: |$)|occupancy ?\d"
)
# Words of headers that could bear on position, area, distance or presence.
_BEARING = re.compile(
    rf"\b(?:[xy]|{ANGLE_WORDS['x']}|{ANGLE_WORDS['y']}|zone|datum|epsg|crs|srid|units?|wkt)\b"
    r"|radius|diameter|width|length|area|size|dist|coord|utm|hemis|easting|northing|occup|presen|absen|status|geom"
    r"|proj|habitat|suitab|history"
)
_BEFORE_UNIT = "(?:^| |area|dist|distance|length)"
_OTHER_UNIT = re.compile(
    r"\b(?:x?10+\d?|000s?|hundreds?|thousands?|millions?|k (?:ha|m2)|log\d*|ln|sqrt|"
    r"nmi?|nautical|yds?|yards?|cm2?|cells|pixels?|px)\b"
)
_YEAR = re.compile(r"(?<!\d)(?:1[89]|20)\d\d(?!\d)")
_SHORT_YEAR = re.compile(r"(?<=[._ '’-])\d\d$")


def folded(header: str) -> str:
    """Lower-case words without accents or signs: “Área_(km²)” gives “area km2”."""
    plain = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header)).casefold()
    return " ".join(re.findall(r"[^\W_]+", "".join(sign for sign in plain if not unicodedata.combining(sign))))


def unit_in(header: str, units: dict[str, Unit]) -> str:
    """The key of the unit that ends `header`, or of the only one within it, or "". “Cost per ha” names none."""
    name = folded(header)
    if names_other_unit(header) or re.search(r"\bper\b", name):
        return ""
    for end in ("$", r" (?!2\b|sq)"):
        found = [key for key, unit in units.items() if re.search(f"{_BEFORE_UNIT}(?:{unit.spelling}){end}", name)]
        if found:
            return found[0] if len(found) == 1 else ""
    return ""


def names_other_unit(header: str) -> bool:
    """As “Area (1000 ha)”, “log distance” and “dist_nm” do."""
    return bool(_OTHER_UNIT.search(folded(header)))


def names_degrees(header: str) -> bool:
    ends_so = re.search(f"(?:^| )(?:{DEGREE.spelling})$", folded(header))
    return bool(ends_so or re.fullmatch(f"{_LONGITUDE}|{_LATITUDE}", _subject(header)))


def candidates(headers: Sequence[str], role: str) -> list[int]:
    """The columns that could play `role`, the likeliest first."""
    subjects = [_subject(header) for header in headers]
    found = [i for pattern in _ROLES[role] for i, subject in enumerate(subjects) if re.fullmatch(pattern, subject)]
    if role in ("x", "y"):  # “lat_m” holds minutes or metres, and no degrees
        return [i for i in found if not (names_degrees(headers[i]) and unit_in(headers[i], LENGTH_UNITS))]
    if role != "area":
        return found
    found += [
        i for i, header in enumerate(headers) if subjects[i] in ("", "habitat", "patch") and unit_in(header, AREA_UNITS)
    ]
    return sorted(found, key=lambda i: not unit_in(headers[i], AREA_UNITS))


def guess_columns(headers: Sequence[str]) -> dict[str, int]:
    """The likeliest column for each of id, x, y, area, cost and quality that has one."""
    return {role: found[0] for role in _ROLES if (found := candidates(headers, role))}


def could_matter(header: str) -> bool:
    """Whether a column with this header could bear on position, area, distance or presence."""
    named = _BEARING.search(folded(header)) or guess_columns([header]).keys() & {"x", "y", "area", "quality"}
    return bool(named or names_survey(header) or year_in(header) or unit_in(header, AREA_UNITS | LENGTH_UNITS))


def is_rough_area(header: str) -> bool:
    """A GIS's own figure in the map's units, or a count that stands in for area. Any other area is preferred."""
    return bool(re.fullmatch(_ROLES["area"][-1], _subject(header)))


def names_survey(header: str) -> bool:
    return bool(_SURVEY.search(folded(header)))


def year_in(header: str) -> int | None:
    """Two digits, as in “Dc.89”, are a year from 1950 to 2049."""
    if full := _YEAR.search(header):
        return int(full[0])
    short = _SHORT_YEAR.search(header)
    return 1950 + (int(short[0]) - 50) % 100 if short else None


def _subject(header: str) -> str:
    """The folded header without its unit."""
    units = "|".join(unit.spelling for unit in (*AREA_UNITS.values(), *LENGTH_UNITS.values(), DEGREE))
    return re.sub(f"(?:^| |(?<=area))(?:in )?(?:{units})$", "", folded(header))
