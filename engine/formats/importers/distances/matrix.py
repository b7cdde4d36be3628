"""A matrix of distances as a list of pairs: square or either triangle, with or without its labels and diagonal."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from engine.core.units import LENGTH_UNITS
from engine.formats.importers.rows import name_from
from engine.tables.cells import Cell, cell_text, is_missing, read_number
from engine.tables.headers import folded, unit_in
from engine.tables.sheet import Row, Sheet

_NO_LINK = {"inf", "infinity", "∞", "x"}
_MOST_TITLES = 5

Entries = dict[tuple[int, int], Cell]  # by row and column


class Matrix(NamedTuple):
    pairs: Sheet  # from, to and distance; the last header is any title that gives the unit
    by_order: bool  # it names no patch, so its rows were matched to the patches by their order
    unused: Sequence[str] = ()  # the headers of other columns beside it


class Labels:
    def __init__(self, names: list[str]) -> None:
        self.names = names
        # R writes the column “3” as “X3”, and “Big pond” as “Big.pond”.
        self._known = {f"x{name}": name for name in names} | {folded(name): name for name in names}
        self._known |= {name: name for name in names}

    def name(self, cell: Cell) -> str:
        text = name_from(cell_text(cell))
        return self._known.get(text) or (self._known.get(folded(text), "") if not read_number(text) else "")

    def read(self, cells: Sequence[Cell]) -> list[str] | None:
        """The patches that these cells name; [] if they only count them; None if they are no labels."""
        found = [self.name(cell) for cell in cells]
        names = [name or cell_text(cell) for name, cell in zip(found, cells, strict=True)]
        if 2 * sum(map(bool, found)) > len(cells) == len(set(names)) and all(names):
            return names
        counts = [re.sub(r"^(?:[VX]|\[,?)|,?\]$", "", cell_text(cell)) for cell in cells]
        runs = ([str(number) for number in range(first, first + len(cells))] for first in (0, 1, 2))
        return [] if len(cells) > 1 and len(self.names) - len(cells) in (0, 1) and counts in runs else None


def as_pairs(sheet: Sheet, names: list[str]) -> Matrix | None:
    """None if the sheet is not a matrix between the patches called `names`."""
    written, labels = sheet.as_written, Labels(names)
    if len(written) > 1 and [cell_text(cell) for cell in _trimmed(written[0][1])] == [str(len(names))]:
        written = written[1:] if len(written) == len(names) + 1 else written  # PHYLIP starts with the count
    for start in range(min(_MOST_TITLES, len(written))):
        titles = [cell_text(cell) for _, cells in written[:start] for cell in cells if cell != ""]
        part, unused = among_other_columns(written[start:], labels)
        if part and (matrix := _read(part, labels, True, True, titles, sheet.separator)):
            return matrix._replace(unused=unused)
        for top, left in product((True, False), repeat=2):
            if matrix := _read(written[start:], labels, top, left, titles, sheet.separator):
                return matrix
        filled = [cell for cell in written[start][1] if cell != ""]
        if len(filled) > 1 and any(map(read_number, filled)):
            break  # no title, so the rest is no matrix
    return None


def among_other_columns(rows: Sequence[Row], labels: Labels) -> tuple[list[Row], list[str]]:
    """Where the patches head some columns, and name the rows in one other: those alone, and the other headers."""
    heads, wanted = list(rows[0][1]), sorted(labels.names)
    if len(rows) != len(wanted) + 1:
        return [], []
    width = max(len(_trimmed(cells)) for _, cells in rows)
    table = [[*cells, *[""] * width][:width] for _, cells in rows]
    own = [at for at, head in enumerate(heads) if labels.name(head)]
    others = [at for at in range(width) if at not in own]
    key = next((at for at in others if sorted(labels.name(cells[at]) for cells in table[1:]) == wanted), None)
    if key is None or others == [0] or sorted(labels.name(heads[at]) for at in own) != wanted:
        return [], []
    part: list[Row] = [
        (number, [cells[at] for at in (key, *own)]) for (number, _), cells in zip(rows, table, strict=True)
    ]
    return part, [cell_text(table[0][at]) or f"Column {at + 1}" for at in others if at != key]


def _read(
    rows: Sequence[Row], labels: Labels, top: bool, left: bool, titles: list[str], separator: str
) -> Matrix | None:
    heads, corner = [cell for cell in rows[0][1] if cell != ""] if top else [], ""
    body = rows[top:]
    width = max((len(_trimmed(cells)) for _, cells in body), default=0) - left
    if top and left and rows[0][1][0] != "" and (not labels.name(heads[0]) or len(heads) > max(width, len(body) + 1)):
        corner = cell_text(heads[0]) if labels.read(heads) != [] else ""
        heads = heads[bool(corner) :]
    if width < 1 or abs(len(body) - width) > 1 or (top and len(heads) - width not in (0, 1)):
        return None
    across = labels.read(heads) if top else []
    down = labels.read([cells[0] for _, cells in body]) if left else []
    if across is None or down is None:
        return None
    placed = _placed([_trimmed(cells[left:]) for _, cells in body], across, down, labels.names)
    if placed is None:
        return None
    entries, down_names, across_names = placed
    pairs = [(body[i][0], (down_names[i], across_names[j], cell)) for (i, j), cell in entries.items()]
    title = next((text for text in (corner, *titles) if unit_in(text, LENGTH_UNITS)), "distance")
    sheet = Sheet(("from", "to", title), [pair for _, pair in pairs], [at for at, _ in pairs], separator=separator)
    return Matrix(sheet, not (across or down))


def _trimmed(cells: Sequence[Cell]) -> Sequence[Cell]:
    end = len(cells)
    while end and cells[end - 1] == "":
        end -= 1
    return cells[:end]


def _placed(
    values: list[Sequence[Cell]], across: list[str], down: list[str], names: list[str]
) -> tuple[Entries, list[str], list[str]] | None:
    """The distances, and the patch of each row and of each column."""
    lengths, labelled = list(map(len, values)), bool(across and down)
    # A row's blanks are lost where spaces separate the cells, so an upper triangle comes pushed to the left.
    pushed = len(values) > 1 and lengths[-1] <= 1 and lengths == list(range(lengths[0], lengths[-1] - 1, -1))
    pushed = pushed and all(row[0] != "" for row in values if row)
    filled = [(i, j) for i, row in enumerate(values) for j, cell in enumerate(row) if not _is_blank(cell)]
    upper = pushed or any(j > i for i, j in filled)
    if not labelled:
        order = across or down or names
        absent = sorted(set(names) - set(order))
        # A triangle without its diagonal labels one patch too few.
        if len(absent) == 1 and max(lengths) == len(order) > 1 and values[0] and not _is_zero(values[0][0]):
            order = [*order, *absent] if upper == bool(down) else [*absent, *order]
        if len(order) - len(values) not in (0, 1) or len(order) - max(lengths) not in (0, 1):
            return None
        across, down = order, order[: len(values)] if upper else order[len(order) - len(values) :]
    shifts = [
        len(across) - (length if pushed else max(lengths)) if upper and (pushed or not labelled) else 0
        for length in lengths
    ]
    entries = {(i, j + shifts[i]): values[i][j] for i, j in filled}
    diagonal = [cell for (i, j), cell in entries.items() if down[i] == across[j]]
    # A list of pairs whose ids are numbers can pass for a matrix in all but this.
    if not all(map(_is_zero, diagonal)) and not (labelled and set(across) == set(down) and len(across) > 2):
        return None
    entries = {(i, j): cell for (i, j), cell in entries.items() if down[i] != across[j]}
    if 2 * sum(read_number(cell) is not None for cell in entries.values()) <= len(entries):
        return None
    return _without_padding(entries, down, across), down, across


def _without_padding(entries: Entries, down: list[str], across: list[str]) -> Entries:
    """Some programs fill the unused triangle with zeros."""
    position = {name: at for at, name in enumerate(across)}
    for side in (True, False):
        half = {(i, j) for i, j in entries if (j > position.get(down[i], len(across))) == side}
        if 0 < len(half) < len(entries) and all(_is_zero(entries[place]) for place in half):
            return {place: cell for place, cell in entries.items() if place not in half}
    return entries


def _is_blank(cell: Cell) -> bool:
    return is_missing(cell) or str(cell).lower() in _NO_LINK


def _is_zero(cell: Cell) -> bool:
    number = read_number(cell)
    return _is_blank(cell) or (number is not None and number.value == 0)
