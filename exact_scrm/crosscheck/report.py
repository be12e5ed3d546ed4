"""What a cross-check finds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from exact_scrm.certificates import Certificate, extended_text
from exact_scrm.rationals import text

VERDICTS = ("exact", "close", "undecided", "wrong")
"""From best to worst."""


def _as_json(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [text(item) if type(item) is int else _as_json(item) for item in value]
    return extended_text(value) if isinstance(value, Fraction | float) else value


@dataclass(frozen=True)
class Finding:
    """One fact, the verdict that it alone would give, and its exact `witness` by name."""

    kind: str
    verdict: str
    message: str
    witness: Mapping[str, Any] = field(default_factory=dict)
    certificate: Certificate | None = field(default=None, repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "verdict": self.verdict, "message": self.message} | _as_json(self.witness)


@dataclass(frozen=True)
class Report:
    """True in a condition if the answer is exact or close."""

    findings: tuple[Finding, ...]
    tolerance: Fraction

    @property
    def verdict(self) -> str:
        """The worst of the findings' verdicts: exact, close, undecided or wrong."""
        return max((finding.verdict for finding in self.findings), key=VERDICTS.index, default="exact")

    def certificate(self) -> Certificate | None:
        """The certificate behind the worst finding that has one."""
        proved = [finding for finding in self.findings if finding.certificate]
        return (
            max(proved, key=lambda finding: VERDICTS.index(finding.verdict)).certificate if proved else None
        )

    def __bool__(self) -> bool:
        return self.verdict in ("exact", "close")

    def __str__(self) -> str:
        return "\n".join(
            [self.verdict, *[f"  {finding.kind}: {finding.message}" for finding in self.findings]]
        )

    def to_json(self) -> dict[str, Any]:
        findings = [finding.to_json() for finding in self.findings]
        return {"verdict": self.verdict, "tolerance": text(self.tolerance), "findings": findings}
