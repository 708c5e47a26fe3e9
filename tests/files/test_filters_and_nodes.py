import io
import zipfile

import networkx as nx
import pandas as pd
import pytest

import wcycle_neo4j as wcy

TIES = """from,to,weight,kind,day,stamp,code
a,b,1,ward,2020-01-31T23:00:00,1580511600,007
b,c,2.5,canteen,2020-02-01T00:30:00+02:00,1580509800,7
c,d,10,ward b,2020-02-01,1580515200,x
d,a,4,,,,9007199254740993
"""
PEOPLE = "name,Id,price,zip,wd\nAnn,a,2,007,x\nBob,b,1.5,,y\nLone,z,1,120,z\n"


def sources(network):
    return "".join(network.to_pandas()["source"])


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("weight > 2.5", "cd"),
        ("Weight>=2.5", "bcd"),
        ("weight = 10.0", "c"),
        ("kind = ward", "a"),
        ("kind == 'ward b'", "c"),
        ("kind != ward", "bcd"),
        ("kind = ''", "d"),
        ("kind < w", "b"),
        ("day <= 2020-01-31", "ab"),
        ("day > 2020-01-31T22:45", "ac"),
        ("stamp >= 2020-02-01", "c"),
        ("code = 7", "ab"),
        ('code = "007"', "a"),
        (["kind != canteen", "3 < 5"], "ad"),
    ],
)
def test_rows_are_kept_by_number_text_or_date(where, kept, read):
    assert sources(read(TIES, where=where)) == kept
    table = pd.read_csv(io.StringIO(TIES), dtype={"code": str})
    assert sources(wcy.Network.from_pandas(table, where=where)) == kept
    assert sources(read(table.to_parquet(), where=where)) == kept


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("colour = red", "'colour' is no column"),
        ("weight > 99", "leaves no row"),
        ("weight", "COLUMN OP VALUE"),
        ("weight => 2", "COLUMN OP VALUE"),
        ("weight > 1 and kind = ward", "several conditions"),
        ("weight > __import__('os')", "neither a number nor a date"),
        ("code > 3", "line 4: .*'x' is not a number"),
        ("kind > 2020-01-01", "line 2: 'ward' is no date"),
        ("weight > 2020-01-01", "no Unix times"),
    ],
)
def test_a_faulty_condition_is_named(where, message, read):
    with pytest.raises(wcy.InputError, match=message):
        read(TIES, where=where)


def test_day_and_month_are_never_guessed(read):
    with pytest.raises(wcy.InputError, match=r"line 2.*day or the month"):
        read("from,to,weight,on\na,b,1,01/02/2020\nb,c,1,03/04/2020\n", where="on > 2020-01-15")
    assert sources(read("from,to,weight,on\na,b,1,01/02/2020\nb,c,1,13/01/2020\n", where="on > 2020-01-15")) == "a"


def test_graphs_and_matrices_are_filtered_and_keep_their_nodes(read):
    graph = nx.Graph([("a", "b", {"weight": 1, "kind": "x"}), ("b", "c", {"weight": 5, "kind": "y"})])
    for network in (
        wcy.Network.from_networkx(graph, where="kind = y"),
        read("\n".join(nx.generate_graphml(graph)), where="kind = y"),
        read(nx.to_pandas_adjacency(graph).to_csv(), where="weight > 2"),
    ):
        assert (network.node_count, network.weights.tolist()) == (3, [5])


def workbook(**sheets):
    file = io.BytesIO()
    with pd.ExcelWriter(file) as book:
        for title, text in sheets.items():
            pd.read_csv(io.StringIO(text), dtype=str).to_excel(book, sheet_name=title, index=False)
    return file.getvalue()


