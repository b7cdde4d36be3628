"""What an editor would strike out, looked for in the report of every example."""

from collections import Counter
from itertools import pairwise

import pytest

from engine.analysis.report.compose import compose
from engine.analysis.report.document import Heading, Verdict
from engine.core.progress import Progress
from engine.examples import examples
from engine.formats.study_file import study_from_bytes
from engine.presentation.table import Table
from ui.report.arrangement import arranged
from ui.report.flow import depth_of
from ui.report.pdf import Pages

_SLOW = ["results.noise"]


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.name)
def test_a_report_wastes_no_readers_time(example, qapp):
    study = study_from_bytes(example.content())
    options = study.decision.report.changed(omit=_SLOW)
    report = compose(study.changed(decision=study.decision.changed(samples=4, report=options)), Progress())
    sections = (report.front, *report.sections)

    tables = [part for section in sections for part in section.parts if isinstance(part, Table)]
    cells = [tuple(tuple(map(column.text, range(table.row_count))) for column in table.columns) for table in tables]
    assert len(set(cells)) == len(cells), "a table is repeated"
    for table, columns in zip(tables, cells, strict=True):
        names = Counter(columns[0])
        assert [name for name, count in names.items() if count > 1] == [], [c.label for c in table.columns]

    rows = Counter(
        (table.title, row) for table, columns in zip(tables, cells, strict=True) for row in zip(*columns, strict=True)
    )
    assert [row for row, count in rows.items() if count > 1] == []

    assert len({section.title for section in sections}) == len(sections)
    for section in sections:
        parts = list(arranged(section))
        assert parts, section.title
        for part, following in pairwise([*parts, Heading("The next section")]):
            assert not (isinstance(part, Heading) and isinstance(following, Heading)), part

    verdict = next(part for part in report.front.parts if isinstance(part, Verdict))
    assert len(verdict.cautions) <= 2
    pages = Pages(report)
    assert len(Pages(report, front_only=True).sheets) == 1, "page one runs over"
    *fills, last = (depth_of(sheet) / pages.height for sheet in pages.sheets)
    assert all(0.7 < fill < 1.001 for fill in fills), "a page is part blank, or runs over"
    assert 0.35 < last < 1.001, "the last page is nearly empty, or runs over"
    assert not any(sheet[-1][1].keep for sheet in pages.sheets[:-1]), "a heading is parted from what follows it"
