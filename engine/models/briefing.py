"""What a model tells a report about a proposal: the figures at stake, and the places that it concerns."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from engine.core.arrays import Extent
from engine.core.progress import Progress
from engine.presentation.chart import Chart
from engine.presentation.summary import Proviso
from engine.presentation.table import Table
from engine.study.base import Study

S = TypeVar("S", bound=Study)
R = TypeVar("R")


class Outcome(NamedTuple, Generic[S, R]):
    study: S
    result: R


class Places(NamedTuple):
    """Shapely geometries by id. None has no place on the map."""

    proposed: Mapping[str, Any]
    removed: Mapping[str, Any]


@dataclass(frozen=True)
class Sites(Generic[S, R]):
    title: str  # of their section
    places: Callable[[S, S], Places]  # (before, after)
    # (before, after, the proposed ids, progress). The first table has a row for each id, in order.
    tables: Callable[[Outcome[S, R], Outcome[S, R], Sequence[str], Progress], Sequence[Table]]


class Account(NamedTuple):
    """A proposal in the model's own words, for page one."""

    headline: str = ""  # follows what the proposal does, and holds nothing uncertain
    paragraphs: Sequence[str] = ()  # in place of the verdicts with the proposal and without it
    cautions: Sequence[str] = ()  # assumptions on which its gain or its cost turns
    relative: Collection[str] = ()  # the keys of figures that have no real scale, so that only their change is given
    bars: Sequence[Proviso] = ()  # to be cleared; the aim of each is a sentence on the {share} of samples that do


class Shortlist(str):
    """The findings of a search. Page one says how its proposal stands among the plans, if it is one of them."""

    standings: Sequence[tuple[Study, str]] = ()  # each plan, and a sentence on it


class Stake(NamedTuple):
    label: str
    value: str
    line: str  # small print
    standing: Literal["Gain", "Cost", ""] = ""


class Cleared(NamedTuple):
    """The baseline without the part of it whose harm an inquiry measures."""

    without: str  # names
    study: Study

    @property
    def heading(self) -> str:
        return f"Without {self.without}"


class Inquiry(NamedTuple):
    """A proposal that answers a question of its own, such as where to cross a road. It takes over page one."""

    account: Account  # whose headline stands first
    told: Study  # as that headline leaves it: whatever else the proposal changes is said beside it
    stakes: Sequence[Stake]
    map: Chart
    title: str  # of the section that holds the evidence
    evidence: Sequence[Chart | Table | str]
    cleared: Cleared | None = None


@dataclass(frozen=True)
class Briefing(Generic[S, R]):
    stakes: Sequence[str]  # the keys of the figures that are gained or lost, the weightiest first
    sites: Sequence[Sites[S, R]] = ()
    layer: str = ""  # the one that shows the layout best
    frame: Callable[[S], Extent] | None = None  # the part of the map that matters
    cleared: Callable[[S], S] | None = None  # with no reserves: what the baseline's own are measured against
    # (before, after, whether it is a scenario and not the baseline's own reserves)
    account: Callable[[Outcome[S, R], Outcome[S, R], bool], Account] | None = None
    inquire: Callable[[Outcome[S, R], Outcome[S, R], Progress], Inquiry | None] | None = None  # may be slow
    left_aside: Callable[[S, S], Collection[str]] | None = None  # exhibits that a proposal has only if they are ticked
    course: str = ""  # the exhibit whose first paragraph tells of the years after the sites are made
