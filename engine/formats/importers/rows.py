"""A table's rows or a layer's features on their way into a study: which remain, and why the others do not."""

import operator
import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.core.arrays import Booleans, Floats, Integers
from engine.core.errors import UserError
from engine.core.numbers import parse_number
from engine.core.wording import listed
from engine.formats.importers.log import ImportLog, Omission
from engine.formats.importers.options import NO_COLUMN, ImportOptions
from engine.tables.cells import cell_text, is_missing, read_number
from engine.tables.headers import candidates
from engine.tables.questions import Question
from engine.tables.sheet import Sheet, distinct

COMPARISONS = {"=": "is", "!=": "is not", "~": "contains", ">=": "is at least", "<=": "is at most"}
_ORDERS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_CONDITION = re.compile(r"(.+?)(!=|>=|<=|[=~<>])(.*)", re.DOTALL)
_TOTAL = re.compile(r"(?:grand |sub-? ?)?(?:totals?|totaal|totale|sum|summe|gesamt|mean|average)[:.]?", re.IGNORECASE)
_MOST_LISTED = 20


class _Wording(NamedTuple):
    place: str
    one: str
    several: str
    one_faulty: str
    several_faulty: str


_WORDING = {
    "row": _Wording("Row {}", "1 row", "{:,} rows", "1 row cannot be used:", "{:,} rows cannot be used:"),
    "feature": _Wording(
        "Feature {}", "1 feature", "{:,} features", "1 feature cannot be used:", "{:,} features cannot be used:"
    ),
    "outline": _Wording(
        "Outline {}", "1 outline", "{:,} outlines", "1 outline cannot be used:", "{:,} outlines cannot be used:"
    ),
    "survey": _Wording(
        "Survey row {}",
        "1 survey row",
        "{:,} survey rows",
        "1 survey row cannot be used:",
        "{:,} survey rows cannot be used:",
    ),
    "distance": _Wording(
        "Distance row {}",
        "1 distance",
        "{:,} distances",
        "1 distance cannot be used:",
        "{:,} distances cannot be used:",
    ),
}


def name_from(text: str) -> str:
    """On one line, with accents composed, and without the ".0" that some programs add to a whole number."""
    return (
        text[:-2]
        if text.endswith(".0") and text[:-2].isdecimal()
        else unicodedata.normalize("NFC", " ".join(text.split()))
    )


