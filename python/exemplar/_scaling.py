"""standardize=True: each column gets a weighted mean of 0 and a deviation of 1.

The same scaling is then applied to e0 and to any other vectors.
"""

import numpy as np

from ._arrays import Array, Floats


class Scaling:
    def __init__(self, ground: Array, weights: Floats | None) -> None:
        # In these units no square overflows or vanishes, and a constant column is exactly 0.
        exact = ground.astype(np.float64)
        self.base = exact[0 if weights is None else weights.argmax()].copy()
        exact -= self.base
        unit = np.maximum(np.abs(exact).max(axis=0), np.finfo(np.float64).tiny)
        exact /= unit
        mean = np.average(exact, axis=0, weights=weights)
        exact -= mean
        variance = np.average(np.square(exact, out=exact), axis=0, weights=weights)
        self.mean = mean * unit
        self.deviation = np.where(variance > 0, np.sqrt(variance) * unit, 1)

    def __call__(self, rows: Array) -> Array:
        if rows.shape[1] != len(self.base):
            return rows
        scaled: Array = rows - self.base
        scaled -= self.mean
        scaled /= self.deviation
        return scaled


def scaling_for(ground: Array, weights: Floats | None) -> Scaling | None:
    """None for bad input, which the library then refuses in its own words."""
    weighable = weights is None or (weights.any() and np.all((weights >= 0) & (weights < np.inf)))
    usable = ground.size and weighable and np.isfinite(ground).all()
    return Scaling(ground, weights) if usable else None
