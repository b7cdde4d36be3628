"""Solves every scenario at every setting of some levers. Sweeps, rankings and uncertainty are all this."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, Literal, NamedTuple

import numpy as np

from engine.analysis.varying.levers import moved
from engine.analysis.varying.workers import spread
from engine.core.arrays import Booleans, Floats, Integers
from engine.core.errors import NotConverged, UserError
from engine.core.grid_measure import GridMeasure
from engine.core.lever import Lever
from engine.core.progress import Progress
from engine.core.validation import Invalid
from engine.models.interface import Model
from engine.registry import model_of
from engine.study.base import Study
from engine.study.decision import Decision

_PUBLISH_EVERY = 0.2  # seconds


class Status(IntEnum):
    WAITING = 0
    SOLVED = 1
    INVALID = 2
    NOT_CONVERGED = 3


_FAILURES = {
    (Status.INVALID, "sample"): "{:,} of {:,} samples could not be run (the first: {}).",
    (Status.INVALID, "run"): "{:,} of {:,} runs could not be made (the first: {}).",
    (Status.INVALID, "point"): "{:,} of {:,} points could not be run (the first: {}).",
    (Status.NOT_CONVERGED, "sample"): "{:,} of {:,} samples did not converge (the first: {}).",
    (Status.NOT_CONVERGED, "run"): "{:,} of {:,} runs did not converge (the first: {}).",
    (Status.NOT_CONVERGED, "point"): "{:,} of {:,} points did not converge (the first: {}).",
}


class Outcome(NamedTuple):
    status: Status
    values: tuple[float | None, ...] = ()
    reason: str = ""
    errors: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False)
class Trials:
    model: Model[Any, Any]
    scenarios: tuple[str, ...]
    levers: tuple[Lever, ...]
    points: Floats  # [point, lever]
    values: Floats  # [scenario, point, output]; NaN where undefined or unsolved
    errors: Floats  # likewise: each value less its rough version, or 0 where that is not known
    status: Integers  # [scenario, point]
    reasons: dict[Status, tuple[int, str]] = field(default_factory=dict)  # the first failure of each kind
    has_verdict: bool = True  # false if whether the species persists rests on made-up values that no lever moves

    def of(self, key: str) -> Floats:
        """One output, as [scenario, point]."""
        return self.values[:, :, self._column(key)]

    def errors_of(self, key: str) -> Floats:
        """With their signs, since errors that go the same way cancel."""
        return self.errors[:, :, self._column(key)]

    def _column(self, key: str) -> int:
        return [output.key for output in self.model.outputs].index(key)

    def finite(self, key: str) -> Floats:
        """The same, with NaN for what is too large to draw."""
        return np.where(np.isinf(self.of(key)), np.nan, self.of(key))

    @property
    def solved(self) -> Booleans:
        return self.status == Status.SOLVED

    @property
    def persists(self) -> Booleans:
        key, level = self.model.persists_above
        return self.of(key) > level

    def failures(self, what: Literal["sample", "run", "point"]) -> str:
        """States how many points failed in any scenario, and why. Empty if none did."""
        sentences = []
        for status in (Status.INVALID, Status.NOT_CONVERGED):
            if count := int((self.status == status).any(axis=0).sum()):
                reason = self.reasons[status][1].rstrip(".")
                sentences.append(_FAILURES[status, what].format(count, len(self.points), reason))
        return " ".join(sentences)


@dataclass(frozen=True, eq=False)
class _Task:
    """Sent to worker processes. Trials are numbered point by point, so that the scenarios advance together."""

    variants: tuple[Study, ...]
    levers: tuple[tuple[Lever, ...], ...]  # for each variant
    points: Floats
    with_errors: bool

    def __call__(self, index: int, progress: Progress) -> Outcome:
        point, scenario = divmod(index, len(self.variants))
        model = model_of(self.variants[scenario])
        try:
            study = moved(self.variants[scenario], self.levers[scenario], self.points[point].tolist())
            rough = measures = model.measure(study, progress)
            if self.with_errors and isinstance(model.measure, GridMeasure):
                rough = model.measure.roughly(study, progress)
        except UserError as error:
            return Outcome(Status.INVALID, reason=_reason(error, self.variants[scenario]))
        except (NotConverged, ArithmeticError, np.linalg.LinAlgError) as error:
            return Outcome(Status.NOT_CONVERGED, reason=str(error))
        fine, coarse = (tuple(each.get(output.key) for output in model.outputs) for each in (measures, rough))
        gaps = (
            0.0 if one is None or other is None else float(one) - float(other)
            for one, other in zip(fine, coarse, strict=True)
        )
        return Outcome(Status.SOLVED, fine, errors=tuple(gap if math.isfinite(gap) else 0.0 for gap in gaps))


def _reason(error: UserError, study: Study) -> str:
    """A parameter is called by its label, and not by its path."""
    if not (isinstance(error, Invalid) and error.faults):
        return str(error)
    fault = error.faults[0]
    label = next((each.full_label for each in study.declared_parameters() if each.path == fault.place), "")
    return f"{label}: {fault.remark}" if label else fault.remark


def run_trials(
    variants: Mapping[str, Study],
    moving: Sequence[Lever],
    points: Floats,
    progress: Progress,
    *,
    absolute: bool = False,
    with_errors: bool = False,
) -> Trials:
    """Publishes the trials so far as partial results. With `absolute`, every scenario takes the very values given."""
    studies = tuple(
        v.model_copy(update={"decision": Decision(), "backdrop": None, "context": ()}) for v in variants.values()
    )
    model, shape = model_of(studies[0]), (len(studies), len(points))
    blank = np.full((*shape, len(model.outputs)), np.nan)
    trials = Trials(
        model, tuple(variants), tuple(moving), points, blank, np.zeros_like(blank), np.zeros(shape, np.int64)
    )
    made_up = set(studies[0].made_up_behind(model.persists_above[0])).difference(lever.name for lever in moving)
    trials = replace(trials, has_verdict=not made_up)
    own = tuple(tuple(lever.within(study) if absolute else lever for lever in moving) for study in studies)
    spread(_Task(studies, own, points, with_errors), trials.status.size, _recorder(trials, progress), progress.quiet())
    return trials


def _recorder(trials: Trials, progress: Progress) -> Callable[[int, Outcome], None]:
    done, published = 0, time.monotonic()

    def record(index: int, outcome: Outcome) -> None:
        nonlocal done, published
        point, scenario = divmod(index, len(trials.scenarios))
        trials.status[scenario, point] = outcome.status
        if outcome.status == Status.SOLVED:
            trials.values[scenario, point] = np.array(outcome.values, dtype=float)
            trials.errors[scenario, point] = outcome.errors
        else:
            failure = (index, outcome.reason)
            trials.reasons[outcome.status] = min(failure, trials.reasons.get(outcome.status, failure))
        done += 1
        if time.monotonic() - published > _PUBLISH_EVERY:
            progress.step(done / trials.status.size, f"{done:,} of {trials.status.size:,} runs")
            progress.partial(
                replace(
                    trials,
                    values=trials.values.copy(),
                    errors=trials.errors.copy(),
                    status=trials.status.copy(),
                    reasons=dict(trials.reasons),
                )
            )
            published = time.monotonic()

    return record
