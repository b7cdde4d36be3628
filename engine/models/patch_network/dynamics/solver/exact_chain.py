"""The mean time to extinction of a few lasting patches, exactly, from the chain of all 2ⁿ patterns of occupancy."""

import numpy as np

from engine.core.arrays import Floats
from engine.core.progress import Progress
from engine.models.patch_network.solver.rates import Rates

MOST_PATCHES = 10


def is_solvable(rates: Rates) -> bool:
    mortal = bool(rates.extinction[rates.habitable].all()) and rates.rescue < 1
    return len(rates.area) <= MOST_PATCHES and not rates.destruction.any() and mortal


def mean_time_to_extinction(rates: Rates, kernel: Floats, occupancy: Floats, progress: Progress) -> float:
    """In years, when each patch starts occupied with its chance in `occupancy`.

    Patterns are eliminated from the fullest down without a subtraction (Grassmann, Taksar and Heyman), so the
    answer keeps its digits where it is 10²⁰ years and an ordinary linear solve returns noise.
    """
    patterns, flow = _chain(rates, kernel)
    stay = np.ones(len(patterns))
    for k in range(len(patterns) - 1, 0, -1):
        progress.check()
        leaving = flow[k, :k].sum()
        flow[k, :k] /= leaving
        stay[k] /= leaving
        first = max(0, int(np.argmax(flow[k, :k] + flow[:k, k] > 0)))
        flow[first:k, first:k] += np.outer(flow[first:k, k], flow[k, first:k])
        stay[:k] += flow[:k, k] * stay[k]
    times = np.zeros(len(patterns))
    for k in range(1, len(patterns)):
        times[k] = stay[k] + flow[k, :k] @ times[:k]
    return float(np.where(patterns, occupancy, 1 - occupancy).prod(axis=1) @ times)


def _chain(rates: Rates, kernel: Floats) -> tuple[Floats, Floats]:
    """The patterns [pattern, patch], emptiest first, and the rates [from, to] between them."""
    count = len(rates.area)
    codes = np.array(sorted(range(2**count), key=int.bit_count))
    bits = 1 << np.arange(count)
    patterns = (codes[:, None] & bits > 0).astype(float)
    colonisation = rates.immigration * ((patterns * rates.emigration) @ kernel.T)
    # A pattern in which a patch of quality 0 is occupied never arises, but the elimination needs a way out of it.
    extinction = np.where(rates.habitable, rates.local_extinction(patterns, colonisation), 1)
    flow = np.zeros((len(codes), len(codes)))
    flipped = np.argsort(codes)[codes[:, None] ^ bits]
    np.put_along_axis(flow, flipped, np.where(patterns, extinction, colonisation), axis=1)
    return patterns, flow
