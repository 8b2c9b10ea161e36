import doctest
from pathlib import Path

import pytest

import exemplar


def test_the_examples_give_what_they_show():
    pytest.importorskip("sklearn", "1.6")
    page = Path(__file__).parents[2] / "docs" / "python.md"
    for failed, tried in doctest.testfile(str(page), False), doctest.testmod(exemplar):
        assert tried > 0 and failed == 0
