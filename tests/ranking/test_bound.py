"""The true error never exceeds the reported bound."""

import numpy as np
import pytest
from scipy import sparse

import surfrank
from surfrank.ranking.options import METHODS
from tests.ranking.oracle import ONE_COMPILER, random_matrix, random_vector, true_ranks

pytestmark = ONE_COMPILER


def random_problem(seed):
    random = np.random.default_rng(seed)
    matrix = random_matrix(random)
    options = {
        "alpha": random.choice([0, 0.3, 0.85, 0.85, 0.99]),
        "personalization": random_vector(random, matrix.shape[0]),
        "dangling": random_vector(random, matrix.shape[0]),
    }
    options["leak"] = options["dangling"] is None and random.random() < 0.3
    return matrix, options


@pytest.mark.parametrize("method", METHODS[1:])
def test_on_random_graphs(method):
    for seed in range(150):
        matrix, options = random_problem(seed)
        tol = None if method == "surfer" else [1e-10, 1e-3][seed % 2]
        ranking = surfrank.rank(matrix, method=method, tol=tol, surfers=40, **options)
        error = np.abs(ranking.scores - true_ranks(matrix, **options)).sum()
        assert error <= ranking.error_bound <= (tol or np.inf), seed


def test_far_from_convergence():
    for seed in range(150):
        matrix, options = random_problem(seed)
        start = random_vector(np.random.default_rng(seed), matrix.shape[0])
        ranking = surfrank.rank(matrix, iterations=seed % 7, start=start, **options)
        assert np.abs(ranking.scores - true_ranks(matrix, **options)).sum() <= ranking.error_bound


@pytest.mark.parametrize(("alpha", "size"), [(0.85, 10**6), (0.99, 10**6), (0.99, 1_300_000)])
def test_a_page_with_a_million_links_in_and_out(alpha, size):
    spokes, hub = np.arange(1, size), np.zeros(size - 1, int)
    star = sparse.coo_array((np.ones(2 * size - 2), (np.r_[spokes, hub], np.r_[hub, spokes])))
    ranking = surfrank.rank(star, alpha=alpha)
    centre = (alpha + (1 - alpha) / size) / (1 + alpha)
    exact = np.r_[centre, np.full(size - 1, (1 - centre) / (size - 1))]
    assert np.abs(ranking.scores - exact).sum() <= ranking.error_bound <= 1e-10


def test_alpha_very_near_one():
    matrix = random_matrix(np.random.default_rng(3))
    ranking = surfrank.rank(matrix, alpha=0.9999)
    assert np.abs(ranking.scores - true_ranks(matrix, 0.9999)).sum() <= ranking.error_bound <= 1e-10
