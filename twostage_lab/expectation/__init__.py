"""§ II. The expected cost (10) and its gradient (11).

`ExpectedCost` checks a user's arguments, and the methods work on the `Integral` behind it.
"""

from .expected_cost import ExpectedCost
from .integral import Evaluation, Integral, no_recourse
from .nodes import uniform_points
from .shortfall import Shortfall
