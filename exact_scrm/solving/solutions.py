"""One solution, the best one, or all of them; or the proof that there is none."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import Any

from exact_scrm.branching import all_faces, find_point, maximize_over
from exact_scrm.errors import InputError
from exact_scrm.polyhedra.description import Description, from_generators, lexicographic
from exact_scrm.polyhedra.polyhedron import wrap
from exact_scrm.problems import LCP, ConeCP, Game, GeneralSet, Problem, formulate
from exact_scrm.problems.formulate import require_problem
from exact_scrm.rationals import Row, Vector, affine, dot, homogeneous
from exact_scrm.solving.answer import Answer, answer, solution_at
from exact_scrm.solving.lemke import lemke


def solve(problem: Problem, *, all: bool = False) -> Answer:
    """Decide the problem, for any M. With `all`, every vertex solution and the maximal convex sets.

    >>> solve(LCP([[2, 1], [1, 2]], [-5, -6])).solutions[0].x
    (Fraction(4, 3), Fraction(7, 3))
    >>> solve(LCP([[-1]], [-1])).status
    'unsolvable'
    """
    if is_facial(require_problem(problem)):
        if all:
            return _all_solutions(problem)
        return (
            _one_solution(problem)
            if isinstance(problem, Game) or problem.objective is None
            else _best(problem)
        )
    if all:
        raise InputError("all solutions can be listed only without general quadratics and curved cones")
    if isinstance(problem, ConeCP):
        from exact_scrm.solving.cone_problems import solve_over_cones

        return solve_over_cones(problem)
    from exact_scrm.solving.curved_sets import solve_curved

    assert isinstance(problem, GeneralSet)
    return solve_curved(formulate(problem))


def is_facial(problem: Problem) -> bool:
    """Whether the solutions are a union of faces of a polyhedron."""
    return not isinstance(problem, ConeCP | GeneralSet) or formulate(problem).is_facial


def _by_lemke(problem: Problem) -> Vector | None:
    if isinstance(problem, Game):
        x = lemke(problem.to_lcp(), is_game=True)
        return x[:-2] if x and problem.is_equilibrium(*problem._strategies(x)) else None
    if isinstance(problem, LCP) and (x := lemke(problem)) and problem.is_solution(x):
        return x
    return None


def _one_solution(problem: Problem) -> Answer:
    if (x := _by_lemke(problem)) is None:
        search = find_point(problem._system())
        if search.point is None:
            return answer(problem, {"tree": search.tree}, status="unsolvable")
        x = affine(search.point)[: len(problem.variables)]
    return answer(problem, {}, status="solvable", solutions=(solution_at(problem, x),))


def _optimum(costs: Vector, point: Row, ray: Row | None) -> dict[str, Any]:
    x = affine(point)
    return {"value": inf if ray else Fraction(dot(costs, x)), "maximizer": x, "ray": ray and ray[1:]}


def _best(problem: LCP | ConeCP | GeneralSet) -> Answer:
    assert problem.objective is not None
    start = _by_lemke(problem)
    point, tree, ray = maximize_over(
        problem._system(), problem.objective, homogeneous(start) if start else None
    )
    if point is None:
        return answer(problem, {"tree": tree}, status="unsolvable")
    found, proof = (solution_at(problem, affine(point)),), {} if ray else {"tree": tree}
    return answer(
        problem, proof, status="solvable", solutions=found, **_optimum(problem.objective, point, ray)
    )


def maximal_faces(faces: Sequence[Description]) -> list[Description]:
    """Among faces of one pointed polyhedron, inclusion is inclusion of their generators."""
    holders: dict[Row, set[int]] = {}
    for index, face in enumerate(faces):
        for generator in (*face.vertices, *face.rays):
            holders.setdefault(generator, set()).add(index)
    return [
        face
        for face in faces
        if len(set.intersection(*[holders[g] for g in (*face.vertices, *face.rays)])) == 1
    ]


def _all_solutions(problem: Problem) -> Answer:
    search, width = all_faces(problem._system()), len(problem.variables) + 1
    faces = maximal_faces(search.faces)
    if isinstance(problem, Game):  # Its system has the payoffs as two more variables.
        faces = [from_generators(width, [vertex[:width] for vertex in face.vertices]) for face in faces]
    faces.sort(key=lambda face: list(map(lexicographic, (*face.vertices, *face.rays))))
    vertices = sorted({vertex for face in faces for vertex in face.vertices}, key=lexicographic)
    optimum = {}
    if vertices and not isinstance(problem, Game) and (costs := problem.objective):
        rising = ((face.vertices[0], ray) for face in faces for ray in face.rays if dot(costs, ray[1:]) > 0)
        optimum = _optimum(costs, *next(rising, (max(vertices, key=lambda v: dot(costs, affine(v))), None)))
    return answer(
        problem,
        {"tree": search.tree},
        status="solvable" if vertices else "unsolvable",
        solutions=tuple(solution_at(problem, affine(vertex)) for vertex in vertices),
        pieces=tuple(wrap(problem.variables, face) for face in faces),
        **optimum,
    )
