"""How much habitat the reserves hold. It needs no solve."""

from engine.core.numbers import format_number, format_percent
from engine.models.reserves.display.proposal import partly_protected
from engine.models.reserves.fish.map.seabed import seabed_of
from engine.models.reserves.fish.map.study import FishMap


def habitat_protection(study: FishMap) -> tuple[str, float, float]:
    """A sentence, the share protected of the least protected species' habitat, and the target."""
    shares, target = [], study.targets.protection
    for species in study.species if not study.water.is_empty else ():
        if (seabed := seabed_of(study, species)).grades:
            shares.append((seabed.protection(study.reserves), seabed.area, species.name))
    if not shares:
        return "There is no habitat in this sea.", 0.0, target
    (share, partial), area, name = min(shares)
    text = f"No-take reserves hold {format_percent(share)} of the {format_number(area)} km² of habitat of {name}."
    if share < target - 1e-9:
        text += f" That is {format_number((target - share) * area)} km² short of the {format_percent(target)} target."
    if partial:
        text += f" {partly_protected(partial)}"
    return text, share, target
