"""The parts of a report. All text is plain, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.presentation.chart import Chart
from engine.presentation.summary import Tone
from engine.presentation.table import Table


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Note:
    """Small print."""

    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Equations:
    lines: Sequence[str]  # written as in `Method.equations`


@dataclass(frozen=True)
class Verdict:
    tone: Tone
    headline: str
    details: Sequence[str] = ()
    cautions: Sequence[str] = ()


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    lines: Sequence[str] = ()  # small print
    standing: str = ""  # such as "Gain"
    tone: Tone = "neutral"


@dataclass(frozen=True)
class Tiles:
    tiles: Sequence[Tile]


@dataclass(frozen=True, eq=False)
class Gallery:
    """Charts to be seen together, at one size."""

    charts: Sequence[Chart]
    caption: str = ""


@dataclass(frozen=True, eq=False)
class Plate:
    """A small map beside the table that it explains."""

    chart: Chart
    table: Table


# A `str` is a paragraph.
Part = Chart | Table | str | Heading | Note | Bullets | Equations | Verdict | Tiles | Gallery | Plate


@dataclass(frozen=True, eq=False)
class Section:
    title: str
    parts: Sequence[Part]
    data: Sequence[Table] = ()  # the numbers behind it, for a spreadsheet


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    kind: str
    byline: str
    author: str
    program: str
    paper: str
    front: Section  # for someone who reads nothing else
    sections: Sequence[Section]
    data: Sequence[Table] = ()  # for a spreadsheet, from sections that have nothing left to print
    logo: bytes = b""  # a PNG file
    draft: str = ""  # the program's own summary, whether or not the user has replaced it
