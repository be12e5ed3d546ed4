"""An operator with its options, checked against a formulation."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from exact_scrm.errors import InputError
from exact_scrm.operators.directions import Supports, direction_vectors, read_directions
from exact_scrm.polyhedra.description import Description
from exact_scrm.problems import Formulation
from exact_scrm.problems.faces import Disjunction
from exact_scrm.rationals import Matrix, Row, listed, quoted, texts, whole_number

OPERATORS = ("balas", "n0", "facet-lift", "n", "n-plus")


class Advance(NamedTuple):
    """What one application of an operator gives."""

    description: Description
    is_settled: bool = True
    """False if later steps could still change the set although this one did not."""
    proof: Any = None
    trace: tuple[Any, ...] = ()
    lp_count: int | None = None
    points: tuple[Row, ...] = ()
    """Where `description` is only a polytope around C_k: points of C_k's lifted program."""


@dataclass(frozen=True)
class Method:
    formulation: Formulation
    operator: str
    directions: str | Matrix | None = None
    order: tuple[int, ...] | None = None
    keep_redundant: bool = False

    @staticmethod
    def read(
        formulation: Formulation,
        operator: str,
        directions: Any = None,
        order: Any = None,
        keep_redundant: bool = False,
    ) -> Method:
        if operator not in OPERATORS:
            raise InputError(f"operator: {quoted(operator)} is none of {', '.join(OPERATORS)}")
        for name, given, users in (
            ("directions", directions is not None, ("n", "n-plus")),
            ("order", order is not None, ("balas",)),
            ("keep-redundant", keep_redundant, ("facet-lift",)),
        ):
            if given and operator not in users:
                raise InputError(
                    f"{name}: the operator {operator} has no such option; only {' and '.join(users)}"
                )
        if operator in ("n", "n-plus"):
            return Method(formulation, operator, read_directions(formulation, directions))
        disjunctions = require_disjunctions(formulation, operator)
        if operator == "facet-lift" and not formulation.is_polyhedral:
            raise InputError("facet-lift lifts facets, and this C₀ is no polyhedron; use n or n-plus")
        if operator == "facet-lift" and any(len(terms) != 2 for terms in disjunctions):
            raise InputError(
                "facet-lift lifts over pairs, but this cone's disjunctions have more terms; use n0"
            )
        if operator == "balas":
            items = range(len(disjunctions)) if order is None else listed(order, "order")
            if not (order := tuple(whole_number(j, "order", len(disjunctions)) for j in items)):
                raise InputError("order: it lists no pair")
        return Method(formulation, operator, None, order, bool(keep_redundant))

    @property
    def is_polyhedral(self) -> bool:
        """Whether every C_k is a polytope."""
        return self.operator != "n-plus" and self.formulation.is_polyhedral

    def disjunctions_at(self, step: int) -> tuple[Disjunction, ...]:
        """Those that the step from C_step uses. An order that runs out starts again."""
        disjunctions = self.formulation.system.disjunctions
        return (disjunctions[self.order[step % len(self.order)]],) if self.order else disjunctions

    @cached_property
    def supports(self) -> Supports:
        vectors = [] if self.directions is None else direction_vectors(self.formulation, self.directions)
        return Supports.of(self.formulation, vectors)

    def claim_options(self) -> dict[str, Any]:
        options = self.formulation.claim_options | {"operator": self.operator}
        if (directions := self.directions) is not None:
            options["directions"] = (
                directions if isinstance(directions, str) else list(map(texts, directions))
            )
        if self.order:
            options["order"] = list(self.order)
        if self.operator == "facet-lift":
            options["keep_redundant"] = self.keep_redundant
        return options


def require_disjunctions(formulation: Formulation, user: str) -> tuple[Disjunction, ...]:
    if not formulation.system.disjunctions:
        raise InputError(
            f"{user} needs binary variables or complementary pairs, and there are none; use n or n-plus"
        )
    return formulation.system.disjunctions
