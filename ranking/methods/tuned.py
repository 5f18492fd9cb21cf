"""The tuned kernel: Gauss-Seidel by components, extrapolated, compiled and threaded."""

from surfrank.ranking.graph import Vector
from surfrank.ranking.kernel.links import is_scattered
from surfrank.ranking.kernel.steps import solve_if_quick
from surfrank.ranking.kernel.system import System
from surfrank.ranking.options import RankOptions
from surfrank.ranking.problem import Problem
from surfrank.ranking.reductions.linear import ranks_from_system
from surfrank.ranking.result import Solution


def solve(problem: Problem, options: RankOptions) -> Solution:
    residual = problem.residual_for(options.tolerance)
    if is_scattered(problem.links) and (solution := solve_if_quick(problem, residual)):
        return solution
    system = System(problem.links, problem.weighted, problem.share, problem.alpha)

    def solve_for(b: Vector) -> Solution:
        # An extrapolation that goes astray can cost as many sweeps again.
        return Solution(*system.solve(b, residual, 2 * problem.most_steps(residual)))

    return ranks_from_system(problem, solve_for)
