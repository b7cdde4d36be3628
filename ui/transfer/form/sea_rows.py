"""The import form's rows for a fish's habitat, depths, current and effort, and for the reserves' protection."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtWidgets import QFormLayout

from engine.core.numbers import parse_number
from engine.formats.importers.options import NO_COLUMN, PROTECTION_MEANINGS, RULES_ON_IMPORT
from engine.formats.importers.sea.protection import likely_first
from engine.formats.importers.sea.units import DEPTH_UNITS, SPEED_UNITS
from engine.study.base import Study
from ui.transfer.attempt import Attempt
from ui.transfer.file_types import FILE_FILTER
from ui.transfer.form.controls import Control, Entries, Entry, FileChoice, choice
from ui.widgets.basic import ComboBox, ShortLabel

_GRID = ("variable", "level")
_HABITAT = ("species", "keep_habitat")
# By role, the options that it takes besides those of any file.
OPTIONS_OF_ROLE = {
    "habitat": (*_GRID, *_HABITAT, "classes", "quality", "best"),
    "depths": (*_GRID, *_HABITAT, "shallowest", "deepest", "depth_unit", "positive"),
    "current": ("east", "north", "north_file", "level", "speed_unit"),
    "effort": (*_GRID, "effort", "effort_per"),
    "reserves": ("protection", "protection_as", "takes", "rule"),
}
_TAKES = {0.0: "No take", 0.1: "10%", 0.25: "25%", 0.5: "50%", 0.75: "75%", 0.9: "90%", 1.0: "All the fishing"}


def sea_rows(into: Study | None) -> Iterator[tuple[str, str, Callable[[str], Control], str]]:
    """The option, its label, what makes its control, and its help."""

    def number(hint: str) -> Callable[[str], Control]:
        return partial(Entry, hint=hint, parse=parse_number)

    def variables(tried: Attempt) -> Entries:
        return {name: name for name in tried.contents.variables}

    def columns(tried: Attempt) -> Entries:
        return {header: header for header in tried.contents.sheet.headers} if tried.contents.sheet else {}

    def kinds(tried: Attempt) -> Entries:
        return {**{header: header for header in likely_first(list(columns(tried)))}, NO_COLUMN: "None of these"}

    speeds, depths = ({key: unit.label for key, unit in units.items()} for units in (SPEED_UNITS, DEPTH_UNITS))
    species = {each.name: each.name for each in getattr(into, "species", ())}
    yield "variable", "Variable", choice("variable", variables), "The band or the variable to read."
    yield "east", "Eastward", choice("east", variables), "The part of the current that runs to true east, often u."
    yield "north", "Northward", choice("north", variables), "The part of the current that runs to true north, often v."
    yield "north_file", "Northward file", partial(FileChoice, file_filter=FILE_FILTER), "If each part has its own file."
    levels = choice("level", lambda tried: {level: level for level in tried.contents.levels})
    yield "level", "Level", levels, "The depth at which the larvae drift, or whichever level is meant."
    yield "speed_unit", "Speed unit", choice("speed_unit", speeds), "The unit of the file's values."
    yield "depth_unit", "Depth unit", choice("depth_unit", depths), "The unit of the file's values."
    yield "shallowest", "From (m deep)", number("0"), "The shallowest water in which the adults live, in metres."
    yield "deepest", "To (m deep)", number("Such as 30"), "The deepest water in which the adults live, in metres."
    signs = choice("positive", {"up": "Negative", "down": "Positive"})
    yield "positive", "Depths are", signs, "The sign of the file's values under water."
    yield "best", "Best value", number("1"), "The value that stands for the best habitat, such as 100."
    yield "species", "For", choice("species", species, "Every species"), "The species whose habitat this is."
    keep = choice("keep_habitat", {True: "Keep it too"}, "Replace it")
    yield "keep_habitat", "Present habitat", keep, "What becomes of the habitat that the study already has."
    yield "effort", "Effort", choice("effort", columns), "The column of fishing effort, in any unit."
    per = choice("effort_per", {"area": "A total for each area", "km2": "For each km²"})
    yield "effort_per", "Effort is", per, "A total is spread over its area."
    protection = choice("protection", kinds, "All are no-take")
    yield "protection", "Protection", protection, "The column that tells how strictly each reserve is protected."
    yield "protection_as", "It gives", choice("protection_as", PROTECTION_MEANINGS), "What the column's numbers mean."
    rules = choice("rule", RULES_ON_IMPORT, "Reserves, to keep")
    yield (
        "rule",
        "For plans, these are",
        rules,
        "What suggested plans do with these areas. A locked area is no reserve.",
    )
    yield "takes", "Fishing allowed", lambda _: Takes(), "In each kind of reserve, as a share of that on open ground."


def bears_on(option: str, tried: Attempt | None, into: Study | None, *, layer: bool) -> bool:
    """Whether one of these rows has anything to offer for this file. A question brings others into view."""
    if option in _HABITAT:
        species = getattr(into, "species", ())
        return len(species) > 1 if option == "species" else any(each.habitat for each in species)
    if option in ("effort", "protection", "rule"):
        return layer
    if option in ("speed_unit", "depth_unit", "shallowest", "deepest", "positive") or tried is None:
        return tried is not None
    contents = tried.contents
    if option == "takes":
        return bool(contents.kinds)
    return len(contents.levels if option == "level" else contents.variables) > 1 and option in (*_GRID, "east", "north")


class Takes(Control):
    """A list of levels for each kind of reserve."""

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, ComboBox] = {}
        self._form = QFormLayout(self, verticalSpacing=3)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)

    def value(self) -> tuple[tuple[str, float], ...] | None:
        return tuple((kind, box.currentData()) for kind, box in self.boxes.items() if box.currentIndex() >= 0) or None

    def offer(self, attempt: Attempt) -> None:
        if list(attempt.contents.kinds) == list(self.boxes):
            return
        while self._form.rowCount():
            self._form.removeRow(0)
        self.boxes = {}
        for kind, (count, take) in attempt.contents.kinds.items():
            box = self.boxes[kind] = ComboBox(f"Fishing allowed in {kind}")
            box.setPlaceholderText("Choose…")
            for share, text in _TAKES.items():
                box.addItem(text, share)
            box.setCurrentIndex(list(_TAKES).index(take) if take in _TAKES else -1)
            box.activated.connect(self.changed)
            self._form.addRow(ShortLabel(f"{kind or '(empty)'} ({count:,})"), box)
