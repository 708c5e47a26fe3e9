"""Computes indicators by their names, and the public functions that do so without a server."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import pandas as pd

from wcycle_neo4j.indicators import INDICATORS, CycleOptions, IndicatorResult, ScoreOptions, indicator_names
from wcycle_neo4j.indicators.cycles.listing import list_cycles
from wcycle_neo4j.indicators.rounding import rounded
from wcycle_neo4j.network.model import GraphLike, Network, as_network
from wcycle_neo4j.options import RunOptions, accepts, loaded
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.memory import require_memory
from wcycle_neo4j.runtime.parallel import running_on

_BYTES_PER_EDGE, _BYTES_PER_NODE = 100, 300


def compute(network: Network, indicators: Iterable[str], options: RunOptions) -> dict[str, IndicatorResult]:
    """`options` holds those of each of the indicators."""
    require_memory(
        _BYTES_PER_EDGE * network.edge_count + _BYTES_PER_NODE * network.node_count,
        f"Scoring {network.edge_count:,} edges",
    )
    results = {}
    for name in indicators:
        with progress.task(f"Computing {name}"):
            result = loaded(__package__, INDICATORS[name].function)(network, options)
            results[name] = result._replace(values=rounded(result.values))
    return results


def as_table(network: Network, results: dict[str, IndicatorResult]) -> pd.DataFrame:
    columns = {name: result.values for name, result in results.items()}
    for result in results.values():
        columns |= result.extra_columns
    table = pd.DataFrame(columns, index=network.ids)
    table.attrs["options"] = {name: dict(result.details) for name, result in results.items()}
    return table


def is_made_with(details: Mapping[str, Any], wanted: Mapping[str, Any]) -> bool:
    """Whether a score agrees with those of the `wanted` settings that bear on it."""
    return all(details.get(key, value) == value for key, value in wanted.items())


def with_columns(table: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """Two tables of scores as one. Where both have an indicator, the other's counts."""
    both = table.assign(**other)
    both.attrs["options"] = table.attrs.get("options", {}) | other.attrs["options"]
    return both


@accepts(CycleOptions)
def wcycle(graph: GraphLike, basis: str = "paton", **options: Any) -> pd.Series:
    """Score each node by the summed weight of the basic cycles through it, over the number of basic cycles.

    Parameters
    ----------
    graph : Network, networkx.Graph or pandas.DataFrame
        The network.
    basis : {'paton', 'max-tree', 'min-tree', 'ensemble'}, default 'paton'
        Which cycles are basic. 'paton' gives the published results [1]_ and depends on the input's order.
        'ensemble' is the mean over Paton's walks in random orders.
    **options

    Returns
    -------
    pandas.Series
        WCycle by node id.

    References
    ----------
    .. [1] W. Zheng, W. Shi, T. Fan and L. Lü, "Weighted cycle-based identification of influential node groups in
       complex networks".

    Examples
    --------
    >>> edges = pd.DataFrame({"source": list("abcc"), "target": list("bcad"), "weight": [1, 2, 3, 9]})
    >>> wcycle(edges).to_dict()
    {'a': 6.0, 'b': 6.0, 'c': 6.0, 'd': 0.0}
    """
    settings, network = CycleOptions(basis=basis, **options), as_network(graph)
    with running_on(settings.scheduler):
        result = compute(network, ["wcycle"], settings)["wcycle"]
    series = pd.Series(result.values, index=network.ids, name="wcycle", copy=False)
    series.attrs["options"] = {"wcycle": result.details}
    return series


@accepts(ScoreOptions)
def scores(graph: GraphLike, indicators: str | Iterable[str] | None = None, **options: Any) -> pd.DataFrame:
    """Score each node by several indicators.

    Where `wbc` or `rw2` would take too long they are estimated, with a warning.

    Parameters
    ----------
    graph : Network, networkx.Graph or pandas.DataFrame
        The network.
    indicators : str or iterable of str, optional
        Names, as a list or as 'wcycle,wd'. By default the six of the paper [1]_: `wcycle`, `wd`, `wh`, `wc`, `wbc`
        and `rw2`. `wks`, `wd_out` and `voterank` are computed only when named.
    **options

    Returns
    -------
    pandas.DataFrame
        A column for each indicator, by node id. Its `attrs["options"]` tell how each was made. The ensemble adds
        `wcycle_error`, the standard error, and `wcycle_top_share`, the share of walks in the top 3%.

    References
    ----------
    .. [1] W. Zheng, W. Shi, T. Fan and L. Lü, "Weighted cycle-based identification of influential node groups in
       complex networks".

    Examples
    --------
    >>> edges = pd.DataFrame({"source": list("abcc"), "target": list("bcad"), "weight": [1, 2, 4, 9]})
    >>> scores(edges, ["wd", "wbc"]).loc["c"].to_dict()
    {'wd': 15.0, 'wbc': 2.0}
    """
    names, settings, network = indicator_names(indicators), ScoreOptions(**options), as_network(graph)
    with running_on(settings.scheduler):
        return as_table(network, compute(network, names, settings))


def cycle_basis(
    graph: GraphLike, basis: str = "paton", *, node: Hashable | None = None, top: int | str = "all"
) -> pd.DataFrame:
    """List the basic cycles, heaviest first.

    Parameters
    ----------
    graph : Network, networkx.Graph or pandas.DataFrame
        The network.
    basis : {'paton', 'max-tree', 'min-tree'}, default 'paton'
        Which cycles are basic.
    node : id, optional
        Keep only the cycles through this node.
    top : int or str, default 'all'
        Keep only the heaviest: a count, or a share such as '3%'. Paton's cycles can be very long.

    Returns
    -------
    pandas.DataFrame
        Each cycle's number (`cycle`), `weight`, `length`, and `nodes` in order.

    Examples
    --------
    >>> edges = pd.DataFrame({"source": list("abcc"), "target": list("bcad"), "weight": [1, 2, 3, 9]})
    >>> cycle_basis(edges).to_dict("records")
    [{'cycle': 1, 'weight': 6.0, 'length': 3, 'nodes': ['a', 'c', 'b']}]
    """
    return list_cycles(as_network(graph), basis, node, top)
