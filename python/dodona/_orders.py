"""One problem under many orderings."""

import os
import sys
import tempfile
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Mapping

from . import _core
from ._arguments import IncompleteWarning, options_of, warn
from ._design import Table, for_workers, spread
from ._engine import Diagram, Order
from ._model import Model, portable
from ._problems import Ordering, Problem, Solutions, attempt, names_of
from ._result import Result

Subject = Model | tuple[str, bytes] | Problem  # A file is its name and its content.
Entry = tuple[str, int | None, Order]


@dataclass(frozen=True)
class OrderRow:
    """The diagram's sizes under one ordering. One that did not finish has none.

    For a `Problem`, `checks` counts the calls of its `isomorphic`, or else the comparisons of its states. `merges` counts
    the nodes that were merged, and `check_seconds` is the time of all merging.
    """

    name: str
    seed: int | None = None
    unreduced_nodes: int | None = None
    unreduced_width: int | None = None
    nodes: int | None = None
    width: int | None = None
    oracle_calls: int | None = None
    lp_solves: int | None = None
    seconds: float | None = None
    error: str | None = None
    order: list[int] = field(default_factory=list, repr=False)
    checks: int | None = None
    merges: int | None = None
    check_seconds: float | None = None


def solve_file(name: str, content: bytes, keywords: Mapping[str, Any]) -> Solutions:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / name).write_bytes(content)
        return Solutions(*_core.solutions(os.path.join(folder, name), None, options_of(keywords)))


def order_row(subject: Subject, options: Mapping[str, Any], name: str, seed: int | None, order: Order) -> OrderRow:
    keywords = {**options, "order": order, "seed": seed}
    diagram: Diagram | None
    if isinstance(subject, (Model, tuple)):
        found: Solutions | Result = solve_file(*subject, keywords) if isinstance(subject, tuple) else Result(
            _core.characterize(subject._given, [*options_of(keywords), ("no-between-samples", True)]))
        diagram, costs = found.diagram if found.complete else None, found.summary["stats"]
    else:
        diagram, _, costs = attempt(subject, keywords)
    if diagram is None:
        return OrderRow(name, seed, seconds=costs["seconds"], error="unfinished")
    diagram = diagram.reorder(diagram.order)  # This reduces one that was built with no merging.
    tree_nodes, tree_width = diagram.unreduced
    row = OrderRow(name, seed, tree_nodes, tree_width, diagram.nodes, diagram.width, costs.get("questions"),
                   costs.get("lp_solves"), costs["seconds"], order=diagram.order)
    return replace(row, checks=costs["checks"], merges=costs["merges"], check_seconds=costs["merge_seconds"]) if "checks" in costs else row


def subject_of(given: Any, keywords: dict[str, Any]) -> tuple[Subject, dict[str, Any]]:
    if hasattr(given, "variable_count"):
        return given, keywords
    if isinstance(given, (str, os.PathLike)) and (_core.is_problem_file(os.fspath(given)) or isinstance(keywords.get("format"), str)):
        try:
            return (Path(given).name, Path(given).read_bytes()), keywords
        except OSError as error:
            raise _core.InputError(f"{given}: cannot be read: {error.strerror}") from error
    return portable(given, keywords)


def variable_count(subject: Subject, options: Mapping[str, Any]) -> int:
    """A build that may hold no node tells that."""
    if isinstance(subject, tuple):
        return solve_file(*subject, {**options, "order": "default", "max_nodes": 1})._variable_count
    if isinstance(subject, Model):
        return len(Result(_core.characterize(subject._given, options_of({**options, "max_nodes": 1}))).variables)
    return len(names_of(subject))


def orders(model: Any = None, /, *, orderings: Mapping[str, Ordering] | None = None, seeds: int = 3, seed: int = 0,
           executor: Executor | None = None, **keywords: Any) -> Table[OrderRow]:
    """The table of `dodona orders`, for a model, a `Problem`, or the file of a formula, a 0/1 program or a graph.

    orderings: Your own, by name: each a list from 1, or a function from the number of variables to such a list.
    seeds, seed: How many random orders, and the seed of the first.
    executor: As for `sweep`. By default the orderings run here, one after the other, so that their times compare.
    keywords: As for `characterize`, `build` or `solutions`. Limits apply to each ordering.
    """
    subject, options = subject_of(model, keywords)
    if "order" in options:
        raise _core.InputError("orders tries every order, so it takes none")

    def lost(entry: Entry, error: Exception) -> OrderRow:
        if isinstance(error, _core.InputError):
            raise error
        return OrderRow(entry[0], entry[1], error=str(error) or repr(error))

    def run(entries: list[Entry]) -> list[OrderRow]:
        if executor is None:
            return [order_row(subject, options, *one) for one in entries]
        return spread(executor, order_row, [(subject, for_workers(options), *one) for one in entries],
                      lambda index, error: lost(entries[index], error))

    own = run([(name, None, list(one(variable_count(subject, options))) if callable(one) else one)
               for name, one in (orderings or {}).items()])
    first, *others = _core.order_names(list(range(seed, seed + seeds)), isinstance(subject, tuple))
    rows = run([(first[0], None, first[0])])
    size = len(rows[0].order) if rows[0].error is None else sys.maxsize
    rows += run([(name, its_seed, name) for name, its_seed, most_variables in others if size <= most_variables]) + own
    if unfinished := [row.name for row in rows if row.error]:
        warn([f"these orderings did not finish: {', '.join(unfinished)}"], IncompleteWarning)
    return Table(rows)
