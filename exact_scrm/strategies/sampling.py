"""Examples by number: example i of a seed is the same in every process and in any order.

Hypothesis's own generator adapts to what it has drawn and to the modules that are loaded. Its
entry point for fuzzers does neither, so each example is read from its own seeded bytes.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from hashlib import shake_256
from typing import Any, Generic, TypeVar

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.database import InMemoryExampleDatabase
from hypothesis.errors import Flaky, InvalidArgument
from hypothesis.strategies import SearchStrategy

from exact_scrm.errors import InputError, ScrmError
from exact_scrm.runtime.budget import checkpoint

Example = TypeVar("Example")
_BYTES = 8192


class _Failed(Exception):
    pass


def _as_test(strategy: SearchStrategy[Any], visit: Callable[[Any], None], seed: int) -> Any:
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        database=InMemoryExampleDatabase(),
        phases=[Phase.reuse, Phase.shrink],
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @hypothesis.seed(seed)
    @hypothesis.given(strategy)
    def test(example: Any) -> None:
        visit(example)

    return test


class Sampler(Generic[Example]):
    def __init__(self, strategy: SearchStrategy[Example], seed: int) -> None:
        if not isinstance(strategy, SearchStrategy):
            raise InputError(
                f"expected a Hypothesis strategy, found a value of type {type(strategy).__name__}"
            )
        self._strategy, self._seed = strategy, seed
        self._drawn: list[Example] = []
        self._read = _as_test(strategy, self._drawn.append, seed).hypothesis.fuzz_one_input

    def _bytes(self, index: int) -> bytes:
        return shake_256(f"{self._seed} {index}".encode()).digest(_BYTES)

    def draw(self, index: int) -> tuple[Example] | None:
        """The example in a tuple; None where the strategy rejected its own draw."""
        try:
            self._read(self._bytes(index))
        except InvalidArgument as error:
            raise InputError(f"the strategy is not valid: {error}") from None
        return (self._drawn.pop(),) if self._drawn else None

    def shrink(self, index: int, fails: Callable[[Example], bool]) -> None:
        """Call `fails` on example `index` and on ever simpler ones. The last that fails is the simplest."""
        stopped: list[ScrmError] = []

        def visit(example: Example) -> None:
            try:
                if not stopped and fails(example):
                    raise _Failed
            except ScrmError as error:  # Hypothesis would take it for a failure, and shrink that.
                stopped.append(error)

        test = _as_test(self._strategy, visit, self._seed)
        try:
            test.hypothesis.fuzz_one_input(self._bytes(index))
        except _Failed:
            with suppress(_Failed, Flaky):
                test()
        if stopped:
            raise stopped[0]

    def first(self, count: int, fails: Callable[[Example], bool]) -> int | None:
        for index in range(count):
            checkpoint(f"example {index + 1} of {count}")
            if (drawn := self.draw(index)) and fails(*drawn):
                return index
        return None
