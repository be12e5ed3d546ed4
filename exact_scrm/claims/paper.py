"""The paper's claims, in its order."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType

from exact_scrm.claims import cone_claims, general_claims, lifting_claims, mixed_integer_claims
from exact_scrm.claims.statement import Claim
from exact_scrm.errors import InputError
from exact_scrm.rationals import quoted

_MODULES = (general_claims, mixed_integer_claims, lifting_claims, cone_claims)
CLAIMS: Mapping[str, Claim] = MappingProxyType(
    {item.id: item for module in _MODULES for item in vars(module).values() if isinstance(item, Claim)}
)


def named(claim: Claim | str) -> Claim:
    if isinstance(claim, Claim):
        return claim
    if not isinstance(claim, str) or claim not in CLAIMS:
        raise InputError(f"there is no claim {quoted(claim)}; the paper's are {', '.join(CLAIMS)}")
    return CLAIMS[claim]
