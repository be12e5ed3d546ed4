"""Time and peak memory of one call, in a process of its own."""

import os
import resource
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from exact_scrm import LimitReached
from exact_scrm.runtime.processes import supervise

_SHORT = 0.5  # Seconds. A shorter call is made three times, and the middle time counts.


class Measurement(NamedTuple):
    """A call that did not finish counts with the limit, and has no answer."""

    seconds: float
    megabytes: float | None = None
    answer: Any = None

    @property
    def has_finished(self) -> bool:
        return self.megabytes is not None


def _timed(send: Callable[[Any], None], work: Callable[[], Any], digest: Callable[[Any], Any]) -> Measurement:
    os.setpgid(0, 0)
    send(os.getpid())
    began = time.perf_counter()
    result = work()
    seconds = time.perf_counter() - began
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return Measurement(seconds, peak / 1024, digest(result))


def _once(work: Callable[[], Any], digest: Callable[[Any], Any], limit: float) -> Measurement:
    groups: list[int] = []
    try:
        found = supervise(_timed, work, digest, seconds=limit + 1, on_message=groups.append)
        return found if found.seconds <= limit else Measurement(limit)
    except LimitReached:
        return Measurement(limit)
    finally:
        for group in groups:  # A peer's own program would run on.
            with suppress(ProcessLookupError):
                os.killpg(group, signal.SIGKILL)


def measure(
    work: Callable[[], Any], limit: float, digest: Callable[[Any], Any] = lambda result: result
) -> Measurement:
    """`digest` turns the result into what is compared, off the clock."""
    first = _once(work, digest, limit)
    if first.seconds > _SHORT:
        return first
    return sorted([first, _once(work, digest, limit), _once(work, digest, limit)], key=lambda m: m.seconds)[1]
