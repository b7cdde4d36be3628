"""Whether the species can invade.

The capacity ω is the leading eigenvalue of M_ij = A_i^(ex+im) A_j^em K_ij, and R₀ = ω c (1 − d) / (e + β).
Where patches have their own turnover, R₀ is the leading eigenvalue of s_i c A_i^im K_ij A_j^em / (e / A_j^ex + β_j).
Either matrix is similar to w K w, which is symmetric if K is.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import Floats
from engine.core.progress import Progress
from engine.models.patch_network.solver.dispersal import Dispersal, dispersal_of
from engine.models.patch_network.solver.rates import rates_of
from engine.models.patch_network.solver.spectrum import leading_value
from engine.models.patch_network.study.network import NetworkStudy


@dataclass(frozen=True)
class Invasion:
    capacity: float  # ω
    effective_capacity: float  # (1 − d) ω
    long_term_loss: float  # d; by area, where patches differ
    threshold: float
    reproduction_number: float
    tolerable_loss: float
    cut_off: float = math.inf  # km
    capacity_error: float = 0.0  # the cut-off leaves ω too low by at most this


@dataclass(frozen=True, eq=False)
class Weights:
    """R₀ is `factor` times the leading eigenvalue of w K w. Patch values are shares of that eigenvalue."""

    w: Floats
    factor: float

    def reproduction_number(self, eigenvalue: float) -> float:
        return eigenvalue * self.factor if eigenvalue > 0 else 0.0


def has_own_turnover(study: NetworkStudy) -> bool:
    columns = study.patches.columns
    return not (np.isnan(columns.destruction).all() and np.isnan(columns.restoration).all())


def capacity_weights(study: NetworkStudy) -> Floats:
    species, columns = study.parameters, study.patches.columns
    power = species.extinction_exponent + species.immigration_exponent + species.emigration_exponent
    return columns.size_to(power / 2)


def invasion_weights(study: NetworkStudy) -> Weights:
    species = study.parameters
    if not has_own_turnover(study):
        gain = species.colonisation * (1 - _shared_loss(study))
        return Weights(capacity_weights(study), _ratio(gain, species.extinction + species.destruction))
    rates = rates_of(study)
    exchange = study.patches.columns.size_to(species.immigration_exponent + species.emigration_exponent)
    # A population that never dies out is given a lifetime of 10¹² years.
    lifetime = 1 / np.maximum(rates.extinction + rates.destruction, 1e-12)
    return Weights(np.sqrt(rates.suitable * exchange * lifetime), species.colonisation)


def invasion_of(study: NetworkStudy, progress: Progress, dispersal: Dispersal | None = None) -> Invasion:
    dispersal = dispersal_of(study, progress) if dispersal is None else dispersal
    species, weights, w = study.parameters, invasion_weights(study), capacity_weights(study)
    capacity = leading_value(dispersal, w, progress)
    if has_own_turnover(study):
        rates, area = rates_of(study), study.patches.columns.habitat
        number = weights.reproduction_number(leading_value(dispersal, weights.w, progress))
        exchange = rates.immigration * rates.emigration / np.maximum(rates.extinction + rates.destruction, 1e-12)
        with_no_loss = leading_value(dispersal, np.sqrt(exchange), progress)
        loss, threshold = _ratio(float(area @ (1 - rates.suitable)), area.sum()), _ratio(capacity, number)
        effective = capacity * (number / with_no_loss if with_no_loss else 1 - loss)
    else:
        loss, number = _shared_loss(study), weights.reproduction_number(capacity)
        with_no_loss = _ratio(species.colonisation * capacity, species.extinction + species.destruction)
        threshold, effective = _ratio(1, weights.factor), (1 - loss) * capacity
    tolerable = 1 - 1 / with_no_loss if with_no_loss else math.nan
    return Invasion(capacity, effective, loss, threshold, number, tolerable, dispersal.cut_off, dispersal.neglected(w))


def _shared_loss(study: NetworkStudy) -> float:
    species = study.parameters
    return _ratio(species.destruction, species.destruction + species.restoration)


def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom else math.inf if top else 0.0
