"""Formats that planners have and Refugia does not read, each with what to save it as."""

from pathlib import Path, PurePath

from engine.core.errors import UserError

_LAYER = "Refugia does not read this format ({name}). Save it from a GIS as a GeoPackage or a Shapefile."
_RASTER = "Refugia does not read this format ({name}). Save it from a GIS as a GeoTIFF."
_SEA_GRID = "Refugia reads this format ({name}) only for a sea. For patches, save it from a GIS as a GeoTIFF."
_TABLE = "Refugia does not read this format ({name}). Save its table as CSV or XLSX."
_ARCHIVE = "Refugia does not read this format ({name}). Unpack it, and import the file inside or save that as a zip."
_PROJECT = "This file ({name}) describes a map and holds no data. Save the layer itself as a GeoPackage or a GeoTIFF."
_PICTURE = "This is a picture ({name}). Save a habitat map from a GIS as a GeoTIFF, or use the picture as a backdrop."
_COMPANION = "This file ({name}) only goes with a layer or a raster. Choose the .shp or .tif of the same name."
_TRACK = "Refugia does not read this format ({name}). Save it as GPX."

# The name, the advice, the suffixes, and how such a file starts.
_FORMATS: tuple[tuple[str, str, str, tuple[bytes, ...]], ...] = (
    ("AutoCAD drawing", _LAYER, ".dwg .dxf", (b"AC1015", b"AC1018", b"AC102", b"AC103")),
    ("MicroStation drawing", _LAYER, ".dgn", ()),
    ("GML", _LAYER, ".gml", ()),
    ("FlatGeobuf", _LAYER, ".fgb", (b"fgb\x03",)),
    ("TopoJSON", _LAYER, ".topojson", ()),
    ("GeoJSON sequence", _LAYER, ".geojsonl .geojsons .ndjson", ()),
    ("Parquet or GeoParquet", _LAYER, ".parquet .geoparquet", (b"PAR1\x15",)),
    ("SQLite or SpatiaLite database", _LAYER, ".sqlite .sqlite3 .db .geodatabase", (b"SQLite format 3",)),
    ("Access database or Personal Geodatabase", _LAYER, ".mdb .accdb", (b"\0\x01\0\0Standard ",)),
    ("ArcInfo interchange file", _LAYER, ".e00", ()),
    ("ArcGIS package", _LAYER, ".lpk .lpkx .mpk .mpkx .ppkx", ()),
    ("well-known text or binary", _LAYER, ".wkt .wkb", ()),
    ("Arrow or Feather", _LAYER, ".arrow .feather", (b"ARROW1",)),
    ("S-57 nautical chart", _LAYER, ".000", ()),
    ("OpenStreetMap", _LAYER, ".osm .pbf", ()),
    ("map tiles", _LAYER, ".mbtiles .pmtiles .mvt", ()),
    ("ArcInfo grid", _RASTER, ".adf", ()),
    ("ERDAS Imagine", _RASTER, ".img", (b"EHFA_HEADER",)),
    ("NetCDF", _SEA_GRID, ".nc .nc4 .cdf", (b"CDF\x01", b"CDF\x02")),
    ("HDF", _RASTER, ".hdf .h5 .hdf5 .he5", (b"\x89HDF", b"\x0e\x03\x13\x01")),
    ("GRIB", _RASTER, ".grib .grb .grib2 .grb2", ()),
    ("Idrisi raster", _RASTER, ".rst .rdc", ()),
    ("SAGA grid", _RASTER, ".sdat .sgrd", ()),
    ("ENVI or Esri binary grid", _RASTER, ".bil .bip .bsq .flt .hdr", ()),
    ("GRASS ASCII grid", _RASTER, "", (b"north:", b"proj:")),
    ("elevation model", _RASTER, ".hgt .dem .dt0 .dt1 .dt2 .bag", ()),
    ("LiDAR point cloud", _RASTER, ".las .laz", (b"LASF",)),
    ("world file, index or overview", _COMPANION, ".tfw .wld .jgw .pgw .ovr .aux .sbn .sbx .qix .qpj", ()),
    ("Surfer grid", _RASTER, "", (b"DSAA", b"DSBB", b"DSRB")),
    ("R raster", _RASTER, ".gri", (b"[general]",)),
    ("JPEG 2000, ECW or MrSID", _RASTER, ".jp2 .ecw .sid", ()),
    ("GDAL virtual file, VRT", _PROJECT, ".vrt", ()),
    ("QGIS project or style", _PROJECT, ".qgz .qgs .qlr .qml", ()),
    ("ArcGIS project or layer file", _PROJECT, ".mxd .aprx .lyr .lyrx", ()),
    ("MapInfo workspace", _PROJECT, ".wor", ()),
    ("R data", _TABLE, ".rds .rdata .rda", ()),
    ("SPSS, Stata or SAS data", _TABLE, ".sav .dta .sas7bdat", ()),
    ("MATLAB data", _TABLE, ".mat", (b"MATLAB 5",)),
    ("Apple Numbers", _TABLE, ".numbers", ()),
    ("Word or OpenDocument text", _TABLE, ".doc .docx .odt .rtf", (b"{\\rtf",)),
    ("PDF", _TABLE, ".pdf", (b"%PDF-",)),
    ("Garmin FIT or TCX", _TRACK, ".fit .tcx", ()),
    ("Garmin MapSource", _TRACK, "", (b"MsRcf",)),
    ("7-Zip archive", _ARCHIVE, ".7z", (b"7z\xbc\xaf",)),
    ("RAR archive", _ARCHIVE, ".rar", (b"Rar!\x1a",)),
    ("gzip or tar archive", _ARCHIVE, ".gz .tgz .tar .bz2 .xz", (b"\x1f\x8b",)),
    (
        "PNG, JPEG or the like",
        _PICTURE,
        ".png .jpg .jpeg .gif .bmp .webp .svg",
        (b"\x89PNG", b"\xff\xd8\xff", b"GIF89a"),
    ),
)


def start_of(path: Path) -> bytes:
    """Enough of a file to tell its format; nothing if it cannot be read, which its reader will explain."""
    try:
        with path.open("rb") as file:
            return file.read(100)
    except OSError:
        return b""


def holds_unread_data(path: PurePath) -> bool:
    """Whether it may be a layer, a raster or an archive of them."""
    return any(path.suffix.lower() in each[2].split() for each in _FORMATS if each[1] in (_LAYER, _RASTER, _ARCHIVE))


def refuse_unread_format(path: PurePath, start: bytes = b"") -> None:
    by_suffix = [entry for entry in _FORMATS if path.suffix.lower() in entry[2].split()]
    for name, advice, _, _ in by_suffix or [entry for entry in _FORMATS if start.startswith(entry[3])]:
        raise UserError(advice.format(name=name))
