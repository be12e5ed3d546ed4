"""The one type that operators know: F = {v ∈ C₀ : quadratics ≤ 0}, with its facial disjunctions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from exact_scrm.conic.program import Block
from exact_scrm.errors import InputError
from exact_scrm.polyhedra import Polyhedron
from exact_scrm.polyhedra.display import relation
from exact_scrm.polyhedra.polyhedron import constrained
from exact_scrm.problems.faces import FacialSystem
from exact_scrm.problems.quadratic import Form, form_value
from exact_scrm.rationals import Row, Vector, homogeneous, unit, vector


@dataclass(frozen=True, eq=False)
class Formulation:
    """A compact convex set C₀, the conditions that single out F in it, and the map back to the problem.

    Made by `formulate`. Public are `name`, `problem`, `variables`, `binary`, `alpha`, `c0`,
    `is_polyhedral`, `contains` and `map_back`.
    """

    name: str
    problem: Any = field(repr=False)
    variables: tuple[str, ...]
    system: FacialSystem = field(repr=False)
    solution_at: Callable[[Vector], Any] = field(repr=False)
    vanishing: tuple[Form, ...] = field(default=(), repr=False)
    """Quadratics that are = 0 on F."""
    nonpositive: tuple[Form, ...] = field(default=(), repr=False)
    blocks: tuple[Block, ...] = field(default=(), repr=False)
    """Second-order and semidefinite constraints of C₀."""
    is_facial: bool = field(default=True, repr=False)
    """Whether `system` alone describes F."""
    binary: tuple[int, ...] = ()
    alpha: int | None = None
    """The index of α, where there is one."""
    base: int | None = field(default=None, repr=False)
    """If F is the part of a cone under one row: that row."""
    options: dict[str, Any] = field(default_factory=dict, repr=False)
    """What a claim must state, beside the name, for the checker to rebuild this."""

    @property
    def is_polyhedral(self) -> bool:
        """Whether C₀ is a polytope."""
        return not self.blocks

    @cached_property
    def c0(self) -> Polyhedron:
        if not self.is_polyhedral:
            raise InputError(
                f"C₀ of {self.name} has second-order or semidefinite constraints: it is no polyhedron"
            )
        return constrained(self.variables, self.system.rows[1:], self.system.equations)

    @property
    def claim_options(self) -> dict[str, Any]:
        return {"formulation": self.name} | self.options

    def holds_at(self, point: Row) -> bool:
        """Whether the homogeneous point lies in F."""
        return (
            self.system.contains(point)
            and all(block.holds_at(point) for block in self.blocks)
            and all(form_value(form, point) == 0 for form in self.vanishing)
            and all(form_value(form, point) <= 0 for form in self.nonpositive)
        )

    def first_outside(self, points: Sequence[Row]) -> Row | None:
        return next((point for point in points if not self.holds_at(point)), None)

    def fault_at(self, point: Vector) -> str:
        """In words, why a point of C₀ is not in F."""
        if (terms := self.system.violated((1, *point))) is None:
            return "a quadratic condition fails"
        rows = dict.fromkeys(relation(self.system.rows[i], self.variables, is_equation=True) for i in terms)
        return f"{' or '.join(rows)} should hold"

    def default_costs(self) -> Vector | None:
        """What a bound is on if nothing else is said: α, or else the problem's objective."""
        if self.alpha is not None:
            return vector(unit(len(self.variables), self.alpha))
        objective = getattr(self.problem, "objective", None)
        return objective and vector([*objective, *[0] * (len(self.variables) - len(objective))])

    def contains(self, point: Any) -> bool:
        """Whether the point lies in F."""
        return self.holds_at(homogeneous(vector(point, "point", len(self.variables))))

    def map_back(self, point: Any) -> Any:
        """The problem's solution x that a point of F stands for; None where α = 0."""
        if not self.contains(point):
            raise InputError(f"the point does not lie in F of {self.name}")
        return self.solution_at(vector(point))
