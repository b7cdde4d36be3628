"""The verdict and its figures."""

import math
from dataclasses import replace

import numpy as np

from engine.core import units
from engine.core.numbers import counted, format_number, format_percent
from engine.core.units import Unit
from engine.core.wording import area_text
from engine.models.patch_network.display.chance_in_words import chance_in_words
from engine.models.patch_network.display.ground_notes import LATTICE_NOTE, ground_warnings, mixing_cautions
from engine.models.patch_network.display.rank_doubt import exponents_are_fitted
from engine.models.patch_network.ground.edge_gaps import disc_radius
from engine.models.patch_network.solver.capacity import has_own_turnover
from engine.models.patch_network.solver.solve import Chance, NetworkResult, weighted
from engine.models.patch_network.study.library import species_name
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.placeholders import has_rates, made_up_classes, placeholders_left
from engine.presentation.summary import Caution, Figure, Numerical, Output, Summary, Tone

REPRODUCTION = Output(
    "reproduction_number", "Persistence, R₀", help="Capacity over threshold. Above 1 the species spreads when rare."
)
CAPACITY = Output(
    "capacity",
    "Capacity",
    help="How much habitat there is, and how well connected. Judge it by its change, or against the capacity needed.",
    gloss="habitat and its links",
)
THRESHOLD = Output("threshold", "Capacity needed", help="The least capacity at which it persists.", better="lower")
TOLERABLE = Output(
    "tolerable_loss",
    "Tolerable habitat loss",
    percent=True,
    help="The largest share of the habitat that could be out of use at any time, spread evenly over the patches.",
)
OCCUPIED = Output(
    "occupancy_by_area", "Occupied in the long run", percent=True, help="The share of the area that holds the species."
)
DYING_OUT = Output(
    "extinction_chance",
    "Chance of dying out",
    percent=True,
    better="lower",
    help="The share of simulated histories in which every patch is empty at once. Extinction risk sets the horizon.",
)
LOSS = Output("long_term_loss", "Habitat out of use", percent=True, help="By turnover, at any time.", better="lower")
AREA = Output("habitat_area", "Habitat area", units.KM2, better="", help="The area of all the patches together.")
COUNT = Output("patch_count", "Patches", better="", help="How many there are, occupied or not.")
OUTPUTS = (REPRODUCTION, CAPACITY, THRESHOLD, TOLERABLE, OCCUPIED, AREA)

_LIKELY_LOST = (
    "Likely to die out: the chance of losing it within {years} years is {lost}, though on average it would occupy "
    "{share} of the habitat."
)
_AT_RISK = (
    "At risk: the chance of losing it within {years} years is {lost}, though on average it would occupy {share} of "
    "the habitat."
)
_ONLY_JUST = (
    "Only just persists: it occupies {share} of the habitat, and its chance of dying out in {years} years is {lost}."
)
_PERSISTS = "Persists: it occupies {share} of the habitat, and its chance of dying out in {years} years is {lost}."
_NEEDS_RATES = "No verdict yet without the species' rates."
_NO_RATES = "No verdict yet: the species' rates of dying out and colonising are not known."

_NARROW_MARGIN = 1.2
_NOTABLE_RISK = 0.05
_WIDEST_RADIUS = 5  # in dispersal distances: under 1% of the colonists from its centre get to its edge


def measures(study: NetworkStudy, result: NetworkResult) -> dict[str, float | None]:
    invasion, area = result.invasion, study.patches.columns.habitat
    numbers = {
        REPRODUCTION.key: invasion.reproduction_number,
        CAPACITY.key: invasion.capacity,
        THRESHOLD.key: invasion.threshold,
        TOLERABLE.key: invasion.tolerable_loss if invasion.tolerable_loss > 0 else 0.0,
        OCCUPIED.key: weighted(result.occupancy, area),
        LOSS.key: invasion.long_term_loss,
        AREA.key: float(area.sum()),
        COUNT.key: len(area),
    }
    return {key: None if math.isnan(value) else value for key, value in numbers.items()}


def capacity_unit(study: NetworkStudy) -> Unit:
    species = study.parameters
    power = 2 * (species.extinction_exponent + species.immigration_exponent + species.emigration_exponent)
    return units.km_to_the(power)


def summarise(study: NetworkStudy, result: NetworkResult) -> Summary:
    numbers, unit = measures(study, result), capacity_unit(study)
    shown = [OCCUPIED, REPRODUCTION, replace(CAPACITY, unit=unit), replace(THRESHOLD, unit=unit), TOLERABLE]
    shown += [LOSS] * bool(result.invasion.long_term_loss) + [AREA, COUNT]
    if not has_rates(study):
        numbers |= dict.fromkeys(output.key for output in (THRESHOLD, REPRODUCTION, TOLERABLE, OCCUPIED))
        numbers |= {CAPACITY.key: None} if study.made_up_behind(CAPACITY.key) else {}
    figures = [Figure(output, numbers[output.key]) for output in shown]
    figures.insert(1, _chance_figure(study, result.chance))
    if not has_rates(study):  # what is known takes the place of dashes
        figures.sort(key=lambda figure: figure.value is None)
    tone, sentence = verdict(study, result)
    if tone != "neutral" and placeholders_left(study):
        tone = "caution"
    state = _NO_RATES if study.patches and not has_rates(study) else ""
    return Summary(tone, sentence, tuple(figures), _warnings(study, result), _notes(study, result), state)


