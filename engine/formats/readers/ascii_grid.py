"""Checks on an ASCII grid. GDAL takes values as they come, so one too many would shift every row after it."""

import re
from collections import Counter
from pathlib import Path

from engine.core.errors import UserError
from engine.core.files import read_bytes
from engine.core.progress import Progress
from engine.tables.text import decode

_KEYS = re.compile(rb"ncols|nrows|[xy]ll(?:corner|center)|cellsize|d[xy]|nodata_value", re.IGNORECASE)
_VALUE = re.compile(rb"[+-]?(?:(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?|nan|inf)", re.IGNORECASE)


def is_ascii_grid(start: bytes) -> bool:
    return bool(
        re.match(
            rb"[\s\x80-\xff]*(?:ncols|nrows|[xy]ll(?:corner|center)|cellsize)[ \t]+-?\d",
            start.replace(b"\0", b""),
            re.IGNORECASE,
        )
    )


def as_plain_text(path: Path, folder: Path) -> Path:
    """A copy of the grid and its .prj, without the byte-order mark that an editor adds and GDAL refuses."""
    for source, name in ((path, "grid.asc"), (path.with_suffix(".prj"), "grid.prj")):
        if source.exists():
            (folder / name).write_bytes(decode(read_bytes(source))[0].encode())
    return folder / "grid.asc"


def require_sound_values(path: Path, width: int, height: int, progress: Progress) -> None:
    lengths, keys = Counter[int](), set[bytes]()
    with path.open(encoding="latin-1") as file:
        for number, line in enumerate(file, 1):
            progress.check()
            words = line.encode("latin-1").strip(b"\x1a").split()
            if not words:
                continue
            is_header = not lengths and _KEYS.fullmatch(words[0])
            if odd := [word for word in set(words[1:] if is_header else words) if not _VALUE.fullmatch(word)]:
                raise UserError(f"Line {number} holds “{min(odd)[:40].decode('latin-1')}”, which is not a number.")
            if not is_header:
                lengths[len(words)] += 1
            elif words[0].lower() in keys:
                raise UserError(f"Line {number} gives “{words[0].decode()}” a second time.")
            else:
                keys.add(words[0].lower())
    count = sum(length * lines for length, lines in lengths.items())
    if count != width * height:
        raise UserError(
            f"The header declares {width:,} columns and {height:,} rows, which make {width * height:,} values, but the "
            f"grid holds {count:,}. The header is wrong, or the file is damaged or cut short."
        )
    if width != height and (lengths == {height: width} or (lengths.total() == height and len(lengths) > 1)):
        raise UserError(
            f"The header declares {width:,} columns and {height:,} rows, but the grid has {lengths.total():,} rows, "
            f"and some hold {max(lengths):,} values."
        )
