"""The simplest fraction in an interval: the first guess at an exact value behind a float."""

from __future__ import annotations

from fractions import Fraction
from math import floor


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction in [low, high] with the smallest denominator."""
    if low <= 0 <= high:
        return Fraction(0)
    if high < 0:
        return -simplest_between(-high, -low)
    whole = floor(low)
    if whole == low or whole + 1 <= high:
        return Fraction(whole + (whole != low))
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))


def simplest_near(value: float, error: float) -> Fraction:
    return simplest_between(Fraction(value - error), Fraction(value + error))
