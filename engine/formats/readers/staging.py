"""Copies a GIS file and its companions to a scratch folder under plain names, unpacking archives on the way.

GDAL then sees no name that it could take for an address, and writes no journal beside the user's file.
"""

import io
import lzma
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path, PurePath
from typing import IO, Any, NamedTuple

from engine.core.errors import UserError
from engine.core.files import cause_of
from engine.formats.readers.cleaning import CLEANERS
from engine.formats.readers.unread import holds_unread_data, refuse_unread_format, start_of
from engine.tables.limits import MOST_LAYER_MEGABYTES, require_at_most
from engine.tables.text import decode

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_COMPANIONS = {
    ".shp": SHAPEFILE_PARTS,
    ".gpkg": (".gpkg-wal",),
    ".tab": (".dat", ".map", ".id", ".ind", ".dbf"),
    ".mif": (".mid",),
    **dict.fromkeys((".geojson", ".json", ".kml", ".gpx"), ()),
}
_REQUIRED = {
    ".shp": ((".shx",), "“{}” is missing. Keep a Shapefile's .shp, .shx, .dbf and .prj together."),
    ".tab": ((".map", ".id"), "“{}” is missing. Keep a MapInfo table's .tab, .dat, .map and .id together."),
}
_ARCHIVES = (".zip", ".kmz")
_TO_UNPACK = (".tif", ".tiff", ".asc", ".nc", ".csv", ".tsv", ".xlsx", ".xls", ".ods")
_GEODATABASE = ".gdb"
_DEEPEST_ARCHIVE = 3
_PARTS = re.compile(r"wdpa|wdoecm|(?:part|shp|chunk|tile|teil)[ _-]*$", re.IGNORECASE)
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)
_MAPINFO_POINTER = re.compile(rb'^\s*(?:open table|create view|type "?(?:raster|wms|wfs))|isseamless', re.I | re.M)


class DataSet(NamedTuple):
    copy: Path
    name: str
    note: str = ""  # for the account
    series: str = ""  # shared by the parts of one download, which are to be joined


class _Member(NamedTuple):
    name: PurePath
    size: int
    open: Callable[[], IO[Any]]


def main_file(path: Path, start: bytes) -> Path | None:
    """The file or folder that stands for the GIS data of which `path` is a part; None if it is not GIS data."""
    suffix = path.suffix.lower()
    if path.parent.suffix.lower() == _GEODATABASE:
        return path.parent
    if suffix == ".tab":  # also a table with tabs
        return path if _is_mapinfo(start) else None
    if suffix in (*_COMPANIONS, *_ARCHIVES) or (suffix == _GEODATABASE and path.is_dir()):
        return path
    if suffix in (*SHAPEFILE_PARTS, ".mid"):
        return path.with_suffix(".mif" if suffix == ".mid" else ".shp")
    tables = (path.with_suffix(".tab"), path.with_suffix(".TAB")) if suffix in _COMPANIONS[".tab"] else ()
    return next((table for table in tables if _is_mapinfo(start_of(table))), None)


def staged(path: Path, folder: Path) -> tuple[list[DataSet], list[str]]:
    """And the names of any other data in an archive."""
    main = main_file(path, start_of(path))
    try:
        if not path.is_dir():
            path.open("rb").close()
        if main is None:
            refuse_unread_format(path, start_of(path))
            raise UserError("It is not a GIS layer, such as a Shapefile, GeoPackage, GeoJSON or KML, plain or zipped.")
        if main.suffix.lower() in _ARCHIVES:
            with ExitStack() as stack:
                members = _unpacked(stack.enter_context(zipfile.ZipFile(main)), PurePath(), stack, [])
                others = [member.name.name for member in members if _is_other_data(member.name)]
                return _copied([member for member in members if _is_main(member)], members, folder), others
        beside = [other for other in main.parent.iterdir() if other.stem.lower() == main.stem.lower()]
        members = [
            _Member(PurePath(file.relative_to(main.parent)), file.stat().st_size, partial(file.open, "rb"))
            for file in (main.iterdir() if main.is_dir() else beside)
            if file.is_file()
        ]
        mains = [member for member in members if str(member.name).lower() == main.name.lower()]
        return _copied(mains, members, folder), []
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError) as error:
        raise UserError(f"The archive is damaged, cut short or protected by a password ({error}).") from None
    except OSError as error:
        raise UserError(f"It cannot be read: {cause_of(error)}.") from None


def _is_mapinfo(start: bytes) -> bool:
    return start.lstrip(b"\xef\xbb\xbf \r\n").lower().startswith(b"!table")


def _is_main(member: _Member) -> bool:
    if member.name.suffix.lower() != ".tab":
        return member.name.suffix.lower() in _COMPANIONS
    with member.open() as file:
        return _is_mapinfo(file.read(100))


def _is_other_data(name: PurePath) -> bool:
    return name.suffix.lower() in _TO_UNPACK or holds_unread_data(name)


