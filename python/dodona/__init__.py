"""Every distinct way in which a linear or hybrid system violates a specification."""

import os
from typing import Any, Literal, Mapping, Protocol, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import IncompleteWarning, Path, options_of, warn
from ._core import InputError
from ._design import Comparison, SweepRow, Table, compare, sweep
from ._engine import Diagram, Order, at_least, load_diagram, variables
from ._explain import Explanation, explain
from ._model import Model, prepare
from ._orders import OrderRow, orders
from ._problems import LimitReached, Problem, Solutions, build, solutions
from ._result import Answer, Answers, Execution, Result, Rule, Verification

__all__ = ["Answer", "Answers", "Comparison", "Diagram", "Execution", "Explanation", "IncompleteWarning", "InputError",
           "LimitReached", "Model", "OrderRow", "Problem", "Result", "Rule", "Solutions", "SweepRow", "Table", "Verification",
           "at_least", "build", "characterize", "compare", "explain", "load", "load_diagram", "orders", "solutions", "sweep",
           "variables"]
__version__ = _core.version

if not np.__version__.startswith("1.") and _core.pybind11_version < (2, 12):
    raise ImportError(f"NumPy {np.__version__} needs a Dodona that was built with pybind11 2.12 or later")


class _Sparse(Protocol):
    def tocoo(self) -> Any: ...


_Matrix = ArrayLike | _Sparse | Path | Mapping[str, Any]
_Set = ArrayLike | Mapping[str, Any]
_Values = Mapping[str, float | str | Sequence[float]]


def characterize(
    model: Any = None, /, *,
    time: Literal["discrete", "continuous"] | None = None, dt: float | str | None = None, steps: int | None = None,
    horizon: float | str | None = None, name: str | None = None,
    A: _Matrix | None = None, B: _Matrix | None = None, c: _Matrix | None = None, C: _Matrix | None = None,
    D: _Matrix | None = None,
    states: Sequence[str] | None = None, inputs: Sequence[str] | None = None,
    outputs: Sequence[str] | Mapping[str, str] | None = None,
    parameters: _Values | None = None, set: _Values | None = None,
    initial: _Set | None = None, input_set: _Set | None = None, input_schedule: Sequence[Mapping[str, Any]] | None = None,
    input_mode: str | Mapping[str, Any] | None = None, scale: float | None = None,
    equations: str | Sequence[str] | None = None, controller: Mapping[str, Any] | None = None,
    networks: Mapping[str, Path | Mapping[str, ArrayLike]] | None = None,
    unsafe: str | Sequence[str] | None = None, propositions: Mapping[str, str] | None = None, spec: str | None = None,
    epsilon: float | None = None,
    modes: Mapping[str, Any] | None = None, transitions: Sequence[Mapping[str, Any]] | None = None,
    initial_mode: str | Sequence[str] | Mapping[str, str] | None = None,
    jumps: Literal["sampled", "crossing"] | None = None, config: Path | None = None,
    dense: bool = False, forever: bool = False, between_samples: bool = True, verdict_only: bool = False,
    windows: str | int | Sequence[tuple[int, int]] | None = None, match: str | None = None,
    refine: int | Sequence[int] | None = None,
    order: Order | None = None, seed: int | None = None,
    equivalence: Literal["structural", "farkas", "lockstep", "none"] | None = None,
    builder: Literal["auto", "walk", "cover"] | None = None, feasibility: Literal["auto", "clp"] | None = None,
    filters: bool = True, audit: bool = True, final_pass: bool = True, write_milps: Path | None = None,
    milp_format: Literal["lp", "mps"] | None = None,
    threads: int | None = None, time_limit: float | str | None = None, memory_limit: int | None = None,
    max_nodes: int | None = None,
    output: Path | None = None, certificates: bool = False, report: Path | None = None,
    axes: str | Sequence[str] | None = None, dot: Path | None = None, dddmp: Path | None = None,
    **flags: Any,
) -> Result:
    """Finds every word of a model: each pattern of steps at which it can be unsafe.

    `model` is a path, a Model, a mapping with the keys of a model file, a system from SciPy or python-control, or nothing.
    Beside any of those, a keyword stands in place of the model's own key.

    time, dt, steps, horizon: The kind of time, the time of a step, and the last step or else the total time. A time
        is in seconds, or text such as "250ms".
    A, B, c, C, D: The next x, or dx/dt, is A x + B u + c, and y is C x + D u. They may be arrays or sparse.
    states, inputs, outputs: Their names, by default x1, u1, y1 and so on. Outputs may be named expressions.
    parameters, set: Names for numbers, which text may use in place of one; new values for some. A pair is a range.
    initial, input_set: A row [low, high] for each coordinate, a mapping by name, constraints, or a zonotope.
    input_schedule, input_mode, scale: Sets that change with time; how the inputs may change; a factor on all sets.
    equations, controller, networks: Lines such as "x' = v" in place of matrices; a period, a delay and code; ReLU networks.
    unsafe, propositions, spec: What must never hold; or named constraints, and a formula about them.
    epsilon: The gap between a constraint and its negation, as a share of its range.
    modes, transitions, initial_mode, jumps, config: A hybrid model; a SpaceEx configuration.
    dense, forever: The verdict covers all times between the samples; it has no horizon.
    between_samples: Whether to look between the samples for a moment, if they hold.
    verdict_only: Decides without listing the words.
    windows, match, refine: A variable for several steps, by "auto", "runs", a number or pairs of steps; only the executions
        whose windows fit a pattern; the windows to split again.
    order, seed: A variable order, by name or as a list from 1; the seed of a random one.
    equivalence, builder, feasibility: How nodes are merged, words found and LPs solved. The words are the same.
    filters, audit, final_pass, write_milps, milp_format: For measuring the equivalence "farkas".
    threads, time_limit, memory_limit, max_nodes: By default every core, and half of the free memory. The limits are in
        seconds and MB, and count this call's own work.
    output, certificates, report, axes, dot, dddmp: Files to write: the result, the page and the diagram.
    flags: The program's other spellings, such as no_filters=True. Any other keyword is an error.

    Bad input raises InputError. The program's warnings are Python's, and an open result adds an IncompleteWarning.
    """
    keywords = {key: value for key, value in locals().items() if key not in ("model", "flags")}
    given, options = prepare(model, {**keywords, **flags})
    result = Result(_core.characterize(given, options_of(options)))
    warn(result.summary["warnings"])
    return result._warn_if_open()


def load(path: Path) -> Result:
    """Reads a result that `Result.save` or `dodona characterize -o` wrote."""
    return Result(_core.load(os.fspath(path)))._warn_if_open()
