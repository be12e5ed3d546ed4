import json
import os
import signal
import subprocess
import time

import pytest
from hypothesis import assume
from hypothesis import strategies as st

from exact_scrm import LCP, InputError, check, limits, relax, solve
from exact_scrm.claims import Outcome, claim, search
from exact_scrm.runtime import processes
from exact_scrm.strategies import lcps
from tests.support import COMMAND, ENVIRONMENT, ROOT, cli, cli_json, written


@claim(lcps(max_size=3))
def few_solutions(lcp):
    found = solve(lcp, all=True)
    return Outcome(len(found.solutions) < 4, bool(found.solutions), "there are four", [found])


SLOW_CLAIM = """
import time
from hypothesis import strategies as st
from exact_scrm.claims import claim

@claim(st.integers(0, 999))
def small(n):
    time.sleep(0.01)
    print("chatter")
    assert n < 995
"""


def test_theorem_4_2_falls_without_a_stored_example():
    found = search("theorem-4.2", size=4, seed=2)
    lcp = found.counterexample.instance
    assert sum(abs(entry) for row in (*lcp.M, lcp.q) for entry in row) <= 9
    assert relax(lcp, "facet-lift").rank not in range(5)
    assert all(map(check, found.counterexample.certificates))


def test_the_same_result_for_any_number_of_workers():
    results = []
    for workers in (1, 2, 3):
        with limits(workers=workers):
            results.append(search(few_solutions, seed=5).to_json())
    assert results[0] == results[1] == results[2]
    assert results[0]["status"] == "refuted"
    assert search(few_solutions, seed=6).to_json()["counts"] != results[0]["counts"]


def test_platforms_without_fork(monkeypatch):
    expected = [
        search(name, seed=0, size=size, examples=5).to_json()
        for name, size in ((few_solutions, None), ("lcp-alpha", 2))
    ]
    monkeypatch.setattr(processes, "_CAN_FORK", False)
    assert [
        search(name, seed=0, size=size, examples=5).to_json()
        for name, size in ((few_solutions, None), ("lcp-alpha", 2))
    ] == expected


def test_time_outs_and_crashes_are_counted_and_never_pass():
    @claim(st.integers(0, 3))
    def stuck(n):
        if n == 0:
            os.kill(os.getpid(), signal.SIGKILL)
        time.sleep(60)

    found = search(stuck, seed=0, examples=8, seconds_each=0.05)
    assert (found.status, found.counts["timed_out"], found.timed_out) == ("undecided", 8, tuple(range(8)))


def test_assertions_assumptions_and_filters():
    @claim(st.integers(0, 100).filter(lambda n: n % 7))
    def bounded(n):
        assume(n != 51)
        assert n < 50, "too large"

    found = search(bounded, seed=0).counterexample
    assert found.instance == 50
    assert found.reason.startswith("too large")


@pytest.mark.parametrize(
    ("check_", "cause"), [(lambda n: 1 / 0, "ZeroDivisionError"), (lambda n: [n], "must return a bool")]
)
def test_a_broken_check_is_an_error_not_a_counterexample(check_, cause):
    with pytest.raises(InputError, match=cause):
        search(claim(st.integers())(check_), seed=0)


def test_a_finished_state_is_returned_and_a_short_one_extended(tmp_path):
    state = tmp_path / "state.json"
    assert search(few_solutions, seed=5, examples=3, state=state).counterexample is None
    resumed = search(few_solutions, state=state)
    assert (
        resumed.to_json()
        == search(few_solutions, seed=5).to_json()
        == search(few_solutions, state=state).to_json()
    )
    with pytest.raises(InputError, match="seed 5, not 6"):
        search(few_solutions, seed=6, state=state)
    with pytest.raises(InputError, match="no search state"):
        search(few_solutions, state=written(tmp_path, "other.json", {"M": [[1]], "q": [1]}))


def test_a_released_state_opens_whole(tmp_path):
    """The file was written by the first release. Never regenerate it."""
    stored = (ROOT / "tests" / "claims" / "state_version_1.json").read_text()
    found = search("implicit-terminates", state=(path := written(tmp_path, "state.json", stored)))
    assert (found.seed, found.counterexample.instance) == (0, LCP([[1]], [0]))
    assert check(found.certificate())
    assert json.loads(path.read_text()) == json.loads(stored)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_resuming_after_a_kill(tmp_path):
    name, state = f"{written(tmp_path, 'mine.py', SLOW_CLAIM)}:small", tmp_path / "state.json"
    options = ["search", name, "--seed", "3", "--workers", "1"]
    whole = cli_json(*options, status=1)
    with subprocess.Popen(
        [*COMMAND, *options, "--state", state], env=ENVIRONMENT, stderr=subprocess.DEVNULL
    ) as process:
        wait_until(lambda: state.exists() and json.loads(state.read_text())["counts"]["nontrivial"])
        process.kill()
    assert 0 < json.loads(state.read_text())["counts"]["nontrivial"] < whole["counts"]["nontrivial"]
    assert cli_json("search", name, "--state", state, status=1) == whole
    assert whole["counterexample"] == 995


def test_a_dask_cluster_that_loses_a_worker(tmp_path):
    distributed = pytest.importorskip("distributed")
    name, state = f"{written(tmp_path, 'mine.py', SLOW_CLAIM)}:small", tmp_path / "state.json"
    options = ["search", name, "--seed", "3", "--json"]
    settings = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": None,
        "local_directory": tmp_path,
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        distributed.Client(cluster) as client,
    ):
        pids = client.run(os.getpid)
        command = [*COMMAND, *options, "--scheduler", cluster.scheduler_address, "--state", state]
        with subprocess.Popen(command, env=ENVIRONMENT, stdout=subprocess.PIPE) as process:
            wait_until(lambda: any(client.processing().values()))
            busy = next(address for address, tasks in client.processing().items() if tasks)
            os.kill(pids[busy], signal.SIGKILL)
            assert process.poll() is None
            output = process.communicate(timeout=200)[0]
        assert busy not in client.nthreads()
    assert json.loads(output) == json.loads(cli(*options, status=1).stdout)
