"""What a report says of a road and its crossings: what the road costs, and how much of that they win back."""

from engine.core import units
from engine.core.numbers import counted, format_number, format_percent
from engine.core.progress import Progress
from engine.core.wording import area_text, listed
from engine.geography.graticule import PlaneGraticule
from engine.geography.plane import systems_of
from engine.models.briefing import Account, Inquiry, Outcome, Stake
from engine.models.patch_network.display.made_up import wanted_first
from engine.models.patch_network.display.places_to_cross import why_best
from engine.models.patch_network.display.road_figures import evidence, road_map
from engine.models.patch_network.ground.edge_gaps import disc_radius
from engine.models.patch_network.planning.findings import STRENGTH
from engine.models.patch_network.planning.openings import place_of
from engine.models.patch_network.planning.roadworks import Roadworks, Stage, roadworks, works_in
from engine.models.patch_network.solver.solve import NetworkResult
from engine.models.patch_network.study.ground import Crossing
from engine.models.patch_network.study.library import LIBRARY
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.placeholders import has_rates

Network = Outcome[NetworkStudy, NetworkResult]

_LEAST_LOSS = 0.001
_NOTABLE = 0.1  # of the loss
_WELL_MIXED = 2  # dispersal distances, from a patch's centre to its edge
_ON_OTHER_QUESTIONS = ("patch_values", "rank_doubt", "gains", "corridors", "indices", "subnetworks", "crossings")
# Each is for one, and for several.
_COSTS = ("{who} costs {loss} of the landscape's capacity.", "{who} cost {loss} of the landscape's capacity.")
_TAKES = (
    "{who} takes {area} of habitat, and costs {loss} of the landscape's capacity.",
    "{who} take {area} of habitat, and cost {loss} of the landscape's capacity.",
)
_WINS = ("{who} wins back {share} of that loss.", "{who} win back {share} of that loss.")


def left_aside(before: NetworkStudy, after: NetworkStudy) -> tuple[str, ...]:
    """The report of a road ranks the crossings in its own way, and need not rank the patches."""
    return _ON_OTHER_QUESTIONS if works_in(before, after)[0] else ()


def inquire(before: Network, after: Network, progress: Progress) -> Inquiry | None:
    if wanted_first(before.study, rates=False) or not (works := roadworks(before.study, after.study, progress)):
        return None
    if works.loss < _LEAST_LOSS:
        return None
    whole = Stage(after.study, STRENGTH.of(after.study, progress.quiet()))
    paragraphs = [_the_place(works), _the_rest(works), _the_species(works, whole)]
    account = Account(_headline(works), list(filter(None, paragraphs)), _cautions(works))
    return Inquiry(account, works.crossed.study, _stakes(works, whole), road_map(works, after.study), *evidence(works))


def _barriers(works: Roadworks) -> str:
    return listed([barrier.id for barrier in works.barriers], 3)


def _crossings(works: Roadworks) -> str:
    return listed([crossing.id for crossing in works.crossings], 3)


def _share_won(works: Roadworks) -> float:
    """By the proposed crossings, or else by the best."""
    if works.crossings:
        return works.won_back(max(works.crossed.strength / works.barred.strength - 1, 0))
    return works.won_back(works.openings.best[0].gain) if works.openings.best else 0.0


def _headline(works: Roadworks) -> str:
    takes, share = works.habitat_taken > 1e-6, format_percent(_share_won(works))
    words = {"who": _barriers(works), "area": area_text(works.habitat_taken), "loss": format_percent(works.loss)}
    cost = (_TAKES if takes else _COSTS)[len(works.barriers) > 1].format(**words)
    if works.crossings:
        return f"{cost} {_WINS[len(works.crossings) > 1].format(who=_crossings(works), share=share)}"
    if works.openings.best:
        return f"{cost} A crossing at the best place would win back {share} of that loss."
    return f"{cost} No crossing would win any of it back."


