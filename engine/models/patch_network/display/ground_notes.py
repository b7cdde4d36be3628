"""What is said of the ground beside the verdict."""

from collections.abc import Sequence

from engine.core.numbers import format_number, format_percent
from engine.core.wording import listed
from engine.models.patch_network.ground.edge_gaps import disc_radius
from engine.models.patch_network.ground.obstacles import Obstacles
from engine.models.patch_network.ground.travel import REACH
from engine.models.patch_network.study.ground import Area, Barrier, CoverClass, Crossing, Split
from engine.models.patch_network.study.network import NetworkStudy
from engine.presentation.summary import Caution

_FEW, _MOST_LISTED = 3, 24
_SHARES = ("The share of colonists that get across is {}.", "The shares of colonists that get across are {}.")
_DOMINANT = 0.15  # of the habitat
_WELL_MIXED = 2  # dispersal distances, from a patch's centre to its edge
LATTICE_NOTE = "Routes run over a lattice, so distances are a little too long: by 1 to 3% as a rule."


def ground_warnings(study: NetworkStudy, obstacles: Obstacles | None) -> list[str]:
    if obstacles is None:
        return []
    reach = format_number(REACH * study.parameters.dispersal_distance)
    causes = (
        (obstacles.on_no_data, "No colonists leave or reach a patch that lies on the raster's no-data"),
        (obstacles.on_closed_ground, "No colonists leave or reach a patch on ground that cannot be crossed"),
        (obstacles.walled_in, "No colonists leave or reach a patch walled in by barriers, no-data or closed ground"),
        (
            obstacles.off_centre,
            "Where a patch's centre lies on no-data or closed ground, routes start from its nearest open point",
        ),
        (
            obstacles.out_of_reach,
            f"No colonists leave or reach a patch that barriers or resistance put over {reach} km from all others",
        ),
        (obstacles.uncut, "A road runs through habitat that still counts as whole"),
    )
    ids = study.patches.ids
    return _splitting_warnings(study) + [
        f"{cause}: {listed((ids[row] for row in rows), 4, quoted=True)}." for rows, cause in causes if len(rows)
    ]


def ground_in_words(study: NetworkStudy) -> list[str]:
    """The values that a reader of the report must be able to question."""
    openings: tuple[Barrier | Crossing, ...] = (*study.barriers, *study.crossings)
    areas: tuple[Area | CoverClass, ...] = (*study.cover_classes, *study.ground)
    shares = [
        f"{format_percent(each.crossing)} at {each.id} ({format_number(1000 * each.width)} m wide)" for each in openings
    ]
    efforts = [f"{each.id} ({format_number(each.resistance) if each.resistance else 'closed'})" for each in areas]
    # One to a sentence if they are few, so that what scenarios share is said once.
    groups = [[share] for share in shares] if len(shares) <= _FEW else [shares]
    sentences = [_SHARES[len(group) > 1].format(listed(group, _MOST_LISTED)) for group in groups]
    if efforts:
        sentences.append(f"A km of ground counts as its resistance: {listed(efforts, _MOST_LISTED)}.")
    return sentences


def mixing_cautions(study: NetworkStudy, splits: Sequence[Split]) -> list[str]:
    """One, if a patch that is split is much wider than the species disperses."""
    radius = float(disc_radius(max((each.whole.area for each in splits if len(each.pieces) > 1), default=0.0)))
    if radius < _WELL_MIXED * study.parameters.dispersal_distance or study.is_made_up("dispersal_distance"):
        return []
    return [
        Caution(
            f"The harm of splitting a patch some {format_number(2 * radius, 2)} km across is overstated, since it "
            "counts as one well-mixed population. So is the reach of one crossing: the model says where one is best, "
            "but not how many are needed."
        )
    ]


def _splitting_warnings(study: NetworkStudy) -> list[str]:
    """The halves of a patch are each other's neighbours, which the whole was not to itself."""
    most = _DOMINANT * study.patches.columns.area.sum()
    large = [split.id for split in study.splits if len(split.pieces) > 1 and split.whole.area > most]
    if study.parameters.self_colonisation or not large:
        return []
    return [
        Caution(
            f"Splitting a patch as large as “{large[0]}” can seem to help, since its pieces recolonise each other.",
            "Under Conventions, let patches recolonise themselves in the baseline.",
        )
    ]
