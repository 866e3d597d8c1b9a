"""§ I. The random entries of c, A and b.

Users write `Random`, `Scenarios` and SciPy's distributions. The other packages see a `Noise`:
independent, centred sources, and the entries that each one moves.
"""

from .distributions import is_multivariate_normal
from .labels import aligned, labels_of
from .noise import Noise
from .sources import REACH, Discrete, Normal, Source, Uniform
from .variables import Affine, Random, Scenarios, as_entry
