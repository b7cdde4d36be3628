"""What a result for real fish rests on."""

from collections.abc import Iterator, Sequence

from engine.core.parameters import declared
from engine.core.wording import listed
from engine.models.reserves.display.outputs import THESIS
from engine.models.reserves.fish.study.base import FishStudy
from engine.models.reserves.fish.study.species import Species
from engine.presentation.summary import Method

_EQUATIONS = (
    "0 = (σ²/2) ∇²l − T V·∇l − l + b",
    "R = q G s / (1 + (G − 1) s),   s = l / l_0,   G = 4z / (1 − z)",
    "∂v_n/∂t = ∇·(D q ∇(v_n/q)) + R(t − a_m) − (M + h + nK) v_n,   n = 0, 1, 2, 3",
    "b = B_0 Σ c_n v_n / Σ c_n/(M + nK),   c_n = (1, −3, 3, −1)_n exp(−nK (a_m − t_0))",
    "h = E g / ∫g,   g = take · access · b^γ,   E = F H (1 − (1 − δ) P)",
)
_DESCRIPTION = (
    "Larvae l spread and drift from the adults' biomass b, and compete where they settle on habitat of quality q; "
    "l₀ is their supply with no fishing. Recruits R grow by von Bertalanffy's curve, which the four fields v carry "
    "exactly. The fishing h is the effort E shared over the habitat H, of whose fishing the share P is closed. The "
    "equations are solved by finite volumes, which are refined until the figures stop changing."
)


def method(study: FishStudy, assumptions: Sequence[str]) -> Method:
    """`assumptions` are those of the coast or the map."""
    general = [
        "The results are long-run averages: there are no good or bad years.",
        "Young fish stay where they settle. At maturity they all begin to move, to spawn and to be caught.",
        "Adults move at random, and never leave the habitat. Spawning is in proportion to their weight.",
        "Without fishing, all the habitat is fully stocked, and by larvae from within the study area.",
        "Reserves are obeyed, and change nothing but the fishing.",
        "Where ranges are sampled, high natural mortality goes with fast growth and early maturity. A figure that was "
        "typed in, such as today's stock, is taken as exact unless it has been given a range.",
    ]
    if len(study.species) > 1:
        general.append("The species do not eat or compete with each other, and fishers seek each one separately.")
    if not study.fleet.displaced_effort:
        general.append("The fishing that reserves shut out stops, and does not move to the open ground.")
    if study.fleet.ports:
        general.append("Fishing from a port fades with the distance in a straight line, whatever land lies between.")
    if any(each.landings is not None or each.fishing is None for each in study.species):
        general.append("Today's landings and stock are taken as settled, under the baseline's reserves and fishing.")
    citations = (f"For the adults' movement at edges: {THESIS}", *_sources(study))
    return Method(_DESCRIPTION, _EQUATIONS, (*general, *assumptions), citations)


def _sources(study: FishStudy) -> Iterator[str]:
    """Of the species' figures, as the study states them. An estimate has a rule, and no source."""
    for species in study.species:
        figures: dict[str, list[str]] = {}
        for each in declared(Species):
            if each.path not in species.estimated and (source := study.decision.source_of(species.path(each.path))):
                figures.setdefault(source.rstrip("."), []).append(each.label.lower())
        yield from (f"{species.name}, {listed(labels)}: {source}." for source, labels in figures.items())
