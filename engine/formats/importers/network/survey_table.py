"""Surveys with a row for each visit (patch, year, count), or in a file of their own, joined to the patches by id."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from engine.core.numbers import counted
from engine.core.wording import listed
from engine.formats.importers.network.surveys import (
    ONLY_PRESENCES,
    Found,
    codes_in,
    presences,
    read_surveys,
    repeat_visits,
)
from engine.formats.importers.options import NO_COLUMN
from engine.formats.importers.reading import Reading
from engine.formats.importers.rows import Rows, name_from
from engine.formats.readers.sources import naming
from engine.formats.readers.table_file import read_tables
from engine.models.patch_network.study.patches import Patch
from engine.tables.cells import cell_text, is_missing, read_number
from engine.tables.headers import candidates, folded, names_survey, year_in
from engine.tables.limits import MOST_DISTANCES
from engine.tables.presence import read_count
from engine.tables.questions import Question
from engine.tables.sheet import Sheet, sheet_from_rows

_YEAR = re.compile(
    r"(?:(?:survey|census|visit|obs\w*|event) ?)?(?:year|yr|date)|season|jahr|datum|annee|ano|anno|jaar|vuosi|ar"
)
_SERIAL_DAYS = range(21_916, 73_051)  # a spreadsheet's own numbers for the dates from 1960 to 2099
_COUNT = re.compile(r"n|(?:\w+ )?(?:counts?|abundance|individuals|nests|found|occupancy)|number|total|status|anzahl")


@dataclass
class Visits:
    """By patch, then by year: whether each visit found the species, and the values of each covariate."""

    found: dict[str, Found] = field(default_factory=lambda: defaultdict(dict))
    covariates: dict[str, dict[str, dict[int, float]]] = field(default_factory=lambda: defaultdict(dict))

    @property
    def years(self) -> set[int]:
        return {year for by_year in self.found.values() for year in by_year}

    def added_to(self, patch: Patch, name: str, before: tuple[int, ...], after: tuple[int, ...]) -> Patch:
        """`before` and `after` are the study's survey years. A year's visits replace what the patch had for it."""
        found = self.found.get(name, {})
        seen: dict[int, Any] = dict(zip(before, patch.surveys, strict=False))
        seen |= {year: max(visits) for year, visits in found.items()}
        repeats = [entry for entry in patch.repeat_visits if entry[0] not in found]
        repeats += repeat_visits(found)
        covariates = dict(patch.covariates or {})
        for header, values in self.covariates.get(name, {}).items():
            earlier = covariates.get(header)
            covariates[header] = (earlier if isinstance(earlier, dict) else {}) | values
        changes = {"repeat_visits": tuple(sorted(repeats)), "covariates": covariates or None}
        return patch.model_copy(update={"surveys": tuple(map(seen.get, after)), **changes})


def year_column(rows: Rows) -> int | None:
    headers = rows.sheet.headers
    if rows.options.year:
        return rows.sheet.find(rows.options.year, "year")
    named = [index for index, header in enumerate(headers) if _YEAR.fullmatch(folded(header))]
    return min(named, key=lambda index: "dat" in folded(headers[index]), default=None)


def has_a_row_for_each_visit(rows: Rows) -> bool:
    """Whether many of the ids recur in other years."""
    ids = [rows.sheet.find(rows.options.id, "id")] if rows.options.id.lower() not in ("", NO_COLUMN) else []
    ids, year = ids or candidates(rows.sheet.headers, "id"), year_column(rows)
    if year is None or not ids or rows.options.id.lower() == NO_COLUMN:
        return False
    names = rows.kept_texts(ids[0])
    recurs = len(set(zip(names, rows.kept_texts(year), strict=True))) > 1.2 * len(set(names))
    return recurs and len(set(names)) > 1 and all(names)


def visits_in_file(reading: Reading, path: Path, known: set[str], kept: set[str]) -> Visits:
    """`known` has the ids of all the patches, and `kept` those that were not left out."""
    options = replace(reading.options, where=())
    with naming(path):
        sheets = reading.sources.read(
            read_tables, path, options.encoding, None, MOST_DISTANCES, progress=reading.progress
        )
        name = next((name for name in sheets if names_survey(name.rstrip("sS"))), next(iter(sheets)))
        if others := [other for other in sheets if other != name]:
            reading.log.unused.append(f"These sheets of {path.name} were not read: {listed(others, quoted=True)}.")
        sheet = sheets[name]
        if not sheet.has_header and sheet.rows and known.isdisjoint(name_from(cell_text(c)) for c in sheet.rows[0][:1]):
            sheet = sheet_from_rows(sheet.as_written, sheet.separator, sheet.row_numbers[0])  # its headers are years
        rows = Rows(sheet, options, reading.log, "survey")
        rows.select()
        visits = read_visits(reading, rows, known, kept)
    if unused := rows.unused_headers():
        reading.log.unused.append(f"These columns of {path.name} were not used: {listed(unused, 30, quoted=True)}.")
    return visits


def read_visits(reading: Reading, rows: Rows, known: set[str], kept: set[str]) -> Visits:
    sheet, log, visits = rows.sheet, reading.log, Visits()
    ids = _id_column(sheet, known)
    rows.used.add(ids)
    names = [name_from(text) for text in sheet.texts(ids)]
    rows.reject_cells(np.array([name not in known for name in names]), ids, "the id “{}” is not among the patches")
    rows.omit(np.array([name not in kept for name in names]), "of patches that were left out")
    year = year_column(rows)
    if year is None and not rows.options.count and (wide := _in_columns(rows, names)).found:
        return wide
    reading.contents.survey_headers = sheet.headers
    if year is None:
        raise Question(
            f"Which column holds the year? The columns are {listed(sheet.headers, 30, quoted=True)}.", "year"
        )
    rows.choose("year", year)
    readings = {text: _year_of(text) for text in set(sheet.texts(year))}
    years = [readings[text] for text in sheet.texts(year)]
    rows.reject_cells(np.array(years) == 0, year, "“{}” in “{}” is not a year or a date")
    rows.require_some()
    count = _count_column(rows)
    rows.settle()
    indices = rows.indices.tolist()
    for index, record in zip(indices, presences(rows, count, codes_in(rows, [count])), strict=True):
        if record is not None:
            visits.found[names[index]].setdefault(years[index], []).append(record)
    for header, values in covariate_columns(rows).items():
        for index in np.flatnonzero(rows.kept & ~np.isnan(values)).tolist():
            visits.covariates[names[index]].setdefault(header, {})[years[index]] = float(values[index])
    records = [each for by_year in visits.found.values() for each in by_year.values()]
    if not records:
        raise Question(f"“{sheet.headers[count]}” holds no counts. Which column does?", "count")
    log.read.append(
        f"{counted(len(visits.years), 'survey')} ({min(visits.years)} to {max(visits.years)}) of "
        f"{counted(len(visits.found), 'patch', 'patches')}, from “{sheet.headers[ids]}”, “{sheet.headers[year]}” and "
        f"“{sheet.headers[count]}”. A patch with no row in a year was not visited."
    )
    if repeated := sum(len(each) > 1 for each in records):
        log.read.append(f"Rows for one patch and year are repeat visits ({repeated:,} such patches and years).")
    if all(map(any, records)):
        log.warnings.append(ONLY_PRESENCES)
    return visits


def _in_columns(rows: Rows, names: list[str]) -> Visits:
    """With a column for each year."""
    rows.settle()
    wide, visits = read_surveys(rows), Visits()
    for index, found in zip(rows.indices.tolist(), wide.found, strict=False):
        for year, records in found.items():
            visits.found[names[index]].setdefault(year, []).extend(records)
    return visits


def covariate_columns(rows: Rows) -> dict[str, Any]:
    """Those of the wanted covariates that this table has, by header: NaN where a cell is empty."""
    found = {}
    for name in rows.options.covariates:
        try:
            column = rows.sheet.find(name, "covariates")
        except Question:
            continue
        header, texts, values = rows.sheet.headers[column], rows.sheet.texts(column), rows.numbers(column)
        if column in rows.used and header in (rows.log.chosen.get("count"), rows.log.chosen.get("year")):
            raise Question(f"“{header}” is part of the surveys, so it cannot be a covariate too.", "covariates")
        for index in np.flatnonzero(np.isnan(values) & rows.kept).tolist():
            if (count := read_count(texts[index])) is not None:
                values[index] = count
            elif not is_missing(texts[index]):
                fault = f"“{texts[index][:40]}” in the covariate “{header}” is neither a number nor yes or no."
                raise Question(f"{rows.place(index)}: {fault}", "covariates")
        rows.used.add(column)
        found[header] = values
        rows.log.covariates[name] = header
    return found


def account_for_covariates(reading: Reading) -> None:
    found = reading.log.covariates
    if missing := [name for name in reading.options.covariates if name not in found and name.lower() != NO_COLUMN]:
        raise Question(f"There is no column “{missing[0]}” to take as a covariate.", "covariates")
    if found:
        reading.log.read.append(f"Covariates from {listed(list(found.values()), 30, quoted=True)}.")


def _id_column(sheet: Sheet, known: set[str]) -> int:
    """That in which most of the patches are named. A likely header wins a tie."""
    likely = candidates(sheet.headers, "id")
    named = [known.intersection(map(name_from, set(sheet.texts(column)))) for column in range(len(sheet.headers))]
    best = max(range(len(named)), key=lambda column: (len(named[column]), column in likely))
    best = next((column for column in likely if len(named[column]) > len(named[best]) / 2), best)
    if not named[best] or (likely and best not in likely and len(named[best]) < len(known) / 2):
        raise Question(f"No column holds the patches' ids, such as {listed(sorted(known)[:2], quoted=True)}.", "id")
    return best


def _year_of(text: str) -> int:
    """0 if it is none."""
    number = read_number(text)
    if number and number.value == int(number.value) and 0 < number.value <= 9999:
        return int(number.value)
    if number and int(number.value) in _SERIAL_DAYS:
        return (date(1899, 12, 30) + timedelta(number.value)).year
    if re.fullmatch(r"\d{8}", text):
        text = text[:4]
    return (year_in(text) or 0) if re.search(r"\d{4}", text) else 0


def _count_column(rows: Rows) -> int:
    sheet = rows.sheet
    if rows.options.count:
        likely = [sheet.find(rows.options.count, "count")]
    else:
        placed = {column for role in ("x", "y", "area") for column in candidates(sheet.headers, role)}
        free = [i for i in range(len(sheet.headers)) if i not in rows.used | placed and _holds_counts(rows, i)]
        free = [i for i in free if not re.search(r"\b(?:visit|year|date|id|by|replicate)\b", folded(sheet.headers[i]))]
        likely = [i for i in free if names_survey(sheet.headers[i]) or _COUNT.fullmatch(folded(sheet.headers[i]))]
        likely = likely or free
    if len(likely) != 1:
        names = listed([sheet.headers[column] for column in likely] or sheet.headers, 30, quoted=True)
        raise Question(f"Which column holds the species' count or presence? It could be any of {names}.", "count")
    rows.choose("count", likely[0])
    return likely[0]


def _holds_counts(rows: Rows, column: int) -> bool:
    texts = [text for text in rows.kept_texts(column)[:2000] if not is_missing(text)]
    readings = {text: read_count(text) for text in set(texts)}
    readings |= {text: 1.0 for text in readings if (number := read_number(text)) and number.in_doubt}  # as 1,200
    return sum(count is not None and count == int(count) for count in map(readings.get, texts)) > 0.9 * len(texts) > 0
