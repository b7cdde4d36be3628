"""The scenario that a report puts forward, and what it is measured against."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from engine.analysis.comparing.comparison import Answers
from engine.analysis.result_cache import ResultCache
from engine.core.progress import Progress
from engine.core.units import Unit
from engine.models.briefing import Account, Briefing, Inquiry, Outcome, Places, Sites
from engine.models.interface import Answer
from engine.presentation.summary import Output
from engine.registry import model_of
from engine.study.base import BASELINE, Study

NO_RESERVES = "With no reserves"


@dataclass(frozen=True, eq=False)
class Proposal:
    """If it is the baseline, its reserves are what is proposed, and `before` has none."""

    name: str
    before: Answer[Any, Any]
    after: Answer[Any, Any]
    inquiry: Inquiry | None = None
    cleared: Answer[Any, Any] | None = None  # for the inquiry's study of that name

    @property
    def briefing(self) -> Briefing[Any, Any]:
        return self.after.model.briefing or Briefing(stakes=())

    @property
    def pair(self) -> Answers:
        return {NO_RESERVES if self.name == BASELINE else BASELINE: self.before, self.name: self.after}

    @property
    def outcomes(self) -> tuple[Outcome[Any, Any], Outcome[Any, Any]]:
        return Outcome(self.before.study, self.before.result), Outcome(self.after.study, self.after.result)

    @cached_property
    def account(self) -> Account:
        if self.inquiry:
            return self.inquiry.account
        tell = self.briefing.account
        return tell(*self.outcomes, self.name != BASELINE) if tell else Account()

    def scaled(self, output: Output) -> Output:
        """Without a unit that it does not really have."""
        return replace(output, unit=Unit("relative")) if output.key in self.account.relative else output

    @cached_property
    def places(self) -> list[tuple[Sites[Any, Any], Places]]:
        return [(sites, sites.places(self.before.study, self.after.study)) for sites in self.briefing.sites]


def proposed_scenario(study: Study) -> str:
    """The user's choice; or else the newest scenario that changes the map, or the baseline if none does."""
    if (chosen := study.decision.report.proposal) in (BASELINE, *(scenario.name for scenario in study.scenarios)):
        return chosen
    for scenario in reversed(study.scenarios if model_of(study).briefing else ()):
        if any(path.partition(".")[0] in study.geometry_keys for path in scenario.paths):
            return scenario.name
    return BASELINE


def proposal_of(study: Study, answers: Answers, cache: ResultCache, progress: Progress) -> Proposal | None:
    """None if nothing is put forward, so that the report only describes or compares."""
    name, baseline = proposed_scenario(study), answers[BASELINE]
    if name != BASELINE:
        proposal = Proposal(name, baseline, answers[name])
        inquire = proposal.briefing.inquire
        if not (inquire and (inquiry := inquire(*proposal.outcomes, progress.part(0, 0.7)))):
            return proposal
        if bare := inquiry.cleared:
            proposal = replace(proposal, cleared=cache.answer(bare.heading, bare.study, progress.part(0.7, 1)))
        return replace(proposal, inquiry=inquiry)
    briefing = baseline.model.briefing
    if not (briefing and briefing.cleared) or (cleared := briefing.cleared(baseline.study)) == baseline.study:
        return None
    return Proposal(name, cache.answer(NO_RESERVES, cleared.against(baseline.study), progress), baseline)
