"""Patch values, U_i = 1 − ω(without i) / ω.

With M's eigenpairs (ω_k, x_k), ω(without i) is the root z of Σ_k x_ik² / (ω_k − z) between the two largest ω_k,
so one decomposition gives every value, and one inverse does so sooner. A landscape too large for either gets bounds
on the same sum.
"""

from dataclasses import dataclass

import numpy as np

from engine.core.arrays import Floats
from engine.core.progress import Progress
from engine.models.patch_network.solver.dispersal import MOST_WHOLE, DirectedDispersal, Dispersal
from engine.models.patch_network.solver.perron import removal_roots
from engine.models.patch_network.solver.resolvent import MOST_LEFT, Resolvent, resolvent_of
from engine.models.patch_network.solver.secular import falls
from engine.models.patch_network.solver.spectrum import Spectrum, full_spectrum, lanczos, landscape_matrix, leading_pair

_MOST_DECOMPOSED = 500  # patches
_SECOND_TOLERANCE = 1e-5
_DOUBTFUL = 1e-4  # a patch whose value is less certain than this is actually removed
_REMOVAL_BUDGET = 80_000  # removals times patches
_MOST_REMOVALS = 20


@dataclass(frozen=True, eq=False)
class Values:
    eigenvalue: float
    shares: Floats  # U; NaN where there is no capacity to share
    error: float = 0.0  # no value is further than this from its exact one


Modes = Spectrum | Resolvent


def values_of(dispersal: Dispersal, weights: Floats, progress: Progress) -> tuple[Values, Modes | None]:
    if len(weights) <= MOST_WHOLE:
        return exact_values(dispersal, weights, progress)
    return bounded_values(dispersal, weights, progress), None


def exact_values(dispersal: Dispersal, weights: Floats, progress: Progress) -> tuple[Values, Modes | None]:
    """And, unless there are flows, what they were found from, which also gives the gain from a new patch."""
    if isinstance(dispersal, DirectedDispersal):
        root, without = removal_roots(landscape_matrix(dispersal, weights), progress)
        return Values(root, 1 - without / (root or np.nan)), None
    resolvent = resolvent_of(dispersal, weights, progress) if len(weights) > _MOST_DECOMPOSED else None
    if resolvent and np.isnan(shares := resolvent.falls(progress)).sum() <= MOST_LEFT:
        for row in np.flatnonzero(np.isnan(shares)).tolist():
            shares[row] = 1 - _without(row, dispersal, weights, progress) / resolvent.leading
        return Values(resolvent.leading, np.minimum(shares, 1)), resolvent
    spectrum = full_spectrum(dispersal, weights, progress)
    return _from_spectrum(spectrum), spectrum


def _without(row: int, dispersal: Dispersal, weights: Floats, progress: Progress) -> float:
    return leading_pair(dispersal, np.where(np.arange(len(weights)) == row, 0.0, weights), progress)[0]


def _from_spectrum(spectrum: Spectrum) -> Values:
    count, leading = len(spectrum.values), spectrum.leading
    if leading <= 0 or count == 1:
        return Values(leading, np.full(count, 1.0 if leading else np.nan))
    depths = 1 - spectrum.values[None, :] / leading
    return Values(leading, np.minimum(falls(spectrum.vectors**2, depths), 1))


def bounded_values(dispersal: Dispersal, weights: Floats, progress: Progress) -> Values:
    """From the leading eigenpair, the second eigenvalue, and two moments of the rest of each patch's terms.

    Gauss–Radau quadrature with a node at either end of the remaining eigenvalues bounds the sum from both sides.
    The bounds are widest for the few patches that matter most, so those are removed one by one.
    """
    leading, x = leading_pair(dispersal, weights, progress)
    if leading == 0:
        return Values(0.0, np.full(len(weights), np.nan))
    w = weights / np.sqrt(leading)
    start = np.random.default_rng(0).standard_normal(len(w))
    # Shifted by 1, so that the tolerance is one of the leading eigenvalue.
    shifted, _ = lanczos(lambda v: w * (dispersal @ (w * v)) - 2 * x * (x @ v) + v, start, _SECOND_TOLERANCE, progress)
    second = min(shifted - 1, 1.0)
    own = x**2
    rest = np.maximum(1 - own, 1e-15)
    mean = np.clip((w**2 * dispersal.diagonal() - own) / rest, -1, second)
    variance = np.maximum((w**2 * dispersal.squares_times(w**2) - own) / rest - mean**2, 0)

    def fall(end: float, ceiling: float) -> Floats:
        offset = end - mean
        at_end = variance / (variance + offset**2 + 1e-300)
        other = np.clip(mean - variance / np.where(offset == 0, np.inf, offset), -1, ceiling)
        shares = np.column_stack([own, 0 * own, rest * at_end, rest * (1 - at_end)])
        return falls(shares, 1 - np.column_stack(np.broadcast_arrays(1.0, ceiling, end, other)))

    highest_second = min(second + 2 * _SECOND_TOLERANCE, 1.0)
    least, most = fall(highest_second, highest_second), np.minimum(fall(-1.0, second), 1)
    shares, errors = (least + most) / 2, (most - least) / 2
    for row in np.argsort(-errors)[: min(_MOST_REMOVALS, _REMOVAL_BUDGET // len(w))]:
        if errors[row] > _DOUBTFUL:
            shares[row], errors[row] = 1 - _without(row, dispersal, w, progress), 0.0
    return Values(leading, shares, float(errors.max()))
