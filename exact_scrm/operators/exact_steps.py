"""The polyhedral operators behind one door."""

from __future__ import annotations

from collections.abc import Iterator

from exact_scrm.operators.balas import balas_steps
from exact_scrm.operators.facet_lift import facet_lift_steps
from exact_scrm.operators.method import Advance, Method
from exact_scrm.operators.n0 import n0_steps
from exact_scrm.operators.n_hat import n_hat_steps
from exact_scrm.polyhedra.description import Description


def advances(method: Method, start: Description) -> Iterator[Advance]:
    """The sets after one, two, … applications of the operator, without end."""
    if method.operator == "facet-lift":
        return facet_lift_steps(method, start)
    return {"balas": balas_steps, "n0": n0_steps, "n": n_hat_steps}[method.operator](method, start)
