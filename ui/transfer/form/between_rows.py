"""The import form's rows for the ground and the flows."""

from collections.abc import Callable
from functools import partial

from engine.formats.importers.ground.raster import CLOSED, READINGS
from engine.formats.importers.options import COVER_CHOICES, FLOWS_FROM, FLOWS_OVER
from ui.transfer.attempt import Attempt
from ui.transfer.file_types import FILE_FILTER, LAYER_FILTER, TABLE_FILTER
from ui.transfer.form.controls import Control, Entries, FileChoice, choice

_OF_FLOWS = ("flows_from", "flows_over", "flows_by_order", "flow_type")
OF_ROLE = {
    "ground": ("layers", "band", "id", "crs", "length_unit", "where", "encoding", "resistance", "crossing", "width"),
    "flows": (*_OF_FLOWS, "encoding", "decimal"),
}
ALWAYS_NEEDED = ("cover_is_ground", "resistance", "crossing", "width")  # wherever they bear on the file
_RESISTANCES = {CLOSED: "Cannot be crossed", "5": "Hard: 5", "0.5": "Easy: 0.5"}
_SHARES = {"0": "None", "0.1": "10%", "0.5": "50%"}
_WIDTHS = {"10": "10 m", "30": "30 m", "60": "60 m"}


def _fields(attempt: Attempt) -> Entries:
    sheet, beside = attempt.contents.sheet, attempt.contents.ground_headers
    return {header: f"From “{header}”" for header in beside or (sheet.headers if sheet else ())}


def _resistances(attempt: Attempt) -> Entries:
    return {**_RESISTANCES, **_fields(attempt)} if "areas" in attempt.contents.ground_kinds else READINGS


# option: its label, its control and its help
ROWS: dict[str, tuple[str, Callable[[str], Control], str]] = {
    "cover_is_ground": (
        "Between patches",
        choice("cover_is_ground", COVER_CHOICES),
        "With land cover, each class has a resistance that you can edit, and colonists take the easiest route.",
    ),
    "ground": ("Ground", partial(FileChoice, file_filter=FILE_FILTER), "A raster, or a layer of areas to be crossed."),
    "resistance": (
        "Resistance",
        choice("resistance", _resistances),
        "A km counts as this many. You can edit it later.",
    ),
    "barriers": ("Barriers", partial(FileChoice, file_filter=LAYER_FILTER), "A layer of roads, rivers or fences."),
    "crossing": (
        "Get across",
        choice("crossing", lambda tried: {**_SHARES, **_fields(tried)}),
        "The share of colonists that get across each line. You can edit it later.",
    ),
    "width": (
        "Width",
        choice("width", lambda tried: {**_WIDTHS, **_fields(tried)}, "None"),
        "The metres that a line takes from a patch that it splits.",
    ),
    "areas": ("Area file", partial(FileChoice, file_filter=TABLE_FILTER), "Areas in a table of their own, by name."),
    "flows": (
        "Flows",
        partial(FileChoice, file_filter=TABLE_FILTER),
        "A connectivity matrix or edge list, as Marxan Connect reads, in place of distances.",
    ),
    "flows_from": ("Sources are", choice("flows_from", FLOWS_FROM), "Which way the flows run."),
    "flows_over": ("Divide by", choice("flows_over", FLOWS_OVER, "Nothing"), "Turns amounts into shares."),
    "flows_by_order": (
        "Match labels",
        choice("flows_by_order", {True: "By their order"}, "By name"),
        "How the flows' labels are matched to the patches.",
    ),
    "flow_type": (
        "Type of flow",
        choice("flow_type", lambda tried: {name: name for name in tried.contents.flow_types}),
        "The type or habitat to take from the list.",
    ),
}


def bears(option: str, kind: str, role: str, given: Callable[[str], bool], attempt: Attempt | None) -> bool:
    """Whether one of `ROWS` bears on the files in hand."""
    kinds = attempt.contents.ground_kinds if attempt else ()
    if option in _OF_FLOWS:
        has_choice = option != "flow_type" or bool(attempt and attempt.contents.flow_types)
        return has_choice and (role == "flows" or given("flows"))
    return {
        "cover_is_ground": kind == "raster",
        "areas": kind == "table",
        "resistance": "areas" in kinds or ("raster" in kinds and (role == "ground" or given("ground"))),
        "crossing": "lines" in kinds,
        "width": "lines" in kinds,
    }.get(option, True)
