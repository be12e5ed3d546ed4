"""Seeded instances."""

import json
import os
import random
from itertools import combinations
from pathlib import Path

from exact_scrm import LCP, Game, GeneralSet, problem_from_json, read_problem

FAMILIES = ("mixed", "many", "pd")
SEEDS = range(3)


def _table(generator: random.Random, height: int, width: int, low: int, high: int) -> list[list[int]]:
    return [[generator.randint(low, high) for _ in range(width)] for _ in range(height)]


def lcp(family: str, size: int, seed: int) -> LCP:
    generator = random.Random(f"{family} {size} {seed}")
    entries, offsets = {"mixed": ((-5, 5), (-5, 5)), "many": ((-9, -1), (5, 9)), "pd": ((-2, 2), (-5, 2))}[
        family
    ]
    M = _table(generator, size, size, *entries)
    if family == "pd":
        M = [[sum(a * b for a, b in zip(M[i], M[j])) + (i == j) for j in range(size)] for i in range(size)]
    return LCP(M, _table(generator, 1, size, *offsets)[0])


def lcps(families: tuple[str, ...], sizes: tuple[int, ...]) -> dict[str, LCP]:
    return {
        f"{name}-{size}/{seed}": lcp(name, size, seed)
        for name in families
        for size in sizes
        for seed in SEEDS
    }


def game(size: int, seed: int) -> Game:
    generator = random.Random(f"game {size} {seed}")
    return Game(_table(generator, size, size, 0, 99), _table(generator, size, size, 0, 99))


def clique(size: int) -> GeneralSet:
    rows = [[1, *[-(k in edge) for k in range(size)]] for edge in combinations(range(size), 2)]
    return GeneralSet(rows, binary=range(size), objective=[1] * size)


def from_corpus(*names: str) -> dict[str, LCP]:
    """Siconos files and reference cases by name; none where EXACT_SCRM_CORPUS is not set."""
    if not (folder := os.environ.get("EXACT_SCRM_CORPUS")):
        print(f"EXACT_SCRM_CORPUS is not set: leaving out {', '.join(names)}")
        return {}
    cases = {
        case["name"]: case["problem"]
        for case in json.loads(Path(folder, "reference.json").read_text())["relax"]
    }
    return {
        name: problem_from_json(cases[name])
        if name in cases
        else read_problem(Path(folder, "siconos", f"lcp_{name}.dat"))
        for name in names
    }
