"""The maps, plots and table that show a report's reader why one place to cross is the best."""

from dataclasses import replace

import numpy as np

from engine.core import units
from engine.core.numbers import format_number, format_percent
from engine.models.patch_network.display.ground_marks import area_marks, barrier_marks, crossing_marks, opening_marks
from engine.models.patch_network.display.places_to_cross import STRETCH_CAPTION, WON_BACK, ranking
from engine.models.patch_network.display.scene import name_marks, patch_marks
from engine.models.patch_network.planning.openings import place_of
from engine.models.patch_network.planning.roadworks import Roadworks
from engine.models.patch_network.study.network import NetworkStudy
from engine.presentation.chart import Axis, Chart, Line, Mark, Names, Points, Shapes
from engine.presentation.table import Column, Table

_MOST_NAMED = 60  # patches
_CLOSE = 3  # stretches to each side of a close-up's middle


def road_map(works: Roadworks, study: NetworkStudy) -> Chart:
    """Of `study`, with the barriers coloured as they were before its crossings."""
    found = opening_marks(works.openings, WON_BACK, works.won_back(1))
    found = [mark for mark in found if not (works.crossings and isinstance(mark, Points) and mark.symbol == "star")]
    standing = study.model_copy(update={"crossings": works.barred.study.crossings, "candidates": ()})
    marks = [*_land(study), *found, *crossing_marks(standing)]
    marks += _names(study)
    return Chart("", marks, caption=f"{STRETCH_CAPTION} Numbers rank the best places.", is_map=True)


def evidence(works: Roadworks) -> tuple[str, list[Chart | Table | str]]:
    """A section's title and its parts."""
    study, openings = works.barred.study, works.openings
    if not (best := openings.best):
        return "", []
    design = study.new_crossing
    tried = (
        f"A crossing {format_number(design.metres)} m wide, by which {format_percent(design.percent / 100)} of "
        f"colonists get across, was tried at {len(openings.stretches)} places in turn. For each, the routes between "
        "the patches and the capacity were found again. Slopes, ownership and the cost of building were not "
        "looked at, so a place needs a survey before it is adopted."
    )
    names, won = {works.rank_of(each): each.id for each in works.crossings}, [works.won_back(e.gain) for e in best]
    table = ranking(study, openings, Column(WON_BACK, won, percent=True))
    places = [f"{rank}: {names[rank]}" if rank in names else str(rank) for rank in range(1, len(best) + 1)]
    table = replace(table, columns=[Column("Place", places), *table.columns[1:]])
    return "Where to cross", [tried, table, _profile(works), _close_up(works)]


def _land(study: NetworkStudy) -> list[Mark]:
    return [*area_marks(study), Shapes([], "Habitat", "green"), *patch_marks(study), *barrier_marks(study)]


def _names(study: NetworkStudy) -> list[Mark]:
    """Patches that have only numbers would be taken for the ranked places."""
    named = len(study.patches) <= _MOST_NAMED and not any(name[0].isdigit() for name in study.patches.ids)
    return name_marks(study) if named else []


def _profile(works: Roadworks) -> Chart:
    """Along the barrier that has the best place."""
    best, name = works.openings.best, works.openings.best[0].crossing.barrier
    stretches = [each for each in works.openings.stretches if each.crossing.barrier == name]
    along, won = np.transpose([(each.along, works.won_back(each.gain)) for each in stretches])
    ranks = [rank for rank, each in enumerate(best, 1) if each.crossing.barrier == name]
    rows, height = [stretches.index(best[rank - 1]) for rank in ranks], won
    marks: list[Mark] = [Line(along, won, WON_BACK, filled=True)]
    if works.openings.tied:
        height = np.array([min(each.habitat) for each in stretches])
        marks.append(Line(along, height, "Habitat nearby", "green"))
    top = 1.05 * max(won.max(), height.max())
    marks.append(Points(along[rows], height[rows], "Best places", "ink"))
    marks.append(Names(along[rows], height[rows], list(map(str, ranks)), 0.03 * top))
    start = _first_end(*np.subtract(stretches[-1].line.coords[-1], stretches[0].line.coords[0]))
    x, y = Axis(f"From its {start} end", units.KM), Axis("Share", percent=True, low=0, high=top)
    return Chart(f"One crossing at each place along {name}", marks, x, y)


def _first_end(east: float, north: float) -> str:
    """Of a line that runs so far in each direction."""
    if abs(east) > abs(north):
        return "western" if east > 0 else "eastern"
    return "southern" if north > 0 else "northern"


def _close_up(works: Roadworks) -> Chart:
    """Of the first proposed crossing, or else the best."""
    study, best = works.crossed.study, works.openings.best[0]
    crossing = works.crossings[0] if works.crossings else best.crossing.changed(id="Place 1")
    x, y = place_of(study, crossing) or (crossing.x, crossing.y)
    reach = max(_CLOSE * best.line.length, min(study.parameters.dispersal_distance, 2 * _CLOSE * best.line.length))
    marks = [*_land(study), Points([x], [y], "", "ink", "star", 18), Names([x], [y], [crossing.id], 0.05 * reach)]
    marks += _names(study)
    across, up = Axis(low=x - 2 * reach, high=x + 2 * reach), Axis(low=y - reach, high=y + reach)
    return Chart(f"The land round {crossing.id}", marks, across, up, is_map=True)
