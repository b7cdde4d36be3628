"""The figures of a reserve study, its verdict and its method."""

import math
from collections.abc import Sequence

from engine.core import units
from engine.core.numbers import format_number, format_percent
from engine.models.reserves.solver.outcome import Indicators, Outcome
from engine.models.reserves.study.parameters import ReserveParameters
from engine.presentation.summary import Figure, Method, Output, Summary, Tone

YIELD = Output("yield", "Yield", units.FISH / units.YEAR, "The catch in a year, once the stock has settled.")
TOTAL = Output("total_abundance", "Adult stock", units.FISH, "All adults, in reserves and outside.")
FISHED = Output("fished_abundance", "Adults on fished ground", units.FISH, "The adults that fishers can reach.")
LOG_RATIO = Output(
    "log_ratio",
    "Log ratio",
    help="The natural logarithm of adult density in reserves over that on fished ground: 0.69 is twice as dense.",
    better="",
    least_size=0.5,
)
GROWTH = Output(
    "growth_rate",
    "Growth when rare",
    units.PER_YEAR,
    "How fast a very small stock grows. At or below 0 it collapses.",
    least_size=0.05,
)
STOCK_RATIO = Output(
    "relative_stock", "Stock against no fishing", help="Adults, as a share of those with no fishing.", percent=True
)
YIELD_RATIO = Output(
    "relative_yield", "Yield against no reserves", help="Yield, as a share of that with no reserves.", percent=True
)
PROTECTED = Output(
    "protected_share", "Protected", help="The share closed to fishing.", percent=True, better="", exact=True
)

FOUR_INDICATORS = (YIELD, TOTAL, FISHED, LOG_RATIO)
INDICATORS = (*FOUR_INDICATORS, GROWTH)
PERSISTS_ABOVE = (GROWTH.key, 0.0)

# A common limit in fisheries management: below this share of its unfished size, a stock counts as depleted.
DEPLETED = 0.2
_TARGET = 0.4

_HOPELESS = {
    "coast": "Collapses: the stock cannot sustain itself on this coast, even with no fishing.",
    "sea": "Collapses: the stock cannot sustain itself in this sea, even with no fishing.",
}
_STAYING = ("Juveniles stay where they are.", "Adults stay where they are.")


def summarise(outcome: Outcome, place: str, warnings: Sequence[str] = (), notes: Sequence[str] = ()) -> Summary:
    """`place` is "coast" or "sea"."""
    values = outcome.measures()
    shown = (*INDICATORS, STOCK_RATIO, YIELD_RATIO, PROTECTED)
    tone, state = _verdict(outcome, place)
    effect = _effect_on_catch(outcome) if outcome.indicators.persists and outcome.relative_stock is not None else ""
    figures = tuple(Figure(output, values[output.key]) for output in shown)
    return Summary(tone, f"{state} {effect}".strip(), figures, tuple(warnings), tuple(notes), state)


def _verdict(outcome: Outcome, place: str) -> tuple[Tone, str]:
    share = format_percent(outcome.protected_share)
    if not outcome.indicators.persists:
        if outcome.unfished and not outcome.unfished.persists:
            return "bad", _HOPELESS[place]
        if outcome.protected_share > 0:
            return "bad", f"Collapses: with {share} protected, the stock cannot replace its losses."
        return "bad", "Collapses: with no reserves, the stock cannot replace its losses."
    stock = outcome.relative_stock
    if stock is None:
        return (
            "good",
            f"Persists with {share} protected." if outcome.protected_share > 0 else "Persists with no reserves.",
        )
    level = format_percent(stock)
    if stock < DEPLETED:
        return "caution", f"Persists, but depleted to {level} of the unfished stock."
    return "caution" if stock < _TARGET else "good", f"Persists at {level} of the unfished stock."


