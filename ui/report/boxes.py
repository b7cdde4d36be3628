"""Sets each part of a report as boxes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from engine.analysis.report import document
from engine.presentation.chart import Chart
from engine.presentation.table import Table
from ui.analysis.gallery import SideBySide
from ui.charts.export import paint_chart
from ui.charts.ink import Ink
from ui.report.arrangement import CHART_TEXT, PLATE, TONES, arranged, chart_height, lone_height
from ui.report.flow import Box, height_of
from ui.report.tables import table_boxes
from ui.report.type import BODY, CAUTION, FIGURE, HEADING, HEADLINE, LABEL, SMALL, Formula, Style, Text
from ui.style.theme import LIGHT

_GALLERY_HEIGHT = 480.0
_GAP, _GUTTER, _INSET = 12.0, 18.0, 14.0


def boxes_of(section: document.Section, width: float, gallery_height: float = _GALLERY_HEIGHT) -> Iterator[Box]:
    for part, following in pairwise([*arranged(section), None]):
        match part:
            case str():
                introduces = len(part) < 400 and not isinstance(following, document.Heading | None)
                yield from paragraph(part, BODY, width, 8, keep=introduces)
            case document.Heading():
                yield from paragraph(part.text, HEADING, width, 18, keep=True)
            case document.Note():
                yield from paragraph(part.text, SMALL, width, 6, keep=isinstance(following, Table | document.Plate))
            case document.Bullets():
                yield from _bullets(part.items, width)
            case document.Equations():
                last = len(part.lines) - 1
                yield from (_equation(line, width, index < last) for index, line in enumerate(part.lines))
            case document.Verdict():
                yield _verdict(part, width)
            case document.Tiles():
                yield _tiles(part, width)
            case document.Gallery():
                yield _gallery(part, width, gallery_height)
            case Table() | document.Plate():
                yield from _titled(part, width)
            case Chart() | tuple():
                yield _charts(part if isinstance(part, tuple) else [part], width)


def paragraph(
    text: str, style: Style, width: float, gap: float, *, keep: bool = False, bullet: bool = False
) -> Iterator[Box]:
    indent = _INSET if bullet else 0.0
    lines = style.lines(text, width - indent)

    def paint(index: int, painter: QPainter) -> None:
        if bullet and index == 0:
            replace(style, colour="accent").write(painter, 2, 0, "•")
        style.write(painter, indent, 0, lines[index])

    for index in range(len(lines)):
        would_strand_a_line = len(lines) > 1 and index in (0, len(lines) - 2)
        yield Box(style.leading, partial(paint, index), 0 if index else gap, keep or would_strand_a_line)


def _bullets(items: Sequence[str], width: float) -> Iterator[Box]:
    for index, item in enumerate(items):
        would_strand_an_item = len(items) > 1 and index in (0, len(items) - 2)
        yield from paragraph(item, BODY, width, 4, keep=would_strand_an_item, bullet=True)


def _equation(line: str, width: float, keep: bool) -> Box:
    formula = Formula(width - 2 * _INSET, line, Style(13))
    return Box(formula.height, lambda painter: formula.paint(painter, _INSET, 0), 8, keep)


def _verdict(verdict: document.Verdict, width: float) -> Box:
    inner = width - 2 * _INSET - 4
    texts = [
        Text(inner, (verdict.headline, HEADLINE), most=8),
        *(Text(inner, (t, BODY), most=12) for t in verdict.details),
        *(Text(inner, (t, CAUTION), most=6) for t in verdict.cautions),
    ]
    height = sum(text.height + 6 for text in texts) + 2 * _INSET - 10

    def paint(painter: QPainter) -> None:
        painter.fillRect(QRectF(0, 0, width, height), LIGHT.colour(TONES[verdict.tone], 0.07))
        painter.fillRect(QRectF(0, 0, 4, height), LIGHT.colour(TONES[verdict.tone]))
        y = _INSET - 2
        for text in texts:
            text.paint(painter, _INSET + 4, y)
            y += text.height + 6

    return Box(height, paint, _GAP + 2)


def _tiles(tiles: document.Tiles, width: float) -> Box:
    step = (width + 8) / max(len(tiles.tiles), 1)
    labels = [Text(step - 28, (tile.label, Style(11, bold=True, spacing=1.3))) for tile in tiles.tiles]
    top = max((label.height for label in labels), default=0.0)
    texts = [_tile_text(tile, step - 26) for tile in tiles.tiles]
    height = max((top + text.height + 16 for text in texts), default=0.0)

    def paint(painter: QPainter) -> None:
        for index, text in enumerate(texts):
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(LIGHT.colour("window"))
            painter.drawRoundedRect(QRectF(index * step, 0, step - 8, height), 4, 4)
            labels[index].paint(painter, index * step + 10, 8)
            text.paint(painter, index * step + 10, 8 + top)

    return Box(height, paint, _GAP)


def _tile_text(tile: document.Tile, width: float) -> Text:
    colour = TONES[tile.tone] if tile.standing else "ink"
    standing = (tile.standing, replace(SMALL, colour=colour, bold=True))
    return Text(width, (tile.value, replace(FIGURE, colour=colour)), standing, *((line, SMALL) for line in tile.lines))


def _gallery(gallery: document.Gallery, width: float, most: float) -> Box:
    if len(gallery.charts) == 1:
        chart = gallery.charts[0]
        height = lone_height(chart, width, most)
        return _charts([replace(chart, caption=gallery.caption or chart.caption)], width, height)
    drawing, caption = SideBySide(gallery.charts, Ink(LIGHT, CHART_TEXT)), Text(width, (gallery.caption, SMALL))

    def sized(height: float) -> Box:
        def paint(painter: QPainter) -> None:
            drawing.paint(painter, QRectF(0, 0, width, height))
            caption.paint(painter, 0, height + 4)

        return Box(height + 4 + caption.height, paint, _GAP + 2, picture=height, resized=sized)

    return sized(drawing.height_for(width, most))


def _titled(part: Table | document.Plate, width: float) -> Iterator[Box]:
    table = part if isinstance(part, Table) else part.table
    yield from paragraph(table.title, LABEL, width, _GAP + 2, keep=True)
    yield from table_boxes(part, width, 2 if table.title else 8) if isinstance(part, Table) else [_plate(part, width)]
    yield from paragraph(table.caption, SMALL, width, 4)


def _plate(plate: document.Plate, width: float) -> Box:
    left = PLATE.width() + _GUTTER
    rows = list(table_boxes(plate.table, width - left, 0))

    def paint(painter: QPainter) -> None:
        paint_chart(painter, QRectF(QPointF(), PLATE), plate.chart, text_size=CHART_TEXT - 1, title=False)
        painter.translate(left, 0)
        for row in rows:
            painter.translate(0, row.gap)
            row.paint(painter)
            painter.translate(0, row.height)

    return Box(max(PLATE.height(), height_of(rows)), paint, 4)


def _charts(charts: Sequence[Chart], width: float, height: float = 0.0) -> Box:
    each = (width + _GUTTER) / len(charts) - _GUTTER
    titles = [Text(each, (chart.title, LABEL), most=4) for chart in charts]
    captions = [Text(each, (chart.caption, SMALL), most=14) for chart in charts]
    top, height = max(title.height for title in titles), height or max(chart_height(c, each) for c in charts)

    def paint(painter: QPainter) -> None:
        for index, chart in enumerate(charts):
            x = index * (each + _GUTTER)
            titles[index].paint(painter, x, 0)
            paint_chart(painter, QRectF(x - 6, top, each + 12, height), chart, text_size=CHART_TEXT, title=False)
            captions[index].paint(painter, x, top + height + 2)

    whole = top + height + 2 + max(caption.height for caption in captions)
    return Box(whole, paint, _GAP, picture=height, resized=partial(_charts, charts, width))
