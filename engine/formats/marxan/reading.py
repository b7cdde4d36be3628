"""Planning units with their cost and status, and a solution as reserves."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.files import read_bytes
from engine.core.progress import Progress
from engine.core.wording import listed
from engine.formats.importers.options import ImportOptions
from engine.formats.importers.reading import Reading
from engine.formats.importers.rows import Rows
from engine.formats.importers.shapes.outlines import layer_outlines
from engine.formats.marxan.tables import ID_HEADERS, amounts_in, column_named, ids_in, read_table
from engine.formats.readers.sources import naming
from engine.formats.readers.vector import joined, pick_layers, read_layers, unread_beside
from engine.geography.outline import Outline
from engine.geography.repair import polygons_in
from engine.models.reserves.fish.map.planning.solver.clusters import merged
from engine.models.reserves.fish.map.study import FishMap
from engine.models.reserves.fish.study.planning import PlanningUnit
from engine.models.reserves.map.locking import kept_reserves
from engine.models.reserves.map.study import Reserve
from engine.models.reserves.study.search_settings import Lock
from engine.tables.sheet import Sheet, distinct
from engine.tables.text import decode

# By status. 0 and 1 are both free.
_LOCKS: dict[int, dict[str, Any]] = {
    2: {"id": "Marxan (locked in)", "rule": "in"},
    3: {"id": "Marxan (locked out)", "rule": "out"},
}


def with_planning_units(study: FishMap, path: Path, progress: Progress) -> tuple[FishMap, list[str]]:
    """From a GIS layer, in place of any others; and an account. A project's pu.dat overrides the layer's fields."""
    sheet, shapes, notes = _read_units(study, path, progress)
    table, account = pu_file_beside(path), [f"{len(shapes):,} planning units were read from {path.name}.", *notes]
    with naming(path):
        column = column_named(sheet, *ID_HEADERS)
        ids = None if column is None else ids_in(sheet, column)
        costs, statuses = (None, None) if table else _costs_and_statuses(sheet)
    if table:
        with naming(table):
            sheet = read_table(table, progress)
            listed_ids = ids_in(sheet, column_named(sheet, *ID_HEADERS) or 0)
            if ids is None:
                account.append(f"The layer has no ids, so its shapes were matched with {table.name} in order.")
            ids = ids or _in_order(listed_ids, len(shapes))
            rows = _rows_of(ids, listed_ids)
            costs, statuses = (None if each is None else each[rows] for each in _costs_and_statuses(sheet))
        account.append(f"Their costs and status come from {table}.")
        if spare := sorted(set(listed_ids) - set(ids)):
            account.append(f"It also lists units that the layer lacks ({len(spare):,} in all): {listed(spare)}.")
    elif ids is None:
        ids = [str(number + 1) for number in range(len(shapes))]
        account.append("The layer has no ids, so the units are numbered in order from 1.")
    if costs is None:
        costs = np.ones(len(shapes))
        account.append("No costs were found, so every unit costs 1.")
    if outside := np.count_nonzero(~shapely.intersects(study.water, shapes)):
        account.append(f"Some lie outside this study's water, and will count for nothing ({outside:,} in all).")
    locks = [lock for lock in study.locks if lock.id not in (each["id"] for each in _LOCKS.values())]
    for status, lock in _LOCKS.items():
        if statuses is not None and (locked := shapes[statuses == status]).size:
            locks.append(Lock(shape=Outline.of(merged(locked)), **lock))
            account.append(f"The area “{lock['id']}” holds the units of status {status}, {len(locked):,} in all.")
    units = [
        PlanningUnit(id=name, shape=Outline.of(shape), cost=cost)
        for name, shape, cost in zip(ids, shapes, costs.tolist(), strict=True)
    ]
    return study.changed(planning_units=units, locks=locks, plans=study.plans.changed(edges="units")), account


def pu_file_beside(layer: Path) -> Path | None:
    """As the project's input.dat names it, or in its usual place. The layer may be in a folder of the project."""
    for folder in (layer.parent, layer.parent.parent):
        places = [*map(_named_in, sorted(folder.glob("input*.dat"))), folder / "input" / "pu.dat"]
        if found := next((place for place in (*places, layer.parent / "pu.dat") if place.is_file()), None):
            return found
    return None


