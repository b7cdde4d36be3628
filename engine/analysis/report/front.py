"""Page one, for someone who reads nothing else: what is proposed, where, what it gains and costs, and what to doubt."""

from dataclasses import replace
from typing import NamedTuple

from engine.analysis.comparing.changes import alterations, in_sentences
from engine.analysis.comparing.comparison import Answers, headline_outputs, leaders, meeting, rival_output
from engine.analysis.comparing.conclusion import NO_AIM, aim_sentence, conclusion, survivors
from engine.analysis.comparing.side_by_side import scenes
from engine.analysis.report.document import Gallery, Note, Part, Section, Tiles, Verdict
from engine.analysis.report.doubt import Doubt
from engine.analysis.report.proposal import Proposal
from engine.analysis.report.scenarios import MOST_SCENARIOS, overview
from engine.analysis.report.site_map import framed_scenes, printed, proposal_map
from engine.analysis.report.stakes import figure_tile, is_sampled, odds, stake_outputs, stake_tile, told_tile
from engine.analysis.varying.uncertainty import Uncertainty
from engine.analysis.varying.uncertainty_findings import findings, what_is_uncertain
from engine.analysis.wording import capitalised, named
from engine.core.numbers import counted
from engine.core.wording import listed
from engine.models.briefing import Inquiry
from engine.presentation.summary import Output, Summary
from engine.study.base import BASELINE, Study
from engine.study.siting import with_locator

MOST_CAUTIONS = 2
_IN_HEADLINE, _MOST_CHANGES = 4, 4  # sentences, in the headline and below it
_LEADING = 2  # of an inquiry's own figures, which stay when others have ranges
_LONGEST_NAME = 28  # letters of a scenario's name in the headline
_ENOUGH_SAMPLES = 20
_RANGES = ("A range holds nine samples in ten.", "So few samples give only rough ranges.")
_NO_RANGES = "No parameter was given a range, so these figures do not show how uncertain they are."
_CHANGES = ("Changes are from the baseline.", "Changes are from the baseline, with their ranges in brackets.")
# By whether the baseline's own reserves are what is judged.
_SIDES = {
    False: ("With the proposal, the verdict is “{}”", "Without it, the verdict is “{}”"),
    True: ("With them, the verdict is “{}”", "With no reserves, the verdict is “{}”"),
}
_OF_THE_BASELINE = "That is the baseline. The table below sets the other scenarios beside it."
_STALE = "This summary was written before the study last changed. The figures below are up to date."


class Front(NamedTuple):
    section: Section
    draft: str  # the program's own summary, which the user may replace
    figures: frozenset[str]  # the keys of those that it gives for every scenario


def front_page(
    study: Study,
    answers: Answers,
    proposal: Proposal | None,
    goal: Output,
    doubt: Doubt,
    lead: list[str],
    cautions: list[str],
    standing: list[str],
) -> Front:
    """`lead` goes below a lone verdict, or the model's account of a proposal. `standing` is among suggested plans."""
    sampled = doubt.sampled
    if proposal and proposal.inquiry:
        verdict, parts, outputs = _answering(study, answers, proposal, proposal.inquiry, goal, doubt.paired)
    elif proposal:
        verdict, parts, outputs = _proposing(study, answers, proposal, goal, doubt.paired, lead)
    elif len(answers) > 1:
        verdict, parts, outputs = _comparing(study, answers, goal, sampled)
    else:
        summary = _as_wanted(study, answers[BASELINE].summary)
        figures = [figure for figure in summary.figures if figure.value is not None][:4]
        verdict, outputs = Verdict(summary.tone, _told(summary), lead), [figure.output for figure in figures]
        parts = [Tiles([figure_tile(figure, sampled) for figure in figures])] if figures else []
        parts.append(Gallery([with_locator(printed(answers[BASELINE].scene(), answers[BASELINE]))]))
    details = [*verdict.details, *standing, *filter(None, [doubt.failure or _findings(study, answers, goal, sampled)])]
    draft, options = "\n\n".join(details), study.decision.report
    if options.summary.strip():
        details = [line for line in options.summary.splitlines() if line.strip()]
        details += [_STALE] * (options.summary_replaces not in ("", draft))
    verdict = replace(verdict, details=details, cautions=cautions[:MOST_CAUTIONS])
    small_print = [_ranges_note(study, sampled, proposal)]
    small_print += ["See also “Further cautions”."] * (len(cautions) > MOST_CAUTIONS)
    notes = [Note(text)] if (text := " ".join(filter(None, small_print))) else []
    section = Section("Summary", [*filter(None, [study.description]), verdict, *parts, *notes])
    return Front(section, draft, frozenset(output.key for output in outputs))


