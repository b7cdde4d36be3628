"""What a report says of proposed reserves, on a coast or a map alike."""

from engine.core.numbers import format_percent
from engine.core.units import Unit
from engine.models.reserves.display import outputs
from engine.models.reserves.study.protection import USUAL_TARGET, Protection
from engine.presentation.table import Column, Table

TITLE = "The proposed reserves"
STAKES = tuple(output.key for output in (outputs.TOTAL, outputs.YIELD, outputs.STOCK_RATIO, outputs.PROTECTED))
_SLACK = 1e-6  # a share that was set to the target meets it


def shortfall(share: float, target: float) -> float:
    return target - share if share < target - _SLACK else 0.0


def partly_protected(share: float) -> str:
    return f"Another {format_percent(share)} is partly protected, which does not count towards the target."


def is_default(target: float) -> bool:
    return target == USUAL_TARGET


def target_table(habitats: dict[str, tuple[float, float, Protection]], target: float, size: Unit) -> Table:
    """Each habitat has its size, and the shares that are protected before and after."""
    sizes, before, protections = zip(*habitats.values(), strict=True)
    after, partial = zip(*protections, strict=True)
    short = [shortfall(share, target) * whole for whole, share in zip(sizes, after, strict=True)]
    columns = [
        Column("Habitat", list(habitats)),
        Column("In all", sizes, size),
        Column("Protected before", before, percent=True),
        Column("Protected after", after, percent=True),
        Column("Habitat target", [target] * len(sizes), percent=True),
        Column("Target met", [not amount for amount in short]),
    ]
    if any(short):
        columns.append(Column("Still needed", short, size))
    if any(partial):
        columns.append(Column("Partly protected", partial, percent=True))
    caption = "Only no-take reserves count towards this target, which is for habitat and not for the stock."
    caption += f" {format_percent(target)} is the program's default." * is_default(target)
    return Table("Habitat protected, against the target", columns, caption)
