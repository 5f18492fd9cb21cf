"""Turn one component's links round, and lay them out for fast sweeps."""

from typing import NamedTuple

import numpy as np

from surfrank.ranking.kernel.compiled import Array, allocating, compiled, signed, unsigned

# Rows are padded to whole groups of four, and sorted by length within a tile of nearby pages.
# The processor can then predict where each row ends, which halves the time of a sweep.
GROUP = 4
_LENGTHS = 16
_TILE = 1024


class OutLinks(NamedTuple):
    """The whole graph, and room to work in."""

    rows: Array
    targets: Array
    share: Array
    component: Array
    tally: Array
    place: Array  # of each page in its component


class InLinks(NamedTuple):
    """Place i pulls from the values at `sources[starts[i]:starts[i + 1]]`.

    Value 0 is always zero, for padding, and value i + 1 belongs to place i. Places are split into
    blocks that are swept side by side: a source in another block points past those values, at a
    copy made before the sweep. So no thread's timing can change a result.
    """

    starts: Array
    sources: Array
    weights: Array  # empty for an unweighted graph
    own_weight: Array  # of each place's links to itself
    blocks: Array  # where each begins, and the last ends


@allocating
def transpose_links(graph: OutLinks, weights: Array, pages: Array, block_count: int) -> InLinks:
    starts, blocks = np.zeros(len(pages) + 1, graph.rows.dtype), np.zeros(block_count + 1, np.int64)
    _count(graph, pages)
    _lay_out(graph, pages, starts, blocks)
    sources = np.zeros(starts[-1], graph.rows.dtype)
    turned = np.zeros(len(sources) if len(weights) else 0)
    links = InLinks(starts, sources, turned, np.zeros(len(pages)), blocks)
    _fill(graph, weights, pages, links)
    return links


@compiled
def _fill(graph: OutLinks, weights: Array, pages: Array, links: InLinks) -> None:
    rows, targets, _, component, tally, place = graph
    starts, sources, turned, own_weight, blocks = links
    own, weighted = component[pages[0]], len(weights) > 0
    for block in range(len(blocks) - 1):
        first, last = blocks[block], blocks[block + 1]
        lowest, span = unsigned(starts[first]), unsigned(starts[last] - starts[first])
        for page in pages[first:last]:
            fresh = unsigned(place[page]) + unsigned(1)
            copied = fresh + unsigned(len(pages))
            for link in range(unsigned(rows[page]), unsigned(rows[page + unsigned(1)])):
                target = targets[link]
                if target == page:
                    own_weight[place[page]] += weights[link] if weighted else 1.0
                elif component[target] == own:
                    slot = tally[target]
                    tally[target] += 1
                    sources[slot] = fresh if unsigned(slot) - lowest < span else copied
                    if weighted:
                        turned[slot] = weights[link]


@compiled
def _count(graph: OutLinks, pages: Array) -> None:
    """Tally each page's links from inside. Outsiders' tallies are spoilt, to save a test."""
    rows, targets, _, _, tally, _ = graph
    for page in pages:
        tally[page] = 0
    for page in pages:
        for link in range(unsigned(rows[page]), unsigned(rows[page + unsigned(1)])):
            tally[targets[link]] += targets[link] != page


@compiled
def _lay_out(graph: OutLinks, pages: Array, starts: Array, blocks: Array) -> None:
    """Give each page its place, and turn its tally into its first free slot."""
    tally, place, block_count = graph.tally, graph.place, len(blocks) - 1
    work = 0
    for page in pages:
        tally[page] = (tally[page] + GROUP - 1) // GROUP
        work += signed(tally[page]) + 1
    done = last = 0
    for block in range(1, block_count + 1):
        while done * block_count < work * block:
            done += signed(tally[pages[last]]) + 1
            last += 1
        blocks[block] = last
        for first in range(blocks[block - 1], last, _TILE):
            _sort_tile(pages[first : min(first + _TILE, last)], first, tally, place)
    for page in pages:
        starts[place[page] + unsigned(1)] = tally[page] * GROUP
    for i in range(len(pages)):
        starts[i + 1] += starts[i]
    for page in pages:
        tally[page] = starts[place[page]]


@compiled
def _sort_tile(pages: Array, first: int, groups: Array, place: Array) -> None:
    free = np.zeros(_LENGTHS + 2, np.int64)
    free[0] = first
    for page in pages:
        free[min(signed(groups[page]), _LENGTHS) + 1] += 1
    for length in range(_LENGTHS):
        free[length + 1] += free[length]
    for page in pages:
        length = min(signed(groups[page]), _LENGTHS)
        place[page] = free[length]
        free[length] += 1
