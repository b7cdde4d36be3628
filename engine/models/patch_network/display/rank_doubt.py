"""Which patches rank high whatever the effect of area, and which only at some exponents."""

import math
from typing import Any

import numpy as np

from engine.core.numbers import format_number
from engine.core.progress import Progress
from engine.models.interface import Block
from engine.models.patch_network.solver.dispersal import dispersal_of
from engine.models.patch_network.solver.values import values_of
from engine.models.patch_network.study.calibration_settings import EXPONENTS
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.parameters import PUBLISHED_EXPONENTS
from engine.presentation.table import Column, Table

_TRIED = 4


def exponents_are_fitted(study: NetworkStudy) -> bool:
    return all(map(study.is_fitted, EXPONENTS))


def rank_blocks(study: NetworkStudy, _: Any, progress: Progress) -> list[Block]:
    """Patch values depend on the three exponents only through their sum."""
    own, area = sum(getattr(study.parameters, name) for name in EXPONENTS), study.patches.columns.area
    if study.fitted and exponents_are_fitted(study):
        margin = 1.96 * math.sqrt(max(np.array(study.fitted.covariance)[-3:, -3:].sum(), 0))
        low, high = own - margin, own + margin
        opening = "The area exponents were fitted, and their sum lies between {} and {} (95% interval)."
    else:
        low, high = np.sum(list(PUBLISHED_EXPONENTS.values()), axis=0)
        opening = "The area exponents are assumed. Over their published range, their sum runs from {} to {}."
    dispersal, ranks = dispersal_of(study, progress), []
    for done, power in enumerate([own, *np.linspace(low, high, _TRIED)]):
        progress.step(done / (_TRIED + 1), "Ranking the patches")
        weights = study.patches.columns.size_to(power / 2)
        shares = values_of(dispersal, weights / (weights.max() or 1), progress.quiet())[0].shares.round(9)
        if np.isnan(shares).all():
            return ["The landscape has no capacity, so its patches cannot be ranked."]
        ranks.append(len(area) + 1 - np.searchsorted(np.sort(shares), shares, "right"))
    top, best, worst = min(20, math.ceil(len(area) / 4)), np.min(ranks, axis=0), np.max(ranks, axis=0)
    rows = np.flatnonzero(best <= top)
    rows = rows[np.lexsort((ranks[0][rows], worst[rows] > top))][: 2 * top]
    columns = [
        Column("Patch", [study.patches.ids[row] for row in rows]),
        Column(f"In the top {top}", ["Always" if worst[row] <= top else "Only at some exponents" for row in rows]),
        Column("Rank now", ranks[0][rows], digits=6),
        Column("At best", best[rows], digits=6),
        Column("At worst", worst[rows], digits=6),
    ]
    if count := int((worst <= top).sum()):
        sure = f"Of the top {top}, the safest choices are those that stay there throughout: {count} of them."
    else:
        sure = f"No patch stays in the top {top} throughout, so look at the best patches of each sub-network instead."
    words = f"{opening.format(format_number(low, 2), format_number(high, 2))} {sure}"
    return [words, Table("Ranks across the exponents", columns, selects=True)]
