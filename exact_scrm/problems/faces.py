"""Polyhedra with facial disjunctions: what every complementarity condition comes down to."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from exact_scrm.polyhedra.description import Description, from_constraints, satisfies
from exact_scrm.rationals import Exact, Line, Row, dot, integer_row, unit

Disjunction = tuple[int, ...]


@dataclass(frozen=True)
class FacialSystem:
    """{rows ≥ 0, equations = 0, and in each disjunction some listed row = 0}: a union of faces.

    Row 0 is 1 ≥ 0. Certificates refer to rows by index, so their order is part of the format.
    """

    rows: tuple[Row, ...]
    equations: tuple[Row, ...]
    disjunctions: tuple[Disjunction, ...]

    @staticmethod
    def of(
        variables: int,
        inequalities: Iterable[Line],
        equations: Iterable[Line] = (),
        disjunctions: Iterable[Sequence[int]] = (),
    ) -> FacialSystem:
        """From rational rows; `disjunctions` index `inequalities`."""
        rows = (unit(variables + 1, 0), *map(integer_row, inequalities))
        shifted = tuple(tuple(index + 1 for index in terms) for terms in disjunctions)
        return FacialSystem(rows, tuple(map(integer_row, equations)), shifted)

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @cached_property
    def _partners(self) -> dict[int, list[Disjunction]]:
        partners: dict[int, list[Disjunction]] = {}
        for terms in self.disjunctions:
            for index in terms:
                partners.setdefault(index, []).append(terms)
        return partners

    def forced_by(self, row: int, positive: Collection[int]) -> set[int]:
        """The rows that must vanish now that `row` is positive: each is the last of a disjunction."""
        others = (
            {index for index in terms if index not in positive} for terms in self._partners.get(row, ())
        )
        return {index for rest in others if len(rest) == 1 for index in rest}

    def violated(self, point: Sequence[Exact]) -> Disjunction | None:
        """The first disjunction that the homogeneous point does not satisfy."""
        return next(
            (terms for terms in self.disjunctions if all(dot(self.rows[i], point) for i in terms)), None
        )

    def contains(self, point: Sequence[Exact]) -> bool:
        return satisfies(point, self.rows, self.equations) and self.violated(point) is None

    def face(self, zero: Collection[int]) -> Description:
        free = [row for index, row in enumerate(self.rows) if index not in zero]
        return from_constraints(self.width, free, [*self.equations, *[self.rows[index] for index in zero]])
