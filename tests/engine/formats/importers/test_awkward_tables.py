"""Tables that say the same in other ways. Each is read rightly, or the account says what was not followed."""

import numpy as np
import pytest

from engine.geography.plane import systems_of
from engine.geography.systems import LON_LAT
from tests.engine.formats.samples import apart, asked, imported, text_file


def first_place(study):
    patch = study.patches[0]
    return np.ravel(systems_of(study.projection)[0].convert(np.array([patch.x]), np.array([patch.y]), LON_LAT))


@pytest.mark.parametrize(
    "table",
    [
        "lat;lon;quadrant;ha\n33.51;70.26;SW;1",
        "GPSLatitude;GPSLongitude;GPSLatitudeRef;GPSLongitudeRef;ha\n33.51;70.26;S;W;1",
        "latitud;uno;longitud;dos;ha\n33.51;Sur;70.26;Oeste;1",
        "Y;NS;X;EW;ha\n33.51;S;70.26;W;1",
        "y_deg;y_min;x_deg;x_min;ha\n-33;30.6;-70;15.6;1",
        "lat;lat_arcmin;lat_sekunder;lon;lon_arcmin;lon_sekunder;ha\n-33;30;36;-70;15;36;1",
        "lat;lon;ha\n3330.600S;07015.600W;1",
        "lat;lon;ha\n333036S;0701536W;1",
        "lat;lon;ha\n33.30.36 S;70.15.36 W;1",
        "lat;lon;ha\n33°30'.6 S;70Â°15'36''.0 W;1",
        "широта;долгота;площадь (га)\n33°30'36'' ю.ш.;70°15'36'' з.д.;1",
        "position;ha\nS33 30.6 W70 15.6;1",
    ],
)
def test_degrees(tmp_path, table):
    assert first_place(imported(text_file(tmp_path, table))[0]) == pytest.approx([-70.26, -33.51])


def test_numbered_columns_and_packed_degrees_are_not_taken_at_face_value(tmp_path):
    assert "x" in asked(text_file(tmp_path, "lat1,lat2,lat3,lon1,lon2,lon3,ha\n40,15,36,3,30,36,1\n"))
    assert "40°15′36″" in imported(text_file(tmp_path, "lat_dms,lon_dms,ha\n40.1536,3.3036,1\n"))[1].warnings[0]


EITHER_SIDE = (32, 713551.2, 5542886.7), (33, 286448.8, 5542886.7)  # 2.868 km apart


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("x;y;GZD", "{x};{y};{zone}U"),
        ("x;y;zone", "{x};{y};N{zone}"),
        ("x;y;grid", "{x};{y};WGS 84 / UTM zone {zone}N"),
        ("x;y;zone", "{x};{y};UTM Zone {zone}N (WGS84)"),
        ("x;y;wkid", "{x};{y};326{zone}"),
        ("x;y;geodeticDatum", "{x};{y};EPSG:326{zone}"),
        ("x_km;y_km;zone", "{x}e-3;{y}e-3;{zone}N"),
        ("x;y", "{zone}U {x};{y}"),
        ("where", "{zone}U {x} {y}"),
    ],
)
def test_each_row_s_zone(tmp_path, header, row):
    rows = "".join(row.format(zone=zone, x=x, y=y) + ";1\n" for zone, x, y in EITHER_SIDE)
    assert apart(imported(text_file(tmp_path, f"{header};ha\n{rows}"))[0]) == pytest.approx(2.868, rel=1e-3)


def test_zones_that_no_column_gives_are_suspected(tmp_path):
    path = text_file(tmp_path, "x,y,ha\n" + "".join(f"{x},{y},1\n" for _, x, y in EITHER_SIDE))
    assert "two zones" in imported(path, crs="EPSG:32632")[1].warnings[0]


def test_old_row_numbers_are_no_eastings(tmp_path):
    assert asked(text_file(tmp_path, "X,xc,y,ha\n7,500100,5500100,1\n2,503100,5500100,1\n"), length_unit="m") == ("x",)


