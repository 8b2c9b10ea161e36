"""The starts and the alternating method of classic k-medoids, for the estimators.

They are built on a Problem, so none needs an n x n matrix.
"""

from collections.abc import Iterable

import numpy as np

from ._arrays import Floats, Integers
from ._problem import Problem
from ._results import Assignment

INITS = ("build", "random", "heuristic", "k-medoids++")


def nearest_rows(distances: Iterable[Floats], candidates: Integers) -> Integers:
    """For each centre's distances, the nearest candidate that no earlier centre has taken."""
    places: list[int] = []
    for own in distances:
        free = own[candidates]
        free[places] = np.inf
        places.append(int(free.argmin()))
    return candidates[places]


class Search:
    def __init__(
        self,
        problem: Problem,
        candidates: Integers,
        weights: Floats | None,
        random: np.random.RandomState | None = None,
    ) -> None:
        self._problem, self._candidates = problem, candidates
        self._weights = np.ones(len(candidates)) if weights is None else weights
        self._random = random or np.random.RandomState(0)

    def assign(self, rows: Iterable[int]) -> Assignment:
        return self._problem._assign(self._problem._sets([np.array(rows)], "medoids", None), False)

    def _draw(self, odds: Floats, count: int, *, replace: bool) -> Integers:
        return self._random.choice(len(odds), count, replace, odds / odds.sum())

    def _spread_out(self, k: int) -> Integers:
        """Arthur and Vassilvitskii's draw by squared distance, with the best of a few each time."""
        picks = list(self._draw(self._weights, 1, replace=False))
        nearest = self.assign(picks).distances
        while len(picks) < k:
            odds = self._weights * nearest**2
            odds[picks] = 0
            if not odds.any():
                break
            trials = self._draw(odds, 2 + int(np.log(k)), replace=True)
            lowered = [np.minimum(nearest, self.assign([row]).distances) for row in trials]
            best = np.argmin([self._weights @ own**2 for own in lowered])
            picks.append(trials[best])
            nearest = lowered[best]
        return np.array(picks)

    def start(self, init: str, k: int) -> Integers:
        if init == "random":
            return self._random.choice(self._candidates, k, replace=False)
        if init == "heuristic":
            losses = self._problem.evaluate(self._candidates).losses
            return self._candidates[np.argsort(losses, kind="stable")[:k]]
        return self._spread_out(k)

    def alternate(self, medoids: Integers, most: int) -> tuple[Integers, int, bool]:
        """Gives the medoids, the iterations, and whether the last of those still moved one."""
        now = self.assign(medoids)
        for done in range(1, most + 1):
            labels, moved = now.labels, medoids.copy()
            count = len(np.unique(labels[self._candidates]))
            centres = self._problem.select(
                count, groups=labels, quota="equal", candidates=self._candidates
            ).exemplars
            moved[labels[centres]] = centres
            after = self.assign(moved)
            if not after.loss < now.loss:
                return medoids, done, False
            medoids, now = moved, after
        return medoids, most, True
