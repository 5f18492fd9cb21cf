"""Strongly connected components, ordered so that links run only to later ones.

This is Tarjan's search in Pearce's form, which keeps one number for each page.
"""

import numpy as np

from surfrank.ranking.kernel.compiled import Array, compiled, signed, unsigned


def ordered_components(rows: Array, targets: Array) -> tuple[Array, Array, Array]:
    """Each page's component; the pages, by component; and where each component begins.

    Dead ends share the number after the last component, and are left out of the other two.
    In a component the page finished last comes first, so most links run a short way forward.
    """
    size = len(rows) - 1
    component, pages, begins = (np.empty(n, rows.dtype) for n in (size, size, size + 1))
    first = _search(rows, targets, component, pages, begins, np.empty((size, 3), rows.dtype))
    return component, pages[begins[first] :], begins[first:] - begins[first]


@compiled
def _search(
    rows: Array, targets: Array, mark: Array, pages: Array, begins: Array, path: Array
) -> int:
    """Pages wait at the front of `pages` for their component to close, and then go to its back."""
    size = len(rows) - 1
    # A mark is 0 until its page is met, then the earliest open page reached, at last a component.
    # Components count down from the top, so a closed page never looks earlier than an open one.
    for each in range(size):
        mark[each] = (size + 1) * (rows[each] == rows[each + 1])
    depth = waiting_count = open_count = 0
    number = placed = begins[size] = size
    for root in range(size):
        if mark[root]:
            continue
        open_count += 1
        page, link, arrival = unsigned(root), unsigned(rows[root]), open_count
        mark[page] = earliest = arrival
        while True:
            end = unsigned(rows[page + unsigned(1)])
            while link < end and mark[targets[link]]:
                earliest = min(earliest, signed(mark[targets[link]]))
                link += unsigned(1)
            mark[page] = earliest
            if link < end:
                path[depth, 0], path[depth, 1], path[depth, 2] = page, link, arrival
                depth += 1
                open_count += 1
                page = unsigned(targets[link])
                link, arrival = unsigned(rows[page]), open_count
                mark[page] = earliest = arrival
                continue
            pages[waiting_count] = page
            waiting_count += 1
            if earliest == arrival:
                while waiting_count and mark[pages[waiting_count - 1]] >= arrival:
                    waiting_count -= 1
                    open_count -= 1
                    placed -= 1
                    mark[pages[waiting_count]] = number
                    pages[placed] = pages[waiting_count]
                number -= 1
                begins[number] = placed
                for step in range((signed(begins[number + 1]) - placed) // 2):
                    near, far = placed + step, signed(begins[number + 1]) - 1 - step
                    pages[near], pages[far] = pages[far], pages[near]
            if depth == 0:
                break
            depth -= 1
            page, link = unsigned(path[depth, 0]), unsigned(path[depth, 1])
            arrival, earliest = signed(path[depth, 2]), signed(mark[page])
    for each in range(size):
        mark[each] -= number + 1
    return number
