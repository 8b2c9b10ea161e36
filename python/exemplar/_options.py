"""Turns keywords into the library's option structs. The library checks what it can."""

from __future__ import annotations

import ctypes
import math
import operator
import os
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from numbers import Real
from pathlib import Path
from typing import Any, SupportsIndex, TypedDict

from numpy.typing import ArrayLike

from . import _library
from ._arrays import Array, Data, Rows, pointer, row_numbers, view
from ._calls import PROGRESS_INTERVAL, on_note, on_progress

MOST_INT = 2**31 - 1
MOST_SIZE = ctypes.c_size_t(-1).value
_DECIMAL = r"(\d+\.?\d*|\.\d+)"


class CommonOptions(TypedDict, total=False):
    """The keywords that problems and streams share; Problem describes them."""

    metric: str
    gamma: float | None
    degree: int | None
    coef0: float | None
    source: str | None
    packed: bool
    columns: Iterable[object] | None
    ignore: Iterable[object] | None
    missing: Iterable[object] | None
    column_weights: Mapping[Any, float] | ArrayLike | None
    categories: Iterable[object] | None
    ranges: ArrayLike | None
    e0: str | ArrayLike | None
    device: str
    precision: str
    kernel: str
    memory: int | str | None
    threads: int | None


class Options(CommonOptions, total=False):
    weights: ArrayLike | str | None
    standardize: bool
    format: str | None


class CapacityOptions(TypedDict, total=False):
    """The limits on the clusters, which a selection and an assignment share."""

    capacity: float | ArrayLike | str | None
    min_size: float | None
    demands: ArrayLike | str | None


class SelectOptions(CapacityOptions, total=False):
    """The keywords of a selection; Problem.select describes them."""

    radius: float | None
    cover: float | str | None
    apart: bool
    optimizer: str
    neighbours: int | None
    refine: bool
    certify: bool
    passes: int | None
    gap: float | str | None
    time_limit: float | None
    sample: int | None
    epsilon: float | None
    seed: int
    initial: Rows | None
    candidates: Rows | None
    start: Rows | None
    rounds: int | None
    groups: ArrayLike | str | None
    quota: str | None
    costs: ArrayLike | str | None
    budget: float | None
    objective: str
    only_complete: bool
    work: str | os.PathLike[str] | None
    pool: Data | None
    given: Data | None
    scores: ArrayLike | str | None
    score_weight: float | None
    opening_costs: ArrayLike | str | None


def count(given: SupportsIndex | None, name: str, least: int = 1, most: int = MOST_INT) -> int:
    """None gives 0, the library's default. ctypes would wrap a number that is out of range."""
    if given is None:
        return 0
    if not isinstance(given, SupportsIndex) or not least <= operator.index(given) <= most:
        raise ValueError(f"{name} must be a whole number from {least} to {most}, not {given!r}")
    return operator.index(given)


def positive(given: float | None, name: str) -> float:
    if given is not None and not given > 0:
        raise ValueError(f"{name} must be above 0, not {given!r}")
    return float(given or 0)


def choice(given: str, name: str, choices: Sequence[str]) -> int:
    if not isinstance(given, str) or given not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {given!r}")
    return choices.index(given)


def goes_with(given: object, name: str, met: object, what: str) -> None:
    """A keyword that would have no effect is a mistake."""
    if given is not None and not met:
        raise ValueError(f"{name} goes only with {what}")


def named(given: Mapping[str, object]) -> set[str]:
    """The keywords that are not None."""
    return {name for name, value in given.items() if value is not None}


def byte_count(given: int | str | None) -> int:
    if not isinstance(given, str):
        return count(given, "memory", 1, MOST_SIZE)
    match = re.fullmatch(_DECIMAL + r"(?:([KMGT])(?:I?B)?|B?)", given.upper())
    size = float(match[1]) * 1024 ** " KMGT".index(match[2] or " ") if match else 0
    if size < 1:
        raise ValueError(f"memory takes bytes, or a size such as '512M' or '2G', not {given!r}")
    return int(min(size, MOST_SIZE))


def _c_string(given: str, name: str) -> bytes:
    if not isinstance(given, str) or "\0" in given:
        raise ValueError(f"{name} must be text, not {given!r}")
    return given.encode()