@pytest.mark.parametrize(
    "table",
    [
        "x_km,y_km,area\n0,0,2 ha\n3,0,30000 m²",
        "x_km,y_km,area,measure\n0,0,2,ha\n3,0,0.03,km2",
        "Areas in hectares\nx_km,y_km,area\n0,0,2\n3,0,3",
        "x,y,xy_unit,ha\n1000,0,m,2\n4,0,km,3",
        "x_km,y_km,ha\n0,0,2\n3,0,3\n\nSource: field survey\n\n,,5",
    ],
)
def test_units_and_notes_about_the_table(tmp_path, table):
    study, _ = imported(text_file(tmp_path, table + "\n"))
    assert (*study.patches.columns.area, apart(study)) == pytest.approx((0.02, 0.03, 3))


def test_a_unit_that_is_not_followed_is_asked_or_named(tmp_path):
    assert asked(text_file(tmp_path, "x_km,y_km,area ('000 m2)\n0,0,20\n"), area="3") == ("area_unit",)
    assert "“unit”" in imported(text_file(tmp_path, "x_km,y_km,area_ha,unit\n0,0,2,acres\n"))[1].warnings[0]
    path = text_file(tmp_path, "Areas in acres; coordinates in feet\nx,y,area\n0,0,2\n900,0,3\n")
    assert len(imported(path, length_unit="m", area_unit="ha")[1].warnings) == 2


def test_the_unit_given_goes_to_the_distances_where_the_positions_state_their_own(tmp_path):
    links = text_file(tmp_path, "from,to,dist\nA,B,1500\n", "d.csv")
    study, _ = imported(
        text_file(tmp_path, "name,x_km,y_km,ha\nA,0,0,2\nB,1.2,0,3\n"), distances=links, length_unit="m"
    )
    assert (apart(study), study.distances[0][2]) == (1.2, 1.5)


def test_codes_for_no_data_are_no_positions_or_areas(tmp_path):
    table = "x_m,y_m,ha\n500000,5500000,2\n500900,5500000,3\n{}\n"
    assert asked(text_file(tmp_path, table.format("-9999,-9999,1"))) == ("skip_invalid",)
    assert "9999" in imported(text_file(tmp_path, table.format("500000,5509999,9999")))[1].warnings[0]


def surveyed(tmp_path, header, *rows):
    body = "".join(f"{at},0,1,{row}\n" for at, row in enumerate(rows))
    return text_file(tmp_path, f"x_km,y_km,ha,{header}\n{body}")


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("occ98,occ99,occ03", ("1,,0", "0,1,1")),
        ("Y98,Y99,Y03", ("1,,0", "0,1,1")),
        ("occ_1998,1999,Present 2003", ("1,,0", "0,1,1")),
        ("Jun 1998,July 1999,May 2003", ("1,,0", "0,1,1")),
        ("frog_1998,frogs_1999,frog_2003", ("1,,0", "0,1,1")),
        ("nests1998,nests1999,nests2003", ("5,,0", "0,7,3")),
        ("occ_1998,occ_1999,occ_2003", ("+,,-", "-,+,+")),
        ("occ_1998a,occ_1998b,occ_1999,occ_2003", ("0,1,,0", "0,0,1,1")),
        (
            ",".join(f"grazed_{year}" for year in range(1998, 2002)) + ",occ98,occ99,occ03",
            ("1,1,1,0,1,,0", "0,1,0,0,0,1,1"),
        ),
    ],
)
def test_surveys(tmp_path, header, rows):
    study, _ = imported(surveyed(tmp_path, header, *rows))
    assert study.survey_years == (1998, 1999, 2003)
    assert [patch.surveys for patch in study.patches] == [(1, None, 0), (0, 1, 1)]


