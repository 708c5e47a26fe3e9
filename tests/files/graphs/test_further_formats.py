"""JSON, SIF, NetworkX's dicts, APOC, and the rarer forms of Parquet, xlsx and GML."""

import io
import json
import uuid
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from graphs import node_link_data
from pyarrow import parquet

import wcycle_neo4j as wcy

ROWS = [("A", "B", 2.0), ("A", "C", 0.5), ("B", "C", 1.0)]
TABLE = pd.DataFrame(ROWS, columns=["source", "target", "weight"])
GRAPH = nx.from_pandas_edgelist(TABLE, edge_attr="weight")
BY_INDEX = [{"source": "ABC".index(a), "target": "ABC".index(b), "value": weight} for a, b, weight in ROWS]
NAMED = [{"name": name} for name in "ABC"]
FILES = {
    "node-link": node_link_data(GRAPH, edges="edges"),
    "multigraph": node_link_data(nx.MultiGraph(GRAPH), edges="links"),
    "Cytoscape": nx.cytoscape_data(GRAPH),
    "Cytoscape's list": [
        *({"data": {"id": name}} for name in "ABC"),
        *({"data": row} for row in TABLE.to_dict("records")),
    ],
    "D3 by index": {"nodes": NAMED, "links": BY_INDEX},
    "D3 by index, with ids": {"nodes": [{"id": name} for name in "ABC"], "links": BY_INDEX},
    "D3 by name": {"nodes": NAMED, "links": TABLE.to_dict("records")},
    "records": TABLE.set_axis(["from", "to", "w"], axis=1).to_dict("records"),
    "dicts": "\n".join(nx.generate_edgelist(GRAPH)),
    "dicts and commas": "# made today\n" + "\n".join(nx.generate_edgelist(GRAPH, ",")),
    "NumPy's dicts": "\n".join(f"{a} {b} { {'kind': 'x, y', 'weight': np.float64(weight)} }" for a, b, weight in ROWS),
    "APOC": '"_id","_labels","name","_start","_end","_type","weight"\n'
    '"7",":P","A",,,,\n"8",":P","B",,,,\n"9",":P","C",,,,\n'
    ',,,"7","8","T","2"\n,,,"7","9","T","0.5"\n,,,"8","9","T",1\n',
}


@pytest.mark.parametrize("kind", FILES)
def test_each_gives_the_same_network_without_a_warning(kind, edges, caplog):
    assert edges(FILES[kind] if isinstance(FILES[kind], str) else json.dumps(FILES[kind], indent=1)) == ROWS
    assert not caplog.text


def test_sif_by_its_suffix_or_its_shape(tmp_path, read):
    (tmp_path / "x.sif").write_text("big one\tbinds\tb\tc\nlone\n")
    assert wcy.read_network(tmp_path / "x.sif").ids.tolist() == ["big one", "b", "c", "lone"]
    for text in ("Gene1 Type Gene2\na pp b\nb pd c\n", "a b pp\nb c pp\n"):
        (tmp_path / "x.sif").write_text(text)
        assert wcy.read_network(tmp_path / "x.sif").ids.tolist() == ["a", "b", "c"]
    assert read("a pp b c d\nb pd c\ne\n", where="interaction = pp").edge_count == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}', "edge 1: .*'b' is not declared"),
        ('{"nodes": [],\n"links": [', "line 2: the JSON is faulty"),
        ('{"x": ' + "[" * 200 + "]" * 200 + "}", "levels of nesting"),
        ("a b {'w': " + "[" * 200 + "]" * 200 + "}", "levels of nesting"),
        ("a b {'weight': open('marker', 'w')}\n", "is not a number"),
        ("a b {}\nNew York b {}\n", "line 2: .*another delimiter"),
        ("// drawn\ndigraph g\n{ a -> b }", "Graphviz"),
    ],
)
def test_faults_are_named(content, message, read):
    with pytest.raises(wcy.InputError, match=message):
        read(content)


@pytest.mark.parametrize("kind", [pa.uuid(), pa.binary(16), pa.binary()])
def test_parquet_with_uuids_and_an_unused_binary_column(kind, edges):
    first, second, file = uuid.UUID(int=2**127 + 5), uuid.UUID(int=255), io.BytesIO()
    ends = [pa.array([one.bytes], kind) for one in (first, second)]
    parquet.write_table(pa.table([pa.array([b"\xff\x00"]), *ends], ["photo", "from", "to"]), file)
    assert edges(file.getvalue()) == [(str(first), str(second), 1)]


def test_a_folder_of_parquet_parts(tmp_path):
    TABLE.assign(year=[2020, 2021, 2021]).to_parquet(tmp_path / "ties", partition_cols=["year"])
    (tmp_path / "ties" / "_SUCCESS").touch()
    assert wcy.read_network(tmp_path / "ties").to_pandas().equals(TABLE)
    assert wcy.read_network(tmp_path / "ties", where="year = 2021").total_weight == 1.5
    (tmp_path / "ties" / "more.csv").write_text("A,D,1\n")
    with pytest.raises(wcy.InputError, match=r"more\.csv"):
        wcy.read_network(tmp_path / "ties")


def test_a_strict_workbook(edges):
    usual, strict = io.BytesIO(), io.BytesIO()
    TABLE.to_excel(usual, index=False)
    with zipfile.ZipFile(usual) as parts, zipfile.ZipFile(strict, "w") as copy:
        for part in parts.namelist():
            text = parts.read(part).replace(b"<workbook ", b'<workbook conformance="strict" ')
            for space in (b"spreadsheetml", b"officeDocument", b"drawingml"):
                text = text.replace(b"schemas.openxmlformats.org/%s/2006" % space, b"purl.oclc.org/ooxml/" + space)
            copy.writestr(part, text)
    assert edges(strict.getvalue()) == ROWS


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8"])
def test_gml_in_its_own_encoding(encoding, edges):
    text = 'graph [ node [ id 1 label "Zoë" ] node [ id 2 label "Åsa" ] edge [ source 1 target 2 ] ]'
    assert edges(text.encode(encoding)) == [("Zoë", "Åsa", 1)]