def _effect_on_catch(outcome: Outcome) -> str:
    if outcome.indicators.catch == 0:
        return "Nothing is caught."
    if outcome.protected_share == 0:
        return "Nothing is protected."
    if outcome.unprotected is None:
        return ""
    ratio = outcome.relative_yield
    if ratio is None:
        return "Without protection it would collapse."
    if abs(ratio - 1) < 0.005:
        return "Protection hardly changes the catch."
    if ratio >= 3:
        return f"Protection makes the catch {format_number(ratio, 2)} times as large."
    if ratio > 1:
        return f"Protection raises the catch by {format_percent(ratio - 1)}."
    return f"Protection lowers the catch by {format_percent(1 - ratio)}."


def density_remark(indicators: Indicators) -> str:
    """The log ratio in words."""
    if math.isnan(indicators.log_ratio):
        return ""
    times = math.exp(min(abs(indicators.log_ratio), 700))
    if times < 1.05:
        return "Adults are about as dense in reserves as outside."
    if indicators.log_ratio > 0:
        return f"Adults are {format_number(times, 2)} times as dense in reserves as outside."
    return f"Adults are {format_number(times, 2)} times as dense outside as in reserves."


_JUMPS = {
    "movement_rate": "k = α/(1 − α) · D_{fished}/D_{reserve}",
    "step_size": "k = α/(1 − α) · √(D_{fished}/D_{reserve})",
    "continuous": "k = 1",
}
THESIS = (
    "Alqawasmeh, Y. (2017). Models for persistence and spread of structured populations in patchy landscapes. "
    "PhD thesis, University of Ottawa."
)
_CITATIONS = (
    THESIS,
    "Langebrake et al. (2012), the one-stage baseline, as set out in that thesis.",
    "Claudet et al. (2010). Marine reserves: fish life history and ecological traits matter. Ecological Applications "
    "20: 830–839, as reported in that thesis.",
)


def method(parameters: ReserveParameters, numerics: str, assumptions: Sequence[str] = ()) -> Method:
    """`numerics` is a sentence on how the equations are solved, and `assumptions` are the geometry's own."""
    equations = [
        "∂u/∂t = D_u ∇²u + r v / (1 + ρ (u + v)) − (m + μ_u) u",
        "∂v/∂t = D_v ∇²v + m u − (μ_v + h) v,   with h = 0 in reserves",
        f"At an edge the flux is continuous, and n_{{reserve}} = k n_{{fished}} with {_JUMPS[parameters.interface]}",
    ]
    if parameters.displaced_effort:
        equations.append("h = h_0 (1 + δ P/(1 − P)),   where P is the protected share (not in the thesis)")
    if parameters.seeks_reserve:
        equations.append("α_v = 1 − (1 − α_0) e^{−s h}")
    if parameters.flees:
        equations.append("D_{fished} = D_{max} − (D_{max} − D_0) e^{−s̃ h}")
    description = (
        "Juveniles (u) and adults (v) move at random, and crowding limits reproduction. Adults are fished outside "
        "reserves. The figures describe the steady state, which the stock reaches from any start if it grows when rare."
    )
    return Method(f"{description} {numerics}", tuple(equations), (*_assumptions(parameters), *assumptions), _CITATIONS)


def _assumptions(parameters: ReserveParameters) -> list[str]:
    displaced = parameters.displaced_effort
    speeds = zip(_STAYING, parameters.reserve.diffusion, strict=True)
    return [
        "Rates are constant: there are no seasons, good and bad years, or other species.",
        "Movement is undirected, with no currents or migrations.",
        "All adults are alike, so larger and more fertile fish in reserves are not counted.",
        "Fishing takes adults only, is spread evenly over the open ground, and respects the reserves.",
        f"{format_percent(displaced)} of the effort shut out of reserves moves to the open ground."
        if displaced
        else "The effort shut out of reserves leaves the fishery.",
        *(sentence for sentence, diffusion in speeds if diffusion == 0),
    ]