def _unpacked(archive: zipfile.ZipFile, place: PurePath, stack: ExitStack, sizes: list[int]) -> list[_Member]:
    """An archive within counts as a folder. `sizes` gathers those of such archives, which are held in memory."""
    members = []
    for info in archive.infolist():
        name = place / info.filename.replace("\\", "/").lstrip("/")
        if info.is_dir() or name.name.startswith("."):
            continue
        if name.suffix.lower() not in _ARCHIVES:
            members.append(_Member(name, info.file_size, partial(archive.open, info)))
            continue
        if sum(part.lower().endswith(_ARCHIVES) for part in name.parts) > _DEEPEST_ARCHIVE:
            raise UserError("Its archives lie too deep within each other. Unpack it first.")
        sizes.append(info.file_size)
        require_at_most(sum(sizes) / 1e6, MOST_LAYER_MEGABYTES, "MB")
        members += _unpacked(stack.enter_context(zipfile.ZipFile(io.BytesIO(archive.read(info)))), name, stack, sizes)
    return members


def _copied(mains: list[_Member], members: list[_Member], folder: Path) -> list[DataSet]:
    by_name = {str(member.name).lower(): member for member in members}
    copies: dict[Path, _Member] = {}
    origins: dict[Path, PurePath] = {}
    for number, main in enumerate(mains):
        copy = folder / f"{number}{main.name.suffix.lower()}"
        copies[copy], origins[copy] = main, main.name
        required, complaint = _REQUIRED.get(copy.suffix, ((), ""))
        for other in _COMPANIONS[copy.suffix]:
            if companion := by_name.get(str(main.name.with_suffix(other)).lower()):
                copies[copy.with_suffix(other)] = companion
            elif other in required:
                raise UserError(complaint.format(main.name.stem + other))
    for catalogue in (member.name for member in members if member.name.name.lower() == "a00000001.gdbtable"):
        copy = folder / f"{len(origins)}{_GEODATABASE}"
        origins[copy] = catalogue.parent
        tables = (member for member in members if member.name.parent == catalogue.parent)
        copies |= {copy / m.name.name.lower(): m for m in tables if re.fullmatch(r"\w[\w.]*", m.name.name)}
    if not origins:
        _explain_absence(members)
    require_at_most(sum(member.size for member in copies.values()) / 1e6, MOST_LAYER_MEGABYTES, "MB")
    notes = {copy: _write(member, copy) for copy, member in copies.items()}
    series = _series(list(origins.values()))
    return [
        DataSet(copy, stem, notes.get(copy, ""), family)
        for copy, name in origins.items()
        for family, stem in [series.get(name, ("", name.stem))]
    ]


def _explain_absence(members: list[_Member]) -> None:
    for member in members:
        if member.name.suffix.lower() in _TO_UNPACK:
            raise UserError(f"There is no GIS layer here. To import “{member.name.name}”, unpack it first.")
    for member in sorted(members, key=lambda member: -member.size):
        if member.name.suffix.lower() in (".shx", ".cpg", ".mid"):
            raise UserError(f"“{member.name.name}” is only one part of a layer. Keep it with its .shp or .mif file.")
        if member.name.suffix.lower() == ".dbf":
            raise UserError("This dBASE table (.dbf) has no .shp beside it. Keep them together, or save it as CSV.")
        refuse_unread_format(member.name)
    raise UserError("There is no Shapefile (.shp), GeoPackage, File Geodatabase, MapInfo, GeoJSON, KML or GPX here.")


def _write(member: _Member, copy: Path) -> str:
    """Returns any note for the account."""
    copy.parent.mkdir(exist_ok=True)
    with member.open() as source, copy.open("wb") as target:
        shutil.copyfileobj(source, target)
    if copy.suffix == ".tab" and _MAPINFO_POINTER.search(copy.read_bytes()):
        raise UserError("This MapInfo table only points at other data. Save that data as a GeoPackage or a GeoTIFF.")
    if copy.suffix not in CLEANERS:
        return ""
    content = copy.read_bytes()
    if not content.strip() and copy.suffix != ".prj":
        raise UserError(f"“{member.name.name}” is empty.")
    declared = _DECLARED_ENCODING.match(content)
    text, note = decode(content, declared[1].decode() if declared else "", can_choose=False)
    copy.write_bytes(CLEANERS[copy.suffix](text.strip()).encode())
    if copy.suffix == ".kml" and re.search(r"<(?:\w+:)?(?:NetworkLink|GroundOverlay)\b", text):
        return f"{note} Its links to other files and its pictures were not read.".strip()
    return note


def _series(names: list[PurePath]) -> dict[PurePath, tuple[str, str]]:
    """For each of a download's parts: what they share, and its own name without the part's number.

    Protected Planet numbers its archives from 0. Years and scenarios are numbered too, and must not be joined.
    """
    families: dict[str, dict[PurePath, int]] = {}
    for name in names:
        numbered = re.match(r"(.*?)(\d{1,3})(\.zip)?/", name.as_posix(), re.IGNORECASE)
        if numbered and (numbered[3] or _PARTS.search(numbered[1])):
            families.setdefault(numbered[1], {})[name] = int(numbered[2])
    return {
        name: (f"{family}#", name.stem.replace(f"{start}{number}", start.rstrip("_- ")) if start else name.stem)
        for family, numbers in families.items()
        if (first := min(numbers.values())) <= bool(_PARTS.search(family))
        and max(numbers.values()) - first < len(set(numbers.values()))
        for start in [family.rpartition("/")[2]]
        for name, number in numbers.items()
    }
