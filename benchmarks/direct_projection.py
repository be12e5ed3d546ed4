"""One step of N̂ by pycddlib alone: the lifted polyhedron of §1, and its two direct projections."""

from fractions import Fraction
from itertools import combinations_with_replacement
from typing import Any

import cdd
import cdd.gmp

from exact_scrm import Formulation


def _inequalities(rows: list[list[Any]], equations: int = 0) -> Any:
    return cdd.gmp.matrix_from_array(rows, lin_set=range(equations), rep_type=cdd.RepType.INEQUALITY)


def lifted_matrix(formulation: Formulation) -> Any:
    """In (v, V), with D₀ = ± the 0-1 coordinates, or ± all coordinates if there are none."""
    c0, count = formulation.c0, len(formulation.variables)
    places = list(combinations_with_replacement(range(count + 1), 2))

    def linearised(left: Any, right: Any) -> list[Any]:
        return [left[i] * right[j] + (left[j] * right[i] if i != j else 0) for i, j in places]

    def unit(index: int, sign: int = 1) -> list[int]:
        return [sign * (k == index) for k in range(count)]

    directions = [unit(index, sign) for index in formulation.binary or range(count) for sign in (1, -1)]
    factors = [[1, *[0] * count], *[[c0.support(d), *[-entry for entry in d]] for d in directions]]
    equations = [linearised(factor, row) for factor in factors for row in c0.equations()]
    equations += [[form.get(place, 0) for place in places] for form in formulation.vanishing]
    rows = [linearised(factor, row) for factor in factors for row in c0.inequalities() or factors[:1]]
    rows += [[-form.get(place, 0) for place in places] for form in formulation.nonpositive]
    return _inequalities([list(map(Fraction, row)) for row in equations + rows], len(equations))


def by_generators(lifted: Any, count: int) -> Any:
    """List the lifted generators, drop V, and convert back."""
    generators = cdd.gmp.copy_generators(cdd.gmp.polyhedron_from_matrix(lifted))
    kept = {tuple(row[: count + 1]) for row in generators.array if any(row[: count + 1])}
    if not kept:
        return _inequalities([[-1, *[0] * count]])
    shadow = cdd.gmp.matrix_from_array(sorted(kept), rep_type=cdd.RepType.GENERATOR)
    return cdd.gmp.copy_inequalities(cdd.gmp.polyhedron_from_matrix(shadow))


def by_block_elimination(lifted: Any, count: int) -> Any:
    """Eliminate V through the extreme rays of the projection cone, and remove what is redundant."""
    shadow = cdd.gmp.block_elimination(lifted, range(count + 1, len(lifted.array[0])))
    shadow.rep_type = cdd.RepType.INEQUALITY
    cdd.gmp.matrix_canonicalize(shadow)
    return shadow
