"""How much fishing each imported reserve allows, from one of its attributes."""

import re
from collections.abc import Sequence

import numpy as np

from engine.core.wording import listed
from engine.formats.importers.options import NO_COLUMN
from engine.formats.importers.rows import Rows, name_from
from engine.tables.questions import Question

TAKE = "take_share"  # in Refugia's own exports
_TELLING = re.compile(
    r"(?:no.?)?take(?:.?share)?|protect(?:ion)?(?:.?level)?|iucn(?:.?cat)?|(?:zone|mpa)?.?(?:type|kind|class|category)"
    r"|desig(?:nation|.?eng)?|zoning",
    re.IGNORECASE,
)
_NO_TAKE = re.compile(r"(?!.*(?:part|season|not ))(?:.*\W)?no[- _]?(?:take|fishing|entry)\b.*", re.IGNORECASE)
_MOST_KINDS = 30


def likely_first(headers: Sequence[str]) -> list[str]:
    """Those whose names suggest a kind of reserve, and then the rest."""
    return sorted(headers, key=lambda header: not _TELLING.fullmatch(header))


def takes_of(rows: Rows, kinds: dict[str, tuple[int, float | None]]) -> list[float]:
    """Fills `kinds` with the column's values: how many reserves have each, and their take if it is known."""
    options, headers = rows.options, rows.sheet.headers
    given = options.protection or (TAKE if TAKE in headers else NO_COLUMN)
    if given.lower() == NO_COLUMN:
        rows.log.read.append("Every reserve starts as no-take.")
        varied = [h for i, h in enumerate(headers) if _TELLING.fullmatch(h) and len(set(rows.kept_texts(i))) > 1]
        if varied and not options.protection:
            kinds_seen = sorted(set(filter(None, rows.kept_texts(headers.index(varied[0])))))
            rows.log.warnings.append(
                f"Every zone is taken as no-take, but they differ in “{varied[0]}” ({listed(kinds_seen, 3)}). "
                "If some allow fishing, choose that column under Protection."
            )
        return [0.0] * len(rows.kept)
    column = rows.sheet.find(given, "protection")
    rows.choose("protection", column)
    meaning = options.protection_as or ("allowed" if given == TAKE else "")
    texts = list(map(name_from, rows.kept_texts(column)))
    if not meaning and all(re.fullmatch(r"[\d.,]+ ?%?|", text) for text in texts) and any(texts):
        raise Question(f"What do the numbers in “{headers[column]}” give?", "protection_as")
    if meaning not in ("", "kinds"):
        return _shares(rows, column, meaning)
    if len(set(texts)) > _MOST_KINDS:
        raise Question(
            f"“{headers[column]}” has {len(set(texts)):,} values, too many for kinds of reserve.", "protection"
        )
    takes = {kind: 0.0 for kind in texts if _NO_TAKE.fullmatch(kind)} | dict(options.takes)
    kinds |= {kind: (texts.count(kind), takes.get(kind)) for kind in sorted(set(texts))}
    if missing := [kind or "(empty)" for kind in kinds if kind not in takes]:
        raise Question(f"How much fishing is allowed in {listed(missing, 4, quoted=True)}?", "takes")
    rows.log.read += [f"Fishing allowed in “{kind}”: {takes[kind]:.0%} of that on open ground." for kind in kinds]
    return [takes.get(name_from(text), 0.0) for text in rows.sheet.texts(column)]


def _shares(rows: Rows, column: int, meaning: str) -> list[float]:
    """`meaning` is a key of `PROTECTION_MEANINGS`."""
    whole = 100 if meaning.endswith("%") else 1
    shares = rows.numbers(column) / whole
    rows.reject_cells(~((shares >= 0) & (shares <= 1)), column, f"“{{}}” in “{{}}” is not from 0 to {whole}")
    return np.asarray(shares if meaning.startswith("allowed") else 1 - shares).tolist()