def with_solution(study: FishMap, path: Path, progress: Progress) -> FishMap:
    """The kept reserves, and one more for each group of chosen units that touch."""
    with naming(path):
        chosen = set(_chosen(read_table(path, progress)))
        if unknown := sorted(chosen - {unit.id for unit in study.planning_units}):
            raise UserError(f"It chooses units that this study lacks: {listed(unknown)}. Import its own units first.")
        shapes = [unit.shape.shape for unit in study.planning_units if unit.id in chosen]
        groups = [part for part in polygons_in(merged(shapes)) if part.intersects(study.water)] if shapes else []
        if not groups:
            raise UserError("It chooses no unit in this sea.")
    kept, groups = kept_reserves(study), sorted(groups, key=lambda part: -part.area)
    names = distinct((f"Marxan {number + 1}" for number in range(len(groups))), [each.id for each in kept])
    new = (Reserve(id=name, shape=Outline.of(part)) for name, part in zip(names, groups, strict=True))
    return study.changed(reserves=(*kept, *new))


def _read_units(study: FishMap, path: Path, progress: Progress) -> tuple[Sheet, Any, list[str]]:
    """And notes for the account."""
    reading = Reading(path, ImportOptions("reserves"), study, progress)
    with naming(path):
        layers = read_layers(path, "", progress)
        names = pick_layers(layers, (), (2,))
        layer = joined([layers[name] for name in names])
        rows = Rows(layer.sheet, reading.options, reading.log, "feature")
        shapes, placement = layer_outlines(reading, rows, layer)
        rows.settle()
        on_earth = bool(study.projection and study.projection.on_earth)
        if placement.plane.on_earth != on_earth or not shapely.intersects(study.water, shapes).any():
            raise UserError("None of these planning units lies in this study's sea.")
    repairs = [reading.log.repair_summary] * bool(reading.log.repaired)
    return layer.sheet, shapes, [*layer.notes, *unread_beside(layers, names), *repairs, *reading.log.warnings]


def _named_in(parameters: Path) -> Path:
    """A project from another computer may give its folder in full, and then only the last name can be of use."""
    with naming(parameters):
        text = decode(read_bytes(parameters))[0].replace("\r", "\n")
    settings = dict(re.findall(r"^[ \t]*(INPUTDIR|PUNAME)[ \t]+(.+?)\s*$", text, re.MULTILINE))
    folder = parameters.parent / settings.get("INPUTDIR", "input").replace("\\", "/")
    return (folder if folder.is_dir() else parameters.parent / folder.name) / settings.get("PUNAME", "pu.dat")


def _costs_and_statuses(sheet: Sheet) -> tuple[Floats | None, Floats | None]:
    cost, status = column_named(sheet, "cost"), column_named(sheet, "status")
    return (
        None if cost is None else amounts_in(sheet, cost),
        None if status is None else amounts_in(sheet, status, range(4)),
    )


def _in_order(ids: list[str], count: int) -> list[str]:
    if len(ids) != count:
        raise UserError(f"It lists {len(ids):,} units, but the layer has {count:,}. Give the layer a field PUID.")
    return ids


def _rows_of(ids: list[str], listed_ids: list[str]) -> list[int]:
    rows = {name: row for row, name in enumerate(listed_ids)}
    if missing := [name for name in ids if name not in rows]:
        raise UserError(f"It lacks some of the layer's units: {listed(missing)}. Check that they belong together.")
    return [rows[name] for name in ids]


def _chosen(sheet: Sheet) -> list[str]:
    """An old Marxan lists only the units that it chose."""
    if column_named(sheet, "number") is not None:
        raise UserError("It counts how often each unit was chosen. Choose one solution, such as the file named “best”.")
    solution = column_named(sheet, "solution")
    if len(sheet.headers) > 2 and solution is None:
        raise UserError("It is not a solution, which has a column of planning units and a column of 0 and 1.")
    ids = ids_in(sheet, column_named(sheet, *ID_HEADERS) or 0)
    if len(sheet.headers) == 1:
        return ids
    values = amounts_in(sheet, 1 if solution is None else solution, (0, 1))
    return [name for name, value in zip(ids, values, strict=True) if value]
