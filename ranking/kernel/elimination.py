"""Solve a tiny component outright, which costs less than laying it out for sweeps."""

from surfrank.ranking.kernel.compiled import Array, compiled, inlined, signed, unsigned
from surfrank.ranking.kernel.in_links import OutLinks

MOST_PAGES = 32


@compiled
def solve_tiny(
    graph: OutLinks,
    weights: Array,
    y: Array,
    alpha: float,
    pages: Array,
    begins: Array,
    first: int,
    last: int,
    room: Array,
) -> int:
    """Solve components from `first` on, and give the number of the first that is not tiny."""
    rows, targets, share, component, _, place = graph
    weighted, one = len(weights) > 0, unsigned(1)
    for number in range(first, last):
        begin = unsigned(begins[number])
        size = unsigned(begins[number + 1]) - begin
        if signed(size) > MOST_PAGES:
            return number
        for i in range(size):
            page = pages[begin + i]
            place[page] = i
            for j in range(size):
                room[i, j] = i == j
            room[i, size] = y[page]
        for j in range(size):
            page = pages[begin + j]
            for link in range(unsigned(rows[page]), unsigned(rows[page + one])):
                if component[targets[link]] == number:
                    weight = weights[link] if weighted else 1.0
                    room[place[targets[link]], j] -= alpha * share[page] * weight
        _eliminate(room, size)
        for i in range(size):
            page = pages[begin + i]
            sent = alpha * room[i, size] * share[page]
            for link in range(unsigned(rows[page]), unsigned(rows[page + one])):
                y[targets[link]] += sent * weights[link] if weighted else sent
        for i in range(size):  # what landed inside the component is overwritten
            y[pages[begin + i]] = room[i, size]
    return last


@inlined
def _eliminate(room: Array, size: int) -> None:
    """Gauss's method, which leaves the solution in the last column.

    Each column's diagonal outweighs the rest of it, so no pivoting is needed.
    """
    one = unsigned(1)
    for k in range(size):
        room[k, k] = 1 / room[k, k]
        for i in range(k + one, size):
            factor = room[i, k] * room[k, k]
            for j in range(k + one, size + one):
                room[i, j] -= factor * room[k, j]
    for back in range(size):
        i = size - one - back
        rank = room[i, size]
        for j in range(i + one, size):
            rank -= room[i, j] * room[j, size]
        room[i, size] = rank * room[i, i]
