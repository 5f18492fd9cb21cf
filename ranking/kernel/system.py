"""Solve y = b + alpha P'y, one strongly connected component after another.

A component needs only what earlier ones have sent it. So a dead end needs no work, a tiny component
is solved outright, and each of the others is swept only as often as it needs.
"""

import numpy as np

from surfrank.ranking.graph import Matrix, Vector
from surfrank.ranking.kernel import elimination, sweeps
from surfrank.ranking.kernel.compiled import Array, allocating, compiled, signed, unsigned
from surfrank.ranking.kernel.components import ordered_components
from surfrank.ranking.kernel.in_links import InLinks, OutLinks, transpose_links
from surfrank.ranking.kernel.links import arrays_of, is_scattered
from surfrank.ranking.kernel.sweeps import Iterate
from surfrank.ranking.kernel.threads import Threads

# How many blocks a component with so many pages is split into. It does not depend on the number
# of cores, so that neither does the result.
_BLOCKS = ((1_000_000, 8), (100_000, 2))
_FEWEST_TO_SPLIT = _BLOCKS[-1][0]


class System:
    """P is `links` with each row multiplied by its `share`."""

    def __init__(self, links: Matrix, weighted: bool, share: Vector, alpha: float) -> None:
        self._rows, self._targets, self._weights = arrays_of(links, weighted)
        self._share, self._alpha, self._is_scattered = share, alpha, is_scattered(links)
        self._component, self._pages, self._begins = ordered_components(self._rows, self._targets)

    def solve(self, b: Vector, residual: float, most_sweeps: int) -> tuple[Vector, int]:
        """y, with a residual of at most `residual` times its sum, and the most sweeps taken."""
        y = np.array(b, np.float64)
        room = np.zeros_like(self._component), np.empty_like(self._component)
        graph = OutLinks(self._rows, self._targets, self._share, self._component, *room)
        shared = (graph, self._weights, y, self._alpha, residual, most_sweeps)
        number, turns = 0, 1
        while True:
            number, turns = _solve_small(*shared, self._pages, self._begins, number, turns)
            if number == len(self._begins) - 1:
                return y, turns
            pages = self._pages[self._begins[number] : self._begins[number + 1]]
            if not self._is_scattered:  # then the graph's own order keeps them closer still
                pages.sort()
            turns = max(turns, _solve_large(*shared, pages))
            number += 1


@compiled
def _solve_small(
    graph: OutLinks,
    weights: Array,
    y: Array,
    alpha: float,
    residual: float,
    most_sweeps: int,
    all_pages: Array,
    begins: Array,
    first: int,
    turns: int,
) -> tuple[int, int]:
    """Solve components from `first` on, up to one that is worth splitting among threads."""
    report, only, last = np.zeros(sweeps.REPORT_SIZE), signed(0), len(begins) - 1
    room = np.empty((elimination.MOST_PAGES, elimination.MOST_PAGES + 1))
    number = first
    while True:
        number = elimination.solve_tiny(
            graph, weights, y, alpha, all_pages, begins, number, last, room
        )
        if number == last or signed(begins[number + 1] - begins[number]) >= _FEWEST_TO_SPLIT:
            return number, turns
        pages = all_pages[begins[number] : begins[number + 1]]
        links, state, unit = _begin(graph, weights, y, alpha, pages, only + 1)
        for turn in range(most_sweeps):
            turns = max(turns, turn + 1)
            sweeps.sweep(links, state, alpha, turn, only, report)
            done, newer, older = sweeps.verdict(report, alpha, turn, residual)
            if done:
                break
            sweeps.extrapolate(links, state, turn, only, newer, older)
        _finish(graph, weights, y, alpha, pages, state.values, unit)
        number += 1


def _solve_large(
    graph: OutLinks,
    weights: Array,
    y: Array,
    alpha: float,
    residual: float,
    most_sweeps: int,
    pages: Array,
) -> int:
    blocks = range(next(count for fewest, count in _BLOCKS if len(pages) >= fewest))
    links, state, unit = _begin(graph, weights, y, alpha, pages, len(blocks))
    reports = np.zeros((len(blocks), sweeps.REPORT_SIZE))
    with Threads(len(blocks)) as threads:
        for turn in range(most_sweeps):
            threads.each(sweeps.sweep, [(links, state, alpha, turn, k, reports[k]) for k in blocks])
            done, *mix = sweeps.verdict(reports.sum(axis=0), alpha, turn, residual)
            if done:
                break
            threads.each(sweeps.extrapolate, [(links, state, turn, k, *mix) for k in blocks])
    _finish(graph, weights, y, alpha, pages, state.values, unit)
    return turn + 1


@allocating
def _begin(
    graph: OutLinks, weights: Array, y: Array, alpha: float, pages: Array, block_count: int
) -> tuple[InLinks, Iterate, float]:
    links, size = transpose_links(graph, weights, pages, block_count), len(pages)
    values, history = np.zeros(1 + size * min(block_count, 2)), np.zeros((5, size), np.float32)
    # Each page's scale replaces the weight of its links to itself, to save memory.
    state = Iterate(np.empty(size), links.own_weight, values, history[:3], history[3:])
    return links, state, _first_values(graph, y, alpha, pages, state)


@compiled
def _first_values(graph: OutLinks, y: Array, alpha: float, pages: Array, state: Iterate) -> float:
    """Work in units of the largest inflow, so that single precision can hold the history."""
    outside, scale, values, _, _ = state
    size, unit = len(pages), 1e-300
    for page in pages:
        unit = max(unit, y[page])
    for page in pages:
        i, share = signed(graph.place[page]), graph.share[page]
        outside[i] = y[page] / unit
        scale[i] = share / (1 - alpha * scale[i] * share)
        values[i + 1] = values[i - size] = outside[i] * scale[i]
    return unit


@compiled
def _finish(
    graph: OutLinks,
    weights: Array,
    y: Array,
    alpha: float,
    pages: Array,
    values: Array,
    unit: float,
) -> None:
    """Send rank down every link. What lands inside the component is then overwritten."""
    rows, targets, share, _, _, place = graph
    weighted = len(weights) > 0
    for page in pages:
        sent = alpha * unit * max(values[place[page] + unsigned(1)], 0.0)
        for link in range(unsigned(rows[page]), unsigned(rows[page + unsigned(1)])):
            y[targets[link]] += sent * weights[link] if weighted else sent
    for page in pages:
        y[page] = unit * max(values[place[page] + unsigned(1)], 0.0) / share[page]