def _chance_figure(study: NetworkStudy, chance: Chance | None) -> Figure:
    output = replace(DYING_OUT, label=f"Dies out in {format_number(study.risk.horizon, 6)} years")
    if chance is None or math.isnan(chance.value):
        return Figure(output, None)
    return Figure(output, chance.value, (chance.high - chance.low) / 2)


def verdict(study: NetworkStudy, result: NetworkResult) -> tuple[Tone, str]:
    invasion, number = result.invasion, result.invasion.reproduction_number
    if not study.patches:
        return "neutral", "No patches yet: draw some on the map, paste a table or import a file."
    if not has_rates(study):
        return "neutral", _what_is_wanted(study)
    if not study.patches.columns.habitable.any():
        return "bad", "Dies out: every patch has a quality of 0, so there is no habitat."
    species = study.parameters
    if not (species.extinction or species.destruction or species.catastrophe_share or has_own_turnover(study)):
        return "good", "Persists: with no extinction and no destruction, an occupied patch stays occupied."
    if number > 1:
        return _above_threshold(study, result)
    if result.depends_on_start:
        return "caution", "Depends on the start: an established population persists, but a small one dies out."
    if len(study.patches) == 1 and invasion.capacity == 0:
        return "bad", "Dies out: a single patch has no neighbour to recolonise it."
    if study.flows is not None and invasion.capacity == 0:
        return "bad", "Dies out: the flows run one way only, so no colonists' descendants ever return."
    if study.has_ground and invasion.capacity == 0:
        return "bad", "Dies out: no colonists get across the ground from any patch to another."
    if invasion.capacity < 1e-6 * invasion.threshold and _isolated(study, result):
        return "bad", "Dies out: the patches are too far apart to exchange colonists."
    return _below_threshold(study, result)


def _what_is_wanted(study: NetworkStudy) -> str:
    if study.survey_years:
        return "No verdict yet: enter the species' rates, or estimate them from the surveys."
    if study.is_made_up("dispersal_distance"):
        return "No verdict yet: enter the species' dispersal distance, and then its rates."
    name = species_name(study)
    wanted = f"No verdict yet without rates for the species ({name})." if name else _NEEDS_RATES
    return f"{wanted} You can already value patches, test roads and find crossings."


def _below_threshold(study: NetworkStudy, result: NetworkResult) -> tuple[Tone, str]:
    number = result.invasion.reproduction_number
    if result.chance and result.chance.value < _NOTABLE_RISK:
        return "bad", (
            f"Dies out slowly: capacity is {format_percent(number)} of what the species needs, though it is likely "
            f"to last {format_number(study.risk.horizon, 6)} years."
        )
    # Rescue by neighbours may yet keep an established population, which an unfinished result cannot tell.
    if study.parameters.neighbour_rescue and result.occupancy is None:
        return "bad", f"Cannot spread when rare: capacity is {format_percent(number)} of what the species needs."
    return "bad", f"Dies out: capacity is {format_percent(number)} of what the species needs."


def _above_threshold(study: NetworkStudy, result: NetworkResult) -> tuple[Tone, str]:
    number, chance = result.invasion.reproduction_number, result.chance
    tone: Tone = "caution" if number < _NARROW_MARGIN else "good"
    if chance is None or math.isnan(chance.value):
        # Without the chance of dying out, nothing is green yet.
        sentence = f"Persists on average: capacity is {_times(number)} times what the species needs."
        return "neutral" if chance is None else tone, sentence
    share = format_percent(weighted(result.occupancy, study.patches.columns.habitat))
    years, lost = format_number(study.risk.horizon, 6), format_percent(chance.value)
    if chance.value > 0.5:
        return "bad", _LIKELY_LOST.format(share=share, years=years, lost=lost)
    if chance.value >= _NOTABLE_RISK:
        return "caution", _AT_RISK.format(share=share, years=years, lost=lost)
    lost = lost if chance.value else f"under {math.ceil(100 * chance.high)}%"
    return tone, (_ONLY_JUST if number < _NARROW_MARGIN else _PERSISTS).format(share=share, years=years, lost=lost)


def _times(number: float) -> str:
    """With enough digits to show that it is above 1."""
    return format_number(number, 2 if number >= 1.2 else 2 - math.floor(math.log10(number - 1)))


def _isolated(study: NetworkStudy, result: NetworkResult) -> bool:
    groups = result.subnetworks
    return result.invasion.capacity == 0 or (groups is not None and len(groups) == len(study.patches) > 1)


