"""The whole of storm and of 20term, with no arguments."""

import twostage_lab as tl
from tests.benchmarks.classic import clocked, instances

SECONDS = 300


def run():
    for name, problem, published in instances():
        wall, processor, found = clocked(tl.solve, problem)
        low, high = found.confidence_interval
        print(
            f"{name:<7} {found.method}, {found.nit} rounds  {wall:5.0f} s ({processor:.0f})  "
            f"(target {SECONDS}: {'met' if wall <= SECONDS else 'MISSED'})   "
            f"{low:,.0f} to {high:,.0f}, published {published:,}",
            flush=True,
        )
        assert found.success and low <= published <= high
