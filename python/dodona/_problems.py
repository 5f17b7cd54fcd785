"""What gives a diagram: the user's own class, clauses, or a file."""

import json
import operator
import os
from typing import Any, Callable, Hashable, Iterable, Literal, Mapping, Protocol, Sequence, Sized

from . import _core
from ._arguments import IncompleteWarning, Path, options_of, warn, whole
from ._engine import Diagram, Order, distinct

Ordering = Order | Callable[[int], Iterable[int]]
MOST_VARIABLES = 1_000_000


class Problem(Protocol):
    """What `build` and `orders` take. No base class is needed. It may also have:

    accepts(state): The last word on a state that has decided every variable.
    isomorphic(a, b, remaining): True only if the same values of the `remaining` variables complete both states.
    variables: Their names, by default "1", "2" and so on.
    """

    @property
    def variable_count(self) -> int:
        ...

    def root(self) -> Hashable:
        """The state before any variable is decided."""

    def assign(self, state: Any, variable: int, value: bool) -> Hashable | None:
        """A new state, or None if nothing follows. Variables count from 0, and come in any order."""


class LimitReached(RuntimeError):
    """A limit has ended a build before it had any word."""


def names_of(problem: Problem) -> list[str]:
    if isinstance(problem, type):
        raise _core.InputError(f"give an instance of {problem.__name__}, not the class")
    for member in ("variable_count", "root", "assign"):
        if not hasattr(problem, member):
            raise _core.InputError(f"a problem needs variable_count, root and assign, and this one has no {member}")
    given: Any = problem.variable_count
    count = operator.index(given() if callable(given) else given)
    if not 0 <= count <= MOST_VARIABLES:
        raise _core.InputError(f"variable_count must be from 0 to {MOST_VARIABLES:,}")
    names = distinct(getattr(problem, "variables", range(1, count + 1)))
    if len(names) != count:
        raise _core.InputError(f"the problem names {len(names)} variables, and its variable_count is {count}")
    return names


def attempt(problem: Problem, keywords: Mapping[str, Any]) -> tuple[Diagram | None, str, dict[str, Any]]:
    """The diagram, or else the limit that was reached; and the costs."""
    names = names_of(problem)
    if callable(keywords.get("order")):
        keywords = {**keywords, "order": list(keywords["order"](len(names)))}
    core, limit, costs = _core.build(problem, len(names), options_of(keywords))
    return None if core is None else Diagram(core, names), limit, costs


def build(problem: Problem, /, *, order: Ordering | None = None, seed: int | None = None,
          time_limit: float | str | None = None, memory_limit: int | None = None, max_nodes: int | None = None) -> Diagram:
    """Builds the diagram of a `Problem`, level by level. Equal states are merged, and so are those that it calls isomorphic.

    order, seed: By name, as a list from 1, or as a function from the number of variables to such a list.
    time_limit, memory_limit, max_nodes: In seconds, MB and nodes. Reaching one raises LimitReached.

    An exception from the problem's methods arrives unchanged.
    """
    diagram, limit, _ = attempt(problem, {name: value for name, value in locals().items() if name != "problem"})
    if diagram is None:
        raise LimitReached(f"the build has reached its {limit}")
    return diagram


def dimacs_of(clauses: Iterable[Iterable[int]], variables: int | Sequence[str] | None, show: Iterable[int] | None) -> str:
    def literals(given: Iterable[int], place: str) -> list[int]:
        try:
            numbers = [operator.index(one) for one in given]
        except TypeError as error:
            raise _core.InputError(f"{place} must be a list of whole numbers") from error
        for number in numbers:
            if number == 0 or count is not None and abs(number) > count:
                raise _core.InputError(f"{place} has {number}, which is no variable; they count from 1")
        return numbers

    count = None if variables is None else len(variables) if isinstance(variables, Sized) else operator.index(variables)
    rows = [literals(clause, f"clause {number}") for number, clause in enumerate(clauses, 1)]
    shown = [] if show is None else literals(show, "show")
    if count is None:
        count = max((abs(number) for row in (*rows, shown) for number in row), default=0)
    lines = [f"p cnf {count} {len(rows)}", *(" ".join(map(str, [*row, 0])) for row in rows)]
    if show is not None:
        lines += ["c t pmc", " ".join(map(str, ["c p show", *shown, 0]))]
    return "\n".join(lines)


class Solutions:
    """What is known of a formula, a 0/1 program or a graph. `summary` has the keys of the program's JSON."""

    def __init__(self, summary: str, text: str, diagram: _core.Diagram | None, variables: list[str], count: int) -> None:
        self.summary: dict[str, Any] = json.loads(summary)
        self.complete: bool = self.summary["complete"]
        self.diagram = None if diagram is None else Diagram(diagram, variables)
        self.count = None if diagram is None else whole(self.summary["count"])
        self.optimum: int | None = self.summary.get("optimum")
        self.solution: str | None = self.summary.get("solution")
        self._text = text
        self._variable_count = count

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        figure = f"optimum {self.optimum}" if self.diagram is None else self.summary["count"]
        return f"<dodona.Solutions{'' if self.complete else ', incomplete'}: {figure}>"


def solutions(path: Path | None = None, /, *, clauses: Iterable[Iterable[int]] | None = None,
              variables: int | Sequence[str] | None = None, show: Iterable[int] | None = None,
              order: Order | None = None, seed: int | None = None, optimize: bool = False,
              max_width: int | None = None, format: Literal["cnf", "opb", "graph"] | None = None, projection: bool = True,
              ignore_header: bool = False, weighted: bool = False, threads: int | None = None,
              time_limit: float | str | None = None, memory_limit: int | None = None, max_nodes: int | None = None,
              dot: Path | None = None, dddmp: Path | None = None) -> Solutions:
    """Builds the diagram of a DIMACS CNF, OPB or DIMACS graph file, or of clauses.

    clauses: In place of a file, as [[1, -2], [2, 3]].
    variables, show: With clauses: the number of variables or their names; those to project on, from 1.
    order, seed: A variable order, by name or as a list. By default one is chosen.
    optimize: Find only the optimum, and no diagram.
    max_width: Bound the count and the optimum from both sides.
    format: The kind of file, whatever its name.
    projection: Whether a formula's lines `c p show` and `c ind` count.
    ignore_header: Accept a header that miscounts the clauses.
    weighted: Make a graph's vertex weights its objective.
    threads, time_limit, memory_limit, max_nodes, dot, dddmp: As for `characterize`.
    """
    keywords = {name: value for name, value in locals().items() if name not in ("path", "clauses", "variables", "show")}
    if (path is None) == (clauses is None) or clauses is None and not (variables is None and show is None):
        raise _core.InputError("give either a file, or clauses; variables and show go with clauses")
    names = distinct(variables) if isinstance(variables, Iterable) else None
    formula = None if clauses is None else dimacs_of(clauses, variables, show)
    found = Solutions(*_core.solutions("clauses" if path is None else os.fspath(path), formula, options_of(keywords)))
    if names is not None and found.diagram is not None:
        found.diagram.variables = [names[int(number) - 1] for number in found.diagram.variables]
    warn(found.summary["warnings"])
    if not found.complete:
        warn([f"the result is incomplete (limit: {found.summary['limit']}), so there may be more solutions"], IncompleteWarning)
    return found
