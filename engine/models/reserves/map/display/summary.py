"""A map's verdict, with what the reader must know about its grid."""

from collections.abc import Iterator

import shapely

from engine.core.numbers import format_number, format_percent
from engine.core.wording import listed
from engine.models.reserves.display import outputs
from engine.models.reserves.display.proposal import partly_protected, shortfall
from engine.models.reserves.map.display.rough_coast import on_rough_coast
from engine.models.reserves.map.grid.regions import layout_of
from engine.models.reserves.map.solver.solve import MapResult
from engine.models.reserves.map.study import MapStudy
from engine.presentation.summary import Caution, Method, Numerical, Summary

_TROUBLING_ERROR = 0.03
_LEAST_CELLS_ACROSS = 2
_MOST_NAMED = 5


def summarise(study: MapStudy, result: MapResult) -> Summary:
    notes = [f"{format_percent(result.outcome.protected_share)} protected. {_accuracy(result)}", protection(study)]
    return outputs.summarise(result.outcome, "sea", _warnings(study, result), notes)


def protection(study: MapStudy) -> str:
    """The share protected, against the target."""
    layout, target = layout_of(study), study.parameters.protection_target
    (share, partial), whole = layout.protection, layout.area
    amounts = f"{format_number(share * whole)} of {format_number(whole)} km²"
    sentences = [f"{format_percent(share)} of the sea is {'no-take' if partial else 'protected'} ({amounts})."]
    if short := shortfall(share, target):
        sentences.append(f"That is {format_number(short * whole)} km² short of the {format_percent(target)} target.")
    elif target:
        sentences.append(f"The {format_percent(target)} target is met.")
    return " ".join([*sentences, partly_protected(partial)] if partial else sentences)


def too_small(study: MapStudy, cell_width: float) -> list[str]:
    """The reserves that are nowhere two cells wide."""
    least = _LEAST_CELLS_ACROSS * cell_width

    def narrow(shape: shapely.Geometry) -> bool:
        # Whatever its shape, a polygon holds a circle of radius area/perimeter.
        if 2 * shape.area >= least * shape.length:
            return False
        return 2 * shapely.maximum_inscribed_circle(shape, least / 20).length < least

    pairs = zip(study.reserves, layout_of(study).reserves, strict=True)
    return [reserve.id for reserve, shape in pairs if not shape.is_empty and narrow(shape)]


def _warnings(study: MapStudy, result: MapResult) -> list[str]:
    pairs = zip(study.reserves, layout_of(study).reserves, strict=True)
    warnings = []
    if idle := [reserve.id for reserve, shape in pairs if shape.is_empty]:
        names = listed(idle, _MOST_NAMED, quoted=True)
        warnings.append(f"No effect from {names}: on land, outside the sea, or inside another reserve.")
    if rough := on_rough_coast(study):
        names = listed(rough, _MOST_NAMED, quoted=True)
        warnings.append(
            Caution(
                f"The built-in coast is good to a few hundred metres, which is too rough for {names}.",
                "Import a better land file to replace it.",
            )
        )
    return warnings if result.refining else [*warnings, *map(Numerical, _grid_warnings(study, result))]


def _grid_warnings(study: MapStudy, result: MapResult) -> Iterator[str]:
    width, remedy = result.settled.field.grid.mesh.lattice.cell_width, "Raise the grid size, or crop the map."
    if small := too_small(study, width):
        yield (
            f"These reserves are too small for cells of {format_number(width, 2)} km "
            f"(grid error under {_error(result)}): {listed(small, _MOST_NAMED, quoted=True)}. {remedy}"
        )
    # A body of water within one cell looks the same on every grid, so refining cannot reveal its error.
    if study.parameters.open_water == "hostile" and 2 * study.water.area < width * study.water.length:
        yield f"The sea is too narrow for this grid, so losses at its outline are rough. {remedy}"
    if result.grid_error and result.grid_error > _TROUBLING_ERROR:
        yield f"The figures changed by up to {format_percent(result.grid_error)} as the grid was refined. {remedy}"


def _accuracy(result: MapResult) -> str:
    lattice = result.settled.field.grid.mesh.lattice
    grid = f"{lattice.columns:,} × {lattice.rows:,} cells of {format_number(lattice.cell_width, 2)} km"
    if result.grid_error is None:
        return f"A first answer, on {grid}."
    if result.outcome.indicators is not result.settled.indicators:
        return f"Solved on {grid} and extrapolated; the estimated grid error is under {_error(result)}."
    return f"Solved on {grid}; the estimated grid error is under {_error(result)}."


def _error(result: MapResult) -> str:
    return format_percent(max(result.grid_error or 0, 1e-4))


def method(study: MapStudy) -> Method:
    assumptions = [
        "Fish turn back at shores, and are lost if they cross the sea's outline."
        if study.parameters.open_water == "hostile"
        else "Fish turn back at shores and at the sea's outline, as if the same water went on beyond it.",
        "Each habitat zone has its own rates, whether it is protected or fished."
        if study.zones
        else "All the water is equally good habitat, whatever its depth or seabed.",
    ]
    if study.world_coast:
        assumptions.append("The land is from the GSHHG coast of the world, which is good to a few hundred metres.")
    if any(reserve.take for reserve in study.reserves):
        assumptions.append(
            "A partial-take reserve lies between a reserve and fished ground in fishing and in all rates."
        )
    return outputs.method(
        study.parameters,
        "The equations are solved by finite volumes on a grid whose cells keep their exact shares of land and reserve. "
        "The grid error is the most that any figure changed from a grid of cells twice as wide.",
        assumptions,
    )