def _proposing(
    study: Study, answers: Answers, proposal: Proposal, goal: Output, uncertainty: Uncertainty | None, lead: list[str]
) -> tuple[Verdict, list[Part], list[Output]]:
    """The headline holds all that is removed, since the user's own summary does not replace it."""
    before, after = proposal.before.summary, _as_wanted(study, proposal.after.summary)
    chooses = len(answers) > 2 or (len(answers) == 2 and bool(study.decision.goal))
    is_short = len(proposal.name) <= _LONGEST_NAME
    (headline, rest), account = _what_it_does(proposal, chooses and is_short), proposal.account
    now, then = (summary.state or summary.sentence for summary in (before, after))
    with_it, without = _SIDES[proposal.name == BASELINE]
    verdicts = [then] if then == now else [with_it.format(then), without.format(now)]
    outputs = stake_outputs(proposal, goal)
    details = [rest, *(account.paragraphs or verdicts), *lead, odds(proposal, outputs, uncertainty)]
    if chooses:
        which = [] if is_short else [f"The proposal is the scenario {named(proposal.name)}."]
        details.append(" ".join([*which, *_choice(study, answers, goal, told=proposal.name)]))
    parts: list[Part] = [Tiles([stake_tile(proposal, output, uncertainty) for output in outputs])] if outputs else []
    is_map = proposal.after.scene(proposal.briefing.layer).is_map
    parts.append(Gallery([proposal_map(proposal)] if is_map else scenes(proposal.pair)))
    whole = len(answers) == 1 or answers.keys() == proposal.pair.keys()
    headline = f"{headline} {account.headline}".strip()
    return Verdict(after.tone, headline, list(filter(None, details))), parts, outputs if whole else []


def _answering(
    study: Study, answers: Answers, proposal: Proposal, inquiry: Inquiry, goal: Output, uncertainty: Uncertainty | None
) -> tuple[Verdict, list[Part], list[Output]]:
    """Whatever else the proposal takes away is still said first."""
    others = alterations(inquiry.told, proposal.after.study)
    losses, rest = ([each for each in others if each.takes_away == side] for side in (True, False))
    headline = [*(in_sentences(losses, "The proposal") if losses else []), inquiry.account.headline]
    details = [" ".join(in_sentences(rest[:_MOST_CHANGES], "The proposal also"))] if rest else []
    chosen = _choice(study, answers, goal, told=proposal.name) if study.decision.goal else survivors(answers)
    after = _as_wanted(study, proposal.after.summary)
    verdict = [_SIDES[False][0].format(after.sentence)] * (after.tone != "neutral")
    details += [*inquiry.account.paragraphs, " ".join([*verdict, *chosen])]
    sampled = [each for each in stake_outputs(proposal, goal) if uncertainty and is_sampled(uncertainty, each)]
    ranged = [stake_tile(proposal, output, uncertainty) for output in sampled[:_LEADING]]
    tiles = [*map(told_tile, inquiry.stakes[:_LEADING] if ranged else inquiry.stakes), *ranged]
    parts: list[Part] = [Tiles(tiles), Gallery([proposal_map(proposal)])]
    return Verdict(after.tone, " ".join(headline), list(filter(None, details))), parts, []


def _what_it_does(proposal: Proposal, by_name: bool) -> tuple[str, str]:
    """The headline, and what it has no room for. A proposal needs its name only where scenarios are ranked."""
    if proposal.name == BASELINE:
        names = [name for _, places in proposal.places for name in places.proposed]
        if len(names) > _IN_HEADLINE:
            return f"This report assesses {counted(len(names), 'reserve')}.", ""
        return f"This report assesses {counted(len(names), 'reserve')}: {listed(names)}.", ""
    found = alterations(proposal.before.study, proposal.after.study)
    sentences, room = (
        in_sentences(found, f"The proposal, {named(proposal.name)}," if by_name else "The proposal"),
        max(sum(each.takes_away for each in found), _IN_HEADLINE),
    )
    rest = sentences[room:]
    if len(rest) > _MOST_CHANGES:
        rest[_MOST_CHANGES:] = [f"It makes {counted(len(rest) - _MOST_CHANGES, 'other change')}."]
    return " ".join(sentences[:room]), " ".join(rest)


