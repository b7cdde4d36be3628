"""What a change of reserves does for real fish, in the words of a report's first page."""

from collections.abc import Iterator

from engine.core.numbers import format_number, format_percent
from engine.core.units import Unit
from engine.core.wording import listed
from engine.models.briefing import Account, Outcome
from engine.models.reserves.display.proposal import is_default, partly_protected, shortfall
from engine.models.reserves.fish.display.outputs import BIOMASS, CATCH, STOCK
from engine.models.reserves.fish.display.verdict import standing, unscaled
from engine.models.reserves.fish.solver.solve import FishResult, SpeciesResult
from engine.models.reserves.fish.study.base import FishStudy
from engine.presentation.summary import Proviso

_MOST_SPECIES = 2  # that have a sentence each
_SLACK = 1e-6  # of the habitat
# Each is for reserves that may be there already, and for a proposal.
_HABITAT = ("In all, {new} of the habitat is protected.", "Protected habitat goes from {old} to {new}.")
_HABITAT_OF = ("Of the habitat of {name}, {new} is protected.", "Protected habitat of {name} goes from {old} to {new}.")
_HELD = (
    "No-take reserves hold {held} of the {whole} of habitat.",
    "No-take reserves would hold {held} of the {whole} of habitat.",
)
_STOCK = (
    "The stock of {name} settles at {new} of its unfished size, against {old} with no reserves.",
    "In the long run, the stock of {name} goes from {old} to {new} of its unfished size.",
)
_STANDINGS = {
    "Collapses": "It collapses.",
    "Overfished": "It is then overfished: its limit is {limit}.",
    "Below target": "It falls short of the stock's target of {target}.",
    "On target": "That reaches the stock's target of {target}.",
}
_ON_TARGET = (
    "The stock meets its target in {share} of the samples.",
    "Every stock meets its target in {share} of the samples.",
)
_EFFORT_STOPS = (
    "The fishing that reserves shut out is assumed to stop. If it moves to open ground, the stock will gain less."
)

Side = Outcome[FishStudy, FishResult]


def account(size: Unit, before: Side, after: Side, proposed: bool) -> Account:
    """`size` is the unit of habitat. Of several species, the worst off are told."""
    study, result = after
    earlier = {each.name: each for each in before.result}
    relative = (BIOMASS.key, CATCH.key) if unscaled(result) else ()
    if earlier.keys() != {each.name for each in result}:
        return Account(relative=relative)
    limit, target = format_percent(study.targets.limit), format_percent(study.targets.target)
    sentences = []
    for each in sorted(result, key=lambda each: each.steady.share_of_unfished)[:_MOST_SPECIES]:
        old, new = (side.steady.share_of_unfished for side in (earlier[each.name], each))
        sentences.append(_STOCK[proposed].format(name=each.name, old=format_percent(old), new=format_percent(new)))
        sentences.append(_STANDINGS[standing(study.targets, new)].format(limit=limit, target=target))
    least = min(result, key=lambda each: each.protected_share)
    old, new = earlier[least.name].protected_share, least.protected_share
    restricted = sum(least.protection) - sum(earlier[least.name].protection)
    cautions = list(_assumptions(study, closes_more=max(new - old, restricted) > _SLACK))
    bars = [Proviso(_ON_TARGET[len(result) > 1], STOCK, study.targets.target)]
    if max(abs(new - old), abs(restricted)) <= _SLACK:
        return Account("", [" ".join(sentences)], cautions, relative, bars)
    alike = len({format_percent(each.protected_share) for each in result}) == 1
    pattern = (_HABITAT if alike else _HABITAT_OF)[proposed]
    headline = pattern.format(name=least.name, old=format_percent(old), new=format_percent(new))
    headline *= abs(new - old) > _SLACK
    return Account(
        headline, [" ".join([*_against_target(study, least, size, proposed), *sentences])], cautions, relative, bars
    )


def _against_target(study: FishStudy, result: SpeciesResult, size: Unit, proposed: bool) -> Iterator[str]:
    def amount(share: float) -> str:
        return size.after(format_number(share * result.habitat))

    target = study.targets.protection
    yield _HELD[proposed].format(held=amount(result.protected_share), whole=amount(1))
    stated = format_percent(target) + " (the program's default)" * is_default(target)
    if short := shortfall(result.protected_share, target):
        yield f"The habitat target of {stated} needs {amount(short)} more."
    elif target:
        yield f"The habitat target of {stated} is met."
    if partial := result.protection.partial:
        yield partly_protected(partial)


def _assumptions(study: FishStudy, *, closes_more: bool) -> Iterator[str]:
    ranged = {given.parameter for given in study.decision.ranges}
    exact = [
        each.name
        for each in study.species
        if each.fishing is None and each.stock_today is not None and each.path("stock_today") not in ranged
    ]
    if exact and ranged:
        yield f"Today's stock of {listed(exact)} is taken as exact, so the ranges may be too narrow."
    if closes_more and not study.fleet.displaced_effort:
        yield _EFFORT_STOPS
