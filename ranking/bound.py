"""The proof that a vector is near the true ranks, whichever solver made it.

One step of the surfer, T(x), brings any two vectors closer by the factor alpha in the L1 norm,
and leaves the true ranks x* where they are. So

    |x - x*|  <=  |T(x) - x| / (1 - alpha)

The residual is itself computed in floating point, so the most that rounding could hide is added.
This file reads only the links and the vectors, and shares no arithmetic with the solvers.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from surfrank.ranking.graph import Matrix, Vector
from surfrank.ranking.problem import Problem

# Roundings that any term may meet outside the sums over links: a division, a few products, and
# NumPy's pairwise sums. Scaling the user's weights adds a few more, always in double precision.
_OTHER_ROUNDINGS, _INPUT_ROUNDINGS = 100, 6
# From the links, whether they are weighted, and the ranks: what each page receives, the dead ends'
# ranks, and how many roundings of 1 the sums over links can be off by.
Follow = Callable[[Matrix, bool, NDArray[Any]], tuple[NDArray[Any], NDArray[Any], float]]


def error_bound(problem: Problem, ranks: Vector, tol: float, follow: Follow | None = None) -> float:
    """An upper bound on the L1 distance from `ranks` to the truth. Needs alpha < 1."""
    change, rounding = residual(problem, ranks, follow)
    slack = 1 - problem.alpha
    if change + rounding > tol * slack > change - rounding:
        # Rounding decides the verdict, as it can where a page has a million links: look closer.
        change, rounding = residual(problem, ranks.astype(np.longdouble))
    return (change + rounding) / slack


def residual(
    problem: Problem, ranks: NDArray[Any], follow: Follow | None = None
) -> tuple[float, float]:
    """|T(x) - x| in the precision of `ranks`, and how far rounding can have moved it."""
    precision = ranks.dtype
    alpha = precision.type(problem.alpha)
    received, stuck, roundings = (follow or _follow_links)(problem.links, problem.weighted, ranks)
    rounding = (roundings + _OTHER_ROUNDINGS) * np.finfo(precision).epsneg
    rounding += _INPUT_ROUNDINGS * np.finfo(np.float64).epsneg

    received *= alpha
    _spread(1 - alpha, problem.teleport, received)
    if not problem.leaks:
        _spread(alpha * stuck.sum(), problem.dangling, received)
    received -= ranks
    return float(np.abs(received, out=received).sum()), 1.01 * float(rounding)


def _spread(rank: Any, shares: Vector, received: NDArray[Any]) -> None:
    is_uniform = shares.strides == (0,)
    received += rank / shares.sum(dtype=received.dtype) * (shares[:1] if is_uniform else shares)


def _follow_links(
    links: Matrix, weighted: bool, ranks: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any], float]:
    precision, counts = ranks.dtype, np.diff(links.indptr)
    total, received = np.empty_like(ranks), np.zeros_like(ranks)
    # A sum of k terms is off by at most k roundings of the sum of their sizes.
    terms = np.zeros(len(ranks))
    for rows in _pieces(links, precision):
        span = slice(links.indptr[rows.start], links.indptr[rows.stop])
        layout = (links.indices[span], links.indptr[rows.start : rows.stop + 1] - span.start)
        shape = (rows.stop - rows.start, len(ranks))
        piece = sparse.csr_array((links.data[span].astype(precision, copy=False), *layout), shape)
        total[rows] = piece @ np.ones_like(ranks) if weighted else counts[rows]
        received += piece.T @ (ranks[rows] / np.where(total[rows] == 0, 1, total[rows]))
        ones = np.ones(piece.nnz) if weighted else links.data[span]
        terms += sparse.csr_array((ones, *layout), shape).T @ np.ones(shape[0])
    terms *= received
    return received, ranks[total == 0], terms.sum() + ((counts * ranks).sum() if weighted else 0)


def _pieces(links: Matrix, precision: np.dtype[Any]) -> list[slice]:
    """Ranges of rows. A wider copy of all the weights at once would not fit beside a huge graph."""
    count = 1 if precision == np.float64 else 1 + links.nnz // 2**25
    edges = np.linspace(0, links.shape[0], count + 1).astype(int).tolist()
    return [slice(*ends) for ends in pairwise(edges)]
