"""From a path, a mapping or a system, with keywords, to what the library reads."""

import json
import os
from typing import TYPE_CHECKING, Any, Mapping

from . import _core
from ._arguments import Document, options_of, warn
from ._labels import AXES, Labels, add_labels, align_frames, labels_of_system
from ._systems import keys_of

if TYPE_CHECKING:
    from ._core import _Given

MODEL_KEYS = frozenset("""format name parameters time horizon states inputs A B c C D outputs initial input_set
                          input_schedule input_mode propositions modes transitions initial_mode""".split())
# These are keys of a model too, but they mean the same beside any model as options.
READING = frozenset("dt steps unsafe spec epsilon jumps set config".split())


class Model:
    """A model that has been read and checked. It needs no file, and it pickles.

    It takes the arguments of `characterize` that say what the model is, and can be the first of them.
    """

    def __init__(self, model: Any = None, /, **keywords: Any) -> None:
        given, options = prepare(model, keywords)
        for name in options.keys() - READING:
            raise _core.InputError(f"{name} is no part of a model")
        text, arrays, about = _core.read(given, options_of(options), True)
        self._given: "_Given" = (given[0], text, None, arrays)
        facts = json.loads(about)
        self.states: list[str] = facts["states"]
        self.inputs: list[str] = facts["inputs"]
        self.parameters: dict[str, float] = facts["parameters"]
        warn(facts["warnings"])

    def yaml(self) -> str:
        """The text of a model file, as `dodona convert` writes it."""
        return _core.read(self._given, [], False)[0]

    def __repr__(self) -> str:
        return f"<dodona.Model with {len(self.states)} states and {len(self.inputs)} inputs>"


def align_frames_with(model: Any, keys: dict[str, Any], options: Mapping[str, Any]) -> None:
    """For tables that stand in place of the keys of a file or a Model, which has its names already."""
    if plain := {name: keys[name].to_numpy() for name in AXES if hasattr(keys.get(name), "iloc")}:
        named = Model(model, **{**keys, **plain, **{name: options[name] for name in READING & options.keys()}})
        labels = {"state": named.states, "input": named.inputs}
        align_frames(keys, labels)
        if "output" in labels:
            warn(["the labels of the rows of C and D are not used beside a model file; give `outputs` to name them"])


def prepare(model: Any, keywords: Mapping[str, Any]) -> tuple["_Given", dict[str, Any]]:
    """The model with the keywords that are keys of it, and the other keywords."""
    rest = dict(keywords)
    own: dict[str, Any] = {}
    labels: Labels = {}
    if isinstance(model, Model):
        given = model._given
    elif isinstance(model, (str, os.PathLike)):
        given = (os.fspath(model), None, None, {})
    else:
        own = {} if model is None else dict(model) if isinstance(model, Mapping) else keys_of(model, rest)
        labels = labels_of_system(model)
        given = ("model", "", None, {})
    keys = {name: rest.pop(name) for name in rest.keys() & MODEL_KEYS}
    # Only a key may be an expression, or a list of constraints.
    keys.update((name, rest.pop(name)) for name in ("dt", "steps", "epsilon") if isinstance(rest.get(name), str))
    if isinstance(rest.get("unsafe"), (list, tuple)):
        rest["unsafe"] = " & ".join(f"({one})" for one in rest["unsafe"])
    keys = {name: value for name, value in sorted(keys.items()) if value is not None}

    path, text, _, arrays = given
    if text == "":
        whole = {**own, **keys}
        align_frames(whole, labels)
        add_labels(whole, labels)
        keys = {name: whole.pop(name) for name in keys}
        own = whole
    else:
        align_frames_with(model, keys, rest)
    document = Document(arrays)
    if text == "" and not own:
        return (path, document.text_of(keys), None, document.arrays), rest
    if text == "":
        text = document.text_of({name: value for name, value in own.items() if name not in keys})
    return (path, text, document.text_of(keys) if keys else None, document.arrays), rest


def portable(model: Any, keywords: Mapping[str, Any]) -> tuple[Model, dict[str, Any]]:
    """The same, for work in other processes."""
    reading = {name: value for name, value in keywords.items() if name in MODEL_KEYS | READING}
    rest = {name: value for name, value in keywords.items() if name not in reading}
    return model if isinstance(model, Model) and not reading else Model(model, **reading), rest
