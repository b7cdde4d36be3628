"""Every scenario side by side, and the figures that page one had no room for."""

from collections.abc import Collection, Sequence

from engine.analysis.comparing.changes import changes_in_words
from engine.analysis.comparing.comparison import Answers, comparison_table, figure_outputs, figures_of, texts_of
from engine.analysis.report.document import Bullets, Gallery, Heading, Part, Section
from engine.analysis.report.proposal import Proposal
from engine.analysis.report.site_map import framed_scenes
from engine.analysis.report.stakes import range_of_change
from engine.analysis.varying.uncertainty import Uncertainty
from engine.presentation.chart import Chart
from engine.presentation.summary import Output
from engine.presentation.table import Column, Table
from engine.study.base import BASELINE

MOST_SCENARIOS = 6  # on one page
_BRACKETS = "In brackets is the change from the baseline."


def overview(answers: Answers, outputs: Sequence[Output] = (), uncertainty: Uncertainty | None = None) -> Table:
    """A row for each scenario: what it changes, some figures, and its verdict."""
    baseline = answers[BASELINE].study
    names = [BASELINE, *(f"{name}\n{changes_in_words(baseline, answers[name].study)}" for name in list(answers)[1:])]
    figures = [
        Column(output.label, _cells(answers, output, uncertainty), output.unit, holds="amounts") for output in outputs
    ]
    verdicts = Column("Verdict", [answer.summary.state or answer.summary.sentence for answer in answers.values()])
    withheld = all(answer.summary.tone == "neutral" for answer in answers.values()) and len(set(verdicts.values)) == 1
    return Table("", [Column("Scenario", names), *figures, *[verdicts] * (not withheld)])


def figures_section(answers: Answers, given: Collection[str], proposal: Proposal | None) -> Section:
    """`given` are the keys of the figures on page one. If there are none, it did not show every scenario."""
    everything = figure_outputs(answers)
    numbers = [comparison_table(answers, everything)]
    outputs = [o for o in everything if o.key not in given and any(f.value is not None for f in figures_of(answers, o))]
    outputs = list(map(proposal.scaled, outputs)) if proposal else outputs
    rows = [texts_of(answers, output, "{} ({})") for output in outputs]
    labels = Column("Result", [output.unit.heading(output.label) for output in outputs])
    meanings = Column("What it is", [output.help for output in outputs])
    if len(answers) == 1:
        return Section(
            "Appendix: other figures" if is_minor(given, proposal) else "Other figures",
            [Table("", [labels, Column("Value", [r[0] for r in rows], holds="amounts"), meanings])],
            numbers,
        )
    columns = [Column(name, [row[index] for row in rows], holds="amounts") for index, name in enumerate(answers)]
    caption = _BRACKETS
    if proposal and proposal.cleared and proposal.inquiry and (cleared := proposal.inquiry.cleared):
        figures = [proposal.cleared.summary.figure(output.key) for output in outputs]
        texts = [
            output.format(figure.value if figure else None) for output, figure in zip(outputs, figures, strict=True)
        ]
        columns.insert(0, Column(cleared.heading, texts, holds="amounts"))
        caption = f"The baseline includes {cleared.without}. {_BRACKETS}"
    if is_minor(given, proposal):
        return Section("Appendix: other figures", [Table("", [labels, *columns, meanings], caption)], numbers)
    parts: list[Part] = [] if given else [_introduced(answers)]
    title = "Other figures" if given else "Figures"
    parts.append(Table(title, [labels, *columns], caption))
    differences = framed_scenes(answers, differences=True)
    if all(chart.is_map and chart.scale for chart in differences):
        parts += [
            Heading("Differences from the baseline"),
            *_galleries(differences, "The colours show the change from the baseline."),
        ]
    elif not (given or (proposal and proposal.inquiry)):
        parts += [Heading("Every scenario"), *_galleries(framed_scenes(answers), "All are drawn to one scale.")]
    return Section("Scenarios" if len(parts) > 1 else title, parts, numbers)


def _introduced(answers: Answers) -> Part:
    """With no verdicts to set beside the scenarios, a list."""
    if len((table := overview(answers)).columns) > 1:
        return table
    baseline = answers[BASELINE].study
    return Bullets([f"{name}: {changes_in_words(baseline, answers[name].study)}" for name in list(answers)[1:]])


def is_minor(given: Collection[str], proposal: Proposal | None) -> bool:
    """Whether page one has shown every scenario and all that is at stake, and the results have the maps."""
    return bool(given and proposal and (proposal.briefing.layer or proposal.briefing.account))


def _cells(answers: Answers, output: Output, uncertainty: Uncertainty | None) -> list[str]:
    before = figures_of(answers, output)[0]
    ranges = [range_of_change(uncertainty, name, before) for name in answers]
    pairs = zip(texts_of(answers, output, "{}\n{}"), ranges, strict=True)
    return [f"{text}\n({spread})" if spread else text for text, spread in pairs]


def _galleries(charts: Sequence[Chart], caption: str) -> list[Part]:
    return [Gallery(charts[start : start + MOST_SCENARIOS], caption) for start in range(0, len(charts), MOST_SCENARIOS)]
