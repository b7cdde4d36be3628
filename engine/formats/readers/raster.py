"""A raster's layout, and the cells of it that are habitat."""

import math
import re
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from engine.core.arrays import Booleans, Floats
from engine.core.errors import UserError
from engine.core.files import cause_of
from engine.core.progress import Progress
from engine.formats.readers.ascii_grid import as_plain_text, is_ascii_grid, require_sound_values
from engine.formats.readers.bands import Span, alpha_bands, band_notes, band_values
from engine.formats.readers.offline import raster_library
from engine.formats.readers.sidecars import system_beside
from engine.formats.readers.unread import refuse_unread_format, start_of
from engine.tables.limits import MOST_CELLS
from engine.tables.questions import Question

RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".grd")
_MOST_CLASSES = 256
_THUMBNAIL_CELLS = 500
BLOCK_CELLS = 2_000_000
_NUMBER = r"\s*(-?\d*\.?\d+(?:e[+-]?\d+)?)\s*"
_CLASS = re.compile(rf"{_NUMBER}(?:(?:-|–|\.\.|:){_NUMBER})?")
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


@dataclass(frozen=True)
class RasterLayout:
    width: int
    height: int
    transform: Any  # from (column, row) to the file's coordinates
    crs: str
    bands: dict[int, str]  # by number, with any description; alpha bands hold no data, and are not among them
    pages: int

    @property
    def footprint(self) -> Any:
        corners = ((0, 0), (self.width, 0), (self.width, self.height), (0, self.height))
        return shapely.Polygon([self.transform @ corner for corner in corners])


@dataclass(frozen=True, eq=False)
class Habitat:
    cells: Booleans
    transform: Any
    classes: dict[float, int]  # every value's count of cells; empty if they are too many to be classes
    value_range: tuple[float, float]
    thumbnail: Floats  # every so many cells' values, with NaN for no data
    notes: tuple[str, ...]


def is_raster(path: Path, start: bytes) -> bool:
    is_companion = path.suffix.lower() in (".ovr", ".msk")  # which are TIFFs too
    return (
        path.suffix.lower() in RASTER_SUFFIXES or is_ascii_grid(start) or (start.startswith(_TIFF) and not is_companion)
    )


def parse_classes(text: str) -> list[tuple[float, float]]:
    """From such as "41-43, 90", each class as its least and greatest value."""
    matches = [_CLASS.fullmatch(part) for part in re.split("[,;]", text) if part.strip()]
    if not all(matches):
        raise Question(f"“{text}” is not a list of classes such as 41,42,43 or a range such as 0.5-1.", "classes")
    return [(float(match[1]), float(match[2] or match[1])) for match in matches if match]


def read_grid(path: Path, progress: Progress) -> RasterLayout:
    with opened_raster(path) as raster:
        if raster.transform.is_identity or raster.transform.is_degenerate or not np.isfinite(raster.transform).all():
            raise UserError("It is a picture with no position or cell size. To trace it, add it under Layers.")
        if raster.driver == "AAIGrid":
            require_sound_values(Path(raster.name), raster.width, raster.height, progress)
        colours = {"red", "green", "blue"}
        bands = {
            number: description or (kind.name if kind.name in colours else "")
            for number, description, kind in zip(raster.indexes, raster.descriptions, raster.colorinterp, strict=True)
            if number not in alpha_bands(raster)
        }
        crs = raster.crs.to_wkt() if raster.crs else system_beside(path)
        return RasterLayout(raster.width, raster.height, raster.transform, crs, bands, len(raster.subdatasets) or 1)


