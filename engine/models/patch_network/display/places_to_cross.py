"""The places to cross a barrier, ranked and explained. The page and the report share these."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.core import units
from engine.core.numbers import format_number, format_percent
from engine.core.wording import area_text
from engine.geography.plane import systems_of
from engine.geography.systems import LON_LAT
from engine.models.patch_network.planning.openings import Openings
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.placeholders import has_rates
from engine.presentation.table import Column, Table

WON_BACK = "Loss won back"
STRETCH_CAPTION = "Each stretch is coloured by the share of the loss that one crossing there would win back."


def measure_of(openings: Openings) -> tuple[str, float]:
    """The name of a crossing's worth, and the factor that gives it from a gain. Only a loss can be won back."""
    return (WON_BACK, openings.harm.won_back(1)) if openings.harm else ("Capacity added", 1.0)


def ranking(study: NetworkStudy, openings: Openings, gains: Column | None = None) -> Table:
    """A report gives the `gains` against the loss to all its barriers, and has room to say what each place joins."""
    best, (label, factor) = openings.best, measure_of(openings)
    several = len({each.crossing.barrier for each in openings.stretches}) > 1
    joins = [Column("Joins", [" – ".join(each.joins) for each in best])] if gains else []
    caption = "Each is tried on its own, so the shares do not add up."
    if openings.tied:
        caption = f"Each is tried alone. Habitat nearby is within {_reach(study)}, on the poorer side."
        caption += " It decides between places that tie, which are given one figure." * bool(gains)
    if several and openings.harm and not gains:
        caption = f"All are shares of the loss to “{openings.harm.barrier}”. {caption}"
    gains = gains or Column(label, [factor * each.gain for each in best], percent=True)
    poorer = Column("Habitat nearby", [min(each.habitat) for each in best], percent=True)
    columns = [
        Column("Place", [str(rank) for rank in range(1, len(best) + 1)], holds="amounts"),
        *[Column("On", [each.crossing.barrier for each in best])] * several,
        Column("Along it", [round(each.along, 2) for each in best], units.KM),
        replace(gains, values=[gains.values[row * (each not in openings.tied)] for row, each in enumerate(best)]),
        *[Column("R₀ with it", [each.reproduction_number for each in best])] * has_rates(study),
        *([poorer] if openings.tied else joins),
        *positions(study, [(each.crossing.x, each.crossing.y) for each in best]),
    ]
    return Table("The best places", columns, caption)


def why_best(study: NetworkStudy, openings: Openings) -> str:
    best, sentences = openings.best[0], []
    if best.joins and not any(each.barrier == best.crossing.barrier for each in study.crossings):
        one, other = (study.patches[study.patches.rows[name]] for name in best.joins)
        sentences.append(
            f"It rejoins two parts of one patch, of {area_text(one.area)} and {area_text(other.area)}."
            if any({one.id, other.id} <= split.pieces.keys() for split in study.splits)
            else f"It does most for the link between the patches “{one.id}”, of {area_text(one.area)}, and "
            f"“{other.id}”, of {area_text(other.area)}."
        )
    if openings.tied:
        km, (less, more) = format_number(sum(each.line.length for each in openings.tied), 2), sorted(best.habitat)
        sentences.append(f"Others along {km} km do as well, so cost may decide.")
        if less:
            sentences.append(
                f"But it has the most habitat on both sides: {format_percent(less)} and "
                f"{format_percent(more)} of the land within {_reach(study)}."
            )
    return " ".join(sentences)


def positions(study: NetworkStudy, points: Sequence[tuple[float | None, float | None]]) -> list[Column]:
    (x, y), plane = np.array(points, dtype=float).reshape(-1, 2).T, systems_of(study.projection)[0]
    if not plane.on_earth:
        return [Column("x", x, units.KM, digits=4), Column("y", y, units.KM, digits=4)]
    longitude, latitude = plane.convert(x, y, LON_LAT)
    return [
        Column(label, [f"{v:.4f}".replace("-", "−") if np.isfinite(v) else None for v in values], holds="amounts")
        for label, values in (("Latitude", latitude), ("Longitude", longitude))
    ]


def _reach(study: NetworkStudy) -> str:
    return units.KM.after(format_number(study.parameters.dispersal_distance, 2))
