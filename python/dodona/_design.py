"""Many runs side by side: sweeps and comparisons."""

import json
import os
from concurrent.futures import Executor
from dataclasses import dataclass, field, fields
from typing import Any, Callable, Iterable, Mapping, Sequence, TypeVar

import numpy as np

from . import _core
from ._arguments import IncompleteWarning, options_of, value_text, warn, whole
from ._model import Model, portable, prepare
from ._result import Execution, Result, _execution

Row = TypeVar("Row")
FILES = ("output", "o", "report", "dot", "dddmp", "write_milps")


class Table(list[Row]):
    """A list of rows that prints as a table. pandas.DataFrame takes it as it is."""

    def __repr__(self) -> str:
        cells = [{**getattr(row, "parameters", {}), **{one.name: getattr(row, one.name) for one in fields(row) if one.repr}}
                 for row in self]
        names = [name for name in (cells[0] if cells else {})
                 if name != "parameters" and any(row[name] is not None for row in cells)]
        lines = [names, *([f"{row[name]:.4g}" if isinstance(row[name], float) else "-" if row[name] is None else str(row[name])
                           for name in names] for row in cells)]
        widths = [max(map(len, column)) for column in zip(*lines)]
        return "\n".join("  ".join(cell.rjust(width) for cell, width in zip(line, widths)) for line in lines)


def spread(executor: Executor, task: Callable[..., Row], jobs: Sequence[tuple[Any, ...]],
           lost: Callable[[int, Exception], Row]) -> list[Row]:
    """The rows in the order of the jobs. One that the executor loses does not lose the others."""
    futures = [executor.submit(task, *job) for job in jobs]
    rows = []
    try:
        for index, future in enumerate(futures):
            try:
                rows.append(future.result())
            except Exception as error:
                rows.append(lost(index, error))
    finally:
        for future in futures[len(rows):]:
            future.cancel()
    return rows


def for_workers(options: Mapping[str, Any]) -> dict[str, Any]:
    """The executor decides how many run at once, so by default each takes one thread."""
    for name in FILES:
        if options.get(name) is not None:
            raise _core.InputError(f"{name} cannot go with an executor, whose workers need share no folder with you")
    return {**options, "threads": options.get("threads") or 1}


@dataclass(frozen=True)
class SweepRow:
    """The result for one value of each parameter. With an `error`, the verdict is unknown and there are no figures."""

    parameters: dict[str, float | str]
    verdict: str = "unknown"
    count: int | None = None
    violating: int | None = None
    margin: float | None = None
    between_samples: str | None = None
    complete: bool = False
    error: str | None = None
    margin_attained: bool = field(default=False, repr=False)
    warnings: list[str] = field(default_factory=list, repr=False)
    scale: float | None = None
    scale_above: float | None = field(default=None, repr=False)


def sweep_rows(model: Model, options: Mapping[str, Any], axes: list[str]) -> list[SweepRow]:
    rows = json.loads(_core.sweep(model._given, options_of(options), axes))["rows"]
    for row in rows:
        row.update((name, whole(row[name])) for name in ("count", "violating") if row[name] is not None)
    return [SweepRow(**{one.name: row[one.name] for one in fields(SweepRow) if one.name in row}) for row in rows]


def number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def sweep(model: Any, values: Mapping[str, Iterable[Any] | float | str], /, *, executor: Executor | None = None,
          **keywords: Any) -> Table[SweepRow]:
    """Characterizes a model for each combination of its parameters' values, of which the last varies fastest.

    values: For each parameter a list, or text such as "0.4:0.4:1.6". A pair in a list is a range.
    executor: Runs the rows, as a process pool or Dask's client.get_executor() does. By default they run here, on all cores.
    keywords: As for `characterize`. Limits apply to each row, and `report` is the page of the whole sweep.
        `with_scale=True` gives each row the least scale at which it fails.
    """
    model, options = portable(model, keywords)
    for name in values.keys() - model.parameters.keys():
        Model(model, set={name: 0})  # Its message suggests the likely name.
    axes = [f"{name}={one if isinstance(one, str) else ','.join(map(value_text, one if np.iterable(one) else [one]))}"
            for name, one in values.items()]
    if executor is None:
        rows = sweep_rows(model, options, axes)
    else:
        options = for_workers(options)
        # A mistaken keyword is no row's fault.
        _core.read(model._given, options_of({key: options[key] for key in options.keys() - {"with_scale"}}))
        plan = [dict(zip(values, row)) for row in _core.sweep_rows(axes)]
        jobs = [(model, options, [f"{name}={text}" for name, text in row.items()]) for row in plan]
        rows = [row for [row] in spread(executor, sweep_rows, jobs, lambda index, error: [
            SweepRow({name: number_or_text(text) for name, text in plan[index].items()}, error=str(error) or repr(error))])]
    warn(dict.fromkeys(warning for row in rows for warning in row.warnings))
    if unsettled := sum(not (row.complete or options.get("verdict_only")) or row.verdict == "unknown" for row in rows):
        warn([f"{unsettled} of {len(rows)} rows have failed, or are incomplete or unknown"], IncompleteWarning)
    return Table(rows)


class Comparison:
    """Two results, with their variables matched by proposition and step.

    `both`, `only_first` and `only_second` count all words, and `remaining`, `gone` and `new` the violating ones. `witness` is
    an execution of a new one, and `summary` has the keys of the program's JSON.
    """

    def __init__(self, first: Result, second: Result) -> None:
        summary, self._text, witness = _core.compare(first._core, second._core)
        self.summary: dict[str, Any] = json.loads(summary)
        self.complete: bool = self.summary["complete"]
        keys = ("both", "only_first", "only_second")
        self.both, self.only_first, self.only_second = (whole(self.summary[key]) for key in keys)
        self.remaining, self.gone, self.new = (whole(self.summary["failing"][key]) for key in keys)
        self.witness: Execution | None = None if witness is None else _execution(witness)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return (f"<dodona.Comparison{'' if self.complete else ', incomplete'}: "
                f"{self.gone} ways of failing gone, {self.new} new, {self.remaining} remaining>")


def result_of(side: Any, keywords: Mapping[str, Any]) -> Result:
    if isinstance(side, (str, os.PathLike)) and _core.is_result_file(os.fspath(side)):
        side = Result(_core.load(os.fspath(side)))
    if isinstance(side, Result):
        if ignored := sorted(keywords.keys() - {"windows"}):
            warn([f"a result is finished, so these do not apply to it: {', '.join(ignored)}"])
        return side.query(windows=keywords["windows"]).result if "windows" in keywords else side
    given, options = prepare(side, keywords)
    return Result(_core.characterize(given, options_of({"between_samples": False, **options})))


def compare(first: Any, second: Any, /, **keywords: Any) -> Comparison:
    """Says which ways of failing went away, which are new and which remain.

    Each side is a result, the path of a saved one, or a model, to which the keywords of `characterize` apply.
    """
    found = Comparison(result_of(first, keywords), result_of(second, keywords))
    warn(found.summary["warnings"], UserWarning if found.complete else IncompleteWarning)
    return found
