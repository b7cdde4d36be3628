"""Exact patch values of a large symmetric landscape from one inverse, at a fraction of the cost of all eigenpairs.

With M scaled so that its leading eigenpair is (1, x), let G = Σ x_k x_kᵀ / g_k over the others, g_k = 1 − ω_k.
Removing patch i lowers the eigenvalue by the root δ ≤ g₁ of x_i² = Σ δ^p (G^p)_ii, p = 1, 2, …
The ratio of each term to the one before rises towards δ / g₁, which bounds the rest of the series on both sides.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.core.arrays import Floats
from engine.core.parallel import split
from engine.core.progress import Progress
from engine.models.patch_network.solver.dispersal import Dispersal
from engine.models.patch_network.solver.secular import rises, series_roots
from engine.models.patch_network.solver.spectrum import lanczos, landscape_matrix

_TOLERANCE = 1e-11
_LEAST_GAP = 1e-5  # below which the inverse loses too many digits
_USUAL_ROUNDS, _MOST_ROUNDS = 20, 200
MOST_LEFT = 10  # patches, which it is quicker to remove than to go on with
_MOST_DIRECT = 64  # rows that are inverted without dividing them
_BORDER_STEPS = 3


@dataclass(frozen=True, eq=False)
class Resolvent:
    leading: float
    vector: Floats  # x
    inverse: Floats  # G + x xᵀ
    gap: float  # g₁

    def times(self, rows: Floats) -> Floats:
        """rows G"""
        return rows @ self.inverse - np.multiply.outer(rows @ self.vector, self.vector)

    def falls(self, progress: Progress) -> Floats:
        """δ for each patch, or NaN where it does not converge, as for one that is most of the capacity."""
        x, inverse, gap = self.vector, self.inverse, self.gap
        own, falls, rows = x**2, np.zeros(len(x)), np.arange(len(x))
        moments = np.column_stack([inverse.diagonal() - own, np.einsum("ij,ij->i", inverse, inverse) - own])
        moments, power = moments * [gap, gap**2], None
        for done in range(_MOST_ROUNDS):
            progress.check()
            least, most = (gap * series_roots(own[rows], moments, highest) for highest in (True, False))
            falls[rows], doubtful = most, most - least > _TOLERANCE
            if not doubtful.any():
                return falls
            rows, moments = rows[doubtful], moments[doubtful]
            if done >= _USUAL_ROUNDS and len(rows) <= MOST_LEFT:
                break
            before = gap * (inverse[rows] - np.outer(x[rows], x)) if power is None else power[doubtful]
            power = gap * self.times(before)
            moments = np.column_stack([moments, (before * power).sum(axis=1), (power * power).sum(axis=1)])
        falls[rows] = np.nan
        return falls

    def rises(self, borders: Floats, margin: float, progress: Progress) -> Floats:
        """As `Spectrum.rises`, to the precision of a map: a few Lanczos steps on G stand for all its eigenpairs."""
        inverse = (self.inverse - np.outer(self.vector, self.vector)).astype(np.float32)
        inverse[np.abs(inverse) < 1e-15] = 0  # their products would be denormal and slow
        found = []
        for start, stop in split(len(borders), 1 + borders.size * len(inverse) // (2 * 10**9)):
            along = borders[start:stop] @ self.vector
            shares, nodes = _gauss_rules(inverse, borders[start:stop] - np.outer(along, self.vector), progress)
            depths = np.column_stack([0 * along, 1 / np.clip(nodes, 0.5, 1 / self.gap)])
            found.append(rises(np.column_stack([along**2, shares]), depths, margin))
        return np.concatenate(found)


def resolvent_of(dispersal: Dispersal, weights: Floats, progress: Progress) -> Resolvent | None:
    """None where there is no capacity, or two clusters have all but the same."""
    from scipy.linalg.blas import dsymv

    matrix = landscape_matrix(dispersal, weights)
    if not (scale := matrix.max()) > 0:
        return None
    start = matrix @ (weights / (weights.max() * scale))
    leading, x = lanczos(lambda v: dsymv(1 / scale, matrix.T, v), start, 1e-12, progress)
    leading, x = leading * scale, np.abs(x)
    for block in (slice(*rows) for rows in split(len(x), 1 + len(x) // 32)):
        # The floor is far below rounding, and keeps products from being denormal and slow.
        matrix[block] = np.outer(x[block], x) - np.maximum(matrix[block] * (1 / leading), 1e-30)
    matrix[np.diag_indices(len(x))] += 1
    try:
        _invert(matrix, progress)
    except np.linalg.LinAlgError:
        return None
    start = np.random.default_rng(0).standard_normal(len(x))
    highest = lanczos(lambda v: dsymv(1.0, matrix.T, v) - x * (x @ v), start, 1e-7, progress)[0]
    return Resolvent(leading, x, matrix, 1 / highest) if 0 < highest < 1 / _LEAST_GAP else None


def _invert(matrix: Floats, progress: Progress) -> None:
    """A positive definite matrix, in place, by halves. Unlike LAPACK's routine it can be cancelled."""
    if len(matrix) <= _MOST_DIRECT:
        root = np.linalg.inv(np.linalg.cholesky(matrix))
        matrix[:] = root.T @ root
        return
    half = len(matrix) // 2
    top, side, bottom = matrix[:half, :half], matrix[:half, half:], matrix[half:, half:]
    _invert(top, progress)
    solved = top @ side
    _subtract_symmetric(bottom, side.T, solved, progress)
    _invert(bottom, progress)
    np.matmul(solved, -bottom, out=side)
    _subtract_symmetric(top, side, solved.T, progress)
    matrix[half:, :half] = side.T


def _subtract_symmetric(matrix: Floats, left: Floats, right: Floats, progress: Progress) -> None:
    """The product is known to be symmetric, so little more than half of it is worked out."""
    for start, stop in split(len(matrix), 1 + len(matrix) // 256):
        progress.check()
        matrix[start:stop, start:] -= left[start:stop] @ right[:, start:]
        matrix[stop:, start:stop] = matrix[start:stop, stop:].T


def _gauss_rules(matrix: NDArray[np.float32], rows: Floats, progress: Progress) -> tuple[Floats, Floats]:
    """For each row v, weights a and nodes t such that vᵀ f(matrix) v is nearly Σ a f(t)."""
    size = np.linalg.norm(rows, axis=1)
    jacobi, last, link = np.zeros((len(rows), _BORDER_STEPS, _BORDER_STEPS)), 0 * rows, size
    for step in range(_BORDER_STEPS):
        progress.check()
        unit = rows / (link[:, None] + 1e-300)
        rows = np.where(np.abs(unit) < 1e-15, 0, unit).astype(matrix.dtype) @ matrix - link[:, None] * last
        jacobi[:, step, step], jacobi[:, step, step - 1] = (rows * unit).sum(axis=1), link * bool(step)
        rows, last = rows - jacobi[:, step, step, None] * unit, unit
        link = np.linalg.norm(rows, axis=1)
    nodes, vectors = np.linalg.eigh(jacobi)
    return (size[:, None] * vectors[:, 0]) ** 2, nodes
