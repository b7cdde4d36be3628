"""A report as a Word document, with real headings and tables, so that any part can be pasted into another."""

import html
import io
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from docx import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Mm, Pt, RGBColor
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from engine.analysis.report import document
from engine.analysis.report.document import Report, Section
from engine.presentation.chart import Chart
from engine.presentation.table import Table
from ui.analysis.gallery import SideBySide
from ui.charts.export import paint_chart, png_bytes
from ui.charts.ink import Ink
from ui.report.arrangement import (
    CHART_TEXT,
    PLATE,
    TONES,
    aligns_right,
    arranged,
    chart_height,
    logo_size,
    lone_height,
    set_apart,
)
from ui.report.pdf import Pages
from ui.report.tables import column_widths
from ui.style.text import math_html
from ui.style.theme import LIGHT

_PAPERS = {"A4": (Mm(210), Mm(297)), "Letter": (Inches(8.5), Inches(11))}
_MARGIN = Mm(16)
_PIXEL = Inches(1) // 96
_SHARPNESS = 2.5
_GALLERY_HEIGHT, _SLACK = 340, 40  # pixels; a word processor sets page one a little more loosely than the PDF
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# By Word's own names: points, colour, bold, and the points of space before and after.
_STYLES = {
    "Normal": (9.5, "ink", False, 0, 5),
    "Title": (19, "ink", True, 0, 6),
    "Subtitle": (8.5, "accent", True, 0, 2),
    "Heading 1": (14, "accent", True, 16, 5),
    "Heading 2": (11, "ink", True, 11, 3),
    "Heading 3": (9.5, "ink", True, 8, 2),
    "Caption": (8, "muted", False, 3, 7),
    "Footer": (8, "muted", False, 0, 0),
    "Body Text 3": (8, "ink", False, 2, 2),
}
_INTRODUCTION = 200  # letters: a paragraph so short stays with what follows
_CELL_MARGINS = 16  # pixels
_CELL = "Body Text 3"


def word_document(report: Report) -> bytes:
    writer = _Writer(report)
    writer.heading(report)
    writer.parts(report.front, Pages(report, front_only=True).gallery_height - _SLACK)
    for index, section in enumerate(report.sections):
        writer.paragraph(section.title, "Heading 1").paragraph_format.page_break_before = index == 0
        writer.parts(section, _GALLERY_HEIGHT)
    file = io.BytesIO()
    writer.file.save(file)
    return file.getvalue()


