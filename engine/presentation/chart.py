"""A plot or map as plain data. One renderer draws it on screen, in reports and to image files.

Coordinates are always in the data's own units, also on a logarithmic axis. A mark with a label is in the legend.
Marks are drawn in order, so the last is on top.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.core import units
from engine.core.arrays import Extent, Floats
from engine.core.units import Unit
from engine.presentation.earth import Earth, Graticule, Locator, TownNames

# Roles, which each theme turns into colours that are safe for colour-blind readers.
Colour = Literal["blue", "orange", "green", "red", "purple", "sky", "yellow", "grey", "ink", "sea", "land"]
Style = Literal["solid", "dashed", "dotted"]

SERIES: tuple[Colour, ...] = ("blue", "orange", "green", "purple", "sky", "red", "yellow", "grey")


@dataclass(frozen=True)
class Axis:
    label: str = ""
    unit: Unit = units.NONE
    log: bool = False
    percent: bool = False  # the data are shares of 1
    low: float | None = None  # None fits the data
    high: float | None = None
    categories: tuple[str, ...] = ()  # names for the positions 0, 1, 2 …
    hidden: bool = False
    calendar: bool = False  # the data are years such as 2010
    ticks_from: float | None = None  # no ticks or grid below this, where the room holds a picture


@dataclass(frozen=True)
class ColourScale:
    label: str
    low: float
    high: float
    unit: Unit = units.NONE
    percent: bool = False
    palette: Literal["viridis", "magma", "heat", "diverging"] = "viridis"


@dataclass(frozen=True, eq=False)
class Line:
    """NaN breaks the line. Repeat an x to draw a jump."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    colour: Colour = "blue"
    style: Style = "solid"
    width: float = 2.0
    opacity: float = 1.0
    filled: bool = False  # tinted down to zero


@dataclass(frozen=True, eq=False)
class Points:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    colour: Colour = "blue"
    symbol: Literal["circle", "square", "diamond", "triangle", "star"] = "circle"
    size: float = 8.0
    hollow: bool = False


@dataclass(frozen=True, eq=False)
class Band:
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    label: str = ""
    colour: Colour = "blue"
    opacity: float = 0.22


@dataclass(frozen=True, eq=False)
class Bars:
    positions: ArrayLike
    values: ArrayLike
    label: str = ""
    colour: Colour = "blue"
    horizontal: bool = False
    width: float = 0.7
    base: ArrayLike = 0.0  # where each bar starts; `values` are where they end


@dataclass(frozen=True)
class Rule:
    """A line across the chart where `axis` equals `at`. The axis stretches to show it."""

    axis: Literal["x", "y"]
    at: float
    label: str = ""
    colour: Colour = "grey"
    style: Style = "dashed"


@dataclass(frozen=True)
class Span:
    """A tinted stretch of the x axis, at full height."""

    low: float
    high: float
    label: str = ""
    colour: Colour = "green"


@dataclass(frozen=True, eq=False)
class HeatMap:
    """`values[row, column]`, row 0 at the bottom, evenly spaced as the axes are drawn. NaN is clear."""

    values: ArrayLike
    extent: Extent  # the outer edges of the cells
    scale: ColourScale
    contour: float | None = None  # a level at which to draw a line
    label: str = ""  # of that line
    opacity: float = 1.0
    clip: Any = None  # a Shapely polygon, outside which nothing is drawn


@dataclass(frozen=True, eq=False)
class Shapes:
    """Shapely polygons, filled by `values` on `scale` or else with `colour`. Reuse the sequence while they stay put."""

    polygons: Sequence[Any] | Any
    label: str = ""
    colour: Colour = "green"
    values: ArrayLike | None = None
    scale: ColourScale | None = None
    opacity: float = 1.0  # of the fill; 0 leaves the outline
    style: Style = "solid"


@dataclass(frozen=True, eq=False)
class Discs:
    """Circles in map units, coloured like `Shapes`. One too small to see is drawn as a dot."""

    x: ArrayLike
    y: ArrayLike
    radius: ArrayLike
    label: str = ""
    colour: Colour = "green"
    values: ArrayLike | None = None
    scale: ColourScale | None = None
    opacity: float = 1.0
    style: Style = "solid"


@dataclass(frozen=True, eq=False)
class Links:
    """Straight segments, heavier as `weight` goes from 0 to 1."""

    x0: ArrayLike
    y0: ArrayLike
    x1: ArrayLike
    y1: ArrayLike
    weight: ArrayLike
    label: str = ""
    colour: Colour = "grey"


@dataclass(frozen=True, eq=False)
class Routes:
    """Shapely lines, coloured like `Shapes`. A fitted view does not stretch to show them."""

    lines: Sequence[Any] | Any
    label: str = ""
    colour: Colour = "grey"
    width: ArrayLike = 2.0  # one for all, or one each; so too the opacity
    style: Style = "solid"
    opacity: ArrayLike = 1.0
    values: ArrayLike | None = None
    scale: ColourScale | None = None
    cased: bool = False  # edged with the background's colour, to stand out from what lies beneath
    arrows: bool = False


@dataclass(frozen=True, eq=False)
class Names:
    """Text beside points, most important first. A name that would overlap an earlier one is left out."""

    x: ArrayLike
    y: ArrayLike
    texts: Sequence[str]
    radius: ArrayLike = 0.0  # in the y axis's units: how far below the point the text starts
    colour: Colour = "ink"
    share: float = 0.16  # of the chart: the most that they may cover, so that a map is not buried under them
    above: ArrayLike = False  # one for all, or one each: the text goes above its point, if it can

    def only(self, rows: Sequence[int]) -> "Names":
        """These names, in this order."""
        x, y, radius, above = (
            each[list(rows)] for each in np.broadcast_arrays(self.x, self.y, self.radius, self.above)
        )
        return replace(self, x=x, y=y, radius=radius, above=above, texts=[self.texts[row] for row in rows])


@dataclass(frozen=True)
class Picture:
    image: bytes  # a PNG, JPEG or WebP file
    extent: Extent
    opacity: float = 1.0
    fitted: bool = True  # a fitted view shows all of it


@dataclass(frozen=True, eq=False)
class Strokes:
    """Each is rows of x and y. A row of NaN ends a ring or a line, and holes run against their outer rings."""

    areas: Floats
    lines: Floats
    points: Floats
    anchors: Floats  # for labels


@dataclass(frozen=True)
class Features:
    """A context layer, which a fitted view need not show."""

    strokes: Strokes
    label: str
    colour: Colour
    opacity: float


Mark = (
    Line
    | Points
    | Band
    | Bars
    | Rule
    | Span
    | HeatMap
    | Shapes
    | Discs
    | Links
    | Routes
    | Names
    | Picture
    | Features
    | Earth
    | TownNames
    | Graticule
    | Locator
)


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    marks: Sequence[Mark]
    x: Axis = Axis()
    y: Axis = Axis()
    caption: str = ""  # a sentence on how to read it
    is_map: bool = False  # km on both axes at one scale, with a scale bar in place of the axes
    to_scale: bool = True  # false for a map that is only a diagram, which gets no scale bar
    has_context: bool = False  # the study's context layers are among the marks
    is_transect: bool = False  # a plot whose x axis is km on the ground, so that a picture can lie behind it

    @property
    def scale(self) -> ColourScale | None:
        """What the colour bar shows."""
        return next((scale for mark in self.marks if (scale := getattr(mark, "scale", None))), None)
