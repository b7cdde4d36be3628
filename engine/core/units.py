"""Every unit that Refugia shows or reads. A study stores km, km², years and tonnes."""

from dataclasses import dataclass, field
from typing import TypeVar

from engine.core.arrays import Floats

Amount = TypeVar("Amount", float, Floats)

_RAISED = str.maketrans("-.0123456789", "⁻·⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Unit:
    """It prints as its symbol. `NONE`, the unit of a pure number, is false."""

    symbol: str
    size: float = 1.0  # in the units that a study stores
    label: str = field(default="", compare=False)  # in words, for a unit that a file may be in
    spelling: str = field(default="", compare=False)  # a pattern for a header's word, in lower case and without signs

    def __str__(self) -> str:
        return self.symbol

    def __bool__(self) -> bool:
        return bool(self.symbol)

    def __truediv__(self, other: "Unit") -> "Unit":
        below = "yr" if other == YEAR else other.symbol
        return Unit(f"{self.symbol}/{below}", self.size / other.size)

    def from_stored(self, amount: Amount) -> Amount:
        return amount * (1 / self.size)

    def to_stored(self, amount: Amount) -> Amount:
        return amount / (1 / self.size)  # 7 / 100 is 0.07, which 7 × 0.01 is not

    def after(self, number: str) -> str:
        """A formatted number with this unit."""
        return f"{number} {self.symbol}" if self else number

    def heading(self, label: str) -> str:
        """For a column or an axis, such as "Area (ha)"."""
        return f"{label} ({self.symbol})" if self else label


def km_to_the(power: float) -> Unit:
    return {0.0: NONE, 1.0: KM}.get(round(power, 6), Unit("km" + f"{power:g}".translate(_RAISED)))


def _square(side: Unit, size: float, label: str) -> Unit:
    spelling = f"(?:{side.spelling}) ?(?:2|sq)|(?:sq|square|q) ?(?:{side.spelling})"
    return Unit(f"{side.symbol}²", size, label, spelling)


NONE = Unit("")
PERCENT = Unit("%", 0.01)
TIMES_OUTSIDE = Unit("× outside")
TIMES_USUAL = Unit("× usual")
TIMES_PRESENT = Unit("× present")
DEGREE = Unit("°", 1.0, "degrees", "dd|deg|degrees?|decimal degrees|wgs ?84")

METRE = Unit("m", 1e-3, "metres", "m|met(?:er|re|ro)s?|metern|metri|м")
KM = Unit("km", 1.0, "kilometres", "kms?|[kc]h?ilomet(?:ers?|res?|ros?|ern|ri)|км")
FOOT = Unit("ft", 0.3048e-3, "feet", "ft|feet|foot")
MILE = Unit("mi", 1.609344, "miles", "mi|miles?")
DISPERSAL_DISTANCES = Unit("dispersal distances")

SQUARE_METRE = _square(METRE, 1e-6, "square metres")
HECTARE = Unit("ha", 0.01, "hectares", "ha|hectares?|hektar|hectareas?|ettari|га")
KM2 = _square(KM, 1.0, "square kilometres")
ACRE = Unit("acres", 0.0040468564224, "acres", "ac|acres?")
SQUARE_MILE = _square(MILE, MILE.size**2, "square miles")

YEAR = Unit("years")
DAY = Unit("days")
METRES_A_SECOND = Unit("m/s")
FISH = Unit("fish")
TONNE = Unit("t", 1.0, "tonnes")

PER_YEAR = Unit("per year")
PER_KM = Unit("per km")
PER_KM2 = Unit("per km²")
PER_PATCH = Unit("per patch")

# By their names on the command line and in a study's projection.
LENGTH_UNITS = {"m": METRE, "km": KM, "ft": FOOT, "mi": MILE}
AREA_UNITS = {"m2": SQUARE_METRE, "ha": HECTARE, "km2": KM2, "acre": ACRE, "mi2": SQUARE_MILE}
