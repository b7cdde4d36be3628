"""The verdict's change, and its range. Both are reckoned as on a report's first page."""

import numpy as np

from engine.analysis.varying.uncertainty import INTERVAL, Uncertainty
from engine.analysis.wording import in_sentence
from engine.core.arrays import Floats
from engine.presentation.summary import Output, Summary
from engine.study.base import BASELINE

_TELLING = 0.5  # a rank correlation
_LEAST_SPREAD = 1e-4
_FROM_BASELINE = {
    1: "Against the baseline, the {label} rises by {amount}.",
    -1: "Against the baseline, the {label} falls by {amount}.",
    0: "The {label} is about the same as in the baseline.",
}
# By how many ends of the range lie past +100%, where a share is no figure to trust.
_RANGES = (
    "The change in {label} could be {low} to {high}.",
    "The change in {label} could be {low} at worst, or the {label} could more than double.",
    "The {label} more than doubles in nearly every sample.",
)
_AGAINST = {True: "That is against no reserves.", False: "That is against the baseline."}


def scenario_sentence(summary: Summary, baseline: Summary | None, amount: Output) -> str:
    """The verdict, with the change from the baseline in place of the model's own comparison."""
    figure = summary.figure(amount.key)
    if not (summary.state and figure and figure.value):
        return summary.sentence
    change = figure.change_from(baseline.figure(amount.key) if baseline else None)
    if change.kind == "unknown":
        return summary.state
    told = _FROM_BASELINE[change.sign].format(label=in_sentence(amount.label), amount=change.amount)
    return f"{summary.state} {told}"


def headline_range(result: Uncertainty, scenario: str) -> str:
    """Where nine samples in ten lie. Empty if the model has no such figure, or it never varies."""
    headline, changes = result.trials.model.headline_range, _changes(result, scenario)
    if headline is None or not (known := changes[~np.isnan(changes)]).size:
        return ""
    low, _, high = np.quantile(known, INTERVAL, method="nearest").tolist()
    if not high - low > _LEAST_SPREAD:
        return ""
    pattern, shown = _RANGES[(low > 1) + (high > 1)], headline.output.format
    return pattern.format(label=in_sentence(headline.amount.label), low=shown(low), high=shown(high))


def range_in_full(result: Uncertainty, scenario: str) -> str:
    """With what it is measured against, and its chief cause."""
    if not (sentence := headline_range(result, scenario)):
        return ""
    sentences = [sentence, _AGAINST[scenario == BASELINE]]
    influence = np.nan_to_num(np.abs(result.influence_on(_changes(result, scenario))))
    if len(influence) > 1 and influence.max() > _TELLING:
        sentences.append(f"It turns most on “{result.trials.levers[influence.argmax()].label}”.")
    return " ".join(sentences)


def _changes(result: Uncertainty, scenario: str) -> Floats:
    """A sample in which there would otherwise be nothing counts as the greatest gain, and is not left out."""
    if (headline := result.trials.model.headline_range) is None:
        return np.empty(0)
    if scenario != BASELINE:
        return result.changes(headline.amount, scenario, relative=True)
    own, amounts = result.samples(headline.output)[0], result.samples(headline.amount)[0]
    return np.where(np.isnan(own), np.where(amounts > 0, np.inf, 0.0), own)
