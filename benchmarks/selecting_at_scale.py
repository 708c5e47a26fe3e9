"""Selection on a million nodes, in units of one SciPy breadth-first search."""

import json

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from benchmarks.inputs import write_edges
from benchmarks.measuring import measure, measure_python

SETTINGS = ({"beta": 0.02, "mu": 1}, {"beta": 0.05, "mu": 1}, {})
READ = """
import json, sys, time
import wcycle_neo4j as wcy
network = wcy.read_network(sys.argv[1], directed=sys.argv[2] == "True")
started = time.perf_counter()
"""
SELECT = """
chosen = wcy.select_group(network, 100, **json.loads(sys.argv[3]))
lead = chosen.comparison.set_index("group")["difference"]["random"]
found = {"outbreaks": chosen.settings["outbreaks"], "reach": chosen.spread.mean, "over random": lead}
print(json.dumps({"s": time.perf_counter() - started, **found}))
"""
EVALUATE = """
wcy.evaluate(network)
print(json.dumps({"s": time.perf_counter() - started}))
"""


def skewed_file(inputs, edges):
    """Distinct pairs among N nodes, with one end uniform and the other at N·u². Also the time of one search."""
    rng, nodes, drawn = np.random.default_rng(1), edges // 10, edges + edges // 100
    first, second = rng.integers(nodes, size=drawn), (nodes * rng.random(drawn) ** 2).astype(int)
    places = np.unique(np.minimum(first, second) * nodes + np.maximum(first, second), return_index=True)[1]
    kept = np.sort(places[first[places] != second[places]])[:edges]
    matrix = coo_array((np.ones(len(kept)), (first[kept], second[kept])), shape=(nodes, nodes))
    matrix = (matrix + matrix.T).tocsr()
    search = measure(lambda: breadth_first_order(matrix, 0, return_predecessors=False), 3).seconds
    return write_edges(inputs.scratch / "skewed.txt", first[kept], second[kept], np.ones(len(kept), int)), search


def _rows(inputs, program, cases):
    for edges in (inputs.edges // 10, inputs.edges):
        path, search = skewed_file(inputs, edges)
        for directed, settings in cases:
            # The first run on the smaller network only compiles.
            for _ in range(1 + (edges < inputs.edges)):
                run = measure_python("-c", READ + program, path, directed, json.dumps(settings))
            found = json.loads(run.result)
            case = {"edges": edges, "directed": directed, "beta": settings.get("beta"), "mu": settings.get("mu")}
            yield case | found | {"searches": found["s"] / search, "MB with reading": round(run.megabytes)}


def select_large(inputs):
    """100 nodes of a network with hubs; the time includes measuring the group and its rivals"""
    return _rows(inputs, SELECT, [*((False, settings) for settings in SETTINGS), (True, {})])


def evaluate_large(inputs):
    """the default evaluation of that network, with its scores"""
    return _rows(inputs, EVALUATE, [(False, {})])
