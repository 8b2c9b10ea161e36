"""The commands as functions. Each makes a Problem for one call, and takes its keywords."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _graphs
from ._arrays import Data, Floats, Rows, Sets
from ._numbers import take_columns
from ._options import CapacityOptions, Options, SelectOptions
from ._problem import BorrowingProblem, Summary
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
    **keywords: Unpack[AllOptions],
) -> Selection:
    """Picks the k rows that best stand for X, and clusters the other rows around them.

    It takes the keywords of Problem, such as metric, weights and device, and those of
    Problem.select, such as refine, certify and sample. The default e0 is "none": plain k-medoids.
    A keyword with a value for each row may name a column of X, or for candidates one of the pool.
    With metric="precomputed", a sparse X is a neighbour graph.
    """
    start = time.perf_counter()
    options: dict[str, Any] = {"e0": "none", **keywords}
    X = take_columns(X, options)
    own = {name: options.pop(name) for name in SelectOptions.__annotations__ if name in options}
    if _graphs.is_graph(X, options):
        return _graphs.select(X, k, progress, options, own)
    with BorrowingProblem(X, **options) as problem:
        result = problem.select(k, progress=progress, **own)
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
    X: Data, exemplars: ArrayLike, *, progress: Progress = False, **keywords: Unpack[AssignOptions]
) -> Assignment:
    """Gives each row of X to its nearest exemplar, or within capacities; see Problem.assign."""
    start = time.perf_counter()
    options: dict[str, Any] = {"e0": "none", **keywords}
    X = take_columns(X, options, exemplars)
    own = {name: options.pop(name) for name in CapacityOptions.__annotations__ if name in options}
    if _graphs.is_graph(X, options):
        if any(value is not None for value in own.values()):
            raise ValueError("a neighbour graph takes no capacities")
        return _graphs.assign(X, exemplars, options)
    with BorrowingProblem(X, **options) as problem:
        result = problem.assign(exemplars, progress=progress, **own)
    return replace(result, seconds=time.perf_counter() - start)
