"""A claim of one's own: exact-scrm search examples/conjecture.py --size 3"""

from exact_scrm import LCP, relax
from exact_scrm.claims import Outcome, claim
from exact_scrm.strategies import lcps


@claim(lambda size: lcps("many", min_size=size, max_size=size))
def one_step_is_enough(lcp: LCP) -> Outcome:
    """With M < 0 < q, one step of N0 gives the hull."""
    run = relax(lcp, "n0")
    return Outcome(run.rank in (0, 1), run.rank != 0, f"the rank is {run.rank}", [run])
