"""(CP_α) of §6, and a stronger description of the same set."""

from __future__ import annotations

from dataclasses import replace

from exact_scrm.problems.cone_cp import ConeCP, combined
from exact_scrm.problems.formulation import Formulation
from exact_scrm.problems.lcp_formulations import disjunction_products, divided
from exact_scrm.rationals import Line, unit


def _sides(problem: ConeCP) -> tuple[list[Line], list[Line]]:
    """x and Mx + qα, as forms in (α, x)."""
    x: list[Line] = [unit(problem.size + 2, i + 2) for i in range(problem.size)]
    return x, [(0, b, *row) for row, b in zip(problem.M, problem.q)]


def cp_alpha(problem: ConeCP) -> Formulation:
    """§6, in (α, x)."""
    (x, s), one, alpha = _sides(problem), unit(problem.size + 2, 0), unit(problem.size + 2, 1)
    weights = [-w for w in (*problem._weighted(problem.eta_bar), *problem._weighted(problem.eta))]
    system, blocks = problem._conditions(x, s, [alpha, combined([1, -1, *weights], [one, alpha, *x, *s])])
    return Formulation(
        "cp-alpha",
        problem,
        ("alpha", *problem.variables),
        system,
        lambda point: divided(point[1:], point[0]),
        vanishing=(problem._inner_form(x, s),),
        blocks=tuple(blocks),
        is_facial=not blocks,
        alpha=0,
        base=len(system.rows) - 1,
    )


def cp_jordan(problem: ConeCP) -> Formulation:
    """The same C₀ and F, with the quadratics that ⟨x, s⟩ = 0 implies factor by factor.

    They make N̂ and N̂₊ far tighter.
    """
    plain, entries = cp_alpha(problem), problem._jordan_forms(*_sides(problem))
    vanishing = (*plain.vanishing, *disjunction_products(plain.system), *entries)
    return replace(plain, name="cp-jordan", vanishing=vanishing)
