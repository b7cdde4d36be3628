"""The import form's rows for the file itself, its patches and its surveys."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from engine.core.errors import UserError
from engine.core.units import AREA_UNITS, LENGTH_UNITS
from engine.formats.importers.options import (
    MEANINGS_OF_O,
    NO_COLUMN,
    parse_box,
    parse_columns,
    parse_hectares,
)
from engine.formats.readers.sources import Kind
from engine.tables.headers import names_survey, year_in
from engine.tables.text import ENCODINGS
from ui.transfer.attempt import Attempt
from ui.transfer.file_types import LAYER_FILTER, TABLE_FILTER
from ui.transfer.form.controls import (
    Control,
    Entries,
    Entry,
    FileChoice,
    Filter,
    SystemChoice,
    Ticks,
    choice,
    class_entries,
)

_AREAS, _LENGTHS = ({key: unit.label for key, unit in units.items()} for units in (AREA_UNITS, LENGTH_UNITS))


class Row(NamedTuple):
    option: str
    label: str
    make: Callable[[str], Control]
    help: str
    folded: bool = False  # under “More options”


def source_rows(kind: Kind) -> Iterator[Row]:
    """Which part of the file is read."""
    layer = kind == "layer"
    yield Row("layers", "Layer" if layer else "Sheet", choice("layers", _layers), "Which part of the file to read.")
    yield Row("band", "Band", choice("band", lambda tried: tried.contents.bands), "The band that shows the habitat.")
    yield Row(
        "classes",
        "Habitat",
        partial(Ticks, hint="Tick, or type 41-43", parse=str, entries=class_entries),
        "The raster's values that are habitat. A range such as 0.5-1 suits a map of suitability.",
    )


def main_rows(kind: Kind) -> Iterator[Row]:
    layer = kind == "layer"
    yield Row("id", "Name", choice("id", _optional_columns), "The column that names each one.")
    yield Row("x", "x or longitude", choice("x", _columns), "The column of eastings or longitudes.")
    yield Row("y", "y or latitude", choice("y", _columns), "The column of northings or latitudes.")
    yield Row(
        "area",
        "Area",
        choice("area", _columns),
        "The column of areas. Outlines are measured unless you choose one.",
    )
    yield Row("area_unit", "Area unit", choice("area_unit", _AREAS), "The unit of the column of areas.")
    yield Row(
        "length_unit",
        "Length unit",
        choice("length_unit", _LENGTHS),
        "The unit of positions and distances.",
    )
    yield Row(
        "crs",
        "Coordinates",
        SystemChoice,
        "The coordinate system. Type part of its name, such as UTM zone 32N, or its EPSG code.",
    )
    yield Row(
        "land",
        "Land",
        partial(FileChoice, file_filter=LAYER_FILTER),
        "A layer of land, to cut out of the sea in place of the built-in coast.",
    )
    yield Row(
        "world_coast",
        "Built-in coast",
        choice("world_coast", {False: "Do not use it"}, "Use it if there is no file"),
        "The program's own coast of the world, which is good to a few hundred metres.",
    )
    yield Row(
        "survey_file",
        "Survey file",
        partial(FileChoice, file_filter=TABLE_FILTER),
        "Surveys in a table of their own, such as one with a row for each visit: patch, year and count.",
        folded=layer,
    )
    yield Row("year", "Year", choice("year", _visit_columns), "The column of each visit's year or date.")
    yield Row("count", "Count", choice("count", _visit_columns), "The column of the species' count or presence.")
    yield Row("where", "Keep", lambda _: Filter(), "Keep only the rows with a certain value.", folded=not layer)
    yield Row(
        "min_area",
        "Least size (ha)",
        _entry("Any", parse_hectares),
        "Leave out smaller patches.",
        folded=kind != "raster",
    )
    yield Row(
        "crop",
        "Study area",
        _entry("West, south, east, north", parse_box),
        "In degrees, or in a local grid's own coordinates. You can also draw it on the map.",
        folded=kind == "table",
    )


def rare_rows() -> Iterator[Row]:
    yield Row(
        "split_parts",
        "Distant parts",
        choice("split_parts", {True: "Split into patches"}, "Keep as one patch"),
        "What to do with a feature whose parts lie far apart.",
    )
    yield Row("letter_o", "O means", choice("letter_o", MEANINGS_OF_O), "What the O of a longitude stands for.")
    yield Row(
        "distances",
        "Distances",
        partial(FileChoice, file_filter=TABLE_FILTER),
        "A list of id, id and distance, or a matrix, in place of the distances on the map.",
    )
    for option, text, help in (
        ("from_column", "From", "The column of the first patch's id, in the file of distances."),
        ("to_column", "To", "The column of the second patch's id, in the file of distances."),
        ("distance_column", "Distance", "The column of the distance between the two."),
    ):
        yield Row(option, text, choice(option, _distance_columns), help)
    yield Row("distance_unit", "Distance unit", choice("distance_unit", _LENGTHS), "The unit of the distances.")
    yield Row(
        "surveys",
        "Surveys",
        partial(
            Ticks,
            hint="Tick the columns",
            parse=parse_columns,
            entries=_survey_columns,
            option="surveys",
            most_rows=5,
        ),
        "The columns of presences or counts.",
    )
    yield Row(
        "covariates",
        "Covariates",
        partial(Ticks, hint="None", parse=parse_columns, entries=_covariate_columns, most_rows=5),
        "Columns such as host plants or grazing. Their effects on a patch's quality are fitted to the surveys.",
    )
    yield Row("cost", "Cost", choice("cost", _optional_columns), "The column of the cost of protecting each patch.")
    yield Row(
        "quality",
        "Quality",
        choice("quality", _columns, "None"),
        "A column of quality. A place counts as its area times this.",
    )
    yield Row(
        "header_row", "Header row", _entry("Automatic", _row_number), "The row that holds the headers; 0 for none."
    )
    yield Row(
        "decimal",
        "Decimal mark",
        choice("decimal", {"point": "Point: 1.5", "comma": "Comma: 1,5"}),
        "Settles what a number such as 1,234 means.",
    )
    yield Row("encoding", "Encoding", choice("encoding", ENCODINGS), "Change it if accented letters look wrong.")


def _entry(hint: str, parse: Callable[[str], object]) -> Callable[[str], Control]:
    return partial(Entry, hint=hint, parse=parse, option="")


def _layers(attempt: Attempt) -> Entries:
    return {(name,): f"{name} ({held})" for name, held in attempt.contents.layers.items()}


def _columns(attempt: Attempt) -> Entries:
    return {header: header for header in attempt.contents.sheet.headers} if attempt.contents.sheet else {}


def _survey_columns(attempt: Attempt) -> Entries:
    """The likeliest come first. A header with a comma in it goes by its number."""
    chosen, headers = attempt.log.chosen, list(_columns(attempt))
    free = [header for header in headers if header not in (chosen.get(role) for role in ("id", "x", "y", "area"))]
    free.sort(key=lambda header: not (names_survey(header) or year_in(header)))
    return {str(headers.index(header) + 1) if "," in header else header: header for header in free}


def _visit_columns(attempt: Attempt) -> Entries:
    return {header: header for header in attempt.contents.survey_headers}


def _covariate_columns(attempt: Attempt) -> Entries:
    taken = [attempt.log.chosen.get(role) for role in ("id", "x", "y", "area", "year", "count")]
    headers = [*attempt.contents.survey_headers, *_columns(attempt)]
    return {header: header for header in headers if header not in taken and "," not in header}


def _distance_columns(attempt: Attempt) -> Entries:
    return {header: header for header in attempt.contents.distance_headers}


def _optional_columns(attempt: Attempt) -> Entries:
    return {NO_COLUMN: "None", **_columns(attempt)}


def _row_number(text: str) -> int:
    if not text.isdecimal():
        raise UserError(f"“{text}” is not a row's number.")
    return int(text)
