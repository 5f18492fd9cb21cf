"""A matrix as the compiled loops take it, and how its links lie in memory."""

from typing import Any

import numpy as np

from surfrank.ranking.graph import Matrix
from surfrank.ranking.kernel.compiled import Array
from surfrank.ranking.kernel.in_links import GROUP

_FEWEST_PAGES = 100_000  # a smaller graph is set up within the processor's cache
_SAMPLE = 1000


def arrays_of(links: Matrix, weighted: bool) -> tuple[Array, Array, Array]:
    """Where each row begins, the targets, and the weights: none for an unweighted graph."""
    narrow = links.nnz + GROUP * links.shape[0] < 2**32
    weights = np.require(links.data, requirements=["C", "W"]) if weighted else np.empty(0)
    return _indices(links.indptr, narrow), _indices(links.indices, narrow), weights


def is_scattered(links: Matrix) -> bool:
    """Whether most links lead far from their page's number. Turning such links round is slow."""
    size = links.shape[0]
    if size < _FEWEST_PAGES or not links.nnz:
        return False
    sample = np.linspace(0, links.nnz - 1, _SAMPLE).astype(links.indptr.dtype)
    sources = np.searchsorted(links.indptr, sample, side="right") - 1
    return bool(np.median(np.abs(links.indices[sample] - sources)) > size / 16)


def _indices(array: Any, narrow: bool) -> Any:
    signed = np.require(array, np.int32 if narrow else np.int64, ["C", "W"])
    return signed.view(np.uint32 if narrow else np.int64)
