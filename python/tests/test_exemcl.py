"""ExemplarClustering is called as the class of exemcl is."""

import numpy as np
import pytest
from pytest import approx

from exemplar import ExemplarClustering
from reference import value


@pytest.mark.parametrize("columns", [1, 5])
def test_each_way_to_call_it(device, random, columns):
    V, S1, S2, (e1, e2) = (random.random((rows, columns)) for rows in (70, 2, 5, 2))
    f = ExemplarClustering(ground_set=V, device={"opencl": "gpu"}.get(device, device))
    nothing = np.empty((0, columns))

    def gain(S, e):
        return approx(value(V, np.vstack([S, e])) - value(V, S), abs=1e-6)

    assert isinstance(f(S1), float) and f(S1) == f(list(S1)) == approx(value(V, S1), 1e-5)
    assert f([S1, nothing, S2]) == approx([value(V, S1), 0, value(V, S2)], 1e-5)
    assert f(np.stack([S1, S1])) == [f(S1)] * 2 and f([]) == [] == f(S1, [])
    assert isinstance(f(S1, e1), float) and f(S1, e1) == gain(S1, e1)
    assert f(S1, [e1, e2]) == [gain(S1, e1), gain(S1, e2)] and f(S1, [e1]) == [gain(S1, e1)]
    assert f([S2, nothing, S1], e2) == [gain(S2, e2), gain(nothing, e2), gain(S1, e2)]
    S1[0] = e1
    assert f(S1, e1) == approx(0, abs=1e-6)


def test_a_memory_limit_changes_no_value(device, random):
    V, sets = random.random((200, 20)), list(random.random((50, 4, 20)))
    f = ExemplarClustering(V, "fp32", device, 1)
    expected = approx([value(V, S) for S in sets], 1e-5)
    V[:] = 0
    with pytest.raises(MemoryError):
        f.set_memory_limit(8)
    for limit in 20000, -1:
        f.set_memory_limit(limit)
        assert f(sets) == expected


def test_shapes_that_do_not_fit_are_refused():
    f, S = ExemplarClustering(np.eye(3), device="cpu"), np.ones((2, 3))
    for arguments in ([S, S.T],), (S, np.ones(2)), (S.T, np.ones(3)), ([S, S], S):
        with pytest.raises(ValueError, match=r"columns|one vector"):
            f(*arguments)
