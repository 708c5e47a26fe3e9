"""The networks that the benchmarks run on."""

from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

import wcycle_neo4j as wcy
from wcycle_neo4j.paper.archive import fetch_networks
from wcycle_neo4j.paper.dataset import find_dataset


def random_edges(edges, seed=1):
    """Uniformly random distinct pairs among a tenth as many nodes, with weights of three decimals from 1 to 10."""
    rng, nodes = np.random.default_rng(seed), edges // 10
    ends = np.sort(rng.integers(nodes, size=(edges + edges // 100, 2)), axis=1)
    keys = pd.unique((ends[:, 0] * nodes + ends[:, 1])[ends[:, 0] != ends[:, 1]])[:edges]
    return keys // nodes, keys % nodes, rng.integers(1000, 10_000, len(keys)) / 1000


def write_edges(path, sources, targets, weights):
    """A whitespace edge list with ids such as n17."""
    names = pa.array([f"n{node}" for node in range(max(sources.max(), targets.max()) + 1)])
    table = pa.table({"source": names.take(sources), "target": names.take(targets), "weight": weights})
    pyarrow.csv.write_csv(
        table, path, pyarrow.csv.WriteOptions(include_header=False, delimiter=" ", quoting_style="none")
    )
    return path


class Inputs:
    def __init__(self, data, edges, more=None, contacts=None):
        self._data, self.edges, self._more = data, edges, more
        self._contacts = contacts
        self._folder = TemporaryDirectory()
        self.scratch = Path(self._folder.name)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._folder.cleanup()

    @cached_property
    def paper(self):
        files = find_dataset(self._data or fetch_networks()).files
        return {name: wcy.read_network(path) for name, path in files.items()}

    @property
    def larger_five(self):
        return {name: network for name, network in self.paper.items() if name != "USAir"}

    def directed(self, name):
        if self._more is None:
            raise SystemExit(f"This benchmark needs {name}.txt. Name its folder with --directed.")
        return wcy.read_network(self._more / f"{name}.txt", directed=True)

    def timed(self, name):
        if self._contacts is None:
            raise SystemExit(f"This benchmark needs {name}.tsv.gz. Name its folder with --timed.")
        return wcy.read_network(self._contacts / f"{name}.tsv.gz", time=1, source=2, target=3, directed=False)

    def random_file(self, edges=None):
        path = self.scratch / f"random{edges or self.edges}.txt"
        return path if path.exists() else write_edges(path, *random_edges(edges or self.edges))
