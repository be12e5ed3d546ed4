"""QuantEcon's floating-point Lemke (pip install quantecon), driven with two classes of LCPs."""

import numpy as np
from quantecon.optimize import lcp_lemke

from exact_scrm import LCP
from exact_scrm.crosscheck import find_failure
from exact_scrm.strategies import lcps


def lemke(lcp: LCP):
    """None claims that there is no solution. A secondary ray proves that only for special M."""
    result = lcp_lemke(np.array(lcp.M, dtype=float), np.array(lcp.q, dtype=float))
    return result.z if result.success else None


for kind in ("p", "planted"):
    print(f"{kind}: {find_failure(lemke, lcps(kind), examples=300) or 'no failure in 300 examples'}")
