"""The commands as functions. Each makes a Problem for one call, and takes its keywords."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _graphs, _models
from ._arrays import Data, Floats, Rows, Sets
from ._models import File
from ._notes import note
from ._numbers import take_columns
from ._options import CapacityOptions, Options, SelectOptions, goes_with
from ._problem import BorrowingProblem, ModelProblem, Summary
from ._progress import Progress
from ._results import Assignment, Evaluation, Selection

if TYPE_CHECKING:
    from typing_extensions import Unpack


class AllOptions(Options, SelectOptions):
    pass


class AssignOptions(Options, CapacityOptions):
    pass


def select(
    X: Data,
    k: int | str | range | None = None,
    *,
    progress: Progress = False,
    save: File | None = None,
    **keywords: Unpack[AllOptions],
) -> Selection:
    """Picks the k rows that best stand for X, and clusters the other rows around them.

    It takes the keywords of Problem, such as metric, weights and device, and those of
    Problem.select, such as refine, certify and sample. The default e0 is "none": plain k-medoids.
    A keyword with a value for each row may name a column of X, or for candidates one of the pool.
    With metric="precomputed", a sparse X is a neighbour graph. `save` names a file for a
    model, with which assign() labels new rows.
    """
    start = time.perf_counter()
    options: dict[str, Any] = {"e0": "none", **keywords}
    X = take_columns(X, options)
    own = {name: options.pop(name) for name in SelectOptions.__annotations__ if name in options}
    if _graphs.is_graph(X, options):
        goes_with(save, "save", False, "vectors, not with a neighbour graph")
        return _graphs.select(X, k, progress, options, own)
    with BorrowingProblem(X, **options) as problem:
        if save is None:
            result = problem.select(k, progress=progress, **own)
        else:
            result = problem.select_and_save(k, own, progress, save)
    return replace(result, seconds=time.perf_counter() - start)


def evaluate(
    X: Data,
    sets: Sets,
    *,
    vectors: ArrayLike | None = None,
    progress: Progress = False,
    **keywords: Unpack[Options],
) -> Evaluation:
    """The value and the loss of many sets; see Problem.evaluate."""
    start = time.perf_counter()
    with BorrowingProblem(take_columns(X, keywords), **keywords) as problem:
        result = problem.evaluate(sets, vectors=vectors, progress=progress)
    return replace(result, seconds=time.perf_counter() - start)


def gains(
    X: Data,
    members: Rows,
    candidates: Sets | None = None,
    *,
    vectors: ArrayLike | None = None,
    progress: Progress = False,
    **keywords: Unpack[Options],
) -> Floats:
    """How much each candidate would add to the value of the members; see Summary."""
    with BorrowingProblem(take_columns(X, keywords), **keywords) as problem:
        summary = Summary(problem)
        summary.add(members, vectors=vectors)
        return summary.gains(candidates, vectors=vectors, progress=progress)


def assign(
    X: Data,
    exemplars: ArrayLike | None = None,
    *,
    model: File | None = None,
    progress: Progress = False,
    **keywords: Unpack[AssignOptions],
) -> Assignment:
    """Gives each row of X to its nearest exemplar, or within capacities; see Problem.assign.

    In place of the exemplars, `model` names a file that select() has saved. That has the metric,
    the columns and their scaling too, so a row gets the same label alone as in any batch.
    """
    start = time.perf_counter()
    if (exemplars is None) == (model is None):
        raise TypeError("assign() needs either exemplars or model")
    options: dict[str, Any] = {"e0": "none", **keywords}
    saved = None if model is None else _models.load(model)
    members: Any = saved.exemplars if saved else exemplars
    X = take_columns(X, options, members)
    own = {name: options.pop(name) for name in CapacityOptions.__annotations__ if name in options}
    if not saved and _graphs.is_graph(X, options):
        if any(value is not None for value in own.values()):
            raise ValueError("a neighbour graph takes no capacities")
        return _graphs.assign(X, members, options)
    is_mixed = options.get("metric") == "gower" and options.get("ranges") is None
    if not saved and (options.get("standardize") or is_mixed):
        note(
            "the columns are scaled by these rows, so a row's label depends on the others "
            "(select's save= and assign's model= keep the scale of the first data)"
        )
    with ModelProblem(X, saved, options) if saved else BorrowingProblem(X, **options) as problem:
        result = problem.assign(members, progress=progress, **own)
    return replace(result, seconds=time.perf_counter() - start)
