"""Where a search's checks run: each under its own time limit, here or on a Dask cluster."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Generator, Sequence
from functools import partial
from importlib import import_module
from typing import Any

from exact_scrm.claims.statement import Result, result_of
from exact_scrm.errors import InputError, LimitReached, ScrmError
from exact_scrm.runtime.budget import checkpoint, current_budget
from exact_scrm.runtime.processes import each_within, ordered_map

Check = Callable[[Any], Any]
Drawn = tuple[Any] | None
_CONNECT_SECONDS = 10
_ON_DEMAND = ("exact_scrm.branching.guided", "exact_scrm.conic.estimates")


def _checked(check: Check, drawn: Drawn) -> Result:
    return result_of(check, *drawn) if drawn else Result("skipped")


def run_batch(check: Check, seconds: float, batch: Sequence[Drawn]) -> list[Result]:
    """Up to the first failure. A check that runs out of time or memory is killed, and counts as timed out."""
    for module in _ON_DEMAND:  # Else each child would load them on some instance's time.
        import_module(module)
    results = []
    for result in each_within(partial(_checked, check), batch, seconds):
        results.append(Result("timed_out", str(result)) if isinstance(result, LimitReached) else result)
        if results[-1].kind == "failed":
            break
    return results


class Local:
    batch_size = 10

    def __init__(self, check: Check, seconds: float) -> None:
        self._run = partial(run_batch, check, seconds)
        self._run([])

    def width(self) -> int:
        """How many batches are worth having at hand."""
        return 16 * current_budget().workers

    def results(self, batches: Sequence[Sequence[Drawn]]) -> Generator[list[Result], None, None]:
        return ordered_map(self._run, batches, "checking")

    def close(self) -> None:
        pass


def _on_worker(job: bytes) -> bytes:
    """A Dask worker may not fork, and cannot be interrupted, so a fresh process does the batch."""
    command = [sys.executable, "-c", "from exact_scrm.claims.runners import serve; serve()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, input=job, capture_output=True, env=environment, check=False)
    if done.returncode:
        raise InputError(
            f"a Dask worker could not run the check: {done.stderr.decode(errors='replace')[-300:]}"
        )
    return done.stdout


def serve() -> None:
    """The other end of `_on_worker`. What it unpickles comes from the search itself, never from a file."""
    with os.fdopen(os.dup(1), "wb") as reply:
        os.dup2(2, 1)
        answer: list[Result] | ScrmError
        try:
            answer = run_batch(*pickle.load(sys.stdin.buffer))
        except ScrmError as error:
            answer = error
        pickle.dump(answer, reply)


class Cluster:
    """Dask hands a lost worker's batches to the others."""

    batch_size = 50

    def __init__(self, check: Check, seconds: float, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "scheduler: Dask is not installed; install this package with the extra dask"
            ) from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"scheduler: cannot connect to {address}: {error}") from None
        self._check, self._seconds = check, seconds

    def width(self) -> int:
        return 3 * max(1, sum(self._client.nthreads().values()))

    def results(self, batches: Sequence[Sequence[Drawn]]) -> Generator[list[Result], None, None]:
        import cloudpickle

        jobs = [cloudpickle.dumps((self._check, self._seconds, batch)) for batch in batches]
        futures = [
            self._client.submit(_on_worker, job, pure=False, retries=2, priority=-k)
            for k, job in enumerate(jobs)
        ]
        try:
            for future in futures:
                if isinstance(answer := pickle.loads(self._awaited(future)), ScrmError):
                    raise answer
                yield answer
        finally:
            if self._client.status == "running":
                self._client.cancel(futures)

    def _awaited(self, future: Any) -> bytes:
        while True:
            checkpoint("waiting for the cluster")
            try:
                return future.result(timeout=0.5)
            except TimeoutError:
                continue
            except ScrmError:
                raise
            except Exception as error:  # The scheduler is gone, or has given the batch up.
                raise LimitReached(f"the cluster failed: {type(error).__name__}: {error}") from None

    def close(self) -> None:
        self._client.close()
