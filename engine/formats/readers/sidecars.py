"""The small files that stand beside a layer or a raster and say where it lies."""

from pathlib import Path
from typing import Any

import numpy as np

from engine.core.files import read_bytes
from engine.tables.text import decode

_WORLD_FILES = (".tfw", ".tifw", ".tiffw", ".wld")


def system_beside(path: Path) -> str:
    """The text of its .prj. GDAL reads none beside a TIFF, and elsewhere only Esri's wording."""
    return next((decode(read_bytes(file))[0].strip() for file in _beside(path, (".prj",))), "")


def disagreeing_world_file(path: Path, transform: Any) -> str:
    """The name of one that puts a TIFF elsewhere than the TIFF itself does."""
    for file in _beside(path, _WORLD_FILES):
        try:
            a, d, b, e, x, y = map(float, read_bytes(file).replace(b",", b".").split())
        except ValueError:
            continue
        cell = abs(transform.determinant) ** 0.5
        sizes_agree = np.allclose([a, b, d, e], np.take(transform, [0, 1, 3, 4]), 0, 1e-3 * cell)
        if not (sizes_agree and np.allclose([x, y], transform @ (0.5, 0.5), 0, cell)):
            return file.name
    return ""


def _beside(path: Path, suffixes: tuple[str, ...]) -> list[Path]:
    files = (path.with_suffix(spelt) for suffix in suffixes for spelt in (suffix, suffix.upper()))
    return [file for file in files if file.is_file()]
