"""The sheets of an Excel or OpenDocument workbook.

Calamine sets aside memory for the whole rectangle round a sheet's cells, and aborts the process if there is not
enough. So the rectangle is measured first, and stray cells far from the table are taken out.
"""

import io
import re
import zipfile
import zlib
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from engine.core.arrays import Booleans, Integers
from engine.core.errors import UserError
from engine.core.progress import Progress
from engine.core.wording import listed
from engine.tables.cells import Cell
from engine.tables.limits import MOST_SHEET_CELLS, MOST_TABLE_MEGABYTES, require_at_most
from engine.tables.sheet import Sheet, sheet_from_rows

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<((?:\w+:)?c)(?: [^>]*?)? r="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>.*?</\1>', re.DOTALL)
_OPEN_DOCUMENT_TAG = re.compile(rb"<table:(table|table-row|table-cell)((?: [^>]*)?)>")
_HIDDEN_ROW = re.compile(rb'row [^>]*(?:hidden="(?:1|true)"|visibility="(?:collapse|filter)")')
_REPEATS = re.compile(rb'-repeated="(\d{1,9})"')
_FAR_ROWS, _FAR_COLUMNS = 1000, 50  # of empty ones, between the table and a stray cell
_MOST_STRAYS = 50
_TOO_WIDE = "A sheet's cells span {rows:,} rows and {columns:,} columns. Delete any stray cells far from the table."


def read_workbook(content: bytes, header_row: int | None, most_rows: int, progress: Progress) -> dict[str, Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    sheets = {}
    try:
        content, notes = _without_strays(content) if content.startswith(ZIP) else (content, ())
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            progress.check()
            page = book.get_sheet_by_name(name)
            top, left = page.start or (0, 0)
            _require_room(page.height, left + page.width)
            numbered = enumerate(page.to_python(), top + 1)
            rows = [(at, list(map(_cell, [""] * left + row))) for at, row in numbered if row.count("") < len(row)]
            require_at_most(len(rows), most_rows, "rows")
            if any(any(cells) for _, cells in rows):
                sheet = sheet_from_rows(rows, header_row=header_row)
                sheets[name] = replace(sheet, notes=sheet.notes + notes)
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise UserError(f"The workbook is damaged, cut short or protected by a password ({error}).") from None
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # Rust's, which no module exports
            raise
        raise UserError("The workbook is damaged.") from None
    if not sheets:
        raise UserError("The workbook is empty.")
    return sheets


def _cell(value: Any) -> Cell:
    return float(value) if type(value) in (int, float) else str(value).strip()


def _require_room(rows: int, columns: int) -> None:
    if rows * columns > MOST_SHEET_CELLS:
        raise UserError(_TOO_WIDE.format(rows=rows, columns=columns))


def _without_strays(content: bytes) -> tuple[bytes, tuple[str, ...]]:
    """The workbook, and notes for the account."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_at_most(sum(member.file_size for member in archive.infolist()) / 1e6, 3 * MOST_TABLE_MEGABYTES, "MB")
        parts = {name: archive.read(name) for name in archive.namelist()}
    _measure_open_document(parts.get("content.xml", b""))
    strays = []
    for name, xml in parts.items():
        if "worksheets/" in name.lower() and name.lower().endswith(".xml"):
            parts[name], addresses = _trimmed_sheet(xml)
            strays += addresses
    hides = any(_HIDDEN_ROW.search(xml) for name, xml in parts.items() if name.lower().endswith(".xml"))
    notes = ("The workbook has rows that are hidden or filtered out. Such rows are read like any other.",) * hides
    if not strays:
        return content, notes
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return copy.getvalue(), (*notes, f"Stray cells far from the table were not read: {listed(strays, quoted=True)}.")


def _trimmed_sheet(xml: bytes) -> tuple[bytes, list[str]]:
    cells = ((int(cell[3]), _column_number(cell[2]), *cell.span()) for cell in _FILLED_CELL.finditer(xml))
    rows, columns, starts, ends = np.fromiter(cells, np.dtype((np.int64, 4))).T
    if not len(rows):
        return xml, []
    stray = ~(_in_largest_group(rows, _FAR_ROWS) & _in_largest_group(columns, _FAR_COLUMNS))
    # Several cells in a row may be a patch, which must be read or reported like any other.
    stray_rows, counts = np.unique(rows[stray], return_counts=True)
    stray &= ~np.isin(rows, stray_rows[counts > 2])
    if stray.all() or stray.sum() > _MOST_STRAYS:
        stray[:] = False
    _require_room(int(np.ptp(rows[~stray])) + 1, int(columns[~stray].max()))
    addresses = []
    for start, end in zip(starts[stray][::-1], ends[stray][::-1], strict=True):
        addresses += [(letters + row).decode() for _, letters, row in _FILLED_CELL.findall(xml[start:end])]
        xml = xml[:start] + xml[end:]
    return xml, addresses[::-1]


def _in_largest_group(places: Integers, gap: int) -> Booleans:
    used = np.unique(places)
    groups = np.searchsorted(used[1:][np.diff(used) > gap], places, side="right")
    return groups == np.bincount(groups).argmax()


@cache
def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _measure_open_document(xml: bytes) -> None:
    row = column = width = 0
    for tag in _OPEN_DOCUMENT_TAG.finditer(xml):
        count = int(repeats[1]) if (repeats := _REPEATS.search(tag[2])) else 1
        if tag[1] == b"table":
            row = width = 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in tag[2]:
                width = max(width, column)
                _require_room(row, width)
