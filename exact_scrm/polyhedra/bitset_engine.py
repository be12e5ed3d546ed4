"""Extreme rays by double description on bit sets, for conversions that may be large.

cddlib and PPL test every pair of rays across a cut for adjacency. Here a few operations on long
integers find all rays that share enough rows with a given one, which is what makes tens of
thousands of rays affordable.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from operator import mul

from exact_scrm.polyhedra.engines import Generators
from exact_scrm.rationals import Row, dot, negated, primitive, unit
from exact_scrm.runtime.budget import check_size, checkpoint


def _bits(slots: Sequence[int], size: int) -> int:
    packed = bytearray(size // 8 + 1)
    for slot in slots:
        packed[slot >> 3] |= 1 << (slot & 7)
    return int.from_bytes(packed, "little")


def _crossing(inside: Row, above: int, outside: Row, below: int) -> Row:
    """The combination on which a row vanishes that has these values on the two."""
    return primitive([above * far - below * near for near, far in zip(inside, outside)])


class Cone:
    """span(lines) + cone(rays), minimal after every row. A ray lives in a slot; slots are reused."""

    def __init__(self, width: int) -> None:
        self._lines = [unit(width, index) for index in range(width)]
        self._rays: list[Row] = []  # () marks a free slot.
        self._rows_of: list[Row] = []
        self._slots_on: list[int] = []
        self._free: list[int] = []
        self._occupied = 0
        self._rank = 0

    def add(self, rows: Sequence[Row]) -> None:
        for row in rows:
            index = len(self._slots_on)
            self._slots_on.append(0)
            if line := self._absorb_line(row):
                self._mark(index, [slot for slot, ray in enumerate(self._rays) if ray])
                self._replace([], [(line, tuple(range(index)))])
                self._rank += 1
            else:
                self._cut(index, row)
            count = len(self._rays) - len(self._free)
            check_size(count, "vertices or facets in a conversion")
            checkpoint(f"converting: {index + 1} rows, {count} extreme rays")

    def generators(self) -> Generators:
        return Generators([ray for ray in self._rays if ray], list(self._lines), list(self._slots_on))

    def _absorb_line(self, row: Row) -> Row | None:
        """Take out a line on which the row grows, and shear the other generators into the row's kernel."""
        line = next((line for line in self._lines if dot(row, line)), None)
        if line is not None:
            self._lines.remove(line)
            line = line if dot(row, line) > 0 else negated(line)
            slope = dot(row, line)
            for group in (self._lines, self._rays):
                for position, generator in enumerate(group):
                    if value := dot(row, generator):
                        group[position] = _crossing(line, slope, generator, value)
        return line

    def _mark(self, index: int, slots: list[int]) -> None:
        self._slots_on[index] = _bits(slots, len(self._rays))
        for slot in slots:
            self._rows_of[slot] += (index,)

    def _cut(self, index: int, row: Row) -> None:
        rays, rows_of = self._rays, self._rows_of
        values = [sum(map(mul, row, ray)) for ray in rays]
        outside = [slot for slot, value in enumerate(values) if value < 0]
        self._mark(index, [slot for slot, value in enumerate(values) if not value and rays[slot]])
        inside = self._occupied ^ self._slots_on[index] ^ _bits(outside, len(rays))
        newcomers = []
        for far in outside:
            checkpoint()
            tight = set(rows_of[far])
            for near in self._adjacent(tight, inside):
                ray = _crossing(rays[near], values[near], rays[far], values[far])
                newcomers.append((ray, (*tight.intersection(rows_of[near]), index)))
        self._replace(outside, newcomers)

    def _adjacent(self, mine: set[int], pool: int) -> list[int]:
        """The slots in the pool that share an edge with the ray on the rows `mine`."""
        slots_on = self._slots_on
        # An edge lies on at least rank − 2 rows. missing[k] holds the rays that are off more than k of mine.
        missing = [0] * (len(mine) - max(self._rank - 2, 0) + 1)
        for index in mine:
            off = pool ^ (pool & slots_on[index])
            for k in range(len(missing) - 1, 0, -1):
                missing[k] |= missing[k - 1] & off
            missing[0] |= off
        candidates, result = pool ^ missing[-1], []
        while candidates:
            other = candidates.bit_length() - 1
            candidates ^= 1 << other
            theirs = self._rows_of[other]
            if min(len(mine), len(theirs)) >= self._rank:  # Both degenerate: counting is not enough.
                face = self._occupied
                for index in mine.intersection(theirs):
                    face &= slots_on[index]
                if face.bit_count() > 2:
                    continue
            result.append(other)
        return result

    def _replace(self, leaving: list[int], newcomers: list[tuple[Row, Row]]) -> None:
        losing: set[int] = set()
        gaining: defaultdict[int, list[int]] = defaultdict(list)
        for slot in leaving:
            self._rays[slot] = ()
            losing.update(self._rows_of[slot])
        self._occupied ^= _bits(leaving, len(self._rays))
        for index in losing:
            self._slots_on[index] &= self._occupied
        self._free += leaving
        for ray, rows in newcomers:
            if not self._free:
                self._free.append(len(self._rays))
                self._rays.append(())
                self._rows_of.append(())
            slot = self._free.pop()
            self._rays[slot], self._rows_of[slot] = ray, rows
            for index in rows:
                gaining[index].append(slot)
        size = len(self._rays)
        for index, slots in gaining.items():
            self._slots_on[index] |= _bits(slots, size)
        self._occupied = ((1 << size) - 1) ^ _bits(self._free, size)
