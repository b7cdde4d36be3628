"""Layouts on the plane of yield against stock, and the front of those that nothing found beats on both."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Floats, Integers
from engine.model import Block, Exhibit
from engine.numbers import counted
from engine.presentation.chart import Axis, Chart, Line, Mark, Names, Points
from engine.presentation.table import Column, Table
from engine.progress import Progress
from engine.stages.reserves.outputs import TOTAL, YIELD
from engine.study.scenarios import resolve_all

_MOST_LISTED = 15
_SAME = 1e-5  # values closer than this share differ only by the solver's error


@dataclass(frozen=True, eq=False)
class Layout:
    name: str
    share: float
    stock: float
    catch: float
    geometry: Callable[[], Mapping[str, Any]]  # the study's keys that make this layout


@dataclass(frozen=True, eq=False)
class Suggestions:
    tried: Sequence[Layout]
    own: Sequence[Layout]  # the user's, under the same parameters and solver
    note: str = ""

    @cached_property
    def best(self) -> list[Layout]:
        """The front, from the highest yield to the highest stock."""
        values = np.array([(layout.stock, layout.catch) for layout in self.tried]).reshape(-1, 2)
        return [self.tried[index] for index in front_indices(values) if self.tried[index].stock > 0]

    def chart(self) -> Chart:
        marks: list[Mark] = [Points(*_places(self.tried), "Tried", "grey", size=4)]
        if self.best:
            marks += [Line(*_places(self.best), width=1.2), Points(*_places(self.best), "Best found")]
        names = [layout.name for layout in self.own]
        heights = [layout.catch for layout in (*self.tried, *self.own)]
        marks += [
            Points(*_places(self.own), "Yours", "orange", "diamond", 10),
            Names(*_places(self.own), names, radius=0.05 * float(np.ptp(heights))),
        ]
        caption = f"The best found among {counted(len(self.tried), 'layout')}; better ones may exist. {self.note}"
        axes = Axis(TOTAL.label, TOTAL.unit), Axis(YIELD.label, YIELD.unit)
        return Chart("Yield against stock", marks, *axes, caption.strip())

    def blocks(self) -> list[Block]:
        if not self.best:
            return [self.chart(), "The stock collapses in every layout tried. Protect more, or fish less."]
        chosen = np.unique(np.linspace(0, len(self.best) - 1, _MOST_LISTED).round().astype(int))
        return [self.chart(), layout_table([*(self.best[index] for index in chosen), *self.own])]


@dataclass(frozen=True)
class Search:
    """`run(study, own layouts by name, progress)` publishes partial `Suggestions`."""

    run: Callable[[Any, Mapping[str, Any], Progress], Suggestions]
    key: str  # of the study's geometry that a layout sets
    invitation: str

    def suggest(self, study: Any, whole: Any, progress: Progress) -> Suggestions:
        """For the scenario `study`, beside each different layout among the scenarios of `whole`."""
        own: dict[str, Any] = {}
        for name, scenario in resolve_all(whole).items():
            fixed = (key for key in study.geometry_keys if key not in (self.key, "locks"))
            same_place = all(getattr(scenario, key) == getattr(study, key) for key in fixed)
            if same_place and (layout := getattr(scenario, self.key)) not in own.values():
                own[name] = layout
        return self.run(study, {name: study.changed(**{self.key: layout}) for name, layout in own.items()}, progress)

    @property
    def exhibit(self) -> Exhibit[Any, Any]:
        def build(study: Any, _: Any, progress: Progress) -> list[Block]:
            return self.run(study, {"Your layout": study}, progress.converting(Suggestions.blocks)).blocks()

        title = "Suggested layouts"
        return Exhibit("layouts", "Layouts", title, build, long=True, settings="layouts", invitation=self.invitation)


def layout_table(layouts: Sequence[Layout]) -> Table:
    return Table(
        "The best layouts found, and yours",
        [
            Column("Layout", [layout.name for layout in layouts]),
            Column("Protected", [layout.share for layout in layouts], percent=True),
            Column(YIELD.label, [layout.catch for layout in layouts], YIELD.unit, digits=4),
            Column(TOTAL.label, [layout.stock for layout in layouts], TOTAL.unit, digits=4),
        ],
    )


def front_indices(values: Floats) -> Integers:
    """The rows of (stock, yield) that no other row beats on both, by rising stock. Of equals, the first."""
    scale = _SAME * values.max(axis=0, initial=0)
    stock, catch = np.round(values / np.where(scale > 0, scale, 1)).T
    order = np.lexsort((-catch, -stock))
    best_so_far = np.maximum.accumulate(np.concatenate(([-np.inf], catch[order])))
    return order[catch[order] > best_so_far[:-1]][::-1]


def _places(layouts: Sequence[Layout]) -> tuple[list[float], list[float]]:
    return [layout.stock for layout in layouts], [layout.catch for layout in layouts]
