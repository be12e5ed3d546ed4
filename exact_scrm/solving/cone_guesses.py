"""Floating-point guesses at a solution of a cone problem, and their refinement. Nothing here is trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat
from scipy.linalg import qr
from scipy.optimize import least_squares, nnls

from exact_scrm.conic.psd import symmetric
from exact_scrm.conic.rounding import simplest_near
from exact_scrm.problems import ConeCP
from exact_scrm.problems.cones import Cone
from exact_scrm.rationals import Row, Vector, dot
from exact_scrm.runtime.budget import checkpoint

Array = Any
Equation = Callable[[Sequence[Any]], Any]
"""A polynomial in one factor's coordinates of x or of s."""

_STARTS = 60
_NEGLIGIBLE = 1e-6


def _shrunk(row: Row) -> list[float]:
    return [entry / max(map(abs, row)) for entry in row]


def _projected(factor: Cone, point: Array) -> Array:
    if factor.type == "nonnegative":
        return np.maximum(point, 0)
    if factor.type == "polyhedral":
        rays = np.array([_shrunk(ray) for ray in factor.normals(dual=True)]).T
        return rays @ nnls(rays, point)[0]
    if factor.type == "psd":
        spectrum, vectors = np.linalg.eigh(symmetric(factor.size, point))
        return ((vectors * np.maximum(spectrum, 0)) @ vectors.T)[np.triu_indices(factor.size)]
    head, norm = point[0], np.linalg.norm(point[1:])
    if norm <= abs(head):
        return point if head > 0 else 0 * point
    return (head + norm) / 2 * np.concatenate([[1], point[1:] / norm])


def approximate_solutions(problem: ConeCP, near: Vector | None = None) -> Iterator[Array]:
    """Distinct zeros of x − Π_K(x − s), from seeded starting points or from `near` alone."""
    if any(abs(entry) > 10**100 for entry in near or ()):
        return
    M, q = np.array(problem.M, dtype=float), np.array(problem.q, dtype=float)

    def residual(x: Array) -> Array:
        moved = x - q - M @ x
        return x - np.concatenate([_projected(factor, moved[part]) for factor, part in problem._parts()])

    generator = np.random.default_rng(0)
    seen: list[Array] = []
    for attempt in range(1 if near else _STARTS):
        checkpoint(f"looking for a solution: start {attempt + 1} of {_STARTS}")
        start = generator.normal(size=problem.size) * 4.0 ** (attempt % 4) * (attempt > 0)
        start = np.array(near, dtype=float) if near else start
        x = least_squares(residual, start, xtol=1e-15, ftol=1e-15, gtol=1e-15, max_nfev=100).x
        if np.abs(residual(x)).max() < 1e-9 and not any(np.allclose(x, other, atol=1e-6) for other in seen):
            seen.append(x)
            yield x


def _rank_equations(factor: Cone, point: Array, dual: bool, negligible: float) -> list[Equation]:
    """Polynomials that keep a point on the stratum of the cone's boundary where it seems to lie."""
    if factor.is_polyhedral:
        normals = [n for n in factor.normals(dual) if abs(np.dot(_shrunk(n), point)) < negligible]
        return [partial(dot, [fmpq(entry, max(map(abs, n))) for entry in n]) for n in normals]
    if np.abs(point).max() < negligible:
        return [itemgetter(k) for k in range(len(point))]
    if factor.type == "second-order":
        is_inside = point[0] - np.linalg.norm(point[1:]) > negligible
        return [] if is_inside else [lambda v: v[0] ** 2 - sum(entry**2 for entry in v[1:])]
    square = np.array(symmetric(factor.size, point))
    rank, order = int((np.linalg.eigvalsh(square) > negligible).sum()), qr(square, pivoting=True)[2].tolist()

    def minor(i: int, j: int) -> Equation:
        rows, columns = [*order[:rank], i], [*order[:rank], j]
        return lambda v: fmpq_mat([[symmetric(factor.size, v)[a][b] for b in columns] for a in rows]).det()

    return [minor(i, j) for i in order[rank:] for j in order[rank:] if i <= j]


