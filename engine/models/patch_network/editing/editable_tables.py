"""The patches, candidate sites and distances as tables that can be edited cell by cell."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from engine.core import units
from engine.core.errors import UserError
from engine.core.units import Unit
from engine.models.patch_network.display.advice import kind_of_site
from engine.models.patch_network.display.made_up import wanted_first
from engine.models.patch_network.editing.shapes import SiteKind, reshaped, shape_of
from engine.models.patch_network.planning.plans import Plan
from engine.models.patch_network.planning.restoration import open_candidates
from engine.models.patch_network.solver.solve import NetworkResult
from engine.models.patch_network.study.edits import unused_ids, with_patches, without_patches, without_sites
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.patches import Candidate, Patch
from engine.presentation.table import Column, Table

Cells = Mapping[str, str | float | None]  # one row's entries by key, in the table's units; None is an empty cell


class Entry(NamedTuple):
    """A column. One without a key holds results, and cannot be edited."""

    key: str
    label: str
    unit: Unit = units.NONE
    help: str = ""
    percent: bool = False
    text: bool = False

    def column(self, values: Any) -> Column:
        return (_Places if self in _PLACE else Column)(self.label, values, self.unit, self.percent, help=self.help)


class _Places(Column):
    """Shown to the metre, so that the decimal points line up."""

    def text(self, row: int) -> str:
        value = self.value(row)
        return f"{value:z,.3f}".replace("-", "−") if isinstance(value, float) else super().text(row)


_NAME, _AREA = Entry("id", "Name", text=True), Entry("area", "Area", units.HECTARE)
_PLACE = Entry("x", "x", units.KM), Entry("y", "y", units.KM)
_QUALITY = Entry(
    "quality", "Quality", help="A patch of quality 0.5 acts as one of half its area. One of 0 is no habitat."
)
_OWN = "This patch's own rate. Left empty, it follows the parameters."


class EditableTable(ABC):
    noun: tuple[str, str]
    entries: tuple[Entry, ...]

    @abstractmethod
    def names(self, study: NetworkStudy) -> Sequence[str]:
        """Each row's id on the map; nothing if its rows have none."""

    @abstractmethod
    def edited(self, study: NetworkStudy, changes: Mapping[int, Cells], added: Sequence[Cells] = ()) -> NetworkStudy:
        """Raises `UserError`."""

    @abstractmethod
    def without(self, study: NetworkStudy, rows: Collection[int]) -> NetworkStudy: ...

    def _table(self, title: str, values: Sequence[Any]) -> Table:
        return Table(title, [entry.column(each) for entry, each in zip(self.entries, values, strict=True)])


class PatchTable(EditableTable):
    noun = ("patch", "patches")
    entries = (
        _NAME,
        *_PLACE,
        _AREA,
        Entry("", "Occupied", help="The long-run chance that the patch is occupied.", percent=True),
        Entry("", "Patch value", help="The share of the capacity that would be lost with it.", percent=True),
        Entry("", "Sub-network", help="Numbered from the strongest."),
        Entry("", "Value in it", help="The share of its sub-network's capacity that would be lost.", percent=True),
        _QUALITY,
        Entry("cost", "Cost", help="Of protecting it, in any currency."),
        Entry("destruction", "Destroyed", units.PER_YEAR, _OWN),
        Entry("restoration", "Recovers", units.PER_YEAR, _OWN),
    )

    def table(self, study: NetworkStudy, result: NetworkResult | None) -> Table:
        own, found = study.patches.columns, [np.full(len(study.patches), np.nan)] * 4
        if result and result.occupancy is not None and not wanted_first(study, rates=True):
            found[0] = result.occupancy
        if result and (structure := result.structure) and not wanted_first(study, rates=False):
            groups = structure.subnetworks
            found[1:] = structure.values.shares, groups.member_of + 1.0, groups.local_value
        given = own.quality, own.cost, own.destruction, own.restoration
        return self._table(
            "Patches", [study.patches.ids, own.x, own.y, units.HECTARE.from_stored(own.area), *found, *given]
        )

    def names(self, study: NetworkStudy) -> Sequence[str]:
        return study.patches.ids

    def edited(self, study: NetworkStudy, changes: Mapping[int, Cells], added: Sequence[Cells] = ()) -> NetworkStudy:
        names = unused_ids(study, "P{}")
        taken = {site.id for site in open_candidates(study)}
        for name in taken.intersection(cells.get("id") for cells in (*changes.values(), *added)):
            raise UserError(f"The name “{name}” is in use for a candidate site.")
        renamed = {row: str(cells["id"]) for row, cells in changes.items() if "id" in cells}
        for row, name in renamed.items():
            if (owner := study.patches.rows.get(name, row)) != row and owner not in renamed:
                raise UserError(f"The name “{name}” is in use.")
        new = [_made(Patch, cells, names) for cells in added]
        return with_patches(study, {row: _changed(study.patches[row], cells) for row, cells in changes.items()}, new)

    def without(self, study: NetworkStudy, rows: Collection[int]) -> NetworkStudy:
        return without_patches(study, [study.patches[row].id for row in rows])


