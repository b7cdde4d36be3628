"""The ground, and what is found on it, as marks for the map."""

import io
from collections.abc import Sequence

import numpy as np
import shapely

from engine.core.identity_cache import IdentityCache
from engine.geography.drawing.shape import Point
from engine.models.patch_network.planning.corridors import Corridors
from engine.models.patch_network.planning.openings import Openings, place_of
from engine.models.patch_network.planning.restoration import open_candidates, opening_of
from engine.models.patch_network.study.ground import Area, Crossing
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.raster import GroundRaster
from engine.presentation.chart import Colour, ColourScale, HeatMap, Mark, Names, Picture, Points, Routes, Shapes, Style

_BARRIERS: dict[str, tuple[Colour, float, Style]] = {
    "road": ("red", 3.5, "solid"),
    "river": ("blue", 3.5, "solid"),
    "fence": ("ink", 2.0, "dashed"),
}
_AREAS: dict[str, tuple[Colour, float]] = {
    "Closed ground": ("grey", 0.6),
    "Hard ground": ("purple", 0.25),
    "Easy ground": ("green", 0.2),
}
_NAME_ASIDE = 0.02  # of a barrier's length
_LONGEST_SIDE = 2000  # pixels, of the raster's picture
_HARD, _CLOSED = (140, 100, 60), (110, 110, 120, 170)
_recent_pictures: IdentityCache[Picture] = IdentityCache(2)


def area_marks(study: NetworkStudy) -> list[Mark]:
    """What lies under the links and the patches."""
    marks: list[Mark] = []
    if study.raster:
        marks += [study.backdrop.picture] if study.backdrop else []
        marks += [_picture_of(study, study.raster), Shapes([], "Harder to cross", "land")]
    for area in study.ground:
        colour, opacity = _AREAS[kind := area_kind(area)]
        marks.append(Shapes([area.shape.shape], kind, colour, opacity=opacity))
    return marks


def area_kind(area: Area) -> str:
    return "Closed ground" if area.resistance is None else "Hard ground" if area.resistance > 1 else "Easy ground"


def barrier_marks(study: NetworkStudy) -> list[Mark]:
    marks: list[Mark] = []
    for kind, (colour, width, style) in _BARRIERS.items():
        if lines := [barrier.line.shape for barrier in study.barriers if barrier.kind == kind]:
            marks.append(Routes(lines, kind.capitalize(), colour, width, style, cased=True))
    return marks


def crossing_marks(study: NetworkStudy, *, named: bool = False) -> list[Mark]:
    """One that is built is bright, with a dark rim, so that it shows on any ground and on any barrier."""
    marks: list[Mark] = []
    if planned := _placed(study, [opening_of(site) for site in open_candidates(study) if site.opens]):
        x, y = np.transpose(list(planned.values()))
        marks.append(Points(x, y, "Candidate sites", "orange", "diamond", 12, hollow=True))
    if built := _placed(study, study.crossings):
        x, y = np.transpose(list(built.values()))
        marks += [Points(x, y, "", "ink", "diamond", 22), Points(x, y, "Crossing", "orange", "diamond", 14)]
        if named:
            clear = _NAME_ASIDE * max(barrier.line.shape.length for barrier in study.barriers)
            marks.append(Names(x, y, list(built), clear, above=True))
    return marks


def _placed(study: NetworkStudy, crossings: Sequence[Crossing]) -> dict[str, Point]:
    return {each.id: at for each in crossings if (at := place_of(study, each))}


def opening_marks(openings: Openings, label: str, factor: float) -> list[Mark]:
    """The barriers, coloured by `factor` times the gain from a crossing, with the best places numbered."""
    if not openings.best:
        return []
    stretches = openings.stretches
    values = factor * np.array([stretch.gain for stretch in stretches])
    if not np.isnan(values).any():
        scale = ColourScale(label, 0, max(values.max(), 1e-3), percent=True)
    else:
        values = np.array([stretch.reproduction_number for stretch in stretches])
        scale = ColourScale("R₀ with a crossing", 0, max(values.max(), 1e-3))
    marks: list[Mark] = [Routes([each.line for each in stretches], width=7, values=values, scale=scale, cased=True)]
    x, y = np.transpose([(each.crossing.x, each.crossing.y) for each in openings.best])
    marks += [Points(x, y, "Best places", "ink", "circle", 7), Points(x[:1], y[:1], "Best crossing", "red", "star", 15)]
    return [*marks, Names(x, y, [str(rank) for rank in range(1, len(x) + 1)], stretches[0].line.length)]


def traffic_mark(corridors: Corridors) -> HeatMap:
    highest = float(corridors.traffic.max())
    traffic = np.where(corridors.traffic < 0.01 * highest, np.nan, corridors.traffic)
    return HeatMap(
        traffic,
        corridors.extent,
        ColourScale("Capacity that passes", 0, highest, percent=True, palette="heat"),
        opacity=0.9,
    )


def pinch_marks(corridors: Corridors) -> list[Mark]:
    if not (pinches := corridors.pinches):
        return []
    discs = [shapely.Point(each.x, each.y).buffer(each.radius) for each in pinches]
    x, y, radius = np.transpose([(each.x, each.y, each.radius) for each in pinches])
    names = Names(x, y, [f"Pinch {rank}" for rank in range(1, len(x) + 1)], radius)
    return [Shapes(discs, "Pinch points", "red", opacity=0.15), names]


def _picture_of(study: NetworkStudy, raster: GroundRaster) -> Picture:
    """Clear where the ground is easiest, and darker with the logarithm of its resistance."""

    def paint() -> Picture:
        from PIL import Image

        stride = max(raster.rows, raster.columns) // _LONGEST_SIDE + 1
        sparse = np.s_[::-stride, ::stride]
        effort = np.log(raster.resistances(study.cover_classes)[sparse])
        passable, pixels = np.isfinite(effort), np.zeros((*effort.shape, 4), np.uint8)
        if passable.any():
            pixels[passable, :3] = _HARD
            pixels[passable, 3] = 170 * (effort[passable] - effort[passable].min()) / (np.ptp(effort[passable]) or 1)
        pixels[~passable & ~np.isnan(raster.values[sparse])] = _CLOSED
        Image.fromarray(pixels).save(file := io.BytesIO(), "PNG", compress_level=1)
        return Picture(file.getvalue(), raster.extent)

    return _recent_pictures.recall((raster,), (study.cover_classes,), paint)
