"""Numbers in a table's cells: decimal points or commas, grouped thousands, and degrees with minutes."""

import math
import re
from typing import NamedTuple

# A `float` comes from a format that types its cells, so its decimal mark is not in doubt.
Cell = str | float

# A spreadsheet evaluates a CSV cell that starts like this, unless an apostrophe comes first.
FORMULA_START = re.compile(r"'*\s*[=+\-@]")
NO_DATA_CODES = (99, 999, 9999, 99999, 999999)  # with either sign, where the other values are nothing like them
_MISSING = {"", "na", "n/a", "#n/a", "n.a.", "nan", "null", "<null>", "none", "nd", "-", "--", "–", "—", "?", "."}
_CURRENCY = "$€£¥ \u00a0\u202f"
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "'": " ", "’": " ", "．": ".", "－": "-"}
)
_PLAIN = re.compile(r"[+-]?(?=[.,]?\d)\d*(?:([.,])\d*)?(?:[eE][+-]?\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., ])(?:\d{2,3}\1)*\d{3}(?:(?!\1)([.,])\d*)?")


class Reading(NamedTuple):
    value: float  # if in doubt, with the mark taken as the decimal one
    mark: str = ""  # the decimal mark that the cell shows, or implies by its thousands mark
    in_doubt: bool = False  # as 1,234 is
    grouped: bool = False


def is_missing(cell: Cell) -> bool:
    return cell.lower() in _MISSING if isinstance(cell, str) else math.isnan(cell)


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else "" if math.isnan(cell) else f"{cell:.15g}"


def read_number(cell: Cell) -> Reading | None:
    if not isinstance(cell, str):
        return Reading(cell) if math.isfinite(cell) else None
    text = (cell if cell.isascii() and "'" not in cell else cell.translate(_SIGNS)).strip(_CURRENCY)
    if plain := _PLAIN.fullmatch(text):
        reading = Reading(float(text.replace(",", ".")), plain[1] or "", bool(_EITHER.fullmatch(text)))
    elif grouped := _GROUPED.fullmatch(text):
        mark = grouped[2] or {",": ".", ".": ",", " ": ""}[grouped[1]]
        reading = Reading(float(text.replace(grouped[1], "").replace(",", ".")), mark, grouped=grouped[1] != " ")
    else:
        return None
    return reading if math.isfinite(reading.value) else None
