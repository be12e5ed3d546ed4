"""scipy's Qhull, driven to its smallest failure on points that are nearly in line."""

import numpy as np
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

from exact_scrm import Polyhedron
from exact_scrm.crosscheck import find_failure


def vertices_by_qhull(polygon: Polyhedron) -> dict:
    points = np.array(polygon.vertices(), dtype=float)
    return {"vertices": points[ConvexHull(points).vertices]}


# A triangle, and a point 2^-k below its base. All coordinates are doubles, so Qhull gets the exact input.
polygons = st.builds(
    lambda x, k: Polyhedron(vertices=[[0, 0], [8, 0], [0, 8], [x, -(2.0**-k)]]),
    st.integers(1, 7),
    st.integers(0, 60),
)
print(find_failure(vertices_by_qhull, polygons))
