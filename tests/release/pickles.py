"""Pickles estimators with one version of the package, and opens them with another.

Run it with "save" and then with "load", in one folder.
"""

import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from exemplar.sklearn import KMedoids

STORE = Path("estimators.pickle")


def cases():
    rows = np.random.default_rng(2).random((200, 4))
    distances = np.abs(rows[:, None] - rows[None]).sum(axis=2)
    yield {}, rows
    yield {"metric": "cosine"}, pd.DataFrame(rows, columns=list("abcd"))
    yield {"metric": "precomputed"}, distances


def save():
    fitted = [(KMedoids(6, **keywords).fit(X), X) for keywords, X in cases()]
    stored = [(model, X, model.predict(X), model.transform(X)) for model, X in fitted]
    STORE.write_bytes(pickle.dumps(stored))


def load():
    stored = pickle.loads(STORE.read_bytes())
    assert len(stored) == len(list(cases()))
    for model, X, labels, distances in stored:
        np.testing.assert_array_equal(model.predict(X), labels)
        np.testing.assert_allclose(model.transform(X), distances, rtol=1e-12, atol=1e-15)
        assert model.get_params().keys() == KMedoids().get_params().keys()
        loss = model.inertia_
        assert model.fit(X).inertia_ <= loss * (1 + 1e-12)
    print(f"{len(stored)} pickled estimators open, predict and fit again")


if __name__ == "__main__":
    {"save": save, "load": load}[sys.argv[1]]()
