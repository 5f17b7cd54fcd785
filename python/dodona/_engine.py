"""Diagrams, and the operations on them."""

import difflib
import math
import operator
import os
import random
from collections import Counter
from typing import Any, Iterable, Iterator, Mapping, Sequence

from . import _core
from ._arguments import Path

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
        return self._core.unreduced()

    @property
    def order(self) -> list[int]:
        """The variables from the root down, numbered from 1."""
        return self._core.order()

    def count(self) -> int:
        """The number of words, exactly."""
        return self._core.count()

    def words(self) -> Iterator[str]:
        """Made one at a time."""
        return self._core.words()

    def sample(self, count: int = 1, seed: int | None = None) -> list[str]:
        """That many words, each drawn uniformly."""
        return self._core.sample(int(count), random.getrandbits(64) if seed is None else int(seed))

    def matching(self, pattern: str) -> "Diagram":
        """The words that fit a pattern such as "1?0"."""
        return Diagram(self._core.matching(pattern), self.variables)

    def given(self, values: Mapping[str, bool]) -> "Diagram":
        """The words in which the named variables have these values. Every variable stays."""
        pattern = ["?"] * len(self.variables)
        for index, value in self._by_index(values).items():
            if value not in (False, True):
                raise _core.InputError(f"{self.variables[index]} must be given as True or False, not {value!r}")
            pattern[index] = "1" if value else "0"
        return self.matching("".join(pattern))

    def marginals(self) -> dict[str, int]:
        """For each variable, the number of words in which it is 1."""
        return dict(zip(self._keys(), self._core.marginals()))

    def probability(self, chances: Mapping[str, float] | float) -> float:
        """That a word is among these, if each variable is 1 with its own chance, independently. One number serves for all."""
        known = self._by_index(chances) if hasattr(chances, "items") else dict.fromkeys(range(len(self.variables)), chances)
        for index, name in enumerate(self.variables):
            if index not in known or not 0 <= known[index] <= 1:
                raise _core.InputError(f"{name} needs a probability from 0 to 1")
        return self._core.probability([float(known[index]) for index in range(len(known))])

    def minimal(self) -> "Diagram":
        """The words whose ones include those of no other. Of a fault tree, its minimal cut sets."""
        return Diagram(self._core.minimal(), self.variables)

    def supersets(self) -> "Diagram":
        """The words whose ones include those of one of these."""
        return Diagram(self._core.supersets(), self.variables)

    def sets(self) -> Iterator[list[str]]:
        """Each word as the names of its ones."""
        return ([name for name, bit in zip(self.variables, word) if bit == "1"] for word in self.words())

    def save(self, path: Path) -> None:
        """Writes DDDMP, for `load_diagram` or CUDD."""
        self._core.save(os.fspath(path), self.variables)

    def _keys(self) -> list[str]:
        """A name that a file gives to several variables is followed by the number of each, as in "A#7"."""
        uses = Counter(self.variables)
        return [name if uses[name] == 1 else f"{name}#{number}" for number, name in enumerate(self.variables, 1)]

    def _by_index(self, values: Any) -> dict[int, Any]:
        indices = {name: index for index, name in enumerate(self._keys())}
        for name in map(str, values.keys()):
            if name not in indices:
                near = "".join(f"; did you mean {one!r}?" for one in difflib.get_close_matches(name, indices, 1))
                raise _core.InputError(f"the diagram has no variable {name!r}{near}")
        return {indices[str(name)]: value for name, value in values.items()}

    def reorder(self, order: Order, seed: int = 0) -> "Diagram":
        """The same words in another order: a list like `order`, or a name such as "reverse", "random" or "best"."""
        text = order if isinstance(order, str) else ",".join(map(str, order))
        return Diagram(self._core.reorder(text, int(seed)), self.variables)

    def sift(self) -> "Diagram":
        """The same words, in an order that Rudell's sifting finds from this one."""
        return self.reorder("sift")

    def _operand(self, other: "Diagram") -> _core.Diagram:
        if not isinstance(other, Diagram):
            raise TypeError(f"a diagram cannot be combined with a {type(other).__name__}")
        if other.variables != self.variables:
            raise _core.InputError("the diagrams have different variables; dodona.compare matches those of two results")
        return other._core

    def _combined(self, other: "Diagram", table: int) -> "Diagram":
        return Diagram(self._core.combine(self._operand(other), table), self.variables)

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
        count = self.count()
        words = f"{count:,}" if count < 10 ** 15 else f"about 10^{math.log10(count):.0f}"
        return f"<dodona.Diagram of {len(self.variables)} variables and {self.nodes} nodes: {words} word{'s' * (count != 1)}>"


def variables(names: Iterable[str]) -> list[Diagram]:
    """For each name, the words in which it is 1. They share their variables, so `&`, `|` and `~` join them."""
    if isinstance(names, str):
        raise _core.InputError("give the names as a list")
    known = distinct(names)
    return [Diagram(_core.variable(len(known), index), known) for index in range(len(known))]


def at_least(least: int, diagrams: Iterable[Diagram]) -> Diagram:
    """The words that are in `least` or more of the diagrams: a voting gate."""
    members = list(diagrams)
    if not members or not isinstance(members[0], Diagram):
        raise _core.InputError("at_least needs one diagram or more")
    cores = [members[0]._operand(one) for one in members]
    return Diagram(_core.at_least(max(operator.index(least), 0), cores), members[0].variables)


def load_diagram(path: Path, root: int | None = None) -> Diagram:
    """Reads a BDD in DDDMP, as CUDD or `Diagram.save` writes it. A file with several roots needs `root`, from 0."""
    return Diagram(*_core.load_diagram(os.fspath(path), root))


def distinct(names: Iterable[Any]) -> list[str]:
    known = [str(name) for name in names]
    if repeated := [name for name, count in Counter(known).items() if count > 1]:
        raise _core.InputError(f"two variables are called {repeated[0]!r}")
    return known
