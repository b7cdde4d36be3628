"""Checks on a Shapefile's parts, which GDAL reads as far as they go without a word."""

from pathlib import Path

from engine.core.errors import UserError
from engine.tables.text import guess_encoding

_HEADER, _INDEX_ENTRY, _TABLE_HEADER = 100, 8, 32  # bytes


def require_whole(path: Path) -> int:
    """Returns how many features it has, with any that are marked as deleted."""
    with path.open("rb") as file:
        declared = 2 * int.from_bytes(file.read(28)[24:], "big")
    if path.stat().st_size < declared:
        raise UserError("The .shp file is cut short.")
    count = (path.with_suffix(".shx").stat().st_size - _HEADER) // _INDEX_ENTRY
    table = _table(path, _TABLE_HEADER)
    if len(table) == _TABLE_HEADER and (rows := int.from_bytes(table[4:8], "little")) != count:
        raise UserError(
            f"Its files do not belong together: the .shx lists {count:,} and the .dbf has {rows:,} features. "
            "Save the layer again from a GIS."
        )
    return count


def attribute_encoding(path: Path) -> tuple[str, str]:
    """For a Shapefile that declares none, where GDAL would assume Latin-1."""
    content = _table(path)
    if len(content) < _TABLE_HEADER or content[29] not in (0, 0x57):  # its code page: none, or "the computer's own"
        return "", ""
    return guess_encoding(content[int.from_bytes(content[8:10], "little") :].replace(b"\0", b" "))


def _table(path: Path, most: int = -1) -> bytes:
    if not (table := path.with_suffix(".dbf")).exists():
        return b""
    with table.open("rb") as file:
        return file.read(most)
