"""The pages that list the ground and the species."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from engine.models.patch_network.editing.editable_tables import FlowTable
from engine.models.patch_network.editing.ground_tables import GroundTable, SpeciesTable
from engine.models.patch_network.study.placeholders import made_up_classes
from ui.session import Session
from ui.studies.patch_network.dialogs.species_dialog import ask_for_species
from ui.studies.patch_network.tables.table_panel import TablePanel
from ui.widgets.basic import ShortLabel, button, clear, column, row


class GroundPanel(QWidget):
    def __init__(self, session: Session, draw: Callable[[str], None]) -> None:
        super().__init__()
        self._session, self._editable, self._holder = session, GroundTable(()), column()
        forget = partial(session.set_values, {"raster": None, "cover_classes": ()}, "Remove the raster")
        self._remove, self._note = button("Remove the raster", forget), ShortLabel("", "muted")
        accept = partial(session.set_values, {"made_up_resistances": {}}, "Accept the resistances")
        self._accept = button("These resistances suit the species", accept)
        buttons = self._accept, button("Draw a road", partial(draw, "road"), icon="line"), self._remove
        column((self._holder, 1), row((self._note, 1), *buttons, margins=(8, 0, 8, 4)), on=self, spacing=0)
        self._make_table()
        session.study_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        study = self._session.study
        if self._editable.species != tuple(species.id for species in study.species):
            self._make_table()
        self._remove.setVisible(study.raster is not None)
        self._accept.setVisible(bool(made_up_classes(study)))
        if study.cover_classes:
            self._note.setText("A km counts as its resistance. Give each class the species' own; empty is closed.")
        else:
            self._note.setText("The raster's values are the resistances." if study.raster else "")

    def _make_table(self) -> None:
        session = self._session
        editable = self._editable = GroundTable([species.id for species in session.study.species])
        invitation = "Choose a road, a river, a fence or a kind of ground beside Draw. Or import a layer or a raster."
        clear(self._holder)
        self.rows = TablePanel(session, editable, lambda: editable.table(session.study), invitation)
        self.rows.paste_button.hide()
        self._holder.addWidget(self.rows)


def species_panel(session: Session) -> TablePanel:
    editable = SpeciesTable()
    invitation = "To plan for several species at once, add the others here. Each has its own patches, rates and ground."
    panel = TablePanel(session, editable, lambda: editable.table(session.study), invitation)
    panel.paste_button.hide()
    hint = ShortLabel(
        "Right-click patches to say which species use them. The Ground page has a column for each.", "muted"
    )
    panel.body.addLayout(row(button("Add a species…", partial(ask_for_species, panel, session), icon="add"), (hint, 1)))
    return panel


def flow_panel(session: Session) -> TablePanel:
    editable = FlowTable()
    panel = TablePanel(session, editable, lambda: editable.table(session.study), "No flow is listed.")
    forget = partial(session.set_values, {"flows": None}, "Use the map's distances")
    note = ShortLabel("A pair that is not in the list exchanges no colonists.", "muted")
    panel.body.addLayout(row((note, 1), button("Use the map's distances", forget)))
    return panel
