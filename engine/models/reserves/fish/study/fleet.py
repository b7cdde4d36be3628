"""The fishers, and what managers aim for."""

from typing import Self

import numpy as np
from pydantic import model_validator

from engine.core import units
from engine.core.arrays import Floats
from engine.core.parameters import Frozen, Name, Number, parameter
from engine.core.validation import require_unique
from engine.geography.stored_raster import StoredRaster
from engine.models.reserves.study.protection import USUAL_TARGET


class Port(Frozen):
    id: Name
    x: Number  # km on the map, or along the coast
    y: Number = 0.0
    range: Number = parameter(
        "Range",
        unit=units.KM,
        gt=0,
        typical=(2, 200),
        log=True,
        help="Its boats fish 37% as hard this far away as they do at home, and 14% as hard at twice the distance.",
    )
    size: Number = parameter(
        "Size", default=1.0, gt=0, typical=(0.1, 10), log=True, help="How hard it fishes at home, against other ports."
    )


class Fleet(Frozen):
    effort: Number = parameter(
        "Fishing effort",
        unit=units.TIMES_PRESENT,
        default=1.0,
        ge=0,
        le=100,
        typical=(0, 3),
        help="Multiplies the fishing rate of every species: 0.5 asks what would happen if fishing were halved.",
    )
    displaced_effort: Number = parameter(
        "Effort displaced",
        symbol="δ",
        default=0.0,
        ge=0,
        le=1,
        typical=(0, 1),
        help="The share of the fishing shut out of reserves that crowds onto the open ground.",
    )
    concentration: Number = parameter(
        "Fishers follow the fish",
        symbol="γ",
        default=0.0,
        ge=0,
        le=10,
        typical=(0, 3),
        help="At 0 they fish evenly. At 1 they fish twice as hard where there are twice the fish, as beside a reserve.",
    )
    ports: tuple[Port, ...] = ()
    effort_map: StoredRaster | None = None  # relative effort, with none where it has no value

    @property
    def scale(self) -> float:
        """km: the shortest distance over which access changes."""
        mapped = [2 * self.effort_map.cell_width, 2 * self.effort_map.cell_height] if self.effort_map else []
        return min([np.inf, *mapped, *(port.range / 2 for port in self.ports)])

    def from_ports(self, points: Floats, period: float = np.inf) -> Floats:
        """[port, point]: how hard each would fish there. Distances are straight, or the shorter way round a loop."""
        x, y, reach, size = np.reshape([(p.x, p.y, p.range, p.size) for p in self.ports], (-1, 4)).T[:, :, None]
        along = abs(points[:, 0] - x) % period
        distance = np.hypot(np.minimum(along, period - along), points[:, 1] - y)
        return size * np.exp(-np.minimum(distance / reach, 200))

    def access(self, points: Floats, period: float = np.inf) -> Floats:
        """What multiplies the appeal of each point."""
        access = self.from_ports(points, period).sum(axis=0) if self.ports else np.ones(len(points))
        return access * self.effort_map.cell_at(points) if self.effort_map else access

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        require_unique((port.id for port in self.ports), "port id")
        if self.effort_map and ((self.effort_map.values < 0) | np.isinf(self.effort_map.values)).any():
            raise ValueError("the map of effort has a negative or infinite value")
        return self


class Targets(Frozen):
    limit: Number = parameter(
        "Limit, of unfished",
        default=0.2,
        ge=0,
        le=1,
        fold="Targets",
        help="Below this share of its unfished size a stock is overfished: 0.2 is 20%.",
    )
    target: Number = parameter(
        "Target, of unfished", default=0.4, ge=0, le=1, fold="Targets", help="The share to keep the stock at or above."
    )
    protection: Number = parameter(
        "Habitat to protect",
        default=USUAL_TARGET,
        ge=0,
        le=1,
        fold="Targets",
        help="The share of the habitat that you aim to make no-take. It does not affect the stock.",
    )

    @model_validator(mode="after")
    def _are_in_order(self) -> Self:
        if self.limit > self.target:
            raise ValueError("the limit must not be above the target")
        return self
