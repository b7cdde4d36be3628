"""An entry of the library, as a table."""

from engine.core.numbers import format_number
from engine.core.parameters import declared
from engine.models.reserves.fish.study.estimates import Quoted
from engine.models.reserves.fish.study.profile import Profile
from engine.models.reserves.fish.study.species import Species
from engine.presentation.table import Column, Table


def figures_table(profile: Profile | None) -> Table:
    figures = profile.completed() if profile else {}
    rows = [(each, figures[each.path]) for each in declared(Species) if each.path in figures.keys() - {"fishing"}]
    columns = [
        Column("Figure", [each.unit.heading(each.label) for each, _ in rows]),
        Column("Value", [quoted.value for _, quoted in rows]),
        Column("Range", [_range(quoted) for _, quoted in rows]),
        Column("Source", [quoted.source or "Not stated" for _, quoted in rows]),
    ]
    return Table("Figures of the species", columns)


def _range(quoted: Quoted) -> str:
    low, high = quoted.low, quoted.high
    if quoted.factor:
        low, high = quoted.value / quoted.factor, quoted.value * quoted.factor
    return "" if low is None else f"{format_number(low, 2)} to {format_number(high, 2)}"
