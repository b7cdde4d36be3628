"""Features whose parts lie far apart. As one patch, such a feature would stand at a centre where no habitat is."""

from typing import Any

import numpy as np
import shapely

from engine.core.numbers import format_number
from engine.formats.importers.reading import Reading
from engine.formats.importers.rows import Rows

# Parts are far apart if the gap exceeds the side of a square as large as the largest, within these bounds in km.
_LEAST_GAP, _GREATEST_GAP = 0.1, 2.0


def split_distant_parts(reading: Reading, rows: Rows, outlines: Any) -> Any:
    """The outlines, with rows added for the parts if the user chose to split them; otherwise it is offered."""
    scattered = {}
    for index in np.flatnonzero(rows.kept & (shapely.get_num_geometries(outlines) > 1)).tolist():
        reading.progress.check()
        if len(groups := _groups(outlines[index])) > 1:
            scattered[index] = groups
    if not scattered:
        return outlines
    log, can_split = reading.log, not reading.options.distances
    if not (reading.options.split_parts and can_split):
        gaps = {index: max(shapely.distance(groups[0], groups[1:])) for index, groups in scattered.items()}
        widest = max(gaps, key=gaps.__getitem__)
        if can_split:
            log.offers.append("split_parts")
            log.warnings.append(
                f"{rows.place(widest)} has parts {format_number(gaps[widest], 2)} km apart. Each such feature "
                f"({len(scattered):,} in all) counts as one patch, at the centre of its parts, unless you split them."
            )
        else:
            log.read.append("Features with parts far apart were kept whole, since the distances are between features.")
        return outlines
    origins = [index for index, groups in scattered.items() for _ in groups[1:]]
    wholes = shapely.area(outlines)[[*range(len(outlines)), *origins]]
    outlines = np.append(outlines, [group for groups in scattered.values() for group in groups[1:]])
    for index, groups in scattered.items():
        outlines[index] = groups[0]
    rows.add_copies(origins)
    np.divide(shapely.area(outlines), wholes, out=rows.shares, where=wholes > 0)
    log.read.append(
        f"Features with parts far apart ({len(scattered):,} in all) were split into {len(scattered) + len(origins):,} "
        "patches. A stated area or cost is shared out by area. A presence does not say in which part, so it is dropped."
    )
    return outlines


def _groups(outline: Any) -> Any:
    """The parts, joined wherever they are near each other, largest first."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    parts = shapely.get_parts(outline)
    gap = np.clip(np.sqrt(shapely.area(parts).max()), _LEAST_GAP, _GREATEST_GAP)
    near = shapely.STRtree(parts).query(parts, "dwithin", gap)
    count, labels = connected_components(coo_array((np.ones(near.shape[1]), tuple(near)), (len(parts),) * 2))
    groups = np.array([shapely.MultiPolygon(list(parts[labels == label])) for label in range(count)])
    return groups[np.argsort(-shapely.area(groups), kind="stable")]
