"""The commands as functions. Each makes a Problem for one call, and takes its keywords."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _files, _graphs, _tables
from ._arrays import Data, Floats, Rows, Sets
from ._options import Options, SelectOptions
from ._problem import BorrowingProblem, Summary
from ._progress import Progress
from ._results import Assignment, Evaluation, Selection

if TYPE_CHECKING:
    from typing_extensions import Unpack


class AllOptions(Options, SelectOptions):
    pass


def _take_columns(X: Any, keywords: Any) -> Any:
    """A keyword that names a column gets its values, and the column is then no feature."""
    X = _files.opened(X, keywords.get("work"))
    named = {use: keywords.get(use) for use in ("weights", "groups", "costs")}
    named = {use: name for use, name in named.items() if isinstance(name, str)}
    if not named:
        return X
    if (table := X.head() if isinstance(X, _files.Shards) else _tables.table_of(X)) is None:
        raise ValueError(f"{next(iter(named))} names a column, but X has no named columns")
    found = {use: table.find(name, use) for use, name in named.items()}
    if isinstance(X, _files.Shards):
        names = list({column.name: None for column in found.values()})
        whole = X.whole(names)
        keywords.update({use: whole.find(own.name, use).values for use, own in found.items()})
        return X.without(names)
    keywords.update({use: column.values for use, column in found.items()})
    return table.without(list(found.values()))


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
    `weights`, `groups` and `costs` may name a column of X. With metric="precomputed", a sparse X is
    a neighbour graph.
    """
    start = time.perf_counter()
    options: dict[str, Any] = {"e0": "none", **keywords}
    X = _take_columns(X, options)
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
    with BorrowingProblem(_take_columns(X, keywords), **keywords) as problem:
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
    with BorrowingProblem(_take_columns(X, keywords), **keywords) as problem:
        summary = Summary(problem)
        summary.add(members, vectors=vectors)
        return summary.gains(candidates, vectors=vectors, progress=progress)


def assign(
    X: Data, exemplars: ArrayLike, *, progress: Progress = False, **keywords: Unpack[Options]
) -> Assignment:
    """Gives each row of X to its nearest exemplar; see Problem.assign."""
    start = time.perf_counter()
    keywords.setdefault("e0", "none")
    if _graphs.is_graph(X, keywords):
        return _graphs.assign(X, exemplars, dict(keywords))
    with BorrowingProblem(_take_columns(X, keywords), **keywords) as problem:
        result = problem.assign(exemplars, progress=progress)
    return replace(result, seconds=time.perf_counter() - start)
