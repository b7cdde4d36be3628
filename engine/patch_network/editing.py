"""Edits to the patches, which keep the distance list and the candidates in step."""

from collections.abc import Iterable, Mapping

from engine.patch_network.patches import Patch
from engine.patch_network.study import NetworkStudy


def without_patches(study: NetworkStudy, ids: Iterable[str]) -> NetworkStudy:
    gone = set(ids)
    patches = study.patches.without(study.patches.rows[name] for name in gone)
    distances = study.distances and [pair for pair in study.distances if gone.isdisjoint(pair[:2])]
    return study.changed(patches=patches, distances=distances, restored=[n for n in study.restored if n not in gone])


def with_patches(study: NetworkStudy, changes: Mapping[int, Patch], added: Iterable[Patch] = ()) -> NetworkStudy:
    """Replace the patches at some rows, and add others."""
    renamed = {old: patch.id for row, patch in changes.items() if (old := study.patches[row].id) != patch.id}
    patches = study.patches.replaced(changes)
    patches = patches.extended(more) if (more := list(added)) else patches
    if not renamed:
        return study.changed(patches=patches)
    return study.changed(
        patches=patches,
        distances=study.distances and [(renamed.get(a, a), renamed.get(b, b), km) for a, b, km in study.distances],
        candidates=[
            site.changed(enlarges=renamed[site.enlarges]) if site.enlarges in renamed else site
            for site in study.candidates
        ],
    )
