"""What all parts use: argument checks, tables, a progress bar, natural units, and HiGHS."""

from .display import Table, Tabular, plus_minus, table, text
from .inputs import (
    Array,
    AssumptionError,
    looks_random,
    numbers,
    one_of,
    place,
    recourse_data,
    require_length,
    whole_number,
)
from .lp import LP, TOO_WIDE, Solution
from .progress import Progress, silenced, tick, working
from .scaling import balance, small_entry
