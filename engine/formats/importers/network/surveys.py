"""Columns of presence and absence, or of counts, each from one visit."""

import re
from dataclasses import dataclass
from typing import Literal

from engine.core.wording import listed
from engine.formats.importers.log import Omission
from engine.formats.importers.network.survey_columns import likely_columns
from engine.formats.importers.options import NO_COLUMN
from engine.formats.importers.rows import Rows
from engine.tables.cells import NO_DATA_CODES, is_missing, read_number
from engine.tables.headers import year_in
from engine.tables.presence import read_count
from engine.tables.questions import Question

Presence = Literal[0, 1] | None
Found = dict[int, list[int]]  # by year: whether each visit found the species
ONLY_PRESENCES = "The surveys hold only presences. Enter a 0 for each visit that found none."


@dataclass(frozen=True)
class Codes:
    """What cells mean in this table, where that is not what they would mean alone."""

    no_visit: set[str]
    absent: set[str]
    doubtful: set[str]


@dataclass(frozen=True)
class Surveys:
    years: tuple[int, ...] = ()
    found: tuple[Found, ...] = ()  # for each row that is kept


def read_surveys(rows: Rows) -> Surveys:
    given, headers = rows.options.surveys, rows.sheet.headers
    if given and given[0].lower() == NO_COLUMN:
        return Surveys()
    columns = [rows.sheet.find(name, "surveys") for name in given] or likely_columns(rows)
    if not columns:
        return Surveys()
    years, dated = _years_of([headers[column] for column in columns])
    ordered, count = sorted(zip(years, columns, strict=True)), len(set(years))
    names = [headers[column] for _, column in ordered]
    rows.log.chosen["surveys"] = ", ".join(names)
    rows.used.update(columns)
    if count == 1:
        rows.log.read.append(f"1 survey from {listed(names, 4, quoted=True)}. A blank means not visited.")
    elif dated:
        period = f"{count:,} surveys ({min(years)} to {max(years)})"
        rows.log.read.append(f"{period} from {listed(names, 4, quoted=True)}. A blank means not visited.")
    else:
        rows.log.read.append(
            f"{count:,} surveys from {listed(names, 4, quoted=True)}, taken as a year apart. A blank means not visited."
        )
    if count < len(columns):
        rows.log.read.append("Columns of the same year are repeat visits.")
    codes, found = codes_in(rows, columns), tuple(Found() for _ in rows.indices)
    for year, column in ordered:
        for own, record in zip(found, presences(rows, column, codes), strict=True):
            if record is not None:
                own.setdefault(year, []).append(record)
    if all(all(visits) for own in found for visits in own.values()):
        rows.log.warnings.append(ONLY_PRESENCES)
    return Surveys(tuple(sorted(set(years))), found)


def repeat_visits(found: Found) -> tuple[tuple[int, int, int], ...]:
    """As a `Patch` holds them."""
    return tuple((year, len(visits), sum(visits)) for year, visits in found.items() if len(visits) > 1)


def _years_of(headers: list[str]) -> tuple[list[int], bool]:
    """And whether the headers give them. If not, the surveys are numbered, in the order of any numbers they have."""
    if all(years := [year_in(header) or 0 for header in headers]):
        return years, True
    digits = [re.findall(r"\d+", header) for header in headers]
    numbers = [int(each[0]) for each in digits if len(each) == 1]
    if len(set(numbers)) < len(headers):
        return list(range(1, len(headers) + 1)), False
    if len(headers) > 1 and all(len(each[0]) == 2 for each in digits):  # as in “occ98” and “occ03”
        return [year_in(f"'{number:02}") or 0 for number in numbers], True
    return [sorted(numbers).index(number) + 1 for number in numbers], False


def codes_in(rows: Rows, columns: list[int]) -> Codes:
    """Negative numbers mean no visit; and so do 99 and the like where nothing else exceeds 1."""
    texts, warnings = {text for column in columns for text in rows.kept_texts(column)}, rows.log.warnings
    values = {text: number.value for text in texts if (number := read_number(text))}
    large = {text: value for text, value in values.items() if value > 1}
    codes = {text for text, value in values.items() if value < 0}
    codes |= large.keys() if set(large.values()) <= set(NO_DATA_CODES) else set()
    if codes:
        warnings.append(
            f"In the surveys, these values were taken to mean not visited: {listed(sorted(codes), quoted=True)}."
        )
    if len(lone := large.keys() - codes) == 1 and 1 in values.values():
        warnings.append(f"In the surveys, {min(lone)} was taken as a count. If it means not visited, leave it blank.")
    if fractions := sorted(text for text, value in values.items() if 0 < value < 1):
        warnings.append(f"In the surveys, these values were taken to mean present: {listed(fractions, quoted=True)}.")
    # A minus is the opposite of a plus, and a cross among noughts and ones may be either a tick or a gap.
    absent = {"-", "–"} if "+" in texts and 0 not in map(read_count, texts) else set()
    return Codes(codes, absent, {"x", "X"} if 1 in values.values() else set())


def presences(rows: Rows, column: int, codes: Codes) -> list[Presence]:
    found: list[Presence] = []
    for index, text in zip(rows.indices.tolist(), rows.kept_texts(column), strict=True):
        blank = (is_missing(text) and text not in codes.absent) or text in codes.no_visit
        count = None if blank or text in codes.doubtful else 0.0 if text in codes.absent else read_count(text)
        if count is None and not blank:
            fault = f"“{text[:40]}” in “{rows.sheet.headers[column]}” is neither a count nor yes or no"
            if not rows.options.skip_invalid:
                raise Question(
                    f"{rows.place(index)}: {fault}. If such cells are left out, they count as not visited.",
                    "skip_invalid",
                    "surveys",
                )
            rows.log.left_out.append(Omission(f"{rows.place(index)}, one survey", fault))
        # A presence in a feature that was split belongs to no part in particular.
        found.append(None if count is None or (count and rows.shares[index] < 1) else 1 if count else 0)
    return found
