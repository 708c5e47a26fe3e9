from functools import partial

import igraph
import networkx as nx
import pandas as pd
import pytest
from graphs import random_graph

import wcycle_neo4j as wcy

IDS = dict(enumerate(['<a href="x">&amp;', "=1+1", "007", "Zoë 北京", "a\tb", "]]>", "it's"]))


def described(directed):
    graph = nx.relabel_nodes(
        random_graph(12, 25, seed=1, weights=[0.1 + 0.2, 1e-30, 3]), lambda node: IDS.get(node, f"x{node}")
    )
    graph.add_node("alone", age=2**60, member=True, label="A <label>\nof two lines")
    graph.nodes["007"].update(age=7, member=False, id="other")
    return wcy.Network.from_pandas(
        nx.to_pandas_edgelist(graph).sample(frac=1, random_state=1),
        directed=directed,
        node_table=wcy.Network.from_networkx(graph).node_properties.rename(columns={"id": "code"}),
    )


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("suffix", ["graphml", "gexf"])
def test_networkx_igraph_and_our_reader_get_the_network_whole(tmp_path, suffix, directed, caplog):
    network = described(directed)
    scores = wcy.scores(network, "wcycle,wd")
    path = wcy.export(network, tmp_path / f"out.{suffix}", scores)
    assert "'label' is called 'node_label'" in caplog.text
    read, expected = getattr(nx, f"read_{suffix}")(path), network.to_networkx()
    assert (list(read), read.is_directed()) == (list(expected), directed)
    assert nx.get_edge_attributes(read, "weight") == nx.get_edge_attributes(expected, "weight")
    assert nx.get_node_attributes(read, "wcycle") == scores["wcycle"].to_dict()
    assert nx.get_node_attributes(read, "age") == {"007": 7, "alone": 2**60}
    assert nx.get_node_attributes(read, "member") == {"007": False, "alone": True}
    assert read.nodes["alone"]["node_label"] == "A <label>\nof two lines"
    ours = wcy.read_network(path, directed=directed)
    assert ours.checksum == network.checksum
    assert ours.node_properties["wcycle"].tolist() == scores["wcycle"].tolist()
    if suffix == "graphml":
        other = igraph.Graph.Read_GraphML(str(path))
        assert other.get_edgelist() == [
            tuple(ends if directed else sorted(ends)) for ends in zip(*network.links[:2], strict=True)
        ]
        assert (other.es["weight"], other.vs["wd"]) == (network.links.weights.tolist(), scores["wd"].tolist())


def test_the_node_table_keeps_types_and_runs_no_formula(tmp_path):
    network = described(False)
    scores = wcy.scores(network, "wd")
    table = pd.read_parquet(wcy.export(network, tmp_path / "nodes.parquet", scores)).set_index("id")
    assert table["wd"].to_dict() == scores["wd"].to_dict()
    assert table["age"].dropna().to_dict() == {"007": 7, "alone": 2**60}
    text = wcy.export(network, tmp_path / "nodes.csv", scores).read_text(encoding="utf-8")
    assert text.startswith("id,age,member,") and "\n'=1+1,,," in text and f"\nalone,{2**60},True," in text


def test_contacts_are_summed_with_a_notice(tmp_path, caplog):
    contacts = wcy.Network.from_pandas(
        pd.DataFrame({"source": list("aab"), "target": list("bbc"), "t": [1, 2, 3]}), time="t"
    )
    assert nx.read_gexf(wcy.export(contacts, tmp_path / "a.gexf"))["a"]["b"]["weight"] == 2
    assert "summed over time" in caplog.text


@pytest.mark.parametrize(
    ("edge", "file", "message"),
    [
        ((1, "1"), "a.gexf", "two would both be '1'"),
        (("a\0", "b"), "a.graphml", "cannot hold"),
        ((1, 2), "a.xlsx", "must end in"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, edge, file, message):
    with pytest.raises(wcy.InputError, match=message):
        wcy.export(nx.Graph([edge]), tmp_path / file)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_keeps_the_earlier_file(tmp_path, monkeypatch, failure):
    def fail(_):
        raise failure

    earlier = (path := wcy.export(nx.path_graph(2), tmp_path / "old.graphml")).read_text()
    monkeypatch.setattr("wcycle_neo4j.files.graphs.xml_writing._edges", fail)
    with pytest.raises((wcy.InputError, KeyboardInterrupt)):
        wcy.export(nx.path_graph(3), path)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"old.graphml": earlier}


@pytest.mark.parametrize("name", ["n.csv", "n.parquet", "n.graphml", "n.gexf"])
def test_only_an_earlier_export_is_replaced(tmp_path, name):
    graph, path = nx.cycle_graph(3), tmp_path / name
    edges = nx.to_pandas_edgelist(graph).rename_axis("id").reset_index()
    writers = {".csv": partial(edges.to_csv, index=False), ".parquet": edges.to_parquet}
    writers |= {".graphml": partial(nx.write_graphml, graph), ".gexf": partial(nx.write_gexf, graph)}
    writers[path.suffix](path)
    source = path.read_bytes()
    with pytest.raises(wcy.InputError, match="is no earlier export"):
        wcy.export(graph, path)
    assert path.read_bytes() == source
    path.unlink()
    assert wcy.export(graph, path).read_bytes() != wcy.export(nx.cycle_graph(4), path).read_bytes()


def test_attributes_that_a_network_does_not_keep_are_named(tmp_path, caplog):
    graph = nx.cycle_graph(3)
    graph.nodes[0].update(tags=[1], far=float("inf"), born=pd.Timestamp("2020-01-01"), plain="a")
    wcy.export(graph, tmp_path / "n.csv")
    assert [name in caplog.text for name in ("'tags'", "'far'", "'born'", "'plain'")] == [True, True, True, False]
