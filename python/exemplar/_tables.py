"""Data frames and Arrow tables, as named columns of NumPy arrays.

None of pandas, polars and pyarrow is imported: each is known by its methods. A column of lists is a
matrix, and a missing number is NaN.
"""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._labels import index_of

_SPARK = {"type", "size", "indices", "values"}


@dataclass(frozen=True)
class Column:
    name: object
    data: NDArray[Any]
    is_category: bool = False  # even if it holds numbers
    levels: list[object] | None = None  # of an ordered category
    is_index: bool = False
    flaw: str | None = None  # why its lists make no matrix; `data` then has only their type

    @property
    def values(self) -> NDArray[Any]:
        if self.flaw:
            raise ValueError(f"column {self.name!r}, {self.flaw}")
        return self.data

    def names(self) -> list[object]:
        if self.data.ndim == 1:
            return [self.name]
        return [f"{self.name}[{i}]" for i in range(self.data.shape[1])]


@dataclass(frozen=True)
class Table:
    parts: list[Column]
    rows: int
    index: Any = None

    def find(self, name: object, use: str) -> Column:
        """A name in another letter case serves if no column has that very one."""
        known = [column.name for column in self.parts]
        folded = [str(own).casefold() for own in known]
        if name in known:
            return self.parts[known.index(name)]
        if isinstance(name, str) and folded.count(name.casefold()) == 1:
            return self.parts[folded.index(name.casefold())]
        near = get_close_matches(str(name), list(map(str, known)), 1)
        advice = f"; did you mean {near[0]!r}?" if near else ""
        raise ValueError(f"there is no column {name!r} for {use}, but only {known[:20]}{advice}")

    def find_all(self, names: Any, use: str) -> list[Column]:
        """A number that is no column's name is its position."""
        known = {column.name for column in self.parts}
        return [
            self.parts[name]
            if isinstance(name, (int, np.integer))
            and name not in known
            and 0 <= name < len(self.parts)
            else self.find(name, use)
            for name in listed(names)
        ]

    def with_parts(self, parts: list[Column]) -> Table:
        return replace(self, parts=parts)

    def without(self, parts: Collection[Column]) -> Table:
        gone = set(map(id, parts))
        return self.with_parts([own for own in self.parts if id(own) not in gone])


def listed(names: Any) -> list[Any]:
    """One name may stand alone."""
    return [] if names is None else [names] if isinstance(names, (str, int)) else list(names)


def natural(name: object) -> list[tuple[int, Any]]:
    """A key by which part-2 comes before part-10."""
    if not isinstance(name, str):
        return [(0, name)]
    return [
        (0, int(part)) if part.isdecimal() else (1, part) for part in re.findall(r"\d+|\D+", name)
    ]


def _flaw_of(lengths: NDArray[Any]) -> str | None:
    """A list that is missing has the length -1."""
    wrong = np.flatnonzero((lengths < 0) | (lengths != lengths[:1]))
    if not wrong.size:
        return None
    row = wrong[0]
    fault = "no list" if lengths[row] < 0 else f"{lengths[row]} numbers, but row 0 has {lengths[0]}"
    return f"row {row} has {fault}"


def _from_spark(x: Any) -> Any:
    if not isinstance(x, dict) or x.keys() != _SPARK:
        return x.toArray() if hasattr(x, "toArray") else x
    if x["type"] != 0:
        return x["values"]
    dense = np.zeros(int(x["size"]))
    dense[np.asarray(x["indices"], np.intp)] = x["values"]
    return dense


def from_lists(name: object, lists: Sequence[Any]) -> Column:
    rows = [np.ravel(x) if isinstance(x, (list, tuple, np.ndarray)) else None for x in lists]
    filled = [row for row in rows if row is not None]
    if flaw := _flaw_of(np.array([-1 if row is None else len(row) for row in rows])):
        kinds = {row.dtype for row in filled if row.size}
        kind = np.result_type(*kinds) if kinds and all(k.kind in "biuf" for k in kinds) else object
        return Column(name, np.empty((0, 0), kind), flaw=flaw)
    return Column(name, np.stack(filled))


def _from_objects(name: object, values: NDArray[Any]) -> Column:
    first = _from_spark(next((x for x in values if x is not None), None))
    if isinstance(first, (list, np.ndarray)):
        return from_lists(name, list(map(_from_spark, values)))
    return Column(name, values)


