"""What `solve` returns."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from exact_scrm.certificates import Certified, extended_text
from exact_scrm.polyhedra import Polyhedron
from exact_scrm.problems import Game, GeneralSet, Problem
from exact_scrm.rationals import Row, Vector, text, texts
from exact_scrm.solving.number_fields import Irrational

Numbers = tuple[Fraction | Irrational, ...]


@dataclass(frozen=True, repr=False)
class Solution:
    """x, and s = Mx + q where the problem has one. Entries are Fractions, or sympy numbers if irrational.

    For a game, x is both strategies in a row.
    """

    _x: Numbers
    _s: Numbers | None = None

    @cached_property
    def x(self) -> tuple[Any, ...]:
        return _for_users(self._x)

    @cached_property
    def s(self) -> tuple[Any, ...] | None:
        return None if self._s is None else _for_users(self._s)

    def __repr__(self) -> str:
        return f"Solution(x={self.x!r}, s={self.s!r})"

    def to_json(self) -> dict[str, list[str]]:
        return {
            name: [str(entry) if isinstance(entry, Irrational) else text(entry) for entry in side]
            for name, side in (("x", self._x), ("s", self._s))
            if side is not None
        }


def _for_users(numbers: Numbers) -> tuple[Any, ...]:
    """Only on demand, as sympy takes longer to load than a small problem to solve."""
    return tuple(entry.to_sympy() if isinstance(entry, Irrational) else entry for entry in numbers)


def solution_at(problem: Problem, x: Vector) -> Solution:
    return Solution(x, None if isinstance(problem, Game | GeneralSet) else problem.slack(x))


@dataclass(frozen=True, kw_only=True)
class Answer(Certified):
    """`status` is "solvable", "unsolvable" or "undecided".

    `pieces` are the maximal convex sets of solutions, if all were asked for. With an objective,
    `value` is its maximum, attained at `maximizer`; it is inf if `ray` leads from there through
    solutions without end. Where the maximum is only enclosed, `value_limits` stands in its place.
    `alpha_bound` is the proved bound on α* of a cone problem that stays undecided.
    """

    status: str
    solutions: tuple[Solution, ...] = ()
    pieces: tuple[Polyhedron, ...] | None = None
    value: Fraction | float | None = None
    value_limits: tuple[Fraction | float, Fraction | float] | None = None
    maximizer: Vector | None = None
    ray: Row | None = None
    alpha_bound: Fraction | float | None = None

    @property
    def equilibria(self) -> tuple[tuple[Vector, Vector], ...]:
        """The solutions of a game as pairs of mixed strategies."""
        if not isinstance(self._problem, Game):
            raise AttributeError("only the answer for a game has equilibria; see solutions")
        return tuple(self._problem._strategies(solution.x) for solution in self.solutions)

    def to_json(self) -> dict[str, Any]:
        result: dict[str, Any] = {"status": self.status}
        if isinstance(self._problem, Game):
            result["equilibria"] = [[texts(x), texts(y)] for x, y in self.equilibria]
        else:
            result["solutions"] = [solution.to_json() for solution in self.solutions]
        optional = {
            "pieces": None if self.pieces is None else [piece.to_json() for piece in self.pieces],
            "value": None if self.value is None else extended_text(self.value),
            "value_limits": self.value_limits and list(map(extended_text, self.value_limits)),
            "maximizer": self.maximizer and texts(self.maximizer),
            "ray": self.ray and texts(self.ray),
            "alpha_bound": None if self.alpha_bound is None else extended_text(self.alpha_bound),
        }
        return result | {key: value for key, value in optional.items() if value is not None}


def answer(
    problem: Problem, proof: dict[str, Any], options: dict[str, Any] | None = None, **result: Any
) -> Answer:
    claim = {"command": "solve", "all": result.get("pieces") is not None} | (options or {})
    return Answer(**result, _problem=problem, _options=claim, _prove=lambda: proof)


def nested(result: Certified) -> dict[str, Any]:
    """Another claim about the same problem, as part of a proof."""
    certificate = result.certificate()
    return {"claim": certificate.claim, "proof": certificate.proof}
