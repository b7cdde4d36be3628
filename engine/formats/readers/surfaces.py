"""Quantities that vary over a map, such as depth or a current: a raster's bands, or a NetCDF file's variables."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.progress import Progress
from engine.formats.readers.bands import band_values
from engine.formats.readers.netcdf import Axes, is_netcdf, levels_of, opened_netcdf, variables_in
from engine.formats.readers.raster import opened_raster, read_grid
from engine.tables.limits import MOST_CELLS
from engine.tables.questions import Question


@dataclass(frozen=True, eq=False)
class Surface:
    path: Path
    name: str
    meaning: str  # the file's standard name or description for it
    unit: str
    levels: Mapping[str, tuple[int, ...]]  # the bands at each depth, one for each time
    width: int
    height: int
    crs: str
    transform: Any  # from (column, row) to the file's coordinates, unless there are `axes`
    axes: Axes | None = None
    positive: str = ""  # "up" or "down", if the file says

    def place_of(self, column: Floats, row: Floats) -> tuple[Floats, Floats]:
        """A cell's centre is at a half."""
        if self.axes is None:
            return self.transform @ (column, row)
        (columns, x), (rows, y) = map(_with_edges, self.axes[:2])
        return np.interp(column, columns, x), np.interp(row, rows, y)

    def cell_of(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        if self.axes is None:
            return ~self.transform @ (x, y)
        return _along(self.axes.x, x), _along(self.axes.y, y)

    def sampled(self, level: str, column: Floats, row: Floats, progress: Progress, *, smooth: bool) -> Floats:
        """The mean of the times at these places, and NaN where the cell that holds one has no value."""
        from scipy.ndimage import map_coordinates

        found = np.full(column.shape, np.nan)
        inside = (column >= 0) & (column < self.width) & (row >= 0) & (row < self.height)
        if not inside.any():
            return found
        places = np.array([row[inside], column[inside]])
        low = np.maximum(places.min(axis=1).astype(int) - 1, 0)
        high = np.minimum(places.max(axis=1).astype(int) + 2, (self.height, self.width))
        mean = self._mean(level, tuple(zip(low.tolist(), high.tolist(), strict=True)), progress)
        places -= low[:, None]
        values = mean[tuple(places.astype(int))]
        if smooth:
            total, weight = (
                map_coordinates(part, places - 0.5, float, order=1, mode="nearest")
                for part in (np.nan_to_num(mean), np.isfinite(mean).astype(np.float32))
            )
            values = np.where(np.isnan(values), np.nan, total / np.maximum(weight, 1e-9))
        found[inside] = values
        return found

    def _mean(self, level: str, window: Any, progress: Progress) -> Floats:
        (top, bottom), (left, right) = window
        if (count := (bottom - top) * (right - left)) > MOST_CELLS // 4:
            raise Question(f"It has {count:,} cells here, and the limit is {MOST_CELLS // 4:,}. Crop it.", "crop")
        total, times = np.zeros((bottom - top, right - left)), np.zeros((bottom - top, right - left), np.float32)
        with self._opened() as raster:
            for done, band in enumerate(self.levels[level]):
                progress.step(done / len(self.levels[level]), "Reading cells")
                if self.axes and self.axes.transposed:
                    values, known = (part.T for part in band_values(raster, band, window[::-1]))
                else:
                    values, known = band_values(raster, band, window)
                np.add(total, values, out=total, where=known)
                times += known
        return total / np.where(times > 0, times, np.nan)

    def _opened(self) -> AbstractContextManager[Any]:
        if is_netcdf(self.path):
            return opened_netcdf(self.path, self.name, as_stored=self.axes is not None)
        return opened_raster(self.path)


def read_surfaces(path: Path, progress: Progress) -> dict[str, Surface]:
    """By name."""
    surfaces = _variables(path, progress) if is_netcdf(path) else _bands(path, progress)
    if not surfaces:
        raise UserError(
            "It has no variable on a grid of rows of latitude and columns of longitude. A curved or triangular "
            "model grid must first be resampled to such a one, with longitude and latitude as its last dimensions."
        )
    return {surface.name: surface for surface in surfaces}


def _bands(path: Path, progress: Progress) -> list[Surface]:
    grid = read_grid(path, progress)
    with opened_raster(path) as raster:
        return [
            Surface(
                path,
                f"Band {band}: {about}" if about else f"Band {band}",
                about,
                raster.units[band - 1] or raster.tags(band).get("units", ""),
                {"": (band,)},
                grid.width,
                grid.height,
                grid.crs,
                grid.transform,
            )
            for band, about in grid.bands.items()
        ]


def _variables(path: Path, progress: Progress) -> list[Surface]:
    surfaces = []
    for name, own in variables_in(path):
        progress.check()
        with opened_netcdf(path, name) as raster:
            tags = raster.tags(1)
            width, height = (len(own.x), len(own.y)) if own else (raster.width, raster.height)
            if own or not raster.transform.is_identity:
                crs = "EPSG:4326" if own else raster.crs.to_wkt() if raster.crs else ""
                meaning, unit = tags.get("standard_name") or tags.get("long_name", ""), tags.get("units", "")
                about = meaning.strip(), unit.strip(), levels_of(raster)
                surfaces.append(
                    Surface(path, name, *about, width, height, crs, raster.transform, own, tags.get("positive", ""))
                )
    return surfaces


def _with_edges(centres: Floats) -> tuple[Floats, Floats]:
    """Places in cells and in degrees, from one outer edge through every centre to the other."""
    first, last = 1.5 * centres[0] - 0.5 * centres[1], 1.5 * centres[-1] - 0.5 * centres[-2]
    return np.r_[0, np.arange(len(centres)) + 0.5, len(centres)], np.r_[first, centres, last]


def _along(centres: Floats, places: Floats) -> Floats:
    cells, degrees = _with_edges(centres)
    way = 1 if degrees[-1] > degrees[0] else -1
    return np.interp(places, degrees[::way], cells[::way], left=-1, right=-1)
