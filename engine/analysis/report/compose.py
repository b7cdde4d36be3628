"""Computes whatever a report needs, from one state of the study, and puts its sections in order."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial
from itertools import pairwise
from typing import TypeVar

from engine.analysis.comparing.comparison import Answers
from engine.analysis.goal import goal_of, output_named
from engine.analysis.made_up import made_up_note
from engine.analysis.report import background
from engine.analysis.report.cautions import cautions
from engine.analysis.report.contents import chosen_exhibits, contents
from engine.analysis.report.document import Bullets, Heading, Part, Report, Section
from engine.analysis.report.doubt import Doubt, uncertainty_section
from engine.analysis.report.front import MOST_CAUTIONS, front_page
from engine.analysis.report.proposal import NO_RESERVES, proposal_of, proposed_scenario
from engine.analysis.report.pruning import pruned
from engine.analysis.report.scenarios import figures_section, is_minor
from engine.analysis.report.site_map import gathered, printed
from engine.analysis.report.sites import is_appended, site_sections
from engine.analysis.report.stakes import beside_no_reserves
from engine.analysis.result_cache import ResultCache, Work, exhibiting, ranking, sampling, sweeping
from engine.analysis.varying.ranking import ranking_blocks
from engine.analysis.varying.sweep_charts import sweep_chart, trials_table
from engine.analysis.varying.uncertainty import Uncertainty
from engine.core.errors import NotConverged, UserError
from engine.core.progress import Progress
from engine.core.version import VERSION
from engine.models.briefing import Shortlist
from engine.models.interface import Block, Offer
from engine.presentation.chart import Chart
from engine.presentation.table import Table
from engine.registry import KINDS, model_of
from engine.study.base import BASELINE, Study, same_problem

Value = TypeVar("Value")

PROGRAM = f"Refugia {VERSION}"
# By whether they are for experts, and whether there are scenarios.
_RESULTS = {
    (False, False): "Results",
    (False, True): "Results: {}",
    (True, False): "Appendix: further results",
    (True, True): "Appendix: further results ({})",
}
_MONTHS = "January February March April May June July August September October November December"


def compose(study: Study, progress: Progress, cache: ResultCache | None = None) -> Report:
    """Raises if a scenario cannot be solved. A later part that fails says so in its place."""
    options, kind, today = study.decision.report, KINDS[study.model], date.today()
    composer = _Composer(study, cache or ResultCache(), progress)
    front, *sections = pruned(composer.sections())
    byline = " · ".join(filter(None, [options.author, f"{today.day} {_MONTHS.split()[today.month - 1]} {today.year}"]))
    return Report(
        options.title or study.title or kind.question,
        kind.title,
        byline,
        options.author,
        PROGRAM,
        options.paper,
        front,
        [section for section in sections if section.parts],
        [table for section in sections if not section.parts for table in section.data],
        options.logo.content if options.logo else b"",
        composer.draft,
    )


class _Composer:
    def __init__(self, study: Study, cache: ResultCache, progress: Progress) -> None:
        self.study, self.cache, self.progress = study, cache, progress
        self.model, self.goal = model_of(study), goal_of(study)
        self.chosen = [entry.key for entry in contents(study) if entry.is_chosen(study.decision.report)]
        self.answers: Answers = cache.answers(study, progress.part(0, 0.12))
        self.proposal = proposal_of(study, self.answers, cache, progress.part(0.12, 0.3))
        self.foremost = proposed_scenario(study)
        self.exhibits = {name: chosen_exhibits(study, name, answer.study) for name, answer in self.answers.items()}
        self.lead: list[str] = []
        self.standing: list[str] = []
        self.draft = ""
        exhibits = sum(map(len, self.exhibits.values()))
        steps = exhibits + len({"sites", "sweep", "ranking", "uncertainty"}.intersection(self.chosen))
        self.stretches = pairwise(0.3 + 0.7 * step / max(steps, 1) for step in range(steps + 1))

    def sections(self) -> Iterator[Section]:
        study, answers, proposal = self.study, self.answers, self.proposal
        uncertainty = self._attempt(sampling(study), "Uncertainty") if "uncertainty" in self.chosen else None
        sites, names = self._sites(), sorted(answers, key=lambda name: name != self.foremost)
        results, doubt = [self._results(name, expert=False) for name in names], self._doubt(uncertainty)
        warnings = cautions(study, answers, self.foremost, proposal.account.cautions if proposal else ())
        front = front_page(study, answers, proposal, self.goal, doubt, self.lead, warnings, self.standing[:1])
        self.draft = front.draft
        yield front.section
        yield Section("Further cautions", [Bullets(warnings[MOST_CAUTIONS:])])
        yield Section("Notes", [line for line in study.decision.report.notes.splitlines() if line.strip()])
        appended = bool(proposal and is_appended(proposal))
        yield from () if appended else sites
        if proposal and (inquiry := proposal.inquiry):
            shown = [printed(each, proposal.after) if isinstance(each, Chart) else each for each in inquiry.evidence]
            yield Section(inquiry.title, shown)
        wanted, minor = {"scenarios", "figures"}.intersection(self.chosen), is_minor(front.figures, proposal)
        figures = [figures_section(answers, front.figures, proposal)] if wanted else []
        yield from () if minor else figures
        yield from results
        body: dict[str, Callable[[], Section]] = {
            "sweep": self._sweep,
            "ranking": self._ranking,
            "uncertainty": lambda: uncertainty_section(answers, proposal, self.goal, doubt),
            "assumptions": lambda: background.assumptions(study, answers, self.foremost),
            "inputs": lambda: background.inputs(study, answers),
        }
        yield from (make() for key, make in body.items() if key in self.chosen)
        yield from figures if minor else ()
        yield from sites if appended else ()
        yield from (self._results(name, expert=True) for name in names)
        closing: dict[str, Callable[[], Section]] = {
            "accuracy": lambda: background.accuracy(answers, self.foremost, doubt.sampled),
            "method": lambda: background.method(answers),
            "citations": lambda: background.references(answers, PROGRAM),
        }
        yield from (make() for key, make in closing.items() if key in self.chosen)

    def _attempt(self, work: Work[Value], title: str) -> Value | str:
        start, stop = next(self.stretches)
        self.progress.step(start, title)
        try:
            return self.cache.get(work, self.progress.part(start, stop))
        except (UserError, NotConverged) as error:
            return f"{title} could not be worked out: {error}"

    def _doubt(self, uncertainty: Uncertainty | str | None) -> Doubt:
        if not isinstance(uncertainty, Uncertainty):
            return Doubt(failure=uncertainty or "")
        if not self.proposal or self.proposal.name != BASELINE:
            return Doubt(uncertainty, uncertainty)
        compute = partial(beside_no_reserves, self.proposal, uncertainty)
        work = Work(("uncertainty", NO_RESERVES), self.study, compute, sampling(self.study).settings)
        return Doubt(uncertainty, self.cache.get(work, self.progress))

    def _sites(self) -> list[Section]:
        if not (proposal := self.proposal) or "sites" not in self.chosen:
            return []
        work = Work("sites", self.study, lambda progress: list(site_sections(proposal, progress)), proposal.name)
        sections = self._attempt(work, "What is proposed")
        return [Section("What is proposed", [sections])] if isinstance(sections, str) else sections

    def _results(self, name: str, *, expert: bool) -> Section:
        """What a planner can do without goes in an appendix, unless the study is about that."""
        answer, parts = self.answers[name], list[Part]()
        if not expert and self.proposal and name == self.foremost and self.proposal.briefing.layer:
            parts.append(printed(answer.scene(), answer))  # page one's map has only outlines
        for exhibit in self.exhibits[name]:
            if expert != (exhibit.question == "expert" and exhibit.key != self.study.opens_on):
                continue
            blocks = self._attempt(exhibiting(name, answer, exhibit), exhibit.title)
            if isinstance(blocks, str):
                parts += [Heading(exhibit.title), blocks]
            elif any(isinstance(block, Chart | Table) for block in blocks):  # words alone only guide the user
                parts.append(Heading(exhibit.title))
                shown = [printed(b, answer) if isinstance(b, Chart) else b for b in blocks if not isinstance(b, Offer)]
                parts += gathered(shown)
                self.standing += self._standing(blocks)
                if name == self.foremost and exhibit.key == self._leading():
                    self.lead = [block for block in blocks if isinstance(block, str) and block.endswith(".")][:1]
        if parts and answer.summary.tone == "neutral" and answer.summary.warnings:  # the verdict is withheld
            parts.insert(0, "These results are provisional: see the cautions on the first page.")
        headings = [part for part in parts if isinstance(part, Heading)]
        if name == BASELINE != self.foremost and len(headings) == 1 and not expert:  # such as the search for plans
            return Section(headings[0].text, parts[parts.index(headings[0]) + 1 :])
        return Section(_RESULTS[expert, len(self.answers) > 1].format(name), parts)

    def _standing(self, blocks: Sequence[Block]) -> list[str]:
        plans = [plan for block in blocks if isinstance(block, Shortlist) for plan in block.standings]
        return [text for plan, text in plans if same_problem(plan, self.answers[self.foremost].study)]

    def _leading(self) -> str:
        """The exhibit whose first paragraph goes on page one. The page on which a study opens is about its question."""
        if not (proposal := self.proposal):
            return self.study.opens_on
        paths = [path for each in self.study.scenarios if each.name == proposal.name for path in each.paths]
        only_sites = paths and all(path.partition(".")[0] in self.study.geometry_keys for path in paths)
        only_adds = all(places.proposed and not places.removed for _, places in proposal.places)
        return proposal.briefing.course if only_sites and only_adds else ""

    def _sweep(self) -> Section:
        settings = self.study.decision.sweep
        assert settings
        result = self._attempt(sweeping(self.study, settings), "The sweep")
        if isinstance(result, str):
            return Section("Sweep", [result])
        output = output_named(self.model, settings.output or self.goal.key)
        chart = sweep_chart(result, output, curves=settings.curves)
        notes = made_up_note(self.study, output, [lever.name for lever in result.trials.levers])
        return Section("Sweep", [*notes, chart], [trials_table(result.trials, "Sweep")])

    def _ranking(self) -> Section:
        trials = self._attempt(ranking(self.study, BASELINE), "The ranking")
        parts = [trials] if isinstance(trials, str) else ranking_blocks(trials, self.goal)
        return Section("Parameters ranked by effect", parts)
