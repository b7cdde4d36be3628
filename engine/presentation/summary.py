"""The verdict, its figures, and the method behind them. All text is plain, never markup."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np

from engine.core import units
from engine.core.numbers import UNDEFINED, format_number, format_percent
from engine.core.units import Unit

Tone = Literal["good", "bad", "caution", "neutral"]

# Each is a share of the figure.
_ROUNDING = 1e-6
_TOO_SMALL_TO_MATTER = 1e-3

_LEAST_SHARE = 0.01
_CHANGES = {"rise": "+{}", "fall": "−{}", "none": "no change", "tie": "a tie", "other unit": "in {}", "unknown": ""}


@dataclass(frozen=True)
class Proviso:
    """Only a scenario in which `output` reaches `least` meets the user's aim."""

    aim: str  # the whole aim, in words
    output: "Output"
    least: float
    of_baseline: bool = False  # `least` is a share of the baseline's value

    def met(self, values: Any, errors: Any = 0.0) -> Any:
        """For `values[scenario, ...]`, the baseline's first. A shortfall within the error is none."""
        errors = np.broadcast_to(errors, values.shape)
        floor, doubt = (self.least * values[0], errors[0]) if self.of_baseline else (self.least, 0.0)
        return (values >= floor) | self.output.ties(values, floor, errors + doubt)


@dataclass(frozen=True)
class Output:
    """A single-number result, declared once like a parameter."""

    key: str
    label: str
    unit: Unit = units.NONE
    help: str = ""
    percent: bool = False  # a share of 1, shown as a percentage
    better: Literal["higher", "lower", ""] = "higher"
    least_size: float = 0.0  # for a figure that passes through 0: a smaller one is no more precise than one this large
    exact: bool = False  # it comes from the study and not from a solver, so that any change in it is real
    proviso: Proviso | None = None  # of a goal that is part of an aim
    gloss: str = ""  # a few words beside the label in the verdict, where the label alone says little

    def format(self, value: float | None) -> str:
        """Without the unit."""
        return format_percent(value) if self.percent else format_number(value)

    def with_unit(self, value: float | None) -> str:
        return UNDEFINED if value is None or math.isnan(value) else self.unit.after(self.format(value))

    def size_of(self, value: Any) -> Any:
        """What an error or a change in `value`, a number or an array, is a share of."""
        return np.fmax(np.abs(value), self.least_size or (_LEAST_SHARE if self.percent else 0.0))

    def ties(self, one: Any, other: Any, error: Any = 0.0) -> Any:
        """Whether values differ by no more than `error`, the sum of their own, or by too little to matter."""
        with np.errstate(invalid="ignore"):
            gap = np.abs(np.subtract(one, other))
            least = _ROUNDING if self.exact else _TOO_SMALL_TO_MATTER
            margin = np.fmax(error, least * np.fmax(self.size_of(one), self.size_of(other)))
            return np.equal(one, other) | (np.isfinite(gap) & (gap <= margin))


@dataclass(frozen=True)
class Change:
    """A figure against the baseline's."""

    kind: Literal["rise", "fall", "none", "tie", "other unit", "unknown"] = "unknown"
    amount: str = ""  # with its unit and without a sign; for "other unit", that unit

    @property
    def sign(self) -> int:
        return {"rise": 1, "fall": -1}.get(self.kind, 0)

    def __str__(self) -> str:
        return _CHANGES[self.kind].format(self.amount)


@dataclass(frozen=True)
class Figure:
    output: Output
    value: float | None
    error: float = 0.0  # how far the solver may be from the model's true value, in the output's unit

    def change_from(self, baseline: "Figure | None") -> Change:
        """As a percentage; but a share changes by points, and a figure near or below 0 in its own unit."""
        output, value = self.output, self.value
        if baseline is None or value is None or baseline.value is None or not math.isfinite(value - baseline.value):
            return Change()
        if output.unit != baseline.output.unit:  # a scenario's parameters can change a result's unit
            return Change("other unit", output.unit.symbol or "no unit")
        gap = abs(value - baseline.value)
        if gap <= _ROUNDING * max(abs(value), abs(baseline.value)):
            return Change("none")
        is_count = isinstance(value, int) and isinstance(baseline.value, int)
        if not is_count and output.ties(value, baseline.value, self.error + baseline.error):
            return Change("tie")
        if output.percent:
            amount = f"{format_number(100 * gap, 2)} points"
        elif baseline.value > (output.least_size if output.unit else 0) and value >= 0:
            amount = format_percent(gap / baseline.value)
        else:
            amount = output.unit.after(format_number(gap, 2))
        return Change("rise" if value > baseline.value else "fall", amount)


class Caution(str):
    """A warning, and what the user can do about it. A report's reader is told only the `fact`."""

    fact: str
    remedy: str

    def __new__(cls, fact: str, remedy: str = "") -> Self:
        caution = super().__new__(cls, f"{fact} {remedy}".strip())
        caution.fact, caution.remedy = fact, remedy
        return caution


def fact_of(text: str) -> str:
    return text.fact if isinstance(text, Caution) else text


class Decisive(Caution):
    """A warning that could change a decision, which a report puts before any other."""


class Numerical(Caution):
    """A warning about the calculation and not about the plan, which a report keeps for its appendix."""


@dataclass(frozen=True)
class Summary:
    tone: Tone
    sentence: str  # one plain sentence, such as "Persists: capacity is 2.6 times what the species needs."
    figures: tuple[Figure, ...]  # the first four stand in the verdict; reports and `run` list them all
    warnings: tuple[str, ...] = ()  # what the reader must know before trusting the figures
    notes: tuple[str, ...] = ()  # accuracy and conventions
    state: str = ""  # the sentence without its own comparison, if that would mislead beside a scenario's changes

    def figure(self, key: str) -> Figure | None:
        return next((figure for figure in self.figures if figure.output.key == key), None)

    def with_error(self, share: float | None) -> "Summary":
        """For a solver that knows one relative error for all its figures. Otherwise give each `Figure` its own."""

        def marked(figure: Figure) -> Figure:
            if not share or figure.value is None or figure.output.exact:
                return figure
            return replace(figure, error=share * float(figure.output.size_of(figure.value)))

        return replace(self, figures=tuple(map(marked, self.figures)))

    def for_pest(self) -> "Summary":
        """Good news for the species is bad news for those who control it."""
        opposite: dict[Tone, Tone] = {"good": "bad", "bad": "good"}
        return replace(self, tone=opposite.get(self.tone, self.tone))


@dataclass(frozen=True)
class Method:
    """What a result rests on, for the study as it is set up."""

    description: str
    equations: tuple[str, ...]  # a line each, in Unicode; `_x`, `_{xy}`, `^x` and `^{xy}` are sub- and superscripts
    assumptions: tuple[str, ...]
    citations: tuple[str, ...]
