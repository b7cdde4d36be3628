"""Patches, candidate sites and the distance list, as a study holds them.

The lists are tuples that pass through validation untouched and keep their own arrays, so that an edit costs
little however many patches there are. Any sequence may be given to a study: it is converted.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
import shapely
from pydantic import Field, GetCoreSchemaHandler, field_validator, model_validator
from pydantic_core import CoreSchema, core_schema

from engine.core.arrays import Booleans, Floats, Integers
from engine.core.parameters import Count, Frozen, Name, Number, Switch
from engine.core.validation import require_unique
from engine.geography.outline import Outline

Coordinate = Annotated[Number, Field(ge=-1e9, le=1e9)]
Amount = Annotated[Number, Field(ge=0)]


class Site(Frozen):
    """Without an outline it is a disc of its area. With one, `area` and (x, y) are still what the model uses."""

    linked_fields: ClassVar[tuple[str, ...]] = ("x", "y", "outline")  # a scenario that changes one keeps all

    id: Name
    x: Coordinate | None = None
    y: Coordinate | None = None
    area: Number = Field(gt=0, le=1e10)
    quality: Number = Field(default=1.0, ge=0, le=1e6)  # it acts as one of `quality` times its area; 0 is no habitat
    cost: Amount | None = None  # of protecting a patch, or of restoring a candidate
    outline: Outline | None = None
    unsuitable_for: tuple[Name, ...] = ()  # some of the study's `species`

    @property
    def shape(self) -> Any:
        """A Shapely polygon. The site must have a place."""
        if self.outline:
            return self.outline.shape
        return shapely.Point(self.x, self.y).buffer(math.sqrt(self.area / math.pi))

    @model_validator(mode="after")
    def _has_both_coordinates_or_neither(self) -> Self:
        if (self.x is None) != (self.y is None):
            raise ValueError(f"{'x' if self.x is None else 'y'} is missing")
        return self


class Patch(Site):
    # Per year, in place of the study's area-scaled rates.
    destruction: Amount | None = None
    restoration: Amount | None = None
    # For each of the study's `survey_years`: present, absent or not visited. Missing entries were not visited.
    surveys: tuple[Literal[0, 1] | None, ...] = ()
    repeat_visits: tuple[tuple[Count, Count, Count], ...] = ()  # (year, visits, those that found the species)
    covariates: dict[Name, Number | dict[int, Number]] | None = None  # by name: one value, or one for each year
    # The part of `quality` that was fitted to the surveys, and the standard error of its logarithm.
    fitted_quality: Number = Field(default=1.0, ge=1e-6, le=1e6)
    quality_doubt: Number = Field(default=0.0, ge=0, le=100)
    protected: Switch = False

    @field_validator("repeat_visits")
    @classmethod
    def _finds_are_among_the_visits(cls, entries: tuple[tuple[int, int, int], ...]) -> tuple[tuple[int, int, int], ...]:
        if not all(0 <= found <= made > 0 for _, made, found in entries):
            raise ValueError("each entry is a year, a number of visits, and how many of them found the species")
        return entries


class Candidate(Site):
    """Habitat that could be restored: a new patch, or `area` added to the patch that it `enlarges`.

    Or a change to the ground: a crossing as wide as its disc in the barrier that it `opens`, or a corridor, whose
    ground takes its `resistance`.
    """

    enlarges: Name | None = None
    opens: Name | None = None
    crossing: Number = Field(default=1.0, ge=0, le=1)
    resistance: Number | None = Field(default=None, ge=1e-6, le=1e9)

    @property
    def changes_ground(self) -> bool:
        return bool(self.opens or self.resistance)

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if sum(map(bool, (self.enlarges, self.opens, self.resistance))) > 1:
            raise ValueError("a site enlarges a patch, opens a barrier or is a corridor, and not two of these")
        if self.opens and not 1e-10 <= self.area <= 7e3:
            raise ValueError("a crossing is from a few centimetres to 90 km wide")
        return self


@dataclass(frozen=True, eq=False)
class Columns:
    """The patches' numbers as read-only arrays, with NaN where one is not given."""

    x: Floats
    y: Floats
    area: Floats
    quality: Floats
    cost: Floats
    destruction: Floats
    restoration: Floats
    fitted_quality: Floats
    quality_doubt: Floats

    def __post_init__(self) -> None:
        for column in vars(self).values():
            column.flags.writeable = False

    @property
    def habitable(self) -> Booleans:
        return self.quality > 0

    @property
    def habitat(self) -> Floats:
        """The area, and 0 for a patch of quality 0."""
        return self.area * self.habitable

    @property
    def mean_size(self) -> float:
        """Of A, the area times the quality, among the patches that are habitat; 1 if none is."""
        return float(np.mean((self.area * self.quality)[self.habitable])) if self.habitable.any() else 1.0

    def size_to(self, power: float) -> Floats:
        """A^power. It is 0 for a patch of quality 0 whatever the power, so that such a patch has no rates."""
        return np.power(self.area * self.quality, power, out=np.zeros(len(self.area)), where=self.habitable)


_COLUMNS = [column.name for column in fields(Columns)]


