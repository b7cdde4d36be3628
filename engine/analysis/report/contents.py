"""The sections that a study's report can have, and which of them are chosen."""

from typing import Any, NamedTuple

from engine.model import Exhibit
from engine.registry import model_for
from engine.study.base import Study
from engine.study.decision import ReportOptions
from engine.study.scenarios import resolve_all

EXHIBIT = "results."  # and then the exhibit's key


class Entry(NamedTuple):
    key: str
    title: str
    usual: bool = True
    slow: bool = False

    def is_chosen(self, options: ReportOptions) -> bool:
        return self.key not in options.omit if self.usual else self.key in options.include

    def chosen(self, options: ReportOptions, wanted: bool) -> ReportOptions:
        field = "omit" if self.usual else "include"
        keys = [key for key in getattr(options, field) if key != self.key]
        return options.changed(**{field: keys if wanted == self.usual else [*keys, self.key]})


def contents(study: Study) -> list[Entry]:
    variants = resolve_all(study).values()
    exhibits = [exhibit for exhibit in model_for(study.model).exhibits if any(map(exhibit.applies, variants))]
    entries = [
        Entry("scenarios", "Scenarios") if study.scenarios else Entry("figures", "All figures"),
        *(
            Entry(EXHIBIT + e.key, _title(e), (e.in_report or e.key == study.opens_on) and not e.long, e.long)
            for e in exhibits
        ),
        Entry("sweep", "Sweep") if study.decision.sweep else None,
        Entry("ranking", "Parameters ranked by effect", usual=False),
        Entry("uncertainty", "Uncertainty") if study.decision.ranges else None,
        Entry("inputs", "Inputs and their sources"),
        Entry("assumptions", "Assumptions and limits"),
        Entry("method", "Method and equations"),
        Entry("citations", "References"),
    ]
    return [entry for entry in entries if entry]


def _title(exhibit: Exhibit[Any, Any]) -> str:
    """As the window leads to it."""
    return exhibit.title if exhibit.tab.lower() in exhibit.title.lower() else f"{exhibit.tab} › {exhibit.title}"
