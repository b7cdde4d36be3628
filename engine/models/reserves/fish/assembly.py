"""All that a coast and a map of real fish do alike, once each has said how it is cut into cells and drawn."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

from engine.core.grid_measure import GridMeasure
from engine.core.progress import Progress
from engine.core.units import Unit
from engine.models.interface import Exhibit, HeadlineRange, Measures, Model
from engine.models.reserves.fish.display import courses, outputs, tables
from engine.models.reserves.fish.display.aims import AIMS
from engine.models.reserves.fish.display.animation import animation
from engine.models.reserves.fish.display.released import released_values
from engine.models.reserves.fish.display.supply import larval_blocks, settling_blocks
from engine.models.reserves.fish.solver.site import SiteOf
from engine.models.reserves.fish.solver.solve import FishResult, fitted, quick, solve, solve_on
from engine.models.reserves.fish.study.base import FishStudy
from engine.presentation.chart import Chart
from engine.presentation.summary import Method, Summary

S = TypeVar("S", bound=FishStudy)

_REPEATED_SLACK = 4.0  # times the usual error, for work that solves many times


def fish_model(
    study_type: type[S],
    blank: Callable[[], S],
    site_of: SiteOf,
    size: Unit,
    *,
    layout_values: Callable[[S], Mapping[str, Any]],
    summarise: Callable[[S, FishResult], Summary],
    layers: Mapping[str, str],
    scene: Callable[[S, FishResult | None, str], Chart],
    method: Callable[[S], Method],
    exhibits: Sequence[Exhibit[S, FishResult]] = (),
) -> Model[S, FishResult]:
    """`size` is the unit of habitat, and `exhibits` are any of its own."""
    return Model(
        study_type=study_type,
        blank=blank,
        solve=partial(solve, site_of),
        values=lambda study, result: {
            **outputs.values(result),
            **released_values(study, result),
            **layout_values(study),
        },
        summarise=summarise,
        layers=layers,
        scene=scene,
        method=method,
        outputs=outputs.OUTPUTS,
        measure=GridMeasure(partial(_measure, site_of), lambda _: 1),
        persists_above=(outputs.REPRODUCTION.key, 1.0),
        exhibits=(
            Exhibit("accounts", "outlook", "Stock and spillover", partial(tables.reserve_blocks, size), _has_reserves),
            Exhibit("supply", "outlook", "Larval supply", larval_blocks, _has_reserves),
            Exhibit(
                "settling",
                "outlook",
                "Where the reserves' larvae settle",
                partial(settling_blocks, scene),
                _has_reserves,
            ),
            Exhibit("recovery", "outlook", "After closure", partial(courses.closure_blocks, site_of), _has_reserves),
            Exhibit("species", "outlook", "Species", tables.species_blocks, lambda study: len(study.species) > 1),
            Exhibit("fishing", "outlook", "More or less fishing", partial(courses.effort_blocks, site_of)),
            Exhibit("ports", "outlook", "Ports", tables.port_blocks, lambda study: bool(study.fleet.ports)),
            *exhibits,
        ),
        quick=partial(quick, site_of),
        animation=animation(site_of),
        aims=AIMS,
        headline_range=HeadlineRange(outputs.CATCH, outputs.CATCH_CHANGE, _has_reserves),
    )


def _measure(site_of: SiteOf, study: FishStudy, refined: int, progress: Progress) -> Measures:
    """Unrefined, it stops at the first grid. The difference is the error within which samples tie."""
    if refined:
        return outputs.measures(solve(site_of, study, progress, slack=_REPEATED_SLACK))
    first = (solve_on(site_of, study, index, fitted(0), progress) for index in range(len(study.species)))
    return outputs.measures(tuple(first))


def _has_reserves(study: FishStudy) -> bool:
    return bool(study.reserve_names)
