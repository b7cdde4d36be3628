"""A table's cells under their headers, wherever in the file the table starts."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.units import AREA_UNITS, LENGTH_UNITS, Unit
from engine.core.wording import listed
from engine.tables.cells import Cell, Reading, cell_text, is_missing, read_number
from engine.tables.headers import folded, guess_columns, unit_in
from engine.tables.questions import Question

DECIMAL_MARKS = {"point": ".", "comma": ","}
_SAMPLE_ROWS = 200

Row = tuple[int, Sequence[Cell]]  # its number in the file, from 1, and its cells


@dataclass(frozen=True, eq=False)
class Sheet:
    headers: tuple[str, ...]  # all different; "Column 3" where the file has none
    rows: Sequence[Sequence[Cell]]  # each as long as `headers`
    row_numbers: Sequence[int]
    has_header: bool = True
    separator: str = ""
    faults: dict[int, str] = field(default_factory=dict)  # by index: rows whose cells do not line up with the headers
    notes: tuple[str, ...] = ()
    as_written: Sequence[Row] = ()  # every row that is not empty, for layouts other than headers over columns

    def find(self, name: str, option: str) -> int:
        """The column with this header, in any letter case, or with this number from 1."""
        for same in (str, str.casefold, folded):
            matches = [index for index, header in enumerate(self.headers) if same(header) == same(name.strip())]
            if len(matches) == 1:
                return matches[0]
        if name.isdecimal() and 1 <= int(name) <= len(self.headers):
            return int(name) - 1
        raise Question(f"There is no column “{name}”. The columns are {listed(self.headers, 30, quoted=True)}.", option)

    def unit_in_remarks(self, subject: str, units: dict[str, Unit]) -> str:
        """The unit that a title, comment or footnote gives for `subject`, which is a pattern such as "dist"."""
        ends = (*self.as_written[:_SAMPLE_ROWS], *self.as_written[-5:])
        lines = ([cell_text(cell) for cell in cells if cell != ""] for _, cells in ends)
        remarks = (" ".join(line) for line in lines if len(line) < 3 and not any(map(read_number, line)))
        clauses = (clause for remark in remarks for clause in re.split(r"[;.] ", remark))
        named = {unit_in(each, units) for each in clauses if re.search(rf"{subject}|\bunits?\b", folded(each))} - {""}
        return named.pop() if len(named) == 1 else ""

    def texts(self, column: int) -> list[str]:
        return [cell_text(row[column]) for row in self.rows]

    def numbers(self, column: int, decimal: str = "", *, below_thousand: bool = False) -> Floats:
        """NaN where a cell holds no number. `decimal`, a key of `DECIMAL_MARKS`, settles what 1,234 means."""
        readings = [read_number(row[column]) for row in self.rows]
        values = np.array([reading.value if reading else math.nan for reading in readings])
        doubts = {index: reading.mark for index, reading in enumerate(readings) if reading and reading.in_doubt}
        if doubts and not below_thousand:
            mark = DECIMAL_MARKS.get(decimal) or self._decimal_mark(readings, set(doubts.values()))
            if not mark:
                index = next(iter(doubts))
                raise Question(
                    f"Row {self.row_numbers[index]}: “{self.rows[index][column]}” in “{self.headers[column]}” could "
                    f"mean {values[index]:g} or {values[index] * 1000:.0f}. Which is the decimal mark?",
                    "decimal",
                )
            thousands = [index for index, shown in doubts.items() if shown != mark]
            values[thousands] = np.round(values[thousands] * 1000)
        return values

    def _decimal_mark(self, column: list[Reading | None], doubtful: set[str]) -> str:
        """The column's own cells decide, and then the table's. Thousands are never assumed on another column's word
        unless it groups them too."""
        if own := _marks(column):
            return own.pop() if len(own) == 1 else ""
        table = [read_number(cell) for row in self.rows[: 10 * _SAMPLE_ROWS] for cell in row]
        marks = _marks(table) or ({"."} if self.separator == "," else set())
        grouped = any(reading and reading.grouped for reading in table)
        return marks.pop() if len(marks) == 1 and (marks == doubtful or grouped) else ""


def sheet_from_rows(numbered: Iterable[Row], separator: str = "", header_row: int | None = None) -> Sheet:
    """`header_row` is a row's number, or 0 for a table without headers; None finds it."""
    rows = [row for row in numbered if any(cell != "" for cell in row[1])]
    if not rows:
        raise UserError("The table is empty.")
    start, has_header = _table_start(rows[:_SAMPLE_ROWS]) if header_row is None else _given_start(rows, header_row)
    notes = [f"The table starts at row {rows[start][0]}. What stands above it was not read."] if start else []
    names = [cell_text(cell) for cell in rows[start][1]] if has_header else []
    body = [row for row in rows[start + has_header :] if not _is_comment(row[1])]
    if has_header and body and _is_unit_row(body[0][1]):
        units = [cell_text(cell).strip("()[]") for cell in body.pop(0)[1]] + [""] * len(names)
        names = [_with_unit(name, unit) for name, unit in zip(names, units, strict=False)]
    if has_header and _has_row_names(names, body):
        names.insert(0, "")
    width = len(names) or _usual_width(body)
    faults = {
        index: f"it has {len(cells)} cells where the table has {width} columns"
        for index, (_, cells) in enumerate(body)
        if any(cell != "" for cell in cells[width:])
    }
    cells = [row if len(row) == width else [*row, *[""] * width][:width] for _, row in body]
    headers = distinct([" ".join(name.split()) or f"Column {i + 1}" for i, name in enumerate(names or [""] * width)])
    numbers = [number for number, _ in body]
    return Sheet(tuple(headers), cells, numbers, has_header, separator, faults, tuple(notes), rows)


