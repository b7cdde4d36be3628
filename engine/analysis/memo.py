"""Keeps the latest result of each analysis, with everything that it was computed from.

A result is handed back only for equal inputs, so a report never holds one from an earlier state of the study.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from engine.analysis.ranking import run_ranking
from engine.analysis.sweep import SweepResult, run_sweep
from engine.analysis.trials import Trials
from engine.analysis.uncertainty import Uncertainty, run_uncertainty
from engine.errors import NotConverged, UserError
from engine.model import Answer, Block, Exhibit
from engine.progress import Progress
from engine.registry import model_for
from engine.study.base import BASELINE, Study
from engine.study.decision import Decision, Sweep
from engine.study.scenarios import resolve, scenario_names

Value = TypeVar("Value")


@dataclass(frozen=True)
class Work(Generic[Value]):
    slot: Hashable
    inputs: Any
    compute: Callable[[Progress], Value]


class Memo:
    """Safe to share between threads."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, tuple[Any, Any]] = {}

    def find(self, work: Work[Value]) -> Value | None:
        inputs, value = self._kept.get(work.slot, (None, None))
        return value if inputs == work.inputs else None

    def keep(self, work: Work[Value], value: Value) -> Value:
        self._kept[work.slot] = (work.inputs, value)
        return value

    def get(self, work: Work[Value], progress: Progress) -> Value:
        found = self.find(work)
        return self.keep(work, work.compute(progress)) if found is None else found

    def offer(self, answers: Iterable[tuple[str, Answer[Any, Any]]]) -> None:
        """Answers from elsewhere, by scenario. One for another state of the study is never used."""
        for name, answer in answers:
            if answer.final:
                self.keep(_answering(name, answer.study), answer)

    def answers(self, study: Study, progress: Progress) -> dict[str, Answer[Any, Any]]:
        names, answers = scenario_names(study), {}
        for index, name in enumerate(names):
            progress.step(index / len(names), f"Solving {name}")
            part = progress.part(index / len(names), (index + 1) / len(names))
            try:
                answers[name] = self.get(_answering(name, resolve(study, name)), part)
            except (UserError, NotConverged) as error:
                raise error if name == BASELINE else type(error)(f"in the scenario “{name}”: {error}") from None
        return answers


def exhibiting(name: str, answer: Answer[Any, Any], exhibit: Exhibit[Any, Any]) -> Work[Sequence[Block]]:
    inputs = _essence(answer.study)
    return Work((name, exhibit.key), inputs, lambda progress: exhibit.build(answer.study, answer.result, progress))


def sweeping(study: Study, sweep: Sweep) -> Work[SweepResult]:
    inputs = (_essence(study), sweep.x, sweep.y, sweep.steps, sweep.y and sweep.scenario)
    return Work("sweep", inputs, lambda progress: run_sweep(study, sweep, progress))


def ranking(study: Study, scenario: str) -> Work[Trials]:
    inputs = (scenario, _essence(resolve(study, scenario)))
    return Work("ranking", inputs, lambda progress: run_ranking(study, scenario, progress))


def sampling(study: Study) -> Work[Uncertainty]:
    inputs = (_essence(study), study.decision.ranges, study.decision.samples, study.decision.seed)
    return Work("uncertainty", inputs, lambda progress: run_uncertainty(study, progress))


def _answering(name: str, variant: Study) -> Work[Answer[Any, Any]]:
    return Work((name,), _essence(variant), lambda progress: model_for(variant.model).answer(variant, progress))


def _essence(study: Study) -> Study:
    """The study without what no result depends on."""
    return study.model_copy(update={"title": "", "description": "", "opens_on": "", "decision": Decision()})
