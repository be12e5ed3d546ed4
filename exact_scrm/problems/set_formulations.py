"""A general set as it stands, problem (1) in its mixed 0-1 form (2), and an LCP as problem (1)."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from exact_scrm.conic.program import ConicProgram, combination
from exact_scrm.errors import InputError
from exact_scrm.linalg import null_space
from exact_scrm.lp import Infeasible, LinearProgram, Unbounded, solve_program
from exact_scrm.polyhedra.display import point_text
from exact_scrm.problems.formulation import Formulation
from exact_scrm.problems.general import GeneralSet
from exact_scrm.problems.lcp import LCP, indexed
from exact_scrm.problems.lcp_formulations import disjunction_products
from exact_scrm.rationals import ZERO, Exact, Row, Vector, integer_row, negated, text, unit


def general(problem: GeneralSet) -> Formulation:
    system = problem._system()
    formulation = Formulation(
        "general",
        problem,
        problem.variables,
        system,
        lambda point: point,
        vanishing=disjunction_products(system),
        nonpositive=tuple(quadratic._form for quadratic in problem.quadratics),
        blocks=problem._blocks(),
        is_facial=not problem.quadratics and not problem.second_order,
        binary=problem.binary,
    )
    _require_bounded(formulation)
    return formulation


def c0_program(formulation: Formulation) -> ConicProgram:
    system = formulation.system
    return ConicProgram(
        LinearProgram.from_rows(system.width - 1, system.rows, system.equations), formulation.blocks
    )


def _require_bounded(formulation: Formulation) -> None:
    program = c0_program(formulation)
    # r₀ ≥ ±rᵢ: a polyhedron around each second-order constraint, enough for a ball.
    around = [
        combination([(1, block.entries[0]), (sign, entry)])
        for block in program.blocks
        for entry in block.entries[: block.order]
        for sign in (1, -1)
    ]
    if (ray := _recession_direction(program.extended(around).linear)) is None:
        return
    if not program.admits((0, *ray)):
        from exact_scrm.conic.optimise import Maximizer

        maximizer, axes = Maximizer(program), [unit(len(ray), i) for i in range(len(ray))]
        if all(maximizer.maximize(axis).is_bounded for axis in (*axes, *map(negated, axes))):
            return
        raise InputError("C₀ is unbounded, or could not be proved bounded: add bounds on its variables")
    raise InputError(f"C₀ is unbounded in the direction {point_text(ray)}; the methods need a compact set")


def _recession_direction(program: LinearProgram) -> Row | None:
    """A direction along which the feasible set runs off, unless it is empty or bounded."""
    slopes = [program.dense(row)[1:] for row in program.rows]
    outcome = solve_program(program, [sum(column) for column in zip(*slopes)])
    if isinstance(outcome, Infeasible):
        return None
    if isinstance(outcome, Unbounded):
        return integer_row(outcome.ray)
    return next(iter(null_space(slopes, program.variables)), None)


def _coordinate_bound(formulation: Formulation, index: int) -> Fraction:
    from exact_scrm.conic.optimise import Maximizer

    upper = Maximizer(c0_program(formulation)).maximize(unit(len(formulation.variables), index)).upper
    if upper == float("inf"):
        raise InputError(f"no bound on {formulation.variables[index]} could be proved: add one")
    return Fraction(max(upper, 0))


def mixed_01(problem: GeneralSet, radius: Fraction | None) -> Formulation:
    """Each complementary pair (uᵢ, uⱼ) gets a 0-1 variable z, with uᵢ ≤ r·z and uⱼ ≤ r·(1 − z)."""
    if not problem.complementary:
        raise InputError("the mixed-01 formulation replaces complementary pairs, and the problem has none")
    original, count, pairs = general(problem), len(problem.variables), len(problem.complementary)
    paired = sorted({index for pair in problem.complementary for index in pair})
    needed = max(_coordinate_bound(original, index) for index in paired)
    if radius is not None and radius < needed:
        raise InputError(
            f"radius: {text(radius)} is below {text(needed)}, the largest value of a paired variable"
        )
    radius = needed if radius is None else radius
    width = count + pairs + 1

    def padded(row: Vector) -> Vector:
        return (*row, *[ZERO] * pairs)

    rows: list[tuple[Exact, ...]] = [
        *map(padded, problem.inequalities),
        *[unit(width, index + 1) for index in paired],
    ]
    for k, (i, j) in enumerate(problem.complementary):
        z = unit(width, count + k + 1)
        rows.append(tuple(radius * a - b for a, b in zip(z, unit(width, i + 1))))
        rows.append(tuple(radius * (one - a) - b for one, a, b in zip(unit(width, 0), z, unit(width, j + 1))))
    prefix = "z"
    while any(f"{prefix}{k}" in problem.variables for k in range(pairs)):
        prefix += "z"
    lifted = GeneralSet(
        rows,
        equations=map(padded, problem.equations),
        binary=[*problem.binary, *range(count, count + pairs)],
        quadratics=[
            {"gamma": f.gamma, "q": padded(f.q), "Q": [*map(padded, f.Q), *[[0] * (count + pairs)] * pairs]}
            for f in problem.quadratics
        ],
        second_order=[map(padded, cone) for cone in problem.second_order],
        variables=[*problem.variables, *[f"{prefix}{k}" for k in range(pairs)]],
    )
    options = {"radius": text(radius)}
    return replace(
        general(lifted), name="mixed-01", problem=problem, solution_at=lambda v: v[:count], options=options
    )


def ball(lcp: LCP, radius: Fraction) -> Formulation:
    """§1 and §2: the solutions (x, s) in the Euclidean ball of this radius around the origin."""
    size = lcp.size
    inside = GeneralSet(
        equations=[(b, *row, *negated(unit(size, i))) for i, (row, b) in enumerate(zip(lcp.M, lcp.q))],
        complementary=[(i, size + i) for i in range(size)],
        balls=[{"center": [0] * 2 * size, "radius": radius}],
        variables=indexed("x", size) + indexed("s", size),
    )
    options = {"radius": text(radius)}
    return replace(general(inside), name="ball", problem=lcp, solution_at=lambda v: v[:size], options=options)