def _comparing(
    study: Study, answers: Answers, goal: Output, uncertainty: Uncertainty | None
) -> tuple[Verdict, list[Part], list[Output]]:
    """Of many scenarios, the page has room for the baseline, any winners and the first of the rest."""
    choice = _choice(study, answers, goal)
    headline, *details = (
        choice if choice != [NO_AIM] else [_told(answers[BASELINE].summary), f"{_OF_THE_BASELINE} {NO_AIM}"]
    )
    wins = leaders(answers, goal) & bool(study.decision.goal)
    rows = sorted([0, *sorted(range(1, len(answers)), key=lambda row: not wins[row])[: MOST_SCENARIOS - 1]])
    charts, shown = framed_scenes(answers), dict(list(answers.items())[row] for row in rows)
    charts[0] = with_locator(charts[0])
    maps = Gallery([charts[row] for row in rows], f"{charts[0].caption} All are drawn to one scale.".strip())
    outputs, others = headline_outputs(answers, goal)[:3], len(answers) - 1
    caption = f"Shown are {len(rows) - 1} of {others} scenarios. " * (len(rows) <= others)
    table = replace(overview(shown, outputs, uncertainty), caption=caption + _CHANGES[uncertainty is not None])
    return Verdict("neutral", headline, details), [maps, table], outputs if len(rows) > others else []


def _choice(study: Study, answers: Answers, goal: Output, told: str = "") -> list[str]:
    """What a winner removes is said before it is praised, unless that has been `told` already."""
    if not study.decision.goal:
        return [*survivors(answers), NO_AIM]
    wins, removals = leaders(answers, goal), []
    for (name, answer), is_best in zip(answers.items(), wins & ~wins.all(), strict=True):
        if is_best and name not in (BASELINE, told):
            losses = [each for each in alterations(answers[BASELINE].study, answer.study) if each.takes_away]
            removals += in_sentences(losses, capitalised(named(name))) if losses else []
    first, *rest = conclusion(answers, goal, brief=True)
    if told and goal.proviso and not removals:  # below a headline, the aim comes before who meets it
        return list(dict.fromkeys([aim_sentence(goal.proviso), first, *rest]))
    return [" ".join([*removals, first]), *rest]


def _findings(study: Study, answers: Answers, goal: Output, uncertainty: Uncertainty | None) -> str:
    if not uncertainty:
        return ""
    judged = [headline_outputs(answers, goal)[0], *filter(None, [rival_output(answers, goal)])]
    sampled = {output.key for output in uncertainty.trials.model.outputs}
    outputs = [output for output in judged if output.key in sampled] if study.scenarios and study.decision.goal else []
    uncontested = goal.proviso and uncertainty.count and outputs and uncertainty.best_share(goal).max() == 1
    if leaders(answers, goal).sum() != 1 or (uncontested and meeting(answers, goal).sum() == 1):
        outputs = []  # the samples must not crown a winner in a tie, nor repeat that only one meets the aim
    return " ".join(findings(uncertainty, outputs, brief=True, doubts_only=True))


def _ranges_note(study: Study, uncertainty: Uncertainty | None, proposal: Proposal | None) -> str:
    against = "Changes are from the same sea with no reserves. " * bool(proposal and proposal.name == BASELINE)
    if proposal and proposal.name != BASELINE and (uncertainty or not proposal.inquiry):
        against = f"Changes are from the baseline to the scenario {named(proposal.name)}. "
    if uncertainty:
        return f"{against}{what_is_uncertain(uncertainty)} {_RANGES[uncertainty.count < _ENOUGH_SAMPLES]}"
    return against + _NO_RANGES * bool(proposal and not study.decision.ranges)


def _told(summary: Summary) -> str:
    """A verdict that is withheld tells the reader why, and not what to enter."""
    return summary.state if summary.state and summary.tone == "neutral" else summary.sentence


def _as_wanted(study: Study, summary: Summary) -> Summary:
    return summary.for_pest() if study.decision.control else summary
