"""What a kind of study provides. Window, command line and reports know a model only through this."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np

from engine.core.progress import Progress
from engine.models.briefing import Briefing
from engine.presentation.chart import Chart
from engine.presentation.questions import Question
from engine.presentation.summary import Method, Output, Summary
from engine.presentation.table import Table
from engine.study.base import Study
from engine.study.siting import with_surroundings

S = TypeVar("S", bound=Study)
R = TypeVar("R")
State = TypeVar("State")


@dataclass(frozen=True, eq=False)
class Offer:
    """A button that applies what an exhibit proposes. Reports leave it out."""

    label: str
    values: Mapping[str, Any]  # by dotted path, as for `Study.with_values`
    scenario: str = ""  # if given, the change goes into a new scenario of this name


# A `str` is a paragraph of plain text.
Block = Chart | Table | Offer | str
Measures = Mapping[str, float | None]


def _always(_: Any) -> bool:
    return True


@dataclass(frozen=True)
class Exhibit(Generic[S, R]):
    """Plots and tables beyond the verdict: a page under one of the window's questions, and a section of the report.

    `build` runs in a worker, and only while the page is in view. It may publish partial blocks.
    """

    key: str
    question: Question
    title: str
    build: Callable[[S, R, Progress], Sequence[Block]]
    applies: Callable[[S], bool] = _always
    long: bool = False  # waits for a Run button
    in_report: bool = True  # unless the user chooses otherwise; a long exhibit never is
    settings: str = ""  # the study's key for a `Frozen` of parameters, whose form stands beside the exhibit
    invitation: str = ""  # what Run will do
    slow_for: Callable[[S], bool] | None = None  # a study whose report has it only if the user asks


@dataclass(frozen=True)
class Aim(Generic[S]):
    """What a user may want where results pull apart. A study chooses one as its `decision.goal`."""

    key: str
    label: str
    goal: Callable[[S], Output]  # with its proviso
    amount: str  # the path of the parameter that says how much


@dataclass(frozen=True)
class Frame(Generic[State]):
    time: float  # years
    state: State
    readings: Mapping[str, float] = field(default_factory=dict)  # kept for every frame, to plot through time
    nbytes: int = 0  # the state's size, by which the player bounds its memory


@dataclass(frozen=True)
class Animation(Generic[S, State]):
    """A model through time. Frames are immutable, so that the time slider can return to one."""

    starts: Mapping[str, str]  # key → label
    # (study, start, where the user clicked or None, progress)
    begin: Callable[[S, str, tuple[float, float] | None, Progress], Frame[State]]
    # (study, frame, years, progress). The study may have been edited since the frame was made, and years may be 0.
    advance: Callable[[S, Frame[State], float, Progress], Frame[State]]
    pace: Callable[[S], float]  # years per second at normal speed


@dataclass(frozen=True)
class HeadlineRange(Generic[S]):
    """What the verdict follows without being asked: its change, and how far that varies over the ranges."""

    amount: Output  # whose change from the baseline is told in a scenario
    output: Output  # its change as a share, in the baseline, where the model has its own comparison
    applies: Callable[[S], bool] = _always


@dataclass(frozen=True)
class Model(Generic[S, R]):
    """Pure functions from an immutable study to a result, and from the result to what is shown."""

    study_type: type[S]
    blank: Callable[[], S]  # a new study, ready to draw in
    solve: Callable[[S, Progress], R]  # raises `NotConverged`, or `UserError` past a size limit
    values: Callable[[S, R], Mapping[str, Any]]  # `run --json`; may hold arrays, NaN and None
    summarise: Callable[[S, R], Summary]
    layers: Mapping[str, str]  # key → label of each way to show the scene; the first is the default
    scene: Callable[[S, R | None, str], Chart]  # the map or main figure; cheap, and shows geometry without a result
    method: Callable[[S], Method]
    outputs: Sequence[Output]  # the single numbers that scenarios, sweeps and uncertainty compare
    measure: Callable[[S, Progress], Measures]  # the outputs by key, without the cost of anything else
    persists_above: tuple[str, float]  # an output's key, and the value over which the species persists
    exhibits: Sequence[Exhibit[S, R]] = ()
    quick: Callable[[S, Progress], R] | None = None  # a partial or coarse result that can follow a drag
    animation: Animation[S, Any] | None = None
    aims: Sequence[Aim[S]] = ()  # if it has any, no scenario is called best until the user has chosen a goal
    headline_range: HeadlineRange[S] | None = None
    briefing: Briefing[S, R] | None = None

    def answer(self, study: S, progress: Progress, *, quick: bool = False) -> "Answer[S, R]":
        """Partial results of the solve are published as answers that are not final."""

        def wrap(result: R, final: bool = False) -> Answer[S, R]:
            return Answer(self, study, result, self.summarise(study, result), final)

        if quick and self.quick:
            return wrap(self.quick(study, progress.quiet()))
        return wrap(self.solve(study, progress.converting(wrap)), final=True)


@dataclass(frozen=True, eq=False)
class Answer(Generic[S, R]):
    """A result, bound to the very study that it came from."""

    model: Model[S, R]
    study: S
    result: R
    summary: Summary
    final: bool

    def values(self) -> dict[str, Any]:
        return _plain(self.model.values(self.study, self.result))

    def scene(self, layer: str = "") -> Chart:
        chart = self.model.scene(self.study, self.result, layer or next(iter(self.model.layers)))
        return with_surroundings(chart, self.study)


def _plain(value: Any) -> Any:
    """JSON's types only, with None for whatever is undefined."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
