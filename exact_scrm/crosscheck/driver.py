"""Driving another solver with generated problems, down to its smallest failure."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from exact_scrm.conic.optimise import DEFAULT_TOLERANCE
from exact_scrm.crosscheck.judge import crosscheck, read_slack
from exact_scrm.crosscheck.report import Finding, Report
from exact_scrm.errors import InputError, LimitReached
from exact_scrm.polyhedra import Polyhedron
from exact_scrm.problems import formulate

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class Failure:
    """`answer` is what the solver returned for `problem`, or the exception that it raised."""

    problem: Any
    answer: Any
    report: Report

    def __str__(self) -> str:
        return f"problem: {self.problem!r}\nanswer: {self.answer!r}\n{self.report}"


def find_failure(
    solver: Callable[[Any], Any],
    problems: SearchStrategy[Any],
    *,
    examples: int = 200,
    seed: int = 0,
    tolerance: Any = DEFAULT_TOLERANCE,
) -> Failure | None:
    """The smallest problem found on which solver(problem) is wrong or raises; None if there was none.

    The solver returns any answer that `crosscheck` takes. An undecided answer is no failure.
    """
    from exact_scrm.strategies.sampling import Sampler

    slack = read_slack(tolerance)
    failures: list[Failure] = []

    def fails(problem: Any) -> bool:
        if not isinstance(problem, Polyhedron):
            formulate(problem)  # A fault of the problem must raise here, or it would pass for the solver's.
        try:
            answer = solver(problem)
        except LimitReached:
            raise
        except Exception as error:
            answer, report = (
                error,
                Report((Finding("raised", "wrong", f"{type(error).__name__}: {error}"),), slack),
            )
        else:
            try:
                report = crosscheck(problem, answer, tolerance=slack)
            except InputError as error:
                report = Report((Finding("malformed", "wrong", str(error)),), slack)
        if report.verdict == "wrong":
            failures.append(Failure(problem, answer, report))
        return report.verdict == "wrong"

    sampler = Sampler(problems, seed)
    if (index := sampler.first(examples, fails)) is None:
        return None
    sampler.shrink(index, fails)
    return failures[-1]
