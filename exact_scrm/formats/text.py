"""The one place where a file's bytes become text, and its tokens become numbers."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from exact_scrm.errors import InputError
from exact_scrm.rationals import parse_rational, quoted, whole_number
from exact_scrm.runtime.files import FilePath

MAX_BYTES = 2**28
MAX_ENTRIES = 25_000_000
"""Of one matrix: a sparse or compressed file can declare far more than it holds."""

NumberReader = Callable[[str, str], Fraction]
"""(token, place) ↦ value."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a]")


class FileNote(UserWarning):
    """Something in a file was read in one of two possible ways, or has no effect."""


def read_bytes(path: FilePath) -> bytes:
    try:
        with open(path, "rb") as stream:
            is_small = os.fstat(stream.fileno()).st_size <= MAX_BYTES
            content = stream.read(MAX_BYTES + 1) if is_small else b""
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if not is_small or len(content) > MAX_BYTES:
        raise InputError(f"the file is over the limit of {MAX_BYTES} bytes")
    return content


def decode(content: bytes) -> str:
    """Text with \\n for every line end. Numbers are ASCII, so a legacy code page can only garble prose."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"the file is not valid {encoding.upper()} text at byte {error.start}") from None
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("the file is not text, and no .npz or .mat file")
    text = _INVISIBLE.sub("", text).replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _as_double(token: str, place: str) -> Fraction:
    value = parse_rational(token, place)
    try:
        return value if "/" in token else Fraction(float(value))
    except OverflowError:
        raise InputError(f"{place}: {quoted(token)} is too large for a double") from None


def number_reader(decimals: str) -> NumberReader:
    if decimals not in ("written", "doubles"):
        raise InputError(f"decimals: {quoted(decimals)} is neither written nor doubles")
    return parse_rational if decimals == "written" else _as_double


def check_entries(count: int, what: str) -> None:
    if count > MAX_ENTRIES:
        raise InputError(f"{what} is over the limit of {MAX_ENTRIES} entries")


class Token(NamedTuple):
    text: str
    line: int

    def place(self, what: str) -> str:
        return f"line {self.line}, {what}"


def words(text: str) -> Iterator[Token]:
    return (Token(word, number) for number, line in enumerate(text.split("\n"), 1) for word in line.split())


class Tokens:
    """A stream of tokens whose errors say what was expected, and where."""

    def __init__(self, tokens: Iterator[Token], read: NumberReader) -> None:
        self._tokens, self._read = tokens, read
        self.upcoming = next(tokens, None)

    def take(self, what: str) -> Token:
        if (token := self.upcoming) is None:
            raise InputError(f"the file ends before {what}")
        self.upcoming = next(self._tokens, None)
        return token

    def number(self, what: str) -> Fraction:
        token = self.take(what)
        return self._read(token.text, token.place(what))

    def count(self, what: str, below: int | None = MAX_BYTES) -> int:
        token = self.take(what)
        return whole_number(token.text, token.place(what), below)
