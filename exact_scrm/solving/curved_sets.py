"""A general set with quadratics or second-order constraints: points from its faces, bounds from lifting."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import inf
from typing import Any

from exact_scrm.branching import all_faces, find_point, maximize_over
from exact_scrm.conic.optimise import DEFAULT_TOLERANCE, Maximizer
from exact_scrm.conic.program import ConicProgram
from exact_scrm.lp import LinearProgram
from exact_scrm.operators.unevaluated import Bound, bound
from exact_scrm.polyhedra.description import Description
from exact_scrm.problems import Formulation
from exact_scrm.rationals import ZERO, Row, Vector, affine, dot, homogeneous, mean
from exact_scrm.solving.answer import Answer, Solution, answer, nested

_MAX_BALAS = 5  # Disjunctions. The extended formulation of the hull doubles with each.
_MAX_SECOND_STEP = 5  # Variables.


def solve_curved(formulation: Formulation) -> Answer:
    """Solvable by an exact point of F, unsolvable by an empty relaxation, else undecided."""
    problem, system = formulation.problem, formulation.system
    costs: Vector = problem.objective or (ZERO,) * len(formulation.variables)
    if (search := find_point(system)).point is None:
        return answer(problem, {"tree": search.tree}, status="unsolvable")
    relaxed = maximize_over(system, costs, search.point)
    if relaxed.point and not relaxed.ray and formulation.holds_at(relaxed.point):
        x = affine(relaxed.point)
        if problem.objective is None:
            return answer(problem, {}, status="solvable", solutions=(Solution(x),))
        optimum: dict[str, Any] = {"value": Fraction(dot(costs, x)), "maximizer": x}
        return answer(problem, {"tree": relaxed.tree}, status="solvable", solutions=(Solution(x),), **optimum)
    return _concluded(formulation, *best_point(formulation, costs))


def best_point(formulation: Formulation, costs: Vector) -> tuple[Vector | None, Bound | None]:
    """The best point of F that is found, and the best bound unless any point is optimal."""
    faces = all_faces(formulation.system).faces
    candidates = (point for face in faces for point in _candidates(formulation, face, costs))
    points = [affine(point) for point in candidates if formulation.holds_at(point)]
    best = None
    for found in () if points and not any(costs) else _bounds(formulation, costs):
        best = found if best is None or found.upper < best.upper else best
        if found.point is not None and formulation.contains(found.point):
            points.append(found.point)
        if best.upper == -inf or any(best.upper <= dot(costs, x) + DEFAULT_TOLERANCE for x in points):
            break
    return max(points, key=lambda x: dot(costs, x), default=None), best


def _candidates(formulation: Formulation, face: Description, costs: Vector) -> Iterator[Row]:
    yield from face.vertices
    yield homogeneous(mean(map(affine, face.vertices)))
    if formulation.blocks:
        linear = LinearProgram.from_rows(face.width - 1, face.cone_rows, face.equations)
        if (
            point := Maximizer(ConicProgram(linear, formulation.blocks))
            .maximize(costs, DEFAULT_TOLERANCE / 4)
            .point
        ):
            yield point


def _bounds(formulation: Formulation, costs: Vector) -> Iterator[Bound]:
    pairs, tolerance = len(formulation.system.disjunctions), DEFAULT_TOLERANCE / 4
    if formulation.alpha is None and not formulation.nonpositive and pairs <= _MAX_BALAS:
        yield bound(formulation, "balas" if pairs else "n", pairs, costs, tolerance=tolerance)
    yield bound(formulation, "n", 1, costs, directions="axes", tolerance=tolerance)
    for steps in (1, 2) if len(costs) <= _MAX_SECOND_STEP else (1,):
        yield bound(formulation, "n-plus", steps, costs, directions="axes", tolerance=tolerance)


def _concluded(formulation: Formulation, x: Vector | None, best: Bound | None) -> Answer:
    problem = formulation.problem
    if best is not None and best.upper == -inf:
        return answer(problem, {"bound": nested(best)}, status="unsolvable")
    result = {"status": "undecided"} if x is None else {"status": "solvable", "solutions": (Solution(x),)}
    if problem.objective is None:
        return answer(problem, {}, **result)
    best = best or bound(formulation, "n", 0, problem.objective)
    lower = -inf if x is None else Fraction(dot(problem.objective, x))
    value = {"value": lower, "maximizer": x} if lower == best.upper else {"value_limits": (lower, best.upper)}
    return answer(problem, {"bound": nested(best)}, **result, **value)
