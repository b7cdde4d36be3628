"""A report on pages, for the PDF file and its preview."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from PySide6.QtCore import QBuffer, QIODevice, QLineF, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter, QPen

from engine.analysis.report.document import Report, Section
from ui.report.boxes import boxes_of, paragraph
from ui.report.flow import Box, height_of, paginate
from ui.report.type import SECTION, SMALL, TITLE, Style
from ui.theme import LIGHT

_CHARACTER_MAP = re.compile(rb"\[(?:<[0-9A-F]{4}> ?)+\]")
_PER_INCH = 96
_PAPERS = {"A4": QPageSize.PageSizeId.A4, "Letter": QPageSize.PageSizeId.Letter}
_SIDE, _TOP, _BOTTOM = 58.0, 52.0, 66.0
_SMALLEST_GALLERY = 150.0


class Pages:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.paper = QPageSize(_PAPERS[report.paper])
        self.size: QSizeF = self.paper.size(QPageSize.Unit.Inch) * _PER_INCH
        self._width, self._height = self.size.width() - 2 * _SIDE, self.size.height() - _TOP - _BOTTOM
        boxes, sections = self._front(), [list(self._section(section)) for section in report.sections]
        # Page one takes a further section only whole.
        while sections and height_of([*boxes, *sections[0]]) <= self._height:
            boxes += sections.pop(0)
        if len(sections) > 1 and height_of(chain(*sections[-2:])) < self._height / 2:  # no last page for a few lines
            sections[-2] = [replace(box, keep=True) for box in sections[-2]]
        if sections and height_of(boxes) <= self._height + 0.01:
            sections[0][0] = replace(sections[0][0], gap=self._height)
        self.sheets = paginate([*boxes, *chain(*sections)], self._height)

    def paint(self, painter: QPainter, index: int) -> None:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        if index == 0:
            painter.fillRect(QRectF(0, 0, self.size.width(), 10), LIGHT.colour("accent"))
        for y, box in self.sheets[index]:
            painter.save()
            painter.translate(_SIDE, _TOP + y)
            box.paint(painter)
            painter.restore()
        self._paint_footer(painter, index)

    def pdf(self) -> bytes:
        """Made in memory, since `QPdfWriter` does not report a failed write."""
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setPageSize(self.paper)
        writer.setPageMargins(QMarginsF())
        writer.setResolution(_PER_INCH)
        writer.setTitle(self.report.title)
        writer.setCreator(self.report.program)
        with QPainter(writer) as painter:
            painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
            for index in range(len(self.sheets)):
                if index:
                    writer.newPage()
                self.paint(painter, index)
        # Where a font draws both alike, Qt records each space as a tab, and a phrase could not be searched for.
        return _CHARACTER_MAP.sub(lambda found: found[0].replace(b"<0009>", b"<0020>"), bytes(buffer.data().data()))

    def _front(self) -> list[Box]:
        """The maps take whatever room the words leave."""
        report, width = self.report, self._width
        head = [
            *paragraph(f"{report.kind} · {report.byline}", Style(11, "accent", bold=True), width, 0),
            *paragraph(report.title, TITLE, width, 4),
        ]
        spare = self._height - height_of([*head, *boxes_of(report.front.parts, width, 1)])
        return [*head, *boxes_of(report.front.parts, width, max(spare, _SMALLEST_GALLERY))]

    def _section(self, section: Section) -> Iterator[Box]:
        yield from paragraph(section.title, SECTION, self._width, 26, keep=True)
        yield Box(3, self._paint_rule, keep=True)
        yield from boxes_of(section.parts, self._width)

    def _paint_rule(self, painter: QPainter) -> None:
        painter.setPen(QPen(LIGHT.colour("accent", 0.35), 1))
        painter.drawLine(QLineF(0, 2, self._width, 2))

    def _paint_footer(self, painter: QPainter, index: int) -> None:
        y, number = self.size.height() - 46, f"{self.report.program} · Page {index + 1} of {len(self.sheets)}"
        room = self._width - SMALL.width(number)
        title = SMALL.metrics.elidedText(" ".join(self.report.title.split()), Qt.TextElideMode.ElideRight, room - 20)
        SMALL.write(painter, _SIDE, y, title if index else "")
        SMALL.write(painter, _SIDE + room, y, number)