class _Writer:
    def __init__(self, report: Report) -> None:
        self.file: Any = Document()
        page, about = self.file.sections[0], self.file.core_properties
        page.page_width, page.page_height = _PAPERS[report.paper]
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
        page.footer_distance = _MARGIN // 2
        self.width: int = (page.page_width - 2 * _MARGIN) // _PIXEL
        about.title, about.author = _plain(report.title)[:255], _plain(report.author)[:255]
        about.comments, about.last_modified_by = report.program, ""
        about.created = about.modified = datetime.now(UTC)
        for name, look in _STYLES.items():
            _restyle(self.file.styles[name], *look)
        footer = page.footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        footer.add_run(f"{report.program} · Page ")
        _add(footer._p, "fldSimple", instr="PAGE")

    def heading(self, report: Report) -> None:
        byline = self.paragraph(f"{report.kind} · {report.byline}", "Subtitle")
        if report.logo:
            byline.paragraph_format.tab_stops.add_tab_stop(self.width * _PIXEL, WD_TAB_ALIGNMENT.RIGHT)
            width = round(logo_size(QImage.fromData(report.logo)).width())
            byline.add_run("\t").add_picture(io.BytesIO(report.logo), width * _PIXEL)
        self.paragraph(report.title, "Title")

    def paragraph(self, text: str, style: str = "Normal") -> Any:
        return self.file.add_paragraph(_plain(text), style)

    def parts(self, section: Section, gallery_height: float) -> None:
        for part in arranged(section):
            match part:
                case str():
                    self.paragraph(part).paragraph_format.keep_with_next = len(part) < _INTRODUCTION or None
                case document.Heading():
                    self.paragraph(part.text, "Heading 2")
                case document.Note():
                    self.paragraph(part.text, "Caption")
                case document.Bullets() | document.Equations():
                    self._list(part)
                case document.Verdict():
                    self._verdict(part)
                case document.Tiles():
                    self._tiles(part)
                case document.Gallery():
                    self._picture(self.file, part.charts, part.caption, gallery_height)
                case document.Plate():
                    self.paragraph(part.table.title, "Heading 3")
                    holder = self._picture(self.file, [part.chart], "", PLATE.height(), round(PLATE.width()))
                    holder.paragraph_format.keep_with_next = True
                    self._table(replace(part.table, title=""))
                case Table():
                    self._table(part)
                case Chart() | tuple():
                    self._charts(part if isinstance(part, tuple) else [part])

    def _list(self, part: document.Bullets | document.Equations) -> None:
        if isinstance(part, document.Bullets):
            for item in part.items:
                self.paragraph(item, "List Bullet")
        else:
            for line in part.lines:
                paragraph = self.paragraph("", "List Continue")
                paragraph.paragraph_format.keep_with_next = line != part.lines[-1]
                _write_formula(paragraph, line)

    def _charts(self, charts: Sequence[Chart]) -> None:
        """Each is a picture of its own, to be copied alone. A pair stands in a table with no lines."""
        if len(charts) == 1:
            self._picture(self.file, charts, "", min(chart_height(charts[0], self.width), _GALLERY_HEIGHT))
            return
        row, half = self._grid(1, [self.width / 2] * 2).rows[0], self.width // 2 - _CELL_MARGINS
        _add(row._tr.get_or_add_trPr(), "cantSplit")
        for cell, chart in zip(row.cells, charts, strict=True):
            empty = cell.paragraphs[0]._p
            self._picture(cell, [chart], "", max(chart_height(each, half) for each in charts), half)
            cell._tc.remove(empty)
        self._gap()

    def _verdict(self, verdict: document.Verdict) -> None:
        cell = self._grid(1, [self.width]).cell(0, 0)
        _shade(cell, "window")
        _write(cell.paragraphs[0], verdict.headline, 12, bold=True).paragraph_format.space_before = Pt(6)
        for text in verdict.details:
            cell.add_paragraph(_plain(text))
        for text in verdict.cautions:
            _write(cell.add_paragraph(), text, colour="caution", bold=True)
        self._gap()

    def _tiles(self, tiles: document.Tiles) -> None:
        grid = self._grid(1, [self.width / len(tiles.tiles)] * len(tiles.tiles))
        for cell, tile in zip(grid.rows[0].cells, tiles.tiles, strict=True):
            _shade(cell, "window")
            cell.paragraphs[0].style = _CELL
            _write(cell.paragraphs[0], tile.label, bold=True)
            colour = TONES[tile.tone] if tile.standing else "ink"
            _write(cell.add_paragraph(style=_CELL), tile.value, 15, colour, bold=True)
            _write(cell.add_paragraph(style=_CELL), "\n".join(filter(None, [tile.standing, *tile.lines])), 8, "muted")
        self._gap()

    def _table(self, table: Table) -> None:
        if table.title:
            self.paragraph(table.title, "Heading 3")
        grid, style = (
            self._grid(table.row_count + 1, column_widths(table, self.width)),
            self.file.styles[_CELL].style_id,
        )
        borders, rights = _add(grid._tbl.tblPr, "tblBorders"), list(map(aligns_right, table.columns))
        apart = set_apart(table.columns)
        grid._tbl.tblPr.find(qn("w:tblLayout")).addprevious(borders)  # Word insists on the schema's order
        for side in ("bottom", "insideH"):
            _add(borders, side, val="single", sz="4", color=_hex("border"))
        for number, row in enumerate(grid.rows):
            _add(row._tr.get_or_add_trPr(), "cantSplit")
            keeps = bool(table.caption) if number == table.row_count else number < 2 or table.row_count <= 8
            for cell, column, right, gap in zip(row.cells, table.columns, rights, apart, strict=True):
                line = cell.paragraphs[0]
                line._p.style = style  # by its id, since a look-up by name is slow
                line.alignment = WD_ALIGN_PARAGRAPH.RIGHT if right else None
                line.paragraph_format.keep_with_next = keeps or None
                line.paragraph_format.left_indent = Pt(10) if gap else None
                if not number:
                    _write(line, column.heading, 7.5, "muted", bold=True)
                elif column.holds == "symbols":
                    _write_formula(line, column.text(number - 1))
                else:
                    first, _, rest = column.text(number - 1).partition("\n")
                    line.add_run(_plain(first))
                    if rest:
                        _write(line, f"\n{rest}", 8, "muted")
        _add(grid.rows[0]._tr.get_or_add_trPr(), "tblHeader")
        if table.caption:
            self.paragraph(table.caption, "Caption")
        else:
            self._gap()

    def _grid(self, rows: int, widths: Sequence[float]) -> Any:
        grid = self.file.add_table(rows, len(widths))
        grid.autofit = False
        for column, width in zip(grid.columns, widths, strict=True):
            column.width = round(width * _PIXEL)
        for row in grid.rows:
            for cell, width in zip(row.cells, widths, strict=True):
                cell.width = round(width * _PIXEL)
        return grid

    def _gap(self) -> None:
        """Without a paragraph between them, Word joins two tables into one."""
        spacing = self.paragraph("").paragraph_format
        spacing.line_spacing, spacing.space_after = Pt(6), Pt(0)

    def _picture(self, into: Any, charts: Sequence[Chart], caption: str, most: float, width: int = 0) -> Any:
        """`into` is the file or a cell. Returns the paragraph that holds the picture."""
        chart, together = charts[0], SideBySide(charts, Ink(LIGHT, CHART_TEXT)) if len(charts) > 1 else None
        width = width or self.width
        height = together.height_for(width, most) if together else lone_height(chart, width, most)
        image = QImage(round(width * _SHARPNESS), round(height * _SHARPNESS), QImage.Format.Format_RGB32)
        image.fill(LIGHT.colour("surface"))
        with QPainter(image) as painter:
            painter.scale(_SHARPNESS, _SHARPNESS)
            if together:
                together.paint(painter, QRectF(0, 0, width, height))
            else:
                paint_chart(painter, QRectF(0, 0, width, height), chart, text_size=CHART_TEXT, title=False)
        if chart.title and not together:
            into.add_paragraph(_plain(chart.title), "Heading 3")
        caption, holder = caption or ("" if together else chart.caption), into.add_paragraph()
        holder.paragraph_format.keep_with_next, holder.paragraph_format.space_after = bool(caption), Pt(0)
        picture = holder.add_run().add_picture(io.BytesIO(png_bytes(image)), width * _PIXEL)
        picture._inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
        picture._inline.docPr.set("descr", _plain(caption or chart.title))
        if caption:
            into.add_paragraph(_plain(caption), "Caption")
        return holder


