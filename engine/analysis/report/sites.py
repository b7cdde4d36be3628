"""A section for the places that are proposed: their size and results, and where their corners lie."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from engine.analysis.report.document import Heading, Note, Part, Plate, Section
from engine.analysis.report.proposal import Proposal
from engine.analysis.report.site_map import close_up
from engine.analysis.wording import in_sentence
from engine.core.arrays import Floats
from engine.core.numbers import format_number
from engine.core.progress import Progress
from engine.geography.antimeridian import near
from engine.geography.drawing.gazette import corner_table
from engine.geography.drawing.shape import Shape
from engine.geography.graticule import PlaneGraticule
from engine.geography.plane import systems_of
from engine.geography.systems import LON_LAT, System
from engine.presentation.chart import Names
from engine.presentation.table import Column, Table
from engine.study.base import BASELINE

_MOST_CORNERS = 20  # of one place, in print; one with more follows a shore or a curve
_MOST_PLACES = 25  # that have their corners printed
_LONG_EDGE = 0.04  # of an outline's length
_SKIPPED = (
    "For {}, only the ends of the long straight edges are given. Where numbers are skipped, the outline follows a "
    "shore, a curve or another reserve. The spreadsheet report has every corner."
)
_FEW = 12  # places: more would bury the results
_SLACK = 0.02  # hundredths of a minute


def is_appended(proposal: Proposal) -> bool:
    return proposal.name != BASELINE and _count(proposal) > _FEW


def _count(proposal: Proposal) -> int:
    return sum(len(places.proposed) for _, places in proposal.places)


def site_sections(proposal: Proposal, progress: Progress) -> Iterator[Section]:
    """Many reserves in the baseline are there already, so only the largest are printed, and without their corners."""
    plane, few = systems_of(proposal.after.study.projection)[0], _count(proposal) <= _FEW
    brief = proposal.name == BASELINE and not few
    for sites, (proposed, _) in proposal.places:
        if not proposed:
            continue
        title = "The reserves" if proposal.name == BASELINE else sites.title
        sizes, *others = sites.tables(*proposal.outcomes, list(proposed), progress)
        if any(shape is not None for shape in proposed.values()):
            sizes = replace(sizes, columns=[*sizes.columns, _middles(proposed, plane)])
        areas = [Shape(name, shape) for name, shape in proposed.items() if shape is not None and shape.area]
        data = [replace(sizes, title=title), *([corner_table(areas, plane)] if areas else [])]
        parts: list[Part] = list(others)
        if not brief:
            parts = [sizes, *(replace(table, selects=False) for table in others)]
            parts += _corners(areas, plane, proposal if few and proposal.briefing.layer else None)
        yield Section(f"Appendix: {in_sentence(title)}" if is_appended(proposal) else title, parts, data)


def _middles(places: Mapping[str, Any], plane: System) -> Column:
    def position(x: float, y: float) -> str:
        return (
            PlaneGraticule(plane).position_text(x, y)
            if plane.on_earth
            else f"{format_number(x, 4)}, {format_number(y, 4)}"
        )

    texts = [None if shape is None else position(*shape.centroid.coords[0]) for shape in places.values()]
    return Column("Centre" if plane.on_earth else "Centre (x, y in km)", texts)


def _corners(areas: list[Shape], plane: System, mapped: Proposal | None) -> list[Part]:
    """A circle has its centre and area already. If `mapped`, each outline has a close-up with its corners numbered."""
    corners = {area.id: corner_table([area], plane) for area in areas if not _is_round(area.polygon)}
    names = [name for name, table in corners.items() if table.row_count <= _MOST_CORNERS][:_MOST_PLACES]
    simple = {name: corners.pop(name) for name in names}
    minutes = plane.on_earth and all(map(_is_on_round_minutes, simple.values()))
    for name in list(corners) if mapped else ():
        if (straight := _straight_part(corners[name], plane)) is not None:
            simple[name] = straight
            del corners[name]
    parts: list[Part] = [Heading("Corners")]
    if simple:
        datum = " Positions are on WGS 84." * plane.on_earth
        parts.append(Note(f"They run clockwise from the most northerly.{datum}"))
    for name, table in simple.items():
        printed = _printed(name, table, in_minutes=minutes and _is_on_round_minutes(table))
        x, y = _on_the_map(table, plane)
        labels = [str(number) for number in table.columns[2].values]
        parts.append(Plate(close_up(mapped, name, Names(x, y, labels)), printed) if mapped else printed)
        parts += [Note(_SKIPPED.format(name))] * (name not in names)
    return [*parts, _limits(corners, plane)] if corners else parts


def _on_the_map(corners: Table, plane: System) -> tuple[Floats, Floats]:
    first, second = (np.asarray(column.values, dtype=float) for column in corners.columns[3:5])
    return LON_LAT.convert(second, first, plane) if plane.on_earth else (first, second)


def _straight_part(corners: Table, plane: System) -> Table | None:
    """The ends of an outline's long edges. None if it has too few of those, or too many."""
    (x, y), rings = _on_the_map(corners, plane), np.array(corners.columns[1].values)
    following = np.concatenate([np.roll(np.flatnonzero(rings == ring), -1) for ring in dict.fromkeys(rings)])
    lengths = np.hypot(x[following] - x, y[following] - y)
    ends = lengths > _LONG_EDGE * lengths.sum()
    ends[following[ends]] = True
    return corners.only(ends) if 2 < ends.sum() <= _MOST_CORNERS else None


