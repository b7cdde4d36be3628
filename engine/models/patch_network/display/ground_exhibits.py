"""Where a crossing should go, and where colonists travel."""

import math

import numpy as np
import shapely

from engine.core import units
from engine.core.numbers import format_number, format_percent
from engine.core.progress import Progress
from engine.core.wording import listed
from engine.models.interface import Block, Exhibit, Offer
from engine.models.patch_network.display.ground_notes import mixing_cautions
from engine.models.patch_network.display.made_up import wanted_first
from engine.models.patch_network.display.places_to_cross import positions, ranking, why_best
from engine.models.patch_network.display.scene import scene
from engine.models.patch_network.planning.corridors import Corridors
from engine.models.patch_network.planning.findings import CORRIDORS, OPENINGS
from engine.models.patch_network.planning.openings import Openings
from engine.models.patch_network.planning.restoration import as_candidate
from engine.models.patch_network.solver.solve import NetworkResult
from engine.models.patch_network.study.edits import unused_ids
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.placeholders import has_rates
from engine.presentation.table import Column, Table

_MOST_LINKS = 15
_SHORTEST_SEEN = 0.01  # of the landscape's breadth
_WON = (
    "{who} wins back {share} of the capacity lost to “{barrier}”.",
    "{who} win back {share} of the capacity lost to “{barrier}”.",
)


def _crossings(study: NetworkStudy, result: NetworkResult, progress: Progress) -> list[Block]:
    if wanted := wanted_first(study, rates=False):
        return [wanted]
    openings = OPENINGS.of(study, progress)
    best, cautions = openings.best, mixing_cautions(study, study.splits)
    if not best and study.crossings:
        enough = "One more would add next to nothing, since only the best route between two patches counts."
        return [f"{_so_far(study, openings)} {enough}".strip(), *cautions, "Press Report to set this out."]
    if not best:
        return ["No crossing of this kind would add to the capacity. The links that matter do not need one."]
    names = unused_ids(study, "Crossing {}")
    crossings = [each.crossing.changed(id=next(names)) for each in best]
    known = {(site.opens, site.x, site.y) for site in study.candidates}
    sites = [as_candidate(each, study.new_crossing.cost) for each in crossings]
    sites = [site for site in sites if (site.opens, site.x, site.y) not in known]
    return [
        f"{_best_in_words(study, openings)} {why_best(study, openings)}".strip(),
        *cautions,
        Offer("Build the best crossing", {"crossings": (*study.crossings, crossings[0])}, "With a crossing"),
        *[Offer("Make them candidate sites", {"candidates": (*study.candidates, *sites)})] * bool(sites),
        ranking(study, openings),
        scene(study, result, "crossings"),
    ]


def _so_far(study: NetworkStudy, openings: Openings) -> str:
    """What the crossings that are built have won back."""
    if not (harm := openings.harm):
        return ""
    built = [each.id for each in study.crossings if each.barrier == harm.barrier]
    words = {"who": listed(built, 3), "share": format_percent(harm.won_so_far), "barrier": harm.barrier}
    return _WON[len(built) > 1].format(**words) if built else ""


def _best_in_words(study: NetworkStudy, openings: Openings) -> str:
    best, harm = openings.best[0], openings.harm
    barrier, number = best.crossing.barrier, format_number(best.reproduction_number)
    if math.isnan(best.gain):
        return f"No colonists get across now. The best crossing is on “{barrier}”, at place 1."
    share = format_percent(harm.won_back(best.gain) if harm else best.gain)
    if not harm:
        effect = f"A crossing would do most at place 1, on “{barrier}”. It adds {share} to the capacity."
    elif so_far := _so_far(study, openings):
        effect = f"{so_far} One more would do most at place 1, and win back a further {share}."
    else:
        effect = f"The best crossing is at place 1. It wins back {share} of the capacity lost to “{barrier}”."
    return f"{effect} It raises R₀ to {number}." if has_rates(study) else effect


def _corridors(study: NetworkStudy, result: NetworkResult, progress: Progress) -> list[Block]:
    if wanted := wanted_first(study, rates=False):
        return [wanted]
    corridors, ids = CORRIDORS.of(study, progress), study.patches.ids
    if corridors is None:
        return ["No link between two patches gives any capacity, so there is no corridor to map."]
    top, pinches = slice(_MOST_LINKS), corridors.pinches
    links = [
        Column(
            "Link", [f"{ids[a]} – {ids[b]}" for a, b in zip(corridors.first[top], corridors.second[top], strict=True)]
        ),
        Column("Gives", corridors.shares[top], percent=True),
        Column("Route", [route.length for route in corridors.routes[top]], units.KM),
    ]
    narrows = [
        Column("Pinch", [str(rank) for rank in range(1, len(pinches) + 1)], holds="amounts"),
        Column("Lost if closed", [each.loss for each in pinches], percent=True),
        Column("Passes there", [each.carried for each in pinches], percent=True),
        *positions(study, [(each.x, each.y) for each in pinches]),
    ]
    return [
        Table("Pinch points", narrows, "Shares of the capacity. Each ring on the map was closed in turn.")
        if pinches
        else "There is no pinch point: colonists have a way round each of the busiest places.",
        Table("The links that give most", links, "Each link's share of the capacity."),
        scene(study, result, "corridors")
        if _are_seen(study, corridors)
        else "These links join patches that all but touch, so their routes are too short to see on the whole map.",
    ]


def _are_seen(study: NetworkStudy, corridors: Corridors) -> bool:
    """Whether the routes that matter are long enough to show on a map of the whole landscape."""
    breadth = max(np.ptp(study.patches.columns.x), np.ptp(study.patches.columns.y))
    return bool(np.average(shapely.length(corridors.routes), weights=corridors.shares) > _SHORTEST_SEEN * breadth)


EXHIBITS: tuple[Exhibit[NetworkStudy, NetworkResult], ...] = (
    Exhibit(
        "crossings",
        "action",
        "Where to cross",
        _crossings,
        lambda study: bool(study.barriers and study.patches),
        settings="new_crossing",
    ),
    Exhibit("corridors", "action", "Corridors", _corridors, lambda study: study.has_ground and len(study.patches) > 1),
)
