"""Numbers, vectors, matrices and sizes."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from exact_scrm.errors import InputError
from exact_scrm.rationals import whole_number

Draw = st.DrawFn


def rationals(*, max_numerator: int = 10, max_denominator: int = 6) -> st.SearchStrategy[Fraction]:
    """Shrinks to integers, and to 0."""
    top = whole_number(max_numerator, "max_numerator")
    return st.builds(
        Fraction, st.integers(-top, top), st.integers(1, positive(max_denominator, "max_denominator"))
    )


def positive(value: int, name: str) -> int:
    if not whole_number(value, name):
        raise InputError(f"{name}: it must be at least 1")
    return value


def sizes(low: int, high: int, name: str, least: int = 1) -> st.SearchStrategy[int]:
    low = max(whole_number(low, f"min_{name}"), least)
    if whole_number(high, f"max_{name}") < low:
        raise InputError(f"max_{name}: it must be at least {low}")
    return st.integers(low, high)


def draw_vector(draw: Draw, length: int, low: int, high: int) -> list[Any]:
    return [draw(st.integers(low, high)) for _ in range(length)]


def draw_matrix(draw: Draw, height: int, width: int, low: int, high: int) -> list[list[Any]]:
    return [draw_vector(draw, width, low, high) for _ in range(height)]
