"""The general set of §1: a compact convex set with 0-1, complementarity and quadratic conditions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from exact_scrm.conic.program import Block
from exact_scrm.errors import InputError
from exact_scrm.polyhedra import Polyhedron
from exact_scrm.polyhedra.polyhedron import known_rows
from exact_scrm.polyhedra.variables import coordinate_index, variable_names
from exact_scrm.problems.faces import FacialSystem
from exact_scrm.problems.quadratic import Quadratic
from exact_scrm.problems.readable import Readable
from exact_scrm.rationals import (
    Matrix,
    Row,
    Vector,
    homogeneous,
    listed,
    matrix,
    negated,
    quoted,
    rational,
    texts,
    unit,
    vector,
    whole_number,
)


def fields(
    value: Any, place: str, required: Sequence[str], optional: Sequence[str] = ()
) -> Mapping[str, Any]:
    """A JSON object that has the required keys and no unknown one."""
    if not isinstance(value, Mapping):
        raise InputError(
            f"{place}: expected an object with the keys {', '.join(required)}, found {quoted(value)}"
        )
    for key in value:
        if key not in (*required, *optional):
            raise InputError(
                f"{place}: unknown key {quoted(key)}; the keys are {', '.join((*required, *optional))}"
            )
    for key in required:
        if key not in value:
            raise InputError(f"{place}: the key {key!r} is missing")
    return value


def _quadratic(value: Any, place: str, names: Sequence[str]) -> Quadratic:
    if isinstance(value, Mapping):
        fields(value, place, ("gamma", "q", "Q"))
    try:
        if not isinstance(value, Quadratic):
            value = Quadratic(**value) if isinstance(value, Mapping) else Quadratic.from_sympy(value, names)
        vector(value.q, "q", len(names))
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return value


def _ball(value: Any, place: str, count: int) -> Matrix:
    ball = fields(value, place, ("center", "radius"))
    center = vector(ball["center"], f"{place}.center", count)
    if (radius := rational(ball["radius"], f"{place}.radius")) < 0:
        raise InputError(f"{place}.radius is negative")
    return matrix([(radius, *[0] * count), *[(-c, *unit(count, i)) for i, c in enumerate(center)]])


def _pair(value: Any, place: str, names: Sequence[str]) -> tuple[int, int]:
    indices = [coordinate_index(names, item, place) for item in listed(value, place)]
    if len(indices) != 2 or indices[0] == indices[1]:
        raise InputError(f"{place}: expected two different indices, found {quoted(indices)}")
    return indices[0], indices[1]


@dataclass(frozen=True, init=False, repr=False)
class GeneralSet(Readable):
    """F = {v ∈ C₀ : vᵢ ∈ {0, 1} if binary, vᵢvⱼ = 0 if complementary, quadratics ≤ 0}.

    C₀ has the given rows, 0 ≤ vᵢ ≤ 1 for a binary and vᵢ ≥ 0 for a complementary variable, and
    must be bounded. A `second_order` constraint is a list of rows whose first is at least the
    norm of the others; `balls` ({"center", "radius"}) are stored as such.
    """

    inequalities: Matrix
    equations: Matrix
    binary: tuple[int, ...]
    complementary: tuple[tuple[int, int], ...]
    quadratics: tuple[Quadratic, ...]
    second_order: tuple[Matrix, ...]
    objective: Vector | None
    variables: tuple[str, ...]

    def __init__(
        self,
        inequalities: Any = (),
        *,
        equations: Any = (),
        binary: Any = (),
        complementary: Any = (),
        quadratics: Any = (),
        second_order: Any = (),
        balls: Any = (),
        objective: Any = None,
        variables: Sequence[str] | int | None = None,
    ) -> None:
        """`inequalities` may be a Polyhedron.

        A quadratic may be a sympy expression in the variables' names.
        """
        on = matrix(equations, "equations")
        if isinstance(inequalities, Polyhedron):
            variables = inequalities.variables if variables is None else variables
            inequalities, flats = known_rows(inequalities)
            on += matrix(flats)
        above = matrix(inequalities, "inequalities")
        cones = [
            matrix(rows, f"second_order[{k}]") for k, rows in enumerate(listed(second_order, "second_order"))
        ]
        balls = listed(balls, "balls")
        sizes = [len(rows[0]) - 1 for rows in (above, on, *cones) if rows]
        sizes += [
            len(vector(fields(b, "balls[0]", ("center", "radius"))["center"], "balls[0].center"))
            for b in balls[:1]
        ]
        binary = listed(binary, "binary")
        if binary and not sizes and variables is None:  # Without rows, only a cube is bounded.
            sizes = [1 + max(whole_number(index, "binary") for index in binary)]
        if sizes and sizes[0] < 1:
            raise InputError("a row [b, a1, …, an] needs at least one variable")
        names = variable_names(variables, sizes[0] if sizes else None)
        if not names or not all(cones):
            raise InputError("second_order: a constraint has no rows" if names else "there are no variables")
        count = len(names)
        cones = [matrix(rows, f"second_order[{k}]", count + 1) for k, rows in enumerate(cones)]
        indices = [coordinate_index(names, item, f"binary[{k}]") for k, item in enumerate(binary)]
        pairs = enumerate(listed(complementary, "complementary"))
        functions = enumerate(listed(quadratics, "quadratics"))
        self.__dict__.update(
            inequalities=above,
            equations=matrix(on, "equations", count + 1),
            binary=tuple(dict.fromkeys(indices)),
            complementary=tuple(_pair(pair, f"complementary[{k}]", names) for k, pair in pairs),
            quadratics=tuple(_quadratic(item, f"quadratics[{k}]", names) for k, item in functions),
            second_order=(*cones, *[_ball(ball, f"balls[{k}]", count) for k, ball in enumerate(balls)]),
            objective=None if objective is None else vector(objective, "objective", count),
            variables=names,
        )

    def is_solution(self, x: Any) -> bool:
        """Whether the point lies in F."""
        point = homogeneous(vector(x, "x", len(self.variables)))
        return (
            self._system().contains(point)
            and all(block.holds_at(point) for block in self._blocks())
            and all(quadratic(x) <= 0 for quadratic in self.quadratics)
        )

    def _system(self) -> FacialSystem:
        width = len(self.variables) + 1
        rows: list[Row | Vector] = list(self.inequalities)
        disjunctions = []
        for index in self.binary:
            disjunctions.append((len(rows), len(rows) + 1))
            rows += [unit(width, index + 1), (1, *negated(unit(width - 1, index)))]
        paired = sorted({index for pair in self.complementary for index in pair})
        position = {index: len(rows) + k for k, index in enumerate(paired)}
        rows += [unit(width, index + 1) for index in paired]
        disjunctions += [(position[i], position[j]) for i, j in self.complementary]
        return FacialSystem.of(width - 1, rows, self.equations, disjunctions)

    def _blocks(self) -> tuple[Block, ...]:
        return tuple(Block.second_order(rows) for rows in self.second_order)

    def to_json(self) -> dict[str, Any]:
        optional = {
            "equations": list(map(texts, self.equations)),
            "binary": list(self.binary),
            "complementary": list(map(list, self.complementary)),
            "quadratics": [quadratic.to_json() for quadratic in self.quadratics],
            "second_order": [list(map(texts, rows)) for rows in self.second_order],
            "objective": texts(self.objective or ()),
        }
        has_rows = self.inequalities or self.equations or self.second_order
        if not has_rows or self.variables != variable_names(None, len(self.variables)):
            optional["variables"] = list(self.variables)
        return {"inequalities": list(map(texts, self.inequalities))} | {
            k: v for k, v in optional.items() if v
        }
