"""The units in which files give speeds and depths."""

import re
from collections.abc import Mapping

from engine.core.units import Unit
from engine.formats.importers.reading import Reading

_A_SECOND = r"(?: ?/ ?s(?:ec(?:ond)?)?|[ .*]?s(?:ec(?:ond)?)?(?:\^|\*\*)?-1| per s(?:ec(?:ond)?)?)"

# Sizes are in m/s, and in m.
SPEED_UNITS = {
    "m/s": Unit("m/s", 1.0, "metres a second", f"(?:m|met(?:er|re)s?){_A_SECOND}"),
    "cm/s": Unit("cm/s", 0.01, "centimetres a second", f"(?:cm|centimet(?:er|re)s?){_A_SECOND}"),
    "mm/s": Unit("mm/s", 0.001, "millimetres a second", f"(?:mm|millimet(?:er|re)s?){_A_SECOND}"),
    "knots": Unit("knots", 1852 / 3600, "knots", "knots?|kts?|kn"),
    "km/day": Unit("km/day", 1 / 86.4, "kilometres a day", "km ?/ ?d(?:ay)?|km d(?:ay)?-1"),
}
DEPTH_UNITS = {
    "m": Unit("m", 1.0, "metres", "m|met(?:er|re)s?"),
    "ft": Unit("ft", 0.3048, "feet", "ft|feet|foot"),
    "fathoms": Unit("fathoms", 1.8288, "fathoms", "fathoms?|fm"),
}


def stated_unit(text: str, known: Mapping[str, Unit]) -> Unit | None:
    return next((unit for unit in known.values() if re.fullmatch(unit.spelling, text, re.IGNORECASE)), None)


def unit_of(reading: Reading, option: str, stated: str, known: Mapping[str, Unit]) -> Unit | None:
    """The user's, or else the one that the file states."""
    own = stated_unit(stated, known)
    unit = known.get(getattr(reading.options, option), own)
    if unit:
        reading.log.chosen[option] = unit.label
        overruled = f" The file says “{stated}”, which was overruled." if stated and unit is not own else ""
        reading.log.read.append(f"Values in {unit.label}.{overruled}")
    return unit
