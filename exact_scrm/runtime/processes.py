"""Child processes: a hard time limit on one job, and an ordered map over many.

The engines hold the GIL and ignore signals until they return, so only a process can be stopped
promptly.
"""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import sys
import time
import traceback
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from exact_scrm.errors import LimitReached, ScrmError
from exact_scrm.runtime.budget import checkpoint, current_budget, limits

Task = TypeVar("Task")
Result = TypeVar("Result")
Send = Callable[[Any], None]

# Elsewhere fork is missing, or unsafe with the system's libraries.
_CAN_FORK = sys.platform == "linux"
_PR_SET_PDEATHSIG = 1


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _die_with_parent(parent: int) -> None:
    if _CAN_FORK:
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)


def _child_main(pipe: Connection, parent: int, job: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _die_with_parent(parent)
    outcome: tuple[str, Any]
    try:
        outcome = ("done", job(lambda message: pipe.send(("message", message)), *arguments))
    except ScrmError as error:
        outcome = ("error", error)
    except MemoryError:
        outcome = ("error", LimitReached("the work ran out of memory"))
    except KeyboardInterrupt:  # PPL installs its own handler on import; the parent has the signal too.
        outcome = ("error", KeyboardInterrupt())
    except Exception:
        outcome = ("error", RuntimeError("a worker process failed:\n" + traceback.format_exc()))
    pipe.send(outcome)


def _run_pickled(send: Send, pickled: bytes) -> Any:
    job, arguments = pickle.loads(pickled)
    return job(send, *arguments)


class _Child:
    """job(send, *arguments), running in another process."""

    def __init__(self, job: Callable[..., Any], *arguments: Any) -> None:
        context: Any = multiprocessing.get_context("fork" if _CAN_FORK else "spawn")
        if not _CAN_FORK:  # A user's check is often a closure, which pickle cannot send.
            import cloudpickle

            job, arguments = _run_pickled, (cloudpickle.dumps((job, arguments)),)
        self.pipe, theirs = context.Pipe(duplex=False)
        self._process = context.Process(target=_child_main, args=(theirs, os.getpid(), job, arguments))
        self._process.start()
        theirs.close()

    def receive(
        self, seconds: float = float("inf"), on_wait: Callable[[], None] | None = None
    ) -> tuple[bool, Any]:
        """(whether the job has ended, its message or its result). Raises what the job raised."""
        deadline = time.monotonic() + seconds
        while not self.pipe.poll(max(0, min(deadline - time.monotonic(), 0.2))):
            if time.monotonic() >= deadline:
                raise LimitReached("the time limit was reached")
            if on_wait:
                on_wait()
        try:
            kind, payload = self.pipe.recv()
        except (EOFError, OSError):
            self._process.join()
            code = self._process.exitcode
            raise LimitReached(f"a worker process died (status {code}), most likely out of memory") from None
        if kind == "error":
            raise payload
        return kind == "done", payload

    def close(self) -> None:
        with suppress(ProcessLookupError):
            self._process.kill()
        self._process.join()
        self.pipe.close()


def supervise(
    job: Callable[..., Result],
    *arguments: Any,
    seconds: float | None = None,
    on_message: Send | None = None,
    on_wait: Callable[[], None] | None = None,
) -> Result:
    """Run job(send, *arguments) in a process that is killed after `seconds` or on Ctrl-C."""
    deadline = time.monotonic() + (float("inf") if seconds is None else seconds)
    with closing(_Child(job, *arguments)) as child:
        while True:
            ended, payload = child.receive(deadline - time.monotonic(), on_wait)
            if ended:
                return payload
            if on_message:
                on_message(payload)


def _send_each(send: Send, function: Callable[[Any], Any], tasks: Sequence[Any]) -> None:
    with limits(workers=1, progress=lambda status: None):
        send(None)  # The clock starts now, not while a spawned process loads.
        for task in tasks:
            send(function(task))


def each_within(
    function: Callable[[Task], Result], tasks: Sequence[Task], seconds: float
) -> Generator[Result | LimitReached, None, None]:
    """function(task) for each task in order, or a LimitReached where it takes too long or crashes."""
    done = 0
    while done < len(tasks):
        with closing(_Child(_send_each, function, tasks[done:])) as child:
            child.receive()
            is_running = True
            while is_running and done < len(tasks):
                try:
                    result = child.receive(min(seconds, current_budget().deadline - time.monotonic()))[1]
                except LimitReached as error:
                    result, is_running = error, False
                checkpoint()  # If the whole budget ran out, that is not this task's time-out.
                done += 1
                yield result


def _work_through(send: Send, function: Callable[[Any], Any], tasks: Sequence[Any], counter: Any) -> None:
    with limits(workers=1, progress=lambda status: None):
        while True:
            with counter.get_lock():
                index = counter.value
                counter.value += 1
            if index >= len(tasks):
                return
            send((index, function(tasks[index])))


def ordered_map(
    function: Callable[[Task], Result], tasks: Sequence[Task], label: str
) -> Generator[Result, None, None]:
    """function(task) for each task in order, on as many processes as the budget allows.

    The results do not depend on that number as long as `function` keeps no state between tasks.
    """
    workers = min(current_budget().workers, len(tasks))
    if workers <= 1 or not _CAN_FORK:
        for index, task in enumerate(tasks):
            checkpoint(f"{label}: {index} of {len(tasks)}")
            yield function(task)
        return
    counter = multiprocessing.get_context("fork").Value("q", 0)
    children: list[_Child] = []
    try:
        children.extend(_Child(_work_through, function, tasks, counter) for _ in range(workers))
        running = {child.pipe: child for child in children}
        finished: dict[int, Result] = {}
        for index in range(len(tasks)):
            while index not in finished:
                checkpoint(f"{label}: {index} of {len(tasks)}")
                for pipe in wait(list(running), 0.2):
                    ended, payload = running[pipe].receive()
                    if ended:
                        del running[pipe]
                    else:
                        finished[payload[0]] = payload[1]
            yield finished.pop(index)
    finally:
        for child in children:
            child.close()
