"""Judging another program's answer, exactly: as a report, as assertions, and by a hunt for its failures."""

from exact_scrm.crosscheck.assertions import (
    assert_answer,
    assert_facets,
    assert_safe_bound,
    assert_solution,
    assert_unsolvable,
    assert_valid_cut,
    assert_vertices,
)
from exact_scrm.crosscheck.driver import Failure, find_failure
from exact_scrm.crosscheck.judge import crosscheck
from exact_scrm.crosscheck.report import Finding, Report

__all__ = [
    "Failure",
    "Finding",
    "Report",
    "assert_answer",
    "assert_facets",
    "assert_safe_bound",
    "assert_solution",
    "assert_unsolvable",
    "assert_valid_cut",
    "assert_vertices",
    "crosscheck",
    "find_failure",
]
