"""The linear complementarity problem."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import isqrt, prod
from typing import Any

from exact_scrm.errors import InputError
from exact_scrm.problems.faces import FacialSystem
from exact_scrm.problems.readable import Readable
from exact_scrm.rationals import Matrix, Vector, cleared, dot, matrix, texts, unit, vector


def read_affine_map(M: Any, q: Any) -> tuple[Matrix, Vector]:
    """The data of x ↦ Mx + q, with M square and not empty."""
    square = matrix(M, "M")
    if not square:
        raise InputError("M is empty")
    if len(square[0]) != len(square):
        raise InputError(f"M is not square: it has {len(square)} rows of {len(square[0])} entries")
    return square, vector(q, "q", len(square))


def indexed(letter: str, count: int) -> tuple[str, ...]:
    return tuple(f"{letter}{index}" for index in range(count))


class AffineProblem(Readable):
    """A problem about x and s = Mx + q."""

    M: Matrix
    q: Vector

    @property
    def size(self) -> int:
        """ℓ, the number of coordinates of x."""
        return len(self.q)

    @property
    def variables(self) -> tuple[str, ...]:
        return indexed("x", self.size)

    def slack(self, x: Any) -> Vector:
        """s = Mx + q."""
        point = vector(x, "x", self.size)
        return tuple(b + dot(row, point) for row, b in zip(self.M, self.q))


@dataclass(frozen=True, init=False, repr=False)
class LCP(AffineProblem):
    """Find x ≥ 0 with s = Mx + q ≥ 0 and xᵢsᵢ = 0; with an `objective`, the x that maximises it.

    >>> LCP([[2, 1], [1, 2]], [-5, -6]).is_solution(["4/3", "7/3"])
    True
    >>> LCP([[1, 2], [3]], [0, 0])
    Traceback (most recent call last):
    exact_scrm.errors.InputError: M is ragged: row 1 has 1 entries, row 0 has 2
    """

    M: Matrix
    q: Vector
    objective: Vector | None

    def __init__(self, M: Any, q: Any, *, objective: Any = None) -> None:
        square, offset = read_affine_map(M, q)
        costs = None if objective is None else vector(objective, "objective", len(offset))
        self.__dict__.update(M=square, q=offset, objective=costs)

    def is_solution(self, x: Any) -> bool:
        return all(min(pair) == 0 for pair in zip(vector(x, "x"), self.slack(x)))

    def radius(self) -> Fraction:
        """A radius r with ‖(x, s)‖₂ ≤ r at every vertex solution; a solvable LCP has such a solution.

        With row i scaled to integers, Cramer's rule writes each of the at most ℓ nonzero coordinates
        as a minor of [I M q] over a nonzero integer, and Hadamard's inequality bounds that minor by
        the product of the row norms. Undoing the scaling only shrinks s.
        """
        rows = (cleared((b, *row))[0] for row, b in zip(self.M, self.q))
        return Fraction(isqrt(self.size * prod(1 + dot(row, row) for row in rows) - 1) + 1)

    def _system(self) -> FacialSystem:
        size = self.size
        rows = [*[unit(size + 1, i + 1) for i in range(size)], *[(b, *row) for row, b in zip(self.M, self.q)]]
        return FacialSystem.of(size, rows, (), [(i, size + i) for i in range(size)])

    def to_json(self) -> dict[str, Any]:
        data = {"M": list(map(texts, self.M)), "q": texts(self.q)}
        return data if self.objective is None else data | {"objective": texts(self.objective)}
