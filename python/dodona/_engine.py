"""Diagrams, and the 0/1 problems that give them."""

import json
import os
import random
from typing import Any, Iterator, Literal, Sequence

from . import _core
from ._arguments import IncompleteWarning, Path, options_of, warn, whole

Order = str | Sequence[int]

# What an operation gives for a word that is in neither diagram, the right alone, the left alone, and both.
NEITHER, RIGHT, LEFT, BOTH = 1, 2, 4, 8


class Diagram:
    """A set of words, as a reduced ordered binary decision diagram. It never changes, and it pickles.

    A word has a character for each of `variables`, whatever the order. `&`, `|`, `^`, `-` and `~` are those of sets.
    """

    def __init__(self, core: _core.Diagram, variables: Sequence[str]) -> None:
        self._core = core
        self.variables = list(variables)

    @property
    def nodes(self) -> int:
        """With both terminals."""
        return self._core.nodes()

    @property
    def width(self) -> int:
        return self._core.width()

    @property
    def unreduced(self) -> tuple[int, int]:
        """The nodes and the width of the tree that has a node for each prefix of a word."""
        nodes, width = self._core.unreduced()
        return int(nodes, 16), int(width, 16)

    @property
    def order(self) -> list[int]:
        """The variables from the root down, numbered from 1."""
        return self._core.order()

    def count(self) -> int:
        return int(self._core.count(), 16)

    def words(self) -> Iterator[str]:
        """Made one at a time."""
        return self._core.words()

    def sample(self, count: int = 1, seed: int | None = None) -> list[str]:
        """That many words, each drawn uniformly."""
        return self._core.sample(int(count), random.getrandbits(64) if seed is None else int(seed))

    def matching(self, pattern: str) -> "Diagram":
        """The words that fit a pattern such as "1?0"."""
        return Diagram(self._core.matching(pattern), self.variables)

    def reorder(self, order: Order, seed: int = 0) -> "Diagram":
        """The same words in another order: a list like `order`, or a name such as "reverse", "random" or "best"."""
        text = order if isinstance(order, str) else ",".join(map(str, order))
        return Diagram(self._core.reorder(text, int(seed)), self.variables)

    def sift(self) -> "Diagram":
        """The same words, in an order that Rudell's sifting finds from this one."""
        return self.reorder("sift")

    def _combined(self, other: "Diagram", table: int) -> "Diagram":
        if not isinstance(other, Diagram):
            raise TypeError(f"a diagram cannot be combined with a {type(other).__name__}")
        if other.variables != self.variables:
            raise _core.InputError("the diagrams have different variables; dodona.compare matches those of two results")
        return Diagram(self._core.combine(other._core, table), self.variables)

    def __and__(self, other: "Diagram") -> "Diagram":
        return self._combined(other, BOTH)

    def __or__(self, other: "Diagram") -> "Diagram":
        return self._combined(other, LEFT | RIGHT | BOTH)

    def __xor__(self, other: "Diagram") -> "Diagram":
        return self._combined(other, LEFT | RIGHT)

    def __sub__(self, other: "Diagram") -> "Diagram":
        return self._combined(other, LEFT)

    def __invert__(self) -> "Diagram":
        return self._combined(self, NEITHER)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Diagram) and other.variables == self.variables and not self ^ other

    def __bool__(self) -> bool:
        return self.count() > 0

    def __iter__(self) -> Iterator[str]:
        return self.words()

    def __contains__(self, word: str) -> bool:
        return self._core.contains(word)

    def __repr__(self) -> str:
        return f"<dodona.Diagram of {len(self.variables)} variables and {self.nodes} nodes>"


class Solutions:
    """What is known of a formula, a 0/1 program or a graph. `summary` has the keys of the program's JSON."""

    def __init__(self, summary: str, text: str, diagram: _core.Diagram | None, variables: list[str]) -> None:
        self.summary: dict[str, Any] = json.loads(summary)
        self.complete: bool = self.summary["complete"]
        self.diagram = None if diagram is None else Diagram(diagram, variables)
        self.count = None if diagram is None else whole(self.summary["count"])
        self.optimum: int | None = self.summary.get("optimum")
        self.solution: str | None = self.summary.get("solution")
        self._text = text

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        figure = f"optimum {self.optimum}" if self.diagram is None else self.summary["count"]
        return f"<dodona.Solutions{'' if self.complete else ', incomplete'}: {figure}>"


def solutions(path: Path, /, *, order: Order | None = None, seed: int | None = None, optimize: bool = False,
              max_width: int | None = None, format: Literal["cnf", "opb", "graph"] | None = None, projection: bool = True,
              ignore_header: bool = False, weighted: bool = False, threads: int | None = None,
              time_limit: float | str | None = None, memory_limit: int | None = None, max_nodes: int | None = None,
              dot: Path | None = None, dddmp: Path | None = None) -> Solutions:
    """Builds the diagram of a DIMACS CNF, OPB or DIMACS graph file.

    order, seed: A variable order, by name or as a list. By default one is chosen.
    optimize: Find only the optimum, and no diagram.
    max_width: Bound the count and the optimum from both sides.
    format: The kind of file, whatever its name.
    projection: Whether a formula's lines `c p show` and `c ind` count.
    ignore_header: Accept a header that miscounts the clauses.
    weighted: Make a graph's vertex weights its objective.
    threads, time_limit, memory_limit, max_nodes, dot, dddmp: As for `characterize`.
    """
    keywords = {name: value for name, value in locals().items() if name != "path"}
    found = Solutions(*_core.solutions(os.fspath(path), options_of(keywords)))
    warn(found.summary["warnings"])
    if not found.complete:
        warn([f"the result is incomplete (limit: {found.summary['limit']}), so there may be more solutions"], IncompleteWarning)
    return found
