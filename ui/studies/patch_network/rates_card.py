"""The rates in a field ecologist's words, and the choice of a named convention."""

import math
from functools import partial

from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from engine.core import units
from engine.core.errors import UserError
from engine.core.numbers import round_to
from engine.models.patch_network.study.field_rates import reference_of
from engine.models.patch_network.study.library import species_name
from engine.models.patch_network.study.parameters import PRESETS
from engine.models.patch_network.study.placeholders import placeholders_left
from ui.forms.fields import NumberEdit
from ui.session import Session
from ui.studies.patch_network.dialogs.species_dialog import ask_for_distance
from ui.style.text import tooltip
from ui.widgets.basic import ComboBox, button, label

# key: words before the number, and after it
_LINES = {
    "hectares": ("A patch of", "ha"),
    "extinction": ("dies out once in", "years"),
    "distance": ("An equal patch", "km away"),
    "colonisation": ("colonises it once in", "years"),
    "destruction": ("Destroyed once in", "years"),
    "restoration": ("and recovers in", "years"),
}
_HINTS = {
    "hectares": "The size of patch that your observations are about.",
    "distance": "The distance to an occupied patch of the same size; or, with flows, the flow from it.",
    "colonisation": "The mean wait, if that occupied patch were the only source of colonists.",
    "destruction": "By fire, ploughing or scrubbing over. Leave it empty for lasting habitat.",
}
_BY_FLOWS = ("An equal patch", "% flow")
_PLACES = ("hectares", "distance")


class RatesCard(QFrame):
    """Each number of years sets a parameter. The area and the distance only choose the terms."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.fields: dict[str, NumberEdit] = {}
        self._lines: dict[str, tuple[QWidget, ...]] = {}
        self._shown: dict[str, float | None] = {}
        self._reason = label("", "bad", wrap=True)
        self.setProperty("role", "card")
        grid = QGridLayout(self)
        grid.setContentsMargins(10, 8, 10, 8)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(0, 1)
        grid.addWidget(label("The rates, as seen in the field", "heading"), 0, 0, 1, 3)
        for line, (key, (before, after)) in enumerate(_LINES.items(), 1):
            field = self.fields[key] = NumberEdit(f"{before} … {after}", partial(self._set, key), optional=True)
            field.setPlaceholderText("" if key in _PLACES else "never")
            field.setToolTip(tooltip(_HINTS.get(key, "")))
            field.setObjectName(f"field_rates.{key}")
            field.faulted.connect(self._refused)
            self._lines[key] = label(before, wrap=True), field, label(after, "muted")
            for place, widget in enumerate(self._lines[key]):
                grid.addWidget(widget, line, place)
        grid.addWidget(self._reason, len(_LINES) + 1, 0, 1, 3)
        self._reason.hide()
        self._library = button("Dispersal distance from a species…", partial(ask_for_distance, self, session))
        self._library.setToolTip(tooltip("From the library, or from a mean, a median or a far journey that you know."))
        grid.addWidget(self._library, len(_LINES) + 3, 0, 1, 3)
        self.species = label("", "muted", wrap=True)
        grid.addWidget(self.species, len(_LINES) + 4, 0, 1, 3)
        self.keep = button("These are the species' values", self._keep)
        self.keep.setToolTip(tooltip("Accept the dispersal distance and rates as they stand. The import made them up."))
        grid.addWidget(self.keep, len(_LINES) + 2, 0, 1, 3)
        session.study_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        study, reference = self._session.study, reference_of(self._session.study)
        values: dict[str, float | None] = {
            "hectares": units.HECTARE.from_stored(reference.area),
            "distance": reference.distance
            if study.flows is None
            else round_to(100 * reference.share(study.parameters), 6),
        }
        before, _, after = self._lines["distance"]
        for widget, text in zip((before, after), _LINES["distance"] if study.flows is None else _BY_FLOWS, strict=True):
            widget.setProperty("text", text)
        self._library.setVisible(study.flows is None)
        name = species_name(study)
        self.species.setText(f"Distance from the library: {name}")
        self.species.setVisible(study.flows is None and bool(name))
        for rate in _LINES.keys() - _PLACES:
            years = reference.waiting_time(study.parameters, rate)
            values[rate] = round_to(years, 3) if math.isfinite(years) else None
        for key, value in values.items():
            if key not in self._shown or value != self._shown[key]:
                self.fields[key].show_value(value)
        self._shown = values
        self.keep.setVisible(bool(placeholders_left(study)))
        for widget in self._lines["restoration"]:
            widget.setVisible(bool(study.parameters.destruction))

    def _set(self, key: str, value: float | None) -> None:
        study, reference = self._session.study, reference_of(self._session.study)
        # The terms of a statement stay as they were made, whatever is drawn later.
        terms = {"hectares": round_to(units.HECTARE.from_stored(reference.area), 10), "distance": reference.distance}
        if key not in _PLACES:
            rate = 0.0 if value is None else reference.rate(study.parameters, key, value)
            edited = study.with_values({"reference_patch": terms, f"parameters.{key}": rate})
        elif key == "distance" and study.flows is not None:
            if value is None or not 0 < value <= 100:
                raise UserError("Enter a flow of more than 0, and at most 100%.")
            km = study.parameters.dispersal_distance * math.log(100 / value)
            edited = study.changed(reference_patch=terms | {key: km})
        elif value is None or value < 0 or (key == "hectares" and value == 0):
            raise UserError("Enter an area of more than 0." if key == "hectares" else "Enter a distance of 0 or more.")
        else:
            edited = study.changed(reference_patch=terms | {key: value})
        self._session.edit(edited, "Change the field rates")

    def _keep(self) -> None:
        self._session.set_values({"placeholders": {}}, "Accept the values")

    def _refused(self, reason: str) -> None:
        self._reason.setText(reason)
        self._reason.setVisible(bool(reason))


class PresetChoice(ComboBox):
    def __init__(self, session: Session) -> None:
        super().__init__("Preset")
        self._session = session
        self.setObjectName("parameters.convention")
        self.addItems(list(PRESETS))
        self.setPlaceholderText("Custom")
        self.textActivated.connect(self._choose)
        session.study_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.setCurrentIndex(self.findText(self._session.study.parameters.convention))

    def _choose(self, name: str) -> None:
        self._session.set_values({f"parameters.{key}": value for key, value in PRESETS[name].items()}, f"Follow {name}")