def _set_metric(options: _library.Options, given: CommonOptions) -> None:
    source, coef0 = given.get("source"), given.get("coef0")
    metric = given.get("metric", "sqeuclidean" if source is None else "custom")
    if isinstance(metric, str) and metric.startswith("custom:") and source is None:
        options.source = Path(metric.removeprefix("custom:")).read_bytes()
        metric = "custom"
    elif source is not None:
        options.source = _c_string(source, "source")
    metric = "jaccard" if metric == "tanimoto" else metric
    options.metric = choice(metric, "metric", _library.METRICS)
    options.packed = bool(given.get("packed"))
    goes_with(
        options.packed or None, "packed", metric in ("jaccard", "hamming"), "jaccard or hamming"
    )
    for name in "categories", "ranges", "missing", "column_weights":
        goes_with(given.get(name), name, metric == "gower", "metric='gower'")
    if (metric == "custom") != (options.source is not None):
        raise ValueError("a custom metric is metric='custom:FILE.cl', or source='OpenCL C'")
    options.gamma = positive(given.get("gamma"), "gamma")
    options.degree = count(given.get("degree"), "degree")
    options.coef0 = None if coef0 is None else ctypes.pointer(ctypes.c_double(coef0))


def common_options(given: CommonOptions, default_e0: str) -> _library.Options:
    """An e0 that is a vector is left to set_e0_vector()."""
    for keyword in given.keys() - CommonOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {keyword!r}")
    options = _library.Options(
        size=ctypes.sizeof(_library.Options),
        device=_c_string(given.get("device", "auto"), "device"),
        precision=choice(given.get("precision", "fp32"), "precision", _library.PRECISIONS),
        threads=count(given.get("threads"), "threads", 0),
        memory_limit=byte_count(given.get("memory")),
        kernel=choice(given.get("kernel", "tiled"), "kernel", _library.KERNELS),
        progress=on_progress,
        progress_interval=PROGRESS_INTERVAL,
        note=on_note,
    )
    _set_metric(options, given)
    e0 = given.get("e0", "none" if given.get("metric") == "precomputed" else default_e0)
    if e0 is None or isinstance(e0, str):
        options.e0 = 1 + choice("none" if e0 is None else e0, "e0", _library.E0S[1:-1])
    else:
        options.e0 = _library.E0S.index("vector")
    return options


def e0_vector(given: CommonOptions) -> ArrayLike | None:
    e0 = given.get("e0")
    return None if isinstance(e0, str) else e0


def set_e0_vector(options: _library.Options, vector: Array) -> None:
    options.e0_vector = ctypes.pointer(view(vector))


def exemplar_counts(k: int | str | range | None, rows: int, choices: int) -> tuple[int, int]:
    """The first and the last count of a range, or k and 0."""
    if k == "auto":
        # With every row as an exemplar, the silhouette would be 1.
        if choices < 3:
            raise ValueError("k='auto' needs three rows or more")
        return 2, min(20, choices - 1)
    if isinstance(k, str) and (ends := re.fullmatch(r"(\d+):(\d+)", k)):
        return count(int(ends[1]), "k"), count(int(ends[2]), "k")
    if isinstance(k, range):
        if k.step != 1:
            raise ValueError(f"a range of k must rise by 1, not by {k.step}")
        return count(k.start, "k"), count(k.stop - 1, "k")
    return _exemplar_count(k, rows), 0


def _exemplar_count(k: int | str | None, rows: int) -> int:
    """A share such as "10%" is one of the rows, rounded up."""
    if not isinstance(k, str):
        return count(k, "k")
    if not re.fullmatch(_DECIMAL + "%", k):
        raise TypeError(
            f"k must be a whole number, a share such as '10%', '2:20' or 'auto', not {k!r}"
        )
    if not 0 < Fraction(k[:-1]) <= 100:
        raise ValueError(f"k must be a share above 0% and up to 100%, not {k!r}")
    return math.ceil(Fraction(k[:-1]) * rows / 100)


