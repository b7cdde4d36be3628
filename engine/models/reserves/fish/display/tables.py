"""Tables of the species, the reserves, the larvae's sources and the ports."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.core.progress import Progress
from engine.core.units import Unit
from engine.models.briefing import Outcome
from engine.models.interface import Block
from engine.models.reserves.display.proposal import target_table
from engine.models.reserves.fish.display.outputs import BIOMASS, CATCH, CATCH_CHANGE, RATIO, STOCK, catch_change
from engine.models.reserves.fish.display.verdict import standing
from engine.models.reserves.fish.solver.budgets import port_catches, reserve_budgets, supply_table
from engine.models.reserves.fish.solver.solve import FishResult
from engine.models.reserves.fish.study.base import FishStudy
from engine.presentation.table import Column, Table

_OPEN = "Open ground"
_LEFT_OUT = "Reserves that hold none of its habitat are left out."
_OWN_RESULTS = (
    "Density is against like habitat outside all reserves. Spillover is the net weight of the adults that swim out. "
    "Larvae supplied is the share of all that settle. “Alone” is with nothing spawning outside it."
)
_FEW = 8  # reserves, which stay in the order in which they were drawn


def species_blocks(study: FishStudy, result: FishResult, _: Progress) -> list[Block]:
    shares = [each.steady.share_of_unfished for each in result]
    rows = [*((each,) for each in result), result]
    columns = [
        Column("Species", [*(each.name for each in result), "All species"]),
        Column("Standing", [*(standing(study.targets, share) for share in shares), None]),
        Column(STOCK.label, [*shares, None], percent=True),
        Column("Without reserves", [*(each.unprotected.share_of_unfished for each in result), None], percent=True),
        Column(CATCH.label, [sum(each.catch for each in row) for row in rows], CATCH.unit),
        Column("Without reserves", [sum(each.catch_without_reserves for each in row) for row in rows], CATCH.unit),
        Column(CATCH_CHANGE.label, [catch_change(row) for row in rows], percent=True, signed=True),
        Column(RATIO.label, [*np.exp([each.log_ratio for each in result]), None], RATIO.unit, digits=2),
    ]
    return [Table("Who gains and who loses", columns)]


def reserve_blocks(size: Unit, study: FishStudy, result: FishResult, progress: Progress) -> list[Table]:
    """`size` is the unit of habitat."""
    blocks = []
    for each in result:
        found = reserve_budgets(each, progress)
        alone = [None if np.isnan(number) else bool(number > 1) for number in found.reproduction_alone]
        columns = [
            Column("Reserve", study.reserve_names),
            Column("Habitat", found.habitat, size),
            Column("Biomass", found.biomass, BIOMASS.unit),
            Column("Density", found.ratio, RATIO.unit, digits=2, help="Against like habitat outside all reserves."),
            Column("Spillover", found.spillover, CATCH.unit, help="The net weight of the adults that swim out."),
            Column("Larvae supplied", found.share_of_settlers, percent=True, help="Of all that settle on habitat."),
            Column("Persists alone", alone, help="Whether it would keep its fish if nothing spawned outside it."),
        ]
        caption = "" if found.habitat.all() else _LEFT_OUT
        table = Table(f"{each.name} in each reserve", columns, caption, selects=True).only(found.habitat)
        blocks.append(table.largest_first(1) if table.row_count > _FEW else table)
    return blocks


def site_tables(
    size: Unit,
    before: Outcome[Any, FishResult],
    after: Outcome[Any, FishResult],
    ids: Sequence[str],
    progress: Progress,
) -> list[Table]:
    """For a report: the habitat against its target, and the results of the reserves `ids`."""
    (study, result), earlier = after, {each.name: each.protected_share for each in before.result}
    habitats = {each.name: (each.habitat, earlier.get(each.name, np.nan), each.protection) for each in result}
    own = [
        table.only(name in ids for name in table.columns[0].values) for table in reserve_blocks(size, *after, progress)
    ]
    own = [replace(table, caption=_LEFT_OUT * (table.row_count < len(ids))) for table in own]
    own[-1] = replace(own[-1], caption=f"{_OWN_RESULTS} {own[-1].caption}".strip())
    return [target_table(habitats, study.targets.protection, size), *own]


def supply_blocks(study: FishStudy, result: FishResult, progress: Progress) -> list[Block]:
    names = [*study.reserve_names, _OPEN]
    return [_supply(each.name, names, supply_table(each, progress)) for each in result]


def _supply(species: str, names: Sequence[str], shares: np.ndarray) -> Table:
    others = np.nan_to_num(shares[:-1]) * (1 - np.eye(*shares[:-1].shape))
    chief, most = others.argmax(axis=0), others.max(axis=0)
    own = np.append(np.diag(shares)[:-1], np.nan)
    columns = [
        Column("Settling in", names),
        Column("From itself", own, percent=True),
        Column("From other reserves", np.where(np.isnan(shares[-1]), np.nan, others.sum(axis=0)), percent=True),
        Column("From open ground", shares[-1], percent=True),
        Column("Chief other reserve", [names[row] if share else None for row, share in zip(chief, most, strict=True)]),
        Column("Its share", np.where(most > 0, most, np.nan), percent=True),
    ]
    return Table(f"Where the larvae of {species} come from", columns, printed=0).only(np.isfinite(shares[-1]))


def port_blocks(study: FishStudy, result: FishResult, _: Progress) -> list[Block]:
    catch, without = np.sum([port_catches(each, study.fleet) for each in result], axis=0)
    columns = [
        Column("Port", [port.id for port in study.fleet.ports]),
        Column(CATCH.label, catch, CATCH.unit),
        Column("Without reserves", without, CATCH.unit),
        Column(CATCH_CHANGE.label, catch / np.where(without > 0, without, np.nan) - 1, percent=True, signed=True),
    ]
    return [Table("Catch by port", columns)]