def _is_on_round_minutes(corners: Table) -> bool:
    """To a hundredth, as the corners of a suggested plan are."""
    hundredths = 6000 * np.array([column.values for column in corners.columns[3:5]], dtype=float)
    return bool(np.abs(hundredths - hundredths.round()).max() < _SLACK)


def _limits(corners: Mapping[str, Table], plane: System) -> Table:
    """How far each outline reaches."""
    across, up = (4, 3) if plane.on_earth else (3, 4)

    def reach(table: Table, column: int, greatest: bool) -> str:
        values = np.asarray(table.columns[column].values, dtype=float)
        ordered = near(values, values[0]) if plane.on_earth else values
        return _decimal(values[ordered.argmax() if greatest else ordered.argmin()], 5 if plane.on_earth else 3)

    sides = {"North": (up, True), "South": (up, False), "West": (across, False), "East": (across, True)}
    columns = [Column("Name", list(corners)), Column("Corners", [table.row_count for table in corners.values()])]
    columns += [
        Column(label, [reach(table, *side) for table in corners.values()], holds="amounts")
        for label, side in sides.items()
    ]
    unit = "The limits are degrees on WGS 84." if plane.on_earth else "The limits are km on the study's map."
    return Table("Outlines with too many corners to print", columns, f"{unit} The spreadsheet report has every corner.")


def _printed(name: str, corners: Table, *, in_minutes: bool) -> Table:
    _, rings, numbers, *positions = corners.columns
    several = len(set(rings.values)) > 1
    labels = [f"{ring}, {n}" if several else str(n) for ring, n in zip(rings.values, numbers.values, strict=True)]
    if len(positions) > 2:  # in degrees, both ways
        pairs = zip(positions[:2], positions[2:], ("NS", "EW"), strict=True)
        angles = [
            Column(own.label, [_minutes(v, sides) for v in own.values] if in_minutes else full.values, holds="amounts")
            for own, full, sides in pairs
        ]
        decimals = [
            ", ".join(_decimal(v, 5) for v in pair) for pair in zip(*(c.values for c in positions[:2]), strict=True)
        ]
        positions = [*angles, Column("In decimal degrees", decimals, holds="amounts")]
    return Table(name, [Column("Corner", labels), *positions])


def _minutes(degrees: float, sides: str) -> str:
    whole, hundredths = divmod(round(abs(degrees) * 6000), 6000)
    return f"{whole}°{hundredths / 100:05.2f}′{sides[int(degrees < 0)]}"


def _decimal(value: float, places: int) -> str:
    return f"{value:.{places}f}".replace("-", "−")


def _is_round(polygon: Any) -> bool:
    return bool(4 * np.pi * polygon.area > 0.995 * shapely.length(polygon) ** 2)
