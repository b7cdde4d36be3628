"""A dispersal distance, from the library or as it was measured."""

from collections.abc import Callable

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.core.errors import UserError
from engine.core.numbers import editable_number, format_number, parse_number
from engine.models.patch_network.study.field_rates import with_dispersal_distance
from engine.models.patch_network.study.library import LIBRARY, STATISTICS, Record, dispersal_distance
from engine.models.patch_network.study.species import Species
from ui.session import Session
from ui.widgets.basic import ComboBox, label, row
from ui.widgets.dialogs import ask_with

_MAIN = "Main species"
_OVER_A_RASTER = "This is the distance over ground of resistance 1."


class DistanceForm(QWidget):
    def __init__(self, named: bool, over_raster: bool) -> None:
        super().__init__()
        self.library, self.statistic = ComboBox("Species", 28), ComboBox("Kind of distance", 24)
        self.name, self.km = QLineEdit(), QLineEdit()
        self.name.setAccessibleName("Name")
        self.km.setAccessibleName("Distance in km")
        self._records = sorted(LIBRARY)
        self.library.addItems(["My own figure", *(record.name for record in self._records)])
        self.statistic.addItems(list(STATISTICS.values()))
        self._outcome, self._caveat = label("", "muted", wrap=True), _OVER_A_RASTER * over_raster
        self._outcome.setMinimumHeight(5 * self.fontMetrics().height())
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(label("Library"), self.library)
        form.addRow(label("Name"), self.name)
        form.setRowVisible(self.name, named)
        form.addRow(label("Distance"), row(self.statistic, self.km, label("km")))
        form.addRow(self._outcome)
        self.library.activated.connect(self._fill)
        self.statistic.currentIndexChanged.connect(self._describe)
        self.km.textChanged.connect(self._describe)

    @property
    def distance(self) -> float:
        """Raises `UserError`."""
        return dispersal_distance(parse_number(self.km.text()), list(STATISTICS)[self.statistic.currentIndex()])

    @property
    def source(self) -> str:
        """Empty once the library's figure has been changed."""
        record = self._record
        return record.source if record and dispersal_distance(record.km, record.statistic) == self.distance else ""

    @property
    def _record(self) -> Record | None:
        return self._records[index - 1] if (index := self.library.currentIndex()) else None

    def _fill(self) -> None:
        if record := self._record:
            self.name.setText(record.name)
            self.statistic.setCurrentText(STATISTICS[record.statistic])
            self.km.setText(editable_number(record.km))
        self._describe()

    def _describe(self) -> None:
        try:
            parts = [f"The dispersal distance is {format_number(self.distance, 4)} km.", self._caveat, self.source]
        except UserError:
            parts = []
        self._outcome.setText(" ".join(filter(None, parts)))


def ask_for_distance(parent: QWidget, session: Session) -> None:
    def apply(form: DistanceForm) -> None:
        study = with_dispersal_distance(session.study, form.distance)
        decision = study.decision.with_source("dispersal_distance", form.source)
        session.edit(study.changed(decision=decision), "Set the dispersal distance")

    _ask(parent, session, "Dispersal distance", apply, named=False)


def ask_for_species(parent: QWidget, session: Session) -> None:
    def apply(form: DistanceForm) -> None:
        study, name = session.study, form.name.text().strip()
        # The first to be added stands beside the species of the form.
        others = study.species or (Species(id=_MAIN),)
        if not name or name in (species.id for species in others):
            raise UserError("Enter a name that no other species has.")
        species = Species(id=name, dispersal_distance=form.distance, source=form.source)
        session.edit(study.changed(species=[*others, species]), f"Add {name}")

    _ask(parent, session, "Add a species", apply, named=True)


def _ask(parent: QWidget, session: Session, title: str, apply: Callable[[DistanceForm], None], *, named: bool) -> None:
    form = DistanceForm(named, session.study.raster is not None)
    ask_with(parent, title, [form], lambda: apply(form))
