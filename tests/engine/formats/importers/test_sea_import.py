"""Habitat, depths, currents, effort and protection, from small invented files."""

import numpy as np
import pytest
import shapely
from scipy.io import netcdf_file

from engine.core.errors import UserError
from engine.formats.importers.sea.protection import likely_first
from engine.formats.study_file import read_study, write_study
from engine.geography.plane import systems_of
from engine.geography.systems import LON_LAT
from engine.models.reserves.fish.map.seabed import seabed_of
from tests.engine.formats.samples import asked, geojson, imported, raster, true_area

UTM = "EPSG:32626", 500_000, 1_100_000, 1000  # in the open Atlantic, with cells of 1 km
BOXES = [shapely.box(-30, 10, -29.9, 10.1), shapely.box(-29.7, 10, -29.5, 10.1)]


def ground(study):
    return seabed_of(study, study.species[0])


def capacity(study):
    return sum(grade.quality * grade.shape.area for grade in ground(study).grades)


def on_plane(study, *points):
    return np.column_stack(LON_LAT.convert(*np.transpose(points).astype(float), systems_of(study.projection)[0]))


def netcdf(path, axes, variables, **attributes):
    with netcdf_file(path, "w") as file:
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "d", (name,))[:] = values
        for name, values in variables.items():
            variable = file.createVariable(name, "f", tuple(axes))
            variable[:] = np.broadcast_to(values, [len(each) for each in axes.values()])
            for key, value in attributes.items():
                setattr(variable, key, value)
    return path


def test_polygons_take_their_quality_from_a_column(tmp_path):
    path = geojson(tmp_path / "reef.geojson", BOXES, cover=[80, 20], other=[1, 2])
    assert asked(path, role="habitat", quality="cover") == ("best",)
    study, log = imported(path, role="habitat", quality="cover", best=100)
    assert capacity(study) == pytest.approx(0.8 * true_area(BOXES[0]) + 0.2 * true_area(BOXES[1]), rel=1e-4)
    assert "other" in " ".join(log.unused)


def test_suitability_keeps_its_total_and_classes_are_picked(tmp_path):
    cells = np.random.default_rng(0).random((12, 15))
    study, _ = imported(raster(tmp_path / "suit.tif", cells, *UTM), role="habitat")
    assert capacity(study) == pytest.approx(cells.sum() / 0.9996**2, rel=0.01)
    path = raster(tmp_path / "classes.tif", np.tile([1, 2, 2, 5], (6, 1)).astype("uint8"), *UTM)
    assert asked(path, role="habitat") == ("best", "classes")
    assert ground(imported(path, role="habitat", classes="2")[0]).area == pytest.approx(12, rel=0.03)


@pytest.mark.parametrize(("factor", "unit"), [(-1, "m"), (1, "m"), (-1 / 0.3048, "ft")])
def test_a_band_of_depths_lies_between_the_cells(tmp_path, factor, unit):
    path = raster(tmp_path / "depth.tif", factor * np.tile(10.0 * np.arange(1, 21), (30, 1)), *UTM)
    assert "depth_unit" in asked(path, role="depths", deepest=68)
    study, _ = imported(path, role="depths", shallowest=23, deepest=68, depth_unit=unit)
    assert ground(study).area == pytest.approx(4.5 * 30, rel=0.03)
    assert "deepest" in asked(path, role="depths", shallowest=500, deepest=600, depth_unit=unit)


@pytest.mark.parametrize("way", [1, -1])
def test_a_current_is_the_mean_of_its_times_at_the_chosen_level(tmp_path, way):
    latitude = np.array([10, 10.1, 10.3, 10.6, 11, 11.5, 12.1])[::way]
    axes = {"time": [0, 1], "depth": [0, 50], "lat": latitude, "lon": np.arange(329, 331.1, 0.25)}
    east = np.multiply.outer(np.outer([1, 3], [1, 2]), latitude - 9)[..., None]
    path = netcdf(tmp_path / "flow.nc", axes, {"uo": east, "vo": -5, "salt": 35}, units="cm s-1")
    assert asked(path, role="current") == ("level",)
    study, log = imported(path, role="current", level="depth 50")
    found = study.current_field.at(on_plane(study, (-30, 10.5), (-30, 11.7)))
    assert found == pytest.approx(np.array([[0.06, -0.05], [0.108, -0.05]]), abs=1e-3)
    assert "salt" in " ".join(log.unused)
    write_study(study, tmp_path / "saved.refugia")
    assert read_study(tmp_path / "saved.refugia") == study


