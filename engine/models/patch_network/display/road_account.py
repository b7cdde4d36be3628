"""What a report says of a road and its crossings: what the road costs, and how much of that they win back."""

from engine.core import units
from engine.core.numbers import counted, format_number, format_percent
from engine.core.progress import Progress
from engine.core.wording import area_text, listed
from engine.geography.graticule import PlaneGraticule
from engine.geography.plane import systems_of
from engine.models.briefing import Account, Cleared, Inquiry, Outcome, Stake
from engine.models.patch_network.display.ground_notes import mixing_cautions
from engine.models.patch_network.display.made_up import wanted_first
from engine.models.patch_network.display.places_to_cross import why_best
from engine.models.patch_network.display.road_figures import evidence, road_map
from engine.models.patch_network.planning.findings import STRENGTH
from engine.models.patch_network.planning.openings import LEAST_LOSS, place_of
from engine.models.patch_network.planning.roadworks import Roadworks, Stage, roadworks, works_in
from engine.models.patch_network.solver.solve import NetworkResult
from engine.models.patch_network.study.ground import Crossing
from engine.models.patch_network.study.library import species_name
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.placeholders import has_rates

Network = Outcome[NetworkStudy, NetworkResult]

_NOTABLE = 0.1  # of the loss
_ON_OTHER_QUESTIONS = ("patch_values", "rank_doubt", "gains", "corridors", "indices", "subnetworks", "crossings")
# Each is for one, and for several.
_COSTS = ("{who} costs {loss} of the landscape's capacity.", "{who} cost {loss} of the landscape's capacity.")
_TAKES = (
    "{who} takes {area} of habitat, and costs {loss} of the landscape's capacity.",
    "{who} take {area} of habitat, and cost {loss} of the landscape's capacity.",
)
_WINS = ("{who} wins back {share} of that loss.", "{who} win back {share} of that loss.")
_WINS_OF = (
    "{who} wins back {share} of the capacity lost to {barriers}.",
    "{who} win back {share} of the capacity lost to {barriers}.",
)


def left_aside(before: NetworkStudy, after: NetworkStudy) -> tuple[str, ...]:
    """The report of a road ranks the crossings in its own way, and need not rank the patches."""
    return _ON_OTHER_QUESTIONS if works_in(before, after)[0] else ()


def inquire(before: Network, after: Network, progress: Progress) -> Inquiry | None:
    if wanted_first(before.study, rates=False) or not (works := roadworks(before.study, after.study, progress)):
        return None
    whole = Stage(after.study, STRENGTH.of(after.study, progress.quiet()))
    overstated = bool(mixing_cautions(works.barred.study, works.splits))  # the verdict's warnings say why
    headline, *opening = _place_first(works) if overstated else (_headline(works), _the_place(works))
    paragraphs = [*opening, _the_rest(works), _the_species(works, whole)]
    account, stakes = Account(headline, list(filter(None, paragraphs))), _stakes(works, whole, overstated)
    standing = listed([each.id for each in works.barriers if each in before.study.barriers], 3)
    cleared = Cleared(standing, works.clear.study) if standing else None
    return Inquiry(account, works.crossed.study, stakes, road_map(works, after.study), *evidence(works), cleared)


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


def _place_first(works: Roadworks) -> tuple[str, ...]:
    """The headline and the first paragraphs, where the loss is too overstated to lead with."""
    study, best, barriers = works.barred.study, works.openings.best, _barriers(works)
    cost = (
        f"The habitat lost to {barriers} is {area_text(works.habitat_taken)}. The capacity lost is "
        f"{format_percent(works.loss)} at most: that is an upper estimate, and the true loss may be far smaller."
    )
    words = {"share": format_percent(_share_won(works)), "barriers": barriers}
    wins = _WINS_OF[len(works.crossings) > 1].format(who=_crossings(works) or "A crossing there", **words)
    if not best:
        return wins if works.crossings else f"No crossing would win back the capacity lost to {barriers}.", cost
    there = next((each for each in works.crossings if works.rank_of(each) == 1), None)
    where = f"The best place to cross {best[0].crossing.barrier} is {_position(study, there or best[0].crossing)}."
    if there:
        wins = _WINS_OF[0].format(who="It", **words) if len(works.crossings) == 1 else wins
        return f"{where} {there.id} is there. {wins}", why_best(study, works.openings), cost
    if works.crossings:
        return f"{where} {wins}", _the_place(works), cost
    return f"{where} {wins}", why_best(study, works.openings), cost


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
    study, name = whole.study, species_name(works.barred.study)
    km = units.KM.after(format_number(works.barred.study.parameters.dispersal_distance))
    shares = listed(dict.fromkeys(format_percent(barrier.crossing) for barrier in works.barriers), 3, "or")
    disperses = f"The species ({name}) disperses {km} on average" if name else f"The species disperses {km} on average"
    sentences = [
        "Capacity measures how much habitat there is, and how well it is connected.",
        f"{disperses}, and {shares} of its colonists are taken to get across {_barriers(works)} unaided.",
    ]
    return " ".join(sentences[has_rates(study) :])


def _stakes(works: Roadworks, whole: Stage, overstated: bool) -> list[Stake]:
    def of_capacity(label: str, change: float) -> Stake:
        if overstated and change < -LEAST_LOSS:
            return Stake(label, f"Up to {format_percent(-change)}", "Capacity lost: upper estimate", "Cost")
        stake = Stake(label, format_percent(change, signed=True), "Change in capacity")
        return stake._replace(standing="Gain" if change > 0 else "Cost") if abs(change) > LEAST_LOSS else stake

    clear, change = works.clear, whole.strength / works.clear.strength - 1
    who, won = _crossings(works) if works.crossings else "The best crossing", _share_won(works)
    stakes = [
        of_capacity(f"{_barriers(works)} alone", -works.loss),
        Stake(who, format_percent(won), "Share of the loss won back", "Gain" if won else ""),
    ]
    comparable = whole.study.parameters == clear.study.parameters  # else capacities may not share a unit
    if comparable and whole.strength != works.barred.strength:
        stakes.append(of_capacity("The whole proposal", change))
    if has_rates(whole.study):
        now, free, barred = (format_number(stage.reproduction_number) for stage in (whole, clear, works.barred))
        line = f"It must be over 1. It is {free} without {_barriers(works)}, and {barred} with that alone."
        stakes.append(Stake("Persistence, R₀", now, line))
    elif works.habitat_taken > 1e-6:
        share = format_percent(works.habitat_taken / clear.study.patches.columns.habitat.sum())
        stakes.append(Stake("Habitat taken", area_text(works.habitat_taken), f"{share} of all there is", "Cost"))
    return stakes
