"""Results, and the answers that they give."""

import html
import json
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Iterator, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import IncompleteWarning, options_of, warn, whole
from ._engine import Diagram
from ._plot import draw, new_axes

if TYPE_CHECKING:
    from ._core import _Execution


@dataclass(frozen=True, eq=False)
class Execution:
    """One run of the model. `inputs`, `states` and `modes` have a row for each step, and states end where it blocks."""

    word: str
    path: dict[str, Any]
    initial: NDArray[np.float64]
    inputs: NDArray[np.float64]
    states: NDArray[np.float64]
    modes: list[str]


def _execution(parts: "_Execution") -> Execution:
    word, path, initial, inputs, states, modes = parts
    return Execution(word, json.loads(path), initial, inputs, states, modes)


class Rule(NamedTuple):
    """A pattern such as "0???1" that no word matches, and what it says, such as "p@13 needs p@3"."""

    pattern: str
    text: str


class Answer(NamedTuple):
    """A counterexample: the query's name, such as "deepest", its figures, such as its depth, and its execution."""

    query: str
    figures: dict[str, float]
    execution: Execution


class Answers(NamedTuple):
    """The result under `spec` and `windows`, how many of its words fit `match`, and what was asked about those."""

    result: "Result"
    matching: int
    answers: list[Answer]
    always_unsafe: list[int] | None


class Result:
    """Every word of a model. `summary` has the keys of the program's JSON, and the names of the states and inputs."""

    def __init__(self, core: _core.Result) -> None:
        self._core = core
        self.summary: dict[str, Any] = json.loads(core.summary())
        self.verdict: str = self.summary["verdict"]
        self.complete: bool = self.summary["complete"]
        self.count = whole(self.summary["count"])
        self.violating = whole(self.summary["violating"])
        self.variables: list[str] = self.summary.pop("labels")
        self.between_samples: str | None = self.summary.get("between_samples")
        self.parameters: dict[str, float] = self.summary.get("parameters", {})

    @property
    def diagram(self) -> Diagram:
        """Of all the words."""
        return Diagram(self._core.diagram(False), self.variables)

    @property
    def violating_diagram(self) -> Diagram:
        return Diagram(self._core.diagram(True), self.variables)

    def words(self, violating: bool = False) -> Iterator[str]:
        """The words, or the violating ones, made one at a time. Each has a character for each of `variables`."""
        return self._core.diagram(bool(violating)).words()

    def rules(self) -> list[Rule]:
        """The rules that exclude all other words, the shortest first."""
        return [Rule(*rule) for rule in self._core.rules()]

    def execution(self, word: str) -> Execution:
        """An execution well inside those that have `word`."""
        return _execution(self._core.witness(word))

    def query(self, **options: Any) -> Answers:
        """Takes the flags of `dodona query`, as in query(deepest=True, match="1?0") or query(spec="G[0,5] !p")."""
        core, matching, answers, always_unsafe, said = self._core.query(options_of(options))
        warn(said)
        return Answers(Result(core), whole(matching),
                       [Answer(name, figures, _execution(parts)) for name, figures, parts in answers], always_unsafe)

    def save(self, path: str | os.PathLike[str], certificates: bool = False) -> None:
        """Writes the file that `load` and the program's commands read."""
        self._core.save(os.fspath(path), bool(certificates))

    def verify(self) -> "Verification":
        """Checks the certificates that it was loaded with, or else new ones, as `dodona verify` does."""
        return Verification(self._core.faults())

    def report(self, axes: str | Sequence[str] | None = None) -> str:
        """The HTML page, which a notebook shows by itself. `axes` is such as "x,y"."""
        return self._core.page(axes if axes is None or isinstance(axes, str) else ",".join(axes))

    def plot(self, ax: Any = None, quantity: int = 0, executions: int = 12) -> Any:
        """Draws what a constrained quantity can reach over time, its thresholds, and about that many executions.

        `ax` is Matplotlib's axes, by default those of a new figure, and is returned. `quantity` counts from 0.
        """
        ax = new_axes() if ax is None else ax
        draw(json.loads(self._core.page_data(int(executions))), ax, quantity)
        return ax

    def _caveat(self) -> tuple[str, str] | None:
        """What leaves it open, in a word and in a sentence."""
        if not self.complete:
            return "incomplete", f"the result is incomplete (limit: {self.summary['limit']}): its words are real, but there may be more"
        if self.summary["unsettled"]:
            return "in doubt", "the result is in doubt: the arithmetic could not settle some comparisons"
        if self.verdict == "unknown" and "cause" in self.summary.get("claim", {}) and "only" not in self.summary:
            return "not proved", f"the verdict is unknown: {self.summary['claim']['cause']}"
        return None

    def _warn_if_open(self) -> "Result":
        if caveat := self._caveat():
            warn([caveat[1]], IncompleteWarning)
        return self

    def _repr_html_(self) -> str:
        return (f'<iframe title="Dodona report" srcdoc="{html.escape(self.report())}" sandbox="allow-scripts allow-downloads" '
                'style="width: 100%; height: 800px; border: 0"></iframe>')

    def __str__(self) -> str:
        return self._core.text()

    def __repr__(self) -> str:
        caveat = self._caveat()
        state = self.verdict + (f", {caveat[0]}" if caveat else "")
        between = ", but violated between the samples" if self.between_samples == "violated" else ""
        return f"<dodona.Result {state}: {self.summary['violating']} of {self.summary['count']} words violate{between}>"


@dataclass(frozen=True)
class Verification:
    """True if there is no fault."""

    faults: list[str]

    def __bool__(self) -> bool:
        return not self.faults
