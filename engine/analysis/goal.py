"""The result on which scenarios are judged."""

from typing import Any

import numpy as np

from engine.arrays import Booleans, Floats
from engine.errors import UserError
from engine.model import Model
from engine.presentation.summary import Output
from engine.registry import model_for
from engine.study.base import Study

# Closer than this, two results differ only by the solver's rounding.
_TIE = 1e-6


def output_named(model: Model[Any, Any], key: str) -> Output:
    for output in model.outputs:
        if output.key == key:
            return output
    raise UserError(f"“{key}” is not a result. They are {', '.join(output.key for output in model.outputs)}.")


def goal_of(study: Study) -> Output:
    model = model_for(study.model)
    if study.decision.goal:
        return output_named(model, study.decision.goal)
    return next((output for output in model.outputs if output.better), model.outputs[0])


def at_least_as_good(output: Output, values: Floats, other: Floats) -> Booleans:
    """An undefined result is worse than any other."""
    sign = -1 if output.better == "lower" else 1
    return (
        (sign * values >= sign * other)
        | np.isclose(values, other, rtol=_TIE, atol=0)
        | (np.isnan(other) & ~np.isnan(values))
    )


def best(output: Output, values: Floats) -> Booleans:
    """Which of `values[scenario, ...]` are the best or tie with it."""
    top = (np.fmin if output.better == "lower" else np.fmax).reduce(values, axis=0)
    return at_least_as_good(output, values, top)
