"""Problems about networks, projects, queues and redundant systems."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import stats

from cevm.arrays import Array
from cevm.sims.problems.listed import Problem

from ..truths import Tabulated, any_of, problem, sum_law


def _connection_time(
    lifetimes: Array, edges: Sequence[tuple[int, int]], *, all_nodes: bool
) -> Array:
    """Return how long the first and last nodes of a graph, or all its nodes, stay connected.

    Each edge lists its lower node first. Nodes are removed one at a time, and every path through
    a removed node is replaced by an edge that lasts as long as the weaker half of that path.
    """
    links = dict(zip(edges, np.ascontiguousarray(lifetimes.T), strict=True))
    last = max(high for _, high in edges)
    time = np.full(len(lifetimes), np.inf)
    for node in range(1, last):
        near = {sum(edge) - node: links.pop(edge) for edge in list(links) if node in edge}
        if all_nodes:
            time = np.minimum(time, np.max(list(near.values()), axis=0))
        for pair in itertools.combinations(sorted(near), 2):
            detour = np.minimum(near[pair[0]], near[pair[1]])
            links[pair] = np.maximum(links.get(pair, detour), detour)
    return np.asarray(np.minimum(time, links[0, last]))


def grid_two_terminal(threshold: float = -0.012) -> Problem:
    """Two nodes on opposite sides of a 3 by 4 grid of links are disconnected during a mission.

    The score is minus the time of disconnection, and the truth enumerates the link states.
    """
    nodes = np.array([[1, 2, 3, 4], [0, 5, 6, 11], [7, 8, 9, 10]])
    ends = [(nodes[:, :-1], nodes[:, 1:]), (nodes[:-1], nodes[1:])]
    edges = [(int(min(p)), int(max(p))) for a, b in ends for p in zip(a.flat, b.flat, strict=True)]
    lives = np.linspace(0.7, 1.5, len(edges))

    def performance(x: Array) -> Array:
        return -_connection_time(x, edges, all_nodes=False)

    def truth() -> float:
        working = (np.arange(2 ** len(edges)) >> np.arange(len(edges))[:, None]) % 2 == 1
        reached = np.zeros((nodes.size, working.shape[1]), dtype=bool)
        reached[0] = True
        for _ in range(nodes.size):
            for (a, b), works in zip(edges, working, strict=True):
                reached[[a, b]] |= works & (reached[a] | reached[b])
        down = -np.expm1(threshold / lives)[:, None]
        return float(np.where(working, 1 - down, down).prod(axis=0)[~reached[-1]].sum())

    return problem(performance, [stats.expon(scale=life) for life in lives], threshold, truth)


def full_mesh(threshold: float = -0.07) -> Problem:
    """A full mesh of eight routers, whose 28 links wear out, is no longer connected.

    The truth is a recursion on the size of the component that holds the first router.
    """
    routers, life = 8, stats.weibull_min(1.5)
    edges = list(itertools.combinations(range(routers), 2))

    def performance(x: Array) -> Array:
        return -_connection_time(x, edges, all_nodes=True)

    def truth() -> float:
        down, split = float(life.cdf(-threshold)), {1: 0.0}
        for n in range(2, routers + 1):
            split[n] = sum(
                math.comb(n - 1, k - 1) * (1 - split[k]) * down ** (k * (n - k))
                for k in range(1, n)
            )
        return split[routers]

    return problem(performance, [life] * len(edges), threshold, truth)


def phased_project(threshold: float = 160.0) -> Problem:
    """A project of five phases, each waiting for three parallel tasks, overruns (days).

    The truth convolves the laws of the five maxima.
    """
    phases = [
        stats.gamma(shape, scale=scale)
        for shape, scale in ((4, 3.0), (9, 2.0), (3, 3.5), (6, 2.5), (5, 1.5))
    ]

    def performance(x: Array) -> Array:
        return np.asarray(x.reshape(-1, 5, 3).max(axis=2).sum(axis=1))

    def slowest(task: Any) -> Tabulated:
        return Tabulated(
            lambda t: 3 * task.cdf(t) ** 2 * task.pdf(t), lambda t: any_of([task.sf(t)], 3)
        )

    def truth() -> float:
        return float(sum_law([slowest(task) for task in phases], threshold).sf(threshold))

    return problem(performance, [task for task in phases for _ in range(3)], threshold, truth)


def switch_buffer(threshold: float = 36.0) -> Problem:
    """The backlog of a switch that sends four packets a slot fills its buffer within 150 slots.

    Arrivals are Poisson, and the truth is the absorption probability of the backlog's chain.
    """
    slots, served, arrivals = 150, 4, stats.poisson(2.8)

    def performance(x: Array) -> Array:
        walk = np.cumsum(x - served, axis=1)
        return np.asarray((walk - np.minimum(np.minimum.accumulate(walk, axis=1), 0.0)).max(axis=1))

    def truth() -> float:
        full = math.ceil(threshold)
        backlog = np.arange(full + 1)
        moves = arrivals.pmf(backlog - backlog[:, None] + served)
        moves[:, 0] = arrivals.cdf(served - backlog)
        moves[:, full] = arrivals.sf(full - 1 + served - backlog)
        moves[full] = backlog == full
        return float(np.linalg.matrix_power(moves, slots)[0, full])

    return problem(performance, [arrivals] * slots, threshold, truth)


def consecutive_relays(threshold: float = -0.02) -> Problem:
    """Three neighbours in a line of 80 relay stations fail during a mission.

    The truth is a recursion on the length of the current run of failed stations.
    """
    stations, life = 80, stats.weibull_min(2)

    def performance(x: Array) -> Array:
        return np.asarray(-np.maximum(np.maximum(x[:, :-2], x[:, 1:-1]), x[:, 2:]).min(axis=1))

    def truth() -> float:
        down = life.cdf(-threshold)
        moves = np.diag([down] * 3, k=1)
        moves[:3, 0], moves[3, 3] = 1 - down, 1.0
        return float(np.linalg.matrix_power(moves, stations)[0, 3])

    return problem(performance, [life] * stations, threshold, truth)


def ladder_backbone(threshold: float = -0.0004) -> Problem:
    """Two parallel lines of 20 spans, joined by 19 cross-links, no longer connect their ends.

    The truth is a recursion on whether two, one or none of the current nodes can be reached.
    """
    spans, line, cross = 20, stats.expon(scale=10), stats.expon(scale=2)

    def performance(x: Array) -> Array:
        top, bottom = x[:, 0], x[:, 1]
        for rung, upper, lower in x[:, 2:].T.reshape(spans - 1, 3, -1):
            crossing = np.minimum(np.maximum(top, bottom), rung)
            top = np.minimum(np.maximum(top, crossing), upper)
            bottom = np.minimum(np.maximum(bottom, crossing), lower)
        return -np.maximum(top, bottom)

    def truth() -> float:
        q, r = line.cdf(-threshold), cross.cdf(-threshold)
        along = np.array([[(1 - q) ** 2, 2 * q * (1 - q), q**2], [0, 1 - q, q], [0, 0, 1]])
        across = np.array([[1, 0, 0], [1 - r, r, 0], [0, 0, 1]])
        return float((along @ np.linalg.matrix_power(across @ along, spans - 1))[0, 2])

    return problem(performance, [line, line] + [cross, line, line] * (spans - 1), threshold, truth)


PROBLEMS: dict[str, Problem] = {
    "grid two terminal": grid_two_terminal(),
    "full mesh": full_mesh(),
    "phased project": phased_project(),
    "switch buffer": switch_buffer(),
    "consecutive relays": consecutive_relays(),
    "ladder backbone": ladder_backbone(),
}
