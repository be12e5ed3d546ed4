"""Complete search over the faces of a facial system, with a tree that proves it complete."""

from exact_scrm.branching.search import all_faces, facial_hull, find_point, maximize_over
from exact_scrm.branching.tree import Search

__all__ = ["Search", "all_faces", "facial_hull", "find_point", "maximize_over"]
