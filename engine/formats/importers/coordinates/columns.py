"""Which of a table's columns give the positions, where several could."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.core.arrays import Floats
from engine.core.numbers import format_number
from engine.core.units import LENGTH_UNITS
from engine.core.wording import listed
from engine.formats.importers.coordinates.degrees import Coordinate, part_columns, read_coordinate
from engine.formats.importers.coordinates.placing import given_system, in_degree_range
from engine.formats.importers.options import NO_COLUMN
from engine.formats.importers.reading import Reading
from engine.formats.importers.rows import Rows
from engine.geography.antimeridian import near
from engine.geography.systems import KM_PER_DEGREE
from engine.tables.headers import candidates, names_degrees
from engine.tables.questions import Question

_COARSE = 0.1  # km: degrees that are rounded to more than this give way to an exact grid
_PROJECTION_ERROR = 0.02  # of the extent: how far a survey grid may differ from the ground


class Pair(NamedTuple):
    x: Coordinate
    y: Coordinate
    unit: str = ""  # of a grid, where longitudes and latitudes beside it showed that

    @property
    def in_degrees(self) -> bool:
        return self.x.in_degrees and self.y.in_degrees

    @property
    def rounding(self) -> float:
        """The step of its numbers: in km for degrees, and otherwise in their own unit."""
        values = np.concatenate([self.x.values, self.y.values])
        values = values[np.isfinite(values)]
        steps = (1, 0.1, 1 / 60, 0.01, 1e-3, 1e-4, 1e-5)
        step = next((s for s in steps if np.allclose(values / s, np.round(values / s), rtol=0, atol=1e-3)), 1e-6)
        return step * KM_PER_DEGREE if self.in_degrees else step

    @property
    def points(self) -> Floats:
        """As complex numbers: roughly in km for degrees."""
        x, y = self.x.values, self.y.values
        if not (self.in_degrees and (known := np.isfinite(x + y)).any()):
            return x + 1j * y
        return KM_PER_DEGREE * (near(x - x[known][0], 0) * np.cos(np.radians(y)) + 1j * y)


def position_columns(reading: Reading, rows: Rows) -> Pair | None:
    """Longitude and latitude are preferred to a grid, unless the user describes the grid or they are coarser."""
    if NO_COLUMN in (rows.options.x.lower(), rows.options.y.lower()):
        return None
    across, up = _candidates(rows, "x"), _candidates(rows, "y")
    if not (across and up):
        return None
    degrees, grid = (_only_pair(rows, across, up, in_degrees) for in_degrees in (True, False))
    pair = _preferred(reading, rows, degrees, grid) if degrees and grid else degrees or grid
    pair = pair or _pair(rows, across[0], up[0])
    if not rows.options.x and _is_a_count_beside_a_map(pair):
        header = rows.sheet.headers[pair.x.columns[0]]
        raise Question(f"“{header}” seems only to number the rows. Which column holds the eastings?", "x")
    for axis, coordinate in zip("xy", pair[:2], strict=True):
        rows.choose(axis, coordinate.columns[0])
        rows.used.update(coordinate.columns)
    return pair


def _candidates(rows: Rows, axis: str) -> list[int]:
    headers = rows.sheet.headers
    if given := getattr(rows.options, axis):
        return [rows.sheet.find(given, axis)]
    found = candidates(headers, axis)
    angles = [column for column in found if names_degrees(headers[column])]
    whole = [column for column in angles if (rows.numbers(column, degrees=True) % 1 == 0).mean() > 0.5]
    parts = {part for column in whole for part in part_columns(headers, column, axis)}
    found = [column for column in found if column not in parts]
    # R calls its column of row numbers X, and adds X.1 when the table is saved again.
    return [column for column in found if not _numbers_the_rows(rows, column)] or found


def _numbers_the_rows(rows: Rows, column: int) -> bool:
    texts = rows.sheet.texts(column) if column <= 1 else []
    if not texts or not all(text.isdecimal() and len(text) < 7 for text in texts):
        return False
    numbers = np.array(list(map(int, texts)))
    return bool((np.diff(numbers) == 1).all() and numbers[0] <= 1)


def _is_a_count_beside_a_map(pair: Pair) -> bool:
    """R keeps the old numbers of rows that were filtered or sorted, so they need not run from 1."""
    x, y = pair.x.values, pair.y.values
    counts = pair.x.columns[0] <= 1 and (x % 1 == 0).all() and 1 < len(set(x.tolist())) == len(x)
    return bool(counts and not pair.x.in_degrees and x.min() >= 0 and (np.abs(y) > max(1000 * x.max(), 1e5)).any())


def _pair(rows: Rows, across: int, up: int) -> Pair:
    if across == up:
        raise Question(f"“{rows.sheet.headers[across]}” cannot be both x and y.", "x", "y")
    return Pair(read_coordinate(rows, across, "x"), read_coordinate(rows, up, "y"))


def _only_pair(rows: Rows, across: list[int], up: list[int], in_degrees: bool) -> Pair | None:
    """Of this kind. Several are as good as one if they put the patches in the same places."""
    headers = rows.sheet.headers
    xs, ys = ([i for i in axis if names_degrees(headers[i]) == in_degrees] for axis in (across, up))
    columns = zip(xs, ys, strict=True) if len(xs) == len(ys) else ((x, y) for x in xs[:3] for y in ys[:3])
    pairs = [_pair(rows, x, y) for x, y in columns]
    pairs = [pair for pair in pairs if np.isfinite(pair.points).any()] or pairs[:1]
    if len(pairs) < 2:
        return next(iter(pairs), None)
    best = min(pairs, key=lambda pair: (np.isnan(pair.points).sum(), pair.rounding if in_degrees else 0))
    scales = [1.0] if in_degrees else [a.size / b.size for a in LENGTH_UNITS.values() for b in LENGTH_UNITS.values()]
    for pair in pairs:
        if not any(_agree(rows, best, pair, scale, best.rounding + scale * pair.rounding) for scale in scales):
            names = listed([headers[column] for column in sorted(xs + ys)], quoted=True)
            raise Question(f"Which columns hold the positions? {names} could, and they disagree.", "x", "y")
    return best


def _agree(rows: Rows, one: Pair, other: Pair, scale: float, rounding: float) -> bool:
    """Whether `other`, times `scale`, is `one` shifted and turned or mirrored."""
    first, second = one.points, other.points * scale
    both = rows.kept & np.isfinite(first) & np.isfinite(second)
    if both.sum() < 2:
        return True
    first, second = first[both] - first[both].mean(), second[both] - second[both].mean()
    misfit = min(
        np.quantile(np.abs(first - points * np.exp(1j * np.angle(np.vdot(points, first)))), 0.9)
        for points in (second, second.conj())
    )
    return bool(misfit <= rounding + _PROJECTION_ERROR * np.abs(first).max())


def _preferred(reading: Reading, rows: Rows, degrees: Pair, grid: Pair) -> Pair:
    options, given = reading.options, given_system(reading)
    if not (np.isfinite(degrees.points).any() and np.isfinite(grid.points).any()):
        return degrees if np.isfinite(degrees.points).any() else grid
    if given:
        return degrees if given.is_geographic else grid
    if options.length_unit or options.crs:
        return grid
    if degrees.rounding < _COARSE:
        return degrees
    known = np.isfinite(degrees.points + grid.points)
    twin = Pair(replace(grid.x, in_degrees=True), replace(grid.y, in_degrees=True))
    names = [rows.sheet.headers[axis.columns[0]] for axis in (*grid[:2], *degrees[:2])]
    if (
        known.any()
        and in_degree_range(grid.x.values, grid.y.values)[known].all()
        and (np.abs(twin.points - degrees.points)[known].max() <= 2 * degrees.rounding)
    ):
        return twin if twin.rounding < degrees.rounding else degrees
    fitting = [key for key, unit in LENGTH_UNITS.items() if _agree(rows, degrees, grid, unit.size, degrees.rounding)]
    fitting = [key for key in fitting if key in ("m", "km")] or fitting
    if len(fitting) == 1 and grid.rounding * LENGTH_UNITS[fitting[0]].size > degrees.rounding / 2:
        return degrees
    note = "“{}” and “{}” were preferred to “{}” and “{}”, which are rounded to about {} km."
    reading.log.read.append(note.format(*names, format_number(degrees.rounding, 2)))
    return grid._replace(unit=fitting[0] if len(fitting) == 1 else "")
