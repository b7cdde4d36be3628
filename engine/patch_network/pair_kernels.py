"""Compiled work on a symmetric matrix that stores each pair once, in compressed rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Integers
from engine.jit import kernel, vector_kernel


class Pairs(NamedTuple):
    first: Integers  # row i has the entries first[i] to first[i + 1]
    partners: NDArray[np.int32]
    values: Floats


@vector_kernel
def product(pairs: Pairs, start: int, stop: int, vector: Floats, squared: bool) -> Floats:
    """What the pairs stored in some rows add to the matrix, or its entries' squares, times a vector."""
    first, partners, values = pairs
    result = np.zeros(len(vector))
    for i in range(start, stop):
        own, total = vector[i], 0.0
        for entry in range(np.uint64(first[i]), np.uint64(first[i + 1])):
            j, value = np.uint32(partners[entry]), values[entry]
            if squared:
                value *= value
            total += value * vector[j]
            result[j] += value * own
        result[i] += total
    return result


@kernel
def restrict(pairs: Pairs, rows: Integers, position: Integers) -> Pairs:
    """The pairs among `rows`. `position` gives each one's place among them, and is negative for any other row."""
    first, partners, values = pairs
    most = 0
    for i in rows:
        most += first[i + 1] - first[i]
    new_first, new_partners, new_values = np.zeros(len(rows) + 1, np.int64), np.empty(most, np.int32), np.empty(most)
    count = 0
    for place, i in enumerate(rows):
        for entry in range(first[i], first[i + 1]):
            if position[partners[entry]] >= 0:
                new_partners[count], new_values[count] = position[partners[entry]], values[entry]
                count += 1
        new_first[place + 1] = count
    return Pairs(new_first, new_partners[:count], new_values[:count])


@kernel
def _root(parent: Integers, i: int) -> int:
    while parent[i] != i:
        parent[i] = parent[parent[i]]
        i = parent[i]
    return i


@kernel
def connected(pairs: Pairs, least: float) -> Integers:
    """A label for each row, shared by those that a chain of entries of at least `least` joins."""
    first, partners, values = pairs
    parent = np.arange(len(first) - 1)
    for i in range(len(parent)):
        for entry in range(first[i], first[i + 1]):
            if values[entry] >= least:
                parent[_root(parent, np.int64(partners[entry]))] = _root(parent, i)
    for i in range(len(parent)):
        parent[i] = _root(parent, i)
    return parent
