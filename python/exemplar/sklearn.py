"""k-medoids as a scikit-learn estimator.

It checks its input as scikit-learn asks, and leaves the selection to the library.
"""

from __future__ import annotations

import copy
import warnings
from collections.abc import Callable
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _medoids, _mixed, _roles
from ._arrays import Array, Floats, Integers, weights_for
from ._functions import assign, select
from ._labels import by_row, index_of
from ._library import METRICS
from ._options import choice, count
from ._problem import BorrowingProblem
from ._results import Assignment
from ._sparse import dense, is_sparse

try:
    from sklearn.base import (
        BaseEstimator,
        ClassNamePrefixFeaturesOutMixin,
        ClusterMixin,
        TransformerMixin,
    )
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.metrics import pairwise_distances
    from sklearn.utils import check_random_state
    from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data
except ImportError as error:
    raise ImportError("exemplar.sklearn needs scikit-learn 1.6 or later") from error

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["CLARA", "KMedoids"]

Metric = str | Callable[[Array, Array], float]
Seed = int | np.random.RandomState | None

_ALIASES = {"l1": "manhattan", "cityblock": "manhattan", "l2": "euclidean", "tanimoto": "jaccard"}
_DTYPES = [np.float64, np.float32, np.float16, np.uint8]


class _Medoids(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):
    """What the estimators share: their input, and all that follows from the medoids."""

    metric: Metric
    n_clusters: int
    # A pickle may be older than these two.
    _places: list[int] | None = None  # the columns of the latitude and the longitude
    _codes: str | None = None  # "whole" or "any", where hamming has other values than 0 and 1

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        tags.input_tags.allow_nan = tags.input_tags.string = self.metric == "gower"
        tags.input_tags.sparse = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags

    def _is_foreign(self) -> bool:
        """Whether scikit-learn computes the metric, and the library gets its matrix."""
        name = self.metric.partition(":")[0] if isinstance(self.metric, str) else None
        return name not in (*METRICS, *_ALIASES) or self._codes == "any"

    def _options(self) -> dict[str, Any]:
        metric = "precomputed" if self._is_foreign() else str(self.metric)
        own: dict[str, Any] = {"metric": _ALIASES.get(metric, metric), "e0": "none"}
        if metric == "gower":
            own |= {"categories": self._categories, "ranges": self._ranges}
        if metric == "haversine":
            own["columns"] = self._places
        # Gower's mean over categories alone is the share of them that differ.
        if self._codes == "whole":
            own |= {"metric": "gower", "categories": range(self.n_features_in_)}
        names = "gamma", "degree", "coef0", "device", "precision", "memory", "threads"
        return own | {name: getattr(self, name) for name in names if hasattr(self, name)}

    def _encoded(self, X: ArrayLike, *, reset: bool) -> Array:
        """A fitted model keeps the categories and the ranges of its training data."""
        validate_data(self, X, skip_check_array=True, reset=reset)
        if not reset:
            return _mixed.encode(X, copy.deepcopy(self._kinds), "X")[0]
        table = _mixed.as_table(X)
        self._kinds: _mixed.Kinds = _mixed.kinds_of(table)
        _roles.note_choice(table, list(self._kinds))
        rows, _, self._categories = _mixed.encode(X, self._kinds, "X")
        self._ranges = np.nan_to_num(np.fmax.reduce(rows) - np.fmin.reduce(rows))
        return rows

    def _learn_columns(self, rows: Any) -> None:
        names, self._codes = getattr(self, "feature_names_in_", ()), None
        self._places = _roles.place_positions(names) if self.metric == "haversine" else None
        values = rows.data if is_sparse(rows) else rows
        if self.metric == "hamming" and not np.isin(values, (0, 1)).all():
            is_whole = np.all((values == np.floor(values)) & (np.abs(values, dtype=float) < 2**24))
            self._codes = "whole" if is_whole else "any"

    def _checked(self, X: ArrayLike, *, reset: bool) -> Any:
        if not reset:
            check_is_fitted(self)
        if self.metric == "gower":
            self._codes = None
            return self._encoded(X, reset=reset)
        precomputed = self.metric == "precomputed"
        rows = validate_data(self, X, dtype=_DTYPES, accept_sparse="csr", reset=reset)
        if reset:
            self._learn_columns(rows)
        # The library tells whether rounding explains an entry that is only just below 0.
        if precomputed and rows.min() < -1e-3 * float(rows.max()):
            check_non_negative(rows, type(self).__name__)
        if reset and precomputed and rows.shape[0] != rows.shape[1]:
            raise ValueError(f"a precomputed matrix must be square, not of shape {rows.shape}")
        return dense(rows, "X") if is_sparse(rows) and not precomputed else rows

    def _check_count(self, k: int, samples: int) -> None:
        if k is None or count(k, "n_clusters") > samples:
            raise ValueError(
                f"n_clusters={k} must be at most n_samples={samples}, "
                "not counting those whose weight is zero"
            )

    def _matrix(self, rows: Array, others: Array | None) -> Array:
        """The metrics that have a scale take that of the training data."""
        return np.asarray(pairwise_distances(rows, others, metric=self.metric, **self._scale))

    def _learn_scale(self, rows: Array) -> None:
        self._scale: dict[str, Array] = {}
        if self.metric == "seuclidean":
            self._scale["V"] = np.var(rows, axis=0, ddof=1)
        elif self.metric == "mahalanobis":
            self._scale["VI"] = np.linalg.inv(np.atleast_2d(np.cov(rows.T)))

    def _keep(self, rows: Any, medoids: Integers) -> None:
        self.medoid_indices_ = medoids
        self.cluster_centers_ = None if self.metric == "precomputed" else rows[medoids]
        self._n_features_out = len(medoids)

    def _against_medoids(self, rows: Any) -> tuple[Any, Array, dict[str, Any]]:
        """A pickled model may name a device that this machine lacks, so it assigns on "cpu"."""
        options = self._options()
        if not options["metric"].startswith("custom"):
            options["device"] = "cpu"
        if self.cluster_centers_ is None:
            return rows, self.medoid_indices_, options
        if self._is_foreign():
            matrix = self._matrix(rows, self.cluster_centers_)
            return matrix, np.arange(matrix.shape[1]), options
        return rows, self.cluster_centers_, options

    def _assign(self, rows: Any) -> Assignment:
        rows, medoids, options = self._against_medoids(rows)
        return assign(rows, medoids, **options)

    def predict(self, X: ArrayLike) -> Integers:
        """The cluster of each sample's nearest medoid."""
        return self._assign(self._checked(X, reset=False)).labels

    def transform(self, X: ArrayLike) -> Array:
        """The dissimilarity from each sample to each medoid. Input of float32 gives float32."""
        checked = self._checked(X, reset=False)
        rows, medoids, options = self._against_medoids(checked)
        if is_sparse(rows):
            columns = [assign(rows, medoid[None], **options).distances for medoid in medoids]
        else:
            with BorrowingProblem(rows, **options) as problem:
                columns = [problem.assign(medoid[None]).distances for medoid in medoids]
        return np.stack(columns, 1, dtype=np.float32 if checked.dtype == np.float32 else np.float64)

    def score(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> float:
        """Minus the inertia of X."""
        distances = self._assign(self._checked(X, reset=False)).distances
        weights = _weights(by_row(sample_weight, index_of(X)), len(distances))
        return -float(distances.sum() if weights is None else distances @ weights)


class KMedoids(_Medoids):
    """Clusters around rows of the data, without an n x n matrix: greedy picks, and then swaps.

    Parameters
    ----------
    n_clusters : int, default=8
    metric : str or callable, default="euclidean"
        Any of exemplar.Problem's, or "l1", "l2" or "cityblock". With "precomputed", X[i, j] is the
        dissimilarity from sample i to training sample j. A callable, or another name that
        scikit-learn knows, needs the n x n matrix.
    method : "pam" or "alternate", default="pam"
        Swap any medoid for any sample, or move each medoid within its own cluster.
    init : "build", "random", "heuristic", "k-medoids++" or an array, default="build"
        Start from greedy's picks, from random samples, from those with the least summed
        dissimilarity, from a spread-out draw, or from the samples nearest to those centres.
    max_iter : int, default=300
        The most iterations, each of which tries all samples. 0 keeps the start.
    random_state : int, RandomState or None, default=None
        It matters only with a random init, `sample`, `gap`, "stochastic" or "graph".
    optimizer, refine, sample, epsilon, neighbours, gap, time_limit
        As in exemplar.select, but refine is on by default.
    gamma, degree, coef0, device, precision, memory, threads
        As in exemplar.Problem.
    size_min, size_max : int or None, default=None
        The fewest and the most samples in a cluster of `labels_`, whatever their weights. `predict`
        still gives each sample's nearest medoid. They need method="pam".
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    medoid_indices_ : the medoids' row numbers; fewer than n_clusters if fewer rows are distinct
    cluster_centers_ : those rows, as numbers with "gower", or None with "precomputed"
    labels_ : each sample's cluster
    inertia_ : the weighted sum of the samples' dissimilarities to their medoids
    n_iter_ : how many iterations there were
    """

    def __init__(
        self,
        n_clusters: int = 8,
        metric: Metric = "euclidean",
        method: str = "pam",
        init: str | ArrayLike = "build",
        max_iter: int = 300,
        random_state: Seed = None,
        *,
        optimizer: str = "lazy",
        refine: bool = True,
        sample: int | None = None,
        epsilon: float | None = None,
        neighbours: int | None = None,
        gap: float | str | None = None,
        time_limit: float | None = None,
        gamma: float | None = None,
        degree: int | None = None,
        coef0: float | None = None,
        device: str = "auto",
        precision: str = "fp32",
        memory: int | str | None = None,
        threads: int | None = None,
        verbose: bool = False,
        size_min: int | None = None,
        size_max: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.metric = metric
        self.method = method
        self.init = init
        self.max_iter = max_iter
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
        self.size_min = size_min
        self.size_max = size_max

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A parameter that is newer than a pickle gets its default."""
        super().__setstate__(vars(KMedoids()) | state)

    def _seed(self) -> int:
        if isinstance(self.random_state, Integral):
            return int(self.random_state)
        is_random = self.optimizer in ("stochastic", "graph")
        if self.sample is None and self.gap is None and not is_random:
            return 0
        return int(check_random_state(self.random_state).randint(2**31))

    def _start(
        self, rows: Any, data: Any, options: dict[str, Any], candidates: Integers
    ) -> Integers | None:
        """None leaves it to greedy."""
        if isinstance(self.init, str) or self.init is None:
            if _medoids.INITS[choice(self.init, "init", _medoids.INITS)] == "build":
                return None
            with BorrowingProblem(data, **options) as problem:
                random = check_random_state(self.random_state)
                search = _medoids.Search(problem, candidates, options["weights"], random)
                return search.start(self.init, self.n_clusters)
        if self.metric == "precomputed":
            raise ValueError("init holds centres, but a precomputed matrix has no vectors")
        centres = (
            self._checked(self.init, reset=False)
            if self.metric == "gower"
            else np.asarray(self.init, float)
        )
        if (
            centres.ndim != 2
            or centres.shape[1] != rows.shape[1]
            or not 0 < len(centres) <= len(candidates)
        ):
            raise ValueError(f"init has the shape {centres.shape}, but X has {rows.shape}")
        if len(centres) != self.n_clusters:
            message = f"init has {len(centres)} centres, which count in place of n_clusters"
            warnings.warn(message, stacklevel=3)
        if self._is_foreign():
            return _medoids.nearest_rows(self._matrix(rows, centres).T, candidates)
        with BorrowingProblem(data, **options) as problem:
            distances = (problem.assign(centre[None]).distances for centre in centres)
            return _medoids.nearest_rows(distances, candidates)

    def _sizes(self, samples: int) -> dict[str, Any]:
        least, most = count(self.size_min, "size_min", 0), count(self.size_max, "size_max")
        if not least and not most:
            return {}
        if self.method != "pam":
            raise ValueError("size_min and size_max go only with method='pam'")
        if least * self.n_clusters > samples or 0 < most * self.n_clusters < samples:
            raise ValueError(
                f"{self.n_clusters} clusters with size_min={self.size_min} and "
                f"size_max={self.size_max} cannot hold n_samples={samples}"
            )
        return {"min_size": least, "capacity": most or None, "demands": np.ones(samples)}

    def fit(self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None) -> Self:
        """A sample of weight 0 counts as left out, and so is never a medoid."""
        swaps = choice(self.method, "method", ("alternate", "pam")) == 1
        most = count(-1 if self.max_iter is None else self.max_iter, "max_iter", 0)
        rows = self._checked(X, reset=True)
        weights = _weights(by_row(sample_weight, index_of(X)), rows.shape[0])
        candidates = np.arange(rows.shape[0]) if weights is None else np.flatnonzero(weights)
        self._check_count(self.n_clusters, len(candidates))
        data, options = rows, self._options()
        options["weights"] = weights
        if self._is_foreign():
            self._learn_scale(rows)
            data = self._matrix(rows, None)
        start = self._start(rows, data, options, candidates)
        refine = bool(self.refine) and swaps and most > 0
        result = select(
            data,
            self.n_clusters if start is None else len(start),
            candidates=candidates,
            start=start,
            optimizer=self.optimizer,
            refine=refine,
            rounds=most if refine else None,
            sample=self.sample,
            epsilon=self.epsilon,
            neighbours=self.neighbours,
            gap=self.gap,
            time_limit=self.time_limit,
            seed=self._seed(),
            progress=bool(self.verbose),
            **self._sizes(rows.shape[0]),
            **options,
        )
        medoids, self.labels_, loss = result.exemplars, result.labels, result.loss
        self.n_iter_ = max(result.rounds, refine)
        is_cut_short = refine and result.rounds >= most and result.swaps > 0
        if self.refine and not swaps and most > 0:
            with BorrowingProblem(data, **options) as problem:
                search = _medoids.Search(problem, candidates, weights)
                medoids, self.n_iter_, is_cut_short = search.alternate(medoids, most)
                last = search.assign(medoids)
                self.labels_, loss = last.labels, last.loss
        if is_cut_short:
            message = f"max_iter={most} was reached before the medoids had settled"
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        self.inertia_ = loss * (rows.shape[0] if weights is None else float(weights.sum()))
        self._keep(rows, medoids)
        return self


class CLARA(_Medoids):
    """Runs KMedoids on some small samples, and keeps the medoids that serve all rows best.

    This is the method of Kaufman and Rousseeuw. Each sample holds the best medoids so far.
    KMedoids(optimizer="graph") mostly finds better ones on large data.

    Parameters
    ----------
    n_clusters, metric, init, max_iter, random_state
        As in KMedoids.
    n_sampling : int or None, default=None
        The rows of a sample; None gives 40 + 2 * n_clusters.
    n_sampling_iter : int, default=5
        How many samples.

    The attributes are those of KMedoids, but n_iter_ counts the samples.
    """

    def __init__(
        self,
        n_clusters: int = 8,
        metric: Metric = "euclidean",
        init: str | ArrayLike = "build",
        max_iter: int = 300,
        n_sampling: int | None = None,
        n_sampling_iter: int = 5,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.metric = metric
        self.init = init
        self.max_iter = max_iter
        self.n_sampling = n_sampling
        self.n_sampling_iter = n_sampling_iter
        self.random_state = random_state

    def _medoids_of(self, rows: Any, sample: Integers, random: np.random.RandomState) -> Integers:
        part, metric = rows[sample], self.metric
        if metric == "precomputed":
            part = part[:, sample]
        elif metric == "gower" or self._is_foreign():
            # These must keep the ranges or the scale of all rows.
            self._keep(rows, sample)
            matrix, columns, options = self._against_medoids(part)
            if metric == "gower":
                with BorrowingProblem(matrix, **options) as problem:
                    matrix = np.stack([problem.assign(own[None]).distances for own in columns], 1)
            part, metric = matrix, "precomputed"
        init = self.init
        if self._places is not None:
            part = part[:, self._places]
            init = init if isinstance(init, str) else np.asarray(init)[:, self._places]
        inner = KMedoids(self.n_clusters, metric, "pam", init, self.max_iter, random)
        return np.asarray(sample[inner.fit(part).medoid_indices_])

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        rows, random = self._checked(X, reset=True), check_random_state(self.random_state)
        n = rows.shape[0]
        self._check_count(self.n_clusters, n)
        size = count(self.n_sampling, "n_sampling", self.n_clusters) or 40 + 2 * self.n_clusters
        samples = count(self.n_sampling_iter or 0, "n_sampling_iter")
        if self._is_foreign():
            self._learn_scale(rows)
        best, self.inertia_ = np.empty(0, np.intp), np.inf
        self.n_iter_ = samples if size < n else 1
        for _ in range(self.n_iter_):
            others = random.choice(np.delete(np.arange(n), best), min(size, n) - len(best), False)
            self._keep(rows, self._medoids_of(rows, np.union1d(best, others), random))
            found = self._assign(rows)
            if found.loss * n < self.inertia_ or best.size == 0:
                best, self.labels_, self.inertia_ = (
                    self.medoid_indices_,
                    found.labels,
                    found.loss * n,
                )
        self._keep(rows, best)
        return self


def _weights(given: ArrayLike | None, rows: int) -> Floats | None:
    """scikit-learn also takes one number for all."""
    return weights_for(np.full(rows, given) if np.isscalar(given) else given, rows)
