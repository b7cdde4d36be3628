"""A sheet of flows as rows of two labels and an amount, whether it is a list or a matrix."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from engine.core.errors import UserError
from engine.core.wording import listed
from engine.formats.importers.distances.matrix import Labels, among_other_columns
from engine.formats.importers.log import ImportLog, Omission
from engine.tables.cells import Cell, cell_text, is_missing, read_number
from engine.tables.headers import folded
from engine.tables.sheet import Row, Sheet

_SOURCE, _TARGET = "from|source|origin|release", "to|target|destination|dest|sink|settlement"
_ROLES = {
    "first": rf"(?:{_SOURCE})(?: ?(?:id|site|patch))?|(?:id|site|patch|node|pu) ?1",
    "second": rf"(?:{_TARGET})(?: ?(?:id|site|patch))?|(?:id|site|patch|node|pu) ?2",
    "amount": "value|flow|prob|probability|share|weight|count|connectivity|boundary",
    "time": "time|year|date|season",
    "type": "type|habitat|species",
}
HEADERS = tuple(_ROLES)
_UNUSED = "These columns of the flows were not used: {}."


class Flowing(NamedTuple):
    pairs: Sheet  # under `HEADERS`. In a matrix, the row's label is first
    labels: list[str]  # in a matrix, in its order; by numbers from 1 if it has none
    is_matrix: bool
    labelled: bool = True
    directed: bool = False  # the headers say that the first is the source


def flowing_in(sheet: Sheet, labels: Labels, log: ImportLog) -> Flowing:
    rows = [(number, _trimmed(cells)) for number, cells in sheet.as_written]
    start = next((at for at, (_, cells) in enumerate(rows) if sum(cell != "" for cell in cells) > 1), None)
    if start is None:
        raise UserError("It is neither a matrix nor a list of flows: no row has more than one cell.")
    if start:
        log.read.append(f"The flows start at row {rows[start][0]}. What stands above it was not read.")
    log.left_out += [Omission(f"Row {n}", "it is a comment") for n, cells in rows[start:] if _is_comment(cells)]
    rows = [row for row in rows[start:] if not _is_comment(row[1])]
    heads = [folded(cell_text(cell)) for cell in rows[0][1]]
    found = {role: [at for at, head in enumerate(heads) if re.fullmatch(way, head)] for role, way in _ROLES.items()}
    if found["first"] and found["second"]:
        return _headed_list(rows, {role: places[0] for role, places in found.items() if places}, sheet.separator, log)
    if max(len(cells) for _, cells in rows) == 3 and _is_list(rows, labels):
        body = rows[not read_number(rows[0][1][-1]) :]
        return _list(body, {"first": 0, "second": 1, "amount": 2}, sheet.separator, directed=False)
    part, unused = among_other_columns(rows, labels)
    if unused:
        log.unused.append(_UNUSED.format(listed(unused, 30, quoted=True)))
    return _matrix(part or rows, labels, sheet.separator, log)


def _is_list(rows: Sequence[Row], labels: Labels) -> bool:
    """Of three columns. A matrix of that width has at most four rows, and no names among its amounts."""
    too_long = len(rows) > 3 + _are_labels(rows[0][1], labels)
    return too_long or _has_words([cells[1] for _, cells in rows[1:] if len(cells) > 1])


def _headed_list(rows: Sequence[Row], columns: dict[str, int], separator: str, log: ImportLog) -> Flowing:
    heads = [cell_text(cell) for cell in rows[0][1]]
    others = [at for at, head in enumerate(heads) if head and at not in columns.values()]
    if "amount" not in columns and len(others) != 1:
        raise UserError(
            f"Which column holds the flows? Head it “value”. The columns are {listed(heads, 30, quoted=True)}."
        )
    if "amount" not in columns:
        columns["amount"] = others.pop()
    if others:
        log.unused.append(_UNUSED.format(listed([heads[at] for at in others], 30, quoted=True)))
    # R writes each row's name first, and gives that column no header.
    shift = len(rows) > 1 and all(len(cells) == len(heads) + 1 for _, cells in rows[1:])
    log.read.append(
        "Flows are those in “{amount}”, between “{first}” and “{second}”.".format(
            **{k: heads[at] for k, at in columns.items()}
        )
    )
    directed = bool(re.match(_SOURCE, folded(heads[columns["first"]])))
    for number, cells in rows[1:]:
        if len(cells) > len(heads) + shift:
            raise UserError(f"Row {number} has {len(cells)} cells where the list has {len(heads)} columns.")
    return _list(rows[1:], {role: at + shift for role, at in columns.items()}, separator, directed=directed)


def _list(rows: Sequence[Row], columns: dict[str, int], separator: str, *, directed: bool) -> Flowing:
    places = [columns.get(role) for role in HEADERS]
    cells = [[row[at] if at is not None and at < len(row) else "" for at in places] for _, row in rows]
    pairs = Sheet(HEADERS, cells, [number for number, _ in rows], separator=separator)
    return Flowing(pairs, list(dict.fromkeys(pairs.texts(0) + pairs.texts(1))), False, directed=directed)


def _matrix(rows: Sequence[Row], labels: Labels, separator: str, log: ImportLog) -> Flowing:
    first, width = rows[0][1], max(len(cells) for _, cells in rows[1:] or rows)
    has_corner = not read_number(first[0]) and len(first) >= width and _are_labels(first[1:], labels)
    has_corner &= first[0] == "" or len(first) == len(rows)
    top = has_corner or _has_words(first[1:]) or (len(first) < len(rows) and _are_labels(first, labels))
    body = rows[top:]
    column = [cells[0] for _, cells in body]
    left = has_corner or _has_words(column) or (width == len(body) + 1 and _are_labels(column, labels))
    size = max(width, len(first)) - left
    across = [cell_text(cell) for cell in first[-size:]] if top else []
    down = [cell_text(cell) for cell in column] if left else []
    if across and not down and len(body) == len(across) + 1:
        cause = f"it has no label, and the {len(across):,} patches of the header have their rows above it"
        log.left_out.append(Omission(f"Row {body[-1][0]} of the flows", f"{cause}. Its patch is unknown"))
        body = body[:-1]
    if not (across and down) and len(body) != size:
        raise UserError(f"The matrix has {len(body):,} rows and {size:,} columns, and no labels to say which is which.")
    if across and len(across) != size:
        raise UserError(f"The matrix has {size:,} columns of flows, under {len(across):,} labels.")
    for side in (across, down):
        if "" in side:
            raise UserError(f"The matrix has a row or a column with no label, at place {side.index('') + 1}.")
        if twice := [label for at, label in enumerate(side) if label in side[:at]]:
            raise UserError(f"The matrix has the label “{twice[0]}” twice.")
    order = across or down or [str(number + 1) for number in range(size)]
    entries = [
        (number, (source, target, cell, "", ""))
        for source, (number, cells) in zip(down or order, body, strict=True)
        for target, cell in zip(order, cells[left:], strict=False)
        if cell not in ("0", 0.0, "")
    ]
    pairs = Sheet(HEADERS, [cells for _, cells in entries], [number for number, _ in entries], separator=separator)
    return Flowing(pairs, list(dict.fromkeys([*down, *order])), True, bool(across or down))


def _are_labels(cells: Sequence[Cell], labels: Labels) -> bool:
    """Words, ids of patches, or a count. Amounts are seldom all different whole numbers."""
    numbers = [read_number(cell) for cell in cells]
    whole = all(number and number.value.is_integer() for number in numbers)
    named = all(map(labels.name, cells))
    return _has_words(cells) or ((whole or named) and len(set(cells)) == len(cells))


def _has_words(cells: Sequence[Cell]) -> bool:
    words = sum(not is_missing(cell) and not read_number(cell) for cell in cells)
    return 2 * words > len(cells)


def _is_comment(cells: Sequence[Cell]) -> bool:
    return cell_text(cells[0]).startswith("#") and not any(map(read_number, cells))


def _trimmed(cells: Sequence[Cell]) -> Sequence[Cell]:
    return cells[: 1 + max(at for at, cell in enumerate(cells) if cell != "")]
