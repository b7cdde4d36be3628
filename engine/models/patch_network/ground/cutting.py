"""A road that runs through a patch takes its width from it, and splits it."""

import math
from collections.abc import Collection, Iterator, Sequence
from copy import copy
from itertools import count
from typing import Any

import numpy as np
import shapely

from engine.core.arrays import Integers
from engine.geography.outline import Outline
from engine.models.patch_network.ground.edge_gaps import disc_radius
from engine.models.patch_network.study.edits import with_patches, without_patches
from engine.models.patch_network.study.ground import Barrier, Split
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.patches import Patch

_NARROWEST = 0.001  # km: even a fence leaves this much between the pieces
_CRUMB, _CRUMB_SHARE = 1e-3, 1e-3  # a piece is lost if it is under both this many km² and this share of its patch


def rows_under(study: NetworkStudy, barrier: Barrier) -> list[int]:
    """The patches from which the barrier would take something."""
    patches, line = study.patches, barrier.line.shape
    shapes = shapely.points(patches.columns.x, patches.columns.y)
    shapes[patches.outlined] = [patches[row].shape for row in patches.outlined]
    # A little less than the full width and radius, so that what has been cut is not found again.
    within = 0.99 * disc_radius(patches.columns.area)
    within[patches.outlined] = 0
    within += 0.45 * max(barrier.width, _NARROWEST)
    return np.flatnonzero(shapely.dwithin(copy(line), shapes, within)).tolist()


def with_barriers(study: NetworkStudy, barriers: Sequence[Barrier], *, cutting: bool = True) -> NetworkStudy:
    """With these in place of its own. Patches that the old ones split are joined, and the new ones split theirs."""
    kept = {barrier.id for barrier in barriers}
    changed = study.changed(barriers=barriers, crossings=[each for each in study.crossings if each.barrier in kept])
    if not cutting or [(each.line, each.width) for each in barriers] == [
        (each.line, each.width) for each in study.barriers
    ]:
        return changed
    return split_by(healed(changed), barriers)


def split_by(study: NetworkStudy, barriers: Sequence[Barrier], among: Collection[str] | None = None) -> NetworkStudy:
    """The largest piece of each patch keeps its id and surveys. Area and cost are shared out by the outline's area."""
    strips: dict[int, list[Any]] = {}
    for barrier in barriers if study.patches else ():
        rows = [row for row in rows_under(study, barrier) if among is None or study.patches[row].id in among]
        strip = barrier.line.shape.buffer(max(barrier.width, _NARROWEST) / 2) if rows else None
        for row in rows:
            strips.setdefault(row, []).append(strip)
    taken = {*study.patches.ids, *(site.id for site in study.candidates)}
    changed, added, gone, splits = {}, [], [], {split.id: split for split in study.splits}
    for row, under in strips.items():
        patch = study.patches[row]
        pieces = [_piece_of(patch, shape) for shape in _pieces(patch.shape, shapely.union_all(under))]
        names = _names_after(patch.id, taken)
        pieces[1:] = [piece.changed(id=next(names), surveys=(), repeat_visits=()) for piece in pieces[1:]]
        taken.update(piece.id for piece in pieces)
        splits[patch.id] = Split(id=patch.id, whole=patch, pieces={piece.id: _mark_of(piece) for piece in pieces})
        added += pieces[1:]
        if pieces:
            changed[row] = pieces[0]
        else:
            gone.append(patch.id)
    if not strips:
        return study
    study = with_patches(study, changed, added).changed(splits=tuple(splits.values()))
    return without_patches(study, gone) if gone else study


def healed(study: NetworkStudy) -> NetworkStudy:
    """Without the barriers' cuts. A patch stays in pieces if the user has since reshaped or renamed any."""
    patches, changed, added, gone = study.patches, {}, [], list[str]()
    for split in study.splits:
        pieces = {name: patches[patches.rows[name]] for name in split.pieces if name in patches.rows}
        if {name: _mark_of(piece) for name, piece in pieces.items()} != split.pieces:
            continue
        if main := pieces.pop(split.id, None):
            costs = [piece.cost for piece in (main, *pieces.values()) if piece.cost is not None]
            cost = sum(costs) * split.whole.area / sum(area for *_, area in split.pieces.values()) if costs else None
            shape = {name: getattr(split.whole, name) for name in ("x", "y", "area", "outline")}
            same_cost = cost and split.whole.cost and math.isclose(cost, split.whole.cost)
            changed[patches.rows[split.id]] = main.changed(cost=split.whole.cost if same_cost else cost, **shape)
            gone += pieces
        elif split.id not in patches.rows:
            added.append(split.whole)
    study = with_patches(study, changed, added) if changed or added else study
    return (without_patches(study, gone) if gone else study).changed(splits=())


def _mark_of(piece: Patch) -> tuple[float, float, float]:
    return piece.x or 0.0, piece.y or 0.0, piece.area


def _pieces(shape: Any, strip: Any) -> list[Any]:
    """Largest first. Parts that share a corner stay together, and outlying ones join the nearest piece."""
    whole, strip = shapely.get_parts(shape), copy(strip)
    shapely.prepare(strip)
    hit = shapely.intersects(strip, whole)
    cut = shapely.get_parts(shapely.difference(whole[hit], strip))
    parts = np.append(cut := cut[shapely.area(cut) > 0], whole[~hit])
    if not len(cut):
        return [shapely.multipolygons(parts)] if len(parts) else []
    piece = _joined_at_corners(parts)
    if (outlying := ~np.isin(piece, piece[: len(cut)])).any():
        piece[outlying] = piece[shapely.STRtree(cut).nearest(shapely.point_on_surface(parts[outlying]))]
    groups = (parts[piece == number] for number in np.unique(piece))
    pieces = [group[0] if len(group) == 1 else shapely.multipolygons(group) for group in groups]
    least = min(_CRUMB_SHARE * shape.area, _CRUMB)
    return sorted((each for each in pieces if each.area > least), key=lambda each: -each.area)


def _joined_at_corners(parts: Any) -> Integers:
    """A number for each part, the same for those that touch, as a raster's cells do."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    points, part = shapely.get_coordinates(parts, return_index=True)
    order = np.lexsort(points.T)
    same = np.flatnonzero((points[order[1:]] == points[order[:-1]]).all(axis=1))
    if not len(same := same[part[order[same]] != part[order[same + 1]]]):
        return np.arange(len(parts))
    touching = coo_array((np.ones(len(same)), (part[order[same]], part[order[same + 1]])), (len(parts),) * 2)
    return connected_components(touching, directed=False)[1]


def _piece_of(patch: Patch, shape: Any) -> Patch:
    share, centre = shape.area / patch.shape.area, shape.centroid
    cost = None if patch.cost is None else share * patch.cost
    return patch.changed(x=centre.x, y=centre.y, area=share * patch.area, cost=cost, outline=Outline.of(shape))


def _names_after(name: str, taken: set[str]) -> Iterator[str]:
    return (new for number in count(2) if (new := f"{name} ({number})") not in taken)
