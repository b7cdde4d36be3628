"""Which columns of a list of pairs hold the two ids, and which the distance."""

import re

import numpy as np

from engine.core.errors import UserError
from engine.core.units import LENGTH_UNITS
from engine.core.wording import listed
from engine.formats.importers.rows import Rows, name_from
from engine.tables.cells import cell_text, read_number
from engine.tables.headers import folded, unit_in
from engine.tables.questions import Question

_SAMPLE_ROWS = 2000
_END = re.compile(
    r"(?:from|to|source|target|origin|orig|dest|destination|start|end|in|near|input|von|nach|de|a|b|vers|desde|hasta|"
    r"origen|origine|destino|van|naar)(?: ?(?:[fo]?id|patch|node|site|core|name))*|[ij]|"
    r"(?:id|patch|node|site|core|name)(?: ?id)? ?(?:[12abij]|from|to)"
)
_DISTANCE = re.compile(r"dist|length|^len$|entfernung|abstand|afstand|longueur|lae?nge|euclid|\bgap\b|separation|^d$")
_OTHER_LENGTH = re.compile(r"width|elev|height|altitude|depth|area|radius|\b[xy]\d?\b")
_NOT_A_LENGTH = re.compile(r"cost|kosten|cout|prob|resist|flow|flux|weight|time|cwd|rank")


def end_columns(rows: Rows, names: set[str]) -> tuple[int, int]:
    sheet, options = rows.sheet, rows.options
    if len(sheet.headers) < 3:
        raise UserError(
            "It is neither a list of id, id and distance, nor a matrix with a row for each patch. The list needs three "
            f"columns, and this has {len(sheet.headers)}."
        )
    given = [
        sheet.find(name, option) if (name := getattr(options, option)) else None
        for option in ("from_column", "to_column")
    ]
    taken = [*given, sheet.find(options.distance_column, "distance_column") if options.distance_column else None]
    free = [column for column in range(len(sheet.headers)) if column not in taken]
    sample = sheet.rows[:_SAMPLE_ROWS]
    of_ids = [i for i in free if 2 * sum(name_from(cell_text(row[i])) in names for row in sample) > len(sample)]
    named = [i for i in free if _END.fullmatch(folded(sheet.headers[i]))]
    plain = free[:2] if len(sheet.headers) == 3 else []
    needed = given.count(None)
    guesses = (
        [i for i in named if i in of_ids],
        of_ids if len(of_ids) > 1 or needed < 2 else [],
        named,
        plain[:needed],
    )
    found = next((columns for columns in guesses if len(columns) == needed), None) if needed else []
    if found is None:
        raise Question(
            f"Which two columns hold the patches' ids? The columns are {listed(sheet.headers, 30, quoted=True)}. "
            "If this is a matrix, it needs a row for each patch, and zeros or blanks on its diagonal.",
            "from_column",
            "to_column",
        )
    first, second = (found.pop(0) if column is None else column for column in given)
    if first == second:
        raise Question(f"“{sheet.headers[first]}” cannot hold both ids.", "from_column", "to_column")
    rows.choose("from_column", first)
    rows.choose("to_column", second)
    return first, second


def distance_column(rows: Rows, ends: tuple[int, int]) -> int:
    headers = rows.sheet.headers
    if rows.options.distance_column:
        column = rows.sheet.find(rows.options.distance_column, "distance_column")
    else:
        sample = rows.sheet.rows[:_SAMPLE_ROWS]
        others = [i for i in range(len(headers)) if i not in ends]
        numeric = [i for i in others if any(read_number(row[i]) for row in sample)] or others
        numeric = [i for i in numeric if not _OTHER_LENGTH.search(folded(headers[i]))] or numeric
        measured = [i for i in numeric if unit_in(headers[i], LENGTH_UNITS)]
        lengths = [i for i in numeric if not _NOT_A_LENGTH.search(folded(headers[i]))]
        named = [i for i in lengths if _DISTANCE.search(folded(headers[i]))]
        likely = [
            i for i in measured if _DISTANCE.search(folded(headers[i])) or _NOT_A_LENGTH.search(folded(headers[i]))
        ]
        # Graphab's “Dist” is a cost, beside “DistM”. Any other distance is a rival.
        stems = tuple(folded(headers[i]) for i in likely)
        likely += [i for i in named if likely and not any(stem.startswith(folded(headers[i])) for stem in stems)]
        likely = likely or (named + [i for i in measured if i not in named]) or lengths
        if not likely or not all(_is_same_length(rows, likely[0], other) for other in likely[1:]):
            names = listed([headers[i] for i in likely or numeric], 30, quoted=True)
            raise Question(
                f"Which column holds the distances? It must be a length, not a cost or a probability: {names}.",
                "distance_column",
            )
        column = min(likely, key=lambda i: LENGTH_UNITS[unit_in(headers[i], LENGTH_UNITS) or "km"].size)
    rows.choose("distance_column", column)
    return column


def _is_same_length(rows: Rows, one: int, other: int) -> bool:
    """Whether two columns give the same distances, each in its own unit."""
    units = [unit_in(rows.sheet.headers[column], LENGTH_UNITS) for column in (one, other)]
    if not all(units):
        return False
    first, second = (rows.numbers(i) * LENGTH_UNITS[unit].size for i, unit in zip((one, other), units, strict=True))
    rounding = 0.05 * max(LENGTH_UNITS[unit].size for unit in units)
    return bool(np.allclose(first, second, rtol=0.01, atol=rounding, equal_nan=True))
