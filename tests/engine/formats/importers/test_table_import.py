import zipfile

import pytest
import xlsxwriter

from engine.core.errors import UserError
from engine.formats.importers import importing
from engine.tables.questions import Question
from tests.engine.formats.samples import ELLIPSOID, MEADOWS, apart, asked, imported, text_file

DEGREES = "id,x,y,ha\na,-3.251,55.952,15\nb,-3.305,55.901,25\nc,-3.125,55.875,20\n"


def test_units_come_from_the_headers_and_the_study_stays_plain(tmp_path):
    study, log = imported(text_file(tmp_path, MEADOWS))
    expected = {"id": "Étang Müller", "x": 431.4697, "y": 5430.04977, "area": 0.0125}
    assert study.patches[0].model_dump(exclude_defaults=True) == pytest.approx(expected)
    assert log.headline == "3 patches, 12.3596 km² of habitat"
    assert not log.warnings


def test_a_workbook_gives_the_same_patches(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "ponds.xlsx", {"strings_to_numbers": True}) as book:
        book.add_worksheet("Notes").write(0, 0, "Surveyed in May")
        sheet = book.add_worksheet("Ponds")
        sheet.write(0, 0, "Ponds of the valley")
        for row, line in enumerate(MEADOWS.splitlines(), 2):
            sheet.write_row(row, 1, line.split(","))
    assert imported(tmp_path / "ponds.xlsx")[0].patches == imported(text_file(tmp_path, MEADOWS))[0].patches


def test_missing_units_are_asked_for(tmp_path):
    path = text_file(tmp_path, MEADOWS.replace(" (m)", "").replace(" (ha)", ""))
    assert asked(path) == ("area_unit",)
    assert asked(path, area_unit="ha") == ("crs", "length_unit")


def test_degrees_are_not_taken_for_metres(tmp_path):
    path = text_file(tmp_path, DEGREES)
    assert "crs" in asked(path)
    assert "crs" in asked(path, length_unit="m")
    assert "crs" in asked(path, crs="EPSG:32630")
    assert apart(imported(path, length_unit="m", crs="local")[0]) < 1e-4


@pytest.mark.parametrize(("text", "options"), [(DEGREES, {"crs": "4326"}), (DEGREES.replace("x,y", "Long,LAT"), {})])
def test_distances_from_longitude_and_latitude_are_true(tmp_path, text, options):
    study, _ = imported(text_file(tmp_path, text), **options)
    assert apart(study) == pytest.approx(ELLIPSOID.inv(-3.251, 55.952, -3.305, 55.901)[2] / 1000, rel=1e-6)


def test_points_on_both_sides_of_180_are_neighbours(tmp_path):
    study, _ = imported(text_file(tmp_path, "lon,lat,ha\n179.99,-17,1\n-179.99,-17,1\n"))
    assert apart(study) == pytest.approx(ELLIPSOID.inv(179.99, -17, -179.99, -17)[2] / 1000, rel=1e-6)


def test_swapped_longitude_and_latitude_are_noticed(tmp_path):
    with pytest.raises(Question, match="swapped"):
        imported(text_file(tmp_path, "lon,lat,ha\n35.1,-120.2,1\n35.2,-120.3,1\n"))


def test_an_extent_too_large_for_a_plane_is_warned_of(tmp_path):
    _, log = imported(text_file(tmp_path, "lon,lat,ha\n-9,38,1\n40,62,1\n"))
    assert "too far for one flat plane" in log.warnings[0]


def test_faulty_rows_are_listed_and_left_out_only_on_request(tmp_path):
    faulty = (
        "\nDry,431000,5430000,0\nLost,,5430000,2\nNil,0,0,2\nOdd,431000,5430000,1,5\nNorth marsh,431001,5430001,2\n"
    )
    path = text_file(tmp_path, MEADOWS + faulty)
    causes = ["6 (“Dry”): its area is zero", "7 (“Lost”): it has no value in “X", "8 (“Nil”): its position is zero"]
    with pytest.raises(Question) as caught:
        imported(path)
    for cause in [*causes, "9 (“Odd”): it has 5 cells", "duplicate of row 4"]:
        assert cause in str(caught.value)
    study, log = imported(path, skip_invalid=True)
    assert (len(study.patches), len(log.left_out)) == (3, 5)


def test_the_origin_of_a_local_grid_is_a_position(tmp_path):
    assert len(imported(text_file(tmp_path, "x_km,y_km,ha\n0,0,1\n3,4,1\n5,1,1\n"))[0].patches) == 3


def test_a_row_of_totals_is_no_patch(tmp_path):
    study, log = imported(text_file(tmp_path, MEADOWS + "Total,1298404.2,16288998.1,1235.955\n"))
    assert len(study.patches) == 3
    assert log.left_out[0].place == "Row 5"


def test_surveys_and_costs_come_along(tmp_path):
    text = "id,x_km,y_km,ha,Cost (€),Occ 2009,Occ 1998,Mown2008\na,1,1,2,€ 1200,yes,0,1\nb,2,1,3,,NA,7,0\n"
    study, _ = imported(text_file(tmp_path, text))
    assert study.survey_years == (1998, 2009)
    assert [(patch.surveys, patch.cost) for patch in study.patches] == [((0, 1), 1200), ((1, None), None)]


