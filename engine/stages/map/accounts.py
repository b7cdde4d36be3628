"""Each reserve's stock and spillover, and the growth rate were it the only one."""

import math
from itertools import count

import numpy as np
import shapely

from engine.geometry.outline import Outline
from engine.geometry.repair import area_part
from engine.parallel import parallel_map
from engine.progress import Progress
from engine.stages.habitat import leading_eigenvalue
from engine.stages.map.growth import SLOW, growth_rate
from engine.stages.map.hierarchy import sum_by
from engine.stages.map.mesh import mesh_of
from engine.stages.map.regions import closed_share, hostile_edge, layout_of
from engine.stages.map.solve import MapResult
from engine.stages.map.study import MapStudy
from engine.stages.map.system import system_of, system_on
from engine.stages.reserves.accounts import ReserveAccount
from engine.stages.reserves.parameters import effective_zone

_SIZES, _CELLS_ACROSS = (64, 256), 8  # the grid aims to put so many cells across the reserve
_DECAY_LENGTHS = 3.0  # an edge this far from the reserve changes its growth rate by about e⁻⁶ of what leaving costs


def reserve_accounts(study: MapStudy, result: MapResult, progress: Progress) -> list[ReserveAccount]:
    settled, done = result.settled, count(1)
    layout = settled.field.grid.layout
    reserve_of = np.array([region.reserve for region in layout.regions]) + 1
    totals = sum_by(reserve_of, np.column_stack((settled.field.adults, settled.spillover)), len(study.reserves) + 1)[1:]
    unprotected = result.outcome.unprotected

    def account(index: int) -> ReserveAccount:
        alone = study.model_copy(update={"reserves": study.reserves[index : index + 1]})
        growth = growth_alone(alone, unprotected.growth_rate if unprotected else 0.0, progress)
        progress.step(next(done) / len(study.reserves))
        stock, juveniles, adults = totals[index].tolist()
        return ReserveAccount(study.reserves[index].id, layout.reserves[index].area, stock, adults, juveniles, growth)

    return parallel_map(account, range(len(study.reserves)))


def growth_alone(study: MapStudy, unprotected: float, progress: Progress) -> float:
    """Of a study with one reserve, whose growth rate without it is `unprotected`.

    A reserve may be a speck on its map. It gets a grid of its own, over as much water as its fish reach.
    """
    shape, closed, hostile = layout_of(study).reserves[0], closed_share(study), hostile_edge(study)
    outside = effective_zone(study.parameters, closed, 1.0)
    fastest = max(rates.diffusion.max() for rates in (outside.rates, *(zone.rates for zone in study.zones)))
    open_growth = float(leading_eigenvalue(outside.rate_matrix))
    margin = math.sqrt(shape.area) / 2
    while margin > 0 and not (window := shapely.box(*shape.envelope.buffer(margin).bounds)).covers(study.water):
        near = study.model_copy(update={"sea": Outline.of(area_part(study.water.intersection(window))), "land": ()})
        size = int(np.clip(_CELLS_ACROSS * math.sqrt(near.water.envelope.area / shape.area), *_SIZES))
        mesh = mesh_of(near.water, hostile, size, progress, keep=False)
        growth = growth_rate(system_on(mesh, near, closed, progress), progress, 1e-3)
        if growth <= open_growth or growth < unprotected - 0.02 * max(abs(unprotected), SLOW):
            break  # the stock does best somewhere else
        needed = _DECAY_LENGTHS * math.sqrt(fastest / (growth - open_growth))
        if needed <= margin:
            return growth
        margin = 1.3 * needed
    return growth_rate(system_of(study, 128, progress), progress, 1e-3)
