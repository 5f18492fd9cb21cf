"""Compiled power iteration, for a graph that needs fewer steps than the sweeps' set-up costs."""

import math

import numpy as np

from surfrank.ranking.kernel.compiled import Array, compiled, unsigned
from surfrank.ranking.kernel.links import arrays_of
from surfrank.ranking.kernel.threads import Threads
from surfrank.ranking.problem import Problem
from surfrank.ranking.result import Solution

_WORTH = 28  # so many steps cost less than the set-up and the sweeps of any scattered graph


def solve_if_quick(problem: Problem, enough: float) -> Solution | None:
    """Gives up as soon as the pace of the last step promises too many more."""
    arrays, size = arrays_of(problem.links, problem.weighted), problem.size
    middle = int(np.searchsorted(arrays[0], arrays[0][-1] // 2))
    ranks, change, spare = np.array(problem.start), math.inf, np.empty(size)
    followed = np.empty(size)
    with Threads(2) as threads:
        for steps in range(1, problem.most_steps(enough) + 1):
            halves = ((0, middle, followed), (middle, size, spare))
            threads.each(_push, [(*arrays, problem.share, ranks, *half) for half in halves])
            followed += spare
            ranks, followed = problem.with_jumps(followed, ranks), ranks
            followed -= ranks
            before, change = change, float(np.abs(followed, out=followed).sum())
            if change <= enough:
                return Solution(ranks, steps)
            if change * (change / before) ** _WORTH > enough:
                break
    return None


@compiled
def _push(
    rows: Array,
    targets: Array,
    weights: Array,
    share: Array,
    ranks: Array,
    first: int,
    last: int,
    received: Array,
) -> None:
    received[:] = 0
    weighted = len(weights) > 0
    for page in range(first, last):
        sent = ranks[page] * share[page]
        for link in range(unsigned(rows[page]), unsigned(rows[page + 1])):
            received[targets[link]] += sent * weights[link] if weighted else sent
