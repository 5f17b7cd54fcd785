"""From a path, a mapping or a system, with keywords, to what the library reads."""

import json
import os
from typing import TYPE_CHECKING, Any, Mapping

from . import _core
from ._arguments import options_of, plain, warn
from ._labels import AXES, Labels, add_labels, align_frames, labels_of_system
from ._systems import keys_of

if TYPE_CHECKING:
    from ._core import _Given

MODEL_KEYS = frozenset("""format name parameters time horizon states inputs A B c C D outputs initial input_set
                          input_schedule input_mode propositions modes transitions initial_mode equations controller
                          networks""".split())
# These are keys of a model too, but they mean the same beside any model as options.
READING = frozenset("dt steps unsafe spec epsilon jumps set config scale".split())


class Model:
    """A model that has been read and checked. It needs no file, and it pickles.

    It takes the arguments of `characterize` that say what the model is, and can be the first of them.
    """

    def __init__(self, model: Any = None, /, **keywords: Any) -> None:
        given, options = prepare(model, keywords)
        for name in options.keys() - READING:
            raise _core.InputError(f"{name} is no part of a model")
        keys, about = _core.read(given, options_of(options))
        self._given: "_Given" = (given[0], keys, None)
        facts = json.loads(about)
        self.states: list[str] = facts["states"]
        self.inputs: list[str] = facts["inputs"]
        self.parameters: dict[str, float] = facts["parameters"]
        warn(facts["warnings"])

    def yaml(self) -> str:
        """The text of a model file, as `dodona convert` writes it."""
        return _core.yaml(self._given[1])

    def __repr__(self) -> str:
        return f"<dodona.Model with {len(self.states)} states and {len(self.inputs)} inputs>"


def align_frames_with(model: Any, keys: dict[str, Any], options: Mapping[str, Any]) -> None:
    """For tables that stand in place of the keys of a file or a Model, which has its names already."""
    if arrays := {name: keys[name].to_numpy() for name in AXES if hasattr(keys.get(name), "iloc")}:
        named = Model(model, **{**keys, **arrays, **{name: options[name] for name in READING & options.keys()}})
        labels = {"state": named.states, "input": named.inputs}
        align_frames(keys, labels)
        if "output" in labels:
            warn(["the labels of the rows of C and D are not used beside a model file; give `outputs` to name them"])


def prepare(model: Any, keywords: Mapping[str, Any]) -> tuple["_Given", dict[str, Any]]:
    """The model with the keywords that are keys of it, and the other keywords."""
    rest = dict(keywords)
    own: dict[str, Any] = {}
    labels: Labels = {}
    in_place = not isinstance(model, (Model, str, os.PathLike))
    if in_place:
        own = {} if model is None else dict(model) if isinstance(model, Mapping) else keys_of(model, rest)
        labels = labels_of_system(model)
    keys = {name: rest.pop(name) for name in rest.keys() & MODEL_KEYS}
    # Only a key may be an expression, or a list of constraints.
    keys.update((name, rest.pop(name)) for name in ("dt", "steps", "epsilon") if isinstance(rest.get(name), str))
    if isinstance(rest.get("unsafe"), (list, tuple)):
        rest["unsafe"] = " & ".join(f"({one})" for one in rest["unsafe"])
    keys = {name: value for name, value in sorted(keys.items()) if value is not None}

    if not in_place:
        align_frames_with(model, keys, rest)
        path, described, _ = model._given if isinstance(model, Model) else (os.fspath(model), None, None)
        return (path, described, plain(keys) if keys else None), rest
    whole = {**own, **keys}
    align_frames(whole, labels)
    add_labels(whole, labels)
    keys = {name: whole.pop(name) for name in keys}
    own = {name: value for name, value in whole.items() if value is not None}
    return ("model", plain(own), plain(keys) if keys else None) if own else ("model", plain(keys), None), rest


def portable(model: Any, keywords: Mapping[str, Any]) -> tuple[Model, dict[str, Any]]:
    """The same, for work in other processes."""
    reading = {name: value for name, value in keywords.items() if name in MODEL_KEYS | READING}
    rest = {name: value for name, value in keywords.items() if name not in reading}
    return model if isinstance(model, Model) and not reading else Model(model, **reading), rest
