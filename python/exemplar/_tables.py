"""Data frames and Arrow tables, as named columns of NumPy arrays.

None of pandas, polars and pyarrow is imported: each is known by its methods. A column of lists is a
matrix, and a missing number is NaN.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._labels import index_of


@dataclass(frozen=True)
class Column:
    name: object
    values: NDArray[Any]
    is_category: bool = False  # even if it holds numbers
    levels: list[object] | None = None  # of an ordered category

    def names(self) -> list[object]:
        if self.values.ndim == 1:
            return [self.name]
        return [f"{self.name}[{i}]" for i in range(self.values.shape[1])]


@dataclass(frozen=True)
class Table:
    parts: list[Column]
    rows: int
    index: Any = None

    def find(self, name: object, use: str) -> Column:
        for column in self.parts:
            if column.name == name:
                return column
        known = [column.name for column in self.parts]
        raise ValueError(f"there is no column {name!r} for {use}, but only {known[:20]}")

    def without(self, names: list[str]) -> Table:
        return Table([own for own in self.parts if own.name not in names], self.rows, self.index)


def _of_one_length(name: object, lengths: NDArray[Any]) -> int:
    """A list that is missing has the length -1."""
    wrong = np.flatnonzero((lengths < 0) | (lengths != lengths[:1]))
    if wrong.size:
        row = wrong[0]
        fault = (
            "no list" if lengths[row] < 0 else f"{lengths[row]} numbers, but row 0 has {lengths[0]}"
        )
        raise ValueError(f"column {name!r}, row {row} has {fault}")
    return int(lengths[0]) if lengths.size else 0


def _from_arrow(name: object, array: Any) -> Column:
    if hasattr(array, "combine_chunks"):
        array = array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()
    if hasattr(array, "value_lengths"):
        width = _of_one_length(name, array.value_lengths().fill_null(-1).to_numpy())
        return Column(name, _from_arrow(name, array.flatten()).values.reshape(len(array), width))
    if hasattr(array, "dictionary_decode"):
        levels = array.dictionary.to_pylist() if array.type.ordered else None
        return Column(name, _from_arrow(name, array.dictionary_decode()).values, True, levels)
    return Column(name, array.to_numpy(zero_copy_only=False))


def _from_series(name: object, series: Any) -> Column:
    kind, values = getattr(series, "dtype", None), np.asarray(series)
    if hasattr(kind, "ordered") and kind is not None:
        return Column(name, values, True, list(kind.categories) if kind.ordered else None)
    if values.dtype == object and hasattr(series, "isna"):
        if hasattr(kind, "tz"):
            return Column(name, np.asarray(series, "datetime64[us]"))
        values = np.where(series.isna(), np.array(None), values)
    if values.dtype == object and any(isinstance(x, (list, np.ndarray)) for x in values[:100]):
        lengths = [len(x) if isinstance(x, (list, np.ndarray)) else -1 for x in values]
        _of_one_length(name, np.array(lengths))
        values = np.stack(list(values))
    return Column(name, values)


def _is_arrow(given: object) -> bool:
    return hasattr(given, "null_count") and hasattr(given, "type")


def column_of(given: Any, name: object) -> Column:
    return _from_arrow(name, given) if _is_arrow(given) else _from_series(name, given)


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
    return Table([column_of(column, name) for name, column in named], len(given), index_of(given))
