"""Rank a Graph: build the problem, run a method, and prove its answer."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

import numpy as np

from surfrank.ranking.bound import Follow, error_bound, residual
from surfrank.ranking.errors import ConvergenceError, InputError
from surfrank.ranking.graph import Graph
from surfrank.ranking.methods.limits import Refused
from surfrank.ranking.options import RankOptions
from surfrank.ranking.problem import Problem, build_problem
from surfrank.ranking.reductions import evaporation
from surfrank.ranking.result import Ranking, Solution

Engine = Callable[[Problem, RankOptions], Solution]

# Visits to links, at worst, from which the kernel is used. In a program it is loaded once for many
# solves. A command must win back the half second of loading in one.
_KERNEL_PAYS, _KERNEL_PAYS_AT_ONCE = 2e7, 4e8
# These find an eigenvector, and so need a matrix that loses no rank.
_CONSERVING = ("inverse", "eigen")


def problem_of(graph: Graph, options: RankOptions) -> Problem:
    problem = build_problem(graph, options)
    if graph.evaporating is not None:
        return evaporation.with_sink(problem, graph.evaporating)
    return problem


def solve(graph: Graph, options: RankOptions, engine: Engine | None = None) -> Ranking:
    """An `engine` runs the method somewhere else. Its answer is proven here like any other."""
    problem = problem_of(graph, options)
    if len(graph) == 0:
        return Ranking(graph.labels, np.empty(0), _chosen(problem, options), 0, 0.0)
    inner = options
    if graph.evaporating is not None:
        if problem.alpha == 1:
            raise InputError("At alpha = 1 nothing replaces the rank that evaporates: lower alpha.")
        inner = replace(options, tol=options.tolerance / evaporation.worst_growth(problem.alpha))
    if problem.alpha == 1:
        return _solve_undamped(graph, problem, options, engine)
    method = _chosen(problem, options)
    scores, iterations, sampling_error = _run(method, problem, inner, engine)
    bound = error_bound(problem, scores, inner.tolerance, _quickest_follow(method))
    if graph.evaporating is not None:
        scores, growth = evaporation.without_sink(scores, problem.leaks)
        bound *= growth
    check_tolerance("error bound", bound, options)
    return Ranking(graph.labels, scores, method, iterations, bound, sampling_error)


def _solve_undamped(
    graph: Graph, problem: Problem, options: RankOptions, engine: Engine | None
) -> Ranking:
    """No bound on the error follows from the residual here, so the tolerance applies to that."""
    from surfrank.ranking.reductions.undamped import with_one_exit

    draining = problem if options.iterations is not None else with_one_exit(problem, graph.labels)
    method, solution = _chosen(problem, options), None
    if options.method == "auto" and options.iterations is None:
        with suppress(Refused):
            method, solution = "direct", _run("direct", draining, options)
    scores, iterations, sampling_error = solution or _run(method, draining, options, engine)
    check_tolerance("residual", residual(problem, scores)[0], options)
    return Ranking(graph.labels, scores, method, iterations, math.inf, sampling_error)


def _chosen(problem: Problem, options: RankOptions) -> str:
    if options.method != "auto":
        return options.method
    if options.iterations is not None:
        return "power"
    work = problem.step_cost * problem.most_steps(problem.residual_for(options.tolerance))
    pays = _KERNEL_PAYS_AT_ONCE if options.only_once else _KERNEL_PAYS
    return "tuned" if work >= pays else "power"


def _quickest_follow(method: str) -> Follow | None:
    if method != "tuned":
        return None
    from surfrank.ranking.kernel.proof import follow_links

    return follow_links


def _run(
    method: str, problem: Problem, options: RankOptions, engine: Engine | None = None
) -> Solution:
    if problem.leaks and method in _CONSERVING:
        # The leaking formula gives the same ranks, scaled down.
        whole = _run(method, replace(problem, dangling=problem.teleport, leaks=False), options)
        kept = 1 - problem.alpha
        scale = kept / (kept + problem.alpha * whole.ranks[problem.dead_ends].sum())
        return whole._replace(ranks=scale * whole.ranks)
    engine = engine or import_module(f"surfrank.ranking.methods.{method.replace('-', '_')}").solve
    solution = engine(problem, options)
    np.maximum(solution.ranks, 0, out=solution.ranks)  # rounding can leave -1e-20 for a zero
    return solution


def check_tolerance(measure: str, reached: float, options: RankOptions) -> None:
    if options.must_converge and not reached <= options.tolerance:
        raise ConvergenceError(
            f"The {measure} reached {reached:.1e}, short of the tolerance {options.tolerance:g}: "
            "ask for a larger tolerance."
        )
