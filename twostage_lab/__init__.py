"""Two-stage stochastic linear programming, after Peter Kall's paper of 1966."""

from . import examples
from .assumptions import check_assumptions
from .bounds import bounds
from .expectation import ExpectedCost
from .methods import solve
from .model import Model
from .problem import Problem
from .pseudoinverse import lemma1, penrose
from .randomness import Random, Scenarios
from .recourse import Recourse
from .report import evaluate
from .smps import read_smps, write_smps
from .support import AssumptionError
from .vertices import dual_vertices

__all__ = [
    "AssumptionError",
    "ExpectedCost",
    "Model",
    "Problem",
    "Random",
    "Recourse",
    "Scenarios",
    "bounds",
    "check_assumptions",
    "dual_vertices",
    "evaluate",
    "examples",
    "lemma1",
    "penrose",
    "read_smps",
    "solve",
    "write_smps",
]