@pytest.mark.parametrize("form", ["csv", "semicolons", "xlsx", "parquet", "frame"])
def test_a_node_table_adds_nodes_and_typed_properties(form, read, tmp_path):
    table = frame = pd.read_csv(io.StringIO(PEOPLE), dtype={"zip": str})
    if form != "frame":
        contents = {"csv": PEOPLE.encode(), "semicolons": PEOPLE.replace(",", ";").replace(".", ",").encode("utf-16")}
        (table := tmp_path / "people").write_bytes(
            (contents | {"xlsx": workbook(Staff=PEOPLE), "parquet": frame.to_parquet()})[form]
        )
    network = read("b,a\nb,c\n", node_table=table)
    assert network.ids.tolist() == ["b", "a", "c", "z"]
    assert dict(network.to_networkx().nodes(data=True)) == {
        "a": {"name": "Ann", "price": 2, "zip": "007", "wd": "x"},
        "b": {"name": "Bob", "price": 1.5, "wd": "y"},
        "c": {},
        "z": {"name": "Lone", "price": 1, "zip": "120", "wd": "z"},
    }
    chosen = wcy.select_group(network, budget=1.6, cost="price", exclude=["c"], show="name", beta=0.5)
    assert chosen.members[["id", "name", "cost"]].to_numpy().tolist() == [["b", "Bob", 1.5]]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("id,x\na,1\na,2\n", "line 3.*second time"),
        ('[{"id": "a"}]', "is JSON"),
        ("id,x\n1,p\n2,q\n", "no id of the network"),
        ("", "empty"),
    ],
)
def test_a_faulty_node_table_is_named(table, message, read, tmp_path):
    (tmp_path / "nodes.csv").write_text(table)
    with pytest.raises(wcy.InputError, match=message):
        read("a,b\n", node_table=tmp_path / "nodes.csv")


@pytest.mark.parametrize(
    "table",
    [
        "a\nb\nz\n",
        "node\na\nb\nz\n",
        "a,1\nb,2\nz,3\n",
        "id,name\n1,a\n2,b\n3,z\n",
        ",age,user_id\n0,5,a\n1,5,b\n2,6,z\n3,7,\n",
        "who,what\nid,x\na,1\nb,2\nz,3\n",
    ],
)
def test_node_tables_with_one_column_no_header_or_another_key(table, read, tmp_path):
    (tmp_path / "nodes.csv").write_text(table)
    assert read("a,b\n", node_table=tmp_path / "nodes.csv").ids.tolist() == ["a", "b", "z"]


def test_what_comes_inside_a_file_gives_properties_only(read):
    edges, archive = "from,to\na,b\n", io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        files.writestr("edges.csv", edges)
        files.writestr("nodes.csv", PEOPLE)
    graph = nx.Graph([("a", "b")])
    nx.set_node_attributes(graph, {"a": 2.0, "b": 1.5}, "price")
    written = ["\n".join(getattr(nx, f"generate_{kind}")(graph)) for kind in ("graphml", "gexf", "gml")]
    for content in (archive.getvalue(), workbook(Nodes=PEOPLE, Edges=edges), *written):
        network = read(content)
        assert network.checksum == read(edges).checksum
        assert network.node_properties["price"].to_dict() == {"a": 2, "b": 1.5}


@pytest.mark.parametrize("stray", ["1,200", "$4", "007"])
def test_the_cell_that_keeps_a_column_text_is_named_where_numbers_are_needed(tmp_path, stray):
    edges, nodes = tmp_path / "ties.csv", tmp_path / "people.csv"
    edges.write_text("source,target\na,b\nb,c\nc,a\n")

    def priced(last):
        nodes.write_text(f'id,price\na,2.5\nb,1\nc,"{last}"\n')
        return wcy.read_network(edges, node_table=nodes)

    for work, options in ((wcy.select_group, {"budget": 1, "cost": "price"}), (wcy.evaluate, {"compare": "price"})):
        with pytest.raises(wcy.InputError) as refusal:
            work(priced(stray), beta=0.1, **options)
        assert f"needs numbers in 'price', but 'c' has the text {stray!r}" in str(refusal.value)
    assert wcy.select_group(priced(4), budget=1, cost="price", beta=0.1).nodes == ["b"]
