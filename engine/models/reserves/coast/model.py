"""A coast of reserves, as the window, the command line and reports know it."""

from typing import Any

from engine.core import units
from engine.core.numbers import format_number, format_percent
from engine.core.progress import Progress
from engine.models.interface import Block, Exhibit, Model
from engine.models.reserves.coast.display.animation import ANIMATION, advance, begin
from engine.models.reserves.coast.display.scene import LAYERS, scene
from engine.models.reserves.coast.display.sites import BRIEFING
from engine.models.reserves.coast.search import COAST_SEARCH
from engine.models.reserves.coast.solver.solve import CoastResult, indicators, reserve_budgets, solve
from engine.models.reserves.coast.solver.steady import TOLERANCE
from engine.models.reserves.coast.study import CoastStudy, blank_study
from engine.models.reserves.display import outputs
from engine.models.reserves.display.budgets import budgets_table, budgets_values
from engine.models.reserves.display.exhibits import analysis_exhibits
from engine.models.reserves.display.recovery import after_closure, recovery_blocks
from engine.presentation.summary import Method, Numerical, Summary

_ENDS = {
    "reflecting": "Fish turn back at the ends of the coast.",
    "periodic": "The coast is a closed loop, or one period of a pattern that repeats.",
    "hostile": "Fish that reach an end of the coast are lost.",
}
_SLOW_RECOVERY = 0.01  # per year


def _values(study: CoastStudy, result: CoastResult) -> dict[str, Any]:
    budgets, strip = reserve_budgets(study, result, Progress()), result.steady.coast.strip
    return result.outcome.measures() | {
        "persists": result.steady.indicators.persists,
        "coast_length": study.length,
        "reserve_count": len(budgets),
        "reserve_length": strip.reserve_length,
        "open_ground_harvest": result.steady.coast.harvest,
        "reserves": budgets_values(budgets),
        "grid_error": result.steady.error,
    }


def _summarise(study: CoastStudy, result: CoastResult) -> Summary:
    steady, warnings = result.steady, []
    if 0 < steady.indicators.growth_rate < _SLOW_RECOVERY:
        warnings.append("The stock is on the edge of collapse: it would take centuries to settle at these figures.")
    if steady.error > 10 * TOLERANCE:
        warnings.append(Numerical(f"The figures are certain only to {format_percent(steady.error)}."))
    error = format_percent(steady.error)
    note = f"Solved on {len(steady.profile.density):,} cells; the estimated numerical error is {error}."
    return outputs.summarise(result.outcome, "coast", warnings, [*_protection(study, result), note]).with_error(
        steady.error
    )


def _protection(study: CoastStudy, result: CoastResult) -> list[str]:
    share = result.outcome.protected_share
    lengths = f"{format_number(share * study.length)} of {format_number(study.length)} km"
    density = outputs.density_remark(result.steady.indicators)
    return [f"{format_percent(share)} of the coast is protected ({lengths}). {density}".strip()] if share else []


def _method(study: CoastStudy) -> Method:
    return outputs.method(
        study.parameters,
        "The equations are solved by finite volumes that shrink towards each edge, and the mesh is refined and "
        "extrapolated until the figures stop changing.",
        ["The habitat is a narrow band along the shore, and each reserve spans its width.", _ENDS[study.ends]],
    )


def _budgets(study: CoastStudy, result: CoastResult, progress: Progress) -> list[Block]:
    return [budgets_table(reserve_budgets(study, result, progress), "Length", units.KM)]


def _recovery(study: CoastStudy, result: CoastResult, progress: Progress) -> list[Block]:
    if result.unprotected is None:
        return ["Without reserves this stock has no steady state to start from."]
    first = begin(study, "fished_down", None, progress)
    return recovery_blocks(*after_closure(study, first, advance, result.outcome, progress), result.outcome)


def _has_reserves(study: CoastStudy) -> bool:
    return any(segment.zone == "reserve" for segment in study.segments)


MODEL = Model(
    study_type=CoastStudy,
    blank=blank_study,
    solve=solve,
    values=_values,
    summarise=_summarise,
    layers=LAYERS,
    scene=scene,
    method=_method,
    outputs=(*outputs.INDICATORS, outputs.STOCK_RATIO, outputs.YIELD_RATIO, outputs.PROTECTED),
    measure=lambda study, progress: solve(study, progress).outcome.measures(),
    persists_above=outputs.PERSISTS_ABOVE,
    exhibits=(
        Exhibit("accounts", "outlook", "Stock and spillover", _budgets, applies=_has_reserves),
        Exhibit("recovery", "outlook", "After closure", _recovery, applies=_has_reserves),
        *analysis_exhibits(indicators, long=False),
        COAST_SEARCH.exhibit,
    ),
    animation=ANIMATION,
    briefing=BRIEFING,
)
