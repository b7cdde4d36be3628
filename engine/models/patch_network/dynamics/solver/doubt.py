"""Rates for each history, drawn from what the applied fit left in doubt."""

from typing import NamedTuple

import numpy as np

from engine.core.arrays import Floats
from engine.models.patch_network.dynamics.solver.filtering import EM, EX, IM, C, E, M
from engine.models.patch_network.solver.rates import rates_of
from engine.models.patch_network.study.network import NetworkStudy

_FURTHEST = 6  # in the logarithm of a rate; a wilder draw would change nothing but the time taken


class Drawn(NamedTuple):
    rates: tuple[Floats, Floats, Floats, Floats, Floats, float]  # as a `Patchwork` takes them
    stretch: float  # of the dispersal distance, which the histories share
    widening: Floats  # of good and bad years, whose spread is itself an estimate


def drawn_rates(study: NetworkStudy, runs: int, random: np.random.Generator | None) -> Drawn:
    """Without a fit or a random stream, every history has the study's own."""
    rates, species = rates_of(study), study.parameters
    logs, stretch, widening = np.zeros((3, runs, len(rates.area))), 1.0, np.ones(runs)
    if study.fitted and random:
        covariance = np.array(study.fitted.covariance)
        values, vectors = np.linalg.eigh(covariance)
        errors = random.standard_normal((runs, len(values))) @ (vectors * np.sqrt(values.clip(0))).T
        if covariance[M, M] > 0:
            errors += np.outer(errors[0, M] - errors[:, M], covariance[M] / covariance[M, M])
            stretch = float(np.exp(errors[0, M].clip(-5, 5)))
        quality = random.standard_normal(logs.shape[1:]) * study.patches.columns.quality_doubt
        size, errors = rates.log_area + quality, errors.T[:, :, None]
        logs[0] = errors[C] + errors[IM] * size + species.immigration_exponent * quality
        logs[1] = errors[EM] * size + species.emigration_exponent * quality
        logs[2] = errors[E] - errors[EX] * size - species.extinction_exponent * quality
        if (freedom := len(study.fitted.years) - 1) > 0:
            widening = np.sqrt(freedom / random.chisquare(freedom, runs))
    finding, sending, dying = np.exp(logs.clip(-_FURTHEST, _FURTHEST))
    # An occupied patch has p = 1, so rescue from within scales its extinction by 1 − θ.
    scaled = finding * rates.immigration, sending * rates.emigration, dying * rates.extinction * (1 - rates.rescue)
    return Drawn((*scaled, rates.destruction, rates.restoration, float(rates.neighbour_rescue)), stretch, widening)
