"""C_k as the projection of one nested program. docs/certificates.md fixes the order of its rows."""

from __future__ import annotations

from collections.abc import Sequence

from exact_scrm.conic.program import Block, ConicProgram, combination
from exact_scrm.conic.psd import symmetric, triangle
from exact_scrm.errors import LimitReached
from exact_scrm.lp import LinearProgram, SparseRow, sparse
from exact_scrm.operators.method import Method
from exact_scrm.polyhedra.description import Description
from exact_scrm.problems.quadratic import Form
from exact_scrm.rationals import Row
from exact_scrm.runtime.budget import checkpoint

MAX_ROWS = 1_000_000
MAX_DEPTH = 100
Point = Sequence[SparseRow]
"""A homogeneous point whose coordinates are forms in the program's variables."""


def lifted_program(
    method: Method, steps: int, directions: Sequence[Row] = (), start: Description | None = None
) -> ConicProgram:
    """The program whose first variables range over the set after `steps` steps from `start`, or from C₀.

    `directions` are the generators of T₀*.
    """
    if steps > MAX_DEPTH:
        raise LimitReached(f"the size limit was reached: a lifted program may nest at most {MAX_DEPTH} steps")
    builder = _Builder(method, directions, start)
    builder.place([{k: 1} for k in range(method.formulation.system.width)], steps)
    return ConicProgram(
        LinearProgram(builder.variables, builder.rows, frozenset(builder.equations)), builder.blocks
    )


def _at(row: SparseRow, point: Point) -> dict[int, int]:
    return combination([(entry, point[k]) for k, entry in row.items()])


class _Builder:
    def __init__(self, method: Method, directions: Sequence[Row], start: Description | None) -> None:
        self.method, self.directions = method, directions
        self.formulation = formulation = method.formulation
        self.c0 = (
            list(map(sparse, formulation.system.rows)),
            list(map(sparse, formulation.system.equations)),
        )
        self.start = start and (list(map(sparse, start.cone_rows)), list(map(sparse, start.equations)))
        self.variables = formulation.system.width - 1
        self.rows: list[SparseRow] = [{0: 1}]
        self.equations: list[int] = []
        self.blocks: list[Block] = []

    def fresh(self, count: int) -> list[SparseRow]:
        self.variables += count
        return [{k: 1} for k in range(self.variables - count + 1, self.variables + 1)]

    def require(self, inequalities: Sequence[SparseRow], equations: Sequence[SparseRow]) -> None:
        self.rows += inequalities
        self.equations += range(len(self.rows), len(self.rows) + len(equations))
        self.rows += equations
        if len(self.rows) > MAX_ROWS:
            raise LimitReached(f"the size limit was reached: the lifted program has over {MAX_ROWS} rows")

    def place(self, point: Point, steps: int) -> None:
        """Require that the point lies in the cone K_steps."""
        if steps:
            checkpoint()
            (self.by_products if self.method.directions is not None else self.by_disjunctions)(
                point, steps - 1
            )
        elif self.start:
            self.require(*([_at(row, point) for row in side] for side in self.start))
        else:
            self.in_c0(point)

    def in_c0(self, point: Point) -> None:
        self.require(*([_at(row, point) for row in side] for side in self.c0))
        for block in self.formulation.blocks:
            self.blocks.append(
                Block(block.order, tuple(_at(entry, point) for entry in block.entries), block.is_arrow)
            )

    def by_products(self, point: Point, previous: int) -> None:
        """Y·e₀ is the point, Y satisfies the quadratics, and Y maps T₀* into the previous cone."""
        self.in_c0(point)
        width = len(point)
        upper = (*point, *self.fresh(len(triangle(width - 1))))
        square = symmetric(width, upper)

        def linearised(forms: Sequence[Form]) -> list[SparseRow]:
            return [combination([(-c, square[i][j]) for (i, j), c in form.items()]) for form in forms]

        self.require(linearised(self.formulation.nonpositive), linearised(self.formulation.vanishing))
        moments = Block(width, upper)
        if self.method.operator == "n-plus":
            self.blocks.append(moments)
        for direction in self.directions:
            self.place(moments.times(direction), previous)

    def by_disjunctions(self, point: Point, previous: int) -> None:
        """For each disjunction the point is a sum of points of the previous cone, one on each face."""
        for terms in self.method.disjunctions_at(previous):
            parts = [self.fresh(len(point)) for _ in terms[1:]]
            parts.append(
                [
                    combination([(1, whole), *[(-1, part[k]) for part in parts]])
                    for k, whole in enumerate(point)
                ]
            )
            for index, part in zip(terms, parts):
                self.require([], [_at(self.c0[0][index], part)])
                self.place(part, previous)