def read_habitat(path: Path, band: int, classes: str, region: Any, in_degrees: bool, progress: Progress) -> Habitat:
    """`region` is a polygon in the file's coordinates, or None for all of it. In degrees it may cross the seam."""
    wanted = parse_classes(classes)
    with opened_raster(path) as raster, raster_library() as rasterio:
        turn = _columns_round_the_world(raster) if in_degrees else 0
        left, top, right, bottom = _window(raster, region, turn)
        if (count := (right - left) * (bottom - top)) > MOST_CELLS:
            raise Question(f"It has {count:,} cells, and the limit is {MOST_CELLS:,}. Crop it to a study area.", "crop")
        cells, counts = np.zeros((bottom - top, right - left), dtype=bool), Counter[float]()
        step, low, high = max(BLOCK_CELLS // (right - left), 1), math.inf, -math.inf
        stride, thumbnail = max(cells.shape) // _THUMBNAIL_CELLS + 1, []
        for start in range(top, bottom, step):
            progress.step((start - top) / (bottom - top), "Reading cells")
            values, known = _wrapped_values(raster, band, (start, min(start + step, bottom)), (left, right), turn)
            if region is not None:
                corner = raster.transform @ rasterio.Affine.translation(left, start)
                known &= rasterio.features.geometry_mask([region], values.shape, corner, invert=True)
            for least, greatest in wanted:
                cells[start - top : start - top + step] |= known & (values >= least) & (values <= greatest)
            sparse = np.s_[(top - start) % stride :: stride, ::stride]
            thumbnail.append(np.where(known[sparse], values[sparse], np.nan))
            found, numbers = np.unique(values[known], return_counts=True)
            low, high = min([low, *found[:1].tolist()]), max([high, *found[-1:].tolist()])
            counts.update(dict(zip(map(float, found[: _MOST_CLASSES + 1].astype(str)), numbers.tolist(), strict=False)))
        if cells.shape[1] == turn and cells[:, 0].any() and cells[:, -1].any():
            empty = int(cells.any(axis=0).argmin())  # the seam moves to where it cuts no patch
            cells, left = np.roll(cells, -empty, axis=1), left + empty
        listed = dict(sorted(counts.items())) if len(counts) <= _MOST_CLASSES else {}
        transform = raster.transform @ rasterio.Affine.translation(left, top)
        return Habitat(cells, transform, listed, (low, high), np.vstack(thumbnail), tuple(band_notes(raster, band)))


def _wrapped_values(raster: Any, band: int, rows: Span, columns: Span, turn: int) -> tuple[Any, Booleans]:
    """Columns beyond one side of the raster are taken from the other, `turn` columns away."""
    left, right = columns
    if left >= 0 and right <= raster.width:
        return band_values(raster, band, (rows, columns))
    shape = rows[1] - rows[0], right - left
    values, known = None, np.zeros(shape, dtype=bool)
    for shift in (-turn, turn, 0):
        first, last = max(left + shift, 0), min(right + shift, raster.width)
        if first < last:
            part = np.s_[:, first - shift - left : last - shift - left]
            piece, known[part] = band_values(raster, band, (rows, (first, last)))
            values = np.zeros(shape, piece.dtype) if values is None else values
            values[part] = piece
    return np.zeros(shape) if values is None else values, known


def _columns_round_the_world(raster: Any) -> int:
    """0 unless the rows run along the parallels."""
    transform = raster.transform
    return 0 if transform.b or transform.d else round(360 / abs(transform.a))


def _window(raster: Any, region: Any, turn: int) -> tuple[int, int, int, int]:
    if region is None:
        return 0, 0, min(raster.width, turn or raster.width), raster.height  # a world map may repeat its first column
    columns, rows = ~raster.transform @ tuple(shapely.get_coordinates(region).T)
    left, right = np.floor(columns.min()), np.ceil(columns.max())
    if not (turn and (left + turn < raster.width or right > turn)):
        left, right = np.clip([left, right], 0, raster.width)
    top, bottom = np.clip([np.floor(rows.min()), np.ceil(rows.max())], 0, raster.height)
    if not (left < right and top < bottom):
        raise Question("The study area lies outside the raster.", "crop")
    return int(left), int(top), int(right), int(bottom)


@contextmanager
def opened_raster(path: Path) -> Iterator[Any]:
    try:
        with path.open("rb") as file:
            start = file.read(100)
    except OSError as error:
        raise UserError(f"It cannot be read: {cause_of(error)}.") from None
    if not start.startswith(_TIFF) and not is_ascii_grid(start):
        refuse_unread_format(path, start)
        raise UserError("It is neither a GeoTIFF nor an ASCII grid (which begins with “ncols”).")
    for mask in path.resolve().parent.glob("*.[mM][sS][kK]"):
        if mask.stem.lower() == path.resolve().name.lower() and not start_of(mask).startswith(_TIFF):
            raise UserError(f"Its mask, “{mask.name}”, is not a TIFF. Save the raster again from a GIS.")
    with raster_library() as rasterio, tempfile.TemporaryDirectory(prefix="refugia-") as folder:
        if not (start.startswith(_TIFF) or start.isascii()):
            path = as_plain_text(path, Path(folder))
        warnings.filterwarnings("ignore", category=rasterio.errors.NotGeoreferencedWarning)
        try:
            how = {"driver": "GTiff"} if start.startswith(_TIFF) else {"driver": "AAIGrid", "DATATYPE": "Float64"}
            with rasterio.open(path.resolve(), **how) as raster:
                yield raster
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError) as error:
            raise UserError(f"The raster is damaged or cut short ({error.__cause__ or error}).") from None
