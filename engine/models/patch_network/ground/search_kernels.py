"""Shortest paths over a graph of which part may be a regular lattice."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.core.arrays import Booleans, Floats, Integers
from engine.core.jit import kernel, vector_kernel

_BUCKETS = 2048
_MOST_SCANS = 12  # of each node on average, which costs about as much as a search from each source

Singles = NDArray[np.float32]


class Graph(NamedTuple):
    """The first nodes reach node + offsets[k] at the cost regular[node, k]. Any node has listed edges besides."""

    regular: Singles
    offsets: Integers
    first: Integers
    partners: NDArray[np.int32]
    costs: Singles
    stride: float  # about the cost of a short edge. It affects only the speed


class Search(NamedTuple):
    cost: Floats
    parent: NDArray[np.int32]
    reached: NDArray[np.int32]
    queue: NDArray[np.int32]  # [node or bucket, (previous, next)]: a ring for each bucket


@kernel
def new_search(count: int) -> Search:
    queue = np.empty((count + _BUCKETS + 1, 2), np.int32)
    queue[:, 0] = queue[:, 1] = np.arange(len(queue))
    return Search(np.full(count, np.inf), np.empty(count, np.int32), np.empty(count, np.int32), queue)


@kernel
def _enqueue(queue: NDArray[np.int32], node: Any, head: int) -> None:
    before, after = queue[node, 0], queue[node, 1]
    queue[before, 1], queue[after, 0] = after, before
    last = queue[head, 0]
    queue[node, 0], queue[node, 1], queue[last, 1], queue[head, 0] = last, head, node, node


@kernel
def spread(graph: Graph, search: Search, starts: Integers, zone: Integers, allowed: Booleans, reach: float) -> int:
    """Dijkstra's method with buckets for a heap. Returns how many nodes were reached.

    It goes on only from nodes in an allowed zone. A node that improves is queued again, so any stride is exact.
    """
    regular, offsets, first, partners, costs, stride = graph
    cost, parent, reached, queue = search
    heads, count, base, bucket = len(cost), 0, 0.0, 0
    for node in starts:
        cost[node], parent[node], reached[count], count = 0.0, -1, node, count + 1
        _enqueue(queue, node, heads)
    top, rate, better = 0, 1 / stride, np.empty(len(offsets), np.uint64)
    while bucket <= top:
        node = queue[heads + bucket, 1]
        if node >= heads:
            bucket += 1
            continue
        if bucket == _BUCKETS:
            # The last bucket holds all that is far off: start again from the nearest of those.
            waiting = [node]
            while queue[waiting[-1], 1] < heads:
                waiting.append(queue[waiting[-1], 1])
            base, bucket = min([cost[each] for each in waiting]), 0
            for each in waiting:
                _enqueue(queue, each, heads + int(min((cost[each] - base) * rate, _BUCKETS)))
            continue
        after = queue[node, 1]
        queue[heads + bucket, 1], queue[after, 0], queue[node, 0], queue[node, 1] = after, heads + bucket, node, node
        if not allowed[zone[node]]:
            continue
        here = cost[node]
        # Few steps improve anything, and which is hard to predict, so they are first listed without a branch.
        found = np.uint64(0)
        for k in range(np.uint64(len(offsets) if node < len(regular) else 0)):
            better[found], total = k, here + regular[np.uint64(node), k]
            found += np.uint64((total < cost[np.uint64(node + offsets[k])]) & (total <= reach))
        for entry in range(found):
            other, total = np.uint64(node + offsets[better[entry]]), here + regular[np.uint64(node), better[entry]]
            reached[count], count = other, count + (cost[other] == np.inf)
            cost[other], parent[other], slot = total, node, int(min((total - base) * rate, _BUCKETS))
            top = max(top, slot)
            _enqueue(queue, np.int64(other), heads + slot)
        for edge in range(np.uint64(first[node]), np.uint64(first[node + 1])):
            other, total = np.uint64(partners[edge]), here + costs[edge]
            if total < cost[other] and total <= reach:
                reached[count], count = other, count + (cost[other] == np.inf)
                cost[other], parent[other], slot = total, node, int(min((total - base) * rate, _BUCKETS))
                top = max(top, slot)
                _enqueue(queue, np.int64(other), heads + slot)
    return count


@kernel
def _window(allowed: Booleans, zone: Integers, starts: Integers, around: Integers) -> None:
    allowed[:] = False
    for node in starts:
        for offset in around:
            allowed[zone[node] + offset] = True


@kernel
def local_costs(
    graph: Graph,
    search: Search,
    zone: Integers,
    around: Integers,
    stop_at: Integers,
    first: Integers,
    starts: Integers,
    reach: float,
    found: Floats,
) -> None:
    """found[group, stop]: from each group of starts to the stops in the zones `around` its own."""
    allowed, cost, reached = np.empty(zone.max() + around.max() + 1, np.bool_), search.cost, search.reached
    for group in range(len(found)):
        own = starts[first[group] : first[group + 1]]
        _window(allowed, zone, own, around)
        for node in reached[: spread(graph, search, own, zone, allowed, reach)]:
            if stop_at[node] >= 0 and allowed[zone[node]]:
                found[group, stop_at[node]] = min(found[group, stop_at[node]], cost[node])
            cost[node] = np.inf


@vector_kernel
def far_costs(graph: Graph, owners: int, sources: Integers, order: Integers, reach: float) -> Singles:
    """[node, source], for all the sources at once. No route goes on through one of the first `owners` nodes.

    Sources that lie together share most of their routes, so one pass in `order` of distance from them settles nearly
    every node for all. A node that improves after its turn is taken again at once. If that happens too often, they
    do not lie together, and nothing is returned.
    """
    first, partners, costs, limit = graph.first, graph.partners, graph.costs, np.float32(reach)
    cost, turn_of = np.full((len(first) - 1, len(sources)), np.inf, np.float32), np.full(len(first) - 1, len(order))
    turn_of[order] = np.arange(len(order))
    waiting, here = np.zeros(len(order) + 1, np.bool_), np.empty(len(sources), np.float32)
    for lane, node in enumerate(sources):
        cost[node, lane] = 0
        for edge in range(first[node], first[node + 1]):
            cost[partners[edge], lane], waiting[turn_of[partners[edge]]] = costs[edge], True
    turn, scans = 0, 0
    while turn < len(order):
        node, is_due, waiting[turn] = order[turn], waiting[turn], False
        turn += 1
        if is_due and node >= owners:
            here[:], scans = cost[node], scans + 1
            for edge in range(np.uint64(first[node]), np.uint64(first[node + 1])):
                other, step, improved = np.uint64(partners[edge]), costs[edge], np.int32(0)
                for k in range(np.uint64(len(here))):
                    total, known = here[k] + step, cost[other, k]
                    better = (total < known) & (total <= limit)
                    cost[other, k], improved = total if better else known, improved | np.int32(better)
                if improved and other >= owners:
                    waiting[turn_of[other]], turn = True, min(turn, turn_of[other])
        if scans > _MOST_SCANS * len(order) and len(sources) > 1:
            return cost[:0]
    return cost


@kernel
def listed_edges(
    count: int, one: Integers, other: Integers, costs: Floats
) -> tuple[Integers, NDArray[np.int32], Singles]:
    """The finite edges, both ways, in compressed rows."""
    first = np.zeros(count + 2, np.int64)
    for edge in range(len(one)):
        first[one[edge] + 2] += costs[edge] < np.inf
        first[other[edge] + 2] += costs[edge] < np.inf
    first = np.cumsum(first)
    partners, values = np.empty(first[-1], np.int32), np.empty(first[-1], np.float32)
    for edge in range(len(one)):
        if costs[edge] < np.inf:
            for a, b in ((one[edge], other[edge]), (other[edge], one[edge])):
                partners[first[a + 1]], values[first[a + 1]] = b, costs[edge]
                first[a + 1] += 1
    return first[:-1], partners, values


@vector_kernel
def regular_costs(
    resistance: Singles, offsets: Integers, first: Integers, cells: Integers, lengths: Singles
) -> Singles:
    """[node, k]: step k passes over the cells node + cells[first[k]:first[k + 1]], for these lengths."""
    count, margin = len(resistance), offsets.max()
    costs, totals = np.full((count, len(offsets)), np.inf, np.float32), np.empty(256, np.float32)
    for start in range(margin, count - margin, len(totals)):
        size = min(len(totals), count - margin - start)
        for k in range(len(offsets)):
            totals[:] = 0
            for entry in range(first[k], first[k + 1]):
                length, beneath = lengths[entry], resistance[start + cells[entry] :]
                for i in range(size):
                    totals[i] += length * beneath[i]
            column = costs[start : start + size, k]
            for i in range(size):
                column[i] = totals[i]
    return costs


@kernel
def _root(parent: Integers, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def best_of_each_part(graph: Graph, zone: Integers, divided: Booleans, score: Floats, limit: float) -> Integers:
    """The node of least score in each zone, or in each part of a `divided` zone.

    An edge joins two nodes into one part if it costs less than `limit`.
    """
    regular, offsets, first, partners, costs, _ = graph
    parent, leader = np.arange(len(zone)), np.full(len(divided), -1)
    for node in range(len(zone)):
        if score[node] == np.inf:
            continue
        if not divided[zone[node]]:
            if leader[zone[node]] < 0:
                leader[zone[node]] = node
            parent[node] = leader[zone[node]]
            continue
        steps = len(offsets) if node < len(regular) else 0
        for k in range(steps + first[node + 1] - first[node]):
            other = node + offsets[k] if k < steps else partners[first[node] + k - steps]
            cost = regular[node, k] if k < steps else costs[first[node] + k - steps]
            if cost < limit and zone[other] == zone[node] and score[other] < np.inf:
                parent[_root(parent, other)] = _root(parent, node)
    best = np.full(len(zone), -1)
    for node in range(len(zone)):
        part = _root(parent, node)
        if score[node] < np.inf and (best[part] < 0 or score[node] < score[best[part]]):
            best[part] = node
    return np.sort(best[best >= 0])
