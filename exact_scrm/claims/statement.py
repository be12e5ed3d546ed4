"""A claim, and what its check says of one instance."""

from __future__ import annotations

import inspect
import os
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from hypothesis.errors import UnsatisfiedAssumption
from hypothesis.strategies import SearchStrategy

from exact_scrm.certificates import Certificate, Certified
from exact_scrm.claims.instances import instance_to_json
from exact_scrm.errors import InputError, LimitReached, Undecided


@dataclass(frozen=True)
class Outcome:
    """`holds` is None where the check could not decide. A trivial instance is one that could not have failed.

    `evidence` lists the results whose certificates prove a failure.
    """

    holds: bool | None
    nontrivial: bool = True
    reason: str = ""
    evidence: Sequence[Certified] = ()

    def __bool__(self) -> bool:
        return self.holds is True


_PACKAGE = str(Path(__file__).parents[1]) + os.sep
Strategy = SearchStrategy[Any] | Callable[[int], SearchStrategy[Any]]


@dataclass(frozen=True)
class Claim:
    """`check` must hold on every instance of `strategy`, which may be a function of the size.

    It returns a bool or an Outcome, or uses assert. `known` are instances that a trial checks first
    and a search never uses.
    """

    id: str
    statement: str
    strategy: Strategy = field(repr=False)
    check: Callable[[Any], Any] = field(repr=False)
    place: str = ""
    expected: str = "holds"
    size: int = 3
    examples: int = 100
    known: Sequence[Any] = field(default=(), repr=False)

    def instances(self, size: int | None = None) -> SearchStrategy[Any]:
        if not isinstance(self.strategy, SearchStrategy):
            return self.strategy(self.size if size is None else size)
        if size is not None:
            raise InputError(f"size: the strategy of {self.id} is fixed; make it a function of the size")
        return self.strategy

    def __call__(self, instance: Any) -> Outcome:
        return outcome_of(self.check, instance)


def claim(
    strategy: Strategy, *, id: str | None = None, **details: Any
) -> Callable[[Callable[[Any], Any]], Claim]:
    """Make a Claim of a check.

    Its name gives the id and its docstring the statement; `details` are Claim's fields.
    """
    if not isinstance(strategy, SearchStrategy) and not callable(strategy):
        raise InputError("claim needs a Hypothesis strategy, or a function from a size to one")

    def decorate(check: Callable[[Any], Any]) -> Claim:
        return Claim(
            id or check.__name__.replace("_", "-"), inspect.getdoc(check) or "", strategy, check, **details
        )

    return decorate


def outcome_of(check: Callable[[Any], Any], instance: Any) -> Outcome:
    try:
        result = check(instance)
    except AssertionError as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        if place.filename.startswith(_PACKAGE) and place.name != "assert_answer":
            raise  # A fault of this library is no counterexample.
        return Outcome(False, reason=str(error) or f"{place.line} fails")
    except UnsatisfiedAssumption:
        return Outcome(True, nontrivial=False)
    except Undecided as error:
        return Outcome(None, reason=str(error))
    if isinstance(result, Outcome):
        return result
    if result is not None and type(result).__name__ not in ("bool", "bool_", "BooleanTrue", "BooleanFalse"):
        raise InputError(f"the check returned a {type(result).__name__}; it must return a bool or an Outcome")
    return Outcome(result is None or bool(result), reason="the check returned False")


class Result(NamedTuple):
    """An outcome as plain data, which can leave a worker process. `kind` is one of KINDS."""

    kind: str
    reason: str = ""
    certificates: tuple[Certificate, ...] = ()


KINDS = ("nontrivial", "trivial", "undecided", "timed_out", "skipped", "failed")


def result_of(check: Callable[[Any], Any], instance: Any) -> Result:
    try:
        outcome = outcome_of(check, instance)
    except LimitReached as error:
        return Result("timed_out", str(error))
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        what = f"{type(error).__name__}: {error} ({place.filename}, line {place.lineno})"
        raise InputError(f"the check raised {what} on the instance {instance!r}") from None
    if outcome.holds is None:
        return Result("undecided", outcome.reason)
    if outcome.holds:
        return Result("nontrivial" if outcome.nontrivial else "trivial")
    return Result("failed", outcome.reason, tuple(result.certificate() for result in outcome.evidence))


@dataclass(frozen=True)
class Counterexample:
    instance: Any
    reason: str
    certificates: tuple[Certificate, ...] = field(default=(), repr=False)

    def to_json(self) -> dict[str, Any]:
        return {"counterexample": instance_to_json(self.instance), "reason": self.reason}
