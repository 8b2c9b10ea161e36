"""The interface of exemcl, the paper's own package.

It is a thin layer over Problem and Summary, so that scripts for the paper run unchanged.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, sets_at
from ._problem import Problem, Summary


def _is_list_of_sets(given: Any) -> bool:
    if isinstance(given, Sequence):
        return len(given) == 0 or any(np.ndim(part) == 2 for part in given)
    return bool(np.ndim(given) == 3)


class ExemplarClustering:
    """The paper's function f, with squared Euclidean distances and e0 at the origin.

    With S a matrix and e a vector:

        f(S)             a value
        f([S1, S2])      a list of values
        f(S, e)          the gain of adding e to S
        f(S, [e1, e2])   a list of gains
        f([S1, S2], e)   a list of gains

    The device "gpu" is the best OpenCL device. A worker_count below 1 uses every core.
    """

    def __init__(
        self,
        ground_set: ArrayLike,
        precision: str = "fp32",
        device: str = "gpu",
        worker_count: int = -1,
    ) -> None:
        self._problem = Problem(
            ground_set,
            precision=precision,
            device="opencl" if device == "gpu" else device,
            threads=max(worker_count, 0),
        )
        self._last: tuple[Array, Summary] | None = None

    def set_memory_limit(self, bytes: int) -> None:
        """Sets the budget on the device. A number below 1 lifts it."""
        self._problem.set_memory_limit(int(bytes) if bytes >= 1 else None)

    def __call__(self, S: Any, e: Any = None) -> Any:
        many = _is_list_of_sets(S)
        sets = [self._members(part) for part in (S if many else [S])]
        if e is None:
            values = self._values(sets)
            return values if many else values[0]
        columns, shape = self._problem._columns, np.shape(e)
        single = shape in ((), (columns,)) or (columns > 1 and shape == (columns, 1))
        vectors = self._problem._read(np.reshape(e, (1, columns)) if single else e, "e")
        if many and not single:
            raise ValueError(f"with a list of sets, e must be one vector of {columns} numbers")
        gains = [self._summary_of(members).gains(vectors=vectors).tolist() for members in sets]
        if many:
            return [gain for (gain,) in gains]
        return gains[0][0] if single else gains[0]

    def _members(self, given: Any) -> Array:
        """A plain matrix is checked later, with all the others at once."""
        is_plain = type(given) is np.ndarray and given.ndim == 2 and given.size > 0
        return given if is_plain else self._problem._read(given, "S")

    def _values(self, sets: list[Array]) -> list[float]:
        nothing = np.empty((0, self._problem._columns), np.uint8)
        for number, members in enumerate(sets):
            if members.shape[1] != nothing.shape[1]:
                raise ValueError(
                    f"set {number} has {members.shape[1]} columns, but the ground set has "
                    f"{nothing.shape[1]}"
                )
        offsets = np.cumsum([0, *map(len, sets)], dtype=np.intp)
        vectors = self._problem._read(np.concatenate([nothing, *filter(len, sets)]), "S")
        values = self._problem._evaluate(sets_at(offsets, None, vectors), False).values
        return [float(value) for value in values]

    def _summary_of(self, members: Array) -> Summary:
        """An optimizer tends to ask about one set many times running, so the last is kept."""
        last = self._last
        if last is None or not np.array_equal(last[0], members):
            summary = Summary(self._problem)
            summary.add(vectors=members)
            self._last = last = members.copy(), summary
        return last[1]
