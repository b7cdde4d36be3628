"""Where on a map to put reserves that cover a given share."""

from collections.abc import Mapping

import numpy as np

from engine.arrays import Booleans, Floats
from engine.geometry.outline import Outline
from engine.numbers import counted, format_number
from engine.parallel import parallel_map
from engine.progress import Progress
from engine.stages.layouts.front import Layout, Search, Suggestions
from engine.stages.layouts.placement import search_placements
from engine.stages.layouts.units import UNIT_COUNTS, Units, planning_units
from engine.stages.map.solve import stock_and_catch
from engine.stages.map.study import MapStudy, Reserve

CELLS = 40
_NOTE = "All are solved on one coarse grid."


def units_for(study: MapStudy, progress: Progress, counts: range = UNIT_COUNTS) -> Units:
    return planning_units(study.sea.shape, study.water, study.locks, study.layouts, progress, counts)


def solve_layout(study: MapStudy, units: Units, layout: Booleans, progress: Progress) -> Layout:
    shapes = enumerate(units.shapes(layout), start=1)
    reserves = tuple(Reserve(id=f"Reserve {number}", shape=Outline.of(shape)) for number, shape in shapes)
    sizes = [format_number(pick(units.areas[group].sum() for group in units.reserves(layout))) for pick in (min, max)]
    name = f"{counted(len(reserves), 'reserve')} of {' to '.join(dict.fromkeys(sizes))} km²"
    stock, catch = stock_and_catch(study.changed(reserves=reserves), progress, CELLS)
    return Layout(name, units.share, stock, catch, lambda: {"reserves": reserves})


def search_map(
    study: MapStudy, own: Mapping[str, MapStudy], progress: Progress, counts: range = UNIT_COUNTS
) -> Suggestions:
    quiet = progress.quiet()
    units = units_for(study, quiet, counts)
    yours = [_own_layout(name, other, quiet) for name, other in own.items()]
    tried: list[Layout] = []

    def solve(layouts: list[Booleans]) -> Floats:
        found = parallel_map(lambda layout: solve_layout(study, units, layout, quiet), layouts)
        tried.extend(found)
        progress.partial(Suggestions(tuple(tried), yours, _NOTE))
        return np.array([(layout.stock, layout.catch) for layout in found])

    search_placements(units, solve, study.layouts.tries, study.layouts.seed, progress)
    return Suggestions(tried, yours, _NOTE)


def _own_layout(name: str, study: MapStudy, progress: Progress) -> Layout:
    strip = study.strip()
    share = strip.protected_share if strip else float(bool(study.reserves))
    return Layout(name, share, *stock_and_catch(study, progress, CELLS), lambda: {"reserves": study.reserves})


MAP_SEARCH = Search(
    search_map, "reserves", "Search for the places where reserves give the most yield and stock, within any locks."
)
