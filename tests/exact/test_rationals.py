from decimal import Decimal
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exact_scrm import LCP, InputError, rational
from exact_scrm.rationals import text

QUARTERS = [Fraction(1, 4), Decimal("0.25"), "1/4", "2.5e-1", ".25", 0.25, np.float32(0.25), flint.fmpq(1, 4)]


@pytest.mark.parametrize("value", [*QUARTERS, sympy.Rational(1, 4), sympy.Float(0.25)], ids=repr)
def test_every_kind_of_number(value):
    assert rational(value) == Fraction(1, 4)


@pytest.mark.parametrize("value", [np.int64(-3), flint.fmpz(-3), sympy.Integer(-3), "−3", "-3."], ids=repr)
def test_every_kind_of_integer(value):
    assert rational(value) == -3


def test_a_float_is_its_binary_value():
    assert rational(0.1) == Fraction(3602879701896397, 2**55) != rational("0.1")
    assert rational(np.float32(0.1)) == Fraction(13421773, 2**27)
    assert LCP(np.array([[0.1]]), np.array([2**62])).q == (2**62,)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (float("nan"), "NaN"),
        ("NaN", "finite"),
        (float("inf"), "finite"),
        ("1/0", "zero"),
        (True, "truth value"),
        (None, "not a rational"),
        (1j, "not a rational"),
        (sympy.sqrt(2), "not a rational"),
        ("1_000", "not a number"),
        ("", "not a number"),
        ("1e999999999", "exponent"),
        ("9" * 100_001, "limit"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_what_is_no_number_is_refused(value, cause):
    with pytest.raises(InputError, match=cause):
        rational(value)


@given(st.fractions())
def test_text_round_trip(value):
    assert rational(text(value)) == value


def test_more_digits_than_python_converts():
    value = Fraction(7**9000, 3**11000)
    assert rational(text(value)) == value
