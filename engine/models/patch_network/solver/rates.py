"""Each patch's rates.

dq_i/dt = β_i (1 − q_i) − λ_i q_i
dp_i/dt = C_i (1 − q_i − p_i) − (e_i + β_i) p_i
C_i = c A_i^im Σ_j K_ij A_j^em p_j        e_i = (e / A_i^ex) (1 − θ p_i) / (1 + ρ C_i)
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.core.arrays import Booleans, Floats
from engine.models.patch_network.study.network import NetworkStudy


@dataclass(frozen=True, eq=False)
class Rates:
    area: Floats  # A: area times quality. Where that is 0 so is every rate, and the patch is always empty
    immigration: Floats  # c A^im
    emigration: Floats  # A^em
    extinction: Floats  # e / A^ex, before any rescue
    destruction: Floats  # β_i
    restoration: Floats  # λ_i
    rescue: float  # θ
    neighbour_rescue: float  # ρ

    @property
    def habitable(self) -> Booleans:
        return self.area > 0

    @property
    def full(self) -> Floats:
        """The occupancy when all the habitat that stands is taken."""
        return self.suitable * self.habitable

    @cached_property
    def log_area(self) -> Floats:
        """ln A. The mean of the others stands in where A is 0."""
        logs = np.log(self.area, out=np.zeros(len(self.area)), where=self.habitable)
        return np.where(self.habitable, logs, logs.sum() / max(self.habitable.sum(), 1))

    @cached_property
    def suitable(self) -> Floats:
        """s_i = λ_i / (β_i + λ_i): the long-term share of time for which a patch is habitat."""
        turnover = self.destruction + self.restoration
        return np.divide(self.restoration, turnover, out=np.ones_like(turnover), where=turnover > 0)

    def colonisation(self, kernel: Any, occupancy: Floats) -> Floats:
        """C, where `kernel` is a `Dispersal` or the matrix K."""
        return self.immigration * (kernel @ (self.emigration * occupancy))

    def local_extinction(self, occupancy: Floats, colonisation: Floats) -> Floats:
        """e_i, with both rescue effects."""
        return self.extinction * (1 - self.rescue * occupancy) / (1 + self.neighbour_rescue * colonisation)


def rates_of(study: NetworkStudy) -> Rates:
    species, columns = study.parameters, study.patches.columns
    frailty = columns.size_to(-species.extinction_exponent)

    def turnover(own: Floats, shared: float) -> Floats:
        return np.where(np.isnan(own), shared * frailty, own * columns.habitable)

    return Rates(
        area=columns.area * columns.quality,
        immigration=species.colonisation * columns.size_to(species.immigration_exponent),
        emigration=columns.size_to(species.emigration_exponent),
        extinction=species.extinction * frailty,
        destruction=turnover(columns.destruction, species.destruction),
        restoration=turnover(columns.restoration, species.restoration),
        rescue=species.rescue,
        neighbour_rescue=species.neighbour_rescue,
    )
