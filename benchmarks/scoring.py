"""Scoring and reading, without a server."""

from functools import partial

import igraph
import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

import wcycle_neo4j as wcy
from benchmarks.inputs import random_edges, write_edges
from benchmarks.measuring import measure, measure_python, require, side_by_side

READ_WITH_US = """
import sys, wcycle_neo4j as wcy
graph = wcy.read_network(sys.argv[1])
print(graph.node_count, graph.edge_count, round(graph.total_weight))"""
READ_WITH_IGRAPH = """
import sys, igraph
graph = igraph.Graph.Read_Ncol(sys.argv[1], directed=False)
print(graph.vcount(), graph.ecount(), round(sum(graph.es["weight"])))"""


def wcycle(inputs):
    """wcy.wcycle against networkx.cycle_basis alone, each on its own kind of graph"""
    for name, network in inputs.larger_five.items():
        graph = network.to_networkx()
        ours, peer = measure(partial(wcy.wcycle, network), 200), measure(partial(nx.cycle_basis, graph), 5)
        sums = dict.fromkeys(graph, 0.0)
        for cycle in peer.result:
            weight = sum(graph.adj[a][b]["weight"] for a, b in nx.utils.pairwise(cycle, cyclic=True))
            for node in cycle:
                sums[node] += weight / len(peer.result)
        require(np.allclose(ours.result, list(sums.values()), rtol=1e-9, atol=0), f"WCycle on {name}")
        yield {"network": name, **side_by_side(ours, peer)}


def wcycle_large(inputs):
    """wcy.wcycle in units of one SciPy breadth-first search, each with its adjacency built"""
    network = wcy.read_network(inputs.random_file())
    building = measure(lambda: network.adjacency)
    starts, neighbours, weights = building.result
    matrix = csr_array((weights, neighbours.astype(np.int32), starts.astype(np.int32)))
    ours, peer = measure(partial(wcy.wcycle, network), 5), measure(partial(breadth_first_order, matrix, 0), 5)
    cycles = network.edge_count - network.node_count + connected_components(matrix)[0]
    require(ours.result.attrs["options"]["wcycle"]["cycles"] == cycles, "the number of basic cycles")
    yield {
        "edges": network.edge_count,
        "ours s": ours.seconds,
        "search s": peer.seconds,
        "searches": ours.seconds / peer.seconds,
        "ours MB": round(ours.megabytes),
        "adjacency s": building.seconds,
    }


def betweenness(inputs):
    """exact wbc on all cores against igraph, which uses one"""
    for name, network in inputs.larger_five.items():
        graph = igraph.Graph(network.node_count, np.column_stack([network.sources, network.targets]).tolist())
        ours = measure(partial(wcy.scores, network, "wbc", exact=True), 4)
        peer = measure(partial(graph.betweenness, weights=network.weights.tolist()), 2)
        require(np.allclose(ours.result["wbc"], peer.result, rtol=1e-9, atol=0), f"betweenness on {name}")
        yield {"network": name, **side_by_side(ours, peer)}


def voterank(inputs):
    """the whole order of VoteRank against NetworkX's"""
    for name, network in inputs.larger_five.items():
        ours = measure(partial(wcy.scores, network, "voterank"), 5)
        peer = measure(partial(nx.voterank, network.to_networkx()))
        require(wcy.top_group(ours.result["voterank"], len(peer.result)) == peer.result, f"VoteRank on {name}")
        yield {"network": name, **side_by_side(ours, peer)}


def reading(inputs):
    """a whole process that reads named edges, against one with igraph's Read_Ncol"""
    path = inputs.random_file()
    ours = min((measure_python("-c", READ_WITH_US, path) for _ in range(2)), key=lambda run: run.seconds)
    peer = measure_python("-c", READ_WITH_IGRAPH, path)
    require(ours.result == peer.result, "nodes, edges and total weight")
    yield {"edges": inputs.edges, **side_by_side(ours, peer)}


def growth(inputs):
    """a whole process that reads a file and computes the indicators that are linear in its size"""
    count = inputs.edges // 10
    steps, ones = np.arange(count), np.ones(count)
    in_triangles = steps[: count // 10 * 3]
    files = {f"random, {edges:,}": inputs.random_file(edges) for edges in (count // 10, count, inputs.edges)}
    shapes = {
        f"path, {count:,}": (steps, steps + 1, ones),
        f"star, {count:,}": (steps * 0, steps + 1, ones),
        f"{count // 10:,} triangles": (
            in_triangles,
            in_triangles // 3 * 3 + (in_triangles + 1) % 3,
            ones[in_triangles],
        ),
    }
    files |= {name: write_edges(inputs.scratch / f"{name}.txt", *edges) for name, edges in shapes.items()}
    code = "import sys, wcycle_neo4j as wcy; wcy.scores(wcy.read_network(sys.argv[1]), sys.argv[2])"
    measure_python("-c", code, write_edges(inputs.scratch / "warm.txt", *random_edges(1000)), "wcycle,wd,wh,wc,wbc,rw2")
    for name, path in files.items():
        linear, whole = (
            measure_python("-c", code, path, names) for names in ("wcycle,wd,wh,wc", "wcycle,wd,wh,wc,wbc,rw2")
        )
        yield {
            "edges": name,
            "s": linear.seconds,
            "MB": round(linear.megabytes),
            "with wbc, rw2 s": whole.seconds,
            "with wbc, rw2 MB": round(whole.megabytes),
        }
