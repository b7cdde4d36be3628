"""Pictures that know where they lie: a GeoTIFF or ASCII grid, any picture with a world file, and MBTiles."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from engine.core.progress import Progress
from engine.formats.readers.bands import band_values
from engine.formats.readers.raster import BLOCK_CELLS, opened_raster
from engine.formats.readers.sidecars import system_beside, world_file_of, world_transform
from engine.formats.readers.sources import kind_of
from engine.formats.readers.tiles import Tiles, Window, is_database
from engine.study.backdrop import read_picture

_COLOURS = ("red", "green", "blue")


@dataclass(frozen=True)
class PlacedPicture:
    width: int
    height: int
    transform: Any  # from (column, row) to the file's coordinates
    crs: str  # as the file declares it, or ""
    # A window as RGBA, reduced towards so many pixels a side.
    read: Callable[[Window, int, Progress], Image.Image]


def placed_picture(path: Path) -> PlacedPicture | None:
    """None if nothing says where it lies."""
    if path.suffix.lower() == ".mbtiles" or is_database(path):
        tiles = Tiles.of(path)
        return PlacedPicture(*tiles.size, tiles.transform, "EPSG:3857", tiles.read)
    world_file, crs = world_file_of(path), system_beside(path)
    if kind_of(path) == "raster":
        with opened_raster(path) as raster:
            transform, stated = raster.transform, raster.crs.to_wkt() if raster.crs else crs
            if transform.is_identity or transform.is_degenerate or not np.isfinite(transform).all():
                return None
            return PlacedPicture(raster.width, raster.height, transform, stated, partial(_read_raster, path))
    if world_file is None:
        return None
    transform, image = world_transform(world_file), read_picture(path, upright=False)
    return PlacedPicture(image.width, image.height, transform, crs, partial(_read_image, image))


def _read_image(image: Image.Image, window: Window, most: int, _: Progress) -> Image.Image:
    part = image.crop(window)
    part.thumbnail((most, most))
    return part.convert("RGBA")


def _read_raster(path: Path, window: Window, most: int, progress: Progress) -> Image.Image:
    with opened_raster(path) as raster:
        kinds = [kind.name for kind in raster.colorinterp]
        if set(_COLOURS) <= set(kinds):
            bands = [kinds.index(colour) + 1 for colour in _COLOURS]
        else:
            bands = [1, 2, 3] if raster.count - kinds.count("alpha") >= 3 else [1]
        # Twice as many cells as are wanted, so that thin lines are blended and not dropped.
        values, known = _sampled(raster, bands, window, 2 * most if raster.dtypes[0] == "uint8" else most, progress)
        if kinds[0] == "palette":
            palette = np.zeros((int(values.max()) + 1, 4), np.uint8)
            for index, colour in raster.colormap(1).items():
                palette[index : index + 1] = colour
            pixels = palette[np.where(known, values[..., 0], 0).astype(np.intp)]
        else:
            pixels = np.full((*known.shape, 4), 255, np.uint8)
            pixels[..., :3] = values if values.dtype == np.uint8 and len(bands) == 3 else _stretched(values, known)
    pixels[~known] = 0
    image = Image.fromarray(pixels)
    image.thumbnail((most, most))
    return image


def _sampled(raster: Any, bands: list[int], window: Window, most: int, progress: Progress) -> tuple[Any, Any]:
    """The middle cell of each square of them, by row, column and band; and where any band has data."""
    left, top, right, bottom = window
    stride = math.ceil(max(right - left, bottom - top) / most)
    rows, columns = (
        ((np.arange(count := max(length // stride, 1)) + 0.5) * length / count).astype(np.intp)
        for length in (bottom - top, right - left)
    )
    values, known, step = [], [], max(BLOCK_CELLS // ((right - left) * stride), 1)
    for start in range(0, len(rows), step):
        progress.step(start / len(rows), "Reading the picture")
        wanted = top + rows[start : start + step]
        span, cells = (int(wanted[0]), int(wanted[-1]) + 1), np.ix_(wanted - wanted[0], columns)
        read = [band_values(raster, band, (span, (left, right))) for band in bands]
        values.append(np.dstack([each[cells] for each, _ in read]))
        known.append(np.any([each[cells] for _, each in read], axis=0))
    return np.concatenate(values), np.concatenate(known)


def _stretched(values: Any, known: Any) -> Any:
    """Measurements such as depths as levels from black to white, leaving out the most extreme."""
    data = values[known]
    data = data[:: len(data) // 100_000 + 1]
    if not data.size:
        return 0
    low, high = np.nanpercentile(data, [2, 98])
    low, high = (low, high) if high > low else (float(np.nanmin(data)), float(np.nanmax(data)))
    return np.nan_to_num((values.clip(low, high) - low) * (255 / (high - low or 1))).astype(np.uint8)
