"""The map."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from engine.core.arrays import Floats, Integers
from engine.core.identity_cache import IdentityCache
from engine.core.progress import Progress
from engine.core.wording import area_text
from engine.models.patch_network.display.ground_marks import (
    area_marks,
    barrier_marks,
    crossing_marks,
    opening_marks,
    pinch_marks,
    traffic_mark,
)
from engine.models.patch_network.display.made_up import wanted_first
from engine.models.patch_network.display.places_to_cross import STRETCH_CAPTION, measure_of
from engine.models.patch_network.ground.edge_gaps import disc_radius
from engine.models.patch_network.planning.findings import CORRIDORS, OPENINGS, Finding
from engine.models.patch_network.planning.restoration import open_candidates
from engine.models.patch_network.solver.solve import NetworkResult
from engine.models.patch_network.solver.sources import exchange_of
from engine.models.patch_network.solver.structure import StrongLinks
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.patches import Patch, Patches, Site
from engine.presentation.chart import Chart, Colour, ColourScale, Discs, HeatMap, Links, Mark, Names, Routes, Shapes
from engine.presentation.summary import Caution

LAYERS = {
    "occupancy": "Occupancy",
    "value": "Patch value",
    "local_value": "Value in sub-network",
    "occupancy_minimal": "From a few colonists",
    "gain": "Gain from new patch",
    "corridors": "Corridors",
    "crossings": "Where to cross",
    "sources": "Sources and sinks",
}
SLOW_LAYERS: dict[str, Finding[Any]] = {"corridors": CORRIDORS, "crossings": OPENINGS}  # shown once they are known
_CAPTIONS = {
    "occupancy": "The long-run chance that each patch is occupied. Lines mark the strongest links.",
    "value": "The share of the landscape's capacity that would be lost with each patch.",
    "local_value": "The share of its own sub-network's capacity that would be lost with each patch.",
    "occupancy_minimal": "The long-run occupancy when the species starts from a few colonists.",
    "corridors": "The share of the capacity whose routes pass each place. Rings mark where there is no good way round.",
    "crossings": STRETCH_CAPTION,
    "sources": "Blue patches send more colonists than they receive, and red ones fewer. Arrows mark strong flows.",
}
_PLAIN_LAYERS = ("gain", *SLOW_LAYERS)  # which colour something other than the patches
OCCUPANCY = ColourScale("Chance occupied", 0, 1, percent=True)
_MOST_NAMED = 300
_NAMED_IN_A_CROWD = 10  # more names would only hide the patches
_BESIDE = 0.1  # of a patch's radius
_LARGE = 0.05  # of the landscape's breadth
_MOST_ARROWS = 150
_MOST_LOST = 2000


@dataclass(frozen=True, eq=False)
class Drawing:
    """Where the patches are drawn. With no coordinates they stand in a ring."""

    x: Floats
    y: Floats
    radius: Floats
    discs: Integers  # the rows with no outline
    polygons: Sequence[Any]  # of the other rows
    names: Sequence[tuple[float, float, float, int]]  # x, y, how far below that the name starts, and the row


_recent: IdentityCache[Drawing] = IdentityCache(6)
_recent_protected: IdentityCache[list[Any]] = IdentityCache(2)
_recent_losses: IdentityCache[list[Any]] = IdentityCache(1)


def drawing_of(patches: Patches) -> Drawing:
    def draw() -> Drawing:
        x, y, radius = patches.columns.x, patches.columns.y, disc_radius(patches.columns.area)
        if not patches.located:
            angle, ring = np.linspace(0, 2 * np.pi, len(x), endpoint=False), radius.max() * max(2.5, len(x) / 2.5)
            x, y = ring * np.sin(angle), ring * np.cos(angle)
        polygons = [outline.shape for row in patches.outlined.tolist() if (outline := patches[row].outline)]
        largest = np.argsort(-radius)[: _NAMED_IN_A_CROWD if len(x) > _MOST_NAMED else None].tolist()
        breadth = float(max(np.ptp(x), np.ptp(y))) if len(x) else 0.0
        names = [(*_name_place(patches[row], x[row], y[row], radius[row], breadth), row) for row in largest]
        return Drawing(x, y, radius, np.delete(np.arange(len(x)), patches.outlined), polygons, names)

    return _recent.recall((patches,), (), draw)


def _name_place(patch: Patch, x: float, y: float, radius: float, breadth: float) -> tuple[float, float, float]:
    """Below the patch, as if it were round. If that is far from it: on a large one, and at the foot of a small one."""
    if not patch.outline or patch.outline.shape.distance(shapely.Point(x, y - radius)) <= _BESIDE * radius:
        return x, y, radius
    inside = patch.outline.shape.point_on_surface()
    return inside.x, inside.y, 0.0 if radius > _LARGE * breadth else inside.y - patch.outline.shape.bounds[1]


def patch_marks(
    study: NetworkStudy, values: Floats | None = None, scale: ColourScale | None = None, colour: Colour = "green"
) -> list[Mark]:
    """The patches, filled by a value each or else with one colour."""
    drawing, outlined = drawing_of(study.patches), study.patches.outlined
    scale = None if values is None else scale
    marks: list[Mark] = []
    if len(outlined):
        marks.append(Shapes(drawing.polygons, "", colour, None if values is None else values[outlined], scale))
    if len(drawing.discs):
        rows = drawing.discs if len(outlined) else slice(None)
        fill = None if values is None else values[rows]
        marks.append(Discs(drawing.x[rows], drawing.y[rows], drawing.radius[rows], "", colour, fill, scale))
    return marks


def name_marks(study: NetworkStudy, more: Sequence[Site] = ()) -> list[Mark]:
    """The largest first, as the ones that are kept where names would overlap."""
    drawing = drawing_of(study.patches)
    places: list[Any] = [(site.x, site.y, disc_radius(site.area), site.id, disc_radius(site.area)) for site in more]
    places += [(x, y, drop, study.patches[row].id, drawing.radius[row]) for x, y, drop, row in drawing.names]
    if not places:
        return []
    x, y, radius, names, _ = zip(*sorted(places, key=lambda place: -place[-1]), strict=True)
    return [Names(x, y, names, radius)]


def scene(study: NetworkStudy, result: NetworkResult | None, layer: str) -> Chart:
    wanted = wanted_first(study, rates=layer.startswith("occupancy"))
    structure = result.structure if result and not wanted else None
    values, scale = (None, None) if layer in _PLAIN_LAYERS or wanted else _colouring(study, result, layer)
    marks, over = area_marks(study), list[Mark]()
    title, caption = ("Habitat patches", Caution("", wanted)) if wanted else (LAYERS[layer], _CAPTIONS.get(layer, ""))
    if layer == "gain" and structure and (gains := structure.gains):
        size = area_text(gains.area)
        heat = ColourScale("Capacity gained", 0, gains.highest, percent=True, palette="magma")
        marks.append(HeatMap(gains.gain, gains.extent, heat, opacity=0.9))
        title = f"Gain from a new patch of {size}"
        caption = f"The capacity that one new patch of {size} would add at each place."
        if gains.patch_count < len(study.patches):
            title = f"Gain from a new patch of {size}, near the most valuable one"
            caption += f" Only the {gains.patch_count:,} patches around the most valuable one are counted."
    elif layer == "corridors" and structure and (corridors := CORRIDORS.known(study)):
        over = [traffic_mark(corridors), *pinch_marks(corridors)]
    elif structure and len(structure.links.first):
        (marks if study.flows is None else over).append(_link_mark(study, structure.links))
    if layer == "crossings" and structure and (openings := OPENINGS.known(study)):
        over = opening_marks(openings, *measure_of(openings))
    if lacking := _lacking(study, layer):
        title, caption = lacking, ""
    if sites := [site for site in open_candidates(study) if site.x is not None and not site.opens]:
        marks.append(Shapes([site.shape for site in sites], "Candidate sites", "orange", opacity=0.2, style="dashed"))
    marks += patch_marks(study, values, scale, "green" if wanted or study.raster else "sky") + _protected_marks(study)
    marks += barrier_marks(study) + over + crossing_marks(study, named=layer == "crossings")
    if not (layer == "crossings" and (over or study.crossings)):  # they would hide the barrier's colours and crossings
        marks += name_marks(study, sites)
    return Chart(title, marks, caption=caption, is_map=True, to_scale=study.to_scale)


def _lacking(study: NetworkStudy, layer: str) -> str:
    """Why the layer has nothing to show, if it has not."""
    if layer == "crossings" and not study.barriers:
        return "Where to cross: draw a road, a river or a fence first"
    if layer == "corridors" and not study.on_the_map:
        return "Listed distances and flows have no corridors on the map"
    return "Sources and sinks need imported flows" if layer == "sources" and study.flows is None else ""


def _link_mark(study: NetworkStudy, links: StrongLinks) -> Mark:
    drawing, weight = drawing_of(study.patches), np.sqrt(links.strength)
    ends = np.column_stack([drawing.x, drawing.y])[np.column_stack([links.first, links.second])]
    if study.flows is not None:
        rows = np.argsort(weight)[-_MOST_ARROWS:]
        lines, weight = _arcs(ends[rows]), weight[rows]
        return Routes(lines, "Strongest flows", "ink", 0.6 + 2 * weight, opacity=0.25 + 0.5 * weight, arrows=True)
    if links.routes is not None:
        return Routes(links.routes, "Strongest links", width=0.8 + 2.4 * weight, opacity=0.35 + 0.48 * weight)
    return Links(ends[:, 0, 0], ends[:, 0, 1], ends[:, 1, 0], ends[:, 1, 1], weight, "Strongest links")


def _arcs(ends: Floats) -> Any:
    """Bowed to the left, so that opposite flows, and those along one shore, stand apart."""
    start, step, along = ends[:, :1], ends[:, 1:] - ends[:, :1], np.linspace(0, 1, 13)[:, None]
    return shapely.linestrings(start + along * step + 0.6 * along * (1 - along) * step[..., ::-1] * [-1, 1])


def _protected_marks(study: NetworkStudy) -> list[Mark]:
    def shapes() -> list[Any]:
        return [patch.shape for patch in study.patches if patch.protected and patch.x is not None]

    protected = _recent_protected.recall((study.patches,), (), shapes)
    return [Shapes(protected, "Protected", "green", opacity=0)] if protected else []


def _colouring(study: NetworkStudy, result: NetworkResult | None, layer: str) -> tuple[Floats, ColourScale]:
    """NaN while the result is on its way. The scale stays, so that the map does not shift."""
    if layer == "sources":
        balance = (
            exchange_of(study, Progress()).balance if result and study.flows else np.full(len(study.patches), np.nan)
        )
        return balance, ColourScale("Sink to source", -1, 1, percent=True, palette="diverging")
    values = getattr(result, "patch_value" if layer == "value" else layer, None)
    values = np.full(len(study.patches), np.nan) if values is None else np.nan_to_num(values)
    if layer.startswith("occupancy"):
        return values, OCCUPANCY
    label = "Capacity lost without it" if layer == "value" else "Sub-network's loss"
    return values, ColourScale(label, 0, float(np.nanmax(values, initial=0)) or 1.0, percent=True)


def with_lost_patches(chart: Chart, baseline: Patches, patches: Patches) -> Chart:
    """Add the outlines of the baseline's patches that a scenario lacks."""

    def outlines() -> list[Any]:
        lost = list(baseline.rows.keys() - patches.rows.keys()) if baseline.located else []
        return [baseline[baseline.rows[name]].shape for name in lost[:_MOST_LOST]]

    lost = _recent_losses.recall((baseline, patches.rows), (), outlines)
    return (
        replace(chart, marks=[*chart.marks, Shapes(lost, "Lost", "red", opacity=0, style="dotted")]) if lost else chart
    )