class CandidateTable(EditableTable):
    noun = ("site", "sites")
    entries = (
        _NAME,
        _AREA,
        Entry("cost", "Cost", help="In any currency. Left empty, a site costs its hectares."),
        Entry("", "Capacity gained", help="If this site alone is restored.", percent=True),
        Entry("", "R₀ with it"),
        Entry("", "Kind", text=True),
        Entry("enlarges", "Enlarges", help="The patch that it adds to; empty for a new patch.", text=True),
        _QUALITY,
        *_PLACE,
        Entry("resistance", "Resistance", help="For a corridor: a km along it counts as this many."),
    )

    def table(self, study: NetworkStudy, alone: Sequence[Plan] | None) -> Table:
        sites, plans = open_candidates(study), {plan.sites[0].id: plan for plan in alone or ()}

        def numbers(name: str, owners: Sequence[object] = sites) -> Any:
            return np.array([getattr(owner, name, None) for owner in owners], dtype=float)

        found = [numbers(name, [plans.get(site.id) for site in sites]) for name in ("gain", "reproduction_number")]
        start = self.names(study), units.HECTARE.from_stored(numbers("area")), numbers("cost")
        kinds = [kind_of_site(site) for site in sites], [site.enlarges or "" for site in sites]
        rest = *kinds, *map(numbers, ("quality", "x", "y", "resistance"))
        return self._table("Candidate sites", [*start, *found, *rest])

    def names(self, study: NetworkStudy) -> Sequence[str]:
        return [site.id for site in open_candidates(study)]

    def edited(self, study: NetworkStudy, changes: Mapping[int, Cells], added: Sequence[Cells] = ()) -> NetworkStudy:
        sites, names = open_candidates(study), unused_ids(study, "Site {}")
        changed = {sites[row].id: _changed(sites[row], cells) for row, cells in changes.items()}
        new = [_made(Candidate, cells, names) for cells in added]
        for site in (*changed.values(), *new):
            if site.id in study.patches.rows:
                raise UserError(f"The name “{site.id}” is in use.")
            if site.enlarges and site.enlarges not in study.patches.rows:
                raise UserError(f"{site.id}: there is no patch “{site.enlarges}” to enlarge.")
        return study.changed(candidates=[*(changed.get(site.id, site) for site in study.candidates), *new])

    def without(self, study: NetworkStudy, rows: Collection[int]) -> NetworkStudy:
        names = self.names(study)
        return without_sites(study, {names[row] for row in rows})


class DistanceTable(EditableTable):
    noun = ("distance", "distances")
    key = "distances"
    entries = (Entry("from", "From", text=True), Entry("to", "To", text=True), Entry("distance", "Distance", units.KM))

    def table(self, study: NetworkStudy, _: object = None) -> Table:
        return self._table(
            self.key.capitalize(), [[pair[end] for pair in getattr(study, self.key) or ()] for end in range(3)]
        )

    def names(self, study: NetworkStudy) -> Sequence[str]:
        return ()

    def edited(self, study: NetworkStudy, changes: Mapping[int, Cells], added: Sequence[Cells] = ()) -> NetworkStudy:
        pairs: list[Any] = list(getattr(study, self.key) or ())
        for row, cells in changes.items():
            pairs[row] = [cells.get(entry.key, old) for entry, old in zip(self.entries, pairs[row], strict=True)]
        return study.changed(
            **{self.key: pairs + [[cells.get(entry.key) for entry in self.entries] for cells in added]}
        )

    def without(self, study: NetworkStudy, rows: Collection[int]) -> NetworkStudy:
        gone = set(rows)
        pairs = getattr(study, self.key) or ()
        return study.changed(**{self.key: [pair for row, pair in enumerate(pairs) if row not in gone]})


class FlowTable(DistanceTable):
    noun = ("flow", "flows")
    key = "flows"
    entries = (*DistanceTable.entries[:2], Entry("share", "Share", help="From 0 to 1."))


def _stored(cells: Cells) -> dict[str, Any]:
    """In the study's units. The area is checked here, so that a refusal quotes the hectares that were typed."""
    values: dict[str, Any] = dict(cells)
    if "area" in values:
        if not (values["area"] or 0) > 0:
            raise UserError("the area must be more than 0")
        values["area"] = units.HECTARE.to_stored(values["area"])
    return values | ({"quality": 1.0} if values.get("quality", 1) is None else {})


@contextmanager
def about(name: object) -> Iterator[None]:
    try:
        yield
    except UserError as error:
        raise UserError(f"{name}: {error}.") from None


def _changed(site: SiteKind, cells: Cells) -> SiteKind:
    """An outline follows a new place or area."""
    with about(site.id):
        new = site.changed(**_stored(cells) | ({"id": cells["id"] or ""} if "id" in cells else {}))
    if not site.outline or site.x is None or site.y is None or new.x is None or new.y is None:
        return new
    if (new.x, new.y, new.area) == (site.x, site.y, site.area):
        return new
    shape = shape_of(site).scaled(math.sqrt(new.area / site.area), (site.x, site.y))
    return new.changed(outline=reshaped(site, shape.moved(new.x - site.x, new.y - site.y)).outline)


def _made(kind: type[SiteKind], cells: Cells, names: Iterator[str]) -> SiteKind:
    name = cells.get("id") or next(names)
    with about(name):
        return kind(id="new", area=1).changed(**_stored({"area": None, **cells, "id": name}))
