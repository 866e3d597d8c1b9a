"""Not in the paper: pairwise steps, which cure the zigzag, and cuts, which need no V 4."""

from .cuts import l_shaped
from .mixture import pairwise
