"""One run at a time."""

from __future__ import annotations

import numbers
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._errors import InputError, Interrupted, RunWarning
from ._events import Event, listener
from ._pipeline import PipelineLike, recipe_of
from ._recipe import Recipe, StrPath
from ._results import Results

if TYPE_CHECKING:
    import numpy.typing as npt
    import pandas as pd

    TableLike: TypeAlias = StrPath | pd.DataFrame | pd.Series[Any] | Mapping[str, Any]
    MatrixLike: TypeAlias = TableLike | npt.NDArray[Any]

Progress: TypeAlias = Callable[[Event], object]


def run(
    pipeline: PipelineLike,
    *,
    set: Mapping[str, object] | None = None,
    out: StrPath | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Runs a pipeline: the path of a YAML file, a dict of the same shape, or a `Pipeline`.

    Args:
        set: Dotted keys to change, as with `--set`.
        out: A folder to save the results in. It is checked before anything is solved.
        threads: How many to use; all cores by default. The results are the same.
        progress: Called on this thread with each `Event`. An exception from it stops the run.

    Raises:
        InputError: The settings or the data need mending.
        Interrupted: Ctrl-C was pressed. It holds the best results so far, which `out` also gets.
    """
    return _run(recipe_of(pipeline), set, out, threads, progress)


def calibrate(
    network: TableLike,
    prior: MatrixLike | Sequence[MatrixLike],
    counts: TableLike,
    *,
    validation: TableLike | None = None,
    nodes: TableLike | None = None,
    corrections: TableLike | None = None,
    zones: Iterable[Any] | None = None,
    cost: str | Mapping[str, Any] = "bpr",
    toll_weight: float = 0,
    distance_weight: float = 0,
    set: Mapping[str, object] | None = None,
    out: StrPath | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Fits `counts` by correcting the matrix, the roads' times or the counters, as `odlift calibrate` does.

    The arguments are as in `estimate`. To forecast, give the results' `corrections` to `assign`.
    """
    settings = _settings(network, prior, nodes, corrections, zones, cost, toll_weight, distance_weight)
    stages = ["warm_start", "lifted_newton", "calibrate_network", "report"]
    method = {"objective": "learned", "stages": stages}
    recipe = Recipe.of({**settings, "counts": counts, "validation": validation, **method})
    return _run(recipe, set, out, threads, progress)


def estimate(
    network: TableLike,
    prior: MatrixLike | Sequence[MatrixLike],
    counts: TableLike,
    *,
    validation: TableLike | None = None,
    nodes: TableLike | None = None,
    corrections: TableLike | None = None,
    zones: Iterable[Any] | None = None,
    cost: str | Mapping[str, Any] = "bpr",
    toll_weight: float = 0,
    distance_weight: float = 0,
    set: Mapping[str, object] | None = None,
    out: StrPath | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Updates `prior` so that its equilibrium on `network` fits `counts`, as `odlift estimate` does.

    Each input is a path or a DataFrame with that file's columns. `prior` may also be a square DataFrame, or
    a NumPy matrix with its `zones`, or a list of matrices to add up. A dict gives an input the keys of a
    pipeline: `{"path": frame, "where": {"period": "AM"}}`. `set`, `out`, `threads` and `progress` are as in
    `run`. At the default `cost` a suite's own delay functions apply; `{"function": "bpr"}` overrides them.
    """
    settings = _settings(network, prior, nodes, corrections, zones, cost, toll_weight, distance_weight)
    recipe = Recipe.of({**settings, "counts": counts, "validation": validation})
    return _run(recipe, set, out, threads, progress)


def assign(
    network: TableLike,
    demand: MatrixLike | Sequence[MatrixLike],
    *,
    gap: float = 1e-8,
    nodes: TableLike | None = None,
    corrections: TableLike | None = None,
    zones: Iterable[Any] | None = None,
    cost: str | Mapping[str, Any] = "bpr",
    toll_weight: float = 0,
    distance_weight: float = 0,
    set: Mapping[str, object] | None = None,
    out: StrPath | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Assigns `demand` to equilibrium, down to the relative `gap`, as `odlift assign` does.

    The arguments are as in `estimate`. In `set` and in messages, the demand is the pipeline's `prior`.
    """
    settings = _settings(network, demand, nodes, corrections, zones, cost, toll_weight, distance_weight)
    recipe = Recipe.of({**settings, "stages": [{"warm_start": {"relative_gap": gap}}, "report"]})
    return _run(recipe, set, out, threads, progress)


def check(pipeline: PipelineLike) -> str:
    """Reads and reviews a pipeline's data as `odlift check` does, and says what was understood.

    Raises:
        InputError: With every fault that would stop a run.
    """
    understood, doubts, faults = _native.check(recipe_of(pipeline))
    for doubt in doubts:
        warnings.warn(doubt, RunWarning, stacklevel=2)
    if faults:
        raise InputError(*faults)
    return understood


def solve(recipe: Recipe, out: StrPath | None, threads: int, progress: Progress | None = None) -> Results:
    parts, was_interrupted = _native.run(
        recipe, threads, out, None if progress is None else listener(progress)
    )
    results = Results(*parts)
    if out is not None:
        results.save(out)
    if was_interrupted:
        raise Interrupted(results)
    return results


def thread_count(threads: int | None) -> int:
    """The number for the compiled module, to which 0 means all cores."""
    if threads is None:
        return 0
    if not isinstance(threads, numbers.Integral) or not 0 < threads <= sys.maxsize:
        raise InputError(f"`threads` is {threads!r}; give a whole number above 0, or leave it out")
    return int(threads)


def _run(
    recipe: Recipe,
    changes: Mapping[str, object] | None,
    out: StrPath | None,
    threads: int | None,
    progress: Progress | None,
) -> Results:
    for key, value in (changes or {}).items():
        recipe = recipe.changed(key, value)
    results = solve(recipe, out, thread_count(threads), progress)
    for doubt in results.summary["warnings"]:
        warnings.warn(doubt, RunWarning, stacklevel=3)
    if not results.finished:
        message = f"the run stopped short ({results.status}); these are the best results so far"
        warnings.warn(message, RunWarning, stacklevel=3)
    return results


def _settings(
    network: TableLike,
    prior: MatrixLike | Sequence[MatrixLike],
    nodes: TableLike | None,
    corrections: TableLike | None,
    zones: Iterable[Any] | None,
    cost: str | Mapping[str, Any],
    toll_weight: float,
    distance_weight: float,
) -> dict[str, object]:
    """What `calibrate`, `estimate` and `assign` share. An input that is a dict keeps its own keys."""

    def keys_of(source: object) -> Mapping[str, Any]:
        return source if isinstance(source, Mapping) else {"path": source}

    def with_zones(matrix: object) -> object:
        if isinstance(matrix, list | tuple):
            return [with_zones(part) for part in matrix]
        return matrix if zones is None else {"zones": zones, **keys_of(matrix)}

    weights = {"toll_weight": toll_weight, "distance_weight": distance_weight}
    return {
        "network": {"nodes": nodes, "corrections": corrections, **weights, **keys_of(network)},
        "prior": with_zones(prior),
        # At the default, a suite's own delay functions apply.
        **({} if cost == "bpr" else {"cost": cost}),
    }
