"""What a reader must know before trusting the figures, apart from what concerns only the calculation."""

from collections.abc import Sequence

from engine.analysis.comparing.comparison import Answers
from engine.analysis.wording import named
from engine.core.wording import listed
from engine.presentation.summary import Caution, Decisive, Numerical, fact_of
from engine.study.base import Study

_ILLUSTRATIVE = "This study is illustrative: some or all of its parameters are invented."


def cautions(study: Study, answers: Answers, foremost: str, assumed: Sequence[str] = ()) -> list[str]:
    """What could change the decision comes first, and then what concerns the scenario `foremost`."""
    found = _warnings(answers, foremost, numerical=False)
    decisive, others = ([text for own, text in found if isinstance(own, Decisive) == side] for side in (True, False))
    return [*[_ILLUSTRATIVE] * study.illustrative, *decisive, *assumed, *others]


def numerical_warnings(answers: Answers, foremost: str) -> list[str]:
    return [text for _, text in _warnings(answers, foremost, numerical=True)]


def for_some(text: str, scenarios: Sequence[str]) -> str:
    return f"{text} This holds only for {listed(map(named, scenarios))}."


def _warnings(answers: Answers, foremost: str, *, numerical: bool) -> list[tuple[str, str]]:
    """Each once, with its words for the reader. A lesser one with an earlier scenario's remedy says nothing new."""
    holders: dict[str, list[str]] = {}
    first_with: dict[str, str] = {}  # the scenario, by remedy
    for name in sorted(answers, key=lambda name: name != foremost):
        for warning in answers[name].summary.warnings:
            remedy = warning.remedy if type(warning) is Caution else ""
            is_new = not remedy or first_with.setdefault(remedy, name) == name
            if isinstance(warning, Numerical) == numerical and (is_new or warning in holders):
                holders.setdefault(warning, []).append(name)
    general = (foremost,) if foremost != next(iter(answers)) else answers  # of a proposal, it need not be said
    return [
        (text, fact_of(text) if set(general) <= set(names) else for_some(fact_of(text), names))
        for text, names in holders.items()
    ]
