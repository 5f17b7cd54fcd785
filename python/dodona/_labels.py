"""The names that a system or a DataFrame brings for its signals."""

import re
from typing import Any, Iterator, Mapping

import numpy as np

from ._arguments import warn

NUMBERED = re.compile(r"[xuy][1-9]\d*")
LETTERS = {"state": "x", "input": "u", "output": "y"}
# What the rows and the columns of each matrix or set stand for.
AXES = {"A": ("state", "state"), "B": ("state", "input"), "c": ("state", None), "C": ("output", "state"),
        "D": ("output", "input"), "initial": ("state", None), "input_set": ("input", None)}

Labels = dict[str, list[str]]


def texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping):
        yield from texts_in([*value, *value.values()])
    elif isinstance(value, (list, tuple)):
        for item in value:
            yield from texts_in(item)


def labels_of_system(system: Any) -> Labels:
    return {kind: [str(label) for label in getattr(system, f"{kind}_labels", None) or []] for kind in LETTERS}


def listed_names(given: Any) -> list[str]:
    if isinstance(given, str):
        return re.findall(r"[^, ]+", given)
    return [] if given is None or isinstance(given, Mapping) else [str(name) for name in given]


def align_frames(keys: dict[str, Any], labels: Labels) -> None:
    """Puts each labelled table in the order of the names. The first labels of a kind that has no names yet go to `labels`."""
    for key, kinds in AXES.items():
        frame = keys.get(key)
        for axis, (kind, index) in enumerate(zip(kinds, frame.axes if frame is not None and hasattr(frame, "iloc") else ())):
            own = [str(label) for label in index]
            if kind is None or own == [str(i) for i in range(len(own))]:
                continue
            names = listed_names(keys.get(f"{kind}s")) or labels.get(kind)
            if not names:
                labels[kind] = own
            elif sorted(own) == sorted(names):
                keys[key] = keys[key].take([own.index(name) for name in names], axis=axis)
            else:
                warn([f"the {('rows', 'columns')[axis]} of {key} are labelled {', '.join(own)}, but the {kind}s are "
                      f"{', '.join(names)}; they are matched by position"])


def usable(labels: Labels, kind: str) -> list[str]:
    """The signals' names, unless they are only numbered."""
    letter, own = LETTERS[kind], labels.get(kind, [])
    if all(label in (f"{letter}[{i}]", f"{letter}{i + 1}") for i, label in enumerate(own)):
        return []
    if any(NUMBERED.fullmatch(label) and label != f"{letter}{i + 1}" for i, label in enumerate(own)):
        warn([f"the {kind} labels are not used, since {letter}1, {letter}2, ... count from 1 here; give `{kind}s` to use them"])
        return []
    return own


def renamed(bounds: Any, names: Mapping[str, str]) -> Any:
    if not isinstance(bounds, Mapping):
        return bounds
    return {"..".join(names.get(end.strip(), end) for end in str(key).split("..")): value for key, value in bounds.items()}


def is_plain_state(keys: Mapping[str, Any], output: int, label: str) -> bool:
    unit = [name == label for name in listed_names(keys.get("states"))]
    feeds_through = "D" in keys and np.any(np.atleast_2d(keys["D"])[output:output + 1])
    return np.array_equal(np.atleast_2d(keys["C"])[output], unit) and not feeds_through


def add_labels(keys: dict[str, Any], labels: Labels) -> None:
    """The labels become the names. x1, u1 and y1 go on meaning the first of each, as outputs where need be."""
    defined = dict(keys["outputs"]) if isinstance(keys.get("outputs"), Mapping) else {}
    rows = listed_names(keys.get("outputs"))
    taken = {*listed_names(keys.get("states")), *listed_names(keys.get("inputs")), *rows, *defined,
             *(keys.get("parameters") or {})}
    aliases: dict[str, str] = {}
    for kind, bounded in (("state", "initial"), ("input", "input_set")):
        own = usable(labels, kind) if keys.get(f"{kind}s") is None else []
        if clashing := sorted(taken & set(own)):
            warn([f"the {kind} labels are not used, since '{clashing[0]}' also names something else"])
        if clashing or not own:
            continue
        keys[f"{kind}s"] = own
        taken.update(own)
        numbered = {f"{LETTERS[kind]}{i + 1}": label for i, label in enumerate(own) if not NUMBERED.fullmatch(label)}
        aliases.update((name, f"`{label}`") for name, label in numbered.items() if name not in taken)
        if bounded in keys:
            keys[bounded] = renamed(keys[bounded], numbered)
    for i, label in enumerate(usable(labels, "output") if "C" in keys and not rows else []):
        if label not in taken and label != f"y{i + 1}":
            aliases[label] = f"y{i + 1}"
        elif label in taken and not is_plain_state(keys, i, label):
            warn([f"'{label}' also names another signal, so that output is y{i + 1} here"])
    # A list names the rows of C, and a model has either that or a mapping.
    if aliases and not any(NUMBERED.fullmatch(name) for name in rows):
        keys["outputs"] = {**aliases, **{name: f"y{i + 1}" for i, name in enumerate(rows)}, **defined}