def _warnings(study: NetworkStudy, result: NetworkResult) -> tuple[str, ...]:
    warnings, invasion, area = _placeholder_warnings(study), result.invasion, study.patches.columns.habitat
    warnings = mixing_cautions(study, study.splits) + warnings + ground_warnings(study, result.obstacles)
    if result.depends_on_start:
        most, least = (format_percent(weighted(p, area)) for p in (result.occupancy, result.occupancy_minimal))
        warnings.append(
            f"The outcome depends on the start: {most} of the habitat stays occupied in a full landscape, but "
            f"{least} fills from a few colonists. What is lost may not come back by itself."
        )
    if invasion.capacity_error > 0.01 * invasion.capacity > 0:
        share = format_percent(invasion.capacity_error / invasion.capacity)
        warnings.append(
            Numerical(f"Long links are left out of this landscape, so its capacity may be up to {share} higher.")
        )
    if study.on_the_map and study.parameters.distance_between == "centres" and len(area) > 1:
        radius = float(disc_radius(area).max())
        if radius > _WIDEST_RADIUS * study.parameters.dispersal_distance:
            warnings.append(
                Caution(
                    f"The largest patch is about {format_number(2 * radius, 2)} km across, so from its centre it "
                    "reaches almost nothing.",
                    "Under Conventions, measure distances between edges.",
                )
            )
    return tuple(warnings)


def _placeholder_warnings(study: NetworkStudy) -> list[str]:
    left, warnings = placeholders_left(study), list[str]()
    labels = [each.label.lower() for each in study.declared_parameters() if each.name in left]
    if labels and (has_rates(study) or study.is_made_up("dispersal_distance")):  # else no figure rests on them
        warnings.append(f"These are made-up placeholders, not the species' own: {', '.join(labels)}.")
    if classes := made_up_classes(study):
        fact = f"The land cover's resistances are made up for {counted(len(classes), 'class', 'classes')}."
        warnings.append(Caution(fact, "Enter or accept the resistances under Ground."))
    return warnings


def _notes(study: NetworkStudy, result: NetworkResult) -> tuple[str, ...]:
    structure = result.structure
    notes = _chance_notes(study, result.chance)
    notes += [accuracy] if (accuracy := _accuracy(study, result)) else []
    if study.patches:
        area = study.patches.columns.habitat
        share = weighted(result.occupancy, area)
        habitat, patches = area_text(area.sum()), counted(len(area), "patch", "patches")
        if math.isnan(share) or not has_rates(study):
            notes.append(f"{habitat} of habitat in {patches}.")
        else:
            occupied = format_percent(share)
            notes.append(f"{habitat} of habitat in {patches}, of which {occupied} is occupied in the long run.")
    if barren := int((~study.patches.columns.habitable).sum()):
        notes.append(f"A patch of quality 0 is no habitat, and counts for nothing ({barren:,} here).")
    if has_own_turnover(study):
        notes.append("Some patches have their own turnover, so patch values and gains are shares of R₀.")
    if structure and (count := np.count_nonzero(structure.subnetworks.sizes > 1)) > 1:
        notes.append(f"The landscape falls into {counted(int(count), 'sub-network')}; the best one sets the capacity.")
    return (*notes, convention(study)) if study.patches else ()


def _chance_notes(study: NetworkStudy, chance: Chance | None) -> list[str]:
    if not (study.patches and has_rates(study)):
        return []
    if chance is None:
        first = "Working out the chance of dying out…"
    elif math.isnan(chance.value):
        first = "The chance of dying out has not been simulated. Run it under Extinction risk."
    else:
        interval = f"{format_percent(chance.low)} to {format_percent(chance.high)}"
        first = " ".join([f"The chance of dying out is {interval} (95% confidence).", *chance_in_words(study)])
    assumed = "The area exponents are assumed. They have a large effect on R₀ and on which patches matter most."
    return [first] if exponents_are_fitted(study) else [first, assumed]


def _accuracy(study: NetworkStudy, result: NetworkResult) -> str:
    """What was approximated in a large landscape, and by how much at most."""
    invasion, structure, parts = result.invasion, result.structure, []
    if math.isfinite(invasion.cut_off):
        bound = capacity_unit(study).after(format_number(invasion.capacity_error, 2))
        parts.append(f"Links over {format_number(invasion.cut_off)} km are left out, and could add {bound} at most.")
    if result.obstacles and not result.obstacles.exact:
        parts.append(LATTICE_NOTE)
    if structure and (error := max(structure.values.error, structure.subnetworks.error)):
        parts.append(f"Patch values are estimated, to within {format_number(100 * error, 2)} percentage points.")
    return " ".join(parts)


def convention(study: NetworkStudy) -> str:
    species = study.parameters
    distances = {"centres": "centre to centre", "edges": "edge to edge"}[species.distance_between]
    if not study.on_the_map:
        distances = "as listed" if study.flows is None else "replaced by the listed flows"
    return (
        f"Convention ({species.convention or 'custom'}): area exponents {species.emigration_exponent:g} for "
        f"emigration, {species.immigration_exponent:g} for immigration and {species.extinction_exponent:g} for "
        f"extinction; {'with' if species.self_colonisation else 'no'} self-colonisation; distances "
        f"{distances}."
    )