def test_adding_lines_up_planes_names_and_surveys(tmp_path):
    first, _ = imported(text_file(tmp_path, "id,lon,lat,ha,n_2010\na,10,50,1,3\n"))
    both, _ = imported(text_file(tmp_path, "id,lon,lat,ha,n_2005\na,10.1,50,1,0\n"), first)
    assert [(patch.id, patch.surveys) for patch in both.patches] == [("a", (None, 1)), ("a (2)", (0,))]
    assert both.survey_years == (2005, 2010)
    assert apart(both) == pytest.approx(ELLIPSOID.inv(10, 50, 10.1, 50)[2] / 1000, rel=1e-6)
    assert both.parameters == first.parameters
    with pytest.raises(Question, match="needs a coordinate system"):
        imported(text_file(tmp_path, MEADOWS), first)


def test_conefor_files_are_laid_out_and_say_so(tmp_path):
    nodes = text_file(tmp_path, "1 100\n2 200\n3 300\n4 50\n", "nodes.txt")
    distances = text_file(tmp_path, "1 2 3000\n2 3 4000\n1 3 5000\n3 1 5000\n", "distances.txt")
    assert asked(nodes) == ("distances",)
    assert asked(nodes, distances=distances, area_unit="m2") == ("length_unit",)
    study, log = imported(nodes, distances=distances, area_unit="m2", length_unit="m")
    assert study.distances == (("1", "2", 3), ("2", "3", 4), ("1", "3", 5))
    assert [apart(study, *pair) for pair in ((0, 1), (1, 2), (0, 2))] == pytest.approx([3, 4, 5], rel=0.01)
    assert "laid out" in log.text()


@pytest.mark.parametrize(("line", "cause"), [("1 9 5", "“9” is not among"), ("2 1 7", "another distance")])
def test_faulty_distances_are_named(tmp_path, line, cause):
    nodes, distances = text_file(tmp_path, "1 100\n2 200\n"), text_file(tmp_path, f"1 2 3\n{line}\n", "distances.txt")
    with pytest.raises(Question, match=f"row 2: .*{cause}"):
        imported(nodes, distances=distances, area_unit="ha", length_unit="km")


def test_too_many_rows_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(importing, "MOST_ROWS", 2)
    with pytest.raises(UserError, match="3 rows, and the limit is 2"):
        imported(text_file(tmp_path, MEADOWS))


def test_rival_areas_are_a_question_unless_they_agree(tmp_path):
    text = "x_km,y_km,area_ha,{}\n0,0,2,{}\n"
    assert asked(text_file(tmp_path, text.format("habitat_ha", 1))) == ("area",)
    study, log = imported(text_file(tmp_path, text.format("area_m2", 20_010)))
    assert study.patches[0].area == 0.02
    assert "“area_m2”" in log.unused[0]


def test_a_column_of_units_is_used(tmp_path):
    study, _ = imported(text_file(tmp_path, "x_km,y_km,area,unit\n0,0,2,ha\n1,1,500,m²\n"), area_unit="ha")
    assert study.patches.columns.area == pytest.approx([0.02, 0.0005])


def test_a_patch_of_quality_0_is_no_habitat(tmp_path):
    study, log = imported(text_file(tmp_path, "x_km,y_km,ha,q,occ\n0,0,2,0.5,0\n1,1,3,0,1\n"), quality="q")
    assert [patch.quality for patch in study.patches] == [0.5, 0]
    assert log.headline == "2 patches, 0.02 km² of habitat" and not log.left_out
    assert log.warnings[-1].endswith("found in: “2”.")


@pytest.mark.parametrize("code", ["-9", "-999", "999"])
@pytest.mark.parametrize("headers", ["occ_2018,occ_2019", "2018,2019", "Dc2018,Dc2019", "Occupied 2018,presence_2019"])
def test_a_code_among_the_surveys_means_not_visited(tmp_path, code, headers):
    study, log = imported(text_file(tmp_path, f"x_km,y_km,ha,{headers}\n0,0,1,1,{code}\n1,1,1,0,1\n2,1,1,0,0\n"))
    assert [patch.surveys for patch in study.patches] == [(1, None), (0, 1), (0, 0)]
    assert code in log.warnings[0]


def test_two_series_of_surveys_are_a_question(tmp_path):
    text = "x_km,y_km,ha,frog_2018,frog_2019,newt_2018,newt_2019\n0,0,1,1,0,0,1\n"
    assert asked(text_file(tmp_path, text)) == ("surveys",)


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("a.dxf", "0\nSECTION", "AutoCAD.*GeoPackage"),
        ("a.nc", "", "NetCDF.*GeoTIFF"),
        ("a.grd", "DSAA\n", "Surfer"),
        ("a.csv", "%PDF-1", "PDF.*CSV"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, name, content, advice):
    with pytest.raises(UserError, match=advice):
        imported(text_file(tmp_path, content, name))


def test_an_open_document_with_a_far_cell_is_refused_before_it_is_loaded(tmp_path):
    cell = '<table:table-cell office:value-type="float" office:value="1"/>'
    gaps = '<table:table-row table:number-rows-repeated="999999"/><table:table-row>'
    gaps += '<table:table-cell table:number-columns-repeated="900"/>'
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as book:
        book.writestr("content.xml", f"<table:table><table:table-row>{cell}</table:table-row>{gaps}{cell}")
    with pytest.raises(UserError, match="stray cells"):
        imported(tmp_path / "a.ods")
