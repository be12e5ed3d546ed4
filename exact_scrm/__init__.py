"""Certified convex hulls of complementarity and mixed 0-1 sets, in exact rational arithmetic.

Public are the names in `__all__` here and in the modules `checker`, `claims`, `crosscheck` and
`strategies`. They load on first use, so that the checker needs the standard library alone.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from exact_scrm._api import *  # noqa: F403
else:

    def __getattr__(name):
        if name in ("checker", "claims", "crosscheck", "strategies"):
            return import_module(f"{__name__}.{name}")
        is_possible = name == "__all__" or not name.startswith("_")
        if is_possible and name in ("__all__", *(api := import_module("exact_scrm._api")).__all__):
            return getattr(api, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return [*import_module("exact_scrm._api").__all__, "__version__"]
