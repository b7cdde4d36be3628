"""The figures of a study of real fish. With several species, tonnes are summed and the rest is the weakest one's."""

import math
from typing import Any

from engine.core import units
from engine.core.numbers import format_percent
from engine.models.interface import Measures
from engine.models.reserves.fish.solver.solve import FishResult, SpeciesResult
from engine.presentation.summary import Output


class _Change(Output):
    def format(self, value: float | None) -> str:
        return format_percent(value, signed=True)


STOCK = Output(
    "stock_of_unfished",
    "Stock, of unfished",
    help="The adults' weight, as a share of that with no fishing. Of several species, the lowest.",
    percent=True,
)
CATCH = Output("catch", "Catch", units.TONNE / units.YEAR, "The catch of all species, once the stocks have settled.")
CATCH_CHANGE = _Change(
    "catch_change",
    "Catch against no reserves",
    help="The catch, against that with no reserves.",
    percent=True,
)
RATIO = Output(
    "biomass_ratio",
    "Biomass inside reserves",
    units.TIMES_OUTSIDE,
    "On like habitat. Of several species, that of the one with the lowest stock.",
    better="",
)
BIOMASS = Output("biomass", "Adult biomass", units.TONNE, "The weight of the adults of all species.")
REPRODUCTION = Output(
    "reproduction_number",
    "Reproduction number",
    help="How many times over a very small stock replaces itself in a generation. At or below 1 it collapses. "
    "Of several species, the lowest.",
)
PROTECTED = Output(
    "protected_share",
    "No-take habitat",
    help="The share of the habitat that is protected. Zones that allow any fishing do not count. "
    "Of several species, the lowest.",
    percent=True,
    better="",
)
OUTPUTS = (STOCK, CATCH, CATCH_CHANGE, PROTECTED, RATIO, BIOMASS, REPRODUCTION)
STAKES = tuple(output.key for output in (STOCK, BIOMASS, CATCH, PROTECTED))


def weakest(result: FishResult) -> SpeciesResult:
    return min(result, key=lambda each: each.steady.share_of_unfished)


def catch_change(result: FishResult) -> float:
    without = sum(each.catch_without_reserves for each in result)
    return sum(each.catch for each in result) / without - 1 if without > 0 else math.nan


def measures(result: FishResult) -> Measures:
    found = {
        STOCK: weakest(result).steady.share_of_unfished,
        CATCH: sum(each.catch for each in result),
        CATCH_CHANGE: catch_change(result),
        RATIO: math.exp(weakest(result).log_ratio),
        BIOMASS: sum(each.biomass for each in result),
        REPRODUCTION: min(each.reproduction_number for each in result),
        PROTECTED: min(each.protected_share for each in result),
    }
    return {output.key: value if math.isfinite(value) else None for output, value in found.items()}


def values(result: FishResult) -> dict[str, Any]:
    """By the keys of `run --json`."""
    return {**measures(result), "species": [_species_values(each) for each in result]}


def _species_values(result: SpeciesResult) -> dict[str, Any]:
    return {
        "name": result.name,
        "stock_of_unfished": result.steady.share_of_unfished,
        "biomass": result.biomass,
        "catch": result.catch,
        "catch_without_reserves": result.catch_without_reserves,
        "reproduction_number": result.reproduction_number,
        "log_ratio": result.log_ratio,
        "fishing": result.setting.fishery.rate,
        "unfished_density": result.setting.unfished_density,
        "grid_error": result.error,
    }
