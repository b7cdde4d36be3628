"""A map's results, in the forms that GIS files take."""

from typing import Any

from engine.arrays import Floats
from engine.presentation.chart import Extent
from engine.presentation.table import Table
from engine.progress import Progress
from engine.stages.map.accounts import reserve_accounts
from engine.stages.map.field import UNITS
from engine.stages.map.solve import MapResult
from engine.stages.map.study import MapStudy
from engine.stages.reserves.accounts import accounts_table


def density_rasters(result: MapResult) -> dict[str, tuple[Floats, Extent, str]]:
    """By quantity: `values[row, column]` with row 0 at the bottom and NaN on land, their extent, and their unit."""
    field = result.settled.field
    return {name: (field.picture(name), field.grid.mesh.lattice.extent, unit) for name, unit in UNITS.items()}


def reserve_features(study: MapStudy, result: MapResult, progress: Progress | None = None) -> tuple[list[Any], Table]:
    """The reserves as drawn, and a row of results for each."""
    accounts = reserve_accounts(study, result, progress or Progress())
    return [reserve.shape.shape for reserve in study.reserves], accounts_table(accounts, "Area", "km²")
