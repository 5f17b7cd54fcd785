"""Python values, as the keys of a model and the options of a command."""

import json
import os
from typing import Any, Mapping

import numpy as np

from ._core import InputError

MODEL_KEYS = frozenset("""format name time dt steps states inputs A B c C D outputs initial input_set input_mode unsafe
                          propositions spec epsilon modes transitions initial_mode jumps""".split())
PRINTING = frozenset("help json words witnesses rules stats paths csv fail_on_violation".split())


def options_of(keywords: Mapping[str, Any]) -> list[tuple[str, str | None]]:
    """Each keyword's name and value as text. True is a switch, and None and False leave an option out."""
    options: list[tuple[str, str | None]] = []
    for keyword, value in keywords.items():
        if keyword in PRINTING:
            raise InputError(f"{keyword} only changes what the program prints; the result has methods for that")
        name = keyword.replace("_", "-")
        if value is True:
            options.append((name, None))
        elif isinstance(value, (list, tuple, np.ndarray)):
            options.append((name, ",".join("-".join(map(str, np.atleast_1d(item))) for item in value)))
        elif value is not None and value is not False:
            options.append((name, os.fspath(value) if isinstance(value, os.PathLike) else str(value)))
    return options


def keys_of(system: Any) -> dict[str, Any]:
    """The model keys of a state-space system from SciPy or python-control, whose dt is 0 or None in continuous time."""
    if not all(hasattr(system, name) for name in "AB"):
        raise InputError(f"a model is a path, a mapping, or a system with A, B, C, D and dt, and not a {type(system).__name__}")
    matrices = {name: getattr(system, name, None) for name in "ABCD"}
    keys = {name: matrix for name, matrix in matrices.items() if matrix is not None and 0 not in np.shape(matrix)}
    return {**keys, "time": "discrete" if getattr(system, "dt", None) else "continuous"}


def plain(value: Any) -> Any:
    """For what JSON cannot write by itself."""
    if hasattr(value, "tocoo"):
        matrix = value.tocoo(copy=True)
        matrix.sum_duplicates()
        entries = zip((matrix.row + 1).tolist(), (matrix.col + 1).tolist(), matrix.data.tolist())
        return {"rows": matrix.shape[0], "columns": matrix.shape[1], "entries": list(entries)}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    raise InputError(f"a model cannot hold a {type(value).__name__}")


def text_of(keys: Mapping[str, Any]) -> str:
    return json.dumps({name: value for name, value in keys.items() if value is not None}, default=plain, ensure_ascii=False)
