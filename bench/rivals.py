"""Runs one peer on a .npy file, and prints its answer and its seconds as JSON.

    rivals.py apricot|submodlib|fasterpam|floored|faiss|superkmeans|onebatch|folds DATA K
    rivals.py constrained DATA K
    rivals.py sgemm DATA K VECTORS
    rivals.py maxmin BITS K
    rivals.py butina BITS HUNDREDTHS

The seconds include the distance matrix, but no import, compiling or reading.
"""

import json
import sys
import time
from collections.abc import Callable, Iterable

import numpy as np

from common import Matrix, cores

# Of the rows and members that one product takes, so that it is still in the cache for its minima.
BLOCK_ROWS, BLOCK_MEMBERS = 2048, 1000


def factors(ground: Matrix, members: Matrix) -> tuple[Matrix, Matrix]:
    """Two more columns carry the norms, so that one product gives all squared distances."""
    centre = ground.mean(axis=0, dtype=np.float32)
    left, right = ground - centre, members - centre
    left_norms, right_norms = (np.einsum("ij,ij->i", side, side) for side in (left, right))
    return (
        np.column_stack([left, left_norms, np.ones_like(left_norms)]),
        np.column_stack([-2 * right, np.ones_like(right_norms), right_norms]),
    )


def distances(ground: Matrix) -> Matrix:
    left, right = factors(ground, ground)
    matrix: Matrix = left @ right.T
    np.fill_diagonal(matrix, 0)
    return matrix


def similarities(ground: Matrix) -> Matrix:
    matrix = distances(ground)
    np.subtract(matrix.max(), matrix, out=matrix)
    return matrix


def with_apricot(ground: Matrix, k: int) -> Iterable[int]:
    from apricot import FacilityLocationSelection

    selection = FacilityLocationSelection(k, metric="precomputed", optimizer="lazy")
    return list(selection.fit(similarities(ground)).ranking)


def with_submodlib(ground: Matrix, k: int) -> Iterable[int]:
    from submodlib import FacilityLocationFunction

    matrix = similarities(ground)
    function = FacilityLocationFunction(len(ground), mode="dense", sijs=matrix, separate_rep=False)
    return [row for row, _ in function.maximize(k, optimizer="LazyGreedy", show_progress=False)]


def with_fasterpam(ground: Matrix, k: int) -> Iterable[int]:
    from kmedoids import fasterpam

    return list(fasterpam(distances(ground), k, random_state=0, n_cpu=cores()).medoids)


def with_floored(ground: Matrix, k: int) -> Iterable[int]:
    """FasterPAM on Euclidean distances that are rounded down."""
    from kmedoids import fasterpam
    from scipy.spatial.distance import cdist

    matrix = cdist(ground, ground)
    return list(fasterpam(np.floor(matrix, out=matrix), k, random_state=0, n_cpu=cores()).medoids)


