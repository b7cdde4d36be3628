"""Ensembles of noisy paths: (q_i, p_i) with the model's drift and covariance V_i / (A_i N) per year."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.special import ndtri

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.numbers import format_number
from engine.core.parallel import parallel_map
from engine.core.progress import Progress
from engine.models.patch_network.dynamics.solver.ito_kernels import LANES, Equations, Log, Scheme, Singles, march
from engine.models.patch_network.solver.rates import Rates
from engine.models.patch_network.study.simulation_settings import Noise

# The step times the fastest rate. The fastest patch's variance is then about 1% low, and the others' closer.
_STEP = 0.2
# Work is counted in updates of one patch on one path, some 10 ns each.
_MOST_WORK = 3e10
_EASY_WORK = 1e9
_SPARSE_COST = 3  # of a stored link, against an entry of a whole matrix
_SLICE = 2e6
_NEGLIGIBLE = 1e-20  # colonisations per year; smaller rates would make denormal numbers, which are slow


@dataclass(frozen=True, eq=False)
class Ensemble:
    times: Floats
    occupied: Floats  # [path, time]: the weighted occupancy
    last: Floats  # [(q, p), patch, path] at the end
    patch: int  # the one of greatest weight
    patch_path: Floats  # [(q, p), time] of that patch, on the first path
    slowed: float  # the share of the area in patches that were slowed


@cache
def normal_quantiles() -> Singles:
    """65,536 equally likely values of mean 0 and variance 1."""
    values = ndtri((np.arange(2**16) + 0.5) / 2**16)
    return (values / values.std()).astype(np.float32)


def coupling_of(rates: Rates, kernel: Any) -> Any:
    """∂C_i/∂p_j, where K is dense or one of SciPy's sparse arrays."""
    return kernel * rates.emigration * rates.immigration[:, None]


def paces_of(rates: Rates, coupling: Any) -> Floats:
    """The most that each patch's rates come to."""
    turnover = np.where(rates.destruction > 0, rates.destruction + rates.restoration, 0)
    return np.maximum(turnover, coupling @ rates.suitable + rates.extinction + rates.destruction)


def steps_between(pace: float, years: float) -> int:
    return max(1, math.ceil(min(years * pace / _STEP, 1e18)))


def _equations(rates: Rates, coupling: Any, speed: Floats, sites: float, dense: bool) -> Equations:
    """All of a patch's rates are multiplied by its `speed`, which leaves its equilibrium and its variance alone."""
    rows = csr_array(coupling * speed[:, None])
    rows.data[rows.data < _NEGLIGIBLE] = 0
    rows = rows.astype(np.float32)
    return Equations(
        rows.toarray() if dense else np.empty((0, 0), np.float32),
        (rows.indptr.astype(np.int64), rows.indices.astype(np.int32), rows.data),
        rates.extinction * speed,
        rates.destruction * speed,
        rates.restoration * speed,
        np.where(rates.habitable, rates.area, 1) * sites,
        rates.rescue,
        rates.neighbour_rescue / speed,
    )


def noisy_paths(
    rates: Rates,
    kernel: Any,
    start: Floats,
    noise: Noise,
    progress: Progress,
    records: int = 200,
    weights: Floats | None = None,
) -> Ensemble:
    """Each block of paths has its own random stream, so that a seed gives one result on any number of threads.

    `weights` add up to 1, and are by area unless given.
    """
    shares = rates.area / rates.area.sum() if weights is None else weights
    patch = int(shares.argmax())
    coupling = coupling_of(rates, kernel)
    count, blocks, paces = len(rates.area), math.ceil(noise.paths / LANES), paces_of(rates, coupling)
    links = int((coupling > _NEGLIGIBLE).sum())
    step_work = LANES * (count + min(count**2, _SPARSE_COST * links) / 100)
    # Where the fastest patches would make the work long, they are slowed; but never those of most of the area.
    usual = np.quantile(paces, 0.5, weights=rates.area, method="inverted_cdf")
    least, most = (steps_between(pace, noise.years / records) for pace in (usual, paces.max()))
    steps = min(most, max(least, int(_EASY_WORK / (step_work * blocks * records))))
    scheme, total = Scheme(noise.years / records / steps, steps, normal_quantiles()), steps * records
    speed = 1 / np.maximum(1, paces * scheme.step / _STEP) if steps < most else np.ones(count)
    model = _equations(rates, coupling, speed, noise.micro_patches, count**2 <= _SPARSE_COST * links)
    _refuse_past_limit(step_work * total * blocks, scheme.step)
    stride = max(1, int(_SLICE / step_work))
    streams = np.random.SeedSequence(noise.seed).generate_state(blocks, np.uint64)
    marched: list[int] = []

    def run(stream: np.uint64) -> tuple[Floats, Floats, Floats]:
        raw = np.repeat(start[:, :, None], LANES, axis=2)
        occupied = np.full((records + 1, LANES), shares @ start[1])
        log = Log(shares, occupied, patch, np.repeat(start[:, [patch]], records + 1, axis=1))
        for first in range(0, total, stride):
            state = march(model, scheme, stream, first, min(first + stride, total), raw, log)
            marched.append(first)
            progress.step(len(marched) / (blocks * math.ceil(total / stride)), "Drawing paths")
        return occupied.T, state, log.patch_path

    occupied, last, patch_paths = zip(*parallel_map(run, streams), strict=True)
    times = np.linspace(0, noise.years, records + 1)
    ends = np.concatenate(last, axis=2)[..., : noise.paths]
    slowed = float(rates.area @ (speed < 1) / rates.area.sum())
    return Ensemble(times, np.concatenate(occupied)[: noise.paths], ends, patch, patch_paths[0], slowed)


def _refuse_past_limit(work: float, step: float) -> None:
    if work > _MOST_WORK:
        raise UserError(
            f"These paths are {format_number(work / _MOST_WORK, 2)} times the most that can be drawn at once, because "
            f"the patches need steps of {format_number(step, 2)} years. Ask for fewer paths or a "
            "shorter period."
        )
