"""Gauss-Seidel sweeps over one component, with Anderson's extrapolation between them.

A page's inflow is what it gets from outside plus alpha times its sources' values, and its value
is its inflow times `scale`: what it sends down a link of weight 1. After a sweep, the residual is
at most alpha times the change in the inflows.
"""

from typing import NamedTuple

import numpy as np

from surfrank.ranking.kernel.compiled import Array, compiled, unsigned, vectorised
from surfrank.ranking.kernel.in_links import GROUP, InLinks

# What a sweep reports: the total inflow, the total change, and five inner products.
REPORT_SIZE = 7
# Extrapolation is trusted while the change stays within this factor of plain sweeps' worst pace.
_LEEWAY = 10.0
# One running sum of a million terms loses more to rounding than the tolerance allows.
_LONG_ROW = 2**14


class Iterate(NamedTuple):
    outside: Array
    scale: Array
    values: Array
    # The history only steers, so single precision is enough, and halves its memory.
    changes: Array  # what the last three sweeps did to the inflows
    moves: Array  # from the end of one sweep to the end of the next, for the last two


@compiled
def sweep(
    links: InLinks, state: Iterate, alpha: float, turn: int, block: int, report: Array
) -> None:
    starts, sources, weights, _, blocks = links
    outside, scale, values, changes, _ = state
    first, last = blocks[block], blocks[block + 1]
    change, weighted, total = changes[turn % 3], len(weights) > 0, 0.0
    one, two, three = unsigned(1), unsigned(2), unsigned(3)
    at = unsigned(starts[first])
    for i in range(unsigned(first), unsigned(last)):
        pulled, end = 0.0, unsigned(starts[i + one])
        if end - at > unsigned(_LONG_ROW):
            pulled, at = _pull_in_pieces(sources[at:end], weights[at:end], values), end
        while at < end:
            a, b = values[sources[at]], values[sources[at + one]]
            c, d = values[sources[at + two]], values[sources[at + three]]
            if weighted:
                a, b = a * weights[at], b * weights[at + one]
                c, d = c * weights[at + two], d * weights[at + three]
            pulled += (a + b) + (c + d)
            at += unsigned(GROUP)
        inflow = outside[i] + alpha * pulled
        change[i] = inflow - values[i + one] / scale[i]
        values[i + one] = inflow * scale[i]
        total += inflow
    report[0] = total
    older, oldest = changes[(turn + 2) % 3], changes[(turn + 1) % 3]
    _measure(change[first:last], older[first:last], oldest[first:last], report)


@compiled
def _pull_in_pieces(sources: Array, weights: Array, values: Array) -> float:
    pulled, weighted = 0.0, len(weights) > 0
    for first in range(0, len(sources), 1024):
        piece = 0.0
        for at in range(first, min(first + 1024, len(sources))):
            piece += values[sources[at]] * weights[at] if weighted else values[sources[at]]
        pulled += piece
    return pulled


@vectorised
def _measure(change: Array, older: Array, oldest: Array, report: Array) -> None:
    size = pp = pq = qq = pc = qc = 0.0
    for i in range(len(change)):
        c, before = np.float64(change[i]), np.float64(older[i])
        p, q = c - before, before - np.float64(oldest[i])
        size += abs(c)
        pp, pq, qq, pc, qc = pp + p * p, pq + p * q, qq + q * q, pc + p * c, qc + q * c
    report[1], report[2], report[3], report[4], report[5], report[6] = size, pp, pq, qq, pc, qc


@compiled
def verdict(report: Array, alpha: float, turn: int, residual: float) -> tuple[bool, float, float]:
    """Whether to stop, and else the mix of the last two moves that leaves the least change."""
    total, change = report[0], report[1]
    pp, pq, qq, pc, qc = report[2], report[3], report[4], report[5], report[6]
    if alpha * change <= residual * total:
        return True, 0.0, 0.0
    if turn == 0 or pp == 0 or not change <= _LEEWAY * total * alpha**turn:
        return False, 0.0, 0.0
    determinant = pp * qq - pq * pq
    if turn == 1 or determinant <= 1e-10 * pp * qq:
        return False, pc / pp, 0.0
    return False, (pc * qq - qc * pq) / determinant, (qc * pp - pc * pq) / determinant


@compiled
def extrapolate(
    links: InLinks, state: Iterate, turn: int, block: int, newer_part: float, older_part: float
) -> None:
    first, last = links.blocks[block], links.blocks[block + 1]
    change, scale = state.changes[turn % 3, first:last], state.scale[first:last]
    newer, older = state.moves[turn % 2, first:last], state.moves[(turn + 1) % 2, first:last]
    values = state.values[first + 1 : last + 1]
    for i in range(len(values)):
        move = newer[i] + change[i]
        jump = -newer_part * move - older_part * older[i]
        newer[i] = move
        older[i] = jump  # the next move begins with this jump
        values[i] += jump * scale[i]
    if len(links.blocks) > 2:
        copy = state.values[len(state.scale) + first + 1 :]
        for i in range(len(values)):
            copy[i] = values[i]