def _the_place(works: Roadworks) -> str:
    if not (best := works.openings.best):
        return ""
    study, tried = works.barred.study, counted(len(works.openings.stretches), "place")
    where, why = _position(study, best[0].crossing), why_best(study, works.openings)
    if there := next((each for each in works.crossings if works.rank_of(each) == 1), None):
        return f"{there.id} is at the best of {tried} tried: {_position(study, there)}. {why}"
    share = format_percent(works.won_back(best[0].gain))
    elsewhere = f" No proposed crossing is there. One would win back {share} on its own." * bool(works.crossings)
    return f"The best of {tried} tried is number 1: {where}. {why}{elsewhere}"


def _position(study: NetworkStudy, crossing: Crossing) -> str:
    (x, y), plane = place_of(study, crossing) or (crossing.x, crossing.y), systems_of(study.projection)[0]
    if plane.on_earth:
        return PlaneGraticule(plane).position_text(x, y)
    return f"x = {format_number(x, 3)} km, y = {format_number(y, 3)} km"


def _the_rest(works: Roadworks) -> str:
    if not works.permeable:
        return ""
    most = max(works.won_back(works.permeable.strength / works.barred.strength - 1), _share_won(works))
    if most > 1 - _NOTABLE:
        return ""
    cut = counted(len(works.splits), "patch", "patches")
    return (
        f"In this model crossings can win back {format_percent(most)} at most. The rest of the loss comes of splitting "
        f"{cut} into smaller ones, each of which dies out more easily."
    )


def _the_species(works: Roadworks, whole: Stage) -> str:
    study, source = whole.study, whole.study.decision.source_of("dispersal_distance")
    km = units.KM.after(format_number(works.barred.study.parameters.dispersal_distance))
    name = next((record.name for record in LIBRARY if record.source == source), "")
    shares = listed(dict.fromkeys(format_percent(barrier.crossing) for barrier in works.barriers), 3, "or")
    disperses = f"The species ({name}) disperses {km} on average" if name else f"The species disperses {km} on average"
    sentences = [
        "Capacity measures how much habitat there is, and how well it is connected.",
        f"{disperses}, and {shares} of its colonists are taken to get across {_barriers(works)} unaided.",
    ]
    return " ".join(sentences[has_rates(study) :])


def _cautions(works: Roadworks) -> list[str]:
    m = works.barred.study.parameters.dispersal_distance
    if not works.splits or (radius := float(disc_radius(works.splits[0].whole.area))) < _WELL_MIXED * m:
        return []
    return [
        f"Each patch counts as one well-mixed population, yet one that is cut is some "
        f"{format_number(2 * radius, 2)} km across. That overstates both the harm of splitting it and the reach of one "
        "crossing. So this says where a crossing is best, but not how many are needed."
    ]


def _stakes(works: Roadworks, whole: Stage) -> list[Stake]:
    clear, change = works.clear, whole.strength / works.clear.strength - 1
    who, won = _crossings(works) if works.crossings else "The best crossing", _share_won(works)
    stakes = [
        Stake(f"{_barriers(works)} alone", format_percent(-works.loss, signed=True), "Change in capacity", "Cost"),
        Stake(who, format_percent(won), "Share of the loss won back", "Gain" if won else ""),
    ]
    comparable = whole.study.parameters == clear.study.parameters  # else capacities may not share a unit
    if comparable and whole.strength != works.barred.strength:
        stake = Stake("The whole proposal", format_percent(change, signed=True), "Change in capacity")
        stakes.append(stake._replace(standing="Gain" if change > 0 else "Cost") if abs(change) > _LEAST_LOSS else stake)
    if has_rates(whole.study):
        now, free, barred = (format_number(stage.reproduction_number) for stage in (whole, clear, works.barred))
        line = f"It must be over 1. It is {free} without {_barriers(works)}, and {barred} with that alone."
        stakes.append(Stake("Persistence, R₀", now, line))
    elif works.habitat_taken > 1e-6:
        share = format_percent(works.habitat_taken / clear.study.patches.columns.habitat.sum())
        stakes.append(Stake("Habitat taken", area_text(works.habitat_taken), f"{share} of all there is", "Cost"))
    return stakes
