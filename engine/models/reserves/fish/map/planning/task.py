"""A study and its aim, set out for the search."""

from typing import Any

import numpy as np
import shapely

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.numbers import format_number, format_percent
from engine.core.parallel import parallel_map
from engine.core.progress import Progress
from engine.geography.outline import Outline
from engine.geography.plane import systems_of
from engine.geography.repair import area_part, polygons_in
from engine.models.reserves.fish.display.outputs import BIOMASS, CATCH, PROTECTED
from engine.models.reserves.fish.map.grid import site_of
from engine.models.reserves.fish.map.planning.aims import COST, aim_of
from engine.models.reserves.fish.map.planning.cost import priced_units
from engine.models.reserves.fish.map.planning.names import Namer
from engine.models.reserves.fish.map.planning.solver.blocks import Blocks, Room, worth_planning
from engine.models.reserves.fish.map.planning.solver.boxes import MOST_UNITS, boxes_in
from engine.models.reserves.fish.map.planning.solver.clusters import areas_within, clusters_of
from engine.models.reserves.fish.map.planning.solver.problem import Plan, Problem
from engine.models.reserves.fish.map.planning.solver.response import Response
from engine.models.reserves.fish.map.seabed import seabed_of
from engine.models.reserves.fish.map.study import FishMap
from engine.models.reserves.fish.solver.setting import GridOf, even, setting_of
from engine.models.reserves.map.locking import barred_by, held_by
from engine.models.reserves.map.study import Reserve

# The share of the goal that a reserve of the usual size must earn.
CHARGES = {"any": 1e-6, "some": 0.012, "few": 0.04}
_USUAL_SIZE = 0.03  # of the habitat
_LEAST_CATCH = 0.02  # of what dies naturally in an unfished stock: the scale of a catch that is now nothing
_HAIR = 0.02  # of a unit's side


class Task:
    def __init__(self, study: FishMap, progress: Progress, grid_of: GridOf = even, units: int = MOST_UNITS) -> None:
        self.study, self.goal = study, aim_of(study).goal(study)
        self.kept = with_reserves(study, held_by(study))
        indices, today = range(len(study.species)), study.today()
        settings = parallel_map(lambda index: setting_of(self.kept, index, site_of, grid_of, progress), indices)
        self.room = _room(self.kept)
        self.blocks = blocks = _blocks(study, self.room, progress, units)
        self._hair = float(_HAIR * np.sqrt(shapely.area(blocks.units).min()))
        self._namer = Namer(self.kept, self.room.habitat, shapely.total_bounds(blocks.units), self._hair)
        self._held = protected_shares(self.kept)
        self._shares = blocks.habitat / np.array([seabed_of(study, each).area for each in study.species])
        self.responses = [Response(one, blocks, left) for one, left in zip(settings, self.room.habitats, strict=True)]
        self._unfished = np.array(
            [s.unfished_density * s.fishery.stock.total(s.fishery.stock.unfished) for s in settings]
        )
        present = [setting_of(today, index, site_of, grid_of, progress) for index in indices]
        self._catch_today = sum(s.unfished_density * s.fishery.settle(s.cover.take, progress).catch for s in present)

    @property
    def charges(self) -> Floats:
        """By block, 1 for the usual one: a quarter for being one more reserve, and the rest for its edge.

        Edge with fished habitat beyond it counts most. Otherwise the least loss of catch would always come from
        strips so thin that their fish are caught outside them.
        """
        blocks = self.blocks
        usual = 4 * np.sqrt(_USUAL_SIZE * blocks.water[blocks.single].sum())
        edge = blocks.edge + 2 * np.max([each.open_edge for each in self.responses], axis=0)
        return (np.where(blocks.extends, 0.5, 1.0) + edge / usual) / 4

    def problem(self) -> Problem:
        blocks, count, proviso = self.blocks, len(self.responses), self.goal.proviso
        assert proviso
        mortality = np.array([each.natural_mortality for each in self.study.species])
        scale = max(self._catch_today, _LEAST_CATCH * mortality @ self._unfished)
        worth = 1 / np.array([self._unfished.sum(), scale])
        stock, catch = (np.tile(each, (count, 1)) for each in np.diag(worth))
        goal = stock if self.goal.key == BIOMASS.key else catch
        linear = -CHARGES[self.study.plans.compactness] * self.charges
        if self.goal.key == COST.key:
            goal, linear = 0 * goal, linear - blocks.cost / (blocks.cost[blocks.single].sum() or 1)
        targets = count * (proviso.output is PROTECTED)
        if targets:
            limits, (by_block, start) = np.zeros((count, count, 2)), self._protection(proviso.least)
        elif proviso.output is CATCH:
            limits, by_block = catch[None], np.zeros((1, len(blocks)))
            start = np.array([-proviso.least * self._catch_today / scale])
        else:
            limits, by_block = np.diag(1 / self._unfished)[:, :, None] * (1, 0), np.zeros((count, len(blocks)))
            start = np.full(count, -proviso.least)
        weights, linear = np.concatenate((goal[None], limits)), np.vstack((linear, by_block))
        return Problem(blocks, self.responses, weights, linear, np.append(0, start), self._allowed(), worth, targets)

    def laid_out(self, plan: Plan) -> tuple[str, FishMap]:
        """Its name, and the study with its reserves."""
        shapes = [self._trimmed(part) for part in polygons_in(self.blocks.outline(list(plan)))] if plan else []
        shapes = sorted((shape for shape in shapes if not shape.is_empty), key=lambda shape: -shape.area)
        title, names = self._namer.names(shapes)
        new = (Reserve(id=name, shape=Outline.of(shape)) for name, shape in zip(names, shapes, strict=True))
        return title, with_reserves(self.study, (*self.kept.reserves, *new))

    def protected(self, plan: Plan) -> float:
        """The share of the habitat, for the species that has the least."""
        return float((self._held + self.blocks.closed(plan) @ self._shares).min())

    def _trimmed(self, shape: Any) -> Any:
        """Without what is protected already or locked out, nor the slivers that this leaves."""
        rest = area_part(shape.intersection(self.study.sea.shape).difference(self.room.protected | self.room.barred))
        if rest.area > (1 - 1e-9) * shape.area:
            return shape
        thinned = rest.buffer(-self._hair, join_style="mitre").buffer(self._hair, join_style="mitre")
        parts = polygons_in(shapely.make_valid(thinned.simplify(self._hair / 100)))
        return area_part(shapely.union_all([part for part in parts if part.intersects(self.room.habitat)]))

    def _protection(self, target: float) -> tuple[Floats, Floats]:
        """[species, block]: the share of habitat that each adds; and how far the kept reserves are above the target."""
        for species, most in zip(self.study.species, self._held + self._shares.sum(axis=0), strict=True):
            if most < target - 1e-9:
                raise UserError(
                    f"No plan can protect more than {format_percent(most)} of the habitat of {species.name}. The rest "
                    "is partly protected, locked out, in slivers, or outside your planning units. Lower the target."
                )
        return (self.blocks.members @ self._shares).T, self._held - target + 1e-9

    def _allowed(self) -> Any:
        water, least = self.blocks.water, self.study.plans.least_size
        if water.max() < least:
            raise UserError(
                f"The largest reserve that fits has {format_number(water.max())} km². Lower the smallest size."
            )
        return water >= least * (1 - 1e-5)


