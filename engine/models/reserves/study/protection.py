"""What counts as protected. Every target is judged by this."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

USUAL_TARGET = 0.3


class Protection(NamedTuple):
    """Shares of a habitat or a sea. A zone that allows all the fishing is in neither."""

    full: float  # no-take, which alone counts towards a target
    partial: float  # fished, but less than open ground

    @classmethod
    def of(cls, sizes: ArrayLike, takes: ArrayLike, whole: float) -> Self:
        """`sizes` are what each reserve holds of the `whole`, without overlaps."""
        shares, take = np.asarray(sizes, dtype=float) / (whole or np.inf), np.asarray(takes, dtype=float)
        return cls(min(float(shares[take == 0].sum()), 1.0), float(shares[(take > 0) & (take < 1)].sum()))