def nearest(ground: Matrix, members: Matrix) -> Matrix:
    """The number of each row's nearest member."""
    left, right = factors(ground, members)
    step = max(BLOCK_ROWS * BLOCK_MEMBERS // len(members), 256)
    blocks = (left[top : top + step] @ right.T for top in range(0, len(left), step))
    return np.concatenate([block.argmin(axis=1) for block in blocks])


def nearest_in_clusters(ground: Matrix, centres: Matrix, labels: Matrix) -> Iterable[int]:
    """The row of each cluster that is nearest to its centre."""
    order = np.lexsort((((ground - centres[labels]) ** 2).sum(axis=1), labels))
    return list(order[np.unique(labels[order], return_index=True)[1]])


def with_faiss(ground: Matrix, k: int) -> Iterable[int]:
    from faiss import Kmeans

    rows, means = ground.astype(np.float32), Kmeans(ground.shape[1], k, min_points_per_centroid=1)
    means.train(rows)
    return nearest_in_clusters(rows, means.centroids, means.assign(rows)[1])


def with_superkmeans(ground: Matrix, k: int) -> Iterable[int]:
    from superkmeans import SuperKMeans

    rows, means = ground.astype(np.float32), SuperKMeans(k, ground.shape[1], n_threads=cores())
    centres = means.train(rows)
    return nearest_in_clusters(rows, centres, means.assign_training_points(rows, centres))


def with_onebatch(ground: Matrix, k: int) -> Iterable[int]:
    from onebatch import OneBatchPAM

    search = OneBatchPAM(k, "euclidean", n_jobs=cores(), random_state=0)
    return list(search.fit(ground.astype(np.float32)).medoid_indices_)


def with_folds(ground: Matrix, k: int) -> Iterable[int]:
    """apricot on ten random folds. It compiles anew for each, and that counts in its time."""
    folds = np.array_split(np.random.default_rng(0).permutation(len(ground)), 10)
    shares = [len(part) for part in np.array_split(np.arange(k), 10)]
    pairs = [(fold, share) for fold, share in zip(folds, shares, strict=True) if share]
    return [fold[row] for fold, share in pairs for row in with_apricot(ground[fold], share)]


def with_sgemm(ground: Matrix, k: int, vectors: Matrix) -> dict[str, object]:
    """The loss of each k vectors in turn. The products alone are timed too."""
    start, multiplying = time.perf_counter(), 0.0
    left, right = factors(ground, vectors)
    sums, step = np.zeros(len(vectors) // k), max(BLOCK_MEMBERS // k, 1)
    for top in range(0, len(left), BLOCK_ROWS):
        rows = np.ascontiguousarray(left[top : top + BLOCK_ROWS].T)
        room = np.empty((step * k, rows.shape[1]), np.float32)
        for first in range(0, len(sums), step):
            members = right[first * k : (first + step) * k]
            before = time.perf_counter()
            block = np.matmul(members, rows, out=room[: len(members)])
            multiplying += time.perf_counter() - before
            sums[first : first + step] += block.reshape(-1, k, rows.shape[1]).min(1).sum(1)
    seconds = time.perf_counter() - start
    return {"losses": list(sums / len(left)), "seconds": seconds, "multiplying": multiplying}


def as_bit_vectors(packed: Matrix) -> list[object]:
    from rdkit import DataStructs

    return [DataStructs.CreateFromBinaryText(row.tobytes()) for row in packed]


def with_butina(packed: Matrix, hundredths: int) -> Iterable[int]:
    """The distances go into an array, which takes a quarter of the memory of a list."""
    from rdkit import DataStructs
    from rdkit.ML.Cluster import Butina

    bits = as_bit_vectors(packed)
    triangle = np.empty(len(bits) * (len(bits) - 1) // 2)
    for i in range(1, len(bits)):
        own = DataStructs.BulkTanimotoSimilarity(bits[i], bits[:i], returnDistance=True)
        triangle[i * (i - 1) // 2 :][:i] = own
    clusters = Butina.ClusterData(triangle, len(bits), hundredths / 100, isDistData=True)
    return [cluster[0] for cluster in clusters]


def with_maxmin(packed: Matrix, k: int) -> Iterable[int]:
    from rdkit.SimDivFilters import MaxMinPicker

    return list(MaxMinPicker().LazyBitVectorPick(as_bit_vectors(packed), len(packed), k, seed=1))


def with_constrained(ground: Matrix, k: int) -> Iterable[int]:
    """One start, where its default is ten. The answer is a row of each cluster."""
    from k_means_constrained import KMeansConstrained

    least = len(ground) // k
    model = KMeansConstrained(k, size_min=least, size_max=least + 1, n_init=1, random_state=0)
    return list(np.unique(model.fit_predict(ground), return_index=True)[1])


def timed(select: Callable[[Matrix, int], Iterable[int]], ground: Matrix, k: int) -> object:
    select(ground[:200], 2)
    start = time.perf_counter()
    rows = [int(row) for row in select(ground, k)]
    return {"exemplars": rows, "seconds": time.perf_counter() - start}


def main(name: str, data: str, k: str, vectors: str = "") -> None:
    peers: dict[str, Callable[[Matrix, int], Iterable[int]]] = {"fasterpam": with_fasterpam}
    peers |= {"apricot": with_apricot, "submodlib": with_submodlib}
    peers |= {"faiss": with_faiss, "superkmeans": with_superkmeans}
    peers |= {"onebatch": with_onebatch, "folds": with_folds, "floored": with_floored}
    peers |= {"butina": with_butina, "maxmin": with_maxmin, "constrained": with_constrained}
    ground = np.load(data)
    if name == "sgemm":
        print(json.dumps(with_sgemm(ground, int(k), np.load(vectors))))
    else:
        print(json.dumps(timed(peers[name], ground, int(k))))


if __name__ == "__main__":
    main(*sys.argv[1:])
