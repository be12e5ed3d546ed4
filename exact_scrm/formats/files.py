"""Reading and writing by path. The content tells the format; the suffix settles what it leaves open."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from exact_scrm.errors import InputError
from exact_scrm.formats.arrays import parse_arrays
from exact_scrm.formats.cdd_files import cdd_text, looks_like_cdd, parse_cdd
from exact_scrm.formats.gambit import parse_nfg
from exact_scrm.formats.json_files import (
    V_KEYS,
    describes_polyhedron,
    parse_json,
    polyhedron_from_json,
    problem_from_json,
)
from exact_scrm.formats.siconos import looks_like_siconos, parse_siconos
from exact_scrm.formats.tables import parse_lcp_table, parse_table
from exact_scrm.formats.text import decode, number_reader, read_bytes
from exact_scrm.polyhedra import Polyhedron
from exact_scrm.problems import GeneralSet, Problem
from exact_scrm.problems.formulate import require_problem
from exact_scrm.rationals import Matrix, matrix
from exact_scrm.runtime.files import FilePath, write_atomically

_BY_SUFFIX = {".json": "json", ".ine": "cdd", ".ext": "cdd", ".nfg": "nfg", ".dat": "siconos"}


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Errors in this block say which file they are about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _text_format(text: str, suffix: str) -> str:
    if re.match(r'\s*\{\s*["}]', text) or (suffix == ".json" and re.match(r"\s*[\[{]", text)):
        return "json"
    if re.match(r"\s*NFG\s+1\s", text):
        return "nfg"
    if looks_like_cdd(text):
        return "cdd"
    lengths = [len(line.split()) for line in text.split("\n") if line.strip()]
    is_table = set(lengths) == {len(lengths) + 1} or "," in text[:100].split("\n")[0]
    if looks_like_siconos(text) and not is_table:
        return "siconos"
    return "table" if suffix == ".dat" and is_table else _BY_SUFFIX.get(suffix, "table")


def _read(path: FilePath, decimals: str) -> Problem | Polyhedron:
    content, suffix, read = read_bytes(path), Path(path).suffix.lower(), number_reader(decimals)
    if content and (content.startswith(b"PK\3\4") or suffix == ".npz"):
        return problem_from_json(parse_arrays(content, "npz"))
    if content and (content.startswith(b"MATLAB ") or suffix == ".mat") and b"\0" in content[:200]:
        return problem_from_json(parse_arrays(content, "mat"))
    text = decode(content)
    kind = _text_format(text, suffix)
    if kind == "nfg":
        return parse_nfg(text, read)
    if kind in ("siconos", "table"):
        return (parse_siconos if kind == "siconos" else parse_lcp_table)(text, read)
    data = (parse_json if kind == "json" else parse_cdd)(text, read)
    if isinstance(data, dict) and set(data) in ({"polyhedron"}, {"hull"}):
        return polyhedron_from_json(*data.values())
    is_polyhedron = describes_polyhedron(data) and (kind == "cdd" or any(key in data for key in V_KEYS))
    return polyhedron_from_json(data) if is_polyhedron else problem_from_json(data)


def read_subject(path: FilePath, *, binary: Any = None, decimals: str = "written") -> Problem | Polyhedron:
    """What the file holds. With `binary` it must be a polyhedron, and becomes a mixed 0-1 set."""
    with naming(path):
        found = _read(path, decimals)
        if isinstance(found, GeneralSet) and describes_polyhedron(data := found.to_json()):
            found = polyhedron_from_json(data)
        if binary is None:
            return found
        if not isinstance(found, Polyhedron):
            raise InputError("binary applies to a file that holds a polyhedron, and this one holds a problem")
        is_all = isinstance(binary, str) and binary == "all"
        return GeneralSet(found, binary=range(found.ambient_dim()) if is_all else binary)


def read_problem(path: FilePath, *, binary: Any = None, decimals: str = "written") -> Problem:
    """From any format of docs/formats.md. A polyhedron file takes `binary`: indices, or "all".

    With decimals="doubles" a decimal means the double nearest to it.
    """
    if binary is not None:
        return require_problem(read_subject(path, binary=binary, decimals=decimals))
    with naming(path):
        found = _read(path, decimals)
        return GeneralSet(found) if isinstance(found, Polyhedron) else found


def read_polyhedron(path: FilePath, *, decimals: str = "written") -> Polyhedron:
    """From .ine, .ext, lrs output or JSON."""
    found = read_subject(path, decimals=decimals)
    if not isinstance(found, Polyhedron):
        raise InputError(f"{path}: it holds a problem, not a polyhedron; use hull")
    return found


def read_rows(path: FilePath) -> Matrix:
    """A JSON list of rows, or a table."""
    with naming(path):
        text, read = decode(read_bytes(path)), number_reader("written")
        if not re.match(r"\s*(\{|\[\s*[\[\]])", text):
            return tuple(parse_table(text, read)[1])
        data = parse_json(text)
        return matrix(data.get("directions", data) if isinstance(data, dict) else data, "directions")


def read_answer(path: FilePath, *, decimals: str = "written") -> Any:
    """What another program claims: JSON, an .ine or .ext file, or a table that holds one vector x."""
    with naming(path):
        text, read = decode(read_bytes(path)), number_reader(decimals)
        kind = _text_format(text, Path(path).suffix.lower())
        if kind in ("json", "cdd"):
            return (parse_json if kind == "json" else parse_cdd)(text, read)
        rows = parse_table(text, read)[1]
        if len(rows) > 1 and len(rows[0]) > 1:
            raise InputError("a table as an answer must be one row or one column, the vector x")
        return {"x": [entry for row in rows for entry in row]}


def write_problem(problem: Problem, path: FilePath) -> None:
    """As JSON."""
    write_atomically(path, json.dumps(require_problem(problem).to_json()) + "\n")


def polyhedron_kind(path: FilePath) -> str:
    kinds = {".ine": "H", ".ext": "V", ".json": "JSON"}
    if (suffix := Path(path).suffix.lower()) not in kinds:
        raise InputError(f"cannot write {path}: the suffix must be .ine, .ext or .json")
    return kinds[suffix]


def write_polyhedron(polyhedron: Polyhedron, path: FilePath) -> None:
    """Its facets as .ine, its vertices as .ext, or both as .json."""
    kind = polyhedron_kind(path)
    write_atomically(
        path, json.dumps(polyhedron.to_json()) + "\n" if kind == "JSON" else cdd_text(polyhedron, kind)
    )
