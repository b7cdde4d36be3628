"""Undo and redo, as a list of immutable studies."""

from dataclasses import dataclass

from engine.study.base import BASELINE, Study

_MOST_STEPS = 500


@dataclass(frozen=True)
class Step:
    study: Study
    label: str = ""
    scenario_before: str = BASELINE
    scenario_after: str = BASELINE


class History:
    def __init__(self, study: Study) -> None:
        self._steps = [Step(study)]
        self._position = 0

    @property
    def study(self) -> Study:
        return self._steps[self._position].study

    @property
    def undoable(self) -> Step | None:
        return self._steps[self._position] if self._position else None

    @property
    def redoable(self) -> Step | None:
        return self._steps[self._position + 1] if self._position + 1 < len(self._steps) else None

    def push(self, step: Step) -> None:
        self._steps = [*self._steps[: self._position + 1], step][-_MOST_STEPS:]
        self._position = len(self._steps) - 1

    def replace_last(self, step: Step) -> None:
        """For the later moments of one drag."""
        self._position -= 1
        self.push(step)

    def drop_last(self) -> None:
        del self._steps[self._position :]
        self._position -= 1

    def undo(self) -> None:
        self._position -= 1

    def redo(self) -> None:
        self._position += 1
