"""Longitudes and latitudes as people type them: degrees, minutes and seconds, and a hemisphere in their language."""

import math
import re
import unicodedata
from typing import NamedTuple

from engine.tables.cells import Cell
from engine.tables.headers import folded

EAST_OR_WEST = "O"  # Ost and oost are east; ouest, oeste and ovest are west
_SIDE_WORDS = {
    "N": "n north northern nord norte noord nb сш 北",
    "S": "s south southern sud sued sur sul zuid z syd zb юш 南",
    "E": "e east eastern est este leste l ost oost øst ø ol вд 东 東",
    "W": "w west western ouest oeste ovest vest v wl зд 西",
    EAST_OR_WEST: "o",
}
_SIDES = {word: side for side, words in _SIDE_WORDS.items() for word in words.split()}
_SIGNS = str.maketrans(
    dict.fromkeys("º˚⁰*度", "°")
    | dict.fromkeys("′’‘´`ʹʼ分", "'")
    | dict.fromkeys("″”“ʺ¨秒", '"')
    | dict.fromkeys("−–", "-")
)
_PART = r"(\d{1,3}(?:[.,]\d*)?)\s*"
_SECONDS = rf"""{_PART}(?:"|'\s*'|secs?|seconds?|(?P<s>s))?"""
_MINUTES = rf"{_PART}(?:(?:'|minutes?|mins?|(?P<m>m)|[:_ -])\s*(?:{_SECONDS})?)?"
_ANGLE = re.compile(
    rf"([^\W\d]*)\s*([+-]?)\s*{_PART}(?:(?:°|degrees?|deg|[do:_ -]|(?P<between>[nsew]))\s*(?=\d){_MINUTES}"
    r"|°|degrees?|deg|d)?[\s,]*([^\W\d]*)\.?"
)
# Other spellings, each with the usual one.
_RESPELLINGS = (
    (r"â(?=°)", ""),  # UTF-8 that was once read as Latin-1
    (r"([сювз])\. ?([шд])", r"\1\2"),
    (r"""(\d)(''|['"°])([.,]\d+)""", r"\1\3\2"),  # 15'.6, as on charts
    (r"(?<![\d.])(\d{1,3})\.(\d\d)\.(\d\d(?:,\d+)?)(?![\d.])", r"\1 \2 \3"),
    (r"^(\d{2,3})(\d\d)(\d\d(?:\.\d+)?)(?= ?[nsew]$)", r"\1 \2 \3"),  # packed, as 401536N
    (r"^(\d{2,3})(\d\d(?:\.\d+)?)(?= ?[nsew]$)", r"\1 \2"),  # a receiver's 4015.600N
)


class Angle(NamedTuple):
    degrees: float  # with the sign that was typed, and not yet that of the hemisphere
    side: str = ""  # N, S, E, W or `EAST_OR_WEST`


def side_named(text: str) -> str:
    return _SIDES.get(folded(text).replace(" ", ""), "")


def read_angle(cell: Cell) -> Angle:
    """From such as 48°12′30″N, W 3 15.5 or 3d15m30s west; NaN for anything else."""
    text = unicodedata.normalize("NFKC", str(cell).translate(_SIGNS)).strip().lower()
    for other, usual in _RESPELLINGS:
        text = re.sub(other, usual, text)
    if not (match := _ANGLE.fullmatch(text)):
        return Angle(math.nan)
    before, sign, degrees, between, minutes, m, seconds, s, after = match.groups()
    # An s closes the seconds where an m closed the minutes. Otherwise it is the south.
    sides = [side_named(word) for word in (before, between, None if m else s, after) if word]
    typed = [part for part in (degrees, minutes, seconds) if part]
    parts = [float(part.replace(",", ".")) for part in typed]
    if len(sides) > 1 or "" in sides or any(part % 1 for part in parts[:-1]) or max(parts[1:], default=0) > 60:
        return Angle(math.nan)
    size = sum(part / 60**power for power, part in enumerate(parts))
    return Angle(-size if sign == "-" else size, "".join(sides))
