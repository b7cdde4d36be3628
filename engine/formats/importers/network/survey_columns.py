"""Which of a table's columns are the species' surveys, where the user has not said."""

import re
from collections import defaultdict

from engine.core.wording import listed
from engine.formats.importers.rows import Rows
from engine.tables.cells import is_missing, read_number
from engine.tables.headers import folded, names_survey, year_in
from engine.tables.presence import read_count
from engine.tables.questions import Question

_COUNTS = re.compile(r"|[nxy]|yr|year|count|abundance|pop|population|nest|pair|adult|individual|number|anzahl")
_WHEN = re.compile(
    r"\d+[a-e]?\b|\d+|\b(?:jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)(?:r?uary|ch|il|[ey]|ust|[a-z]{0,2}ber)?\b"
)
_NOT_PRESENCE = re.compile(r"extinct|absen|empty|coloni[sz]|destroy|graz|burn|mow|effort")
_MOST_CODES = 4  # different cells, in columns that are named as surveys but hold no word that is known


def likely_columns(rows: Rows) -> list[int]:
    """Of the families of headers that differ only in their dates, the largest that holds counts or presences."""
    headers, families = rows.sheet.headers, defaultdict(list)
    for column, header in enumerate(headers):
        if (
            year_in(header) or names_survey(header) or re.fullmatch(r"(?i)yr?\d\d", header)
        ) and column not in rows.used:
            families[" ".join(_WHEN.sub(" ", folded(header)).split()).removesuffix("s")].append(column)
    found = {stem: columns for stem, columns in families.items() if _holds_surveys(rows, stem, columns)}
    told = {stem: columns for stem, columns in found.items() if names_survey(stem) or _COUNTS.fullmatch(stem)}
    years = [year_in(headers[column]) for columns in told.values() for column in columns]
    if len(told) > 1 and all(years) and len(set(years)) == len(years):
        return [column for columns in told.values() for column in columns]  # one series, whose headers changed style
    longest = [columns for columns in found.values() if len(columns) == max(map(len, found.values()))]
    dated = [columns for stem, columns in told.items() if names_survey(stem) and year_in(headers[columns[0]])]
    rivals = longest + (dated if not any(columns in longest for columns in told.values()) else [])
    if len(rivals) > 1 and len(rivals[0]) > 1 and not _are_alike(rows, rivals):
        names = listed([headers[columns[0]] for columns in rivals], quoted=True)
        raise Question(f"Which columns hold the species' surveys? Series start at {names}.", "surveys")
    return next(iter(longest), [])


def _holds_surveys(rows: Rows, stem: str, columns: list[int]) -> bool:
    if _NOT_PRESENCE.search(stem) and not names_survey(stem):
        return False
    texts = [text for column in columns for text in rows.kept_texts(column) if not is_missing(text)]
    readings = {text: number.value if (number := read_number(text)) else read_count(text) for text in set(texts)}
    counts = [count for text in texts if (count := readings[text]) is not None and count == int(count)]
    dated = all(re.search(r"\d\d", rows.sheet.headers[column]) for column in columns)
    named = names_survey(stem) and not re.search("year|date|id|by", stem)
    # Odd cells are for `presences` to report. They must not make the surveys pass unseen.
    if len(counts) <= len(texts) / 2:
        return named and dated and " " not in stem and 0 < len(readings) <= _MOST_CODES
    binary = sum(count in (0, 1) for count in counts) >= 0.8 * sum(count >= 0 for count in counts) > 0
    return named or (dated and (bool(_COUNTS.fullmatch(stem)) or (len(columns) > 1 and binary)))


def _are_alike(rows: Rows, families: list[list[int]]) -> bool:
    """Whether they tell the same, as counts and the presences made from them do."""
    told = {tuple(bool(read_count(text)) for i in columns for text in rows.kept_texts(i)) for columns in families}
    return len(told) == 1
