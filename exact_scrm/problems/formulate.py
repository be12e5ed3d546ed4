"""From a problem and a name to a formulation."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from exact_scrm.errors import InputError
from exact_scrm.problems.cone_cp import ConeCP
from exact_scrm.problems.cone_formulations import cp_alpha, cp_jordan
from exact_scrm.problems.formulation import Formulation
from exact_scrm.problems.game import Game
from exact_scrm.problems.general import GeneralSet
from exact_scrm.problems.lcp import LCP
from exact_scrm.problems.lcp_formulations import big_m, implicit, lcp_alpha, mip_alpha
from exact_scrm.problems.set_formulations import ball, general, mixed_01
from exact_scrm.rationals import quoted, rational

Problem = LCP | Game | ConeCP | GeneralSet

_OF_LCP = ("lcp-alpha", "mip-alpha", "big-m", "implicit", "ball")
FORMULATIONS: dict[type, tuple[str, ...]] = {
    LCP: _OF_LCP,
    Game: _OF_LCP,
    ConeCP: ("cp-alpha", "cp-jordan"),
    GeneralSet: ("general", "mixed-01"),
}
"""For each kind of problem its formulations, the default first."""


def require_problem(problem: Any) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(f"expected an LCP, a Game, a ConeCP or a GeneralSet, found {quoted(problem)}")
    return problem


def formulate(problem: Problem | Formulation, name: str | None = None, *, radius: Any = None) -> Formulation:
    """The named formulation; a game is formulated through its LCP. `radius` is r, where there is one.

    >>> formulate(LCP([[1]], [-2]), "implicit").map_back(["1/3", "2/3"])
    (Fraction(2, 1),)
    """
    if isinstance(problem, Formulation):
        if name is not None or radius is not None:
            raise InputError("the problem is a formulation already: give no other name or radius")
        return problem
    require_problem(problem)
    names = next(names for kind, names in FORMULATIONS.items() if isinstance(problem, kind))
    name = names[0] if name is None else name
    if name not in names:
        raise InputError(
            f"formulation: {quoted(name)} does not apply to this problem; it has {', '.join(names)}"
        )
    if radius is not None:
        if name not in ("big-m", "ball", "mixed-01"):
            raise InputError(f"radius: the formulation {name} has none; only big-m, ball and mixed-01 do")
        if (radius := rational(radius, "radius")) < 0:
            raise InputError("radius: it must not be negative")
    if isinstance(problem, Game):
        inner, game = formulate(problem.to_lcp(), name, radius=radius), problem
        return replace(
            inner, problem=game, solution_at=lambda v: (x := inner.solution_at(v)) and game._strategies(x)
        )
    if isinstance(problem, ConeCP):
        return cp_alpha(problem) if name == "cp-alpha" else cp_jordan(problem)
    if isinstance(problem, GeneralSet):
        return general(problem) if name == "general" else mixed_01(problem, radius)
    if name in ("big-m", "ball"):
        return (big_m if name == "big-m" else ball)(problem, problem.radius() if radius is None else radius)
    return {"lcp-alpha": lcp_alpha, "mip-alpha": mip_alpha, "implicit": implicit}[name](problem)
