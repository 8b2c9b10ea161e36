"""From what users hand in to what the library reads, without a copy wherever it can read it.

Data frames, lists and arrays of any type all become one matrix struct.
"""

import ctypes
import os
from collections.abc import Iterable, Sequence, Set
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library, _sparse, _tables
from ._labels import by_column

Array = NDArray[Any]
Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Data = ArrayLike | os.PathLike[str] | Sequence[str | os.PathLike[str]]
Rows = ArrayLike | Set[int]
Sets = Iterable[Rows]
Names = list[object] | None

_TYPES = tuple(map(np.dtype, ("float32", "float64", "float16", "uint8")))  # as exemplar_type


def numbers(given: ArrayLike, name: str) -> Array:
    """An array of a type that the library reads. It is exact, up to double precision."""
    if _sparse.is_sparse(given):
        given = _sparse.dense(given, name)
    if hasattr(given, "mask") and np.ma.is_masked(given):
        raise ValueError(f"{name} has masked entries (fill them, or leave their rows out)")
    array = _tables.plain(given, name)
    if array.dtype in _TYPES:
        return array
    if array.dtype == bool:
        return array.view(np.uint8)
    if array.dtype.kind not in "biufO":
        raise ValueError(f"{name} holds {array.dtype}, but must hold real numbers")
    try:
        return array.astype(np.float32 if np.can_cast(array.dtype, np.float32) else np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold real numbers alone: {error}") from None


def _from_table(table: _tables.Table, name: str) -> Array:
    parts = []
    for column in table.parts:
        values = column.values
        try:
            parts.append(numbers(values, f"{name}, column {column.name!r},"))
        except ValueError as error:
            raise ValueError(f"{error} (leave it out, or use metric='gower')") from None
    if len(parts) == 1:
        return parts[0]
    return np.column_stack(parts) if parts else np.empty((table.rows, 0))


def named_matrix(given: Any, name: str, *, flat_is_row: bool = False) -> tuple[Array, Names]:
    """With the names of its columns, if it has any."""
    kinds = given.dtypes if hasattr(given, "iloc") and hasattr(given, "columns") else [None]
    # pandas hands out plain numbers without a copy.
    if all(isinstance(kind, np.dtype) and kind.kind in "iuf" for kind in kinds):
        return matrix(given, name), list(given.columns)
    if (table := _tables.table_of(given)) is None:
        return matrix(given, name, flat_is_row=flat_is_row), None
    names = [own for column in table.parts for own in column.names()]
    return matrix(_from_table(table, name), name), names


def matrix(given: ArrayLike, name: str, *, flat_is_row: bool = False) -> Array:
    array = numbers(given, name)
    if array.ndim == 1:
        array = array[None, :] if flat_is_row else array[:, None]
    if array.ndim != 2:
        raise ValueError(
            f"{name} has the shape {array.shape}, but must have rows and columns "
            "(reshape(len(X), -1) makes a row of each picture)"
        )
    # To the library, a stride of zero is the default, and repeats nothing.
    steps = [
        stride for stride, length in zip(array.strides, array.shape, strict=True) if length > 1
    ]
    whole = all(stride != 0 and stride % array.itemsize == 0 for stride in steps)
    return array if whole and array.flags.aligned else array.copy()


def matrix_like(given: Any, name: str, columns: int, names: Names) -> Array:
    """Rows that go with others of that many columns. Labelled ones are matched by name."""
    array, own = named_matrix(given, name, flat_is_row=columns != 1)
    if own is None and columns != 1:
        own = by_column(given, names)
    if array.size == 0 and (len(array) == 0 or np.shape(given) == (0,)):
        return np.empty((0, columns))
    if own is None or names is None or own == names:
        return array
    if len(own) != len(set(names)) or set(own) != set(names):
        raise ValueError(f"{name} has the columns {own}, but the data has {names}")
    return array[:, [own.index(column) for column in names]]


def view(array: Array) -> _library.Matrix:
    """It keeps alive the array, which matrix() made."""
    strides = (stride // array.itemsize for stride in array.strides)
    made = _library.Matrix(array.ctypes.data, _TYPES.index(array.dtype), *array.shape, *strides)
    made.array = array
    return made


def array_of(matrix: _library.Matrix) -> Array:
    """The other way round, for as long as what view() was given lasts."""
    kind = _TYPES[matrix.type]
    steps = matrix.row_stride * kind.itemsize, matrix.column_stride * kind.itemsize
    first = np.frombuffer((ctypes.c_char * kind.itemsize).from_address(matrix.data or 0), kind)
    return np.lib.stride_tricks.as_strided(first, (matrix.rows, matrix.columns), steps)


def pointer(array: Array | None) -> Any:
    """To dense doubles or row numbers. It keeps the array alive, also inside a struct."""
    if array is None:
        return None
    element: Any = ctypes.c_double if array.dtype == np.float64 else ctypes.c_size_t
    # Only the address is wanted, and from_buffer() would refuse a read-only array.
    target = element.from_address(array.ctypes.data)
    target.array = array
    return ctypes.pointer(target)


def weights_for(given: ArrayLike | None, rows: int, name: str = "weights") -> Floats | None:
    if given is None:
        return None
    array = numbers(given, name)
    if array.shape not in ((rows,), (rows, 1)):
        raise ValueError(f"{name} has the shape {array.shape}, but there are {rows} rows")
    return np.require(array.reshape(rows), np.float64, ["C", "A"])


def _whole_numbers(given: Rows, name: str, choices: int) -> Integers:
    """A mask stands for the rows at which it is true."""
    array = np.asarray(sorted(given) if isinstance(given, Set) else given)
    if array.dtype == bool and array.size:
        if array.shape != (choices,):
            raise ValueError(
                f"{name} is a mask of shape {array.shape}, but there are {choices} rows"
            )
        return np.flatnonzero(array)
    # numpy.loadtxt gives floats.
    if array.dtype.kind == "f" and np.all(
        (array == np.floor(array)) & (np.abs(array) < np.float64(2**53))
    ):
        array = array.astype(np.intp)
    if array.size and (array.dtype.kind not in "iu" or array.ndim > 1):
        raise ValueError(f"{name} must be a list of row numbers, not {array.ndim}-D {array.dtype}")
    return array.astype(np.intp).ravel()


def _not_negative(rows: Integers, name: str) -> Integers:
    if rows.size and rows.min() < 0:
        raise ValueError(f"{name} has the row number {rows.min()}, but they start at 0")
    return rows


def row_numbers(given: Rows, name: str, choices: int) -> Integers:
    """A 0 or a 1 for each of three rows or more is a mask too."""
    rows = _not_negative(_whole_numbers(given, name, choices), name)
    is_mask = len(rows) == choices > 2 and rows.max() <= 1
    return np.flatnonzero(rows) if is_mask else rows


def sets_of(given: Sets, name: str, vectors: Array | None, choices: int) -> _library.Sets:
    """A bare row number is a set of one."""
    is_array = isinstance(given, range) or hasattr(given, "shape")
    table = np.asarray(given if is_array else None)
    if table.dtype == bool and table.ndim == 1:
        table = _whole_numbers(table, name, choices)
    if table.dtype not in (object, bool):
        rows = _whole_numbers(table.ravel() if table.ndim == 2 else table, name, choices)
        offsets = np.arange(len(table) + 1, dtype=np.intp) * (rows.size // max(len(table), 1))
    else:
        parts: list[Any] = list(given)
        each = f"each of the {name}"
        # Plain lists are converted at once, which saves a call into NumPy for each.
        if all(type(part) is list and (not part or type(part[0]) is int) for part in parts):
            rows = _whole_numbers(list(chain.from_iterable(parts)), each, choices)
        else:
            parts = [_whole_numbers(part, each, choices) for part in parts]
            rows = np.concatenate([np.empty(0, np.intp), *parts])
        offsets = np.cumsum([0, *map(len, parts)], dtype=np.intp)
    return sets_at(offsets, _not_negative(rows, name), vectors)


def sets_at(offsets: Integers, rows: Integers | None, vectors: Array | None) -> _library.Sets:
    source = None if vectors is None else ctypes.pointer(view(vectors))
    return _library.Sets(len(offsets) - 1, pointer(offsets), pointer(rows), source)


def copied(source: Any, count: int, dtype: type[Any]) -> Array:
    """Of an array that the library owns."""
    array = np.empty(count, dtype)
    if count:
        ctypes.memmove(array.ctypes.data, source, array.nbytes)
    return array
