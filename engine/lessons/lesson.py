"""What a lesson is made of. The gallery lists lessons, so nothing here imports a model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Situation:
    """What the learner has in front of them, once the answer has arrived."""

    study: Any
    values: Mapping[str, Any]  # as `refugia run --json` gives them
    example: Any  # the study as the lesson opened it
    page: str
    layer: str
    selection: frozenset[str]
    years: float  # of the animation in view, or 0
    start: str  # of that animation, or ""
    readings: Mapping[str, float]  # of its frame


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    task: str
    done: Callable[[Situation], bool]
    moral: str  # shown once it is done


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: str
    example: str
    steps: tuple[Step, ...]
