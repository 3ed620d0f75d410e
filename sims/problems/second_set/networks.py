"""Disconnection, loss of capacity and delay in networks."""

import itertools
import math

import numpy as np
from scipy import stats

from cevm.arrays import Array
from cevm.sims.problems.listed import Problem
from cevm.sims.problems.truths import problem


def _reached(failed: Array, links: list[tuple[int, int]], nodes: int) -> Array:
    """Return a (nodes, N) array that is true where working links join a node to node 0."""
    working = np.ascontiguousarray((failed < 0.5).T)
    reached = np.zeros((nodes, len(failed)), dtype=bool)
    reached[0] = True
    count = 0
    while count < (count := int(np.count_nonzero(reached))):
        for (first, second), works in zip(links, working, strict=True):
            joined = works & (reached[first] | reached[second])
            reached[first] |= joined
            reached[second] |= joined
    return reached


def street_grid(failure: float = 4e-4) -> Problem:
    """Opposite corners of a 3 by 4 grid lose contact, which scores 1 where contact scores 0.

    Links along a row fail with this probability, and links between rows fail twice as often. The
    truth enumerates the states of all 17 links.
    """
    links = [(node, node + 1) for node in range(12) if node % 4 < 3]
    links += [(node, node + 4) for node in range(8)]
    chances = np.repeat([failure, 2 * failure], [9, 8])

    def performance(x: Array) -> Array:
        return 1.0 - _reached(x, links, 12)[-1]

    def truth() -> float:
        states = (np.arange(2 ** len(links))[:, None] >> np.arange(len(links))) & 1
        return float(
            np.where(states, chances, 1 - chances).prod(axis=1) @ performance(states * 1.0)
        )

    return problem(performance, [stats.bernoulli(chance) for chance in chances], 1.0, truth)


def full_mesh(failure: float = 0.04) -> Problem:
    """A full mesh of eight routers splits, and the score counts those cut off from the gateway.

    The 28 links fail independently. The truth is Gilbert's recursion on the size of the gateway's
    component.
    """
    routers = 8
    links = list(itertools.combinations(range(routers), 2))

    def performance(x: Array) -> Array:
        return routers - _reached(x, links, routers).sum(axis=0, dtype=float)

    def truth() -> float:
        split = {1: 0.0}
        for size in range(2, routers + 1):
            split[size] = sum(
                math.comb(size - 1, k - 1) * (1 - split[k]) * failure ** (k * (size - k))
                for k in range(1, size)
            )
        return split[routers]

    return problem(performance, [stats.bernoulli(failure)] * len(links), 1.0, truth)


def trunk_capacity(availability: float = 0.985) -> Problem:
    """The maximum flow through three bridge networks in series falls to three circuits or fewer.

    Each of the 15 links is a bundle of circuits that work independently. The truth enumerates the
    capacities of one bridge and then combines the three independent bridges.
    """
    bridges, shortfall = 3, 3
    sizes = [5, 3, 2, 4, 4]
    laws = [stats.binom(size, availability) for size in sizes]
    # The columns are the links source-A, source-B, A-B, A-sink and B-sink. Each row is a cut.
    cuts = np.array([[1, 1, 0, 0, 0], [0, 0, 0, 1, 1], [1, 0, 1, 0, 1], [0, 1, 1, 1, 0]], float)

    def performance(x: Array) -> Array:
        return -(x.reshape(len(x), bridges, len(sizes)) @ cuts.T).min(axis=(1, 2))

    def truth() -> float:
        states = np.array(list(itertools.product(*(range(size + 1) for size in sizes))))
        mass = np.prod([law.pmf(column) for law, column in zip(laws, states.T, strict=True)], 0)
        one_bridge = mass[(states @ cuts.T).min(axis=1) <= shortfall].sum()
        return -math.expm1(bridges * math.log1p(-one_bridge))

    return problem(performance, laws * bridges, -shortfall, truth)


def packet_delay(delay: float = 38.0) -> Problem:
    """A packet waits this long behind the 100 that preceded it in an initially empty M/M/1 queue.

    The truth propagates the number of packets that each arrival finds. Given that number, the
    wait has an Erlang law.
    """
    packets, rate = 100, 0.6

    def performance(x: Array) -> Array:
        wait = np.zeros(len(x))
        for change in (x[:, :packets] - x[:, packets:]).T:
            wait = np.maximum(wait + change, 0.0)
        return wait

    def truth() -> float:
        found = np.arange(packets + 1)
        served = found + 1 - found[:, None]
        kernel = stats.geom.pmf(served + 1, rate / (1 + rate))
        kernel[0] = (1 + rate) ** -(found + 1.0)
        mass = np.linalg.matrix_power(kernel, packets)[:, 0]
        return float(mass[1:] @ stats.gamma.sf(delay, found[1:]))

    inputs = [stats.expon()] * packets + [stats.expon(scale=1 / rate)] * packets
    return problem(performance, inputs, delay, truth)


PROBLEMS: dict[str, Problem] = {
    "Street grid": street_grid(),
    "Full mesh": full_mesh(),
    "Trunk capacity": trunk_capacity(),
    "Packet delay": packet_delay(),
}
