"""storm and 20term on samples, beside HiGHS on the same extensive form."""

from time import perf_counter, process_time

import twostage_lab as tl
from tests.benchmarks.library import highs_model, optimum
from tests.instances import CLASSIC, PUBLIC, on_a_sample
from tests.peers import extensive_form

# Scenarios, and how many times faster than HiGHS the default method is to be.
TARGETS = dict.fromkeys([10, 30, 120, 121], 1 / 1.5) | {500: 3}


def clocked(work, *arguments):
    """The seconds on the wall and of the processor, which counts both threads, and the result."""
    wall, processor = perf_counter(), process_time()
    result = work(*arguments)
    return perf_counter() - wall, process_time() - processor, result


def instances():
    if not PUBLIC.is_dir():
        print(f"skipped: the public SMPS files are not in {PUBLIC}")
        return
    for name, (core, published) in CLASSIC.items():
        yield name, tl.read_smps(PUBLIC / core), published


def race(name, whole, count, target):
    problem, b = on_a_sample(whole, count)
    form = extensive_form(problem, [1 / count] * count, problem.A_mean[None].repeat(count, 0), b)
    # Each run of ours starts from a problem that has worked nothing out yet.
    repeats = range(3 if count < 50 else 1)
    peers = [clocked(lambda: optimum(highs_model(*form))) for _ in repeats]
    ours = [clocked(tl.solve, on_a_sample(whole, count)[0]) for _ in repeats]
    peer, peer_processor, expected = min(peers)
    wall, processor, found = min(ours, key=lambda run: run[0])
    assert found.success and abs(found.fun / expected - 1) < 1e-5
    print(
        f"{name:<7}{count:>4} scenarios  {found.method:<13}{wall:6.2f} s ({processor:5.2f})   "
        f"HiGHS {peer:6.2f} s ({peer_processor:5.2f})  {peer / wall:5.1f} times faster "
        f"(target {target:.2g}: {'met' if peer / wall >= target else 'MISSED'})   "
        f"differ by {abs(found.fun / expected - 1):.0e}",
        flush=True,
    )


def run():
    for name, whole, _ in instances():
        for count, target in TARGETS.items():
            race(name, whole, count, target)