def distinct(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """A name that is used already gets a number, as in “Pond (2)”."""
    names, used = list(names), set(taken)
    reserved, copies, result = set(names), Counter[str](), []
    for name in names:
        new = name
        while new in used or (new != name and new in reserved):
            copies[name] += 1
            new = f"{name} ({copies[name] + 1})"
        used.add(new)
        result.append(new)
    return result


def _usual_width(body: list[Row]) -> int:
    """Without the empty columns that a separator at the end of each line makes."""
    width = Counter(len(cells) for _, cells in body).most_common(1)[0][0] if body else 0
    while width and not any(cell != "" for _, cells in body for cell in cells[width - 1 : width]):
        width -= 1
    return width


def _marks(readings: list[Reading | None]) -> set[str]:
    return {reading.mark for reading in readings if reading and reading.mark and not reading.in_doubt}


def _given_start(rows: list[Row], header_row: int) -> tuple[int, bool]:
    numbers = [number for number, _ in rows]
    if header_row and header_row not in numbers:
        raise Question(f"Row {header_row} is empty, so it cannot hold the headers.", "header_row")
    return (numbers.index(header_row), True) if header_row else (0, False)


def _table_start(rows: list[Row]) -> tuple[int, bool]:
    """The index of the table's first row, and whether that row holds headers."""
    texts = [[cell_text(cell) for cell in cells] for _, cells in rows]
    known = [len(guess_columns(cells)) for cells in texts[:50]]
    if max(known) >= 2:
        return known.index(max(known)), True
    filled = [sum(cell != "" for cell in cells) for cells in texts]
    usual = sorted(filled)[len(filled) // 2]
    start = next(index for index, count in enumerate(filled) if count > 0.6 * usual or count >= 3)
    counts = Counter(i for cells in texts[start + 1 :] for i, cell in enumerate(cells) if read_number(cell))
    words = [i for i, cell in enumerate(texts[start]) if not is_missing(cell) and not read_number(cell)]
    over_numbers = sum(counts[i] > (len(texts) - start - 1) / 2 for i in words)
    # One word among numbers is a faulty row, which must be reported and not taken for the headers.
    return start, over_numbers > filled[start] - len(words) or len(words) == filled[start] > 1


def _is_comment(cells: Sequence[Cell]) -> bool:
    return cell_text(cells[0]).startswith("#") and not any(map(read_number, cells))


def _is_unit_row(cells: Sequence[Cell]) -> bool:
    texts = [cell_text(cell) for cell in cells]
    if len(texts) > 2 and set(texts) <= {"", "-"}:
        return True
    return not any(map(read_number, texts)) and any(
        (unit_in(text, AREA_UNITS | LENGTH_UNITS) or text.strip("()[]") in ("°", "deg", "degrees"))
        and len(text.split()) == 1
        for text in texts
    )


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if not is_missing(unit) and not unit_in(name, AREA_UNITS | LENGTH_UNITS) else name


def _has_row_names(names: list[str], body: list[Row]) -> bool:
    """R's `write.table` starts each row with its number, and gives that column no header."""
    return len(body) > 1 and all(
        len(cells) == len(names) + 1 and cells[0] == str(index + 1) and cells[-1] != ""
        for index, (_, cells) in enumerate(body)
    )
