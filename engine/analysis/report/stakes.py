"""What a proposal gains and what it costs, each with its range."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.comparing.comparison import changes_of, figure_outputs, figures_of, headline_outputs
from engine.analysis.report.document import Tile
from engine.analysis.report.proposal import NO_RESERVES, Proposal
from engine.analysis.varying.trials import run_trials
from engine.analysis.varying.uncertainty import INTERVAL, Uncertainty
from engine.core.arrays import Floats
from engine.core.numbers import format_number, format_percent
from engine.core.progress import Progress
from engine.models.briefing import Stake
from engine.presentation.summary import Change, Figure, Output, Tone

_MOST = 4
_TONES: dict[str, Tone] = {"Gain": "good", "Cost": "bad", "Could go either way": "caution"}
_RANGES = {False: "{} to {}", True: "{} to {} points"}  # by whether the figure is a share
_LEVEL = {"none": "No change", "tie": "Too close to call"}


def stake_outputs(proposal: Proposal, goal: Output) -> list[Output]:
    """The goal is among them if the user chose it."""
    pair, study = proposal.pair, proposal.after.study
    known = {output.key: output for output in figure_outputs(pair)}
    keys = list(proposal.briefing.stakes) or [output.key for output in headline_outputs(pair, goal)]
    keys = [goal.key] * (bool(study.decision.goal) and goal.key not in keys[:_MOST]) + keys
    outputs = [known[key] for key in dict.fromkeys(keys) if key in known]
    return [output for output in outputs if figures_of(pair, output)[1].value is not None][:_MOST]


def stake_tile(proposal: Proposal, output: Output, uncertainty: Uncertainty | None) -> Tile:
    """The first scenario of `uncertainty` is what the proposal is measured against."""
    (before, after), change = figures_of(proposal.pair, output), changes_of(proposal.pair, output)[1]
    low, high = _change_range(uncertainty, proposal.name, before) or (0, 0)
    spread = [f"Range: {text}"] if (text := range_of_change(uncertainty, proposal.name, before)) else []
    if not change.sign or output.format(before.value) == output.format(after.value):
        level = ["Hardly changes"] if change.sign else [_LEVEL[change.kind]] if change.kind in _LEVEL else []
        if level and output.key in proposal.account.relative:
            return Tile(output.label, "Unchanged", [*level, *spread])
        return Tile(output.label, after.output.with_unit(after.value), [*level, *spread])
    improves = change.sign == (-1 if output.better == "lower" else 1)
    standing = "" if not output.better else "Could go either way" if low * high < 0 else "Gain" if improves else "Cost"
    ends = [f"From {output.format(before.value)} to {output.with_unit(after.value)}"]
    lines = [*ends * (output.key not in proposal.account.relative), *spread]
    return Tile(output.label, str(change), lines, standing, _TONES.get(standing, "neutral"))


def told_tile(stake: Stake) -> Tile:
    return Tile(stake.label, stake.value, [stake.line], stake.standing, _TONES.get(stake.standing, "neutral"))


def odds(proposal: Proposal, outputs: Sequence[Output], uncertainty: Uncertainty | None) -> str:
    """Where the samples leave in doubt what a model's account has told as a fact."""
    if not (uncertainty and uncertainty.count and proposal.account.paragraphs):
        return ""
    row, sentences = uncertainty.trials.scenarios.index(proposal.name), []
    for bar in proposal.account.bars:
        samples, central = uncertainty.samples(bar.output), figures_of(proposal.pair, bar.output)[1]
        share = float(bar.met(samples)[row].mean())
        if share != float(bar.met(np.array([central.value], dtype=float))[0]):
            sentences.append(bar.aim.format(share=format_percent(share)))
    for output in outputs:
        before = figures_of(proposal.pair, output)[0]
        low, high = _change_range(uncertainty, proposal.name, before) or (0, 0)
        if low * high < 0:
            share = float((sampled_changes(uncertainty, proposal.name, before) > 0).mean())
            sentences.append(f"{output.label} could go either way: it rises in {format_percent(share)} of the samples.")
    return " ".join(["Those are central estimates.", *sentences]) if sentences else ""


def range_of_change(uncertainty: Uncertainty | None, scenario: str, before: Figure) -> str:
    """Empty if it has none."""
    low, high = _change_range(uncertainty, scenario, before) or (0, 0)
    if not uncertainty or low == high:
        return ""
    percent, relative = before.output.percent, is_relative(uncertainty, before)
    return _RANGES[percent].format(*(_signed(100 * gap if percent else gap, relative) for gap in (low, high)))


def figure_tile(figure: Figure, uncertainty: Uncertainty | None) -> Tile:
    output = figure.output
    lines = [output.unit.symbol] if output.unit.symbol else []
    if uncertainty and is_sampled(uncertainty, output):
        low, _, high = uncertainty.quantiles(output)[:, 0]
        lines += [f"Range: {output.format(low)} to {output.format(high)}"] * bool(
            low < high and not output.ties(low, high)
        )
    return Tile(output.label, output.format(figure.value), lines)


def beside_no_reserves(proposal: Proposal, uncertainty: Uncertainty, progress: Progress) -> Uncertainty:
    """The same samples again for the sea without its reserves, which then comes first."""
    own = uncertainty.trials
    bare = run_trials({NO_RESERVES: proposal.before.study}, own.levers, own.points, progress.quiet())
    both = replace(
        own,
        scenarios=(*bare.scenarios, *own.scenarios),
        values=np.concatenate([bare.values, own.values]),
        errors=np.concatenate([bare.errors, own.errors]),
        status=np.concatenate([bare.status, own.status]),
    )
    return replace(uncertainty, trials=both)


def is_sampled(uncertainty: Uncertainty, output: Output) -> bool:
    return bool(uncertainty.count) and any(each.key == output.key for each in uncertainty.trials.model.outputs)


def sampled_changes(uncertainty: Uncertainty, scenario: str, before: Figure) -> Floats:
    """Sample by sample, since both scenarios meet the same ones. As a share where the change is given as one."""
    return uncertainty.changes(before.output, scenario, relative=is_relative(uncertainty, before))


def _change_range(uncertainty: Uncertainty | None, scenario: str, before: Figure) -> tuple[float, float] | None:
    if not (uncertainty and is_sampled(uncertainty, before.output)):
        return None
    gaps = sampled_changes(uncertainty, scenario, before)
    if not (gaps := gaps[~np.isnan(gaps)]).size:
        return None
    low, _, high = np.quantile(gaps, INTERVAL, method="nearest").tolist()
    return (low, low) if np.isclose(low, high, rtol=1e-3, atol=0) else (low, high)


def is_relative(uncertainty: Uncertainty, before: Figure) -> bool:
    """Whether its changes are shares of it. Those of a figure that passes through 0 cannot be."""
    output = before.output
    is_large = (before.value or 0) > (output.least_size if output.unit else 0)
    return not output.percent and is_large and not (uncertainty.samples(output) < 0).any()


def _signed(gap: float, relative: bool) -> str:
    amount = format_percent(abs(gap)) if relative else format_number(abs(gap), 2)
    return str(Change("rise" if gap > 0 else "fall", amount)) if gap else "0"
