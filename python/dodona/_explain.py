"""Why a model fails."""

import html
import json
from dataclasses import dataclass, field
from typing import Any

from . import _core
from ._arguments import IncompleteWarning, options_of, warn
from ._design import Table
from ._model import prepare
from ._result import Execution, Result, _execution


@dataclass(frozen=True)
class Source:
    """A cause of uncertainty. With `limit_above`, its limit is only known to lie between the two."""

    name: str
    limit: float | None
    share: float | None
    limit_above: float | None = None


@dataclass(frozen=True)
class Way:
    """A violating word, with the execution that has it at the least scale."""

    word: str
    scale: float
    execution: Execution = field(repr=False)
    scale_above: float | None = None


@dataclass(frozen=True, repr=False)
class Explanation:
    """The figures of `dodona explain`. `summary` has all of its JSON, and `result` the words of the ways."""

    verdict: str
    depth: float | None
    scale: float | None
    sources: Table[Source]
    causes: list[list[str]]
    ways: Table[Way]
    random: dict[str, float] | None
    result: Result
    summary: dict[str, Any]
    text: str

    def __repr__(self) -> str:
        return self.text.rstrip()

    def _repr_html_(self) -> str:
        greatest = max((one.share or 0 for one in self.sources), default=0) or 1
        rows = "".join(
            f"<tr><td>{html.escape(one.name)}</td><td><meter max='{greatest}' value='{one.share or 0}'></meter></td>"
            f"<td>{_figure(one.share)}</td><td>{_figure(one.limit, one.limit_above)}</td></tr>" for one in self.sources)
        return (f"<p>{html.escape(' '.join(self.summary['sentences']))}</p>"
                f"<table><tr><th>source</th><th></th><th>share</th><th>limit</th></tr>{rows}</table>")


def _figure(value: float | None, above: float | None = None) -> str:
    if value is None:
        return "-" if above is None else f"above {above:.4g}"
    return f"{value:.3g}" if above is None else f"{above:.3g} to {value:.3g}"


def explain(model: Any = None, /, **keywords: Any) -> Explanation:
    """Finds which sources of uncertainty make a model fail, how large they must be, and how likely that is.

    It takes the arguments of `characterize`. `seed` is that of the random runs.
    """
    given, options = prepare(model, keywords)
    core, written, text, executions = _core.explain(given, options_of(options))
    found, result = json.loads(written), Result(core)
    warn(found["warnings"], UserWarning if found["complete"] else IncompleteWarning)
    ways = Table(Way(way["word"], way["scale"], _execution(parts), way.get("scale_above"))
                 for way, parts in zip(found["ways"], executions))
    return Explanation(found["verdict"], found.get("depth"), found["scale"], Table(Source(**one) for one in found["sources"]),
                       found["causes"], ways, found.get("random"), result, found, text)
