"""Which patches supply the others, and which depend on them."""

from dataclasses import dataclass

import numpy as np

from engine.core.arrays import Booleans, Floats
from engine.core.progress import Progress
from engine.models.patch_network.solver.dispersal import dispersal_of
from engine.models.patch_network.solver.rates import rates_of
from engine.models.patch_network.study.network import NetworkStudy


@dataclass(frozen=True, eq=False)
class Exchange:
    """Σ A_i^im K_ij A_j^em over the other patches, with all of them occupied: the rate of colonisation over c."""

    sent: Floats
    received: Floats

    @property
    def balance(self) -> Floats:
        """From 1 for a patch that only gives to −1 for one that only receives; NaN for one that does neither."""
        total = self.sent + self.received
        return np.divide(self.sent - self.received, total, out=np.full(len(total), np.nan), where=total > 0)

    @property
    def sources(self) -> Booleans:
        return self.balance > 1e-9

    @property
    def sinks(self) -> Booleans:
        return self.balance < -1e-9


def exchange_of(study: NetworkStudy, progress: Progress) -> Exchange:
    """For a study with flows."""
    rates, kernel = rates_of(study), dispersal_of(study, progress).dense()
    moving = study.patches.columns.size_to(study.parameters.immigration_exponent)[:, None] * kernel * rates.emigration
    np.fill_diagonal(moving, 0)
    return Exchange(moving.sum(axis=0), moving.sum(axis=1))
