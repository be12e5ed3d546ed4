"""A repr that shows a problem as one would type it."""

from __future__ import annotations

from typing import Any


def _typed(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {_typed(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_typed, value)) + "]"
    return value if isinstance(value, str) and value.removeprefix("-").isdecimal() else repr(value)


class Readable:
    def to_json(self) -> dict[str, Any]:
        raise NotImplementedError

    def __repr__(self) -> str:
        parts = (
            f"{key}={value if key == 'variables' else _typed(value)}" for key, value in self.to_json().items()
        )
        return f"{type(self).__name__}({', '.join(parts)})"

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        """Hypothesis and IPython would otherwise list a dataclass's fields."""
        printer.text(repr(self))