def test_columns_of_one_year_are_repeat_visits_and_numbered_ones_are_put_in_order(tmp_path):
    patch = imported(surveyed(tmp_path, "occ_2018_1,occ_2018_2,occ_2019_1", "1,0,0"))[0].patches[0]
    assert (patch.surveys, patch.repeat_visits) == ((1, 0), ((2018, 2, 1),))
    assert imported(surveyed(tmp_path, "survey3,survey1,survey2", "0,1,1"))[0].patches[0].surveys == (1, 1, 0)


def test_doubtful_surveys_are_asked_or_named(tmp_path):
    for rows in (("1,x", "0,1"), ("O,N", "N,O")):
        assert "skip_invalid" in asked(surveyed(tmp_path, "occ_2018,occ_2019", *rows))
    for rows, words in ((("1,88", "0,1"), "88"), (("x,", ",x"), "only presences")):
        assert words in imported(surveyed(tmp_path, "occ_2018,occ_2019", *rows))[1].warnings[0]
    study, log = imported(surveyed(tmp_path, "extinct_2018,extinct_2019", "0,1", "1,0"))
    assert not study.survey_years and "extinct_2018" in log.unused[0]


def test_visits_with_a_spreadsheet_s_dates_and_thousands(tmp_path):
    visits = text_file(tmp_path, 'patch,date,count\nA,43617,"1,200"\nA,43983,0\nB,43617,0\n', "visits.csv")
    study, _ = imported(text_file(tmp_path, "name,x_km,y_km,ha\nA,0,0,1\nB,1,0,1\n"), survey_file=visits)
    assert (study.survey_years, study.patches[0].surveys) == ((2019, 2020), (1, 0))


NODES, PAIRS = "name,ha\nA,2\nB,3\nC,4\n", "A,B,1.5\nB,C,0.8\nA,C,2.1\n"


@pytest.mark.parametrize(
    "table",
    [
        *(f"from,to,{header}\n{PAIRS}" for header in ("DISTKM", "km_dist", "Distance [km] by road", "kilómetros")),
        f"# units: km\nfrom,to,dist\n{PAIRS}",
        "from,to,dist\nA,B,1.5 km\nB,C,800 m\nA,C,2100\n",
        "from,to,gap,width_m\nA,B,1500,9\nB,C,800,9\nA,C,2100,9\n",
        ",A,B,C\nA,0,1.5,2.1\nB,1.5,0,0.8\nC,2.1,0.8,0\nAll distances in km\n",
        "3\nA 0\nB 1500 0\nC 2100 800 0\n",
        "ha,A,B,C,name\n2,0,1500,2100,A\n3,1500,0,800,B\n4,2100,800,0,C\n",
    ],
)
def test_distances(tmp_path, table):
    study, _ = imported(text_file(tmp_path, NODES), distances=text_file(tmp_path, table, "d.csv"), length_unit="m")
    assert {first + second: km for first, second, km in study.distances} == {"AB": 1.5, "BC": 0.8, "AC": 2.1}


@pytest.mark.parametrize("header", ["dist_nm", "distance (nautical miles)", "dist (100 m)", "dist_deg", "log_dist"])
def test_distances_in_another_unit_are_a_question(tmp_path, header):
    links = text_file(tmp_path, f"from,to,{header}\n{PAIRS}", "d.csv")
    assert asked(text_file(tmp_path, NODES), distances=links, length_unit="m") == ("distance_unit",)


def test_a_matrix_of_flows_among_other_columns(tmp_path):
    flows = text_file(tmp_path, "A,B,site,remarks\n0,0.2,A,x\n0.1,0,B,y\n", "flows.csv")
    study, log = imported(text_file(tmp_path, "name,x_km,y_km,ha\nA,0,0,1\nB,1,0,1\n"), flows=flows, flows_from="rows")
    assert list(study.flows) == [("A", "B", 0.2), ("B", "A", 0.1)] and "remarks" in log.unused[0]
