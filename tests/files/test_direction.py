"""Direction in every source of edges, and the line that counts nodes and arcs."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

import wcycle_neo4j as wcy

ARCS = {("a", "b"): 1.0, ("b", "a"): 2.0, ("b", "c"): 3.0, ("c", "a"): 4.0}
TABLE = pd.DataFrame([(*arc, weight) for arc, weight in ARCS.items()], columns=["source", "target", "weight"])
GRAPH = nx.from_pandas_edgelist(TABLE, edge_attr="weight", create_using=nx.DiGraph)


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


FILES = {
    "csv": TABLE.to_csv(index=False),
    "matrix": nx.to_pandas_adjacency(GRAPH).to_csv(),
    "xlsx": written(lambda file: TABLE.to_excel(file, index=False)),
    "parquet": written(TABLE.to_parquet),
    "mtx": written(lambda file: scipy.io.mmwrite(file, nx.to_scipy_sparse_array(GRAPH))),
    **{
        kind: written(lambda file, kind=kind: getattr(nx, f"write_{kind}")(GRAPH, file))
        for kind in ("pajek", "gml", "graphml", "gexf")
    },
}


def arcs(network):
    names = {"1": "a", "2": "b", "3": "c"}
    return {(names.get(a, a), names.get(b, b)): weight for a, b, weight in network.to_pandas().to_numpy()}


@pytest.mark.parametrize("kind", [*FILES, "pandas", "networkx"])
def test_every_source_keeps_turns_or_flattens_direction(kind, read, caplog):
    def load(**options):
        converters = {"pandas": (wcy.Network.from_pandas, TABLE), "networkx": (wcy.Network.from_networkx, GRAPH)}
        convert, source = converters.get(kind) or (read, FILES[kind])
        return convert(source, **options)

    assert arcs(load(directed=True)) == ARCS
    assert arcs(load(reverse=True)) == {(b, a): weight for (a, b), weight in ARCS.items()}
    flat = load(directed=False)
    assert not caplog.records
    assert load().checksum == flat.checksum == load(reverse=True).undirected.checksum
    (warning,) = caplog.records
    assert "looks directed" in warning.message
    assert "--directed" in warning.message
    with pytest.raises(wcy.InputError, match="contradict"):
        load(reverse=True, directed=False)


@pytest.mark.parametrize(
    "content",
    [
        "Source,Target,Type,Weight\na,b,Undirected,2\nb,c,Directed,3\n",
        '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Edges\n1 2 2\n*Arcs\n2 3 3\n',
        '<graphml><graph edgedefault="directed"><node id="a"/><node id="b"/><node id="c"/>'
        '<edge source="a" target="b" directed="false" weight="2"/>'
        '<edge source="b" target="c" weight="3"/></graph></graphml>',
        '<gexf><graph defaultedgetype="directed"><nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges>'
        '<edge source="a" target="b" type="mutual" weight="2"/>'
        '<edge source="b" target="c" weight="3"/></edges></graph></gexf>',
    ],
)
def test_an_edge_that_is_declared_undirected_is_two_arcs(content, read, caplog):
    assert arcs(read(content, directed=True)) == {("a", "b"): 2, ("b", "a"): 2, ("b", "c"): 3}
    assert read(content).total_weight == 5
    assert "looks directed" in caplog.text


@pytest.mark.parametrize(
    ("content", "warns"),
    [
        ("a,b,1\nb,c,2\n", False),
        ("a,b,1\nb,a,1\nb,c,2\nc,b,2\n", False),
        ("a,b,1\na,b,2\nb,c,2\n", False),
        ("% sym weighted\n1 2 1\n2 1 3\n2 3 1\n", False),
        ("1 2\n2 1\n2 3\n3 1\n", True),
        ("% asym unweighted\n1 2\n2 3\n", True),
        ("# Directed graph: votes\n1 2\n2 3\n", True),
    ],
)
def test_only_a_sign_of_direction_gives_a_warning(content, warns, read, caplog):
    read(content)
    assert ("looks directed" in caplog.text) == warns


@given(
    rows=st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3), st.sampled_from([0.1, 1.0, 2.0])), min_size=1),
    rules=st.fixed_dictionaries(
        {"duplicates": st.sampled_from(["sum", "max", "mean", "first"]), "invert_weights": st.booleans()}
    ),
)
def test_arcs_merge_one_by_one_and_leave_the_edges_as_they_were(rows, rules):
    table = pd.DataFrame(rows, columns=["source", "target", "weight"])
    network = wcy.Network.from_pandas(table, directed=True, **rules)
    assert network.undirected.checksum == wcy.Network.from_pandas(table, **rules).checksum
    if not rules["invert_weights"]:
        merged = table.query("source != target").groupby(["source", "target"])["weight"].agg(rules["duplicates"])
        assert arcs(network) == pytest.approx(merged.to_dict())
    out = dict(network.to_networkx().out_degree(weight="weight"))
    assert wcy.scores(network, "wd_out")["wd_out"].to_dict() == pytest.approx(out)


@pytest.mark.parametrize(
    ("content", "options", "edges", "says"),
    [
        ("4 3\n0 1\n1 2\n2 3\n", {}, 3, ""),
        ("4\t3\n0\t1\t0.5\n1\t2\t0.5\n2\t3\t1\n", {}, 3, ""),
        ("# made up\n3,4\n1,2\n2,3\n3,1\n1,3\n", {"directed": True}, 3, ""),
        ("9 3\n0 1 0.5\n1 2 0.5\n2 8 1\n", {}, 3, "No row names 5"),
        ("4 3\n0 1\n1 2\n2 3\n", {"header": False}, 4, ""),
        ("3 2\n1 2\n1 3\n", {}, 3, "--header skips it"),
        ("3 2\n1 2\n1 3\n", {"header": True}, 2, ""),
        ("4 6\n0 1\n1 2\n2 3\n", {}, 4, "--header skips it"),
        ("1 2\n2 3\n3 4\n", {}, 3, ""),
        ("3 6\n0 1 2\n1 2 2\n2 0 2\n", {}, 3, ""),
        ("13 12\n" + "".join(f"u{node} u{node + 1}\n" for node in range(12)), {}, 12, ""),
        ("99 12\n" + "".join(f"{node} {node + 1}\n" for node in range(12)), {}, 12, "No row names 86"),
        ("99 31\n" + "".join(f"{node} {node + 1}\n" for node in range(30)), {}, 31, "--header skips it"),
    ],
)
def test_the_count_line(content, options, edges, says, read, caplog):
    assert read(content, **options).edge_count == edges
    assert says in caplog.text if says else not caplog.text


def test_a_count_line_above_too_few_rows_is_refused(read):
    with pytest.raises(wcy.InputError, match=r"line 1.*cut short"):
        read("5 9\n0 1 0.5\n1 2 0.5\n2 3 1\n")


@pytest.mark.parametrize(("name", "nodes"), [("NetHEPT", 15_233), ("EmailCore", 1005), ("Wiki-Vote", 7115)])
def test_the_fields_files(name, nodes, data_dir):
    path = data_dir / "directed" / f"{name}.txt"
    rows, network = np.loadtxt(path, skiprows=1), wcy.read_network(path, directed=True)
    assert (network.node_count, network.arc_count) == (nodes, np.count_nonzero(rows[:, 0] != rows[:, 1]))
