"""Times `wcy.wcycle` against `networkx.cycle_basis` on the paper's networks: `python -m benchmarks DIR`."""

import sys
import timeit
from functools import partial
from pathlib import Path

import networkx as nx

import wcycle_neo4j as wcy

for name in ("Bible", "CE-GN", "Collaboration", "Moreno_health", "Twitter"):
    network = wcy.read_network(Path(sys.argv[1]) / f"{name}.csv")
    ours = min(timeit.repeat(partial(wcy.wcycle, network), number=1, repeat=50))
    peer = min(timeit.repeat(partial(nx.cycle_basis, network.to_networkx()), number=1, repeat=5))
    print(f"{name:<14} {ours * 1e3:7.2f} ms  NetworkX {peer * 1e3:7.1f} ms  {peer / ours:5.0f}×")
