"""Ranking speed and memory. Run `python -m benchmarks.solve [peers] [scaling] [huge]`."""

import sys
import time
import timeit
import tracemalloc

import numpy as np

from benchmarks import solvers
from benchmarks.graphs import GRAPHS, load_graph, web_like
from benchmarks.measure import (
    in_own_process,
    memory,
    print_header,
    print_row,
    reset_peak_memory,
    run_parts,
)
from surfrank.ranking.graph import Vector

_PEERS = ("igraph", "networkit", "scipy", "rustworkx", "networkx")
_WHOLE_SITES = ("cnr-2000", "rust-doc", "openjdk-17-doc")  # which the slow peers solve too
_WORK = [
    *((graph, 0.85, _PEERS if graph in _WHOLE_SITES else _PEERS[:3]) for graph in GRAPHS),
    ("cnr-2000", 0.99, _PEERS[:3]),
]
_SECONDS_OF_REPEATS = 3


def best_times(*solves: solvers.Solve) -> list[tuple[float, Vector]]:
    """In turns, since a shared machine's speed drifts."""
    best: dict[int, tuple[float, Vector]] = {}
    end = time.perf_counter() + _SECONDS_OF_REPEATS
    while not best or time.perf_counter() < end:
        for turn, solve in enumerate(solves):
            began = time.perf_counter()
            ranks = solve()
            seconds = time.perf_counter() - began
            if turn not in best or seconds < best[turn][0]:
                best[turn] = seconds, np.asarray(ranks)
    return list(best.values())


def _duel(rival: str, graph: str, alpha: float) -> list[tuple[float, Vector]]:
    links = load_graph(graph)
    ours = solvers.surfrank(links, alpha)
    ours()  # loads the kernel
    return best_times(ours, getattr(solvers, rival)(links, alpha))


def _against(rival: str, graph: str, alpha: float, truth: Vector) -> tuple[float, float, float]:
    """Our time, theirs, and their error."""
    runs = [in_own_process(_duel, rival, graph, alpha, seconds=300, OMP_NUM_THREADS="1")]
    if rival in ("igraph", "networkit"):
        # Each gets its better thread count. With threads, igraph sometimes never returns.
        runs.append(in_own_process(_duel, rival, graph, alpha, seconds=25 + 4 * runs[0][1][0]))
    sides = zip(*filter(None, runs), strict=True)
    ours, theirs = (min(side, key=lambda run: run[0]) for side in sides)
    our_error, their_error = (np.abs(ranks - truth).sum() for _, ranks in (ours, theirs))
    if our_error > 1e-10 or their_error > 1e-8:
        sys.exit(f"On {graph}, our error is {our_error:.1e} (L1), and {rival}'s {their_error:.1e}.")
    return ours[0], theirs[0], their_error


def peers() -> None:
    print_header("Graph", "Pages", "Links", "Dead ends", "alpha", "surfrank", *_PEERS)
    worst = dict.fromkeys(_PEERS, np.inf)
    for graph, alpha, rivals in _WORK:
        links = load_graph(graph)
        truth = solvers.scipy(links, alpha, change=2e-12 * (1 - alpha))()
        cells, fastest = dict.fromkeys(_PEERS, ""), np.inf
        for rival in rivals:
            ours, theirs, error = _against(rival, graph, alpha, truth)
            fastest, worst[rival] = min(fastest, ours), min(worst[rival], theirs / ours)
            cells[rival] = f"{theirs / ours:.1f}x" + f" (error {error:.0e})" * bool(error > 1.1e-10)
        dead_ends = np.mean(np.diff(links.indptr) == 0)
        shape = f"{links.shape[0]:,}", f"{links.nnz:,}", f"{dead_ends:.0%}"
        print_row(graph, *shape, alpha, f"{fastest * 1000:,.1f} ms", *cells.values())
    print_row("At worst", *[""] * 5, *(f"{ratio:.1f}x" for ratio in worst.values()))


def _web_like(pages: int) -> tuple[int, float, int, int]:
    solvers.surfrank(web_like(200_000), 0.85)()  # loads the kernel
    links, repeats = web_like(pages), max(1, 6_000_000 // pages)
    reset_peak_memory()
    tracemalloc.start()  # exact, where the resident size hides a small graph in freed pages
    seconds = min(timeit.repeat(solvers.surfrank(links, 0.85), number=1, repeat=repeats))
    graph = sum(array.nbytes for array in (links.data, links.indices, links.indptr))
    return links.nnz, seconds, graph + tracemalloc.get_traced_memory()[1], memory()


def _sizes(*sizes: int) -> None:
    print_header("Pages", "Links", "Time", "Memory for graph and solve", "Whole process")
    for pages in sizes:
        links, seconds, used, peak = in_own_process(_web_like, pages, seconds=1800)
        gibibytes = (f"{size / 2**30:.3f} GiB" for size in (used, peak))
        print_row(f"{pages:,}", f"{links:,}", f"{seconds:.2f} s", *gibibytes)


def scaling() -> None:
    _sizes(600_000, 6_000_000)


def huge() -> None:
    _sizes(60_000_000)


if __name__ == "__main__":
    run_parts(peers, scaling, huge)
