"""Problems with a large second stage: the public ones, and made-up ones in the manner of ssn."""

from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import twostage_lab as tl

PUBLIC = Path(__file__).parents[2] / "shared" / "smps"
# The core file, and the published estimate of the optimum.
CLASSIC = {"storm": ("storm/storm.cor", 15_498_739), "20term": ("20term/20.cor", 254_311)}


def network(links=89, pairs=86, routes=7, seed=0):
    """Add capacity to links within a budget, so that few calls find all their routes full."""
    rng, nodes = np.random.default_rng(seed), max(links // 3, 8)
    ring = [(i, (i + 1) % nodes) for i in range(nodes)]
    others = [(i, j) for i in range(nodes) for j in range(i + 2, nodes - (i == 0))]
    ends = np.array(ring + [others[k] for k in rng.permutation(len(others))[: links - nodes]])
    link = {frozenset(pair): k for k, pair in enumerate(ends.tolist())}
    columns = set()
    for pair in range(pairs):
        start, goal = rng.choice(nodes, 2, replace=False)
        for _ in range(2 * routes):
            graph = csr_array((rng.exponential(size=links), ends.T.astype(np.int32)), (nodes,) * 2)
            before, path = dijkstra(graph, False, start, True)[1], [goal]
            while path[-1] != start:
                path.append(before[path[-1]])
            used = [pairs + link[frozenset(hop)] for hop in zip(path, path[1:], strict=False)]
            if sum(column[0] == pair for column in columns) < routes:
                columns.add((pair, *used))
    M = np.hstack([np.zeros((pairs + links, len(columns))), np.eye(pairs + links)])
    for j, rows in enumerate(sorted(columns)):
        M[rows, j] = 1
    q = np.concatenate([np.zeros(len(columns)), np.ones(pairs), np.zeros(links)])
    sizes, odds = np.array([0, 0.3, 1, 2.5, 6]), [0.3, 0.35, 0.2, 0.1, 0.05]
    calls = [tl.Scenarios(size * sizes, odds) for size in rng.lognormal(1.3, 0.8, pairs)]
    A = -np.eye(pairs + links, links + 1, -pairs)
    b = [*calls, *rng.uniform(0, 10, links) * (rng.random(links) < 0.3)]
    return tl.Problem(np.zeros(links + 1), np.ones((1, links + 1)), [14 * links], A, b, M, q)


def on_a_sample(problem, count, seed=0):
    """The problem with that many equally likely draws of its b, and those draws."""
    draws, b = problem.sample(count, seed)[1], list(problem.b_mean)
    moves = np.flatnonzero(np.ptp(draws, axis=0))
    for i, column in zip(moves, tl.Scenarios(draws[:, moves]), strict=True):
        b[i] = column
    first = problem.c_mean, problem.A1, problem.b1
    return tl.Problem(*first, problem.A_mean, b, problem.M, problem.q), draws