def test_a_current_keeps_its_bearing_far_north_and_across_180(tmp_path):
    axes = {"lat": np.arange(60, 80.0), "lon": np.arange(-180, 180.0)}
    path = netcdf(tmp_path / "world.nc", axes, {"u": 0, "v": 0.1}, units="m/s")
    assert asked(path, role="current") == ("crop",)
    study, _ = imported(path, role="current", crop=(170, 73, -170, 77))
    for longitude in (172, 180, -172):
        here, north = on_plane(study, (longitude, 75), (longitude, 75.01))
        expected = 0.1 * (north - here) / np.hypot(*north - here)
        assert study.current_field.at(here[None])[0] == pytest.approx(expected, abs=1e-3)


def test_a_geotiff_is_asked_its_bands_and_its_unit(tmp_path):
    cells = np.full((5, 5), 20.0)
    path = raster(tmp_path / "flow.tif", [cells, 0 * cells], *UTM)
    assert asked(path, role="current") == ("east", "north")
    bands = {"role": "current", "east": "Band 1", "north": "Band 2"}
    assert asked(path, **bands) == asked(path, **bands, speed_unit="m/s") == ("speed_unit",)
    east, north = (raster(tmp_path / name, each, *UTM) for name, each in (("u.tif", cells), ("v.tif", 0 * cells)))
    assert asked(east, role="current") == ("north_file",)
    for study, _ in (
        imported(path, **bands, speed_unit="cm/s"),
        imported(east, role="current", north_file=north, speed_unit="cm/s"),
    ):
        assert study.current_field.at(np.zeros((1, 2)))[0] == pytest.approx([0.2, 0], abs=1e-3)


@pytest.mark.parametrize("share", [0, 0.05, 0.5, 0.95])
def test_a_netcdf_file_that_is_cut_short_is_refused(tmp_path, share):
    path = netcdf(tmp_path / "flow.nc", {"lat": np.arange(10, 12, 0.1), "lon": np.arange(20.0)}, {"u": 0.1, "v": 0.1})
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(UserError, match=r"cut short|not a NetCDF"):
        imported(path, role="current", speed_unit="m/s")


def test_effort_is_spread_over_its_areas(tmp_path):
    path = geojson(tmp_path / "blocks.geojson", BOXES, hours=[10, 10])
    sea, _ = imported(path, role="habitat")
    assert asked(path, role="effort", effort="hours") == ("effort_per",)
    points = on_plane(sea, (-29.95, 10.05), (-29.6, 10.05), (-29.8, 10.05))
    for per, second in (("area", 0.5), ("km2", 1)):
        study, _ = imported(path, sea, role="effort", effort="hours", effort_per=per)
        assert study.fleet.access(points) == pytest.approx([1, second, 0], rel=1e-3)
    study, log = imported(raster(tmp_path / "e.tif", [[4.0, 0]], "EPSG:4326", -30.2, 10.3, 0.4), sea, role="effort")
    assert study.fleet.access(points[:2]).tolist() == [1, 0]
    assert "no fishing on 6" in log.warnings[0]  # two thirds


def test_numbers_for_protection_are_asked_their_meaning(tmp_path):
    path = geojson(tmp_path / "zones.geojson", BOXES, level=[100, 25])
    assert asked(path, role="reserves", protection="level") == ("protection_as",)
    study, _ = imported(path, role="reserves", protection="level", protection_as="stopped%")
    assert [reserve.take for reserve in study.reserves] == [0, 0.75]


def test_a_column_of_zone_types_is_pointed_out_and_offered_first(tmp_path):
    path = geojson(tmp_path / "zones.geojson", BOXES, OBJECTID=[1, 2], Type=["SMR", "SMCA"])
    assert "they differ in “Type” (SMCA and SMR)" in imported(path, role="reserves")[1].warnings[0]
    assert not any("no-take" in text for text in imported(path, role="reserves", protection="none")[1].warnings)
    assert likely_first(["OBJECTID", "NAME", "Type"]) == ["Type", "OBJECTID", "NAME"]
