"""The section on uncertainty: the range of each result, and the parameters on which it turns."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.analysis.comparing.comparison import Answers, figures_of, headline_outputs
from engine.analysis.report.document import Note, Part, Section
from engine.analysis.report.proposal import Proposal
from engine.analysis.report.stakes import is_relative, is_sampled, sampled_changes, stake_outputs
from engine.analysis.styles import output_column
from engine.analysis.varying import uncertainty_views as views
from engine.analysis.varying.ranges import limits_in_words
from engine.analysis.varying.sweep_charts import trials_table
from engine.analysis.varying.uncertainty import Uncertainty
from engine.analysis.varying.uncertainty_findings import findings, what_is_uncertain
from engine.analysis.wording import in_sentence
from engine.core import units
from engine.core.arrays import Floats
from engine.core.lever import Lever
from engine.presentation.chart import Axis, Chart, Mark, Points, Rule
from engine.presentation.summary import Output
from engine.presentation.table import Column, Table
from engine.study.base import Study

_TITLE = "Uncertainty"
_MOST_PARAMETERS = 5
_INFLUENCE = (
    "Influence is the rank correlation over the samples. Near 1 the result rises with the parameter, near −1 it falls, "
    "and near 0 the parameter hardly matters."
)


class Doubt(NamedTuple):
    sampled: Uncertainty | None = None
    paired: Uncertainty | None = None  # the same, starting with what the proposal is measured against
    failure: str = ""  # why there are no samples


class _Spread(NamedTuple):
    axis: Axis
    samples: Floats
    influence: Floats  # of each parameter

    @property
    def driver(self) -> int:
        return int(np.nanargmax(np.abs(self.influence)))


def uncertainty_section(answers: Answers, proposal: Proposal | None, goal: Output, doubt: Doubt) -> Section:
    if not (result := doubt.sampled):
        return Section(_TITLE, [doubt.failure])
    aimed = len(answers) > 1 and bool(next(iter(answers.values())).study.decision.goal)
    headline = [output for output in headline_outputs(answers, goal) if is_sampled(result, output)]
    words = " ".join([what_is_uncertain(result), *findings(result, headline[:1] if aimed else [], brief=True)])
    parts: list[Part] = [words]
    if headline:
        goal, stakes = headline[0], map(proposal.scaled, stake_outputs(proposal, goal)) if proposal else headline
        outputs = [output for output in stakes if is_sampled(result, output) and result.varies(output).any()]
        parts.append(_ranges(result, outputs or [goal], goal if aimed else None))
        if proposal and doubt.paired and (spreads := _changes(proposal, doubt.paired, outputs)):
            parts += [_scatter(doubt.paired, spread) for spread in spreads]
            parts += _meanings(proposal.after.study, [doubt.paired.trials.levers[each.driver] for each in spreads])
            parts.append(_influences(doubt.paired, spreads))
        elif result.varies(goal).any():
            row = result.first_varying(goal)
            spread = _Spread(Axis(goal.label), result.samples(goal)[row], result.influence(goal, row))
            parts += [views.interval_chart(result, goal), views.driver_chart(result, goal)]
            parts.append(_influences(result, [spread]))
    return Section(_TITLE, parts, [trials_table(result.trials, "Samples")])


def sampling_note(result: Uncertainty) -> str:
    return (
        f"The ranges were sampled with a scrambled Sobol' sequence (seed {result.seed}), and every scenario met the "
        "same samples. A range that was given as a factor was sampled on a logarithmic scale."
    )


def _ranges(result: Uncertainty, outputs: Sequence[Output], aim: Output | None) -> Table:
    """No scenario is called best without an `aim`."""
    columns = [Column("Scenario", result.trials.scenarios)]
    for output in outputs:
        texts = (map(output.format, levels) for levels in result.quantiles(output).T)
        cells = [middle if low == high else f"{middle}\n{low} to {high}" for low, middle, high in texts]
        columns.append(output_column(output, cells))
    if (persisting := result.persisting()).min() < 1:
        columns.append(Column("Persists in", persisting, percent=True))
    if aim:
        columns.append(Column("Best for the aim in", result.best_share(aim), percent=True))
    return Table("Results across the samples", columns, "The median, and below it the range of nine samples in ten.")


def _changes(proposal: Proposal, paired: Uncertainty, outputs: Sequence[Output]) -> list[_Spread]:
    """Of the weightiest result, and of the first that moves the other way, or else the last."""
    spreads = []
    for output in outputs:
        before = figures_of(proposal.pair, output)[0]
        gaps = sampled_changes(paired, proposal.name, before)
        influence = paired.influence_on(gaps)
        if np.isfinite(influence).any():
            label = f"Change in {in_sentence(output.label)}"
            if output.percent:
                spreads.append(_Spread(Axis(label, units.Unit("points")), 100 * gaps, influence))
            else:
                axis = Axis(label, percent=True) if is_relative(paired, before) else Axis(label, output.unit)
                spreads.append(_Spread(axis, gaps, influence))
    rises = [np.nanmedian(spread.samples) > 0 for spread in spreads]
    opposed = [spread for spread, up in zip(spreads, rises, strict=True) if up != rises[0]]
    return [*spreads[:1], *(opposed[:1] or spreads[1:][-1:])]


def _scatter(result: Uncertainty, spread: _Spread) -> Chart:
    index = spread.driver
    lever, x = result.trials.levers[index], result.trials.points[result.usable, index]
    marks: list[Mark] = [Rule("y", 0, style="solid"), Points(x, spread.samples, size=5)]
    across = Axis(lever.label, lever.scale, log=result.ranges[index].factor is not None)
    caption = "Each dot is a sample." + " This parameter matters most." * (len(result.ranges) > 1)
    return Chart(spread.axis.label, marks, across, replace(spread.axis, label="Change"), caption)


def _meanings(study: Study, levers: Sequence[Lever]) -> list[Note]:
    helps = {each.path: each.help for each in study.declared_parameters()}
    return [Note(f"{lever.label}: {text}") for lever in dict.fromkeys(levers) if (text := helps.get(lever.paths[0]))]


def _influences(result: Uncertainty, spreads: Sequence[_Spread]) -> Table:
    """The weightiest parameters first."""
    order = np.argsort(-np.nan_to_num(np.abs([spread.influence for spread in spreads])).max(axis=0), kind="stable")
    pairs = [(result.ranges[row], result.trials.levers[row]) for row in order]
    columns = [
        Column("Parameter", [lever.label for _, lever in pairs]),
        Column("Range", [lever.scale.after(limits_in_words(given, lever)) for given, lever in pairs]),
        *(
            Column(f"Influence on {in_sentence(spread.axis.label)}", spread.influence[order].round(2), digits=2)
            for spread in spreads
        ),
    ]
    return Table("What the results turn on", columns, _INFLUENCE, printed=_MOST_PARAMETERS if len(pairs) > 1 else 0)
