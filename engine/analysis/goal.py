"""The result on which scenarios are judged."""

from dataclasses import replace
from typing import Any

import numpy as np

from engine.core.arrays import Booleans, Floats
from engine.core.errors import UserError
from engine.models.interface import Model
from engine.presentation.summary import Output
from engine.registry import model_of
from engine.study.base import Study


def output_named(model: Model[Any, Any], key: str) -> Output:
    for output in model.outputs:
        if output.key == key:
            return output
    raise UserError(f"“{key}” is not a result. They are {', '.join(output.key for output in model.outputs)}.")


def goal_of(study: Study) -> Output:
    """Unless the user has chosen, it is the first that rests on nothing made up."""
    usual = min(possible_goals(study), key=lambda output: bool(study.made_up_behind(output.key)))
    model, key = model_of(study), study.decision.goal or usual.key
    aim = next((aim for aim in model.aims if aim.key == key), None)
    return as_wanted(study, aim.goal(study) if aim else output_named(model, key))


def lacks_aim(study: Study) -> bool:
    """Whether the model's results pull apart, and the user has not said what they want."""
    return bool(model_of(study).aims) and not study.decision.goal


def possible_goals(study: Study) -> list[Output]:
    outputs = model_of(study).outputs
    return [output for output in outputs if output.better or output.key == study.decision.goal] or list(outputs)


def as_wanted(study: Study, output: Output) -> Output:
    """What is better for the species is worse for someone who wants to be rid of it."""
    if study.decision.control and output.better:
        return replace(output, better="lower" if output.better == "higher" else "higher")
    return output


def at_least_as_good(output: Output, values: Floats, other: Floats, error: Floats | float = 0.0) -> Booleans:
    """`error` is that of the difference. An undefined result is worse than any other."""
    sign = -1 if output.better == "lower" else 1
    return np.asarray(
        (sign * values >= sign * other) | output.ties(values, other, error) | (np.isnan(other) & ~np.isnan(values))
    )


def best(output: Output, values: Floats, errors: Floats | float = 0.0, eligible: Booleans | bool = True) -> Booleans:
    """Which of the eligible `values[scenario, ...]` no other beats by more than the two's errors."""
    values = np.where(eligible, values, np.nan)
    each = np.broadcast_to(errors, values.shape)
    holds = [
        at_least_as_good(output, values, rival, each + error) | np.isnan(rival)
        for rival, error in zip(values, each, strict=True)
    ]
    return np.asarray(np.all(holds, axis=0) & ~np.isnan(values))
