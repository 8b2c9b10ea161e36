"""What the functions give back. Each key of the command's JSON is an attribute."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _library
from ._arrays import Array, Floats, Integers, copied
from ._notes import note


@dataclass(frozen=True, eq=False, kw_only=True)
class Report:
    """`profile` tells where the time of all calls on the problem or stream has gone."""

    rows: int
    columns: int
    device: str
    device_name: str
    kernel: str
    precision: str
    e0: str
    seconds: float
    profile: dict[str, float] = field(default_factory=dict, repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class Evaluation(Report):
    """A value and a loss for each set, and how many chunks of sets went to the device."""

    values: Floats
    losses: Floats
    chunks: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Assignment(Report):
    """For each row, the number of its nearest exemplar and the dissimilarity to it.

    `unserved` counts the rows at an infinite dissimilarity, whose label is -1. With capacities, a
    row's exemplar need not be its nearest, and `loads` has the demands that each one serves.
    """

    labels: Integers
    distances: Floats
    loss: float
    unserved: int = 0
    loads: Floats | None = None


@dataclass(frozen=True)
class Choice:
    """One count of exemplars that was tried, and its medoid silhouette."""

    k: int
    loss: float
    silhouette: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Selection(Report):
    """Exemplars, as row numbers in the order picked.

    For each of them, `sizes` has the weight of its cluster, `gains` its gain over those before it,
    and `losses` the loss of it and those. `labels` has each row's place in `exemplars`. No k rows
    have a loss below `loss_bound`. `unserved` counts the rows that are at an infinite dissimilarity
    from every exemplar, and have the label -1.

    `labels_exact` is false where the optimizer "graph" has picked many rows. A label is then the
    nearest exemplar that was found, and the gains and all losses but the last are NaN.

    `gap` is (loss - loss_bound) / loss. `stopped` is "gap" if that is as small as was asked for,
    "time" at the time limit, and else "stalled".

    The rest is None unless it was asked for: each exemplar's group, the sum of their costs, the
    largest dissimilarity and a bound below it, the `choices` of a range of k, and whether a
    stage was `reused` from the folder `work`.

    With a radius, `covered` is the share of the weight within it, and `coverage` that share after
    each exemplar. No fewer than `count_bound` exemplars cover enough or, with k or a budget, none
    cover more than `covered_bound`; `gap` is then of those. `apart_exact` tells whether every pair
    of exemplars was checked or ruled out. `uncoverable` has the rows that no candidate is near
    enough to. Each row has its `distances` to its exemplar, and its `neighbour_distances`: about
    how far the nearest other row is.

    With scores, `score` is the exemplars' mean, at that `score_weight`. With those or with opening
    costs, `total` is what was lowered, and no answer has one below `total_bound`. With capacities,
    `loads` has the demands that each exemplar serves, and then each given vector.
    """

    exemplars: Integers
    sizes: Floats
    gains: Floats
    losses: Floats
    labels: Integers
    loss: float
    value: float
    loss_bound: float
    swaps: int
    unserved: int = 0
    labels_exact: bool = True
    gap: float = 1
    stopped: str = "stalled"
    rounds: int = 0
    groups: Array | None = None
    cost: float | None = None
    radius: float | None = None
    radius_bound: float | None = None
    choices: list[Choice] | None = None
    reused: bool | None = None
    covered: float | None = None
    coverage: Floats | None = None
    count_bound: int | None = None
    covered_bound: float | None = None
    apart_exact: bool | None = None
    uncoverable: Integers | None = None
    distances: Floats | None = None
    neighbour_distances: Floats | None = None
    score: float | None = None
    score_weight: float | None = None
    total: float | None = None
    total_bound: float | None = None
    loads: Floats | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class StreamResult(Report):
    """Exemplars, as positions in the stream and as `vectors`.

    If `estimated` is true, the sizes, the loss and the value come from the sample alone.
    """

    exemplars: Integers
    vectors: Floats
    sizes: Floats
    loss: float
    value: float
    estimated: bool


def report(info: _library.Info, options: _library.Options, seconds: float) -> dict[str, Any]:
    return {
        "rows": info.rows,
        "columns": info.columns,
        "device": _library.text(info.device),
        "device_name": _library.text(info.device_name),
        "kernel": _library.text(info.kernel),
        "precision": _library.PRECISIONS[options.precision],
        "e0": _library.E0S[options.e0],
        "seconds": seconds,
        "profile": {name: getattr(info.profile[0], name) for name, *_ in _library.Profile._fields_},
    }


def _cover_of(result: _library.Result, asked: _library.SelectOptions, rows: int) -> dict[str, Any]:
    uncoverable = copied(result.uncoverable, result.uncoverable_count, np.intp)
    if count := len(uncoverable):
        named = ", ".join(map(str, uncoverable[:10])) + " and more" * (count > 10)
        note(f"no candidate is within the radius of row{'s' * (count > 1)} {named} (uncoverable)")
    has_limit = asked.k or asked.costs
    return {
        "covered": result.covered,
        "coverage": copied(result.coverage, result.count, np.float64),
        "count_bound": None if has_limit else result.count_bound,
        "covered_bound": result.covered_bound if has_limit else None,
        "apart_exact": bool(result.apart_exact) if asked.apart else None,
        "uncoverable": uncoverable,
        "distances": copied(result.distances, rows, np.float64),
        "neighbour_distances": copied(result.neighbour_distances, rows, np.float64),
    }


def selection_of(
    result: _library.Result,
    asked: _library.SelectOptions,
    groups: Array | None,
    common: dict[str, Any],
) -> Selection:
    exemplars = copied(result.rows, result.count, np.intp)
    choices = [Choice(c.k, c.loss, c.silhouette) for c in result.choices[: result.choice_count]]
    has_total = asked.opening_costs or (asked.scores and not asked.radius)
    served = result.count + (asked.given.contents.rows if asked.given else 0)
    firsts = copied(result.group_rows, result.count, np.intp) if result.group_rows else exemplars
    return Selection(
        exemplars=exemplars,
        sizes=copied(result.sizes, result.count, np.float64),
        gains=copied(result.gains, result.count, np.float64),
        losses=copied(result.losses, result.count, np.float64),
        labels=copied(result.labels, common["rows"], np.intp),
        loss=result.loss,
        value=result.value,
        loss_bound=result.loss_bound,
        swaps=result.swaps,
        rounds=result.rounds,
        unserved=result.unserved,
        labels_exact=bool(result.labels_exact),
        gap=result.gap,
        stopped=_library.STOPS[result.stopped],
        groups=None if groups is None else groups[firsts],
        score=result.score if asked.scores else None,
        score_weight=result.score_weight if asked.scores and not asked.radius else None,
        total=result.total if has_total else None,
        total_bound=result.total_bound if has_total else None,
        loads=copied(result.loads, served, np.float64) if result.loads else None,
        cost=result.cost if asked.costs else None,
        radius=result.radius if asked.objective else None,
        radius_bound=result.radius_bound if asked.objective else None,
        choices=choices if asked.last_k else None,
        reused=bool(result.reused) if asked.work else None,
        **(_cover_of(result, asked, common["rows"]) if asked.radius else {}),
        **common,
    )


def note_device(info: _library.Info, options: _library.Options) -> None:
    if _library.KERNELS[options.kernel] == "cell" and info.device == b"cpu":
        note("the device is cpu, which has no cell kernel (device='opencl' runs it)")
