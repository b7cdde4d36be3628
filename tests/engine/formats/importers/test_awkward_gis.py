"""Layers, rasters and NetCDF files as other programs write them, and with their companions missing or at odds."""

import io
import shutil
import zipfile

import numpy as np
import pyproj
import pytest
import shapely
import xlsxwriter
from scipy.io import netcdf_file

from engine.core.errors import UserError
from engine.formats.readers.offline import raster_library, vector_library
from tests.engine.formats.importers.test_sea_import import ground, on_plane
from tests.engine.formats.samples import asked, geojson, imported, layer, projected, raster, text_file, true_area

BOXES = [shapely.box(10 + 0.02 * at, 50, 10.01 + 0.02 * at, 50.005) for at in range(3)]
AREA = sum(map(true_area, BOXES))


def habitat(path, **options):
    return imported(path, **options)[0].patches.columns.area.sum()


@pytest.mark.parametrize("text", ["EPSG:3857", pyproj.CRS(3857).to_wkt(pretty=True)], ids=["code", "WKT2"])
def test_a_prj_in_another_wording_is_followed(tmp_path, text):
    path = layer(tmp_path / "a.shp", [projected(box, 3857) for box in BOXES], "EPSG:3857")
    text_file(tmp_path, text, "a.prj")
    assert habitat(path, length_unit="m") == pytest.approx(AREA, rel=1e-4)
    path = raster(tmp_path / "a.tif", np.ones((2, 2), "uint8"), None, 0, 8_399_738, 2000)  # at 60°N
    assert habitat(path, classes="1", length_unit="m") == pytest.approx(4, rel=0.01)


@pytest.mark.parametrize("part", [".dbf", ".shx"])
def test_a_shapefile_s_parts_must_belong_together(tmp_path, part):
    path, other = layer(tmp_path / "a.shp", BOXES, n=[1, 2, 3]), layer(tmp_path / "b.shp", BOXES[:2], n=[1, 2])
    shutil.copy(other.with_suffix(part), path.with_suffix(part))
    with pytest.raises(UserError, match="do not belong together"):
        imported(path)


def test_a_geojson_s_unknown_system_is_not_taken_for_that_of_gps(tmp_path):
    assert asked(geojson(tmp_path / "a.geojson", BOXES, {"type": "name", "properties": {"name": "Old grid"}})) == (
        "crs",
    )


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def test_what_else_a_file_holds_is_named(tmp_path):
    path = layer(tmp_path / "a.gpkg", BOXES)
    vector_library().raw.write(path, None, [np.arange(2)], ["seen"], layer="visits", driver="GPKG", geometry_type=None)
    (tmp_path / "a.zip").write_bytes(zipped({"a.gpkg": path.read_bytes(), "more.csv": "", "rest.gml": "", "a.pdf": ""}))
    assert imported(tmp_path / "a.zip")[1].unused[0].endswith("“more.csv”, “rest.gml” and “visits”.")


@pytest.mark.parametrize(
    ("name", "joins"), [("WDPA_shp_{0}/WDPA_shp_{0}-polygons", True), ("part{1}", True), ("scenario{1}", False)]
)
def test_only_the_parts_of_one_download_are_joined(tmp_path, name, joins):
    members = {}
    for at, box in enumerate(BOXES):
        own, content = name.format(at, at + 1), geojson(tmp_path / "a.geojson", [box]).read_bytes()
        members |= {f"{own}.geojson": content} if "/" in own else {f"{own}.zip": zipped({"a.geojson": content})}
    (path := tmp_path / "all.zip").write_bytes(zipped(members))
    assert habitat(path) == pytest.approx(AREA) if joins else asked(path) == ("layers",)


def corners(shape):
    return f"<coordinates>{' '.join(f'{x},{y}' for x, y in shape.exterior.coords)}</coordinates>"


def polygon(shape, more=""):
    return f"<Polygon><outerBoundaryIs><LinearRing>{corners(shape)}</LinearRing></outerBoundaryIs>{more}</Polygon>"


HOLE = BOXES[0].buffer(-0.001)


@pytest.mark.parametrize(
    ("inside", "area"),
    [
        ("".join(map(polygon, BOXES)) + "<Point><coordinates>10,50</coordinates></Point>", AREA),
        (polygon(BOXES[0], f"<innerBoundaryIs>{corners(HOLE)}</innerBoundaryIs>"), true_area(BOXES[0] - HOLE)),
        (polygon(BOXES[0], f"<!-- <innerBoundaryIs>{corners(HOLE) * 2}</innerBoundaryIs> -->"), AREA / 3),
    ],
    ids=["ungrouped shapes", "a bare hole", "a comment"],
)
def test_kml(tmp_path, inside, area):
    text = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark>{inside}</Placemark></Document></kml>'
    assert habitat(text_file(tmp_path, text, "a.kml")) == pytest.approx(area, rel=1e-4)


