"""A mesh with the regions laid over it. A part is one region's share of one node.

Part i is the largest part of node i; the other parts of cut nodes follow after the last node's.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from engine.arrays import Floats, Integers
from engine.progress import Progress
from engine.stages.map.coverage import SLIVER, coverage
from engine.stages.map.hierarchy import sum_by
from engine.stages.map.mesh import Mesh, matching
from engine.stages.map.regions import Layout


@dataclass(frozen=True, eq=False)
class Grid:
    mesh: Mesh
    layout: Layout
    node: Integers  # of each part
    region: Integers
    area: Floats  # km²
    arms: Floats  # the part's share of the lines from its node to the cell's left, right, bottom and top

    @property
    def nbytes(self) -> int:
        return 5 * self.area.nbytes + self.arms.nbytes

    @cached_property
    def body(self) -> Integers:
        return self.mesh.body[self.node]

    @cached_property
    def cell(self) -> Integers:
        return self.mesh.cell[self.node]

    def by_node(self, values: Floats, *, overwrite: bool = False) -> Floats:
        """Sums over each node's parts."""
        size = self.mesh.size
        sums = values[:size] if overwrite else values[:size].copy()
        np.add.at(sums, self.node[size:], values[size:])
        return sums

    def by_body(self, values: Floats) -> Floats:
        bodies = self.mesh.body_count
        return sum_by(self.body, values, bodies) if bodies > 1 else (np.ones(len(values)) @ values)[None]

    def by_part(self, values: Floats) -> Floats:
        return np.concatenate((values, values[self.node[self.mesh.size :]]))

    def picture(self, density: Floats) -> Floats:
        """The mean over each cell's water, as `[row, column]`, with NaN where there is none."""
        lattice = self.mesh.lattice
        count = lattice.rows * lattice.columns
        with np.errstate(invalid="ignore"):
            means = np.bincount(self.cell, density * self.area, count) / np.bincount(self.cell, self.area, count)
        return means.reshape(lattice.rows, lattice.columns)


def lay_over(mesh: Mesh, layout: Layout, progress: Progress) -> Grid:
    found = [(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros((0, 5)))]
    for index, region in enumerate(layout.regions[1:], 1):
        progress.check()
        nodes, shares = _shares(mesh, mesh.lattice.in_cells(region.shape))
        found.append((nodes, np.full(len(nodes), index), shares))
    node, region_of, shares = map(np.concatenate, zip(*found, strict=True))

    # A row holds the share of the cell, then of its four arms. What no region takes is the remaining water.
    rest = np.maximum(1 - sum_by(node, shares, mesh.size), 0)
    rest[:, 0] -= 1 - mesh.share
    left = np.flatnonzero((rest[:, 0] > SLIVER) | (np.bincount(node, minlength=mesh.size) == 0))
    node, region_of = np.concatenate((left, node)), np.concatenate((np.zeros_like(left), region_of))
    shares = np.concatenate((rest[left], shares))
    progress.check()

    order = _largest_first(node, shares[:, 0], mesh.size)
    node, share, arms = node[order], shares[order, 0], shares[order, 1:]
    # The arms of a cell on the shore may run over land, so area stands in for them there.
    ashore = mesh.share[node] < 1 - SLIVER
    arms[ashore] = share[ashore, None]
    arms += SLIVER * share[:, None]
    arms /= sum_by(node, arms, mesh.size)[node]
    return Grid(mesh, layout, node, region_of[order], share * mesh.lattice.cell_area, arms)


def _shares(mesh: Mesh, shape: Any) -> tuple[Integers, Floats]:
    covered = coverage(shape, mesh.lattice)
    nodes = mesh.node_in[covered.cells]
    shares = np.column_stack((covered.share, covered.arms))
    # Where land divides a cell, the share in each piece needs the polygons themselves.
    _, piece = matching(covered.cells[nodes < 0], mesh.cell[mesh.shore])
    divided = np.repeat(
        shapely.area(shapely.intersection(mesh.pieces[piece], shapely.make_valid(shape)))[:, None], 5, 1
    )
    real = divided[:, 0] > SLIVER
    return np.append(nodes[nodes >= 0], mesh.shore[piece[real]]), np.concatenate((shares[nodes >= 0], divided[real]))


def _largest_first(node: Integers, share: Floats, size: int) -> Integers:
    greatest = np.zeros(size)
    np.maximum.at(greatest, node, share)
    largest = np.flatnonzero(share == greatest[node])
    first = np.empty(size, dtype=np.int64)
    first[node[largest]] = largest
    return np.concatenate((first, np.delete(np.arange(len(node)), first)))
