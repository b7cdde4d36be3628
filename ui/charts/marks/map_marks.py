"""Draws shapes, discs, links and names, in batches."""

import numpy as np
import shapely
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from engine.core.arrays import Booleans, Floats
from engine.presentation.chart import Discs, Links, Names, Shapes
from ui.charts.ink import RAMP_STEPS, Ink, image_of, ramp, ramp_indices
from ui.charts.paths import path_of, unseen_detail
from ui.charts.viewport import Viewport

_LEAST_RADIUS = 1.8  # pixels
# Up to this many, there is room for dots large enough to show their colour.
_FEW, _LEAST_RADIUS_OF_FEW = 500, 3.2
# With more marks than this in view, those up to `_STAMP_RADIUS` pixels are stamped into one image.
_CROWD = 2500
_STAMP_RADIUS = 6
_MOST_OUTLINED = 700  # a circle's outline costs twice as much as its fill
_MOST_CORNERS_STROKED = 50_000  # on a page, with the usual pen
_MOST_NAMES = 60


def draw_shapes(painter: QPainter, mark: Shapes, view: Viewport, ink: Ink) -> None:
    if not len(mark.polygons):
        return
    left, bottom, right, top = shapely.bounds(mark.polygons).T
    x, y = view.x_pixels((left + right) / 2), view.y_pixels((bottom + top) / 2)
    radius = np.maximum((right - left) * view.x_scale, (top - bottom) * view.y_scale) / 2
    colours, shown = _fills(mark, x.size, ink), _in_view(x, y, radius, view)
    tiny = radius < _least_radius(x.size)
    if mark.colour not in ("land", "sea"):
        _draw_circles(painter, mark, x, y, radius, colours, shown & tiny, view, ink)
        shown &= ~tiny
    transform, unseen = view.transform, unseen_detail(painter, view)
    intricate = not unseen and shapely.get_num_coordinates(mark.polygons).sum() > _MOST_CORNERS_STROKED
    pen = _plain(outline_pen(mark, ink)) if intricate else outline_pen(mark, ink)
    if intricate and mark.values is None and mark.opacity == 1 and mark.colour not in ("land", "sea"):
        pen.setStyle(Qt.PenStyle.NoPen)  # so many edges would hide the fill
    painter.setPen(pen)
    for index in np.flatnonzero(shown).tolist():
        painter.setBrush(QColor.fromRgba(int(colours[index])))
        painter.drawPath(transform.map(path_of(mark.polygons[index], unseen)))


def draw_discs(painter: QPainter, mark: Discs, view: Viewport, ink: Ink) -> None:
    x, y = np.atleast_1d(view.x_pixels(mark.x), view.y_pixels(mark.y))
    radius = np.broadcast_to(np.multiply(mark.radius, view.x_scale), x.shape)
    _draw_circles(painter, mark, x, y, radius, _fills(mark, x.size, ink), _in_view(x, y, radius, view), view, ink)


def outline_pen(mark: Shapes | Discs, ink: Ink) -> QPen:
    if mark.colour in ("land", "sea") and mark.values is None:
        return ink.pen("grey", 0.8, mark.style)
    if mark.values is None and mark.opacity < 1:
        return ink.pen(mark.colour, 1.6, mark.style)
    return ink.pen("ink", 0.8, mark.style, opacity=0.55)


def _plain(pen: QPen) -> QPen:
    """Fine and opaque. In a PDF Qt draws any other pen as a shape of its own, many times the size of the line."""
    colour = pen.color()
    colour.setAlpha(255)
    pen.setColor(colour)
    pen.setCosmetic(False)
    pen.setWidthF(pen.widthF() / 4)
    return pen


def draw_links(painter: QPainter, mark: Links, view: Viewport, ink: Ink) -> None:
    ends = np.column_stack(
        [view.x_pixels(mark.x0), view.y_pixels(mark.y0), view.x_pixels(mark.x1), view.y_pixels(mark.y1)]
    )
    classes = np.broadcast_to(np.round(6 * np.clip(np.nan_to_num(mark.weight), 0, 1)), len(ends))
    for heaviness in np.unique(classes).tolist():
        painter.setPen(ink.pen(mark.colour, 0.8 + 0.4 * heaviness, opacity=0.35 + 0.08 * heaviness))
        painter.drawLines([QLineF(*line) for line in ends[classes == heaviness].tolist()])