def stock_gained_by_unit(study: FishMap, progress: Progress) -> Floats:
    """[imported unit, species]: the tonnes that closing it alone would add, beside the reserves that are kept."""
    task = Task(study.changed(locks=(), plans=study.plans.changed(edges="units")), progress)
    units, nothing = task.blocks.units, task.blocks.closed(())
    gains, singles = np.zeros((len(study.planning_units), len(study.species))), np.flatnonzero(task.blocks.single)
    places = {id(unit.shape.shape): place for place, unit in enumerate(study.planning_units)}
    rows = [places[id(units[task.blocks.units_of(block)[0]])] for block in singles.tolist()]
    for index, response in enumerate(task.responses):
        if not response.figures(nothing, progress).any():
            raise UserError(
                f"{study.species[index].name} collapses, so no single unit has a value. Fish it less first."
            )
        gains[rows, index] = response.foreseen(nothing, progress)[0, singles]
    return gains


def with_reserves(study: FishMap, reserves: tuple[Reserve, ...]) -> FishMap:
    """Today's stock and landings still belong to today's reserves."""
    return study.changed(reserves=reserves).against(study.today())


def protected_shares(study: FishMap) -> Floats:
    """Of each species' habitat."""
    return np.array([seabed_of(study, each).protection(study.reserves).full for each in study.species])


def _room(kept: FishMap) -> Room:
    """A zone that allows all the fishing is open ground. One that allows some is left as it is."""
    protected = shapely.union_all([each.shape.shape for each in kept.reserves if each.take < 1])
    barred = barred_by(kept)
    taken, seabeds = protected | barred, [seabed_of(kept, each) for each in kept.species]
    left = {seabed: area_part(seabed.shape.difference(taken)) for seabed in dict.fromkeys(seabeds)}
    habitats, together = [left[seabed] for seabed in seabeds], area_part(shapely.union_all(list(left.values())))
    return Room(area_part(kept.water.difference(taken)), habitats, together, protected, barred)


def _blocks(study: FishMap, room: Room, progress: Progress, most: int) -> Blocks:
    if room.habitat.is_empty:
        raise UserError("All the habitat is already protected or locked out. Free some of it by a right-click.")
    priced = priced_units(study) if study.planning_units else None
    if priced and not worth_planning(areas_within(priced.shapes, room.habitat)).any():
        raise UserError(
            "Your planning units hold none of the habitat that is still open. Remove them, or import others."
        )
    if priced and study.plans.edges == "units":
        return clusters_of(priced.shapes, priced.prices, room, progress)
    price = priced.at if priced else lambda points: np.ones(len(points))
    return boxes_in(room, systems_of(study.projection)[0], price, progress, most)