def kept_if_checked(kind: Any, items: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
    def validate(value: Any, validate_items: Any) -> Any:
        return (value if isinstance(value, kind) else kind(validate_items(value))).checked

    return core_schema.no_info_wrap_validator_function(validate, handler.generate_schema(items))


class Patches(tuple[Patch, ...]):
    @classmethod
    def __get_pydantic_core_schema__(cls, _: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return kept_if_checked(cls, tuple[Patch, ...], handler)

    @property
    def checked(self) -> Self:
        if len(self.rows) < len(self):
            require_unique(self.ids, "id")
        return self

    @cached_property
    def ids(self) -> list[str]:
        return [patch.id for patch in self]

    @cached_property
    def rows(self) -> dict[str, int]:
        """id → position"""
        return dict(zip(self.ids, range(len(self)), strict=True))

    @cached_property
    def columns(self) -> Columns:
        return Columns(*(np.array([getattr(patch, name) for patch in self], dtype=float) for name in _COLUMNS))

    @cached_property
    def outlined(self) -> Integers:
        """The rows that have an outline."""
        return np.array([row for row, patch in enumerate(self) if patch.outline], dtype=np.int64)

    @cached_property
    def most_surveys(self) -> int:
        return max((len(patch.surveys) for patch in self), default=0)

    @property
    def located(self) -> bool:
        return not np.isnan(self.columns.x).any()

    def replaced(self, changes: Mapping[int, Patch]) -> "Patches":
        """With the patches at some rows replaced. What they leave unchanged is shared, not worked out again."""
        items = list(self)
        for row, patch in changes.items():
            items[row] = patch
        new = Patches(items)

        def same(name: str) -> bool:
            return all(getattr(self[row], name) == getattr(patch, name) for row, patch in changes.items())

        def column(name: str) -> Floats:
            values: Floats = getattr(self.columns, name)
            if not same(name):
                values = values.copy()
                values[list(changes)] = np.array([getattr(patch, name) for patch in changes.values()], dtype=float)
            return values

        new.columns = Columns(*map(column, _COLUMNS))
        if same("id"):
            new.ids, new.rows = self.ids, self.rows
        if same("surveys"):
            new.most_surveys = self.most_surveys
        if all((self[row].outline is None) == (patch.outline is None) for row, patch in changes.items()):
            new.outlined = self.outlined
        return new

    def extended(self, more: Iterable[Patch]) -> "Patches":
        added = Patches(more)
        new = Patches((*self, *added))
        new.columns = Columns(*(np.append(getattr(self.columns, n), getattr(added.columns, n)) for n in _COLUMNS))
        new.ids = self.ids + added.ids
        new.outlined = np.append(self.outlined, added.outlined + len(self))
        new.most_surveys = max(self.most_surveys, added.most_surveys)
        return new

    def without(self, rows: Iterable[int]) -> "Patches":
        kept = np.delete(np.arange(len(self)), list(rows))
        new = Patches(map(self.__getitem__, kept.tolist()))
        new.columns = Columns(*(getattr(self.columns, name)[kept] for name in _COLUMNS))
        new.outlined = np.flatnonzero(np.isin(kept, self.outlined))
        return new


class Distances(tuple[tuple[str, str, float], ...]):
    """(id, id, km). A pair may be listed in both directions, at the same distance."""

    @classmethod
    def __get_pydantic_core_schema__(cls, _: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return kept_if_checked(cls, tuple[tuple[Name, Name, Amount], ...], handler)

    @cached_property
    def checked(self) -> Self:
        first, second, km = self._all_pairs
        clash = np.flatnonzero((np.diff(first) == 0) & (np.diff(second) == 0) & ~np.isclose(km[1:], km[:-1], 1e-6, 0))
        if len(clash):
            at, names = clash[0], list(self.names)
            pair = f"“{names[first[at]]}” and “{names[second[at]]}”"
            raise ValueError(f"{pair} are listed as both {km[at]:g} and {km[at + 1]:g} km apart")
        return self

    @cached_property
    def names(self) -> dict[str, int]:
        """Every id in the list, numbered."""
        return {name: number for number, name in enumerate(dict.fromkeys(n for a, b, _ in self for n in (a, b)))}

    @cached_property
    def _all_pairs(self) -> tuple[Integers, Integers, Floats]:
        ends = np.array([[self.names[a] for a, _, _ in self], [self.names[b] for _, b, _ in self]], dtype=np.int64)
        first, second = ends.min(axis=0), ends.max(axis=0)
        order = np.lexsort((second, first))
        return first[order], second[order], np.array([pair[2] for pair in self], dtype=float)[order]

    def between(self, patches: Patches) -> tuple[Integers, Integers, Floats]:
        """Each pair of different patches once: their rows, and the distance."""
        first, second, km = self._all_pairs
        kept = (first != second) & ((np.diff(first, prepend=-1) != 0) | (np.diff(second, prepend=-1) != 0))
        rows = np.array([patches.rows[name] for name in self.names], dtype=np.int64)
        return rows[first[kept]], rows[second[kept]], km[kept]
