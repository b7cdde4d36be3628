"""Which scenario is best, in words. The baseline is the first of the answers."""

import numpy as np

from engine.analysis.comparing.comparison import (
    Answers,
    changes_of,
    comparable,
    headline_outputs,
    leaders,
    meeting,
    persisting,
    rival_output,
    values_of,
)
from engine.analysis.goal import lacks_aim
from engine.analysis.wording import capitalised, in_sentence, named
from engine.core.wording import listed
from engine.presentation.summary import Output, Proviso

# By whether less is better, and then for two scenarios and for more.
_LEADS = {
    False: ("{who} has the higher {label}: {top}.", "{who} has the highest {label}: {top}."),
    True: ("{who} has the lower {label}: {top}.", "{who} has the lowest {label}: {top}."),
}
_SHARE_THE_LEAD = {
    False: "{who} tie for the highest {label}, at about {top}.",
    True: "{who} tie for the lowest {label}, at about {top}.",
}
_TRADE_OFF = {
    False: "There is a trade-off: {who} has the higher {label}, {top} against {other} for {winner}.",
    True: "There is a trade-off: {who} has the lower {label}, {top} against {other} for {winner}.",
}
_FROM_BASELINE = {1: "That is {} above the baseline.", -1: "That is {} below the baseline."}
# By whether a scenario is worse than the baseline, level with it or better, and then for one and for several.
_AGAINST_BASELINE = {
    -1: ("{} falls short of the baseline.", "{} fall short of the baseline."),
    0: ("{} ties with the baseline.", "{} tie with the baseline."),
    1: ("{} also does better than the baseline.", "{} also do better than the baseline."),
}
_MISS_THE_AIM = ("{} does not meet the aim.", "{} do not meet the aim.")
NO_AIM = "No scenario is called best, because no aim has been chosen."


def conclusion(answers: Answers, goal: Output, *, brief: bool = False) -> list[str]:
    """The weightiest first: where the species is lost, the leader, the rest, and any trade-off.

    If `brief`, an aim's figures are left out, and no other result breaks a tie.
    """
    goal, *others = headline_outputs(answers, goal)
    if not comparable(answers, goal):
        return [*survivors(answers), f"{goal.label} has different units in these scenarios, so it cannot rank them."]
    if goal.proviso:
        return [*survivors(answers), *_on_the_aim(answers, goal, goal.proviso, brief)]
    if lacks_aim(next(iter(answers.values())).study):
        return [*survivors(answers), NO_AIM, *(_leader(answers, each) for each in (goal, *others[:1]) if each.better)]
    sentences, winners = [*survivors(answers), _leader(answers, goal)], leaders(answers, goal)
    if winners.all():
        if any(change.kind == "tie" for change in changes_of(answers, goal)):
            sentences.append("The difference is within the error of the calculation, or too small to matter.")
        deciding = [o for o in others if o.better and comparable(answers, o) and not leaders(answers, o).all()]
        sentences += [_leader(answers, output) for output in deciding[:1] if not brief]
    elif rest := _against_baseline(answers, goal):
        sentences.append(rest)
    if rival := rival_output(answers, goal):
        sentences.append(_trade_off(answers, rival, int(np.argmax(winners))))
    return sentences


def aim_sentence(proviso: Proviso) -> str:
    return f"The aim: {in_sentence(proviso.aim)}."


def _on_the_aim(answers: Answers, goal: Output, proviso: Proviso, brief: bool) -> list[str]:
    names, meets = np.array([named(name) for name in answers]), meeting(answers, goal)
    winners, aim = np.flatnonzero(leaders(answers, goal)), aim_sentence(proviso)
    if not winners.size:
        return ["No scenario meets the aim.", aim]
    who, first = listed(names[winners].tolist()), winners[0]
    if winners.size > 1:
        sentences = [f"{who} meet the aim equally well.", "They differ by less than the calculation can tell.", aim]
    elif meets.sum() > 1:
        sentences = [f"{who} meets the aim best.", aim]
    else:
        sentences = [f"Of the scenarios, only {who} meets the aim." if len(names) > 2 else f"{who} meets the aim.", aim]
    for output in () if brief else (proviso.output, goal):
        value, change = output.with_unit(values_of(answers, output)[first]), changes_of(answers, output)[first]
        since = f" {_FROM_BASELINE[change.sign].format(change.amount)}" if change.sign else ""
        sentences.append(f"{output.label} in {names[first]}: {value}.{since}")
    if missing := names[~meets].tolist():
        sentences.append(_MISS_THE_AIM[len(missing) > 1].format(listed(missing)))
    return [capitalised(sentence) for sentence in sentences]


def _leader(answers: Answers, output: Output) -> str:
    names, winners, changes = list(answers), np.flatnonzero(leaders(answers, output)), changes_of(answers, output)
    if not winners.size:
        return f"{output.label} is undefined in every scenario."
    value, label = values_of(answers, output)[winners[0]], in_sentence(output.label)
    top, less_is_better = output.with_unit(value), output.better == "lower"
    if winners.size == len(names):
        if any(change.kind == "tie" for change in changes):
            return f"The scenarios tie on {label}, at about {top}."
        return f"Every scenario has the same {label}: {top}."
    pattern = _LEADS[less_is_better][len(names) > 2] if winners.size == 1 else _SHARE_THE_LEAD[less_is_better]
    sentence = capitalised(pattern.format(who=listed(named(names[row]) for row in winners), label=label, top=top))
    change = changes[winners[0]]
    return f"{sentence} {_FROM_BASELINE[change.sign].format(change.amount)}" if change.sign and value else sentence


def _against_baseline(answers: Answers, goal: Output) -> str:
    """Of the scenarios that do not lead."""
    values, leads = values_of(answers, goal), leaders(answers, goal)
    merit = np.nan_to_num(values * (-1 if goal.better == "lower" else 1), nan=-np.inf)
    groups: dict[int, list[str]] = {standing: [] for standing in _AGAINST_BASELINE}
    for row, (name, change) in enumerate(zip(answers, changes_of(answers, goal), strict=True)):
        if row and not leads[row]:
            level = change.kind in ("none", "tie") or merit[row] == merit[0]
            standing = 0 if level else 1 if merit[row] > merit[0] else -1
            groups[standing].append(f"{named(name)} ({change})" if change.sign else named(name))
    return " ".join(_AGAINST_BASELINE[key][len(who) > 1].format(listed(who)) for key, who in groups.items() if who)


def survivors(answers: Answers) -> list[str]:
    """Nothing, if it persists in all or the model withholds its verdict."""
    above, names = persisting(answers), np.array([named(name) for name in answers])
    if above.all() or next(iter(answers.values())).summary.tone == "neutral":
        return []
    if not above.any():
        return ["The species cannot persist in any scenario."]
    lasting, failing = listed(names[above].tolist(), 4), listed(names[~above].tolist(), 4, "or")
    return [f"The species can persist in {lasting}, but not in {failing}."]


def _trade_off(answers: Answers, rival: Output, winner: int) -> str:
    names, values, other = list(answers), values_of(answers, rival), int(np.argmax(leaders(answers, rival)))
    return _TRADE_OFF[rival.better == "lower"].format(
        label=in_sentence(rival.label),
        who=named(names[other]),
        top=rival.with_unit(values[other]),
        other=rival.format(values[winner]),
        winner=named(names[winner]),
    )
