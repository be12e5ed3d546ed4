"""numpy's .npz and MATLAB's .mat. Their floats mean their exact binary values."""

from __future__ import annotations

import io
import warnings
import zipfile
from importlib import import_module
from math import prod
from typing import Any

from exact_scrm.errors import InputError, LimitReached
from exact_scrm.formats.text import MAX_BYTES, check_entries
from exact_scrm.runtime.processes import supervise

_PROBLEM_KEYS = (("M", "q", "objective"), ("A", "B"))


def _wanted(names: list[str]) -> list[str]:
    found = [[key for key in keys if key in names] for keys in _PROBLEM_KEYS if set(keys[:2]) <= set(names)]
    if len(found) != 1 or "cone" in names:
        listed = ", ".join(map(ascii, names[:10])) or "nothing"
        raise InputError(
            f"expected either the arrays M and q of an LCP, or A and B of a game; it holds {listed}"
        )
    return found[0]


def _npz(stream: io.BytesIO) -> dict[str, Any]:
    import numpy as np

    if sum(member.file_size for member in zipfile.ZipFile(stream).infolist()) > MAX_BYTES:
        raise InputError(f"unpacked, the file is over the limit of {MAX_BYTES} bytes")
    stream.seek(0)
    with np.load(stream, allow_pickle=False) as archive:
        if "[Content_Types].xml" in archive.files:
            raise InputError("this is an office document; save the table as CSV")
        return {key: archive[key] for key in _wanted(archive.files)}


def _mat(stream: io.BytesIO) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    if stream.getvalue().startswith(b"MATLAB 7.3"):
        raise InputError("this is a version 7.3 .mat file; save it with -v7")
    shapes = {name: shape for name, shape, _ in whosmat(stream)}
    keys = _wanted(list(shapes))
    for key in keys:
        check_entries(prod(shapes[key]), key)
    stream.seek(0)
    arrays = loadmat(stream, variable_names=keys)
    for key in keys:
        if hasattr(arrays[key], "check_format"):
            arrays[key].check_format()  # scipy does not test a sparse matrix's indices before it uses them.
    return {key: arrays[key] for key in keys}


def parse_arrays(content: bytes, kind: str) -> dict[str, Any]:
    """The arrays of a problem, by name. `kind` is "npz" or "mat"."""
    if kind == "npz":
        return _arrays(content, kind)
    # scipy's reader can crash the interpreter on a damaged file, so it gets a process of its own.
    import_module("scipy.io")
    try:
        return supervise(lambda send: _arrays(content, kind))
    except LimitReached:
        raise InputError("not a readable .mat file: it is damaged") from None


def _arrays(content: bytes, kind: str) -> dict[str, Any]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            arrays = (_npz if kind == "npz" else _mat)(io.BytesIO(content))
        for key, array in arrays.items():
            check_entries(prod(max(1, side) for side in array.shape), key)
    except InputError:
        raise
    except Exception as error:  # Both libraries raise many types on a damaged file.
        raise InputError(f"not a readable .{kind} file: {ascii(str(error))[1:-1][:200]}") from None
    return arrays
