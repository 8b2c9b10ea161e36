"""SciPy's sparse matrices. Rows of features are made dense, and a matrix of distances is a graph.

SciPy is not imported: a sparse matrix is known by its methods.
"""

import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray


def is_sparse(given: object) -> bool:
    return hasattr(given, "toarray") and hasattr(given, "tocsr")


def _free_bytes() -> float:
    """What the system can give, and no more than a container's limit."""
    amounts = [np.inf]
    for path, pattern, unit in (
        ("/proc/meminfo", r"MemAvailable: *(\d+)", 1024),
        ("/sys/fs/cgroup/memory.max", r"(\d+)", 1),
        ("/sys/fs/cgroup/memory/memory.limit_in_bytes", r"(\d+)", 1),
    ):
        if Path(path).exists() and (found := re.search(pattern, Path(path).read_text())):
            amounts.append(int(found[1]) * unit)
    return min(amounts)


def dense(given: Any, name: str) -> NDArray[Any]:
    """Half of the memory must be left for the work."""
    exact = (
        np.float32 if np.can_cast(given.dtype, np.float32) else np.result_type(given.dtype, float)
    )
    kind = np.dtype(given.dtype if given.dtype in (bool, np.uint8) else exact)
    size, free = np.prod(given.shape, dtype=float) * kind.itemsize, _free_bytes()
    if size > free / 2:
        raise MemoryError(
            f"{name} is sparse, and its {' x '.join(map(str, given.shape))} numbers would take "
            f"{size / 2**30:,.1f} GiB when dense, of {free / 2**30:,.1f} GiB that are free (reduce "
            "its columns, or give a neighbour graph with metric='precomputed')"
        )
    return np.asarray(given.astype(kind, copy=False).toarray())
