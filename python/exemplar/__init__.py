"""Pick the k rows that best stand for a data set, and cluster the rest around them.

>>> import exemplar
>>> exemplar.select([[0, 0], [1, 0], [2, 0], [10, 0], [12, 0]], k=2).exemplars
array([2, 3])

The scikit-learn estimator is in exemplar.sklearn.
"""

from ._devices import Device, devices
from ._exemcl import ExemplarClustering
from ._functions import assign, evaluate, gains, select
from ._library import version
from ._problem import Problem, Summary
from ._results import Assignment, Choice, Evaluation, Selection, StreamResult
from ._stream import Stream

__version__ = version()
del version

__all__ = [
    "Assignment",
    "Choice",
    "Device",
    "Evaluation",
    "ExemplarClustering",
    "Problem",
    "Selection",
    "Stream",
    "StreamResult",
    "Summary",
    "assign",
    "devices",
    "evaluate",
    "gains",
    "select",
]
