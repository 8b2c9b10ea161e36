"""k-medoids as a scikit-learn estimator.

It checks its input as scikit-learn asks, and leaves the selection to the library.
"""

from __future__ import annotations

from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Floats, Integers, weights_for
from ._functions import select
from ._labels import by_row
from ._options import count
from ._problem import Problem

try:
    from sklearn.base import (
        BaseEstimator,
        ClassNamePrefixFeaturesOutMixin,
        ClusterMixin,
        TransformerMixin,
    )
    from sklearn.utils import check_random_state
    from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data
except ImportError as error:
    raise ImportError("exemplar.sklearn needs scikit-learn 1.6 or later") from error

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["KMedoids"]

_ALIASES = {"l1": "manhattan", "cityblock": "manhattan", "l2": "euclidean"}
_DTYPES = [np.float64, np.float32, np.float16, np.uint8]


class KMedoids(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):
    """Clusters around rows of the data, without an n x n matrix: greedy picks, and then swaps.

    Parameters
    ----------
    n_clusters : int, default=8
    metric : str, default="euclidean"
        Any of exemplar.Problem's, or "l1", "l2" or "cityblock". With "precomputed", X[i, j] is the
        dissimilarity from sample i to training sample j.
    random_state : int, RandomState or None, default=None
        It matters only with `sample`, `gap` or the optimizers "stochastic" and "graph".
    optimizer, refine, sample, epsilon, neighbours, gap, time_limit
        As in exemplar.select, but refine is on by default.
    gamma, degree, coef0, device, precision, memory, threads
        As in exemplar.Problem.
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    medoid_indices_ : the medoids' row numbers; fewer than n_clusters if fewer rows are distinct
    cluster_centers_ : those rows, or None with "precomputed"
    labels_ : each sample's cluster
    inertia_ : the weighted sum of the samples' dissimilarities to their medoids
    """

    def __init__(
        self,
        n_clusters: int = 8,
        metric: str = "euclidean",
        *,
        optimizer: str = "lazy",
        refine: bool = True,
        sample: int | None = None,
        epsilon: float | None = None,
        neighbours: int | None = None,
        gap: float | str | None = None,
        time_limit: float | None = None,
        random_state: int | np.random.RandomState | None = None,
        gamma: float | None = None,
        degree: int | None = None,
        coef0: float | None = None,
        device: str = "auto",
        precision: str = "fp32",
        memory: int | str | None = None,
        threads: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.n_clusters = n_clusters
        self.metric = metric
        self.optimizer = optimizer
        self.refine = refine
        self.sample = sample
        self.epsilon = epsilon
        self.neighbours = neighbours
        self.gap = gap
        self.time_limit = time_limit
        self.random_state = random_state
        self.gamma = gamma
        self.degree = degree
        self.coef0 = coef0
        self.device = device
        self.precision = precision
        self.memory = memory
        self.threads = threads
        self.verbose = verbose

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A parameter that is newer than a pickle gets its default."""
        super().__setstate__(vars(KMedoids()) | state)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        return tags

    def _options(self) -> dict[str, Any]:
        names = "gamma", "degree", "coef0", "device", "precision", "memory", "threads"
        own = {"metric": _ALIASES.get(self.metric, self.metric), "e0": "none"}
        return own | {name: getattr(self, name) for name in names}

    def _seed(self) -> int:
        if isinstance(self.random_state, Integral):
            return int(self.random_state)
        is_random = self.optimizer in ("stochastic", "graph")
        if self.sample is None and self.gap is None and not is_random:
            return 0
        return int(check_random_state(self.random_state).randint(2**31))

    def _checked(self, X: ArrayLike, *, reset: bool) -> Array:
        if not reset:
            check_is_fitted(self)
        precomputed = self.metric == "precomputed"
        rows: Array = validate_data(self, X, dtype=_DTYPES, reset=reset)
        # The library tells whether rounding explains an entry that is only just below 0.
        if precomputed and rows.min() < -1e-3 * float(rows.max()):
            check_non_negative(rows, "KMedoids")
        if reset and precomputed and rows.shape[0] != rows.shape[1]:
            raise ValueError(f"a precomputed matrix must be square, not of shape {rows.shape}")
        return rows

    def fit(self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None) -> Self:
        """A sample of weight 0 counts as left out, and so is never a medoid."""
        rows = self._checked(X, reset=True)
        weights = _weights(by_row(sample_weight, X), len(rows))
        candidates = np.arange(len(rows)) if weights is None else np.flatnonzero(weights)
        if count(self.n_clusters, "n_clusters") > len(candidates):
            raise ValueError(
                f"n_clusters={self.n_clusters} must be at most n_samples={len(candidates)}, "
                "not counting those whose weight is zero"
            )
        result = select(
            rows,
            self.n_clusters,
            weights=weights,
            candidates=candidates,
            optimizer=self.optimizer,
            refine=self.refine,
            sample=self.sample,
            epsilon=self.epsilon,
            neighbours=self.neighbours,
            gap=self.gap,
            time_limit=self.time_limit,
            seed=self._seed(),
            progress=bool(self.verbose),
            **self._options(),
        )
        self.medoid_indices_ = result.exemplars
        self.cluster_centers_ = None if self.metric == "precomputed" else rows[result.exemplars]
        self.labels_ = result.labels
        self.inertia_ = result.loss * float(result.sizes.sum())
        self._n_features_out = len(result.exemplars)
        return self

    def _problem(self, X: ArrayLike) -> tuple[Problem, Array]:
        """A pickled model may name a device that this machine lacks, so it assigns on "cpu"."""
        rows, options = self._checked(X, reset=False), self._options()
        if not self.metric.startswith("custom"):
            options["device"] = "cpu"
        medoids = self.medoid_indices_ if self.cluster_centers_ is None else self.cluster_centers_
        return Problem(rows, **options), medoids

    def predict(self, X: ArrayLike) -> Integers:
        """The cluster of each sample's nearest medoid."""
        problem, medoids = self._problem(X)
        return problem.assign(medoids).labels

    def transform(self, X: ArrayLike) -> Floats:
        """The dissimilarity from each sample to each medoid."""
        problem, medoids = self._problem(X)
        return np.column_stack([problem.assign(medoid[None]).distances for medoid in medoids])

    def score(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> float:
        """Minus the inertia of X."""
        problem, medoids = self._problem(X)
        distances = problem.assign(medoids).distances
        weights = _weights(by_row(sample_weight, X), len(distances))
        return -float(distances.sum() if weights is None else distances @ weights)


def _weights(given: ArrayLike | None, rows: int) -> Floats | None:
    """scikit-learn also takes one number for all."""
    return weights_for(np.full(rows, given) if np.isscalar(given) else given, rows)
