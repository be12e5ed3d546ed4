"""pycddlib's floating-point mode, on the polygon of https://github.com/cddlib/cddlib/issues/67."""

import cdd

from exact_scrm import Polyhedron
from exact_scrm.crosscheck import crosscheck

ROWS = [
    [-0.5367662906646729, 0.9292178750038147, 0.36953237652778625],
    [0.39611172676086426, 0.058287363499403, -0.9982998371124268],
    [-0.17240175604820251, -0.0582873672246933, 0.9982998371124268],
    [-0.45, 1, 0],
    [0.45, 0, -1],
    [-0.35, 0, 1],
]

given = cdd.matrix_from_array(ROWS, rep_type=cdd.RepType.INEQUALITY)
floating = cdd.copy_generators(cdd.polyhedron_from_matrix(given))
print(crosscheck(Polyhedron(inequalities=ROWS), floating))
