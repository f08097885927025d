"""Parallel solvers for the Traveling Thief Problem with Time Windows.

>>> import skerry
>>> trip = skerry.Instance([[0, 0], [3, 0], [3, 4]], profits=[100], weights=[5], item_cities=[1],
...                        capacity=10, min_speed=0.5, max_speed=1, rent=1)
>>> result = skerry.solve(trip, evaluations=100_000, islands=1, seed=1)
>>> result.tour, result.items, result.objective
(array([0, 2, 1]), array([0]), 87.0)

Cities and items are numbered from 0 here, and from 1 in files. City 0 is home.
"""

from ._core import VERSION
from ._front import Front, FrontProgress, front
from ._generate import generate_instance, generate_windows
from ._model import Instance, SkerryWarning, Solution
from ._solve import Progress, Result, solve
from ._study import Study, study

__version__: str = VERSION
__all__ = [
    "Front",
    "FrontProgress",
    "Instance",
    "Progress",
    "Result",
    "SkerryWarning",
    "Solution",
    "Study",
    "front",
    "generate_instance",
    "generate_windows",
    "solve",
    "study",
]
