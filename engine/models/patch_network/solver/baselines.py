"""Simpler models of the same species, which show what space and turnover add.

Levins: p = 1 − e*/c*.        Keymer et al.: R₀* = c* (1 − d) / (e* + β*) and p = (1 − d)(1 − 1/R₀*).
Both put n patches of the mean area within reach of each other: c* = c n A^(im+em), e* = e / A^ex, β* = β / A^ex.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.core.progress import Progress
from engine.models.patch_network.solver.capacity import Invasion
from engine.models.patch_network.solver.solve import NetworkResult, outcome, weighted
from engine.models.patch_network.study.network import NetworkStudy


class Baseline(NamedTuple):
    reproduction_number: float
    occupancy: float


def levins(study: NetworkStudy) -> Baseline:
    return _well_mixed(study, 0.0, 0.0)


def mean_field(study: NetworkStudy, invasion: Invasion) -> Baseline:
    return _well_mixed(study, invasion.long_term_loss, study.parameters.destruction)


def static_landscape(study: NetworkStudy, result: NetworkResult, progress: Progress) -> Baseline:
    """The same patches, never destroyed."""
    patches = study.patches
    own = np.flatnonzero(patches.columns.destruction > 0).tolist()
    if own:
        patches = patches.replaced({row: patches[row].changed(destruction=None) for row in own})
    if own or study.parameters.destruction:
        result = outcome(study.with_values({"parameters.destruction": 0.0, "patches": patches}), progress)
    return Baseline(result.invasion.reproduction_number, weighted(result.occupancy, patches.columns.habitat))


def _well_mixed(study: NetworkStudy, loss: float, destruction: float) -> Baseline:
    species, columns = study.parameters, study.patches.columns
    if not study.patches:
        return Baseline(0.0, math.nan)
    area = columns.mean_size
    power = species.immigration_exponent + species.emigration_exponent
    gain = species.colonisation * int(columns.habitable.sum()) * area**power * (1 - loss)
    decay = (species.extinction + destruction) / area**species.extinction_exponent
    if not gain:
        return Baseline(0.0, 0.0)
    return Baseline(gain / decay if decay else math.inf, (1 - loss) * max(0.0, 1 - decay / gain))
