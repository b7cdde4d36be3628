"""What a result rests on."""

from engine.models.patch_network.display.ground_notes import ground_in_words
from engine.models.patch_network.display.rates_in_words import rates_in_words
from engine.models.patch_network.display.summary import convention
from engine.models.patch_network.solver.capacity import has_own_turnover
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.placeholders import has_rates
from engine.presentation.summary import Method

_XU = (
    "Xu, Feng, Allen and Swihart (2006). A spatially structured metapopulation model with patch dynamics. "
    "Journal of Theoretical Biology 239: 469–481."
)
_HANSKI = "Hanski and Ovaskainen (2000). The metapopulation capacity of a fragmented landscape. Nature 404: 755–758."
_KEYMER = (
    "Keymer, Marquet, Velasco-Hernández and Levin (2000). Extinction thresholds and metapopulation persistence in "
    "dynamic landscapes. The American Naturalist 156: 478–494."
)
_AVERAGES = (
    "Capacity, R₀ and the habitat occupied are long-run averages in ordinary years. The chance of dying out is the "
    "share of simulated histories in which every patch is empty at once."
)


def _how_colonists_travel(study: NetworkStudy) -> str:
    if study.flows is not None:
        return "Colonists follow the listed flows, which stand for exp(−d/m) and are the same every year."
    if study.distances is not None:
        return "Colonists travel only between the listed pairs of patches."
    if study.has_ground:
        return "Colonists take the least-cost route over the ground. A wider or a second route adds nothing."
    return "Colonists travel alike in every direction and over any ground."


def _the_rates(study: NetworkStudy) -> str:
    if not has_rates(study):
        return "The species' rates of dying out and colonising are not known, so there is no verdict on persistence."
    if any(map(study.is_made_up, ("colonisation", "extinction"))):
        return f"One of these rates is made up. {rates_in_words(study)}"
    return rates_in_words(study)


def method(study: NetworkStudy) -> Method:
    species, own = study.parameters, has_own_turnover(study)
    equations = [
        "dp_i/dt = C_i (1 − q_i − p_i) − (e_i + β_i) p_i",
        "dq_i/dt = β_i (1 − q_i) − λ_i q_i",
        "C_i = c A_i^{im} Σ_j exp(−d_{ij}/m) A_j^{em} p_j",
        "e_i = (e / A_i^{ex}) (1 − θ p_i) / (1 + ρ C_i),    β_i = β / A_i^{ex},    λ_i = λ / A_i^{ex}",
        "ω = leading eigenvalue of A_i^{ex+im} A_j^{em} exp(−d_{ij}/m)",
        "R₀ = leading eigenvalue of [λ_i / (β_i + λ_i)] (∂C_i/∂p_j) / (e / A_j^{ex} + β_j)"
        if own
        else "R₀ = ω c (1 − d) / (e + β),    d = β / (β + λ)",
        "U_i = 1 − R₀(without patch i) / R₀",
    ]
    assumptions = [
        _the_rates(study),
        "A patch is either occupied or empty: how many individuals it holds is not modelled.",
        _how_colonists_travel(study),
        *ground_in_words(study),
        "Patches are destroyed and recover independently, and recover empty."
        if species.destruction or own
        else "The habitat stays as it is.",
        *[_AVERAGES] * has_rates(study),
        convention(study),
    ]
    return Method(
        "The spatially realistic Levins model with habitat turnover. Patch i, of area A (times its quality), is "
        "occupied with probability p and destroyed with probability q. The species persists when the landscape's "
        "capacity ω exceeds a threshold set by its rates. A patch's value U is the share of capacity lost without it. "
        "Xu and others have em = ex = 1 and im = 0. Rescue by neighbours, 1 / (1 + ρC), is Refugia’s own addition.",
        tuple(equations),
        tuple(assumptions),
        (_XU, _HANSKI, _KEYMER),
    )
