"""Systems from SciPy and python-control, as the keys of a model."""

import re
import sys
from typing import Any, Iterator, Mapping

import numpy as np

from ._arguments import warn
from ._core import InputError

NUMBERED = re.compile(r"[xuy][1-9]\d*")


def texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping):
        yield from texts_in([*value, *value.values()])
    elif isinstance(value, (list, tuple)):
        for item in value:
            yield from texts_in(item)


def is_at_rest(initial: Any) -> bool:
    if isinstance(initial, Mapping):
        return set(initial) == {"others"} and is_at_rest(initial["others"])
    return initial is None or not any(texts_in(initial)) and not np.any(np.hstack([0, *np.ravel(np.array(initial, object))]))


def realised(system: Any, keywords: dict[str, Any]) -> Any:
    """A transfer function has states only by someone's choice, so nothing may depend on them."""
    names_states = any(re.search(r"\bx[1-9]\d*\b", text) for text in texts_in(list(keywords.values())))
    if names_states or keywords.get("states") is not None or not is_at_rest(keywords.get("initial")):
        raise InputError("a transfer function has no states of its own, so it must start at rest and be asked about its "
                         "outputs; to speak of states, call to_ss() and pass that")
    keywords["initial"] = {"others": 0}
    return system.to_ss() if hasattr(system, "to_ss") else sys.modules["control"].ss(system)


def own_labels(system: Any, kind: str, letter: str) -> list[str]:
    """The signals' names, unless python-control has only numbered them."""
    labels = [str(label) for label in getattr(system, f"{kind}_labels", None) or []]
    if all(label in (f"{letter}[{i}]", f"{letter}{i + 1}") for i, label in enumerate(labels)):
        return []
    if any(NUMBERED.fullmatch(label) and label != f"{letter}{i + 1}" for i, label in enumerate(labels)):
        warn([f"the {kind} labels are not used, since {letter}1, {letter}2, ... count from 1 here; give `{kind}s` to use them"])
        return []
    return labels


def renamed(bounds: Any, names: Mapping[str, str]) -> Any:
    if not isinstance(bounds, Mapping):
        return bounds
    return {"..".join(names.get(end.strip(), end) for end in str(key).split("..")): value for key, value in bounds.items()}


def add_labels(system: Any, keys: dict[str, Any], keywords: dict[str, Any]) -> None:
    """The labels become the names. x1, u1 and y1 go on meaning the first of each, as outputs where need be."""
    if keywords.get("outputs") is not None:
        return
    aliases: dict[str, str] = {}
    taken = {*texts_in(keywords.get("states")), *texts_in(keywords.get("inputs")), *(keywords.get("parameters") or {})}
    for kind, letter, bounded in (("state", "x", "initial"), ("input", "u", "input_set")):
        labels = own_labels(system, kind, letter)
        if not labels or keywords.get(f"{kind}s") is not None or taken & set(labels):
            continue
        keys[f"{kind}s"] = labels
        taken.update(labels)
        numbered = {f"{letter}{i + 1}": label for i, label in enumerate(labels) if label != f"{letter}{i + 1}"}
        aliases.update((name, f"`{label}`") for name, label in numbered.items())
        if bounded in keywords:
            keywords[bounded] = renamed(keywords[bounded], numbered)
    for i, label in enumerate(own_labels(system, "output", "y") if "C" in keys else []):
        if label not in taken and label != f"y{i + 1}":
            aliases[label] = f"y{i + 1}"
        elif label in taken and not is_plain_state(keys, i, label):
            warn([f"'{label}' also names another signal, so that output is y{i + 1} here"])
    if aliases:
        keys["outputs"] = aliases


def is_plain_state(keys: Mapping[str, Any], output: int, label: str) -> bool:
    unit = [name == label for name in keys.get("states", [])]
    feeds_through = "D" in keys and np.any(np.atleast_2d(keys["D"])[output:output + 1])
    return np.array_equal(np.atleast_2d(keys["C"])[output], unit) and not feeds_through


def keys_of(system: Any, keywords: dict[str, Any]) -> dict[str, Any]:
    """Of a system whose dt is 0 or None in continuous time. It may change `keywords` to go with them."""
    if not hasattr(system, "A") and (hasattr(system, "num") or hasattr(system, "poles") and hasattr(system, "to_ss")):
        system = realised(system, keywords)
    if not all(hasattr(system, name) for name in "AB"):
        raise InputError(f"a model is a path, a mapping, or a system with A, B, C, D and dt, and not a {type(system).__name__}")
    matrices = {name: getattr(system, name, None) for name in "ABCD"}
    keys = {name: matrix for name, matrix in matrices.items() if matrix is not None and 0 not in np.shape(matrix)}
    keys["time"] = "discrete" if getattr(system, "dt", None) else "continuous"
    add_labels(system, keys, keywords)
    return keys
