"""Draws the world under a map, and its towns."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPaintEngine, QPainter, QPainterPath

from engine.core.arrays import Booleans, Extent, Floats
from engine.presentation.earth import Atlas, Earth, Locator, TownNames, Tracing
from ui.charts.ink import Ink
from ui.charts.viewport import Viewport

_FILLS = {"coast": "land", "lakes": "sea"}
_STROKES = {"rivers": ("sky", 0.8), "lakes": ("sky", 0.9), "borders": ("purple", 0.8), "coast": ("grey", 1.0)}
_LOCATOR_KM = (2000.0, 8000.0)  # its least and greatest width
_AMONG_ISLANDS = 6  # its width, in widths of the map, where the usual one would show only ocean
_LEAST_LANDMARK = 0.12  # of its width
_PIXELS_PER_TOWN = 16_000

_Paint = Callable[[QPainter, Any, Viewport, Ink], None]


def draw_earth(painter: QPainter, mark: Earth, view: Viewport, ink: Ink) -> None:
    draw_kept(_paint_earth, painter, mark, view, ink)


def draw_locator(painter: QPainter, mark: Locator, view: Viewport, ink: Ink, taken: list[QRectF]) -> None:
    side = min(8.5 * ink.line, 0.42 * view.rect.height(), 0.3 * view.rect.width())
    left, bottom, right, top = view.extent
    if side < 4 * ink.line or right - left > _LOCATOR_KM[1] / 2:
        return
    rect = _emptiest_corner(mark.avoid, side, view, ink)
    x, y, width = (left + right) / 2, (bottom + top) / 2, right - left
    halves = float(np.clip(15 * width, *_LOCATOR_KM)) / 2, _AMONG_ISLANDS * width / 2
    views = (Viewport(rect, (x - half, y - half, x + half, y + half)) for half in halves)
    if (wider := next((each for each in views if _has_landmark(mark.atlas, each)), None)) is None:
        return
    _paint_earth(painter, Earth(mark.atlas), wider, ink)
    here = wider.pixel_rect(view.extent).united(QRectF(rect.center() - QPointF(2, 2), rect.center() + QPointF(2, 2)))
    _write_towns(painter, mark.atlas, wider, ink, [here], 2)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for frame, colour, width in ((rect, "muted", 0.9), (here, "red", 1.6)):
        painter.setPen(ink.pen(colour, width))
        painter.drawRect(frame)
    taken.append(rect)


def _has_landmark(atlas: Atlas, view: Viewport) -> bool:
    """Whether some shore or border is large enough to know the place by."""
    for tracing in atlas.tracings(view.extent, 1 / view.x_scale).values():
        lines = np.split(np.column_stack([tracing.x, tracing.y]), np.flatnonzero(~tracing.goes_on) + 1)
        spans = (np.ptp(line, axis=0).max() for line in lines if len(line))
        if any(span * view.x_scale > _LEAST_LANDMARK * view.rect.width() for span in spans):
            return True
    return False


def _emptiest_corner(avoid: Floats, side: float, view: Viewport, ink: Ink) -> QRectF:
    """Clear of the credit, the north arrow, the graticule's labels and the scale bar."""
    area, line, x, y = view.rect, ink.line, view.x_pixels(avoid[:, 0]), view.y_pixels(avoid[:, 1])
    corners = (
        (area.right() - side - 3, area.bottom() - side - line),
        (area.right() - side - 2.4 * line, area.top() + 1.2 * line),
        (area.left() + 3.8 * line, area.top() + 1.2 * line),
        (area.left() + 3.8 * line, area.bottom() - side - 2 * line),
    )
    reach = side / 2 + line
    hidden = [((abs(x - left - side / 2) < reach) & (abs(y - top - side / 2) < reach)).sum() for left, top in corners]
    return QRectF(*corners[int(np.argmin(hidden))], side, side)


def draw_town_names(painter: QPainter, mark: TownNames, view: Viewport, ink: Ink, taken: list[QRectF]) -> None:
    most = round(view.rect.width() * view.rect.height() / (_PIXELS_PER_TOWN * ink.zoom**2))
    _write_towns(painter, mark.atlas, view, ink, taken, most)


