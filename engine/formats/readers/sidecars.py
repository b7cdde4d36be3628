"""The small files that stand beside a layer, a raster or a picture and say where it lies."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from affine import Affine

from engine.core.errors import UserError
from engine.core.files import read_bytes
from engine.tables.text import decode


def system_beside(path: Path) -> str:
    """The text of its .prj. GDAL reads none beside a TIFF, and elsewhere only Esri's wording."""
    prj = _beside(path, ".prj")
    return decode(read_bytes(prj), can_choose=False)[0].strip() if prj else ""


def world_file_of(path: Path) -> Path | None:
    suffix = path.suffix.lower()
    return _beside(path, f"{suffix[:2]}{suffix[-1:]}w", f"{suffix}w", ".wld")


def world_transform(path: Path) -> Any:
    """A world file places the middle of the first pixel, and not its corner."""
    try:
        words = read_bytes(path).lstrip(b"\xef\xbb\xbf").replace(b",", b".").split()
        a, d, b, e, c, f = map(float, words)
    except ValueError:
        raise UserError(f"Its world file, “{path.name}”, does not hold six numbers.") from None
    transform: Any = Affine(a, b, c, d, e, f) @ Affine.translation(-0.5, -0.5)
    if transform.is_degenerate or not np.isfinite(transform).all():
        raise UserError(f"Its world file, “{path.name}”, gives the pixels no size.")
    return transform


def disagreeing_world_file(path: Path, transform: Any) -> str:
    """The name of one that puts a raster elsewhere than the raster itself does."""
    if file := world_file_of(path):
        with suppress(UserError):
            in_cells = ~transform @ world_transform(file)
            if np.allclose(in_cells[:6], Affine.identity()[:6], rtol=0, atol=[1e-3, 1e-3, 1] * 2):
                return ""
    return file.name if file else ""


def _beside(path: Path, *suffixes: str) -> Path | None:
    """In any letter case."""
    files = {other.name.lower(): other for other in path.parent.glob("*")}
    return next((files[name] for suffix in suffixes if (name := path.stem.lower() + suffix) in files), None)
