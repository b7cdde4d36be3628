"""Sets a table as a box for each row. One too wide for the page goes on below, repeating its first column."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter, QPen

from engine.presentation.table import Column, Table
from ui.report.arrangement import aligns_right, set_apart
from ui.report.flow import Box
from ui.report.type import CELL, COLUMN, SMALL, Formula, Text
from ui.style.theme import LIGHT

_SIDE, _ABOVE, _INDENT = 7.0, 3.0, 14.0
_WIDEST_WORD = 130.0
_NARROWEST_PROSE = 105.0
_MOST_CELLS = 0.8
_MOST_SPARE = 110.0  # in a column: any more, and the eye loses the row


@dataclass(frozen=True)
class _Measured:
    column: Column
    texts: list[str]
    right: bool
    least: float
    natural: float
    indent: float


def table_boxes(table: Table, width: float, gap: float) -> Iterator[Box]:
    """Without the title and the caption."""
    measured = list(map(_measured, table.columns, set_apart(table.columns)))
    for index, columns in enumerate(_stretches(measured, width)):
        widths = _widths(columns, width)
        across = sum(widths)
        inner = [(c, w - 2 * _SIDE - c.indent) for c, w in zip(columns, widths, strict=True)]
        lefts = [sum(widths[:place]) + _SIDE + column.indent for place, column in enumerate(columns)]
        header = _row([_heading(c, w) for c, w in inner], lefts, across, None)
        yield Box(header.height, header.paint, 12 if index else gap, keep=True)
        for row in range(table.row_count):
            box = _row([_cell(c, row, w) for c, w in inner], lefts, across, header)
            last = row == table.row_count - 1
            # A short table stays whole, and a long one leaves no lone row on either page.
            keep = bool(table.caption) if last else table.row_count <= 8 or row < 2 or row >= table.row_count - 3
            yield Box(box.height, box.paint, keep=keep, header=header)


def column_widths(table: Table, width: float) -> list[float]:
    """For a table that stays in one piece, however wide."""
    measured = list(map(_measured, table.columns, set_apart(table.columns)))
    least = sum(column.least for column in measured)
    return _widths(measured, width) if least < width else [column.least * width / least for column in measured]


def _measured(column: Column, apart: bool) -> _Measured:
    texts, right = [column.text(row) for row in range(len(column.values))], aligns_right(column)
    lines = {line for text in texts for line in text.splitlines()}
    widths = sorted(CELL.width(line) for text in texts for line in text.splitlines()) or [0.0]
    # One wordy value among numbers is wrapped, so as not to take the room of the other columns.
    natural = max(widths[int(_MOST_CELLS * len(widths))], widths[-1] / 2) if column.numeric else widths[-1]
    word = max((CELL.width(word) for line in lines for word in line.split()), default=0.0)
    heading_word = max(map(COLUMN.width, column.heading.split()), default=0.0)
    least = min(
        max(word, heading_word, min(natural, _NARROWEST_PROSE), COLUMN.width(column.heading) / 2.5), _WIDEST_WORD
    )
    natural = max(min(natural, 330.0), least, min(COLUMN.width(column.heading), _NARROWEST_PROSE * 0.7))
    indent = _INDENT * apart
    margins = 2 * _SIDE + 1 + indent
    return _Measured(column, texts, right, least + margins, natural + margins, indent)


def _stretches(columns: Sequence[_Measured], width: float) -> list[list[_Measured]]:
    stretches = [list(columns[:1])]
    for column in columns[1:]:
        if sum(other.least for other in stretches[-1]) + column.least > width:
            stretches.append([columns[0]])
        stretches[-1].append(column)
    return stretches if columns else []


def _widths(columns: Sequence[_Measured], width: float) -> list[float]:
    least, natural = sum(column.least for column in columns), sum(column.natural for column in columns)
    if natural <= width:
        return [column.natural + min((width - natural) / len(columns), _MOST_SPARE) for column in columns]
    return [column.least + (column.natural - column.least) * (width - least) / (natural - least) for column in columns]


def _heading(measured: _Measured, width: float) -> Text:
    column = measured.column
    breaks = column.unit and COLUMN.width(column.heading) > width  # before the unit, and not inside it
    return Text(width, (f"{column.label}\n({column.unit})" if breaks else column.heading, COLUMN), right=measured.right)


def _cell(column: _Measured, row: int, width: float) -> Text | Formula:
    if column.column.holds == "symbols":
        return Formula(width, column.texts[row], CELL)
    first, _, rest = column.texts[row].partition("\n")
    return Text(width, (first, CELL), (rest, SMALL), right=column.right)


def _row(cells: Sequence[Text | Formula], lefts: Sequence[float], width: float, header: Box | None) -> Box:
    height = max(CELL.leading, *(cell.height for cell in cells)) + 2 * _ABOVE

    def paint(painter: QPainter) -> None:
        for cell, left in zip(cells, lefts, strict=True):
            cell.paint(painter, left, _ABOVE if header else height - _ABOVE - cell.height)
        painter.setPen(QPen(LIGHT.colour("border"), 0.7) if header else QPen(LIGHT.colour("muted"), 1.0))
        painter.drawLine(QLineF(0, height, width, height))

    return Box(height, paint)
