"""Which reserves supply which grounds with larvae."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from engine.core.progress import Progress
from engine.models.interface import Block
from engine.models.reserves.fish.display.tables import supply_blocks
from engine.models.reserves.fish.solver.budgets import supply_table
from engine.models.reserves.fish.solver.solve import FishResult, SpeciesResult
from engine.models.reserves.fish.study.base import FishStudy
from engine.presentation.chart import Chart
from engine.presentation.table import Column, Table
from engine.study.siting import with_surroundings

_MOST_PRINTED = 5


def settling_blocks(
    scene: Callable[[Any, FishResult, str], Chart], study: FishStudy, result: FishResult, _: Progress
) -> list[Block]:
    return [with_surroundings(replace(scene(study, result, "supply"), title=""), study)]


def larval_blocks(study: FishStudy, result: FishResult, progress: Progress) -> list[Block]:
    return [*(_fished_grounds(study, each, progress) for each in result), *supply_blocks(study, result, progress)]


def _fished_grounds(study: FishStudy, result: SpeciesResult, progress: Progress) -> Table:
    """A port's ground is weighted by how hard its boats would fish each place."""
    setting, take = result.setting, result.setting.cover.take
    ports = study.fleet.from_ports(setting.grid.habitat.centroid, setting.site.period)
    shares = supply_table(result, progress, np.vstack([take, take * ports]))[:-1]
    order = np.argsort(-np.nan_to_num(shares[:, 0]), kind="stable")
    grounds = ["Fished ground", *(port.id for port in study.fleet.ports)]
    about = "Of the larvae that settle on each ground, the share that the reserve spawned."
    columns = [
        Column(name, each, percent=True, help=about) for name, each in zip(grounds, shares[order].T, strict=True)
    ]
    names = Column("Reserve", [study.reserve_names[index] for index in order])
    title = f"Which reserves supply each ground: {result.name}"
    table = Table(title, [names, *columns], about, selects=True, printed=_MOST_PRINTED)
    return table.only(setting.cover.shares.sum(axis=1)[order])
