"""Exact second-order and semidefinite programming. Clarabel proposes; rationals decide."""

from exact_scrm.conic.psd import LDL, NotPSD, in_second_order_cone, psd_test

__all__ = ["LDL", "NotPSD", "in_second_order_cone", "psd_test"]