class Refiner:
    """Newton's method, in rationals of growing length, on the equations that seem to hold at a guess.

    Coordinates that those equations leave free are fixed at simple fractions, so that the limit is algebraic.
    """

    def __init__(self, problem: ConeCP, guess: Array, coarseness: float) -> None:
        self._problem = problem
        self._map = fmpq_mat(
            [[fmpq(*v.as_integer_ratio()) for v in (b, *row)] for row, b in zip(problem.M, problem.q)]
        )
        self._x = [fmpq(*float(entry).as_integer_ratio()) for entry in guess]
        slack = np.array([float(entry) for entry in self._slack(self._x)])
        sizes = [max(np.abs(guess).max(), 1e-300), max(np.abs(slack).max(), float(max(map(abs, problem.q))))]
        self._ranks = [
            (side, part, equation)
            for factor, part in problem._parts()
            for side, point in enumerate((guess, slack))
            for equation in _rank_equations(factor, point[part], bool(side), _NEGLIGIBLE * sizes[side])
        ]
        self._rows, self._moving = self._square_part()
        for k in set(range(problem.size)) - set(self._moving):
            self._x[k] = fmpq(*simplest_near(guess[k], coarseness * sizes[0]).as_integer_ratio())

    @property
    def has_fixed_coordinates(self) -> bool:
        return len(self._moving) < len(self._x)

    def _slack(self, x: list[Any]) -> list[Any]:
        return (self._map * fmpq_mat(len(x) + 1, 1, [1, *x])).entries()

    def _values(self, x: list[Any]) -> list[Any]:
        sides = (x, s := self._slack(x))
        products = [
            sum(x[part][i] * s[part][j] for i, j in pairs)
            for factor, part in self._problem._parts()
            for pairs in factor.jordan_pairs()
        ]
        return [equation(sides[side][part]) for side, part, equation in self._ranks] + products

    def _jacobian(self, columns: Sequence[int], bits: int) -> list[list[Any]]:
        step, here = fmpq(1, 1 << bits), self._values(self._x)
        moved = [self._values([v + step * int(i == k) for i, v in enumerate(self._x)]) for k in columns]
        return [[(there[i] - value) / step for there in moved] for i, value in enumerate(here)]

    def _square_part(self) -> tuple[list[int], list[int]]:
        slopes = np.array([list(map(float, row)) for row in self._jacobian(range(len(self._x)), 100)])
        slopes /= np.maximum(np.abs(slopes).max(axis=1, keepdims=True), 1e-3 * np.abs(slopes).max() + 1e-300)
        triangular, columns = qr(slopes, pivoting=True, mode="r")
        moving = columns[: int((np.abs(np.diag(triangular)) > 1e-5).sum())].tolist()
        return qr(slopes[:, moving].T, pivoting=True, mode="r")[1][
            : len(moving)
        ].tolist() if moving else [], moving

    def refined(self, bits: int) -> list[Fraction] | None:
        """The limit to about this many bits; None if the iteration does not settle."""
        for _ in range(40):
            checkpoint()
            grid = 1 << (bits + 64)
            values, slopes = self._values(self._x), self._jacobian(self._moving, bits)
            square = fmpq_mat(len(self._rows), len(self._rows), [v for i in self._rows for v in slopes[i]])
            try:
                change = square.solve(fmpq_mat(len(self._rows), 1, [values[i] for i in self._rows])).entries()
            except ZeroDivisionError:
                return None
            for k, amount in zip(self._moving, change):
                self._x[k] = fmpq(((self._x[k] - amount) * grid).floor(), grid)
            size = max(map(abs, change), default=fmpq(0))
            if size > 1 << 400:
                return None
            if size * (1 << bits) < 1:
                return [Fraction(int(entry.p), int(entry.q)) for entry in self._x]
        return None
