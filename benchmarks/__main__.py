import argparse
import os
import sys
from collections import defaultdict
from importlib import import_module
from statistics import geometric_mean

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from benchmarks.jobs import JOBS, Row
from benchmarks.reach import reach
from exact_scrm import limits
from exact_scrm.runtime.processes import available_cores

TARGETS = {
    "dense-step": 4,
    "direct-step": 100,
    "solve": 10,
    "hull": 3,
    "games": 1 / 3,
    "lp-cdd": 20,
    "lp-qsopt": 1,
    "check": 1 / 2,
}
ON_DEMAND = (
    "branching.guided",
    "lp.highs",
    "polyhedra.bitset_engine",
    "polyhedra.cdd_engine",
    "conic.estimates",
)


def ratio(row: Row) -> float:
    return row.theirs.seconds / row.ours.seconds


def line(row: Row) -> str:
    sides = [
        f"{m.seconds:8.3f} s {m.megabytes:5.0f} MB" if m.has_finished else f"over {m.seconds:3.0f} s{'':9}"
        for m in row[2:]
    ]
    return f"{row.table:12}{row.instance:34} ours {sides[0]}  peer {sides[1]}  ratio {ratio(row):8.2f}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run bench", description="A ratio is the peer's time over ours.")
    parser.add_argument(
        "jobs", nargs="*", metavar="JOB", help=f"{', '.join(JOBS)} (default: all these), or reach"
    )
    parser.add_argument("--limit", type=float, default=60, help="seconds for each of our calls (default 60)")
    arguments = parser.parse_args()
    if unknown := set(arguments.jobs) - {*JOBS, "reach"}:
        parser.error(f"there is no job {min(unknown)}")
    for module in ON_DEMAND:  # Neither side's imports are timed.
        import_module(f"exact_scrm.{module}")
    tables, disagreements = defaultdict(list), 0
    with limits(workers=available_cores()):
        for name in arguments.jobs or JOBS:
            for row in reach(arguments.limit) if name == "reach" else JOBS[name](arguments.limit):
                if isinstance(row, str):
                    print(row, flush=True)
                    continue
                differs = (
                    row.ours.has_finished and row.theirs.has_finished and row.ours.answer != row.theirs.answer
                )
                print(line(row) + "  THE ANSWERS DIFFER" * differs, flush=True)
                tables[row.table].append(row)
                disagreements += differs
    for table, rows in tables.items():
        ratios, peak = list(map(ratio, rows)), max(row.ours.megabytes or 0 for row in rows)
        late = [sum(not side.has_finished for side in sides) for sides in list(zip(*rows))[2:]]
        mean = f"geometric mean {geometric_mean(ratios):8.2f} (target {TARGETS[table]:.2f})"
        spread = f"from {min(ratios):.2f} to {max(ratios):.1f}; time-outs ours {late[0]}, peer {late[1]}"
        print(f"{table:12} {len(rows):3} cases, {mean}, {spread}; our peak {peak:.0f} MB")
    return int(disagreements > 0)


if __name__ == "__main__":
    sys.exit(main())
