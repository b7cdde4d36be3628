"""A report on pages, for the PDF file and its preview."""

import re
from collections.abc import Iterator
from itertools import chain

from PySide6.QtCore import QBuffer, QIODevice, QLineF, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter, QPen

from engine.analysis.report.document import Report, Section
from ui.report.arrangement import logo_size
from ui.report.boxes import boxes_of, paragraph
from ui.report.flow import Box, height_of, paginate
from ui.report.type import SECTION, SMALL, TITLE, Style, Text
from ui.style.theme import LIGHT

_CHARACTER_MAP = re.compile(rb"\[(?:<[0-9A-F]{4}> ?)+\]")
_PER_INCH = 96
_PAPERS = {"A4": QPageSize.PageSizeId.A4, "Letter": QPageSize.PageSizeId.Letter}
_SIDE, _TOP, _BOTTOM = 58.0, 52.0, 66.0
_SMALLEST_GALLERY = 220.0
_LOGO_GAP = 20.0


class Pages:
    def __init__(self, report: Report, *, front_only: bool = False) -> None:
        self.report = report
        self.paper = QPageSize(_PAPERS[report.paper])
        self.size: QSizeF = self.paper.size(QPageSize.Unit.Inch) * _PER_INCH
        self._width, self.height = self.size.width() - 2 * _SIDE, self.size.height() - _TOP - _BOTTOM
        head, front = self._head(), report.front
        # The maps take whatever room the words leave.
        spare = self.height - height_of([*head, *boxes_of(front, self._width, 1)])
        self.gallery_height = max(spare, _SMALLEST_GALLERY)
        boxes = [*head, *boxes_of(front, self._width, self.gallery_height)]
        sections = [] if front_only else [list(self._section(section)) for section in report.sections]
        # Page one takes a further section only whole.
        while sections and height_of([*boxes, *sections[0]]) <= self.height:
            boxes += sections.pop(0)
        rest = list(chain(*sections))
        columns = [boxes, rest] if height_of(boxes) <= self.height + 0.01 else [boxes + rest]
        self.sheets = [sheet for column in columns for sheet in paginate(column, self.height)]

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

    def _head(self) -> list[Box]:
        report, logo = self.report, QImage.fromData(self.report.logo)
        size = logo_size(logo) if report.logo else QSizeF(0, 0)
        room = self._width - size.width() - _LOGO_GAP * bool(report.logo)
        byline = Text(room, (f"{report.kind} · {report.byline}", Style(11, "accent", bold=True)), most=3)
        title = Text(room, (report.title, TITLE), most=6)

        def paint(painter: QPainter) -> None:
            byline.paint(painter, 0, 0)
            title.paint(painter, 0, byline.height + 4)
            if report.logo:
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.drawImage(QRectF(self._width - size.width(), 0, size.width(), size.height()), logo)

        return [Box(max(byline.height + 4 + title.height, size.height()), paint)]

    def _section(self, section: Section) -> Iterator[Box]:
        yield from paragraph(section.title, SECTION, self._width, 26, keep=True)
        yield Box(3, self._paint_rule, keep=True)
        yield from boxes_of(section, self._width)

    def _paint_rule(self, painter: QPainter) -> None:
        painter.setPen(QPen(LIGHT.colour("accent", 0.35), 1))
        painter.drawLine(QLineF(0, 2, self._width, 2))

    def _paint_footer(self, painter: QPainter, index: int) -> None:
        y, number = self.size.height() - 46, f"{self.report.program} · Page {index + 1} of {len(self.sheets)}"
        room = self._width - SMALL.width(number)
        title = SMALL.metrics.elidedText(" ".join(self.report.title.split()), Qt.TextElideMode.ElideRight, room - 20)
        SMALL.write(painter, _SIDE, y, title if index else "")
        SMALL.write(painter, _SIDE + room, y, number)
