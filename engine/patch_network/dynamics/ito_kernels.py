"""The Itô equations for a block of paths. Arrays are [patch, path], so that the inner loops use SIMD.

The drift takes Heun's step and the noise is taken at the step's start, as Itô's calculus requires. A step may
leave the triangle q, p ≥ 0, q + p ≤ 1. The path is then the nearest point inside, but the overshoot is kept as a
debt, since forgiving it would conjure up occupancy wherever a patch is nearly empty.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats
from engine.jit import vector_kernel

LANES = 32  # paths in a block
_TINY = 1e-300


class Equations(NamedTuple):
    coupling: Floats  # ∂C_i/∂p_j
    extinction: Floats
    destruction: Floats
    restoration: Floats
    sites: Floats  # A_i N
    rescue: float
    neighbour_rescue: float


@vector_kernel
def _draw(normals: Floats, quantiles: NDArray[np.float32], counter: np.uint64) -> None:
    """SplitMix64 of successive counters. Each 16 bits of a word choose one of the normal quantiles."""
    quarter = len(normals) // 4
    for k in range(quarter):
        z = (counter + np.uint64(k)) * np.uint64(0x9E3779B97F4A7C15)
        z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        z ^= z >> np.uint64(31)
        for part in range(4):
            normals[4 * k + part] = quantiles[(z >> np.uint64(16 * part)) & np.uint64(0xFFFF)]


@vector_kernel
def _confine(raw: Floats, inside: Floats) -> None:
    for i in range(raw.shape[1]):
        for lane in range(raw.shape[2]):
            q = min(max(raw[0, i, lane], 0.0), 1.0)
            inside[0, i, lane] = q
            inside[1, i, lane] = min(max(raw[1, i, lane], 0.0), 1.0 - q)


@vector_kernel
def _flows(model: Equations, state: Floats, gain: Floats, loss: Floats) -> None:
    """gain = C (1 − q − p) and loss = (e + β) p."""
    np.dot(model.coupling, state[1], gain)
    theta, rho = model.rescue, model.neighbour_rescue
    for i in range(state.shape[1]):
        extinction, beta = model.extinction[i], model.destruction[i]
        for lane in range(state.shape[2]):
            q, p, colonisation = state[0, i, lane], state[1, i, lane], gain[i, lane]
            dying = extinction * (1 - theta * p)
            if rho > 0:
                dying /= 1 + rho * colonisation
            loss[i, lane] = (dying + beta) * p
            gain[i, lane] = colonisation * max(1 - q - p, 0.0)


@vector_kernel
def _shake(model: Equations, state: Floats, gain: Floats, loss: Floats, h: float, shocks: Floats) -> None:
    """Turn standard normals into shocks of covariance h V / (A N), with V's Cholesky factor."""
    for i in range(state.shape[1]):
        beta, lam, size = model.destruction[i], model.restoration[i], math.sqrt(h / model.sites[i])
        for lane in range(state.shape[2]):
            q, p = state[0, i, lane], state[1, i, lane]
            first = math.sqrt(beta * (1 - q) + lam * q)
            shared = -beta * p / (first + _TINY)
            second = math.sqrt(max(gain[i, lane] + loss[i, lane] - shared * shared, 0.0))
            normal = shocks[0, i, lane]
            shocks[0, i, lane] = size * first * normal
            shocks[1, i, lane] = size * (shared * normal + second * shocks[1, i, lane])


@vector_kernel
def _move(model: Equations, state: Floats, gain: Floats, loss: Floats, h: float, raw: Floats) -> None:
    """raw += h × drift"""
    for i in range(state.shape[1]):
        beta, lam = model.destruction[i], model.restoration[i]
        for lane in range(state.shape[2]):
            raw[0, i, lane] += h * (beta - (beta + lam) * state[0, i, lane])
            raw[1, i, lane] += h * (gain[i, lane] - loss[i, lane])


@vector_kernel
def march(
    model: Equations, raw: Floats, h: float, steps: int, quantiles: NDArray[np.float32], counter: np.uint64
) -> Floats:
    """Advance `raw`, [(q, p), patch, path], in place and return its confined state. A step uses raw.size counters."""
    state, shocks, trial = np.empty_like(raw), np.empty_like(raw), np.empty_like(raw)
    gain, loss = np.empty_like(raw[0]), np.empty_like(raw[0])
    flat_raw, flat_shocks, flat_trial = raw.reshape(-1), shocks.reshape(-1), trial.reshape(-1)
    _confine(raw, state)
    for step in range(steps):
        _flows(model, state, gain, loss)
        _draw(flat_shocks, quantiles, counter + np.uint64(step * raw.size))
        _shake(model, state, gain, loss, h, shocks)
        for k in range(raw.size):
            flat_raw[k] += flat_shocks[k]
            flat_trial[k] = flat_raw[k]
        _move(model, state, gain, loss, h, trial)
        _move(model, state, gain, loss, h / 2, raw)
        _confine(trial, state)
        _flows(model, state, gain, loss)
        _move(model, state, gain, loss, h / 2, raw)
        _confine(raw, state)
    return state
