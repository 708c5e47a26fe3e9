import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import wcycle_neo4j as wcy

TABLE = pd.DataFrame({"source": [0, 0, 1], "target": [1, 2, 2], "weight": [2.0, 3.0, 5.0]})
GRAPH = nx.from_pandas_edgelist(TABLE, edge_attr="weight")
REPEATED = TABLE.loc[TABLE.index.repeat(TABLE["weight"]), ["source", "target"]].set_axis(["who", "whom"], axis=1)
MULTI = nx.MultiGraph(REPEATED.to_numpy().tolist())
OBJECTS = {
    "Arrow-backed": TABLE.convert_dtypes(dtype_backend="pyarrow"),
    "three by three": pd.DataFrame(TABLE.to_numpy(object).tolist()),
    "Arrow": pa.Table.from_pandas(TABLE),
    "Polars": pl.DataFrame(TABLE.to_dict("list")),
    "igraph": igraph.Graph([(0, 1), (0, 2), (1, 2)], edge_attrs={"weight": [2, 3, 5]}),
    "SciPy": nx.to_scipy_sparse_array(GRAPH),
    "a MultiIndex": TABLE.assign(year=2020, fee=[7, 8, 9]).set_index(["source", "target"]),
    "one end in the index": TABLE.set_index("source"),
    "groupby": REPEATED.groupby(["who", "whom"]).size(),
    "a stacked crosstab": pd.crosstab(REPEATED["who"], REPEATED["whom"]).stack(),
    "a multigraph's keys": pd.DataFrame(list(MULTI.edges)),
    "a multigraph's named keys": nx.to_pandas_edgelist(MULTI, edge_key="ekey"),
    "ts": REPEATED.assign(ts=range(10, 20)),
    "durations": TABLE.assign(weight=pd.to_timedelta(TABLE["weight"] * 1000, "ms")),
    "mixed units": nx.Graph(
        [
            (0, 1, {"weight": np.timedelta64(2000, "ms")}),
            (0, 2, {"weight": np.timedelta64(3, "s")}),
            (1, 2, {"weight": pd.Timedelta(seconds=5)}),
        ]
    ),
}


@pytest.mark.parametrize("kind", OBJECTS)
def test_each_gives_the_same_strengths(kind):
    assert wcy.scores(OBJECTS[kind], "wd")["wd"].to_dict() == {0: 5, 1: 7, 2: 8}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wcy.wcycle(pd.crosstab(REPEATED["who"], REPEATED["whom"])), r"table\.stack\(\)"),
        (lambda: wcy.wcycle(nx.to_pandas_adjacency(GRAPH)), "adjacency matrix"),
        (lambda: wcy.Network.from_networkx(GRAPH, "wieght", default_weight=1), "No edge has the attribute 'wieght'"),
        (lambda: wcy.Network(pd.Index(["a", "b"]), [0], [1], [np.nan]), "from 'a' to 'b' weighs nan"),
        (lambda: wcy.Network(pd.Index(["a", "b"]), [0], [1], [-1]), "weighs -1"),
        (lambda: wcy.Network(pd.Index(["a", "b"]), [0.5], [1], [1]), "places in `ids`"),
        (lambda: wcy.Network(pd.Index(["a", "b"]), [0], [1], [1], arcs=([0], [0], [1])), "same pairs"),
        (lambda: wcy.wcycle(nx.to_scipy_sparse_array(GRAPH)[:2]), "must be square"),
        (lambda: wcy.wcycle(np.eye(3)), "must be a Network"),
    ],
)
def test_what_would_be_misread_is_refused(call, message):
    with pytest.raises(wcy.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("graph", "says"),
    [
        (nx.Graph([(1, 1), (1, 2)]), "Dropped 1 self-loop"),
        (REPEATED, "Merged 3 repeated pairs"),
        (TABLE.rename(columns={"weight": "calls"}), "weight 'calls'"),
        (pd.DataFrame({"source": [1, 2], "target": ["1", "2"]}), "1 and '1'"),
        (igraph.Graph([(0, 1)], directed=True), "looks directed"),
        (TABLE, ""),
        (GRAPH, ""),
    ],
)
def test_what_a_conversion_decides_is_said(graph, says, caplog):
    wcy.wcycle(graph)
    assert says in caplog.text if says else not caplog.text


def test_one_id_as_the_selected_group_is_not_split_into_letters():
    groups = wcy.evaluate(nx.les_miserables_graph(), selected="Napoleon", runs=2, stability=False)["groups"]
    assert groups.query("group == 'selected'")["id"].iloc[0] == "Napoleon"
