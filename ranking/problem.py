"""The equation that every method solves.

With P the link matrix scaled so that each row sums to 1 (or 0, for a dead end), v the teleport
vector, u the dangling vector and a the damping, the ranks x satisfy

    x = a P'x + a (rank of the dead ends) u + (1 - a) v
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from surfrank.ranking.errors import InputError
from surfrank.ranking.graph import Graph, Indices, Matrix, Vector
from surfrank.ranking.options import RankOptions, Weights

# Beyond this range a row's sum, or its reciprocal, could overflow.
_SAFE_WEIGHTS = (1e-100, 1e100)
# Without damping nothing limits the number of steps, so the time is limited instead.
_UNDAMPED_LINK_VISITS = 5e9


@dataclass(frozen=True, eq=False)
class Problem:
    links: Matrix
    weighted: bool
    alpha: float
    teleport: Vector
    dangling: Vector
    start: Vector
    leaks: bool  # the dead ends' rank is lost, and `dangling` is unused

    @property
    def size(self) -> int:
        return self.links.shape[0]

    @cached_property
    def out_weight(self) -> Vector:
        if self.weighted:
            return np.asarray(self.links @ np.ones(self.size))
        return np.diff(self.links.indptr).astype(np.float64)

    @cached_property
    def share(self) -> Vector:
        """The part of a page's rank that goes down a link of weight 1."""
        total = self.out_weight
        return np.divide(1.0, total, out=np.zeros(self.size), where=total > 0)

    @cached_property
    def dead_ends(self) -> Indices:
        return np.flatnonzero(self.out_weight == 0)

    @property
    def step_cost(self) -> int:
        """The work of one step, in visits to links."""
        return self.links.nnz + 4 * self.size + 20_000

    def step(self, ranks: Vector, total: float = 1.0) -> Vector:
        """The right side of the equation, for ranks that are meant to sum to `total`."""
        return self.with_jumps(np.asarray(self.links.T @ (ranks * self.share)), ranks, total)

    def with_jumps(self, followed: Vector, ranks: Vector, total: float = 1.0) -> Vector:
        """Turns P'x into the right side, in place."""
        if not self.leaks:
            followed += ranks[self.dead_ends].sum() * self.dangling
        followed *= self.alpha
        followed += (1 - self.alpha) * total * self.teleport
        return followed

    def following(self) -> Any:
        """The sparse matrix aP'."""
        return (sparse.diags_array(self.alpha * self.share) @ self.links).T

    def residual_for(self, tol: float) -> float:
        """What a solver aims for. Normalising can double it, and rounding needs a margin."""
        return max(0.45 * tol * (1 - self.alpha if self.alpha < 1 else 1e-3), 1e-16)

    def most_steps(self, change: float) -> int:
        """After this many steps a step moves the ranks by less than `change`, on any graph."""
        if self.alpha == 1:
            return max(1000, int(_UNDAMPED_LINK_VISITS / self.step_cost))
        return 2 if self.alpha == 0 else 2 + max(0, math.ceil(math.log(change / 2, self.alpha)))


def build_problem(graph: Graph, options: RankOptions) -> Problem:
    """Check the user's vectors and weights, and turn them into a Problem."""
    # A view of one number: on a huge graph each real vector costs hundreds of megabytes.
    uniform = np.broadcast_to(1 / max(len(graph), 1), len(graph))
    teleport = _distribution(graph, options.personalization, "teleport", uniform)
    links, weighted = _checked_links(graph)
    return Problem(
        links=links,
        weighted=weighted,
        alpha=float(options.alpha),
        teleport=teleport,
        dangling=_distribution(graph, options.dangling, "dangling", teleport),
        start=_distribution(graph, options.start, "start", uniform),
        leaks=options.leak,
    )


def _checked_links(graph: Graph) -> tuple[Matrix, bool]:
    links = graph.matrix
    weights = links.data
    if (weights == 1).all():
        return links, False
    lowest, highest = weights.min(), weights.max()
    if not (lowest >= 0 and highest < np.inf):
        at = int(np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))[0])
        source = graph.labels[int(np.searchsorted(links.indptr, at, side="right")) - 1]
        raise InputError(
            f"The link from {source!r} to {graph.labels[links.indices[at]]!r} has weight "
            f"{weights[at]}: weights must be finite and not negative."
        )
    if lowest < _SAFE_WEIGHTS[0] or highest > _SAFE_WEIGHTS[1]:
        links = links.copy()
        links.eliminate_zeros()
        counts = np.diff(links.indptr)
        largest = np.maximum.reduceat(links.data, links.indptr[:-1][counts > 0])
        scaled = links.data / np.repeat(largest, counts[counts > 0])
        links = sparse.csr_array((scaled, links.indices, links.indptr), shape=links.shape)
    return links, True


def _distribution(graph: Graph, weights: Weights | None, name: str, default: Vector) -> Vector:
    if weights is None or len(graph) == 0:
        return default
    vector = _by_position(graph, weights, name)
    wrong = np.flatnonzero(~(np.isfinite(vector) & (vector >= 0)))
    if len(wrong):
        raise InputError(
            f"The {name} weight of {graph.labels[wrong[0]]!r} is {vector[wrong[0]]}: "
            "weights must be finite and not negative."
        )
    if not vector.any():
        raise InputError(f"The {name} weights are all zero: give some page a positive weight.")
    vector /= vector.max()  # so that the sum cannot overflow
    vector /= vector.sum()
    return vector


def _by_position(graph: Graph, weights: Weights, name: str) -> Vector:
    if not isinstance(weights, Mapping):
        try:
            vector = np.array(weights, dtype=np.float64)
        except (TypeError, ValueError):
            vector = np.empty(0)
        if vector.shape != (len(graph),):
            raise InputError(
                f"The {name} vector must be a dict from page to weight, "
                f"or {len(graph):,} numbers, one for each page."
            )
        return vector
    vector = np.zeros(len(graph))
    for label, weight in weights.items():
        if label not in graph.index:
            raise InputError(f"The {name} vector names {label!r}, which is not in the graph.")
        try:
            vector[graph.index[label]] = weight
        except (TypeError, ValueError) as error:
            raise InputError(f"The {name} weight of {label!r} is not a number.") from error
    return vector
