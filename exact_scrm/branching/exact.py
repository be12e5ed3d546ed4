"""Settling a node by one exact LP: for what floats cannot, such as degenerate solutions."""

from __future__ import annotations

from exact_scrm.branching.tree import FACE, Node, Search, Task
from exact_scrm.certificates import packed
from exact_scrm.lp import sparse
from exact_scrm.lp.interior import relative_interior


def settle(task: Task, node: Node, found: Search) -> int | str:
    """The node's entry in the tree. A face, or the point that ends the search, goes to `found`.

    If a relative interior point of a face satisfies every disjunction, the whole face does.
    """
    system, rows = task.system, list(map(sparse, task.rows))
    point, multipliers = relative_interior(system.width, rows, node.zero | task.equations)
    if any(multipliers[index] for index in node.positive):
        return packed(multipliers[index] for index in task.listed)
    if (terms := system.violated(point)) is not None:
        return next(index for index in terms if index not in node.positive)
    if task.wants_all:
        found.faces.append(system.face(node.zero))
    else:
        found.point = point
    return FACE


def search_exactly(task: Task) -> Search:
    search, stack = Search(), [task.root]
    while stack:
        search.tree.append(entry := settle(task, node := stack.pop(), search))
        if search.point is not None:
            return Search(point=search.point)
        if isinstance(entry, int):
            stack += task.children(node, entry)[::-1]
    return search
