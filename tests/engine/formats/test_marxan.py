import csv
import json

import numpy as np
import pytest
import shapely

from engine.core.errors import UserError
from engine.core.progress import Progress
from engine.formats.marxan.reading import with_planning_units, with_solution
from engine.formats.marxan.writing import write_features, write_solution
from engine.formats.study_file import study_from_bytes, write_study
from engine.geography.plane import converted, systems_of
from engine.geography.systems import LON_LAT
from engine.models.reserves.fish.map.planning.cost import cost_of
from engine.models.reserves.fish.map.planning.task import with_reserves
from tests.engine.models.reserves.fish.studies import island, outline, solved

BOXES = [shapely.box(x, y, x + 4, y + 8) for x in (12, 16, 20, 24) for y in (7, 15)]


def placed(study, longitude=146, latitude=-17):
    plane = f"+proj=laea +lon_0={longitude} +lat_0={latitude} +units=km +datum=WGS84"
    return study.changed(projection={"plane": plane, "source": "EPSG:4326"})


def imported(folder, fields=lambda number: {"PUID": 10 + number}, table="", study=None):
    study = study or placed(island(reserves=()))
    shapes = converted(BOXES, systems_of(placed(study).projection)[0], LON_LAT)
    features = [
        {"type": "Feature", "properties": fields(number), "geometry": shape.__geo_interface__}
        for number, shape in enumerate(shapes)
    ]
    (folder / "pulayer").mkdir(exist_ok=True)
    layer = folder / "pulayer" / "units.geojson"
    layer.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    if table:
        (folder / "input.dat").write_text("BLM 0\r\nINPUTDIR data\r\nPUNAME units.dat\r\n")
        (folder / "data").mkdir(exist_ok=True)
        (folder / "data" / "units.dat").write_text(table)
    return with_planning_units(study, layer, Progress())[0]


def rows_of(path):
    return list(csv.reader(path.read_text().splitlines()))[1:]


def test_the_projects_table_gives_cost_and_status_by_id(tmp_path):
    table = "id\tcost\tstatus\n" + "".join(
        f"{10 + n}\t{n}.125\t{(2, 2, 1, 0, 0, 0, 0, 3)[n]}\n" for n in range(7, -1, -1)
    )
    study = imported(tmp_path, table=table)
    assert [(unit.id, unit.cost) for unit in study.planning_units] == [(str(10 + n), n + 0.125) for n in range(8)]
    assert [(lock.rule, round(lock.shape.shape.area)) for lock in study.locks] == [("in", 64), ("out", 32)]
    assert imported(tmp_path, table=table, study=study) == study
    write_study(study, tmp_path / "study.refugia")
    assert study_from_bytes((tmp_path / "study.refugia").read_bytes()) == study


def test_a_cost_s_comma_is_not_guessed_and_a_project_may_come_from_another_computer(tmp_path):
    table = "id\tcost\n" + "".join(f"{10 + n}\t1,{n}00\n" for n in range(8))
    with pytest.raises(UserError, match=r"1\.1 or 1100|1 or 1000"):
        imported(tmp_path, table=table)
    (tmp_path / "data" / "units.dat").write_text(table + "99\t20.5\n")
    (tmp_path / "input.dat").write_text("INPUTDIR C:\\Marxan\\data\nPUNAME units.dat\n", "utf-16")
    study, account = with_planning_units(placed(island(reserves=())), tmp_path / "pulayer/units.geojson", Progress())
    assert study.planning_units[1].cost == 1100 and "(1 in all): 99" in " ".join(account)


@pytest.mark.parametrize(
    "text", ["PUID,SOLUTION\n10,1\n11,1\n12,0\n17,1\n", "10\n11\n17\n", "10 1\n11 1\n12 0\n17 1\n"]
)
def test_a_solution_becomes_reserves_and_comes_back(tmp_path, text):
    study = imported(tmp_path, lambda number: {"PUID": 10 + number, "Cost": number})
    (tmp_path / "best.txt").write_text(text)
    plan = with_solution(study, tmp_path / "best.txt", Progress())
    assert [round(reserve.shape.shape.area) for reserve in plan.reserves] == [64, 32]
    assert cost_of(plan) == pytest.approx(0 + 1 + 7, abs=0.01)
    write_solution(plan, tmp_path / "out.csv")
    assert [unit for unit, chosen in rows_of(tmp_path / "out.csv") if chosen == "1"] == ["10", "11", "17"]


def test_a_feature_is_the_stock_that_closing_the_unit_adds(tmp_path):
    study = imported(tmp_path, study=placed(island(reserves=(), fish={"fishing": 0.1, "adult_diffusion": 0.05})))
    spec = write_features(study, tmp_path / "ours.dat", Progress())
    assert rows_of(spec) == [["9001", "0.3", "10", "reef_fish_stock_gained"]]
    rows = rows_of(tmp_path / "ours.dat")
    assert [row[:2] for row in rows] == [["9001", str(10 + number)] for number in range(8)]
    closed = with_reserves(study, [{"id": "A", "shape": study.planning_units[2].shape}])
    assert float(rows[2][2]) == pytest.approx(solved(closed).biomass - solved(study).biomass, rel=0.1)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"fields": lambda _: {"id": 1}}, "repeated: 1"),
        ({"fields": lambda n: {"puid": n, "cost": -n}}, "“-1” in “cost” is not a number of 0 or more"),
        ({"fields": lambda n: {"puid": n, "status": n}}, "“4” in “status” is not 0, 1, 2 or 3"),
        ({"table": "id,cost\n10,1\n11,1\n"}, "lacks some of the layer's units: 12"),
        ({"fields": lambda _: {}, "table": "id,cost\n10,1\n11,1\n"}, "lists 2 units, but the layer has 8"),
        ({"study": placed(island(), 100)}, "None of these planning units lies in"),
    ],
)
def test_bad_units_are_refused_with_the_cause(tmp_path, given, words):
    with pytest.raises(UserError, match=words):
        imported(tmp_path, **given)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("planning_unit,number\n10,1\n", "how often"),
        ("planning_unit,solution\n99,1\n", "lacks: 99"),
        ("planning_unit,solution\n10,2\n", "not 0 or 1"),
        ("planning_unit,solution\n10,0\n", "no unit"),
        ("Run,Score,Cost\n1,2,3\n", "not a solution"),
    ],
)
def test_a_bad_solution_is_refused_with_the_cause(tmp_path, text, words):
    (tmp_path / "bad.txt").write_text(text)
    with pytest.raises(UserError, match=words):
        with_solution(imported(tmp_path), tmp_path / "bad.txt", Progress())


def test_the_great_barrier_reefs_best_solution_has_65_of_653_units_and_comes_back_the_same(shared, tmp_path):
    folder = shared / "data" / "great_barrier_reef"
    sea = placed(island(reserves=(), land=(), sea=outline((-500, -500, 500, 500))))
    study, _ = with_planning_units(sea, folder / "hex_planning_units.shp", Progress())
    plan = with_solution(study, folder / "output" / "no_connect_best.txt", Progress())
    assert (len(study.planning_units), cost_of(plan)) == (653, pytest.approx(65, abs=0.01))
    write_solution(plan, tmp_path / "out.csv")
    assert np.array_equal(rows_of(tmp_path / "out.csv"), rows_of(folder / "output" / "no_connect_best.txt"))
