"""The inner loops: the reactions, and multigrid for (B + L) x = b.

Each node has two unknowns, coupled by its block B = [[B₀, −B₁], [−B₂, B₃]]. L is diffusion along the links.
"""

import numpy as np

from engine.arrays import Floats, Integers
from engine.jit import kernel, vector_kernel
from engine.stages.map.hierarchy import Indices

BEGIN, RELAX, RESTRICT, PROLONG = range(4)


@kernel
def linearise(w: Floats, phi: Floats, loss: Floats, gain: Floats, crowding: float) -> tuple[Floats, Floats, Floats]:
    """See `System.linearised`. Births are r v / (1 + ρ (u + v))."""
    reactions, losses, by_adults = np.empty_like(w), np.empty_like(w), np.empty(len(w))
    for i in range(len(w)):
        room = 1 / (1 + crowding * (phi[i, 0] * w[i, 0] + phi[i, 1] * w[i, 1]))
        births = gain[i, 1] * w[i, 1] * room
        reactions[i, 0] = births - loss[i, 0] * w[i, 0]
        reactions[i, 1] = gain[i, 0] * w[i, 0] - loss[i, 1] * w[i, 1]
        losses[i, 0], losses[i, 1] = loss[i, 0] + crowding * births * room * phi[i, 0], loss[i, 1]
        by_adults[i] = gain[i, 1] * room * room * (1 + crowding * phi[i, 0] * w[i, 0])
    return reactions, losses, by_adults


@vector_kernel
def run(
    program: Integers,
    graph: tuple[Indices, Indices, Indices, Indices, Indices],
    conductance: Floats,
    diagonal: Floats,
    inverse: Floats,
    b: Floats,
    x: Floats,
) -> None:
    """Carry out each row of `program`: an operation, and the range of nodes that it writes to. Arrays are flat."""
    row_start, neighbour, parent, child_start, child = graph
    one, two, three, four = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(4)
    for line in range(len(program)):
        operation, start, stop = program[line, 0], np.uint64(program[line, 1]), np.uint64(program[line, 2])
        if operation == PROLONG:
            for i in range(start, stop):
                x[two * i] += x[two * parent[i]]
                x[two * i + one] += x[two * parent[i] + one]
        elif operation == RESTRICT:
            # Black nodes have just been relaxed, so only red ones have a residual.
            for i in range(start, stop):
                u = v = 0.0
                for entry in range(child_start[i], child_start[i + one]):
                    c = np.uint64(child[entry])
                    flow_u, flow_v = _inflow(c, row_start, neighbour, conductance, x)
                    x_u, x_v = x[two * c], x[two * c + one]
                    u += b[two * c] + flow_u - diagonal[four * c] * x_u + diagonal[four * c + one] * x_v
                    v += b[two * c + one] + flow_v + diagonal[four * c + two] * x_u - diagonal[four * c + three] * x_v
                b[two * i], b[two * i + one] = u, v
        else:
            for i in range(start, stop):
                u, v = b[two * i], b[two * i + one]
                if operation == RELAX:
                    flow_u, flow_v = _inflow(i, row_start, neighbour, conductance, x)
                    u, v = u + flow_u, v + flow_v
                x[two * i] = inverse[four * i] * u + inverse[four * i + one] * v
                x[two * i + one] = inverse[four * i + two] * u + inverse[four * i + three] * v


@vector_kernel
def _inflow(
    i: np.uint64, row_start: Indices, neighbour: Indices, conductance: Floats, x: Floats
) -> tuple[float, float]:
    one, two = np.uint64(1), np.uint64(2)
    u = v = 0.0
    for entry in range(row_start[i], row_start[i + one]):
        u += conductance[two * entry] * x[two * neighbour[entry]]
        v += conductance[two * entry + one] * x[two * neighbour[entry] + one]
    return u, v


@kernel
def multiply(
    start: int,
    stop: int,
    row_start: Indices,
    neighbour: Indices,
    conductance: Floats,
    leak: Floats,
    blocks: Floats | None,
    x: Floats,
    y: Floats,
) -> None:
    """y = (B + L) x. Differences are taken first, so that fast diffusion does not drown the reactions in rounding."""
    for i in range(np.uint64(start), np.uint64(stop)):
        x_u, x_v = x[i, 0], x[i, 1]
        u, v = leak[i, 0] * x_u, leak[i, 1] * x_v
        if blocks is not None:
            u += blocks[i, 0] * x_u - blocks[i, 1] * x_v
            v += blocks[i, 3] * x_v - blocks[i, 2] * x_u
        for entry in range(row_start[i], row_start[i + np.uint64(1)]):
            u += conductance[entry, 0] * (x_u - x[neighbour[entry], 0])
            v += conductance[entry, 1] * (x_v - x[neighbour[entry], 1])
        y[i, 0], y[i, 1] = u, v


@kernel
def outflows(row_start: Indices, parent: Indices, conductance: Floats, leak: Floats) -> Floats:
    """The diagonal of L on every level, from the finest level's leak."""
    outflow = np.zeros((len(row_start) - 1, 2))
    for i in range(len(outflow)):
        for stage in range(2):
            if i < len(leak):
                outflow[i, stage] = leak[i, stage]
            if i < len(parent):
                outflow[parent[i], stage] += outflow[i, stage] / 2
            for entry in range(row_start[i], row_start[i + 1]):
                outflow[i, stage] += conductance[entry, stage]
    return outflow


@kernel
def factorise(parent: Indices, blocks: Floats, outflow: Floats, greatest_return: float) -> tuple[Floats, Floats]:
    """The diagonal of B + L on every level, from the finest level's B, and its inverse.

    Births are cut until a block returns at most `greatest_return` of what it loses: one that grew could diverge.
    """
    diagonal, inverse = np.zeros((len(outflow), 4)), np.empty((len(outflow), 4))
    for i in range(len(diagonal)):
        own = blocks if i < len(blocks) else diagonal
        a, b, c, d = abs(own[i, 0]), own[i, 1], own[i, 2], abs(own[i, 3])
        if b * c > greatest_return * a * d:
            b = greatest_return * a * d / c
        if i < len(parent):
            above = parent[i]
            diagonal[above, 0] += a
            diagonal[above, 1] += b
            diagonal[above, 2] += c
            diagonal[above, 3] += d
        a, d = a + outflow[i, 0], d + outflow[i, 1]
        scale = 1 / (a * d - b * c)
        diagonal[i, 0], diagonal[i, 1], diagonal[i, 2], diagonal[i, 3] = a, b, c, d
        inverse[i, 0], inverse[i, 1], inverse[i, 2], inverse[i, 3] = d * scale, b * scale, c * scale, a * scale
    return diagonal, inverse