@pytest.mark.parametrize("shown", [0, 1])
def test_a_placemark_that_is_switched_off_is_named(tmp_path, shown):
    marks = f"<Placemark><visibility>{shown}</visibility>{polygon(BOXES[0])}</Placemark>"
    marks += f"<Placemark>{polygon(BOXES[1])}</Placemark>"
    text = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'
    account = imported(text_file(tmp_path, text, "a.kml"))[1].text()
    assert ("switched off in Google Earth were read too (1 in all)" in account) == (not shown)


@pytest.mark.parametrize(
    ("tags", "classes"),
    [({"scale_factor": 0.01}, "0.5-0.9"), ({"_FillValue": 99}, "50-100"), ({"valid_range": "0, 90"}, "50-100")],
)
def test_tags_from_a_conversion_are_followed(tmp_path, tags, classes):
    path = raster(tmp_path / "a.tif", np.array([[80, 80, 1, 99]], "int16"), "EPSG:32632", 5e5, 5.5e6, 1000)
    with raster_library() as rasterio, rasterio.open(path, "r+") as file:
        file.update_tags(1, **tags)
    assert habitat(path.rename(tmp_path / "a.gtiff"), classes=classes) == pytest.approx(2, rel=0.002)


def test_a_world_s_repeated_column_counts_once_and_a_rival_world_file_is_named(tmp_path):
    cells = np.zeros((1, 361), "uint8")
    cells[0, [0, 1, 360]] = 1
    text_file(tmp_path, "2\n0\n0\n-2\n0\n0\n", "a.tfw")
    study, log = imported(raster(tmp_path / "a.tif", cells, "EPSG:4326", -180.5, 1, 1), classes="1")
    assert study.patches.columns.area.sum() == pytest.approx(true_area(shapely.box(0, 0, 2, 1)), rel=1e-3)
    assert "“a.tfw”" in log.text()


def test_hidden_rows_are_mentioned(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([["x_km", "y_km", "ha"], [0, 0, 1], [1, 0, 1]]):
            sheet.write_row(at, 0, row)
        sheet.set_row(2, None, None, {"hidden": True})
    assert "hidden" in imported(tmp_path / "a.xlsx")[1].text()


LONGITUDES, LATITUDES = -30.09 + 0.02 * np.arange(30), 10.01 + 0.02 * np.arange(30)


def netcdf(path, axes, **variables):
    """Each axis is its values and attributes, and each variable its dimensions, values and attributes."""
    with netcdf_file(path, "w") as file:
        for name, (values, _) in axes.items():
            file.createDimension(name, len(values))
        for name, (dimensions, values, about) in ({k: ((k,), *v) for k, v in axes.items()} | variables).items():
            variable = file.createVariable(name, "d", dimensions)
            variable[:] = values
            for key, value in about.items():
                setattr(variable, key, value)
    return path


@pytest.mark.parametrize("names", [("lon", "lat"), ("xt", "yt")])
@pytest.mark.parametrize("way", [1, -1], ids=["rows of latitude", "rows of longitude"])
@pytest.mark.parametrize("columns", [30, 25])
def test_a_netcdf_variable_lies_on_its_own_axes(tmp_path, names, way, columns):
    x, y = np.meshgrid(LONGITUDES[:columns], LATITUDES)
    depths = np.where((abs(x + 29.9) < 0.1) & (abs(y - 10.45) < 0.05), 30, 3000)
    depths[:3, :3] = 5  # under the least valid value
    axes = {"lon": (LONGITUDES + 0.2, {}), "lat": (LATITUDES, {})}  # as of a staggered grid, unless replaced
    units = ({}, {}) if names[0] == "lon" else ({"units": "degrees_east"}, {"units": "degrees_north"})
    axes |= dict(zip(names, zip((x[0], LATITUDES), units, strict=True), strict=True))
    depth = names[::-way], depths if way == 1 else depths.T, {"units": "m", "valid_min": 10.0}
    study, _ = imported(netcdf(tmp_path / "a.nc", axes, depth=depth), role="depths", deepest=100)
    assert ground(study).shape.centroid.coords[0] == pytest.approx(on_plane(study, (-29.9, 10.45))[0], abs=0.5)


def test_each_part_of_a_current_has_its_own_unit_and_sense(tmp_path):
    axes, grid = {"lat": (LATITUDES, {}), "lon": (LONGITUDES, {})}, ("lat", "lon")
    south = grid, 0.2, {"units": "m/s", "standard_name": "southward_sea_water_velocity"}
    path = netcdf(tmp_path / "a.nc", axes, u=(grid, 10, {"units": "cm/s"}), v=south, dir=(grid, 9, {"units": "degree"}))
    study, _ = imported(path, role="current")
    assert study.current_field.at(on_plane(study, (-29.8, 10.3)))[0] == pytest.approx([0.1, -0.2], abs=1e-3)
    assert asked(path, role="current", east="u", north="dir") == ("east", "north")