def _share(given: float | str) -> float:
    """NaN for what is no number and no percentage."""
    if isinstance(given, str):
        return float(given[:-1]) / 100 if re.fullmatch(_DECIMAL + "%", given) else math.nan
    return float(given)


def _gap(given: float | str | None) -> float:
    """The library takes 0 for no gap at all, so the least positive number stands for it."""
    if given is not None and not 0 <= _share(given) < 1:
        raise ValueError(f"gap must be a share below 1, such as 0.001 or '0.1%', not {given!r}")
    return 0 if given is None else max(_share(given), sys.float_info.min)


def _set_radius(options: _library.SelectOptions, given: SelectOptions) -> None:
    radius, cover = given.get("radius"), given.get("cover")
    goes_with(cover, "cover", radius is not None, "a radius")
    goes_with(given.get("apart") or None, "apart", radius is not None, "a radius")
    if radius is not None and (not isinstance(radius, Real) or not 0 <= radius < math.inf):
        raise ValueError(f"radius must be a number of 0 or more, not {radius!r}")
    if cover is not None and not 0 < _share(cover) <= 1:
        raise ValueError(
            f"cover must be a share above 0 and up to 1, such as 0.95 or '95%', not {cover!r}"
        )
    options.radius = None if radius is None else ctypes.pointer(ctypes.c_double(radius))
    options.cover = _share(cover or 0)
    options.apart = bool(given.get("apart"))


def select_options(
    k: int | str | range | None, rows: int, choices: int, given: SelectOptions
) -> _library.SelectOptions:
    """The groups, the vectors and the numbers for each row are left to the caller."""
    for keyword in given.keys() - SelectOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {keyword!r}")
    options = _library.SelectOptions(
        size=ctypes.sizeof(_library.SelectOptions),
        rounds=count(given.get("rounds"), "rounds"),
        quota=choice(given.get("quota") or "share", "quota", _library.QUOTAS),
        objective=choice(given.get("objective", "mean"), "objective", _library.OBJECTIVES),
        budget=positive(given.get("budget"), "budget"),
        neighbours=count(given.get("neighbours"), "neighbours", 2),
        optimizer=choice(given.get("optimizer", "lazy"), "optimizer", _library.OPTIMIZERS),
        only_complete=bool(given.get("only_complete")),
        refine=bool(given.get("refine")),
        certify=bool(given.get("certify")),
        passes=count(given.get("passes"), "passes"),
        sample=count(given.get("sample"), "sample"),
        epsilon=positive(given.get("epsilon"), "epsilon"),
        seed=count(given.get("seed"), "seed", 0, 2**64 - 1),
        gap=_gap(given.get("gap")),
        time_limit=positive(given.get("time_limit"), "time_limit"),
    )
    stochastic = given.get("optimizer") == "stochastic"
    goes_with(given.get("epsilon"), "epsilon", stochastic, "optimizer='stochastic'")
    goes_with(given.get("passes"), "passes", options.certify, "certify=True")
    goes_with(given.get("rounds"), "rounds", options.refine or options.gap, "refine=True")
    goes_with(given.get("quota"), "quota", given.get("groups") is not None, "groups")
    _set_radius(options, given)
    if k is None and not (options.budget or options.radius or "opening_costs" in named(given)):
        raise ValueError(
            "k must be a whole number, unless there is a budget, a radius or opening costs"
        )
    if (weight := given.get("score_weight")) is not None:
        options.score_weight = ctypes.pointer(ctypes.c_double(weight))
    if (work := given.get("work")) is not None:
        if b"\0" in os.fsencode(work) or not os.fspath(work):
            raise ValueError(f"work must name a folder, not {work!r}")
        options.work = os.fsencode(work)
    if (initial := given.get("initial")) is not None:
        own = row_numbers(initial, "initial", choices)
        options.initial, options.initial_count = pointer(own), len(own)
    if (start := given.get("start")) is not None:
        own = row_numbers(start, "start", choices)
        options.start, options.start_count = pointer(own), len(own)
    if (candidates := given.get("candidates")) is not None:
        own = row_numbers(candidates, "candidates", choices)
        options.candidates, options.candidate_count = pointer(own), len(own)
    options.k, options.last_k = exemplar_counts(k, rows, options.candidate_count or choices)
    return options
