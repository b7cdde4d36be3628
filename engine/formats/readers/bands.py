"""A band's values as its file means them: scaled, and without whatever it marks as no data."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from engine.core.arrays import Booleans
from engine.core.errors import UserError
from engine.formats.readers.sidecars import disagreeing_world_file

_LARGEST_VALUE = 1e30  # beyond it lie only the marks for no data, which are often rounded differently in the header

Span = tuple[int, int]


def band_values(raster: Any, band: int, window: tuple[Span, Span]) -> tuple[Any, Booleans]:
    """The values, and which of them are data."""
    values = raster.read(band, window=window)
    if values.dtype.kind == "c":
        raise UserError("Its values are complex numbers, which cannot be classes of habitat.")
    known = values != raster.nodatavals[band - 1]
    for mark in _declared(raster, band, "_FillValue") + _declared(raster, band, "missing_value"):
        known &= values != mark
    low, high = _valid_range(raster, band)
    if math.isfinite(low) or math.isfinite(high):
        known &= (values >= low) & (values <= high)
    if values.dtype.kind == "f":
        known &= np.abs(values) < _LARGEST_VALUE
    for alpha in alpha_bands(raster):
        known &= raster.read(alpha, window=window) > 0
    if _has_mask(raster, band):
        known &= raster.read_masks(band, window=window) > 0
    scale, offset = _scaling(raster, band)
    if (scale, offset) != (1, 0):
        # Rounded, or 3 × 0.1 would fall outside a class that ends at 0.3.
        digits = (6 if values.dtype == np.float32 else 9) - math.floor(math.log10(abs(scale) or 1))
        values = np.round(np.where(known, values, 0).astype(float) * scale + offset, digits)
    return values, known


def _scaling(raster: Any, band: int) -> tuple[float, float]:
    """Seven digits undo the single precision in which many files store 0.01."""
    stated = raster.scales[band - 1], raster.offsets[band - 1]
    if stated == (1, 0) and (tagged := _tagged_scaling(raster, band)) != (1, 0):
        # Fractions have been scaled already, and some products mean a large factor as a divisor.
        stated = tagged if "int" in raster.dtypes[band - 1] and abs(tagged[0]) <= 1 else stated
    scale, offset = (float(f"{number:.7g}") for number in stated)
    if not math.isfinite(scale + offset):
        raise UserError("The scale or the offset that it declares is not a number.")
    return scale, offset


def _tagged_scaling(raster: Any, band: int) -> tuple[float, float]:
    return [*_declared(raster, band, "scale_factor"), 1][0], [*_declared(raster, band, "add_offset"), 0][0]


def _declared(raster: Any, band: int, name: str) -> list[float]:
    """A TIFF that was converted from NetCDF or HDF keeps their attributes as tags, which GDAL does not act on."""
    text = raster.tags(band).get(name) or raster.tags().get(name, "")
    return [float(number) for number in re.findall(r"-?\d+\.?\d*(?:[eE][+-]?\d+)?", text)]


def _valid_range(raster: Any, band: int) -> tuple[float, float]:
    """Of the stored values. A narrow one beside a scale is of the scaled values, and is not used."""
    ends = _declared(raster, band, "valid_range")
    if raster.driver == "GTiff" and len(ends) == 2 and ends[0] < ends[1]:
        in_real_units = _scaling(raster, band) != (1, 0) and ends[1] - ends[0] < 100
        return (-math.inf, math.inf) if in_real_units else (ends[0], ends[1])
    if _scaling(raster, band) != (1, 0):
        return -math.inf, math.inf
    return [*_declared(raster, band, "valid_min"), -math.inf][0], [*_declared(raster, band, "valid_max"), math.inf][0]


def alpha_bands(raster: Any) -> list[int]:
    return [number for number, kind in enumerate(raster.colorinterp, 1) if kind.name == "alpha" and number > 1]


def _has_mask(raster: Any, band: int) -> bool:
    return not {flag.name for flag in raster.mask_flag_enums[band - 1]} & {"all_valid", "nodata", "alpha"}


def band_notes(raster: Any, band: int) -> Iterator[str]:
    if (scaling := _scaling(raster, band)) != (1, 0):
        yield "Stored values were multiplied by {:g}, and {:g} was added, as the file declares.".format(*scaling)
    elif (tagged := _tagged_scaling(raster, band)) != (1, 0):
        yield f"A tag gives a scale of {tagged[0]:g}, which was not applied: the values are as they are stored."
    if _has_mask(raster, band) or alpha_bands(raster):
        yield "Cells that the file masks, or makes transparent, count as no data."
    if np.isfinite(ends := _valid_range(raster, band)).any():
        yield "Stored values outside {:g} to {:g} count as no data, as the file declares.".format(*ends)
    if name := disagreeing_world_file(Path(raster.name), raster.transform):
        yield f"“{name}” gives another position or cell size than the raster itself, and was not used."
