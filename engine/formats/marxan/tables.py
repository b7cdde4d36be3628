"""Marxan's tables, which may have commas, tabs or spaces between their cells."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.progress import Progress
from engine.core.wording import listed
from engine.formats.importers.rows import name_from
from engine.formats.readers.table_file import read_tables
from engine.tables.limits import MOST_ROWS
from engine.tables.questions import Question
from engine.tables.sheet import Sheet

ID_HEADERS = ("puid", "pu_id", "planning_unit", "pu", "unit_id", "id", "fid")


def read_table(path: Path, progress: Progress) -> Sheet:
    sheet = next(iter(read_tables(path, "", None, MOST_ROWS, progress).values()))
    for index, fault in sheet.faults.items():
        raise UserError(f"Row {sheet.row_numbers[index]}: {fault}.")
    return sheet


def column_named(sheet: Sheet, *names: str) -> int | None:
    """The first of these that it has, in any letter case."""
    headers = [header.casefold() for header in sheet.headers]
    return next((headers.index(name) for name in names if name in headers), None)


def ids_in(sheet: Sheet, column: int) -> list[str]:
    ids = [name_from(text) for text in sheet.texts(column)]
    if "" in ids:
        raise UserError(f"Row {sheet.row_numbers[ids.index('')]} has no id in “{sheet.headers[column]}”.")
    if repeated := [name for name, count in Counter(ids).items() if count > 1]:
        raise UserError(f"Some ids in “{sheet.headers[column]}” are repeated: {listed(repeated)}.")
    return ids


def amounts_in(sheet: Sheet, column: int, allowed: Sequence[int] = ()) -> Floats:
    """Each must be 0 or more, and one of `allowed` if any are."""
    # Marxan's own decimal mark is the point. A comma comes from a spreadsheet, where it may group thousands.
    has_commas = any("," in text for text in sheet.texts(column))
    try:
        values = sheet.numbers(column, below_thousand=not has_commas)
    except Question as question:
        raise UserError(f"{question} Write the numbers with a decimal point, and no commas.") from None
    for index in np.flatnonzero(
        ~(np.isin(values, allowed) if allowed else np.isfinite(values) & (values >= 0))
    ).tolist():
        wanted = listed(map(str, allowed), joint="or") if allowed else "a number of 0 or more"
        raise UserError(
            f"Row {sheet.row_numbers[index]}: “{sheet.texts(column)[index]}” in “{sheet.headers[column]}” is not "
            f"{wanted}."
        )
    return values
