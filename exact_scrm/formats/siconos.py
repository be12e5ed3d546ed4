"""Siconos .dat files, dense and sparse-block."""

from __future__ import annotations

from fractions import Fraction
from itertools import islice, pairwise

from exact_scrm.errors import InputError
from exact_scrm.formats.text import NumberReader, Tokens, check_entries, words
from exact_scrm.problems import LCP
from exact_scrm.rationals import ZERO


def looks_like_siconos(text: str) -> bool:
    head = [token.text for token in islice(words(text[:10_000]), 4)]
    return len(head) == 4 and head[0].isdigit() and head[1] in ("0", "1") and head[0] == head[2] == head[3]


def parse_siconos(text: str, read: NumberReader) -> LCP:
    tokens = Tokens(words(text), read)
    size, storage = tokens.count("the size n"), tokens.count("the storage type")
    check_entries(size * size, "M")
    if storage not in (0, 1):
        raise InputError(f"the storage type is {storage}; Siconos files have 0 (dense) or 1 (sparse-block)")
    for what in ("rows", "columns") * (2 - storage):
        if (count := tokens.count(f"the number of {what}")) != size:
            raise InputError(f"M is declared with {count} {what}, but n is {size}")
    if storage:
        M = _blocks(tokens, size)
    else:
        columns = [[tokens.number(f"M[{i}][{j}]") for i in range(size)] for j in range(size)]
        M = [list(row) for row in zip(*columns)]
    return LCP(M, [tokens.number(f"q[{i}]") for i in range(size)])


def _rising(tokens: Tokens, count: int, what: str, start: list[int], end: int) -> list[int]:
    values = start + [tokens.count(what) for _ in range(count)]
    if values[:1] != [0] or values[-1] != end or values != sorted(values):
        raise InputError(f"{what} must rise from 0 to {end}")
    return values


def _blocks(tokens: Tokens, size: int) -> list[list[Fraction]]:
    count, height, width = (
        tokens.count(f"the number of {what}") for what in ("blocks", "block rows", "block columns")
    )
    row_ends = _rising(tokens, height, "the cumulative row sizes", [0], size)
    column_ends = _rising(tokens, width, "the cumulative column sizes", [0], size)
    filled, listed = (
        tokens.count("the number of row pointers", height + 2),
        tokens.count("the number of block columns"),
    )
    if listed != count:
        raise InputError(f"there are {count} blocks, but {listed} block columns")
    pointers = _rising(tokens, filled, "the row pointers", [], count)
    rows = (row for row, (start, end) in enumerate(pairwise(pointers)) for _ in range(start, end))
    places = list(zip([tokens.count("a block column", width) for _ in range(count)], rows))
    if len(set(places)) < count:
        raise InputError("two blocks have the same place")
    M = [[ZERO] * size for _ in range(size)]
    for index, (column, row) in enumerate(places):
        if (found := tokens.count(f"the index of block {index}")) != index:
            raise InputError(f"block {index} is numbered {found}")
        for j in range(column_ends[column], column_ends[column + 1]):
            for i in range(row_ends[row], row_ends[row + 1]):
                M[i][j] = tokens.number(f"M[{i}][{j}]")
    return M
