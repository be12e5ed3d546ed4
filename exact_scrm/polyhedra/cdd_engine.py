"""Extreme rays by pycddlib in GMP mode."""

from __future__ import annotations

from collections.abc import Sequence

import cdd
import cdd.gmp

from exact_scrm.polyhedra.engines import Generators
from exact_scrm.rationals import Row, integer_row


class Cone:
    """A cone in the making. cddlib cannot add rows to a finished conversion, so each request starts anew."""

    def __init__(self, width: int) -> None:
        # A matrix without rows would lose its width.
        self._rows = [(0,) * (width + 1)]

    def add(self, rows: Sequence[Row]) -> None:
        self._rows += [(0, *row) for row in rows]

    def generators(self) -> Generators:
        given = cdd.gmp.matrix_from_array(self._rows, rep_type=cdd.RepType.INEQUALITY)
        found = cdd.gmp.copy_generators(
            cdd.gmp.polyhedron_from_matrix(given, row_order=cdd.RowOrderType.MIN_INDEX)
        )
        rays: list[Row] = []
        lines: list[Row] = []
        linear = found.lin_set
        for index, row in enumerate(found.array):
            if any(row[1:]):  # The apex is listed only sometimes.
                (lines if index in linear else rays).append(integer_row(row[1:]))
        return Generators(rays, lines)