class Rows:
    def __init__(self, sheet: Sheet, options: ImportOptions, log: ImportLog, kind: str = "row") -> None:
        self.sheet, self.options, self.log, self._wording = sheet, options, log, _WORDING[kind]
        self.kept = np.ones(len(sheet.rows), dtype=bool)
        self.names = [""] * len(sheet.rows)
        self.shares = np.ones(len(sheet.rows))  # of the file's feature, where that was split
        self.used: set[int] = set()  # columns
        self.visits: Rows | None = None  # the same table, where it has a row for each visit to a patch
        self._invalid: dict[int, str] = {}

    @property
    def indices(self) -> Integers:
        return np.flatnonzero(self.kept)

    def place(self, index: int) -> str:
        place = self._wording.place.format(self.sheet.row_numbers[index])
        return f"{place} (“{self.names[index]}”)" if self.names[index] else place

    def kept_texts(self, column: int) -> list[str]:
        return [cell_text(self.sheet.rows[index][column]) for index in self.indices.tolist()]

    def unused_headers(self) -> list[str]:
        """Of the columns that hold something and have played no part."""
        unused = ((i, header) for i, header in enumerate(self.sheet.headers) if i not in self.used)
        return [header for i, header in unused if any(row[i] != "" for row in self.sheet.rows)]

    def add_copies(self, origins: list[int]) -> None:
        every, sheet = [*range(len(self.kept)), *origins], self.sheet
        self.sheet = replace(
            sheet, rows=[sheet.rows[i] for i in every], row_numbers=[sheet.row_numbers[i] for i in every]
        )
        self.kept, self.shares, self.names = self.kept[every], self.shares[every], [self.names[i] for i in every]

    def column(self, option: str, *, guess: bool = True) -> int | None:
        """The column that the user named for `option`, or else the likeliest."""
        given = getattr(self.options, option)
        if given.lower() == NO_COLUMN:
            return None
        likely = candidates(self.sheet.headers, option) if guess else []
        return self.choose(option, self.sheet.find(given, option) if given else next(iter(likely), None))

    def choose(self, option: str, column: int | None) -> int | None:
        if column is not None:
            self.used.add(column)
            self.log.chosen[option] = self.sheet.headers[column]
        return column

    def numbers(self, column: int, *, degrees: bool = False) -> Floats:
        return self.sheet.numbers(column, self.options.decimal, below_thousand=degrees)

    def reject(self, faulty: Booleans, cause: str | Callable[[int], str]) -> None:
        """Rows that cannot be used. They stop the import unless the user agrees to leave them out."""
        for index in np.flatnonzero(faulty & self.kept).tolist():
            self._invalid[index] = cause if isinstance(cause, str) else cause(index)
        self.kept &= ~faulty

    def reject_cells(self, faulty: Booleans, column: int, fault: str = "“{}” in “{}” is not a number") -> None:
        """`fault` takes the cell, and then its header."""

        def cause(index: int) -> str:
            cell, header = self.sheet.rows[index][column], self.sheet.headers[column]
            return f"it has no value in “{header}”" if is_missing(cell) else fault.format(cell_text(cell)[:40], header)

        self.reject(faulty, cause)

    def omit(self, unwanted: Booleans, cause: str) -> None:
        """Rows that the user asked to leave out."""
        if count := int((unwanted & self.kept).sum()):
            place = self._wording.one if count == 1 else self._wording.several.format(count)
            self.log.left_out.append(Omission(place, cause))
        self.kept &= ~unwanted

    def select(self) -> None:
        """Apply the user's conditions, and reject the rows whose cells do not line up."""
        if not len(self.kept):
            raise UserError("It holds no data.")
        self.reject(np.isin(np.arange(len(self.kept)), list(self.sheet.faults)), self.sheet.faults.__getitem__)
        for condition in self.options.where:
            self.omit(~self._meeting(condition), f"not matching the filter {condition}")

    def omit_totals(self) -> None:
        for index in self.indices.tolist():
            label = next((cell for cell in self.sheet.rows[index] if cell != ""), "")
            if isinstance(label, str) and _TOTAL.fullmatch(label):
                self.kept[index] = False
                self.log.left_out.append(Omission(self.place(index), f"“{label}” sums up the other rows"))

    def omit_strays(self) -> None:
        """Lone cells below the table, with a blank row between."""
        cells, numbers, first = self.sheet.rows, self.sheet.row_numbers, len(self.kept)
        while first and sum(cell != "" for cell in cells[first - 1]) == 1:
            first -= 1
        if not first or sum(cell != "" for cell in cells[0]) < 3:
            return
        apart = [index for index in range(first, len(cells)) if numbers[index] - numbers[first - 1] > index - first + 1]
        for index in apart:
            self.kept[index] = False
            text = next(cell_text(cell) for cell in cells[index] if cell != "")
            self.log.left_out.append(
                Omission(self.place(index), f"“{text[:60]}” is a stray cell, apart from the table")
            )

    def read_names(self, *, repeats_are_faults: bool) -> None:
        """From the likeliest column whose names all differ. A row without a name goes by its number."""
        likely = [] if self.options.id else candidates(self.sheet.headers, "id")
        column = self.column("id", guess=False)
        if likely:
            column = self.choose("id", next(filter(self._all_differ, likely), likely[0]))
        if column is None:
            return
        self.names = [name_from(text) for text in self.sheet.texts(column)]
        self.log.read.append(f"Names from “{self.sheet.headers[column]}”.")
        if repeats_are_faults:
            first: dict[str, int] = {}
            repeated = np.zeros_like(self.kept)
            for index in self.indices.tolist():
                repeated[index] = self.names[index] != "" and first.setdefault(self.names[index], index) != index
            numbers = self.sheet.row_numbers
            self.reject(repeated, lambda i: f"its id is a duplicate of row {numbers[first[self.names[i]]]}'s")

    def final_names(self, taken: list[str]) -> list[str]:
        """Of the rows that remain, different from each other and from `taken`."""
        wanted = [self.names[index] or str(index + 1) for index in self.indices.tolist()]
        names = distinct(wanted, taken)
        if changed := [new for new, old in zip(names, wanted, strict=True) if new != old]:
            self.log.read.append(f"Repeated names were numbered: {listed(changed, 3, quoted=True)}.")
        return names

    def require_some(self) -> None:
        if not self.kept.any():
            self.settle()

    def settle(self) -> None:
        """Enter the rejected rows in the account, and ask before going on without them."""
        faults = [Omission(self.place(index), cause) for index, cause in sorted(self._invalid.items())]
        self.log.left_out += faults
        self._invalid = {}
        lines = [f"\n  {place}: {cause}" for place, cause in faults[:_MOST_LISTED]]
        lines += [f"\n  … and {len(faults) - _MOST_LISTED:,} more"] * (len(faults) > _MOST_LISTED)
        if faults and not self.kept.any():
            raise UserError(f"Nothing in it can be used:{''.join(lines)}")
        if faults and not self.options.skip_invalid:
            opening = self._wording.one_faulty if len(faults) == 1 else self._wording.several_faulty.format(len(faults))
            raise Question(opening + "".join(lines), "skip_invalid")
        if not self.kept.any():
            reasons = "".join(f"\n  {place}: {cause}" for place, cause in self.log.left_out[:3])
            raise UserError(f"Nothing is left to import. This was left out:{reasons}")

    def _all_differ(self, column: int) -> bool:
        texts = self.sheet.texts(column)
        names = [texts[index] for index in self.indices.tolist() if texts[index]]
        return len(set(names)) == len(names) > self.kept.sum() / 2

    def _meeting(self, condition: str) -> Booleans:
        parts = _CONDITION.fullmatch(condition)
        if not parts:
            raise Question(f"“{condition}” is not a condition such as Type=SMR or Hectares>=10.", "where")
        column, sign, wanted = self.sheet.find(parts[1], "where"), parts[2], parts[3].strip().strip("'\"").casefold()
        self.used.add(column)
        if sign in _ORDERS:
            return _ORDERS[sign](self.numbers(column), parse_number(wanted))
        texts = [text.casefold() for text in self.sheet.texts(column)]
        choices = {wanted} if wanted in texts else {choice.strip() for choice in wanted.split(",")}
        if sign == "~":
            return np.array([any(choice in text for choice in choices) for text in texts])
        choices |= {cell_text(number.value) for number in map(read_number, choices) if number}
        found = np.array([text in choices for text in texts])
        if not found.any():
            values = sorted(set(self.sheet.texts(column)))
            raise Question(
                f"“{parts[1]}” is never “{parts[3]}”. Its values are {listed(values, 12, quoted=True)}.", "where"
            )
        return found if sign == "=" else ~found
