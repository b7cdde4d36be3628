"""Areas, distances and positions whose unit is given row by row: in a column of its own, or beside each number."""

import re

import numpy as np

from engine.core.arrays import Floats
from engine.core.units import Unit
from engine.formats.importers.rows import Rows
from engine.tables.cells import read_number
from engine.tables.headers import folded, unit_in

_HEADER = re.compile(r"\b(?:units?|uom|einheit|unite|unidad|unidade|eenheid)\b")
_WITH_UNIT = re.compile(r"([\d.,\s]*\d)\s*([^\W\d].*)")


def unit_column(rows: Rows, units: dict[str, Unit], about: str = "") -> int | None:
    """One that is headed as such, or holds nothing but units. `about` is a pattern that its header must also fit."""
    for column, header in enumerate(rows.sheet.headers):
        if not re.search(about, folded(header)):
            continue
        if _HEADER.search(folded(header)):
            if any(unit_in(text, units) for text in set(rows.sheet.texts(column))):
                return column
        elif texts := {str(row[column]) for row in rows.sheet.rows[:200]} - {""}:
            spellings = "|".join(unit.spelling for unit in units.values())
            if all(re.fullmatch(spellings, folded(text)) for text in texts) and max(map(len, texts)) > 1:
                return column
    return None


def sizes_in(rows: Rows, column: int, units: dict[str, Unit], otherwise: str) -> Floats:
    """Each row's unit in km or km², from a column of units. `otherwise` fills blanks."""
    texts = rows.sheet.texts(column)
    named = {text: unit_in(text, units) for text in set(texts)} | {"": otherwise}
    sizes = np.array([units[named[text]].size if named[text] else np.nan for text in texts])
    rows.reject_cells(np.isnan(sizes), column, "“{}” is not a unit that suits it")
    rows.used.add(column)
    return sizes


def amounts_by_row(rows: Rows, measured: int, values: Floats, units: dict[str, Unit], otherwise: str) -> Floats | None:
    """The `values` of the column `measured` in km or km², if rows give their units. `otherwise` serves the rest."""
    headers = rows.sheet.headers
    if written := _with_units(rows, measured, values, units):
        values = values * (units[otherwise].size if otherwise else np.nan)
        values[list(written)] = list(written.values())
        rows.log.read.append(f"Where a value of “{headers[measured]}” has a unit beside it, it is in that unit.")
        return values
    if (column := unit_column(rows, units)) is None:
        return None
    if not (stated := unit_in(headers[measured], units)):
        rows.log.read.append(f"Each value of “{headers[measured]}” is in the unit that “{headers[column]}” gives.")
        return values * sizes_in(rows, column, units, otherwise)
    if {unit_in(text, units) for text in set(rows.kept_texts(column))} - {"", stated}:
        rows.log.warnings.append(
            f"“{headers[column]}” gives other units than the header “{headers[measured]}”, and was not followed. "
            "If it is right, take the unit out of that header."
        )
    return None


def _with_units(rows: Rows, column: int, plain: Floats, units: dict[str, Unit]) -> dict[int, float]:
    """By row, for cells such as “2.5 ha”. One such as “1,234 ha” has two meanings, and is left to be reported."""
    found = {}
    for index in np.flatnonzero(np.isnan(plain)).tolist():
        parts = _WITH_UNIT.fullmatch(str(rows.sheet.rows[index][column]))
        if parts and (number := read_number(parts[1])) and not number.in_doubt:
            for unit in units.values():
                if re.fullmatch(unit.spelling, folded(parts[2])):
                    found[index] = number.value * unit.size
    return found
