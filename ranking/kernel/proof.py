"""The sums over links that the proof needs, in one pass. No solver uses them."""

import numpy as np

from surfrank.ranking.graph import Matrix, Vector
from surfrank.ranking.kernel.compiled import Array, compiled, unsigned
from surfrank.ranking.kernel.links import arrays_of


def follow_links(links: Matrix, weighted: bool, ranks: Vector) -> tuple[Vector, Vector, float]:
    received, stuck = np.zeros(len(ranks)), np.empty(len(ranks))
    count, roundings = _follow(*arrays_of(links, weighted), ranks, received, stuck)
    return received, stuck[:count], roundings


@compiled
def _follow(
    rows: Array, targets: Array, weights: Array, ranks: Array, received: Array, stuck: Array
) -> tuple[int, float]:
    """Each addition is off by at most one rounding of its result, so the results are added up."""
    count, roundings, weighted = 0, 0.0, len(weights) > 0
    for page in range(len(ranks)):
        begin, end = unsigned(rows[page]), unsigned(rows[page + 1])
        total, results = np.float64(end - begin), 0.0
        if weighted:
            results, total = total * ranks[page], weights[begin:end].sum()
        if total == 0:
            stuck[count] = ranks[page]
            count += 1
            continue
        sent = ranks[page] / total
        for link in range(begin, end):
            result = received[targets[link]] + (sent * weights[link] if weighted else sent)
            received[targets[link]] = result
            results += result
        roundings += results
    return count, roundings
