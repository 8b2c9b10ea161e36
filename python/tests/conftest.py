import os
from pathlib import Path

import numpy as np
import pytest

import exemplar


@pytest.fixture(params=["cpu", "opencl"])
def device(request):
    if request.param == "opencl" and len(exemplar.devices()) == 1:
        pytest.skip("no OpenCL device")
    return request.param


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def random():
    return np.random.default_rng(7)


@pytest.fixture
def data():
    if not os.environ.get("EXEMPLAR_TEST_DATA"):
        pytest.skip("EXEMPLAR_TEST_DATA is not set")
    return Path(os.environ["EXEMPLAR_TEST_DATA"])
