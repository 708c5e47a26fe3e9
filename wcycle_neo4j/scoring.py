"""The public functions that score a graph without a server."""

from collections.abc import Hashable, Iterable

import pandas as pd

from wcycle_neo4j.indicators.catalogue import as_table, compute_all
from wcycle_neo4j.indicators.cycles.listing import list_cycles
from wcycle_neo4j.indicators.cycles.tree import scipy_forest
from wcycle_neo4j.network.coercion import GraphLike, as_network
from wcycle_neo4j.options import DEFAULT_SEED, ScoreOptions, indicator_names
from wcycle_neo4j.parallel import Scheduler, running_on
from wcycle_neo4j.randomness import RandomSource, seed_from


def wcycle(
    graph: GraphLike,
    basis: str = "paton",
    *,
    walks: int | None = None,
    rng: RandomSource = DEFAULT_SEED,
    scheduler: Scheduler = None,
) -> pd.Series:
    """WCycle by node id: the summed weight of the basic cycles through a node, over the number of basic cycles.

    From Zheng, Shi, Fan and Lü, "Weighted cycle-based identification of influential node groups in complex
    networks". `basis` is "paton" (the published results; depends on input order), "max-tree", "min-tree" or
    "ensemble": the mean over `walks` random Paton walks, by default as many as it takes to settle.

    >>> edges = pd.DataFrame({"source": list("abcc"), "target": list("bcad"), "weight": [1, 2, 3, 9]})
    >>> wcycle(edges).to_dict()
    {'a': 6.0, 'b': 6.0, 'c': 6.0, 'd': 0.0}
    """
    options = ScoreOptions(basis, walks=walks, seed=seed_from(rng))
    network = as_network(graph)
    with running_on(scheduler):
        computed = compute_all(network, ["wcycle"], options)["wcycle"]
    series = pd.Series(computed.values, index=network.ids, name="wcycle", copy=False)
    series.attrs["options"] = {"wcycle": computed.details}
    return series


def scores(
    graph: GraphLike,
    indicators: str | Iterable[str] | None = None,
    *,
    basis: str = "paton",
    length: str = "weight",
    wks_alpha: float = 1.0,
    wks_beta: float = 1.0,
    walks: int | None = None,
    exact: bool = False,
    rng: RandomSource = DEFAULT_SEED,
    scheduler: Scheduler = None,
) -> pd.DataFrame:
    """A column for each indicator, by node id: `wcycle`, `wd`, `wh`, `wc`, `wbc` and `rw2`, or those named.

    `length` is what an edge adds to a path for `wbc`: its "weight", the "inverse" of that, or 1 ("hops").
    `wks` is computed only when named. `attrs["options"]` of the result tells how each column was made.
    The ensemble adds `wcycle_error`, the standard error, and `wcycle_top_share`, the share of walks in the top 3%.
    Where `wbc` or `rw2` would take too long they are estimated, with a warning, unless `exact` is set.
    `scheduler` is a Dask scheduler's address or a client, to spread the work over a cluster.

    >>> edges = pd.DataFrame({"source": list("abcc"), "target": list("bcad"), "weight": [1, 2, 4, 9]})
    >>> scores(edges, ["wd", "wbc"]).loc["c"].to_dict()
    {'wd': 15.0, 'wbc': 2.0}
    """
    names, options = (
        indicator_names(indicators),
        ScoreOptions(basis, length, wks_alpha, wks_beta, walks, seed_from(rng), exact),
    )
    network = as_network(graph)
    with running_on(scheduler):
        return as_table(network, compute_all(network, names, options))


def cycle_basis(
    graph: GraphLike, basis: str = "paton", *, node: Hashable | None = None, top: int | str = "all"
) -> pd.DataFrame:
    """The basic cycles, heaviest first: their number (`cycle`), `weight`, `length` and `nodes` in order.

    `node` keeps those through one node, and `top` the heaviest few: Paton's cycles can be very long.

    >>> edges = pd.DataFrame({"source": list("abcc"), "target": list("bcad"), "weight": [1, 2, 3, 9]})
    >>> cycle_basis(edges).to_dict("records")
    [{'cycle': 1, 'weight': 6.0, 'length': 3, 'nodes': ['a', 'c', 'b']}]
    """
    return list_cycles(as_network(graph), basis, node, top, scipy_forest)
