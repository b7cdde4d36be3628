"""The gridded variables of a NetCDF file, with their axes, times and levels."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.formats.readers.offline import raster_library
from engine.formats.readers.unread import start_of
from engine.geography.antimeridian import near

_SUFFIXES = (".nc", ".nc4", ".cdf")
_CLASSIC, _HDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05"), b"\x89HDF"
_DAMAGED = "The NetCDF file is damaged or cut short, or it holds no grid."
_AXES = [
    tuple(map(case, pair))
    for pair in (("lon", "lat"), ("longitude", "latitude"))
    for case in (str, str.title, str.upper)
]
_STATED = (r"(?i)\w+#units=degrees?_?e(?:ast)?", r"(?i)\w+#units=degrees?_?n(?:orth)?")
_TIME = re.compile(r".*time.*|t|mt|date|day|week|month|season|year", re.IGNORECASE)


class Axes(NamedTuple):
    x: Floats
    y: Floats
    transposed: bool  # the file has a row for each longitude


def is_netcdf(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES or start_of(path).startswith(_CLASSIC)


@contextmanager
def opened_netcdf(path: Path, variable: str = "", *, as_stored: bool = False, any_axes: bool = False) -> Iterator[Any]:
    """`as_stored` keeps the rows in the file's order, which is that of its list of latitudes.

    `any_axes` takes a grid from the last two dimensions, whatever they are called.
    """
    if not start_of(path).startswith((*_CLASSIC, _HDF)):
        raise UserError("It is not a NetCDF file, or it cannot be read.")
    settings = {"GDAL_NETCDF_BOTTOMUP": "NO"} if as_stored else {}
    settings |= {"GDAL_NETCDF_IGNORE_XY_AXIS_NAME_CHECKS": "YES"} if any_axes else {}
    with raster_library() as rasterio, rasterio.Env(**settings), warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        try:
            name = f'NETCDF:"{path.resolve()}":{variable}' if variable else path.resolve()
            with rasterio.open(name, driver="netCDF") as raster:
                yield raster
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError):
            raise UserError(_DAMAGED) from None


def _require_whole(path: Path) -> None:
    """GDAL reads zeros where a classic file has been cut short."""
    from scipy.io import netcdf_file

    if start_of(path).startswith(_CLASSIC[:2]):
        try:
            netcdf_file(path, mmap=True).close()
        except (ValueError, TypeError, LookupError, OverflowError, MemoryError, OSError):
            raise UserError(_DAMAGED) from None


def _variable_names(path: Path) -> list[str]:
    _require_whole(path)
    with opened_netcdf(path) as raster:
        names = [each.rpartition(":")[2] for each in raster.subdatasets]
        return names or [raster.tags(band)["NETCDF_VARNAME"] for band in raster.indexes[:1]]


def variables_in(path: Path) -> Iterator[tuple[str, Axes | None]]:
    """Each one's name; and its longitudes and latitudes, if the file lists them. They may be unevenly spaced."""
    listed = cache(partial(_listed, path))
    return ((name, _axes_of(path, name, listed)) for name in _variable_names(path))


def _axes_of(path: Path, variable: str, listed: Callable[[tuple[str, ...]], list[Floats]]) -> Axes | None:
    """GDAL does not name a variable's dimensions, so the lists are matched to where it puts the first and last cell."""
    with opened_netcdf(path, variable, any_axes=True) as raster:
        about, size, transform = raster.tags(), (raster.width, raster.height), raster.transform
        columns_are = raster.tags(ns="GEOLOCATION").get("X_DATASET", "").rpartition(":")[2]
    only_numbered = abs(transform.a) == abs(transform.e) == 1 and transform.c in (0, -0.5, 0.5)
    ends = np.transpose([transform @ (0.5, 0.5), transform @ (size[0] - 0.5, size[1] - 0.5)])
    stated = ([key.partition("#")[0] for key in about if re.fullmatch(way, f"{key}={about[key]}")] for way in _STATED)
    for names in (*product(*stated), *_AXES):
        if not (lists := listed(names)):
            continue
        ways = [way for way in (1, -1) if size == tuple(map(len, lists[::way]))]
        placed = [way for way in ways if all(map(_runs_between, lists[::way], ends))]
        if only_numbered and not placed:
            is_plain = columns_are == names[0] or not transform.is_identity
            placed = ways if len(ways) == 1 or is_plain else []
        if placed:
            return Axes(lists[0], lists[1], transposed=placed[0] == -1)
    return None


def _listed(path: Path, names: tuple[str, ...]) -> list[Floats]:
    """Nothing unless both are there, and each rises or falls throughout."""
    lists = []
    with suppress(UserError):
        for name in names:
            with opened_netcdf(path, name, as_stored=True) as raster:
                lists.append(raster.read(1)[0].astype(float) if raster.height == 1 else np.zeros(0))
        lists[0] = np.unwrap(lists[0], period=360)
        if all(len(axis) > 1 and abs(np.sign(np.diff(axis)).sum()) == len(axis) - 1 for axis in lists):
            return lists
    return []


def _runs_between(axis: Floats, ends: Floats) -> bool:
    gaps = near(np.sort(axis[[0, -1]]) - np.sort(ends), 0)
    return bool((np.abs(gaps) < np.abs(np.diff(axis)).mean() / 4).all())


def levels_of(raster: Any) -> dict[str, tuple[int, ...]]:
    """The bands of each depth, or of whatever else is not time. The key is empty where there is no such thing."""
    about, levels = raster.tags(), dict[str, tuple[int, ...]]()
    extra = [name for name in about.get("NETCDF_DIM_EXTRA", "").strip("{}").split(",") if name]

    def is_time(name: str) -> bool:
        timed = about.get(f"{name}#axis") == "T" or " since " in about.get(f"{name}#units", "")
        return timed or bool(_TIME.fullmatch(name))

    for band in raster.indexes:
        tags = raster.tags(band)
        key = ", ".join(
            f"{name} {tags.get(f'NETCDF_DIM_{name}', band)} {about.get(f'{name}#units', '')}".strip()
            for name in extra
            if not is_time(name)
        )
        levels[key] = (*levels.get(key, ()), band)
    return levels
