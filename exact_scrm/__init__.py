"""Certified convex hulls of complementarity and mixed 0-1 sets, in exact rational arithmetic.

The names listed here, with the modules `checker`, `claims`, `strategies` and `testing`, are the
public interface. They load on first use, so that the checker needs the standard library alone.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from exact_scrm._api import *  # noqa: F403

_HOMES = {
    "certificates": "Certificate",
    "checker": "Verdict check",
    "conic": "LDL NotPSD in_second_order_cone psd_test",
    "errors": "InputError LimitReached ScrmError Undecided",
    "lp": "Infeasible Optimal Unbounded maximize",
    "operators.balas": "DisjunctiveCut disjunctive_cut disjunctive_hull extended_formulation",
    "operators.facet_lift": "Lift",
    "operators.homogeneous": "MatrixCone direction_cone homogeneous_cones",
    "operators.loop": "iterate relax",
    "operators.run": "Run Step",
    "operators.unevaluated": "Bound Enclosure Membership Relaxation bound relaxation",
    "polyhedra": "Polyhedron available_engines use_engine",
    "problems": "LCP ConeCP Formulation Game GeneralSet Quadratic formulate",
    "rationals": "rational",
    "runtime.budget": "limits",
    "solving.answer": "Answer Solution",
    "solving.hulls": "Conversion Hull convert hull",
    "solving.solutions": "solve",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_HOME_OF[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
