"""The identities behind the proofs, on symbolic data of any dimension: ./run python proofs/identities.py

Each function returns pairs of expressions that must be equal. ⟨a, b⟩ is aᵀWb for a symbolic W.
"""

import sympy
from sympy import Identity, MatrixSymbol, Symbol

n = Symbol("n", integer=True, positive=True)
M, W = (MatrixSymbol(name, n, n) for name in "MW")
x, q, e, u, v, d = (MatrixSymbol(name, n, 1) for name in "xqeuvd")
eta, eta_bar = MatrixSymbol("eta", n, 1), MatrixSymbol("eta_bar", n, 1)
alpha, k, m = sympy.symbols("alpha k m", positive=True)


def inner(a, b):
    return a.T * W * b


def from_alpha_to_solution():
    """Theorem 6.1 (ii) and (iii), §3 and §4: x/α has the slack and the product of (α, x), scaled by
    1/α and 1/α².

    With W = eᵢeᵢᵀ the second is the statement for one pair of an LCP.
    """
    s = M * x + alpha * q
    return [(M * (x / alpha) + q, s / alpha), (inner(x / alpha, M * (x / alpha) + q), inner(x, s) / alpha**2)]


def from_solution_to_alpha():
    """Theorem 6.1 (ii): at (α, αx) the last row of C₀ is α(ζ + 1) ≤ 1, so α = 1/(ζ + 1) is feasible."""
    s, scaled, zeta = M * x + q, M * (alpha * x) + alpha * q, Symbol("zeta", nonnegative=True)
    return [
        (inner(eta_bar, alpha * x) + inner(eta, scaled), alpha * (inner(eta_bar, x) + inner(eta, s))),
        (inner(alpha * x, scaled), alpha**2 * inner(x, s)),
        ((alpha * zeta + alpha).subs(alpha, 1 / (zeta + 1)), 1),
    ]


def compactness():
    """Theorem 6.1 (i): if η̄ ± d/m lies in K*, then |⟨d, x⟩| ≤ m⟨η̄, x⟩ on K, and that is at most m on C₀."""
    return [
        (m * inner(eta_bar + sign * d / m, x), m * inner(eta_bar, x) + sign * inner(d, x)) for sign in (1, -1)
    ]


def lcp_alpha_row():
    """§4: the last row of LCP_α sums x, s and α, so LCP_α is (CP_α) with η = η̄ = e."""
    return [(e.T * (M + Identity(n)) * x + alpha * e.T * q, e.T * x + e.T * (M * x + alpha * q))]


def switches():
    """§2 and §3: with 0 ≤ x ≤ rz and 0 ≤ s ≤ r(1 − z) the right side is ≥ 0, so z ∈ {0, 1} gives xs = 0."""
    a, s, z, r = sympy.symbols("x s z r")
    return [(r**2 * z * (1 - z) - a * s, (r * z - a) * r * (1 - z) + a * (r * (1 - z) - s))]


def lifting_is_valid():
    """§4: where s = 0 and x = t > 0, the lifted row is t(u·ξ − a) at ξ = v/t, which is feasible in (P_j).

    So it is ≥ 0 there if a is the value of (P_j). The same holds with x and s exchanged.
    """
    t, s, a, b = sympy.symbols("t s a b")
    one = Identity(1)
    lifted = u.T * v - a * t * one - b * s * one
    return [
        (lifted.subs(s, 0), t * (u.T * (v / t) - a * one)),
        (lifted.subs(t, 0), s * (u.T * (v / s) - b * one)),
    ]


def rate_from_above():
    """§5: with X for x², the product (1/2 − x)(m − x) ≥ 0 and X ≤ 0 give x ≤ m/(1 + 2m)."""
    a, square, half = Symbol("x"), Symbol("X"), sympy.Rational(1, 2)
    product = sympy.expand((half - a) * (m - a)).subs(a**2, square)
    bound = m / (1 + 2 * m)
    return [(product - square, (half + m) * (bound - a)), (bound.subs(m, 1 / (2 * k + 2)), 1 / (2 * k + 4))]


def rate_from_below():
    """§5: for ε = 1/(k + 2) and c = d·v ≤ a, the factor εa/(a − εc) is 1/(k + 1) less a term ≥ 0."""
    a, c, epsilon = Symbol("a", positive=True), Symbol("c"), 1 / (k + 2)
    return [(epsilon * a / (a - epsilon * c), 1 / (k + 1) - (a - c) / ((k + 1) * ((k + 1) * a + a - c)))]


IDENTITIES = (
    from_alpha_to_solution,
    from_solution_to_alpha,
    compactness,
    lcp_alpha_row,
    switches,
    lifting_is_valid,
    rate_from_above,
    rate_from_below,
)


def is_identity(left, right) -> bool:
    difference = sympy.sympify(left - right)
    if isinstance(difference, sympy.MatrixExpr):
        return isinstance(difference.doit().expand().doit(), sympy.ZeroMatrix)
    return sympy.cancel(sympy.together(difference)) == 0


if __name__ == "__main__":
    for identity in IDENTITIES:
        if not all(is_identity(*pair) for pair in identity()):
            raise SystemExit(f"{identity.__name__}: not proved")
        print(f"{identity.__name__}: proved")
