"""The reserves that a plan may be made of. Each is a block of planning units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array

from engine.core.arrays import Booleans, Floats, Integers

_SLIVER = 0.02  # of the usual unit's habitat


class Room(NamedTuple):
    """Where new reserves may go."""

    water: Any  # that is neither protected already nor locked out
    habitats: Sequence[Any]  # each species' within it
    habitat: Any  # those together
    protected: Any
    barred: Any


@dataclass(frozen=True, eq=False)
class Blocks:
    units: Any  # their outlines
    habitat: Floats  # [unit, species], km² that are not yet protected
    locate: Callable[[Floats], Integers]  # the unit at each point, or −1
    members: csr_array  # [block, unit]
    water: Floats  # km²
    edge: Floats  # km, through water
    cost: Floats
    extends: Booleans  # its habitat adjoins a reserve that is kept
    outline: Callable[[Sequence[int]], Any]  # of some blocks together, running on over land

    def __len__(self) -> int:
        return len(self.water)

    @cached_property
    def single(self) -> Booleans:
        """The blocks of one unit."""
        return np.diff(self.members.indptr) == 1

    @cached_property
    def _holders(self) -> csc_array:
        return self.members.tocsc()

    def units_of(self, block: int) -> Integers:
        return self.members.indices[self.members.indptr[block] : self.members.indptr[block + 1]]

    def closed(self, plan: Sequence[int]) -> Booleans:
        """By unit."""
        closed = np.zeros(len(self.units), bool)
        for block in plan:
            closed[self.units_of(block)] = True
        return closed

    def overlapping(self, units: Integers) -> Integers:
        """The blocks that hold any of these units, perhaps repeated."""
        starts, blocks = self._holders.indptr, self._holders.indices
        return np.concatenate([blocks[starts[unit] : starts[unit + 1]] for unit in units.tolist()])


def worth_planning(habitat: Floats) -> Booleans:
    """Of places, by their km² of habitat: those with more than a sliver."""
    some = habitat[habitat > 1e-4 * habitat.max(initial=0)]
    return habitat > (_SLIVER * np.median(some) if some.size else 0)
