"""Pickles estimators with one version of the package, and opens them with another.

Run it with "save" and then with "load", in one folder. The second argument is the version of the
stored formats that the first package wrote.
"""

import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import exemplar.sklearn

STORE = Path("estimators.pickle")


def cases(version):
    rows = np.random.default_rng(2).random((200, 4))
    frame = pd.DataFrame(rows, columns=list("abcd"))
    yield "KMedoids", {}, rows
    yield "KMedoids", {"metric": "cosine"}, frame
    yield "KMedoids", {"metric": "precomputed"}, np.abs(rows[:, None] - rows[None]).sum(axis=2)
    if version >= 2:
        mixed = frame.assign(
            kind=["red", "green", "blue", None] * 50, b=frame.b.where(frame.b < 0.9)
        )
        yield "KMedoids", {"metric": "gower"}, mixed
        yield "CLARA", {"random_state": 0}, rows
        yield "CLARA", {"metric": "manhattan", "random_state": 0}, frame


def save(version):
    fitted = [
        (getattr(exemplar.sklearn, name)(6, **keywords).fit(X), X)
        for name, keywords, X in cases(version)
    ]
    stored = [(model, X, model.predict(X), model.transform(X)) for model, X in fitted]
    STORE.write_bytes(pickle.dumps(stored))


def load(version):
    stored = pickle.loads(STORE.read_bytes())
    assert len(stored) == len(list(cases(version)))
    for model, X, labels, distances in stored:
        np.testing.assert_array_equal(model.predict(X), labels)
        np.testing.assert_allclose(model.transform(X), distances, rtol=1e-12, atol=1e-15)
        assert model.get_params().keys() == type(model)().get_params().keys()
        loss = model.inertia_
        assert model.fit(X).inertia_ <= loss * (1 + 1e-12)
    print(f"{len(stored)} pickled estimators open, predict and fit again")


if __name__ == "__main__":
    {"save": save, "load": load}[sys.argv[1]](int(sys.argv[2]))
