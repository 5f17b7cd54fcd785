"""Every distinct way in which a linear or hybrid system violates a specification."""

import os
import warnings
from typing import Any, Mapping

from . import _core
from ._arguments import MODEL_KEYS, keys_of, options_of, text_of
from ._core import InputError
from ._result import Answer, Answers, Execution, Result, Rule, Verification

__all__ = ["Answer", "Answers", "Execution", "InputError", "Result", "Rule", "Verification", "characterize", "load"]
__version__ = _core.version


def characterize(model: Any = None, /, **keywords: Any) -> Result:
    """Finds every word of a model.

    `model` is a path, a mapping with the keys of a model file, or a system with A, B, C, D and dt. Keywords are further
    keys of the model, and the flags of `dodona characterize`, such as windows="runs" or time_limit=5. Matrices may be
    arrays or sparse. Bad input raises InputError, and the program's warnings are Python's.
    """
    if isinstance(model, (str, os.PathLike)):
        core = _core.characterize(os.fspath(model), None, options_of(keywords))
    else:
        keys = {} if model is None else dict(model) if isinstance(model, Mapping) else keys_of(model)
        keys.update((name, value) for name, value in keywords.items() if name in MODEL_KEYS)
        options = {name: value for name, value in keywords.items() if name not in MODEL_KEYS}
        core = _core.characterize("model", text_of(keys), options_of(options))
    result = Result(core)
    for warning in result.summary["warnings"]:
        warnings.warn(warning, stacklevel=2)
    return result


def load(path: str | os.PathLike[str]) -> Result:
    """Reads a result that `Result.save` or `dodona characterize -o` wrote."""
    return Result(_core.load(os.fspath(path)))
