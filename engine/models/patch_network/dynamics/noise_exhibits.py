"""Noisy paths around the expected course, as in figures 7 and 8 of Xu et al. (2006)."""

from dataclasses import replace

import numpy as np

from engine.core import units
from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.numbers import format_number, format_percent
from engine.core.progress import Progress
from engine.models.interface import Block
from engine.models.patch_network.dynamics.solver.course import expected_course
from engine.models.patch_network.dynamics.solver.ito import Ensemble, noisy_paths
from engine.models.patch_network.dynamics.solver.links import links_of
from engine.models.patch_network.dynamics.solver.starts import starting_state
from engine.models.patch_network.dynamics.solver.years import years_differ
from engine.models.patch_network.generator.comparison import loss_variants, without_own_turnover
from engine.models.patch_network.solver.rates import Rates, rates_of
from engine.models.patch_network.solver.solve import NetworkResult, outcome
from engine.models.patch_network.study.network import NetworkStudy
from engine.presentation.chart import Axis, Band, Chart, Line, Mark, Points

_YEARS = Axis("Time", units.YEAR, low=0)
_OCCUPIED = {"area": Axis("Area occupied", percent=True), "value": Axis("Occupied, by value", percent=True)}
_LOSSES = np.linspace(0, 0.9, 19)
_SHOWN_PATHS = 3
_FEW_SITES = 10


def noise_blocks(study: NetworkStudy, result: NetworkResult, progress: Progress) -> list[Block]:
    rates, kernel, noise = rates_of(study), links_of(study, progress).matrix(), study.noise
    start, weights = starting_state(study, rates, noise.start, progress), _weights(study, result)
    counts = [count for count in (noise.micro_patches, noise.compared_micro_patches) if count]
    ensembles = [
        noisy_paths(rates, kernel, start, noise.changed(micro_patches=count), part, weights=weights)
        for index, count in enumerate(counts)
        for part in [progress.part(index / len(counts), (index + 1) / len(counts))]
    ]
    course = expected_course(rates, kernel, start, ensembles[0].times, progress)
    expected, drawn = course[:, 1] @ weights, list(zip(counts, ensembles, strict=True))
    charts = [_network_chart(study, count, ensemble, expected) for count, ensemble in drawn]
    charts += [_patch_chart(study, count, ensemble, course) for count, ensemble in drawn]
    return [*charts, *_in_words(study, rates, ensembles[0], expected)]


def noisy_loss_blocks(study: NetworkStudy, result: NetworkResult, progress: Progress) -> list[Block]:
    kernel, weights = links_of(study, progress).matrix(), _weights(study, result)
    patches, expected, drawn = without_own_turnover(study.patches), [], []
    for index, species in enumerate(loss_variants(study.parameters, _LOSSES)):
        part = progress.part(index / len(_LOSSES), (index + 1) / len(_LOSSES))
        variant = study.model_copy(update={"patches": patches, "parameters": species})
        rates = rates_of(variant)
        start = np.array([1 - rates.suitable, outcome(variant, progress.quiet()).occupancy])
        noise = study.noise.model_copy(update={"paths": 1, "seed": study.noise.seed + index})
        expected.append(weights @ start[1])
        drawn.append(noisy_paths(rates, kernel, start, noise, part, 1, weights).occupied[0, -1])
    marks: list[Mark] = [Line(_LOSSES, expected, "Without chance", "ink"), Points(_LOSSES, drawn, "One path", "orange")]
    return [
        Chart(
            f"Occupancy with {format_number(study.noise.micro_patches)} sites per km²",
            marks,
            Axis("Habitat lost at any time, d", percent=True, low=0, high=1),
            replace(_OCCUPIED[study.noise.weighting], low=0),
            f"Each dot is one path, {format_number(study.noise.years, 6)} years on from the long-run occupancy.",
        )
    ]


def _weights(study: NetworkStudy, result: NetworkResult) -> Floats:
    weights = study.patches.columns.habitat if study.noise.weighting == "area" else result.patch_value
    if weights is None or not weights.sum() > 0:
        raise UserError("No patch of this landscape has a value. Weight the patches by area instead.")
    return weights / weights.sum()


def _network_chart(study: NetworkStudy, sites: float, ensemble: Ensemble, expected: Floats) -> Chart:
    times, paths = ensemble.times, ensemble.occupied
    lowest, low, high, highest = np.quantile(paths, [0.025, 0.25, 0.75, 0.975], axis=0)
    samples = [
        Line(times, path, "" if number else "Single paths", "orange", width=1.0)
        for number, path in enumerate(paths[:_SHOWN_PATHS])
    ]
    marks: list[Mark] = [
        Band(times, lowest, highest, "95% of paths", opacity=0.18),
        Band(times, low, high, "Half of paths", opacity=0.35),
        *samples,
        Line(times, expected, "Without chance", "ink", "dashed"),
    ]
    title = f"With {format_number(sites)} sites per km²"
    caption = "Each site is colonised, emptied and destroyed at random. The dashed line has endlessly many sites."
    return Chart(title, marks, _YEARS, _OCCUPIED[study.noise.weighting], caption)


def _patch_chart(study: NetworkStudy, sites: float, ensemble: Ensemble, course: Floats) -> Chart:
    times, (destroyed, occupied) = ensemble.times, ensemble.patch_path
    marks: list[Mark] = [Line(times, occupied, "Occupied", "blue", width=1.0)]
    marks += [Line(times, destroyed, "Destroyed", "red", width=1.0)] if destroyed.any() else []
    marks += [Line(times, course[:, row, ensemble.patch], "", "ink", "dashed") for row in (1, 0)[: len(marks)]]
    title = f"{study.patches.ids[ensemble.patch]} with {format_number(sites)} sites per km²"
    caption = "One path of the patch that counts most. Dashed lines are without chance."
    return Chart(title, marks, _YEARS, Axis("Share of the patch", percent=True, low=0, high=1), caption)


def _in_words(study: NetworkStudy, rates: Rates, ensemble: Ensemble, expected: Floats) -> list[str]:
    last = ensemble.occupied[:, -1]
    low, high = (f"{share:.1%}" for share in np.quantile(last, [0.025, 0.975]))
    words = [
        f"After {format_number(study.noise.years, 6)} years with {format_number(study.noise.micro_patches)} sites per "
        f"km², 95% of the {len(last):,} paths have an occupancy between {low} and {high}. Their mean is "
        f"{last.mean():.1%}, against {expected[-1]:.1%} without chance."
    ]
    if lost := int((last == 0).sum()):
        words.append(f"The species is gone from {lost:,} of the {len(last):,} paths.")
    if ensemble.slowed:
        words.append(
            f"Patches with {format_percent(ensemble.slowed)} of the area change too fast to follow, and were slowed. "
            "That keeps their average and their spread."
        )
    if years_differ(study.parameters):
        words.append("These paths leave out good and bad years, which Extinction risk and the forecast include.")
    few = rates.area * study.noise.micro_patches < _FEW_SITES
    if (share := rates.area[few].sum() / rates.area.sum()) > 0.05:
        words.append(
            f"Treat this as rough: {format_percent(share)} of the area is in patches of fewer than {_FEW_SITES} "
            "sites, for which smooth paths are a poor picture. Extinction risk has no such limit."
        )
    return words
