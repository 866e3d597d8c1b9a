"""Not in the paper: `read_smps` reads the exchange format for stochastic programs."""

from .reader import read_smps
