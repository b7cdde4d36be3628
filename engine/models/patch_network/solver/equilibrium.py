"""The least and greatest equilibria of p = f(C), with C = c A^im K A^em p.

f rises with C, so the equilibria are ordered. Without rescue by neighbours f is concave: there is one positive
equilibrium, and Newton's method descends to it from a full landscape. That equilibrium lies below every positive
one with rescue by neighbours, so the least of those is reached by climbing from it. No step has to wait for a trace
of occupancy to grow, which takes for ever just above the threshold or across a weak link.
"""

from dataclasses import replace

import numpy as np

from engine.core.arrays import Floats
from engine.core.errors import NotConverged
from engine.core.progress import Progress
from engine.models.patch_network.solver.dispersal import DirectedDispersal, Dispersal
from engine.models.patch_network.solver.rates import Rates

_MOST_STEPS = 2000
_MOST_FACTORISED = 300  # patches; conjugate gradients are quicker beyond
_LEAST_DAMPING = 1e-14
_TOLERANCE = 1e-11


def equilibria(
    rates: Rates, dispersal: Dispersal, progress: Progress, invades: bool | None = None
) -> tuple[Floats, Floats]:
    """(minimal, maximal). `invades` is whether R₀ > 1, if known, which spares the descent to zero."""
    full = rates.full
    if not (rates.extinction.any() or rates.destruction.any()):
        return np.where(rates.colonisation(dispersal, full) > 0, full, 0.0), full
    plain = np.zeros_like(full)
    if invades is not False:
        plain = _settle(replace(rates, neighbour_rescue=0.0), dispersal, full, progress)
    if not rates.neighbour_rescue:
        return plain, plain
    return _settle(rates, dispersal, plain, progress), _settle(rates, dispersal, full, progress)


def response(rates: Rates, colonisation: Floats) -> tuple[Floats, Floats]:
    """f(C) and f′(C): the lesser root of C (s − p) = (ε (1 − θ p) + β) p, where ε = e / (1 + ρ C)."""
    theta, relief = rates.rescue, 1 / (1 + rates.neighbour_rescue * colonisation)
    extinction, suitable = rates.extinction * relief, rates.suitable
    destruction, both = rates.destruction, colonisation + extinction
    total = both + destruction
    # The discriminant as a sum of squares, which keeps its digits where the two roots meet.
    rest = 4 * extinction * colonisation * (1 - theta * suitable) + destruction * (destruction + 2 * both)
    root = np.hypot(colonisation - extinction, np.sqrt(rest)) + 1e-30 * total + 1e-100
    p = np.minimum(2 * colonisation * suitable / (total + root), suitable)
    return p, (suitable - p + rates.neighbour_rescue * relief * extinction * (1 - theta * p) * p) / root


def _settle(rates: Rates, dispersal: Dispersal, p: Floats, progress: Progress) -> Floats:
    """Follow dp/dt = f(C) − p by implicit steps of length 1/damping, which grow into Newton's.

    With rescue by neighbours a step counts only if f is nearly straight along it, so that none leaps an equilibrium.
    """
    damping = 1.0 if rates.neighbour_rescue else _LEAST_DAMPING
    colonisation = rates.colonisation(dispersal, p)
    for _ in range(_MOST_STEPS):
        progress.check()
        target, slope = response(rates, colonisation)
        step = _implicit_step(rates, dispersal, slope / (1 + damping), (target - p) / (1 + damping), progress)
        if step is None:
            damping = max(4 * damping, 1e-12)
            continue
        moved = np.clip(p + step, 0, rates.suitable)
        arriving = rates.colonisation(dispersal, moved)
        reached, change = response(rates, arriving)[0], slope * (arriving - colonisation)
        bend = np.abs(reached - target - change)
        if rates.neighbour_rescue and np.any(bend > 0.2 * np.abs(change) + 1e-3 * target + _TOLERANCE):
            damping = max(4 * damping, 1e-12)
            continue
        still = np.abs(step).max(initial=0) < _TOLERANCE
        if still and damping <= 1e-12:
            return reached if reached.max(initial=0) > 10 * _TOLERANCE else np.zeros_like(p)
        p, damping = reached, max(damping / (1000 if still else 3), _LEAST_DAMPING)
        colonisation = rates.colonisation(dispersal, p)
    raise NotConverged("The long-term occupancy did not converge.")


def _implicit_step(
    rates: Rates, dispersal: Dispersal, slope: Floats, residual: Floats, progress: Progress
) -> Floats | None:
    """Solve (I − J) δ = r, with J = slope ∂C/∂p, in a symmetric form. None unless all J's eigenvalues are below 1."""
    # With J = L K R and u = √(L R): δ = r + √(L/R) y, where (I − u K u) y = u K R r. Nothing is divided by a slope.
    left, right = np.maximum(slope, 0) * rates.immigration, rates.emigration
    if isinstance(dispersal, DirectedDispersal):
        return _directed_step(left[:, None] * dispersal.matrix * right, residual)
    u = np.sqrt(left * right)
    source = u * (dispersal @ (right * residual))
    if len(u) <= _MOST_FACTORISED:
        from scipy.linalg import LinAlgError, cho_factor, cho_solve

        try:
            y = cho_solve(cho_factor(np.eye(len(u)) - u[:, None] * dispersal.dense() * u), source)
        except LinAlgError:
            return None
    else:
        y = _conjugate_gradients(dispersal, u, source, progress)
    return None if y is None else residual + np.sqrt(left / np.where(right > 0, right, 1)) * y


def _directed_step(jacobian: Floats, residual: Floats) -> Floats | None:
    """J has no negative entry, so its eigenvalues are all below 1 just when (I − J)⁻¹ 1 is positive."""
    try:
        step, test = np.linalg.solve(np.eye(len(residual)) - jacobian, np.column_stack([residual, 1 + 0 * residual])).T
    except np.linalg.LinAlgError:
        return None
    return step if (test > 0).all() else None


def _conjugate_gradients(dispersal: Dispersal, u: Floats, source: Floats, progress: Progress) -> Floats | None:
    """(I − u K u)⁻¹ source. Unlike SciPy's, it gives up on finding that the matrix is not positive definite."""
    scale = np.abs(source).max() or 1.0
    y, residual, direction = np.zeros_like(u), source / scale, source / scale
    size = residual @ residual
    enough = 1e-10 * size
    for _ in range(10 * len(u)):
        if size <= enough:
            return scale * y
        progress.check()
        image = direction - u * (dispersal @ (u * direction))
        curvature = direction @ image
        if curvature <= 0:
            return None
        y += size / curvature * direction
        residual = residual - size / curvature * image
        size, before = residual @ residual, size
        direction = residual + size / before * direction
    return None