def _from_arrow_lists(name: object, chunks: list[Any]) -> Column:
    """Arrow cannot join chunks that hold over 2**31 numbers, so each is copied on its own."""
    lengths = np.concatenate([own.value_lengths().fill_null(-1).to_numpy() for own in chunks])
    flaw, width = _flaw_of(lengths), int(lengths[0]) if lengths.size else 0
    whole, done = None, 0
    for chunk in chunks:
        inner = _from_arrow(name, chunk.flatten())
        if flaw or inner.flaw:
            return Column(name, np.empty((0, 0), inner.data.dtype), flaw=flaw or inner.flaw)
        part = inner.data.reshape(len(chunk), width * int(np.prod(inner.data.shape[1:])))
        if len(chunks) == 1:
            return Column(name, part)
        if whole is None:
            whole = np.empty((len(lengths), part.shape[1]), part.dtype)
        # Whole numbers become floats in a chunk that lacks one.
        whole = whole.astype(np.result_type(whole, part), copy=False)
        whole[done : done + len(part)] = part
        done += len(part)
    return Column(name, np.asarray(whole))


def _from_arrow(name: object, array: Any) -> Column:
    chunks = [own for own in getattr(array, "chunks", [array]) if len(own)]
    chunks = chunks or [array.combine_chunks() if hasattr(array, "chunks") else array]
    chunks = [getattr(own, "storage", own) for own in chunks]
    if hasattr(chunks[0], "value_lengths") and not hasattr(chunks[0], "keys"):
        return _from_arrow_lists(name, chunks)
    is_category, levels = hasattr(chunks[0], "dictionary_decode"), None
    if is_category and array.type.ordered:
        levels = list(dict.fromkeys(x for own in chunks for x in own.dictionary.to_pylist()))
    chunks = [own.dictionary_decode() if is_category else own for own in chunks]
    parts = [own.to_numpy(zero_copy_only=False) for own in chunks]
    values = parts[0] if len(parts) == 1 else np.concatenate(parts)
    if values.dtype == object and not is_category:
        return _from_objects(name, values)
    return Column(name, values, is_category, levels)


def _from_series(name: object, series: Any) -> Column:
    kind, values = getattr(series, "dtype", None), np.asarray(series)
    if hasattr(kind, "ordered") and kind is not None:
        return Column(name, values, True, list(kind.categories) if kind.ordered else None)
    if values.dtype == object and hasattr(series, "isna"):
        if hasattr(kind, "tz"):
            return Column(name, np.asarray(series, "datetime64[us]"))
        values = np.where(series.isna(), np.array(None), values)
    return _from_objects(name, values) if values.dtype == object else Column(name, values)


def _is_arrow(given: object) -> bool:
    return hasattr(given, "null_count") and hasattr(given, "type")


def column_of(given: Any, name: object) -> Column:
    return _from_arrow(name, given) if _is_arrow(given) else _from_series(name, given)


def _index_names(given: Any) -> list[object]:
    """An Arrow table has a data frame's index among its columns."""
    hints = getattr(getattr(given, "schema", None), "metadata", None) or {}
    return list(json.loads(hints.get(b"pandas", "{}")).get("index_columns", []))


def plain(given: Any, name: str) -> NDArray[Any]:
    """A lone column of lists becomes a matrix."""
    is_column = _is_arrow(given) or (hasattr(given, "to_numpy") and np.ndim(given) == 1)
    return column_of(given, name).values if is_column else np.asarray(given)


def table_of(given: Any) -> Table | None:
    """None for what has no named columns."""
    if isinstance(given, Table):
        return given
    if hasattr(given, "column_names") and hasattr(given, "num_rows"):
        named = zip(given.column_names, given.columns, strict=True)
    elif hasattr(given, "get_columns"):
        named = zip(given.columns, given.get_columns(), strict=True)
    elif hasattr(given, "columns") and hasattr(given, "items"):
        named = given.items()
    else:
        return None
    parts, index = [column_of(column, name) for name, column in named], _index_names(given)
    for c, own in enumerate(parts):
        if own.name in index or re.fullmatch(r"__index_level_\d+__", str(own.name)):
            parts[c] = replace(own, is_index=True)
        # This is what pandas calls the index that it has written to CSV.
        if own.name == "Unnamed: 0" and c == 0 and len(parts) > 1:
            parts[c] = replace(own, is_index=True)
    return Table(parts, len(given), index_of(given))
