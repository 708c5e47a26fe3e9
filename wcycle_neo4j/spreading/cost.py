"""What it costs to win a node for the group, by the paper's measure."""

import numpy as np

from wcycle_neo4j.arrays import Floats
from wcycle_neo4j.groups import tie_classes
from wcycle_neo4j.indicators.strength import strength
from wcycle_neo4j.network import Network


def paper_cost(network: Network) -> Floats:
    """s / p(s): a node's strength, over the share of nodes that have that strength."""
    strengths = strength(network)
    classes = tie_classes(strengths)
    return strengths * network.node_count / np.bincount(classes)[classes]
