"""Areas from a column, in the unit that the user, its header or a column of units gives."""

import numpy as np

from engine.core.arrays import Floats
from engine.core.numbers import format_number
from engine.core.units import AREA_UNITS
from engine.core.wording import listed
from engine.formats.importers.rows import Rows
from engine.formats.importers.unit_column import amounts_by_row
from engine.tables.cells import NO_DATA_CODES
from engine.tables.headers import candidates, is_rough_area, names_other_unit, unit_in
from engine.tables.questions import Question

_EARTH_AREA = 5.1e8


def column_areas(rows: Rows) -> tuple[int, Floats]:
    """The column, and its areas in km²."""
    column, log = _area_column(rows), rows.log
    header, values = rows.sheet.headers[column], rows.numbers(column)
    stated, is_other = unit_in(header, AREA_UNITS), names_other_unit(header)
    remarked = "" if stated or is_other else rows.sheet.unit_in_remarks("area|size", AREA_UNITS)
    unit = rows.options.area_unit or stated or remarked
    if (areas := amounts_by_row(rows, column, values, AREA_UNITS, unit)) is not None:
        return column, areas * rows.shares
    if not np.isfinite(values).any():
        raise Question(f"“{header}” holds no numbers. Which column holds the areas?", "area")
    if not unit:
        low, high = format_number(float(np.nanmin(values))), format_number(float(np.nanmax(values)))
        question = f"In which unit are the areas in “{header}”? They run from {low} to {high}."
        proxy = "If they only stand in for area, any unit will do."
        raise Question(question if "area" in header.lower() else f"{question} {proxy}", "area_unit")
    label = log.chosen["area_unit"] = AREA_UNITS[unit].label
    log.read.append(f"Areas from “{header}”, in {label}.")
    if stated not in ("", unit) or is_other:
        log.warnings.append(f"Areas were read in {label}, though their header is “{header}”.")
    elif remarked not in ("", unit):
        log.warnings.append(f"Areas were read in {label}, though a note in the file says {AREA_UNITS[remarked].label}.")
    codes = np.isin(values, NO_DATA_CODES[1:]) & rows.kept
    if codes.any() and 0 < 100 * values[~codes & (values > 0)].max(initial=0) < (code := values[codes].max()):
        log.warnings.append(f"An area of {code:g} was taken as it stands. If it means unknown, leave it blank.")
    return column, values * AREA_UNITS[unit].size * rows.shares


def reject_areas(rows: Rows, column: int, areas: Floats) -> None:
    rows.reject_cells(np.isnan(areas), column)
    rows.reject(areas == 0, "its area is zero")
    rows.reject_cells(areas < 0, column, "its area, “{}”, is negative")
    rows.reject_cells(areas > _EARTH_AREA, column, "its area, “{}”, is more than the Earth's in this unit")


def _area_column(rows: Rows) -> int:
    headers = rows.sheet.headers
    column = rows.column("area", guess=False)
    if column is not None:
        return column
    found = [] if rows.options.area else candidates(headers, "area")
    if not found:
        answers = ("area", "areas") if rows.sheet.as_written else ("area",)  # only a table is joined to another
        raise Question(f"Which column holds the areas? The columns are {listed(headers, 30, quoted=True)}.", *answers)
    filled = [i for i in found if len(found) == 1 or np.isfinite(rows.numbers(i)).any()] or found
    rivals = [i for i in filled if not is_rough_area(headers[i])] or filled[:1]
    if not all(_are_alike(rows, rivals[0], other) for other in rivals[1:]):
        names = listed([headers[i] for i in rivals], quoted=True)
        raise Question(f"Which column holds the areas of habitat? {names} could, and they disagree.", "area")
    column = next((i for i in rivals if unit_in(headers[i], AREA_UNITS) == rows.options.area_unit != ""), rivals[0])
    rows.choose("area", column)
    return column


def _are_alike(rows: Rows, one: int, other: int) -> bool:
    """Whether two columns give the same areas, but for their units and some rounding."""
    first, second = rows.numbers(one), rows.numbers(other)
    both = rows.kept & (first > 0) & (second > 0)
    if not both.any():
        return True
    units = (unit_in(rows.sheet.headers[column], AREA_UNITS) for column in (one, other))
    sizes = [[AREA_UNITS[unit].size] if unit else [each.size for each in AREA_UNITS.values()] for unit in units]
    ratios = first[both] / second[both]
    return any(np.quantile(np.abs(ratios * a / b - 1), 0.75) < 0.05 for a in sizes[0] for b in sizes[1])
