"""LCPs by class, and games. Each class holds by construction: nothing is filtered."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from hypothesis import strategies as st

from exact_scrm.errors import InputError
from exact_scrm.problems import LCP, Game
from exact_scrm.rationals import dot, quoted
from exact_scrm.strategies.numbers import Draw, draw_matrix, draw_vector, positive, sizes

Table = list[list[Any]]


def _general(draw: Draw, size: int, top: int) -> LCP:
    return LCP(draw_matrix(draw, size, size, -top, top), draw_vector(draw, size, -top, top))


def _monotone(draw: Draw, size: int, top: int, shift: int) -> Table:
    """AAᵀ + shift·I, plus a skew-symmetric matrix."""
    factor = draw_matrix(draw, size, draw(st.integers(1, size)), -top, top)
    skew = [draw_vector(draw, i, -top, top) + [0] * (size - i) for i in range(size)]
    span = range(size)
    return [
        [dot(factor[i], factor[j]) + shift * (i == j) + skew[i][j] - skew[j][i] for j in span] for i in span
    ]


def _psd(draw: Draw, size: int, top: int) -> LCP:
    return LCP(_monotone(draw, size, top, 0), draw_vector(draw, size, -top, top))


def _permuted(draw: Draw, M: Table, q: list[Any]) -> LCP:
    order = draw(st.permutations(range(len(q))))
    return LCP([[M[i][j] for j in order] for i in order], [q[i] for i in order])


def _p(draw: Draw, size: int, top: int) -> LCP:
    """Positive definite, or triangular with a positive diagonal, which need not be."""
    if draw(st.booleans()):
        M = _monotone(draw, size, top, 1)
    else:
        M = [
            [*draw_vector(draw, i, -top, top), draw(st.integers(1, top)), *[0] * (size - i - 1)]
            for i in range(size)
        ]
    return _permuted(draw, M, draw_vector(draw, size, -top, top))


def _with_solution(draw: Draw, gaps: list[int], top: int) -> LCP:
    """x − s is given, and q follows."""
    M, x = draw_matrix(draw, len(gaps), len(gaps), -top, top), [max(gap, 0) for gap in gaps]
    return LCP(M, [max(-gap, 0) - dot(row, x) for gap, row in zip(gaps, M)])


def _planted(draw: Draw, size: int, top: int) -> LCP:
    return _with_solution(draw, draw_vector(draw, size, -top, top), top)


def _degenerate(draw: Draw, size: int, top: int) -> LCP:
    gaps = draw_vector(draw, size - 1, -1, 1)
    gaps.insert(draw(st.integers(0, size - 1)), 0)
    return _with_solution(draw, gaps, top)


def _many(draw: Draw, size: int, top: int) -> LCP:
    """With M < 0 < q the solutions other than 0 are the equilibria of a symmetric game, so there is one."""
    M = draw_matrix(draw, size, size, -top, -1)
    extra = draw(st.integers(0, top))  # A heavier diagonal gives more solutions, up to 2^ℓ.
    return LCP(
        [[a - extra * (i == j) for j, a in enumerate(row)] for i, row in enumerate(M)],
        draw_vector(draw, size, 1, top),
    )


def _unsolvable(draw: Draw, size: int, top: int) -> LCP:
    """Row 1 forces x₀ > 0, then row 0 forces s₀ > 0, and e₀ is feasible. A principal pivot may hide that."""
    lead = draw(st.integers(1, top))
    rows = [
        [draw(st.integers(1, top)), *draw_vector(draw, size, 0, top)],
        [lead, *draw_vector(draw, size - 1, -top, 0), -draw(st.integers(1, lead))],
    ]
    for row in draw_matrix(draw, size - 2, size, -top, top):
        rows.append([*row, draw(st.integers(-row[0], top))])
    k = draw(st.integers(0, size))
    if k and (pivot := rows[k - 1][k - 1]):
        # Exchange x_k with s_k; every row is then multiplied by |pivot|.
        k, sign = k - 1, 1 if pivot > 0 else -1
        solved = [sign if j == k else -sign * entry for j, entry in enumerate(rows[k])]
        rows = [
            [abs(pivot) * a * (j != k) + row[k] * b for j, (a, b) in enumerate(zip(row, solved))]
            for row in rows
        ]
        rows[k] = solved
    return _permuted(draw, [row[:-1] for row in rows], [row[-1] for row in rows])


_BUILDERS: dict[str, Callable[[Draw, int, int], LCP]] = {
    "general": _general,
    "p": _p,
    "psd": _psd,
    "degenerate": _degenerate,
    "planted": _planted,
    "many": _many,
    "unsolvable": _unsolvable,
}
LCP_KINDS = tuple(_BUILDERS)


def lcps(
    kind: str = "general", *, min_size: int = 1, max_size: int = 4, max_entry: int = 3
) -> st.SearchStrategy[LCP]:
    """LCPs with integer data, built from integers up to `max_entry`.

    "general": any. "p": M is a P-matrix. "psd": xᵀMx ≥ 0. "degenerate": some solution has
    xᵢ = sᵢ = 0. "planted": solvable. "many": at least two solutions. "unsolvable": feasible yet
    unsolvable, from size 2. "any": one of these classes.
    """
    if kind == "any":
        kinds = [name for name in LCP_KINDS if name != "unsolvable" or max_size > 1]
        return st.one_of(
            [lcps(name, min_size=min_size, max_size=max_size, max_entry=max_entry) for name in kinds]
        )
    if kind not in _BUILDERS:
        raise InputError(f"kind: {quoted(kind)} is none of {', '.join(LCP_KINDS)}, any")
    size, top = (
        sizes(min_size, max_size, "size", 1 + (kind == "unsolvable")),
        positive(max_entry, "max_entry"),
    )

    @st.composite
    def lcp(draw: Draw) -> LCP:
        return _BUILDERS[kind](draw, draw(size), top)

    return lcp()


def games(*, min_size: int = 1, max_size: int = 4, max_entry: int = 3) -> st.SearchStrategy[Game]:
    """Payoffs from 0 to `max_entry`: a small range makes ties, and so degenerate games, common."""
    size, top = sizes(min_size, max_size, "size"), positive(max_entry, "max_entry")

    @st.composite
    def game(draw: Draw) -> Game:
        shape = draw(size), draw(size)
        return Game(draw_matrix(draw, *shape, 0, top), draw_matrix(draw, *shape, 0, top))

    return game()
