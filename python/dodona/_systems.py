"""Systems from SciPy and python-control, as the keys of a model."""

import re
from typing import Any, Mapping

import numpy as np
from numpy.typing import NDArray

from ._arguments import warn
from ._core import InputError
from ._labels import texts_in

Array = NDArray[np.float64]


def is_at_rest(initial: Any) -> bool:
    if isinstance(initial, Mapping):
        return set(initial) == {"others"} and is_at_rest(initial["others"])
    return initial is None or not any(texts_in(initial)) and not np.any(np.hstack([0, *np.ravel(np.array(initial, object))]))


def is_transfer_function(system: Any) -> bool:
    return not hasattr(system, "A") and (hasattr(system, "num") or hasattr(system, "gain") and hasattr(system, "poles"))


def fractions_of(system: Any) -> list[list[tuple[Any, Any]]]:
    """A numerator and a denominator for each output and each input."""
    if not hasattr(system, "num"):
        return [[(system.gain * np.atleast_1d(np.poly(system.zeros)), np.atleast_1d(np.poly(system.poles)))]]
    if isinstance(system.den, np.ndarray) and system.den.dtype != object:
        rows = np.atleast_2d(system.num)
        # SciPy drops leading coefficients below this, even as it makes the object.
        if rows.shape[1] == 1 and 0 < np.abs(rows).max() <= 1e-14:
            warn(["the numerator is so small that SciPy may have dropped some of it; give the system by its zeros and poles, "
                  "or in a longer unit of time"])
        return [[(row, system.den)] for row in rows]
    return [list(zip(above, below)) for above, below in zip(system.num, system.den)]


def companion_form(numerator: Any, denominator: Any, continuous: bool) -> tuple[Array, Array, Array, float]:
    """A, B, C and D. No coefficient is dropped, however small. Time is scaled by a power of two, which is exact."""
    if np.iscomplexobj(numerator) or np.iscomplexobj(denominator):
        raise InputError("the transfer function is complex, and a model is real")
    above, below = (np.trim_zeros(np.asarray(part, float), "f") for part in (numerator, denominator))
    if len(above) > len(below) or len(below) == 0:
        raise InputError("the transfer function is improper: its numerator has a higher degree than its denominator")
    order = len(below) - 1
    above, below = np.concatenate([np.zeros(len(below) - len(above)), above]) / below[0], below / below[0]
    last = int(np.flatnonzero(below)[-1])
    rate = 2.0 ** round(np.log2(abs(below[last])) / last) if continuous and last else 1.0
    powers = rate ** np.arange(1, order + 1)
    a = rate * np.eye(order, k=-1)
    a[:1] = -rate * below[1:] / powers
    return a, rate * np.eye(order, 1)[:, 0], (above[1:] - above[0] * below[1:]) / powers, float(above[0])


def realised(system: Any, continuous: bool, keywords: dict[str, Any]) -> dict[str, Any]:
    """A transfer function has states only by someone's choice, so nothing may depend on them."""
    names_states = any(re.search(r"\bx[1-9]\d*\b", text) for text in texts_in(list(keywords.values())))
    if names_states or keywords.get("states") is not None or not is_at_rest(keywords.get("initial")):
        raise InputError("a transfer function has no states of its own, so it must start at rest and be asked about its "
                         "outputs; to speak of states, call to_ss() and pass that")
    keywords["initial"] = {"others": 0}
    forms = [[companion_form(*fraction, continuous) for fraction in row] for row in fractions_of(system)]
    size = max(1, sum(len(form[0]) for row in forms for form in row))
    a, b, c = np.zeros((size, size)), np.zeros((size, len(forms[0]))), np.zeros((len(forms), size))
    own = slice(0, 0)
    for i, row in enumerate(forms):
        for j, form in enumerate(row):
            own = slice(own.stop, own.stop + len(form[0]))
            a[own, own], b[own, j], c[i, own] = form[:3]
    return {"A": a, "B": b, "C": c, "D": np.array([[form[3] for form in row] for row in forms])}


def time_of(system: Any, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """A dt of 0 is continuous time, and one of True is discrete with no known period. None says so only in SciPy."""
    period = getattr(system, "dt", None)
    if period is None and keywords.get("time") is None and not type(system).__module__.startswith("scipy."):
        warn(["the system does not say whether it is discrete, so it is taken as continuous; give `time` to settle that"])
    if not period:
        return {"time": "continuous"}
    if period is True or keywords.get("time") == "continuous":
        return {"time": "discrete"}
    if isinstance(keywords.get("dt"), (int, float)) and keywords["dt"] != period:
        raise InputError(f"the system is discrete with a period of {period}, which dt={keywords['dt']} cannot change")
    return {"time": "discrete", "dt": float(period)}


def keys_of(system: Any, keywords: dict[str, Any]) -> dict[str, Any]:
    """It may change `keywords` to go with them."""
    if not is_transfer_function(system) and not all(hasattr(system, name) for name in "AB"):
        raise InputError(f"a model is a path, a mapping, or a system with A, B, C, D and dt, and not a {type(system).__name__}")
    timing = time_of(system, keywords)
    if is_transfer_function(system):
        matrices = realised(system, (keywords.get("time") or timing["time"]) == "continuous", keywords)
    else:
        matrices = {name: getattr(system, name, None) for name in "ABCD"}
    return {**timing, **{name: matrix for name, matrix in matrices.items() if matrix is not None and 0 not in np.shape(matrix)}}
