"""Branching with one exact LP per node: for what floats cannot settle, such as degenerate solutions."""

from __future__ import annotations

from exact_scrm.branching.tree import FACE, Node, Search, Task
from exact_scrm.certificates import packed
from exact_scrm.lp import sparse
from exact_scrm.lp.interior import relative_interior


def search_exactly(task: Task, start: Node) -> Search:
    """If a relative interior point of a face satisfies every disjunction, the whole face does."""
    system, rows = task.system, [sparse(row) for row in task.rows]
    search, stack = Search(), [start]
    while stack:
        zero, positive = stack.pop()
        point, multipliers = relative_interior(system.width, rows, zero | task.equations)
        if any(multipliers[index] for index in positive):
            search.tree.append(packed(multipliers[index] for index in task.listed))
        elif (terms := system.violated(point)) is not None:
            row = next(index for index in terms if index not in positive)
            search.tree.append(row)
            stack.append(Node(zero | system.forced_by(row, positive | {row}), positive | {row}))
            stack.append(Node(zero | {row}, positive))
        elif task.wants_all:
            search.tree.append(FACE)
            search.faces.append(system.face(zero))
        else:
            return Search(point=point)
    return search
