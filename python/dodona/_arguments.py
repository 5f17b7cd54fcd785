"""Python values, as the keys of a model and the options of a command."""

import json
import os
import sys
import warnings
from typing import TYPE_CHECKING, Any, Iterable, Mapping

import numpy as np

from ._core import InputError

if TYPE_CHECKING:
    from ._core import _Entries, _Options

Path = str | os.PathLike[str]

PRINTING = frozenset("help json words witnesses rules stats paths csv fail_on_violation".split())
ON_BY_DEFAULT = frozenset("filters audit final_pass between_samples projection".split())
MATRICES = frozenset("A B c C D center generators".split())
SETS = frozenset("initial input_set set".split())


class IncompleteWarning(UserWarning):
    """A limit or a doubt has left a result open."""


def warn(messages: Iterable[str], category: type[Warning] = UserWarning) -> None:
    """At the line of the caller that is nearest to this package."""
    level = 1
    while sys._getframe(level - 1).f_back and sys._getframe(level - 1).f_globals.get("__package__") == __package__:
        level += 1
    for message in messages:
        warnings.warn(message, category, stacklevel=level)


def whole(digits: str) -> int:
    """Of any length, which int() refuses."""
    piece = 4000
    if len(digits) <= piece:
        return int(digits)
    shift: int = 10 ** piece
    return whole(digits[:-piece]) * shift + int(digits[-piece:])


def value_text(value: Any) -> str:
    """Of a parameter: a number, an expression, or a range (low, high)."""
    if np.ndim(value) == 0:
        return str(value)
    return f"[{', '.join(map(str, value))}]"


def options_of(keywords: Mapping[str, Any]) -> "_Options":
    """Each keyword's name and value as text. True is a switch, and None and False leave an option out."""
    options: "_Options" = []
    for keyword, value in keywords.items():
        if keyword in PRINTING:
            raise InputError(f"{keyword} only changes what the program prints; the result has methods for that")
        name = keyword.replace("_", "-")
        value = value.item() if isinstance(value, (np.generic, np.ndarray)) and value.ndim == 0 else value
        if keyword in ON_BY_DEFAULT:
            options.append((f"no-{name}", value is not None and not value))
        elif value is None or isinstance(value, bool):
            options.append((name, bool(value)))
        elif isinstance(value, Mapping):
            options += [(name, f"{key}={value_text(one)}") for key, one in value.items()]
        elif isinstance(value, (list, tuple, range, np.ndarray)):
            options.append((name, ",".join("-".join(map(str, np.atleast_1d(item))) for item in value)))
        else:
            options.append((name, os.fspath(value) if isinstance(value, os.PathLike) else str(value)))
    return options


def entries_of(name: str, matrix: Any) -> "_Entries":
    if np.iscomplexobj(matrix):
        raise InputError(f"{name} is complex, and a model is real")
    if hasattr(matrix, "tocoo"):
        sparse = matrix.tocoo()
        shape, values = (1, *sparse.shape)[-2:], sparse.data
        rows, columns = sparse.row, sparse.col
    else:
        dense = np.atleast_2d(np.asarray(matrix))
        shape, (rows, columns) = dense.shape, np.nonzero(dense)
        values = dense[rows, columns]
    for at in np.flatnonzero(~np.isfinite(values))[:1]:
        raise InputError(f"the entry of {name} in row {rows[at] + 1}, column {columns[at] + 1} is not a finite number "
                         "(NaN or infinity)")
    return shape[0], shape[1], rows.astype(np.int64), columns.astype(np.int64), values.astype(np.float64)


def is_numeric_matrix(key: str, value: Any) -> bool:
    if hasattr(value, "tocoo"):
        return True
    if key not in MATRICES | SETS or isinstance(value, (str, Mapping, os.PathLike)):
        return False
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # NumPy may warn of ragged rows, which the reader names.
            array = np.asarray(value)
    except ValueError:
        return False
    shaped = array.ndim in (1, 2) if key in MATRICES else array.ndim == 2 and array.shape[1] == 2 and len(array) > 2
    return shaped and array.size > 0 and array.dtype.kind in "iufc"


def plain(value: Any, key: str = "") -> Any:
    """As the library takes it: None, text, the entries of a matrix, or a list or a dict of those."""
    if is_numeric_matrix(key, value):
        return entries_of(key, value)
    if key == "networks" and isinstance(value, Mapping):
        return {str(name): {part: plain(one[part], "A") for part in one} if isinstance(one, Mapping) else plain(one)
                for name, one in value.items()}
    if isinstance(value, Mapping):
        # The keys of these maps are the user's names, and no matrices.
        named = key in ("parameters", "input_mode") or key in SETS and "generators" not in value
        return {str(name): plain(one, "" if named else str(name)) for name, one in value.items()}
    if isinstance(value, (list, tuple)):
        return [plain(one) for one in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, (bool, int, float)):
        return json.dumps(value)
    if hasattr(value, "__array__"):
        return plain(np.asarray(value).tolist())
    raise InputError(f"a model cannot hold a {type(value).__name__}")
