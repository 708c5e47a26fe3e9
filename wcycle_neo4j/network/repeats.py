"""Finds the rows that list a pair of nodes again."""

import numpy as np

from wcycle_neo4j.runtime.arrays import Places
from wcycle_neo4j.runtime.kernels import kernel


@kernel
def first_listings(node_count: int, lower: Places, upper: Places) -> Places:
    """For each row, the first row with the same two ends. Rows are bucketed by their lower end."""
    ends = np.zeros(node_count + 1, np.uint32)
    for node in lower:
        ends[node + 1] += 1
    for node in range(node_count):
        ends[node + 1] += ends[node]
    buckets = np.empty((len(lower), 2), np.uint32)
    for row, node in enumerate(lower):
        buckets[ends[node], 0], buckets[ends[node], 1] = row, upper[row]
        ends[node] += 1

    firsts = np.arange(len(lower), dtype=np.uint32)
    last_seen = np.full((node_count, 2), node_count, np.uint32)  # with which lower end, and in which row
    for node in range(node_count):
        for entry in range(ends[node - 1] if node else 0, ends[node]):
            row, other = buckets[entry, 0], buckets[entry, 1]
            if last_seen[other, 0] == node:
                firsts[row] = last_seen[other, 1]
            else:
                last_seen[other, 0], last_seen[other, 1] = node, row
    return firsts
