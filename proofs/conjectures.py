"""Claims beyond the paper's own. Hunt with: exact-scrm search proofs/conjectures.py:NAME --size L"""

from exact_scrm import LCP, formulate, hull, relax
from exact_scrm.claims import Outcome, claim
from exact_scrm.strategies import lcps


def of_size(size: int):
    return lcps(min_size=size, max_size=size, max_entry=2)


def stall_and_best_alpha(lcp: LCP):
    """The runs of Algorithm 4.1 under both readings, as far as needed, and the hull with its α*."""
    runs = [relax(lcp, "facet-lift")]
    exact = hull(lcp)
    best = max(vertex[-1] for vertex in exact.polyhedron.vertices())
    if runs[0].outcome == "stalled" and runs[0].steps[-1].alpha > best:
        runs.append(relax(lcp, "facet-lift", keep_redundant=True))
    return runs, exact, best


@claim(of_size, size=4, expected="refuted")
def stall_keeps_alpha(lcp: LCP) -> Outcome:
    """Where Algorithm 4.1 stalls, its bound on α is α* all the same."""
    runs, exact, best = stall_and_best_alpha(lcp)
    last = runs[-1]
    is_loose = last.outcome == "stalled" and last.steps[-1].alpha > best
    reason = f"the fixed point has α = {last.steps[-1].alpha}, but α* = {best}"
    return Outcome(not is_loose, runs[0].outcome == "stalled", reason, [*runs, exact])


@claim(of_size, size=4, expected="refuted")
def stall_detects_unsolvable(lcp: LCP) -> Outcome:
    """Where the LCP has no solution, Algorithm 4.1 brings the bound on α down to 0."""
    runs, exact, best = stall_and_best_alpha(lcp)
    last = runs[-1]
    is_blind = best == 0 and last.outcome == "stalled" and last.steps[-1].alpha > 0
    reason = f"there is no solution, but the fixed point has α = {last.steps[-1].alpha}"
    return Outcome(not is_blind, best == 0 and runs[0].steps[0].alpha > 0, reason, [*runs, exact])


@claim(of_size, size=2)
def implicit_shrinks_slowly(lcp: LCP) -> Outcome:
    """On the implicit form C_k of N̂ contains C₀/(k + 1), even with the facets of C₀ as directions."""
    run = relax(formulate(lcp, "implicit"), "n", 2, directions="facets")
    c0 = run.steps[0].polyhedron
    holds = all(
        [entry / (step.index + 1) for entry in vertex] in step.polyhedron
        for step in run.steps
        for vertex in c0.vertices()
    )
    return Outcome(holds, run.rank != 0, "a step cuts into C₀/(k + 1)", [run])
