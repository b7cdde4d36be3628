"""A table as plain data."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, Literal

import numpy as np

from engine.core import units
from engine.core.numbers import UNDEFINED, format_number, format_percent
from engine.core.units import Unit


@dataclass(frozen=True, eq=False)
class Column:
    label: str
    values: Sequence[Any] | Any  # text, numbers, booleans or None; a list or an array
    unit: Unit = units.NONE
    percent: bool = False
    digits: int = 3
    help: str = ""
    signed: bool = False  # a change in percent, so that a gain has a plus
    # How a report sets text: amounts align as numbers do, symbols are set like equations, and units follow a number.
    holds: Literal["values", "amounts", "symbols", "units"] = "values"

    @property
    def heading(self) -> str:
        return self.unit.heading(self.label)

    @property
    def numeric(self) -> bool:
        if isinstance(self.values, np.ndarray) and self.values.dtype.kind in "fiu":
            return True
        first = next((value for value in map(self.value, range(len(self.values))) if value is not None), 0.0)
        return not isinstance(first, str | bool)

    def value(self, row: int) -> str | float | bool | None:
        """The cell as a built-in type, with None for an undefined number."""
        value = self.values[row]
        value = value.item() if hasattr(value, "item") else value
        return None if isinstance(value, float) and math.isnan(value) else value

    def text(self, row: int) -> str:
        value = self.value(row)
        if value is None or isinstance(value, str):
            return UNDEFINED if value is None else value
        if isinstance(value, bool):
            return "yes" if value else "no"
        return format_percent(value, signed=self.signed) if self.percent else format_number(value, self.digits)


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    columns: Sequence[Column]
    caption: str = ""
    selects: bool = False  # the first column holds shapes' ids, and choosing rows selects those on the canvas
    printed: int | None = None  # the most rows that a report prints, if not its usual; its spreadsheet has them all

    @property
    def row_count(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    def largest_first(self, column: int) -> "Table":
        rows = np.argsort(np.negative(self.columns[column].values), kind="stable")
        return replace(
            self, columns=[replace(each, values=[each.values[row] for row in rows]) for each in self.columns]
        )

    def only(self, wanted: Iterable[Any]) -> "Table":
        """The rows for which `wanted` is true."""
        kept = list(wanted)
        return replace(self, columns=[replace(e, values=list(compress(e.values, kept))) for e in self.columns])
