"""The double description method: the extreme rays of {x : rows·x ≥ 0, equations·x = 0}."""

from collections.abc import Iterator, Sequence
from math import gcd
from operator import mul

Row = tuple[int, ...]


def dot(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(map(mul, left, right))


def primitive(row: Sequence[int]) -> Row:
    divisor = gcd(*row)
    return tuple(row) if divisor <= 1 else tuple([entry // divisor for entry in row])


def combine(a: int, left: Row, b: int, right: Row) -> Row:
    return primitive([a * x + b * y for x, y in zip(left, right)])


def members(bits: int) -> Iterator[int]:
    """The elements of a set that is stored as the bits of an integer."""
    while bits:
        top = bits.bit_length() - 1
        yield top
        bits ^= 1 << top


class Cone:
    """Starts as all of R^width and is cut one row at a time.

    Invariant: the cone is span(lines) + cone(rays), and neither list has a redundant member.
    Rays are numbered. `tight[r]` is the set of rows that vanish on ray r, `on[i]` the set of rays
    on which row i vanishes.
    """

    def __init__(self, width: int, rows: Sequence[Row], equations: Sequence[Row] = ()) -> None:
        self.lines: list[Row] = [tuple([int(i == j) for i in range(width)]) for j in range(width)]
        self.rays: dict[int, Row] = {}
        self.tight: dict[int, int] = {}
        self.on: list[int] = []
        self.alive = 0
        self._spare: list[int] = []
        self._rank = 0
        for equation in equations:
            self._remove_line(equation)
        for row in rows:
            self.on.append(0)
            if line := self._remove_line(row):
                self.on[-1] = self.alive
                for number in self.rays:
                    self.tight[number] |= 1 << (len(self.on) - 1)
                self._add_ray(line, (1 << (len(self.on) - 1)) - 1)
                self._rank += 1
            else:
                self._cut(row)

    def _remove_line(self, row: Row) -> Row | None:
        """If the row varies along some line, slide all generators along it until the row vanishes on them."""
        slopes = [dot(row, line) for line in self.lines]
        index = next((i for i, slope in enumerate(slopes) if slope), None)
        if index is None:
            return None
        line, slope = self.lines.pop(index), slopes.pop(index)
        if slope < 0:
            line, slope = tuple([-entry for entry in line]), -slope
        self.lines = [combine(slope, other, -s, line) if s else other for other, s in zip(self.lines, slopes)]
        self.rays = {number: combine(slope, ray, -dot(row, ray), line) for number, ray in self.rays.items()}
        return line

    def _cut(self, row: Row) -> None:
        """Drop the rays that violate the row; each edge that crosses it gives a new ray."""
        bit = 1 << (len(self.on) - 1)
        values = {number: sum(map(mul, row, ray)) for number, ray in self.rays.items()}
        negative = [number for number, value in values.items() if value < 0]
        zero = [number for number, value in values.items() if not value]
        gone, level = sum(1 << number for number in negative), sum(1 << number for number in zero)
        positive = self.alive ^ gone ^ level
        created = [
            (combine(values[p], self.rays[n], -values[n], self.rays[p]), self.tight[n] & self.tight[p] | bit)
            for n in negative
            for p in self._neighbours(n, positive)
        ]
        for number in zero:
            self.tight[number] |= bit
        self.on[-1] = level
        touched = 0
        for number in negative:
            touched |= self.tight.pop(number)
            del self.rays[number]
        self.alive ^= gone
        for index in members(touched):
            self.on[index] &= self.alive
        self._spare += negative
        for ray, tight in created:
            self._add_ray(ray, tight)

    def _neighbours(self, number: int, among: int) -> Iterator[int]:
        """Rays that span a 2-face with this one: no third ray lies on all the rows that both lie on."""
        rows = [self.on[index] for index in members(self.tight[number])]
        # Such a pair shares at least rank − 2 rows. within[k]: rays off at most k of the rows so far.
        within = [among] * (len(rows) - max(self._rank - 2, 0) + 1)
        for on in rows:
            for k in range(len(within) - 1, 0, -1):
                within[k] = within[k] & on | within[k - 1]
            within[0] &= on
        for other in members(within[-1]):
            # Rank − 1 rows on a ray are independent, so any rank − 2 of them leave a 2-face.
            if self._rank - 1 in (len(rows), self.tight[other].bit_count()):
                yield other
                continue
            face = self.alive
            for index in members(self.tight[number] & self.tight[other]):
                face &= self.on[index]
            if face.bit_count() == 2:
                yield other

    def _add_ray(self, ray: Row, tight: int) -> None:
        number = self._spare.pop() if self._spare else len(self.rays)
        self.rays[number], self.tight[number] = ray, tight
        bit = 1 << number
        self.alive |= bit
        for index in members(tight):
            self.on[index] |= bit
