"""N0: the intersection of the hulls of all disjunctions."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from exact_scrm.operators.balas import hull_of_faces
from exact_scrm.operators.method import Advance, Method
from exact_scrm.polyhedra.description import Description, from_constraints
from exact_scrm.runtime.processes import ordered_map

_WORTH_PROCESSES = 100  # Vertices.


def n0_steps(method: Method, current: Description) -> Iterator[Advance]:
    system = method.formulation.system
    faces = [[system.rows[index] for index in terms] for terms in system.disjunctions]
    while True:
        hull_of = partial(hull_of_faces, current)
        is_large = len(current.vertices) > _WORTH_PROCESSES
        hulls = list(ordered_map(hull_of, faces, "disjunctions") if is_large else map(hull_of, faces))
        inequalities = [row for hull in hulls for row in hull.inequalities]
        current = from_constraints(
            current.width, inequalities, [row for hull in hulls for row in hull.equations]
        )
        yield Advance(current)