def draw_kept(paint: _Paint, painter: QPainter, mark: Hashable, view: Viewport, ink: Ink) -> None:
    """On screen the study changes far more often than the view, so what lies under it is kept as a picture."""
    if not is_raster(painter):
        paint(painter, mark, view, ink)
        return
    picture = _picture(paint, mark, view.rect.getRect(), view.extent, ink, painter.deviceTransform().m11())
    painter.drawImage(view.rect.toAlignedRect().topLeft(), picture)


@lru_cache(maxsize=10)
def _picture(paint: _Paint, mark: Any, rect: Any, extent: Extent, ink: Ink, density: float) -> QImage:
    view = Viewport(QRectF(*rect), extent)
    area = view.rect.toAlignedRect()
    picture = QImage(area.size() * density, QImage.Format.Format_ARGB32_Premultiplied)
    picture.setDevicePixelRatio(density)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.setFont(ink.font)
        painter.translate(-area.topLeft())
        paint(painter, mark, view, ink)
    return picture


def is_raster(painter: QPainter) -> bool:
    return painter.paintEngine().type() == QPaintEngine.Type.Raster


def _paint_earth(painter: QPainter, mark: Earth, view: Viewport, ink: Ink) -> None:
    tracings = mark.atlas.tracings(view.extent, 1 / view.x_scale)
    if not tracings:
        return
    usual_clip = painter.clipPath()
    painter.save()
    painter.setClipRect(view.rect, Qt.ClipOperation.IntersectClip)
    # The shore's line hides the steps of a plain fill, which is several times as quick as a smooth one.
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.fillRect(view.rect, ink.theme.colour("sea"))
    for layer, colour in _FILLS.items():
        painter.fillPath(_path(tracings[layer], tracings[layer].goes_on, view), ink.theme.colour(colour))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for layer, (colour, opacity) in _STROKES.items():
        if layer in tracings:
            pen = ink.pen(colour, 0.7, opacity=opacity)
            if is_raster(painter):
                pen.setWidth(0)  # a hairline, for which Qt has a far quicker way
            painter.strokePath(_path(tracings[layer], tracings[layer].inked, view), pen)
    if mark.opacity < 1:
        painter.fillRect(view.rect.adjusted(-2, -2, 2, 2), ink.theme.colour("surface", 1 - mark.opacity))
    painter.restore()
    if painter.hasClipping() and not is_raster(painter):
        painter.setClipPath(usual_clip)  # the SVG generator does not undo a nested clip


def _path(tracing: Tracing, joined: Booleans, view: Viewport) -> QPainterPath:
    x, y = view.x_pixels(tracing.x), view.y_pixels(tracing.y)
    return pg.arrayToQPath(x, y, connect=joined.view(np.uint8), finiteCheck=False)


@lru_cache(maxsize=8)
def _towns(atlas: Atlas, extent: Extent, most: int) -> tuple[Floats, Floats, list[str]]:
    return atlas.towns(extent, most)


def _write_towns(painter: QPainter, atlas: Atlas, view: Viewport, ink: Ink, taken: list[QRectF], most: int) -> None:
    area, line = view.rect, ink.line
    x, y, names = _towns(atlas, view.extent, 6 * most + 1)
    for across, down, name in zip(view.x_pixels(x).tolist(), view.y_pixels(y).tolist(), names, strict=True):
        room = QRectF(across - line / 2, down - 0.7 * line, ink.width(name) + 1.3 * line, 1.4 * line)
        if most and area.contains(room) and not any(map(room.intersects, taken)):
            most -= 1
            taken.append(room)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(ink.theme.colour("muted"))
            painter.drawRect(QRectF(across - line / 8, down - line / 8, line / 4, line / 4))
            ink.plate(painter, QRectF(across + line / 4, down - 0.45 * line, ink.width(name) + 3, 0.9 * line), 0.7)
            ink.write(painter, across + line / 4 + 1.5, down, name)


def write_credit(painter: QPainter, credit: str, area: QRectF, ink: Ink) -> QRectF:
    shrink = min(0.75, 0.5 * area.width() / ink.width(credit))
    size = QPointF(ink.width(credit) + 6, ink.line)
    painter.save()
    painter.translate(area.bottomRight())
    painter.scale(shrink, shrink)
    ink.plate(painter, QRectF(-size, QPointF()), 0.6)
    ink.write(painter, -3, -ink.line / 2, credit, anchor=1)
    painter.restore()
    return QRectF(area.bottomRight() - size * shrink, area.bottomRight())
