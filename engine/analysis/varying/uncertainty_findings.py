"""The outcome of sampling, in words."""

from collections.abc import Sequence

import numpy as np

from engine.analysis.varying.headline import range_in_full
from engine.analysis.varying.ranges import range_in_words
from engine.analysis.varying.uncertainty import Uncertainty
from engine.analysis.wording import capitalised, in_sentence, named
from engine.core.arrays import Floats
from engine.core.numbers import format_number, format_percent
from engine.core.wording import listed
from engine.presentation.summary import Output

_MOST_LISTED = 3
# Each is for none of the samples, for some, and for all.
_PERSISTS = (
    "The species persists in none of the samples.",
    "The species persists in {share} of the samples.",
    "The species persists in every sample.",
)
_PERSISTS_ALIKE = (
    "The species persists in none of the samples, whichever the scenario.",
    "The species persists in {share} of the samples, whichever the scenario.",
    "The species persists in every sample, whichever the scenario.",
)
_PERSISTS_WITH = (
    "With {who}, the species persists in none of the samples.",
    "With {who}, the species persists in {share} of the samples.",
    "With {who}, the species persists in every sample.",
)
_MATCHED_BY = (
    "Where the baseline persists, {who} never does as well.",
    "Where the baseline persists, {who} does at least as well in {share} of the samples.",
    "Where the baseline persists, {who} always does at least as well.",
)
# By whether less is better and whether there are two scenarios; and then for some of the samples, and for all.
_WINS = {
    (False, True): (
        "{who} has the higher {label} in {share} of the samples.",
        "{who} has the higher {label} in every sample.",
    ),
    (False, False): (
        "{who} has the highest {label} in {share} of the samples.",
        "{who} has the highest {label} in every sample.",
    ),
    (True, True): (
        "{who} has the lower {label} in {share} of the samples.",
        "{who} has the lower {label} in every sample.",
    ),
    (True, False): (
        "{who} has the lowest {label} in {share} of the samples.",
        "{who} has the lowest {label} in every sample.",
    ),
}


def what_is_uncertain(result: Uncertainty) -> str:
    samples = len(result.trials.points)
    if len(result.ranges) > _MOST_LISTED:
        return f"Uncertainty was tested on {samples:,} samples of {len(result.ranges)} parameters, each within a range."
    ranges = [
        f"{lever.label} is known only to within a factor of {format_number(given.factor)}."
        if given.factor
        else f"{lever.label} lies anywhere from {lever.unit.after(range_in_words(given))}."
        for given, lever in zip(result.ranges, result.trials.levers, strict=True)
    ]
    return " ".join([f"Uncertainty was tested on {samples:,} samples.", *ranges])


def findings(
    result: Uncertainty, outputs: Sequence[Output], *, brief: bool = False, doubts_only: bool = False
) -> list[str]:
    """Which scenario comes out best on each of `outputs`, whether the species persists, and what failed.

    With `doubts_only`, it goes unsaid that a species always persists.
    """
    if not result.count:
        return [f"No sample could be solved in every scenario. {result.trials.failures('sample')}".strip()]
    several = len(result.trials.scenarios) > 1
    sentences = [_winners(result, output) if several else _spread(result, output) for output in outputs]
    if not brief:
        names = result.trials.scenarios[:_MOST_LISTED]
        ranges = {name: text for name in names if (text := range_in_full(result, name))}
        sentences += [f"{capitalised(named(name))}: {text}" if several else text for name, text in ranges.items()]
        sentences += [_matching(result, goal) for goal in outputs[:1]]
    if result.trials.has_verdict and not (doubts_only and result.persisting().min() == 1):
        sentences.append(_persistence(result))
    return [text for text in (*sentences, caveats(result, outputs)) if text]


def caveats(result: Uncertainty, outputs: Sequence[Output]) -> str:
    failed = result.trials.failures("sample")
    sentences = [failed, f"The figures rest on the other {result.count:,}."] if failed else []
    for output in outputs:
        if count := int(np.isnan(result.samples(output)).any(axis=0).sum()):
            sentences.append(f"{output.label} is undefined in {count:,} of the samples, where it counts as worst.")
    return " ".join(sentences)


def _winners(result: Uncertainty, output: Output) -> str:
    shares, names, label = result.best_share(output), result.trials.scenarios, in_sentence(output.label)
    order = [index for index in np.argsort(-shares, kind="stable") if shares[index] > 0]
    if output.proviso:
        leads = [f"{named(names[index])} serves the aim best in {format_percent(shares[index])}" for index in order]
        each = [f"Of the scenarios, {lead} of the samples." for lead in leads[:1]]
        each += [capitalised(f"{lead} of the samples.") for lead in leads[1:]]
        ties = ["A tie for the lead counts for each."] * bool((result.winners(output).sum(axis=0) > 1).any())
        return " ".join([*each, *ties]) or "No scenario serves the aim better than the others in any sample."
    if not order:
        return f"No scenario has an advantage in {label} in any sample."
    first, *others = order
    pattern = _WINS[output.better == "lower", len(names) == 2][int(shares[first] == 1)]
    sentences = [pattern.format(who=named(names[first]), label=label, share=format_percent(shares[first]))]
    sentences += [f"{named(names[index])} is best in {format_percent(shares[index])}." for index in others]
    winners = result.winners(output).sum(axis=0)
    if (winners > 1).any():
        sentences.append("A tie for the lead counts for each.")
    if not winners.all():
        sentences.append("In the rest, the scenarios tie.")
    return " ".join(map(capitalised, sentences))


def _matching(result: Uncertainty, output: Output) -> str:
    """With two scenarios, or the baseline ahead, the winners have said it all."""
    if output.proviso or len(result.trials.scenarios) < 3 or np.argmax(result.best_share(output)) == 0:
        return ""
    shares = result.matching_baseline(output)[1:]
    return "" if np.isnan(shares).any() else _by_share(_MATCHED_BY, result.trials.scenarios[1:], shares)


def _spread(result: Uncertainty, output: Output) -> str:
    low, _, high = result.quantiles(output)[:, 0]
    if np.isnan(low):
        return ""
    return f"{output.label} lies between {output.format(low)} and {output.with_unit(high)} in nine samples out of ten."


def _persistence(result: Uncertainty) -> str:
    shares, names = result.persisting(), result.trials.scenarios
    if len(set(shares.tolist())) > _MOST_LISTED:
        least, most = format_percent(shares.min()), format_percent(shares.max())
        return f"The species persists in {least} to {most} of the samples, depending on the scenario."
    patterns = _PERSISTS if len(names) == 1 else _PERSISTS_WITH if np.ptp(shares) else _PERSISTS_ALIKE
    return _by_share(patterns, names, shares)


def _by_share(patterns: tuple[str, str, str], names: Sequence[str], shares: Floats) -> str:
    """A sentence for each group of scenarios that have the same share."""
    sentences = []
    for level in sorted(set(shares.tolist()), reverse=True):
        who = listed([named(name) for name, share in zip(names, shares, strict=True) if share == level], joint="or")
        sentences.append(patterns[(level > 0) + (level == 1)].format(who=who, share=format_percent(level)))
    return " ".join(sentences)
