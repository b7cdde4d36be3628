"""The sections that a study's report can have, and which of them are chosen."""

from collections.abc import Collection
from typing import Any, NamedTuple

from engine.analysis.report.proposal import proposed_scenario
from engine.models.interface import Exhibit
from engine.registry import model_of
from engine.study.base import BASELINE, Study
from engine.study.decision import ReportOptions, Run
from engine.study.scenarios import resolve, resolve_all

EXHIBIT = "results."  # and then the exhibit's key


class Entry(NamedTuple):
    key: str
    title: str
    usual: bool = True
    slow: bool = False

    def is_chosen(self, options: ReportOptions) -> bool:
        ran = any(EXHIBIT + run.page == self.key for run in options.runs)
        return self.key not in options.omit and (self.usual or ran or self.key in options.include)

    def chosen(self, options: ReportOptions, wanted: bool) -> ReportOptions:
        omit, include = ([key for key in keys if key != self.key] for keys in (options.omit, options.include))
        plain = options.changed(omit=omit, include=include)
        if self.is_chosen(plain) == wanted:
            return plain
        return plain.changed(include=[*include, self.key]) if wanted else plain.changed(omit=[*omit, self.key])


def chosen_exhibits(study: Study, scenario: str, variant: Study) -> list[Exhibit[Any, Any]]:
    """Those of one scenario, starting with the page on which the study opens."""
    options, aside = study.decision.report, _left_aside(study)
    detailed = options.every_scenario or scenario == proposed_scenario(study)
    own = options.changed(runs=[run for run in options.runs if run.scenario == scenario])
    exhibits = [
        exhibit
        for exhibit in model_of(study).exhibits
        if _entry(study, exhibit, aside).is_chosen(own)
        and exhibit.applies(variant)
        and (detailed or Run(scenario=scenario, page=exhibit.key) in own.runs)
    ]
    return sorted(exhibits, key=lambda exhibit: exhibit.key != study.opens_on)


def contents(study: Study) -> list[Entry]:
    variants = resolve_all(study).values()
    exhibits = [exhibit for exhibit in model_of(study).exhibits if any(map(exhibit.applies, variants))]
    briefing, aside = model_of(study).briefing, _left_aside(study)
    entries = [
        Entry("sites", "What is proposed, with its corners") if briefing and briefing.sites else None,
        Entry("scenarios", "Scenarios") if study.scenarios else Entry("figures", "Other figures"),
        *(_entry(study, exhibit, aside) for exhibit in exhibits),
        Entry("sweep", "Sweep") if study.decision.sweep else None,
        Entry("ranking", "Parameters ranked by effect", usual=False),
        Entry("uncertainty", "Uncertainty") if study.decision.ranges else None,
        Entry("inputs", "Inputs and their sources"),
        Entry("assumptions", "Assumptions and limits"),
        Entry("accuracy", "Notes on the calculation"),
        Entry("method", "Method and equations"),
        Entry("citations", "References"),
    ]
    return [entry for entry in entries if entry]


def _left_aside(study: Study) -> Collection[str]:
    briefing = model_of(study).briefing
    if not (briefing and briefing.left_aside):
        return ()
    return briefing.left_aside(resolve(study, BASELINE), resolve(study, proposed_scenario(study)))


def _entry(study: Study, exhibit: Exhibit[Any, Any], aside: Collection[str]) -> Entry:
    slow = exhibit.long or bool(exhibit.slow_for and exhibit.slow_for(study))
    usual = (exhibit.in_report or exhibit.key == study.opens_on) and not slow and exhibit.key not in aside
    return Entry(EXHIBIT + exhibit.key, exhibit.title, usual, slow)
