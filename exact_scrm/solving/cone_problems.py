"""§6 over second-order and semidefinite cones: an exact solution, a bound of 0 on α*, or neither."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from exact_scrm.operators.unevaluated import Bound, bound
from exact_scrm.problems import ConeCP, formulate
from exact_scrm.rationals import ZERO, unit
from exact_scrm.solving.algebraic import attempts
from exact_scrm.solving.answer import Answer, answer, nested, solution_at

_EARLY_STARTS = 3  # These find most solutions, in less time than loading the SDP solver takes.
_MAX_SECOND_STEP = 4  # Coordinates of x.


def solve_over_cones(problem: ConeCP) -> Answer:
    if problem.is_solution(origin := (ZERO,) * problem.size):
        return answer(problem, {}, status="solvable", solutions=(solution_at(problem, origin),))
    starts, bounds = attempts(problem), _alpha_bounds(problem)
    found = next(filter(None, islice(starts, _EARLY_STARTS)), None)
    if not found and (best := next(bounds)).upper > 0:
        found = next(filter(None, starts), None)
    if found:
        return answer(problem, found[1], status="solvable", solutions=(found[0],))
    while best.upper > 0 and (following := next(bounds, None)):
        best = min(best, following, key=lambda found: found.upper)
    if best.upper > 0:
        return answer(problem, {"bound": nested(best)}, status="undecided", alpha_bound=best.upper)
    return answer(problem, {"bound": nested(best)}, status="unsolvable")


def _alpha_bounds(problem: ConeCP) -> Iterator[Bound]:
    """By Theorem 6.1 (ii) a bound of 0 proves that there is no solution. The cheap ones come first."""
    formulation, alpha = formulate(problem, "cp-jordan"), unit(problem.size + 1, 0)
    yield bound(formulation, "n", 0, alpha)
    yield bound(formulation, "n-plus", 1, alpha, directions="none")
    yield bound(formulation, "n-plus", 1, alpha)
    if problem.size <= _MAX_SECOND_STEP:
        yield bound(formulation, "n-plus", 2, alpha)
