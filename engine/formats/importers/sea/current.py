"""A current from a NetCDF file, or from a GeoTIFF with a band or a file for each direction."""

import re

import numpy as np

from engine.core.arrays import Floats
from engine.core.numbers import format_number, format_percent
from engine.core.wording import listed
from engine.formats.importers.reading import Reading
from engine.formats.importers.sea.sampling import Lattice, Sampler, name_the_unused, sampler_for, surfaces_in
from engine.formats.importers.sea.units import SPEED_UNITS, stated_unit, unit_of
from engine.formats.readers.sources import naming
from engine.formats.readers.surfaces import Surface
from engine.geography.systems import LON_LAT
from engine.models.reserves.fish.map.study import FishMap, larval_reach
from engine.models.reserves.fish.study.current import FASTEST_CURRENT, CurrentField
from engine.tables.questions import Question

_MOST_CELLS = 60_000
_LEAST_MARGIN = 100.0  # km kept beyond the sea, for a species with larvae that go further
_NAMES = (
    r"(?:water_|ssc_?)?{0}(?:o|gos|geo|vel|curr?|total|_?mean|_?{1}(?:ward)?)?"
    r"|{1}(?:ward)?|{2}|.*{1}ward_sea_water_velocity.*"
)
_EAST, _NORTH = _NAMES.format("u", "east", "zonal"), _NAMES.format("v", "north", "meridional")


def current_study(reading: Reading) -> FishMap:
    log, (east, north) = reading.log, _components(reading)
    sampler = sampler_for(reading, east)
    study = sampler.study
    margin = max(_LEAST_MARGIN, *map(larval_reach, study.species))
    lattice = Lattice.over(study.sea.shape.envelope.buffer(margin), sampler.cell / 2, _MOST_CELLS)
    across, up = (_sense(part) * sampler.values(part, lattice, smooth=True) for part in (east, north))
    own = [stated_unit(part.unit, SPEED_UNITS) for part in (east, north)]
    flow = across + 1j * up * (own[1].size / own[0].size if own[0] and own[1] else 1)
    wet = flow[sampler.in_water(lattice)]
    if not len(speeds := abs(wet[np.isfinite(wet)])):
        raise Question("The file has no current in the water of the study area.", "crop")
    typical = float(np.median(speeds))
    unit = unit_of(reading, "speed_unit", east.unit if all(own) or east.unit == north.unit else "", SPEED_UNITS)
    if unit is None:
        raise Question(
            f"In which unit is the current? The file does not say. Its typical speed here is "
            f"{format_number(typical, 2)}, and most mean currents are 0.01 to 0.5 m/s.",
            "speed_unit",
        )
    if (fastest := unit.size * float(np.nanmax(abs(flow)))) > FASTEST_CURRENT:
        raise Question(
            f"In {unit.label} the current reaches {format_number(fastest)} m/s, which no mean current does. "
            "Which unit is right?",
            "speed_unit",
        )
    if (gaps := 1 - len(speeds) / len(wet)) > 0:
        notes = log.warnings if gaps > 0.1 else log.read
        notes.append(f"The file has no current for {format_percent(gaps)} of the water, which takes the nearest value.")
    if sampler.source.on_earth and not sampler.source.is_geographic:
        log.read.append("Its parts were taken to point true east and north, and not along the file's grid.")
    if study.current_field or any(study.current):
        log.read.append("It replaces the current that the study had.")
    log.headline = f"A current of typically {format_number(unit.size * typical, 2)} m/s"
    flow *= unit.size * _turn(sampler, lattice)
    flow[~np.isfinite(flow)] = complex(np.nan, np.nan)
    field = CurrentField(east=lattice.stored(flow.real), north=lattice.stored(flow.imag))
    return study.changed(current_field=field, current=(0.0, 0.0))


def holds_a_current(surfaces: dict[str, Surface]) -> bool:
    return bool(_fitting(surfaces, _EAST) and _fitting(surfaces, _NORTH))


def _components(reading: Reading) -> tuple[Surface, Surface]:
    options, surfaces = reading.options, surfaces_in(reading, reading.path)
    reading.contents.variables = tuple(surfaces)
    if options.north_file:
        with naming(options.north_file):
            others = list(surfaces_in(reading, options.north_file).values())
        east = _chosen(reading, surfaces, "east", _EAST)
        if len(others) > 1 or others[0].crs != east.crs or options.north_file == reading.path:
            raise Question(
                "The northward file must be another one, with one band in the same coordinates.", "north_file"
            )
        reading.log.read.append(f"Eastward from {reading.path.name}, and northward from {options.north_file.name}.")
        name_the_unused(reading, [east.name])
        return east, others[0]
    if len(surfaces) == 1:
        raise Question(
            "A current has two parts, and this file holds one. If it is the eastward one, choose the northward file.",
            "north_file",
        )
    east, north = _chosen(reading, surfaces, "east", _EAST), _chosen(reading, surfaces, "north", _NORTH)
    if east is north:
        raise Question("The eastward and northward parts must differ.", "east", "north")
    reading.log.read.append(f"Eastward from “{east.name}”, and northward from “{north.name}”.")
    name_the_unused(reading, [east.name, north.name])
    return east, north


def _sense(part: Surface) -> int:
    """−1 for a part that is positive to the west or the south."""
    if re.search(r"^deg|^rad", part.unit.lower()) or re.search("direction|heading", part.name.lower()):
        raise Question(
            f"“{part.name}” is a direction. A current is read from its eastward and northward parts, so work those "
            "out from the speed and the direction first.",
            "east",
            "north",
        )
    return -1 if re.search("westward|southward", f"{part.name} {part.meaning}".lower()) else 1


def _fitting(surfaces: dict[str, Surface], pattern: str) -> list[str]:
    return [
        name
        for name, each in surfaces.items()
        if "wind" not in each.meaning.lower()
        and any(re.fullmatch(pattern, text, re.IGNORECASE) for text in (name, each.meaning))
    ]


def _chosen(reading: Reading, surfaces: dict[str, Surface], option: str, pattern: str) -> Surface:
    given = getattr(reading.options, option)
    names = [given] if given in surfaces else list(surfaces) if len(surfaces) == 1 else _fitting(surfaces, pattern)
    if len(names) != 1:
        offer = listed(list(surfaces), 12, quoted=True)
        raise Question(f"Which are the current's eastward and northward parts? The file has {offer}.", "east", "north")
    reading.log.chosen[option] = names[0]
    return surfaces[names[0]]


def _turn(sampler: Sampler, lattice: Lattice) -> Floats | float:
    """e^{iθ}, where θ is the angle from the plane's y to true north."""
    if not sampler.plane.on_earth:
        return 1.0
    x, y = lattice.centres()
    longitude, latitude = sampler.plane.convert(x.ravel(), y.ravel(), LON_LAT)
    across, up = LON_LAT.convert(longitude, latitude - 1e-4, sampler.plane)
    return np.exp(1j * np.arctan2(across - x.ravel(), y.ravel() - up)).reshape(x.shape)
