import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import surfrank
from surfrank.ranking.bound import residual
from surfrank.ranking.graph import graph_from_matrix
from surfrank.ranking.kernel.components import ordered_components
from surfrank.ranking.kernel.links import is_scattered
from surfrank.ranking.kernel.proof import follow_links
from surfrank.ranking.kernel.steps import solve_if_quick
from surfrank.ranking.options import RankOptions
from surfrank.ranking.problem import build_problem
from tests.commands import CHECKOUT
from tests.ranking.oracle import ONE_COMPILER, random_matrix

pytestmark = ONE_COMPILER


def python(code, **env):
    command = [sys.executable, "-c", f"import scipy.sparse, surfrank, zlib; {code}"]
    result = subprocess.run(
        command, env=os.environ | env, cwd=CHECKOUT, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_components_are_scipys_in_link_order():
    for seed in range(100):
        matrix = random_matrix(np.random.default_rng(seed))
        rows, targets = (a.astype(np.uint32) for a in (matrix.indptr, matrix.indices))
        ours, pages, begins = ordered_components(rows, targets)
        _, theirs = csgraph.connected_components(matrix, connection="strong")
        linking = np.flatnonzero(np.diff(matrix.indptr))
        pairs = set(zip(ours[linking], theirs[linking], strict=True))
        assert len(pairs) == len(begins) - 1 == len(set(theirs[linking]))
        source, target = matrix.nonzero()
        assert (ours[source] <= ours[target]).all()
        assert sorted(pages) == linking.tolist()
        assert (np.diff(np.repeat(np.arange(len(pairs)), np.diff(begins)) - ours[pages]) == 0).all()


def large(shape):
    """Each has a component that is split among threads."""
    size, random = 150_000, np.random.default_rng(1)
    source = np.repeat(np.arange(size), 6)[: -6 * 100]
    reach = size if shape == "mixing" else 50
    target = (source + random.integers(-reach, reach, len(source))) % (size - 50)
    place = random.permutation(size) if shape == "shuffled" else np.arange(size)
    ends = place[source], place[target]
    return sparse.csr_array((random.random(len(source)) + 1, ends), (size, size))


def test_the_bytes_do_not_depend_on_the_threads():
    code = "from tests.ranking.test_kernel import large; "
    code += "ranked = [surfrank.rank(large(shape)) for shape in ('local', 'mixing')]; "
    code += "print([(r.method, zlib.crc32(r.scores)) for r in ranked])"
    [output] = {python(code, NUMBA_NUM_THREADS=count) for count in "14"}
    assert output.count("tuned") == 2


@pytest.mark.parametrize(
    ("shape", "scattered", "quick"),
    [("local", False, False), ("shuffled", True, False), ("mixing", True, True)],
)
def test_each_way_through_a_large_graph_agrees_with_power_iteration(shape, scattered, quick):
    graph, options = large(shape), {"personalization": {0: 1, 7: 2}, "dangling": {9: 1}}
    assert is_scattered(graph) == scattered
    problem = build_problem(graph_from_matrix(graph), RankOptions())
    assert (solve_if_quick(problem, 1e-11) is not None) == quick
    tuned, power = (surfrank.rank(graph, method=m, **options) for m in ("tuned", "power"))
    assert np.abs(tuned.scores - power.scores).sum() <= 2e-10


def test_the_compiled_proof_covers_its_own_rounding():
    for seed in range(100):
        random = np.random.default_rng(seed)
        graph = graph_from_matrix(random_matrix(random))
        problem = build_problem(graph, RankOptions(leak=seed % 3 == 0))
        ranks = random.dirichlet(np.ones(len(graph)))
        change, rounding = residual(problem, ranks, follow_links)
        closer, _ = residual(problem, ranks.astype(np.longdouble))
        assert abs(change - closer) <= rounding < 1e-12


def test_the_compiled_proof_counts_the_additions_at_a_hub():
    size = 200_000
    star = sparse.csr_array((np.ones(size), np.zeros(size, int), np.arange(size + 1)), (size, size))
    received, _, roundings = follow_links(star, False, np.full(size, 1 / size))
    assert 1000 < abs(received[0] - 1) / np.finfo(float).epsneg <= roundings


def test_nowhere_to_cache_is_no_error():
    # Tests may run as root, which can write anywhere: offer Numba only a place that cannot exist.
    only = {
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
        "NUMBA_CACHE_DIR": "/dev/null/x",
    }
    code = "print(surfrank.rank([[0, 1], [1, 0]], method='gauss-seidel').scores.round(6))"
    assert python(code, **only) == "[0.5 0.5]\n"


def test_a_small_graph_does_not_load_numba():
    assert (
        python("import sys; surfrank.rank([[0, 1], [1, 0]]); print('numba' in sys.modules)")
        == "False\n"
    )


@pytest.mark.parametrize("method", ["tuned", "power", "direct", "gauss-seidel", "surfer"])
def test_repeats_zeros_and_wide_indices_leave_the_matrix_alone(method):
    data, targets = np.array([1.0, 0, 1, 1, 0, 1]), np.array([2, 0, 1, 2, 0, 0])
    matrix = sparse.csr_array((data, targets, np.array([0, 4, 5, 6])), (3, 3))
    ranking = surfrank.rank(matrix, method=method)
    assert (matrix.indices.tolist(), matrix.nnz) == ([2, 0, 1, 2, 0, 0], 6)
    clean = surfrank.rank([[0, 1, 2], [0, 0, 0], [1, 0, 0]])
    assert ranking.scores == pytest.approx(clean.scores, abs=0.01 if method == "surfer" else 1e-10)
