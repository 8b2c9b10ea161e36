"""Data that is given as paths: .npy and Parquet files, and folders of those.

One .npy file is mapped. Shards are read a batch at a time into a file without a name, and that is
mapped. So the rows need not fit in memory.
"""

import os
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any
from urllib.parse import unquote

import numpy as np

from ._arrays import Array
from ._tables import Table, natural, table_of

_PARQUET = ".parquet", ".pq"
_SUFFIXES = ".npy", *_PARQUET
_BATCH_BYTES, _BATCH_ROWS = 1 << 22, 4096


def _is_path(given: object) -> bool:
    """A list of other words may be data."""
    return isinstance(given, os.PathLike) or (
        isinstance(given, str) and given.lower().endswith(_SUFFIXES)
    )


def _within(folder: Path) -> list[Path]:
    found = [
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in _SUFFIXES
        and not path.is_dir()
        and not any(part.startswith((".", "_")) for part in path.relative_to(folder).parts)
    ]
    if not found:
        raise ValueError(f"the folder {folder} has no .npy or Parquet file")
    return sorted(found, key=lambda path: [natural(part) for part in path.parts])


def _partition(path: Path, folder: Path) -> dict[str, object]:
    """A folder such as label=3 stands for a column."""
    pairs = [unquote(part).partition("=") for part in path.parent.relative_to(folder).parts]
    return {
        name: int(value) if re.fullmatch(r"0|-?[1-9]\d{0,17}", value) else value
        for name, sign, value in pairs
        if sign
    }


def _mapped(path: Path) -> Array:
    try:
        array: Array = np.load(path, mmap_mode="r")
    except (ValueError, EOFError) as error:
        raise ValueError(f"{path} is no array of numbers: {error}") from None
    return array


def _arrow() -> Any:
    try:
        import pyarrow.parquet
    except ImportError:
        raise ImportError("Parquet needs pyarrow (pip install 'libexemplar[parquet]')") from None
    return pyarrow


def _batches_of_array(path: Path) -> Iterator[Array]:
    """Each has a mapping of its own, so that its pages go with it. A vector is one row."""
    whole = np.atleast_2d(_mapped(path))
    step = max(_BATCH_BYTES // max(whole[:1].nbytes, 1), 1)
    for first in range(0, len(whole), step):
        yield np.atleast_2d(_mapped(path))[first : first + step]


def _batches_of_table(
    path: Path, partition: dict[str, object], names: list[object] | None
) -> Iterator[Any]:
    arrow = _arrow()
    with arrow.parquet.ParquetFile(path, buffer_size=1 << 16, pre_buffer=False) as file:
        for batch in file.iter_batches(_BATCH_ROWS, columns=names, use_threads=False):
            for name, value in partition.items():
                if name not in batch.column_names and (names is None or name in names):
                    batch = batch.append_column(name, arrow.repeat(value, len(batch)))
            yield batch


class _Spool:
    """Rows on their way to a mapping. All get the widest type that any has."""

    def __init__(self, folder: Path | None) -> None:
        # /tmp often lies in memory itself.
        if folder is None and not os.environ.get("TMPDIR") and os.access("/var/tmp", os.W_OK):
            folder = Path("/var/tmp")
        self.folder, self.rows, self.columns = folder, 0, 0
        self.kind: np.dtype[Any] = np.dtype(np.uint8)
        self.file = self._new_file()

    def _new_file(self) -> IO[bytes]:
        return tempfile.TemporaryFile(dir=self.folder)

    def _widen(self, kind: np.dtype[Any]) -> None:
        with self.file as narrow:
            narrow.seek(0)
            self.file = self._new_file()
            while piece := narrow.read(_BATCH_BYTES):
                self.file.write(np.frombuffer(piece, self.kind).astype(kind).data)
        self.kind = kind

    def add(self, rows: Array) -> None:
        if (kind := np.result_type(self.kind, rows)) != self.kind:
            self._widen(kind)
        self.file.write(np.ascontiguousarray(rows, kind).data)
        self.rows, self.columns = self.rows + len(rows), rows.shape[1]

    def mapped(self) -> Array:
        self.file.flush()
        if self.rows * self.columns == 0:
            return np.empty((self.rows, self.columns))
        return np.memmap(self.file, self.kind, "r", shape=(self.rows, self.columns))


@dataclass(frozen=True)
class Shards:
    paths: list[tuple[Path, dict[str, object]]]  # each with its partition
    folder: Path | None = None  # for the file without a name
    left_out: tuple[object, ...] = ()

    def _batches(self, names: list[object] | None = None) -> Iterator[tuple[Path, Any]]:
        for path, partition in self.paths:
            is_table = path.suffix.lower() in _PARQUET
            own = _batches_of_table(path, partition, names) if is_table else _batches_of_array(path)
            yield from ((path, batch) for batch in own)

    def _offered(self, batch: Any) -> Any:
        if (table := table_of(batch)) is None:
            return batch
        return table.with_parts([own for own in table.parts if own.name not in self.left_out])

    def head(self) -> Table | None:
        """The first rows, if they have named columns."""
        return next((table_of(batch) for _, batch in self._batches()), None)

    def whole(self, names: list[object] | None = None) -> Any:
        """All the rows in memory, with those columns or with all that are not left out."""
        batches = [batch for _, batch in self._batches(names)]
        if all(isinstance(batch, np.ndarray) for batch in batches):
            return np.concatenate(batches or [np.empty((0, 0))])
        tables = map(_arrow().table, batches)
        return self._offered(_arrow().concat_tables(tables, promote_options="permissive"))

    def without(self, names: Iterable[object]) -> "Shards":
        return replace(self, left_out=(*self.left_out, *names))

    def read(self, first: Callable[[Any], Array], later: Callable[[Any], Array]) -> Array:
        """The two functions turn the first batch, and each later one, into a matrix."""
        spool, starts = _Spool(self.folder), dict[Path, int]()
        try:
            for path, batch in self._batches():
                done = spool.rows - starts.setdefault(path, spool.rows)
                try:
                    rows = (later if spool.rows else first)(self._offered(batch))
                    if spool.rows and rows.shape[1] != spool.columns:
                        raise ValueError(f"{rows.shape[1]} columns follow {spool.columns}")
                except ValueError as error:
                    place = f", counting from its row {done}" if done else ""
                    raise ValueError(f"{path}{place}: {error}") from None
                spool.add(rows)
            return spool.mapped()
        finally:
            spool.file.close()


def opened(given: Any, work: str | os.PathLike[str] | None = None) -> Any:
    """A mapped array or Shards for paths, and anything else as it is."""
    names = [given] if isinstance(given, (str, os.PathLike)) else given
    if names is given and not (
        isinstance(given, (list, tuple)) and given and all(map(_is_path, given))
    ):
        return given
    paths: list[tuple[Path, dict[str, object]]] = []
    for path in map(Path, names):
        if path.is_dir():
            paths += [(own, _partition(own, path)) for own in _within(path)]
        elif path.stat() and path.suffix.lower() not in _SUFFIXES:
            raise ValueError(
                f"{path} is no .npy or Parquet file (load it with NumPy or pandas, or give it to "
                "the command)"
            )
        elif len(names) == 1 and path.suffix.lower() == ".npy":
            return _mapped(path)
        else:
            paths.append((path, {}))
    if len({path.suffix.lower() in _PARQUET for path, _ in paths}) > 1:
        raise ValueError("the files must be all .npy, or all Parquet")
    if work is not None:
        Path(work).mkdir(exist_ok=True)
    return Shards(paths, None if work is None else Path(work))
