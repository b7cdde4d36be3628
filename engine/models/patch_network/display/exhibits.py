"""Plots and tables on persistence, on what to protect and on what to restore."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.core import units
from engine.core.arrays import Floats
from engine.core.numbers import counted, format_number, format_percent
from engine.core.progress import Progress
from engine.core.wording import area_text
from engine.models.interface import Block, Exhibit
from engine.models.patch_network.display.advice import advise, kind_of_site, patches_named
from engine.models.patch_network.display.made_up import needing_own, wanted_first
from engine.models.patch_network.display.places_to_cross import positions
from engine.models.patch_network.display.rank_doubt import rank_blocks
from engine.models.patch_network.display.scene import scene
from engine.models.patch_network.display.summary import capacity_unit
from engine.models.patch_network.planning.restoration import open_candidates
from engine.models.patch_network.solver.baselines import Baseline, levins, mean_field, static_landscape
from engine.models.patch_network.solver.capacity import invasion_weights
from engine.models.patch_network.solver.solve import NetworkResult, weighted
from engine.models.patch_network.study.network import NetworkStudy
from engine.presentation.chart import Axis, Bars, Chart, HeatMap, Line, Mark, Names, Points, Rule, Span
from engine.presentation.table import Column, Table

_MOST_RANKED_UNASKED = 2_000  # patches
_LEAST_GAIN = 0.001  # that is worth a map
_MOST_BARS = 6
_MOST_OF_EACH = 10


def _margin(study: NetworkStudy, result: NetworkResult, _: Progress) -> list[Block]:
    invasion = result.invasion
    if not math.isfinite(invasion.threshold) or not invasion.threshold:
        return ["There is no threshold to compare with while colonisation, extinction or habitat recovery is zero."]
    persists = invasion.reproduction_number > 1
    bars = Chart(
        "Capacity against its threshold",
        [
            Bars([1], [invasion.capacity], colour="green" if persists else "red", horizontal=True),
            Bars([0], [invasion.threshold], colour="grey", horizontal=True),
            Rule("x", invasion.threshold),
        ],
        Axis("Capacity", capacity_unit(study), low=0),
        Axis(categories=("Species needs", "Landscape has")),
        "The species persists while the landscape's capacity is more than it needs.",
    )
    if math.isnan(invasion.tolerable_loss) or invasion.tolerable_loss == 1:
        return [bars]
    intact = 1 / (1 - invasion.tolerable_loss)
    tolerated = [Span(0, invasion.tolerable_loss, "Tolerable")] if invasion.tolerable_loss > 0 else []
    now = Points([1 - invasion.reproduction_number / intact], [invasion.reproduction_number], "Now", "orange", size=11)
    loss = Chart(
        "How much habitat could be lost",
        [*tolerated, Rule("y", 1), Line([0, 1], [intact, 0]), now],
        Axis("Habitat out of use at any time", percent=True),
        Axis("R₀", low=0, high=1.15 * max(intact, 1)),
        "Loss spread evenly, in ordinary years. Losing the best patches first, or bad luck, does harm much sooner.",
    )
    return [bars, loss]


def _baselines(study: NetworkStudy, result: NetworkResult, progress: Progress) -> list[Block]:
    invasion, area, value = result.invasion, study.patches.columns.habitat, result.patch_value
    number, suitable = invasion.reproduction_number, 1 - invasion.long_term_loss
    by_value = weighted(result.occupancy, value)
    shares = {
        "Share of patches": weighted(result.occupancy, np.sign(area)),
        "Weighted by area": weighted(result.occupancy, area),
        "Weighted by patch value": by_value,
        "Sum of value × occupancy": math.nan if value is None else by_value * value.sum(),
        "By value, of suitable habitat": by_value / suitable if suitable else math.nan,
        "The same, estimated as 1 − 1/R₀": 1 - 1 / number if number > 1 else 0.0,
    }
    models = {
        "This landscape": Baseline(number, shares["Weighted by area"]),
        "Never destroyed (static)": static_landscape(study, result, progress),
        "Distance ignored (mean field)": mean_field(study, invasion),
        "Both (Levins)": levins(study),
    }
    numbers, occupied = zip(*models.values(), strict=True)
    return [
        Table(
            "Long-run occupancy",
            [Column("Measure", list(shares)), _percent("Occupied", list(shares.values()))],
            "Ways to average the patches' chances of being occupied.",
        ),
        Table(
            "Beside simpler models",
            [Column("Model", list(models)), Column("R₀", numbers), _percent("Habitat occupied", occupied)],
            "Where distance is ignored, every patch has the mean area and reaches every other.",
        ),
    ]


def _patch_values(study: NetworkStudy, result: NetworkResult, _: Progress) -> list[Block]:
    if result.structure is None or result.occupancy is None or np.isnan(result.structure.values.shares).all():
        return ["The landscape has no capacity, so no patch has a share of it."]
    value, groups, columns = result.structure.values.shares, result.structure.subnetworks, study.patches.columns
    rows = np.argsort(-value, kind="stable")
    names = [study.patches[row].id for row in rows]
    table = [
        Column("Patch", names),
        Column("Area", units.HECTARE.from_stored(columns.area[rows]), units.HECTARE),
        _percent("Capacity lost", value[rows]),
        *_given_rates(
            study,
            Column("R₀ without it", _left_of(result.invasion.reproduction_number, 1 - value[rows])),
            _percent("Occupied", result.occupancy[rows]),
        ),
    ]
    if len(groups) > 1:
        table.append(Column("Sub-network", groups.member_of[rows] + 1))
    if (cost := columns.cost[rows]).any() and not np.isnan(cost).all():
        table.append(Column("Cost for each 1%", cost / np.where(value[rows] > 1e-9, 100 * value[rows], np.nan)))
    caption = "Each patch is removed in turn, and the capacity found again."
    if result.structure.values.error:
        caption = f"Estimated, to within {format_number(100 * result.structure.values.error, 2)} percentage points."
    number = math.nan if wanted_first(study, rates=True) else result.invasion.reproduction_number
    bars = _value_bars(names[:_MOST_BARS], value[rows[:_MOST_BARS]], number)
    return [bars, Table("Patches by value", table, caption, selects=True)]


def _left_of(number: float, shares: Floats) -> Floats:
    """With no capacity left even an endless R₀ is 0."""
    return np.multiply(number, shares, out=np.zeros_like(shares), where=shares != 0)


def _value_bars(names: list[str], values: Floats, reproduction_number: float) -> Chart:
    marks: list[Mark] = [Bars(np.arange(len(names)), values[::-1], horizontal=True)]
    if reproduction_number > 1 and (fatal := 1 - 1 / reproduction_number) < 2 * values[0]:
        marks.append(Rule("x", fatal, "A loss beyond this is fatal", "red"))
    share = Axis("Capacity lost without it", percent=True, low=0)
    return Chart("The patches that matter most", marks, share, Axis(categories=tuple(names[::-1])))


def _subnetworks(study: NetworkStudy, result: NetworkResult, _: Progress) -> list[Block]:
    if result.subnetworks is None or result.occupancy is None:
        return []
    groups, area, weights = result.subnetworks, study.patches.columns.habitat, invasion_weights(study)
    shown, members = np.flatnonzero((groups.sizes > 1) | (groups.eigenvalues > 0)), groups.members()
    numbers = [weights.reproduction_number(value) for value in groups.eigenvalues[shown]]
    fates = ["Persists" if number > 1 else "Cannot spread" for number in numbers]
    occupied = groups.total(area * result.occupancy)[shown] / groups.total(area)[shown]
    best = [", ".join(study.patches[row].id for row in members[group][:3]) for group in shown]
    gap = format_number(study.grouping.separation * study.parameters.dispersal_distance)
    caption = f"Groups parted by weak links or by gaps of over {gap} km, each judged as if it stood alone."
    if study.flows is not None:
        caption = "Groups parted by weak or one-way flows, each judged as if it stood alone."
    if alone := [study.patches[row].id for row in np.flatnonzero(~np.isin(groups.member_of, shown))]:
        caption += f" In no group: {patches_named(alone)}."
    columns = [
        Column("No.", shown + 1),
        *_given_rates(study, Column("On its own", fates), Column("R₀", numbers)),
        Column("Capacity", groups.capacities[shown], capacity_unit(study)),
        Column("Patches", groups.sizes[shown]),
        Column("Area", units.HECTARE.from_stored(groups.total(area)[shown]), units.HECTARE),
        *_given_rates(study, _percent("Occupied", occupied)),
        Column("Most valuable patches", best),
    ]
    return [Table("Sub-networks", columns, caption) if len(shown) else caption]


def _local_values(study: NetworkStudy, result: NetworkResult, _: Progress) -> list[Block]:
    groups = result.subnetworks
    if groups is None or not groups.eigenvalues.any():
        return ["No sub-network has any capacity, so there is nothing to rank."]
    best = [rows[:_MOST_OF_EACH] for rows in groups.members()[: np.count_nonzero(groups.eigenvalues)]]
    rows = np.concatenate(best)
    columns = [
        Column("Patch", [study.patches[row].id for row in rows]),
        Column("Sub-network", groups.member_of[rows] + 1),
        Column("Rank", np.concatenate([np.arange(len(each)) + 1 for each in best])),
        Column("Area", units.HECTARE.from_stored(study.patches.columns.area[rows]), units.HECTARE),
        _percent("Sub-network's capacity lost", groups.local_value[rows]),
    ]
    return [Table(f"The {_MOST_OF_EACH} most valuable patches of each sub-network", columns, selects=True)]


def _sites(study: NetworkStudy, _: NetworkResult, progress: Progress) -> list[Block]:
    advice = advise(study, None, progress)
    plans, sites = advice.alone, [plan.sites[0] for plan in advice.alone]
    columns = [
        Column("Site", [site.id for site in sites]),
        Column("Kind", [kind_of_site(site) for site in sites]),
        Column("Area", [None if s.opens else units.HECTARE.from_stored(s.area) for s in sites], units.HECTARE),
        Column("Cost", [plan.cost for plan in plans]),
        _percent("Capacity gained", [plan.gain for plan in plans]),
        *_given_rates(study, Column("R₀ with it", [plan.reproduction_number for plan in plans])),
    ]
    if study.projection and study.projection.on_earth:
        places = [study.patches[study.patches.rows[site.enlarges]] if site.enlarges else site for site in sites]
        columns += positions(study, [(place.x, place.y) for place in places])
    table = Table(f"{counted(len(sites), 'candidate site')}, each restored on its own", columns)
    return [table, *(f"{proposal.heading}: {proposal.text}" for proposal in advice.proposals)]


def _gains(study: NetworkStudy, result: NetworkResult, _: Progress) -> list[Block]:
    if result.structure is None or result.structure.gains is None:
        return ["The landscape has no capacity yet, so there is no gain to map."]
    if (gains := result.structure.gains).highest < _LEAST_GAIN:
        size, least = area_text(gains.area), format_percent(_LEAST_GAIN)
        return [f"Nowhere would a new patch of {size} add as much as {least} to the capacity."]
    chart = scene(study, result, "gain")
    marks = [_where_it_helps(mark) for mark in chart.marks if not isinstance(mark, Names)]
    blank = "Places that gain under a tenth of the most, or lie beyond the area worked out, are left blank."
    return [replace(chart, marks=marks, caption=f"{chart.caption} {blank}")]


def _where_it_helps(mark: Mark) -> Mark:
    """Most of a landscape gains next to nothing, and would print as a dark slab."""
    if not isinstance(mark, HeatMap):
        return mark
    gain, least = np.asarray(mark.values), mark.scale.high / 10
    scale = replace(mark.scale, low=least, palette="viridis")
    return replace(mark, values=np.where(gain < least, np.nan, gain), scale=scale, opacity=0.75)


def _given_rates(study: NetworkStudy, *columns: Column) -> Sequence[Column]:
    return () if wanted_first(study, rates=True) else columns


def _percent(label: str, values: Sequence[float] | Floats) -> Column:
    return Column(label, values, percent=True)


def has_patches(study: NetworkStudy) -> bool:
    return bool(study.patches)


EXHIBITS: tuple[Exhibit[NetworkStudy, NetworkResult], ...] = (
    Exhibit("margin", "outlook", "Margin of safety", needing_own(_margin, rates=True), has_patches),
    Exhibit("baselines", "expert", "Occupancy and baselines", needing_own(_baselines, rates=True), has_patches),
    Exhibit("patch_values", "action", "Patches by value", needing_own(_patch_values, rates=False), has_patches),
    Exhibit(
        "rank_doubt",
        "trust",
        "How sure the ranks are",
        needing_own(rank_blocks, rates=False),
        lambda study: len(study.patches) > 2,
        slow_for=lambda study: len(study.patches) > _MOST_RANKED_UNASKED,
    ),
    Exhibit(
        "subnetworks",
        "expert",
        "Sub-networks",
        needing_own(_subnetworks, rates=False),
        has_patches,
        settings="grouping",
    ),
    Exhibit(
        "local_values",
        "expert",
        "Ranking within each",
        needing_own(_local_values, rates=False),
        has_patches,
        in_report=False,
    ),
    Exhibit(
        "sites",
        "action",
        "Candidate sites",
        needing_own(_sites, rates=False),
        lambda study: bool(open_candidates(study)),
    ),
    Exhibit(
        "gains",
        "action",
        "Where a new patch helps",
        needing_own(_gains, rates=False),
        lambda study: has_patches(study) and study.on_the_map,
        settings="new_patch",
    ),
)
