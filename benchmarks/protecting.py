"""Choosing whom to protect."""

from functools import partial

import networkx as nx
import numpy as np
import pandas as pd

import wcycle_neo4j as wcy
from benchmarks.inputs import random_edges
from benchmarks.measuring import measure

JUDGING = {"runs": 100_000, "rng": 99}
EMAIL_SOURCES = ["61", "486", "786", "2", "139", "667", "234", "418", "872", "913"]
VOTE_SOURCES = ["77", "712", "1335", "1734", "2774", "3033", "5068", "5684", "7092", "7099"]


def protect(inputs):
    """3% against an outbreak from anywhere, beside graph-tiger's NetShield; both judged on other outbreaks"""
    from graph_tiger.attacks import get_node_ns

    wcy.protect_group(nx.karate_club_graph(), 5)
    for name, network in inputs.paper.items():
        ours = measure(partial(wcy.protect_group, network))
        graph = nx.convert_node_labels_to_integers(network.to_networkx())
        peer = measure(partial(get_node_ns, graph, len(ours.result.nodes)))
        groups = [], ours.result.nodes, network.ids_at(peer.result)
        nobody, left, peers = (wcy.spread(network, None, protected=group, **JUDGING).mean for group in groups)
        yield {
            "network": name,
            "ours s": ours.seconds,
            "NetShield s": peer.seconds,
            "nobody": nobody,
            "ours leaves": left,
            "NetShield's": peers,
        }


def block(inputs):
    """against a weighted cascade from ten known sources"""
    for name, sources, size in (
        ("EmailCore", EMAIL_SOURCES, 20),
        ("EmailCore", EMAIL_SOURCES, 50),
        ("Wiki-Vote", VOTE_SOURCES, 20),
    ):
        network, model = inputs.directed(name), {"model": "weighted-cascade"}
        ours = measure(partial(wcy.protect_group, network, size, sources=sources, **model), 2)
        judged = wcy.spread(network, sources, protected=ours.result.nodes, **model, **JUDGING).comparison
        yield {"network": name, "size": size, "s": ours.seconds, **judged.set_index("group")["spread"]}


def protect_large(inputs):
    """100 of 100,000 nodes with a million random edges"""
    network = wcy.Network(pd.Index(np.arange(100_000)), *random_edges(1_000_000))
    ours = measure(partial(wcy.protect_group, network, 100))
    yield {"s": ours.seconds, "MB": round(ours.megabytes), **ours.result.comparison.set_index("group")["spread"]}
