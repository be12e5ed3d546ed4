"""The largest size that each job finishes within the limit, certificate included."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from benchmarks import families
from benchmarks.measuring import measure
from exact_scrm import bound, formulate, hull, relax, solve


def _mip(family: str, size: int, seed: int) -> Any:
    return formulate(families.lcp(family, size, seed), "mip-alpha")


def _bounded(operator: str, steps: int) -> Callable[[int, int], Any]:
    return lambda size, seed: bound(_mip("mixed", size, seed), operator, steps, [1] * (size + 1) + [0] * size)


LADDERS: dict[str, tuple[Callable[[int, int], Any], Sequence[int]]] = {
    "solve, mixed": (lambda size, seed: solve(families.lcp("mixed", size, seed)), range(40, 200, 10)),
    "solve, pd": (lambda size, seed: solve(families.lcp("pd", size, seed)), range(100, 1000, 100)),
    "hull, mixed": (lambda size, seed: hull(families.lcp("mixed", size, seed)), range(20, 200, 10)),
    "hull, many": (lambda size, seed: hull(families.lcp("many", size, seed)), range(12, 100, 4)),
    "all equilibria": (lambda size, seed: solve(families.game(size, seed), all=True), range(16, 100, 2)),
    "relax n0, mixed": (lambda size, seed: relax(families.lcp("mixed", size, seed), "n0"), range(5, 100)),
    "relax n, mixed": (lambda size, seed: relax(_mip("mixed", size, seed), "n"), range(2, 100)),
    "bound n, 1 step, mixed": (_bounded("n", 1), range(10, 100, 10)),
    "bound n-plus, 1 step, mixed": (_bounded("n-plus", 1), range(4, 100, 4)),
}


def _complete(result: Any) -> bool:
    return bool(result.certificate().to_text()) and not getattr(result, "limit", None)


def reach(limit: float) -> Iterator[str]:
    """A size counts if all its seeds finish."""
    for name, (job, sizes) in LADDERS.items():
        best = "none of these sizes"
        for size in sizes:
            found = []
            for seed in families.SEEDS:
                found.append(measure(lambda: _complete(job(size, seed)), limit))  # noqa: B023
                if not found[-1].answer:
                    break
            if not found[-1].answer:
                break
            seconds, megabytes = max(m.seconds for m in found), max(m.megabytes for m in found)
            best = f"{size}, in at most {seconds:.1f} s and {megabytes:.0f} MB"
        yield f"{name:28} {best}; " + ("no larger size was tried" if found[-1].answer else f"not {size}")