def _restyle(style: Any, points: float, colour: str, bold: bool, before: float, after: float) -> None:
    font, spacing = style.font, style.paragraph_format
    for inherited in style.element.xpath(".//w:rFonts | .//w:pBdr | ./w:rPr/w:spacing"):  # from the library's template
        inherited.getparent().remove(inherited)
    font.name, font.size, font.bold, font.italic = "Arial", Pt(points), bold, False
    font.color.rgb = RGBColor.from_string(_hex(colour))
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.08


def _write(paragraph: Any, text: str, points: float = 0, colour: str = "", *, bold: bool = False) -> Any:
    font = paragraph.add_run(_plain(text)).font
    font.bold, font.size = bold or None, Pt(points) if points else None
    if colour:
        font.color.rgb = RGBColor.from_string(_hex(colour))
    return paragraph


def _write_formula(paragraph: Any, text: str) -> None:
    """Word has one level of lowered and raised text, so the outermost holds."""
    scripts: list[str] = []
    for piece in re.split(r"(</?su[bp]>)", math_html(_plain(text))):
        if piece in ("<sub>", "<sup>"):
            piece = {"<sub>": "_", "<sup>": "^"}[piece]
            scripts.append(piece)
            piece *= len(scripts) > 1
        elif piece in ("</sub>", "</sup>"):
            scripts.pop()
            continue
        run = paragraph.add_run(html.unescape(piece))
        if scripts:
            setattr(run.font, "subscript" if scripts[0] == "_" else "superscript", True)


def _shade(cell: Any, colour: str) -> None:
    _add(cell._tc.get_or_add_tcPr(), "shd", val="clear", color="auto", fill=_hex(colour))


def _add(parent: Any, tag: str, **attributes: str) -> Any:
    """For what the library has no words of its own."""
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})
    parent.append(element)
    return element


def _hex(colour: str) -> str:
    return LIGHT.colour(colour).name()[1:].upper()


def _plain(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)