def draw_names(painter: QPainter, mark: Names, view: Viewport, ink: Ink, taken: list[QRectF]) -> None:
    """On the side of its point that is asked for, or else on the other."""
    x, y = np.atleast_1d(view.x_pixels(mark.x), view.y_pixels(mark.y))
    drop = np.broadcast_to(np.multiply(mark.radius, view.y_scale), x.shape)
    drop = np.where(drop > 0, np.maximum(drop, _least_radius(x.size)) + ink.line / 2 + 1, 0)
    drop = np.where(mark.above, -drop, drop)
    colour = "muted" if mark.colour == "grey" else mark.colour  # the grey of lines is too pale to read
    room, most = mark.share * view.rect.width() * view.rect.height(), len(taken) + _MOST_NAMES
    for index in np.flatnonzero(_in_view(x, y, abs(drop), view))[: 2 * _MOST_NAMES].tolist():
        if room <= 0 or len(taken) >= most:
            break
        text = ink.shortened(mark.texts[index], 14 * ink.line)
        rect = QRectF(0, 0, ink.width(text) + 5, ink.line)
        for side in (1, -1) if text and view.rect.left() <= x[index] <= view.rect.right() else ():
            rect.moveCenter(QPointF(x[index], y[index] + side * drop[index]))
            rect.moveLeft(min(max(rect.left(), view.rect.left()), view.rect.right() - rect.width()))
            rect.moveTop(min(max(rect.top(), view.rect.top()), view.rect.bottom() - rect.height()))
            if not any(map(rect.intersects, taken)):
                room -= rect.width() * rect.height()
                taken.append(rect)
                ink.plate(painter, rect, 0.7)
                ink.write(painter, rect.center().x(), rect.center().y(), text, colour, anchor=0.5)
                break


def _least_radius(count: int) -> float:
    return _LEAST_RADIUS_OF_FEW if count <= _FEW else _LEAST_RADIUS


def _fills(mark: Shapes | Discs, count: int, ink: Ink) -> NDArray[np.uint32]:
    if mark.values is None or mark.scale is None:
        return np.full(count, ink.theme.colour(mark.colour, mark.opacity).rgba(), np.uint32)
    indices = ramp_indices(mark.values, mark.scale)
    colours = np.where(indices == RAMP_STEPS, ink.theme.colour("control").rgba(), ramp(mark.scale.palette)[indices])
    return colours.astype(np.uint32) & np.uint32(round(255 * mark.opacity) << 24 | 0xFFFFFF)


def _in_view(x: Floats, y: Floats, radius: Floats, view: Viewport) -> Booleans:
    centre, rect = view.rect.center(), view.rect
    return (abs(x - centre.x()) <= rect.width() / 2 + radius) & (abs(y - centre.y()) <= rect.height() / 2 + radius)


def _draw_circles(
    painter: QPainter,
    mark: Shapes | Discs,
    x: Floats,
    y: Floats,
    radius: Floats,
    colours: NDArray[np.uint32],
    shown: Booleans,
    view: Viewport,
    ink: Ink,
) -> None:
    if np.count_nonzero(shown) > _CROWD:
        small = shown & (radius <= _STAMP_RADIUS)
        _stamp(painter, x[small], y[small], radius[small], colours[small] | np.uint32(0xFF000000), view.rect)
        shown = shown & ~small
    chosen = np.flatnonzero(shown)
    chosen = chosen[np.argsort(-radius[chosen], kind="stable")]  # small ones stay visible on top of large ones
    plain = chosen.size > _MOST_OUTLINED and mark.opacity > 0
    painter.setPen(QPen(Qt.PenStyle.NoPen) if plain else outline_pen(mark, ink))
    sizes = np.maximum(radius[chosen], _least_radius(x.size) * ink.zoom)
    for cx, cy, size, colour in zip(*(a.tolist() for a in (x[chosen], y[chosen], sizes, colours[chosen])), strict=True):
        painter.setBrush(QColor.fromRgba(colour))
        painter.drawEllipse(QPointF(cx, cy), size, size)


def _stamp(painter: QPainter, x: Floats, y: Floats, radius: Floats, colours: NDArray[np.uint32], rect: QRectF) -> None:
    margin = 2 * _STAMP_RADIUS + 1
    width, height = int(rect.width()) + 2 * margin + 1, int(rect.height()) + 2 * margin + 1
    pixels = np.zeros(width * height, np.uint32)
    centres = (y - rect.top() + margin).astype(np.intp) * width + (x - rect.left() + margin).astype(np.intp)
    dy, dx = np.mgrid[-_STAMP_RADIUS : _STAMP_RADIUS + 1, -_STAMP_RADIUS : _STAMP_RADIUS + 1]
    sizes = np.maximum(np.round(radius), 1 if x.size < 30_000 else 0).astype(np.intp)
    for size in range(_STAMP_RADIUS, -1, -1):
        offsets = (dy * width + dx)[dx**2 + dy**2 <= size**2 + size / 2]
        pixels[centres[sizes == size, None] + offsets] = colours[sizes == size, None]
    painter.drawImage(rect.topLeft() - QPointF(margin, margin), image_of(pixels.reshape(height, width)))
