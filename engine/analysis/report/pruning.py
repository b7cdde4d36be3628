"""Leaves out what would waste a reader's time: a table or a note seen before, and a heading with nothing under it."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

from engine.analysis.report.document import Bullets, Equations, Heading, Part, Section
from engine.presentation.table import Table


def pruned(sections: Iterable[Section]) -> Iterator[Section]:
    """A section that is left with no parts keeps its numbers for the spreadsheet."""
    seen: dict[Hashable, set[Hashable]] = {}  # rows, by their table's title and headings
    told: set[str] = set()  # paragraphs
    for section in sections:
        parts: list[Part] = []
        for whole in section.parts:
            part = _new_rows(whole, seen) if isinstance(whole, Table) else whole
            if isinstance(part, str):
                told.add(part)
            elif isinstance(part, Bullets):
                part = Bullets([item for item in part.items if item not in told])
            if isinstance(part, Heading) and parts and isinstance(parts[-1], Heading):
                parts.pop()
            parts += [] if _is_empty(part) or (isinstance(part, str) and part in parts) else [part]
        yield replace(section, parts=parts[:-1] if parts and isinstance(parts[-1], Heading) else parts)


def _new_rows(table: Table, seen: dict[Hashable, set[Hashable]]) -> Table:
    """A list of shapes loses those that were given before. Any other table is kept whole, or not at all."""
    earlier = seen.setdefault((table.title, *(column.heading for column in table.columns)), set())
    rows = [tuple(column.text(row) for column in table.columns) for row in range(table.row_count)]
    new = [row not in earlier for row in rows]
    earlier.update(rows)
    if all(new) or (any(new) and not table.selects):
        return table
    return replace(table.only(new), caption=f"{table.caption} Those given earlier are not repeated.".strip())


def _is_empty(part: Part) -> bool:
    match part:
        case Table():
            return not part.row_count
        case Bullets():
            return not part.items
        case Equations():
            return not part.lines
    return part == ""
