"""Matrix Market, Pajek, GML, GraphML and GEXF: as libraries write them, and as people do."""

import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from wcycle_neo4j.errors import InputError

MTX = "%%MatrixMarket matrix "
VERTICES = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'
NODES = '<node id="a"/><node id="b"/><node id="c"/>\n'
PATH = [("a", "b", 2), ("b", "c", 1)]
NUMBERED = [("1", "2", 2), ("2", "3", 1)]


def gml(*edges):
    nodes = "".join(f'node [ id {number} label "{label}" ]\n' for number, label in enumerate("abc", 1))
    return f"graph [\n{nodes}" + "".join(f"edge [ {edge} ]\n" for edge in edges) + "]\n"


def graphml(edges, keys='<key id="d" for="edge" attr.name="weight"/>', nodes=NODES):
    return f'<graphml>{keys}<graph edgedefault="undirected">\n{nodes}{edges}</graph></graphml>'


def gexf(edges, attributes=""):
    declared = f'<attributes class="edge">{attributes}</attributes>'
    return f"<gexf><graph>{declared}<nodes>\n{NODES}</nodes><edges>{edges}</edges></graph></gexf>"


AB, BC = '<edge source="a" target="b"', '<edge source="b" target="c"'
GRAPHML = graphml(f'{AB}><data key="d">2</data></edge>\n{BC}><data key="d">1</data></edge>')
GEXF = gexf(f'{AB} weight="2"/>{BC}/>')
GML = gml("source 1 target 2 value 2", "source 2 target 3 value 1")
PAJEK = VERTICES + "*Edges\n1 2 2\n2 3\n"


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])
def test_what_networkx_writes(read, write, kind):
    rng = np.random.default_rng(1)
    names = ["Zoë", "O'Hare", "R&D <1>", "NA", "007", "New York", *(f"v{number}" for number in range(14))]
    graph = kind()
    graph.add_nodes_from([*names, "alone"])
    for _ in range(80):
        graph.add_edge(*map(str, rng.choice(names, 2, replace=False)), weight=float(rng.random()))
    expected = {}
    for *ends, weight in graph.edges(data="weight"):
        expected[frozenset(ends)] = expected.get(frozenset(ends), 0) + weight
    write(graph, file := io.BytesIO())
    network = read(file.getvalue())
    assert network.ids.tolist() == list(graph)
    assert [frozenset(row[:2]) for row in network.to_pandas().to_numpy()] == list(expected)
    assert network.weights == pytest.approx(list(expected.values()))


@pytest.mark.parametrize("store", [np.asarray, scipy.sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "rectangular"])
@pytest.mark.parametrize("scale", [1, 0.37])
def test_what_scipy_writes(read, store, symmetry, scale):
    cells = np.random.default_rng(2).integers(0, 3, (7, 7)) * scale
    lower = np.tril(cells, -1)
    matrix, expected = {
        "general": (cells, cells + cells.T - 2 * np.diag(cells.diagonal())),
        "symmetric": (lower + lower.T, lower + lower.T),
        "skew-symmetric": (lower - lower.T, lower + lower.T),
        "rectangular": (cells[:3], np.block([[np.zeros((3, 3)), cells[:3]], [cells[:3].T, np.zeros((7, 7))]])),
    }[symmetry]
    scipy.io.mmwrite(file := io.BytesIO(), store(matrix), symmetry=symmetry.replace("rectangular", "general"))
    network = read(file.getvalue(), negative="abs")
    assert nx.to_numpy_array(network.to_networkx()) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("%MatrixMarket matrix coordinate integer symmetric \n% c\n\n3 3 2\n 1  2 2\n2\t3 1", NUMBERED),
        (MTX + "coordinate pattern general\n1 2 1\n1 1\n", [("a1", "b1", 1)]),
        ("*vertices 3\n*arcs\n1 2 2 c Red\n*edges\n2 3 c Blue\n", NUMBERED),
        ('*Vertices 3\n2 "b"\n*Edges\n1 2 2\n2 3\n', NUMBERED),
        ('*Vertices 3\n1 "x"\n2 "x"\n3 "y"\n*Edges\n1 2 2\n2 3\n', NUMBERED),
        ("*Vertices 2\n0 New York 0.1 0.2\n1 O'Hare\n*Edges\n0 1 2,5\n", [("New York", "O'Hare", 2.5)]),
        (VERTICES + "*Arcslist\n1 2\n2 1 3\n", PATH),
        (VERTICES + "*Matrix\n0 2 0\n2 0 1\n0.00 1 0\n", PATH),
        (VERTICES.replace("3", "3 1", 1) + "*Matrix\n2 1\n", [("a", "b", 2), ("a", "c", 1)]),
        (VERTICES + '*Arcs :1 "likes"\n1 2 1 [1-3]\n*Arcs\n2: 1 2 1\n2: 2 3 1\n', PATH),
        (f"*Network x\n{PAJEK}\n*Partition p\n*Vertices 3\n1\n2\n2\n", PATH),
        (f"My network\n{PAJEK}", PATH),
        ('# c\nCreator "x"\nVersion 1\n' + GML.replace("value 2", "value 2 graphics [ width 9 ] cost 7"), PATH),
        (GML.replace('"c"', '"a"'), NUMBERED),
        (GML.replace("label", "name"), PATH),
        (GML.replace('"a"', '"[#1] &amp; R&copy"'), [("[#1] & R&copy", "b", 2), PATH[1]]),
        (
            graphml(
                f'{AB}><data key="d">2</data></edge>{BC}/>',
                '<key id="d" for="edge" attr.name="km"><default>1</default></key>',
            ),
            PATH,
        ),
        (GRAPHML.replace('<node id="c"/>', '<node id="g"><graph><node id="c"/></graph></node>'), PATH),
        ('\n<?xml version="1.0" encoding="UTF-16"?><!DOCTYPE graphml SYSTEM "graphml.dtd">' + GRAPHML, PATH),
        (
            ('<?xml version="1.0" encoding="ISO-8859-1"?>' + GRAPHML.replace('"a"', '"ë"')).encode("latin-1"),
            [("ë", "b", 2), PATH[1]],
        ),
        (
            graphml(
                f"{AB}/>",
                nodes="".join(
                    f'<node id="{node}"><data key="g"><y:ShapeNode><y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel>'
                    "</y:ShapeNode></data></node>"
                    for node, label in (("a", "Ann"), ("b", "Bob"))
                ),
            ),
            [("Ann", "Bob", 1)],
        ),
        (GEXF, PATH),
        (GEXF.encode("utf-16"), PATH),
        (
            gexf(
                f'{AB}><attvalues><attvalue for="0" value="2"/></attvalues><spells><spell start="1"/></spells></edge>'
                f"{BC}/>",
                '<attribute id="0" title="calls"><default>1</default></attribute>',
            ),
            PATH,
        ),
    ],
)
def test_dialects(edges, content, expected):
    assert edges(content) == expected


def test_nodes_keep_their_declared_order_and_edges_the_file_s(read):
    network = read(gml("source 3 target 2", "source 1 target 3", "source 2 target 3"))
    assert network.ids.tolist() == ["a", "b", "c"]
    assert network.to_pandas().to_numpy().tolist() == [["c", "b", 2], ["a", "c", 1]]


def test_choosing_the_attribute(read):
    content = gml("source 1 target 2 id 4 km 5 hours 6")
    with pytest.raises(InputError, match=r"Candidates: .*'km' \('5'\), 'hours' \('6'\).*--weight"):
        read(content)
    assert read(content, weight="KM").total_weight == 5
    assert read(content, unweighted=True).total_weight == 1
    assert "Weight: the edge attribute 'hours'. Not used: 'id', 'km'." in read(content, weight="hours").notes
    with pytest.raises(InputError, match=r"'kms' is no edge attribute.*'km', 'hours'"):
        read(content, weight="kms")


def test_omitted_weights(read):
    assert "Gave 1 edge the file's default weight, 1." in read(GEXF).notes
    assert read(GEXF, default_weight=5).weights.tolist() == [2, 5]
    assert read(GML.replace("value 1", ""), default_weight=5).weights.tolist() == [2, 5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MTX + "coordinate real general\n3 3 2\n1 2 2\n", "line 2: .* 2 entries, but 1 follow"),
        (MTX + "coordinate real general\n3 3 1\n0 2 2\n", "line 3: the index '0' is not a number from 1 to 3"),
        (MTX + "coordinate real general\n3 3 1\n1 2\n", "line 3: '1 2' is no entry"),
        (MTX + "coordinate complex general\n3 3 1\n1 2 2 1\n", "'complex'"),
        (MTX + "coordinate pattern general\n3 3 1\n1 2 2\n", "--weight 3"),
        (MTX + "coordinate real skew-symmetric\n3 3 1\n2 1 2\n", "line 3: .*--negative"),
        (MTX + "coordinate pattern general\n9999999999 9999999999 1\n1 2\n", "declared nodes, which is the limit"),
        ("*Vertices 9999999999\n*Edges\n1 2\n", "declared nodes, which is the limit"),
        (PAJEK + "3 4\n", "line 8: the edge's node '4' is not declared"),
        (PAJEK + "3", "line 8: '3' is no whole edge"),
        (PAJEK + "1 3 abc", "line 8: the weight 'abc'"),
        (PAJEK + PAJEK, "line 8: a second network"),
        (PAJEK + "*Events\n", r"\*events cannot be read"),
        (VERTICES + "*Matrix\n0 1 0\n", "3 cells, not 3 × 3"),
        (VERTICES, "has no edges"),
        (GML[:-3], "line 1: the bracket after 'graph' is not closed"),
        (GML + GML, "line 9: this is part of a second graph"),
        (GML.replace("id 3", "id 2"), "line 4: the node '2' is declared a second time"),
        (GML.replace("value 1", ""), "line 6: the weight is empty.*--default-weight"),
        (GML.replace("target 3", ""), "line 6: an edge has no target"),
        (GML.replace("value", "year"), "'year'.*--unweighted"),
        ("graph [ " + "a [ " * 200, "100 levels of nesting"),
        (GRAPHML[:-12], "line 4: the XML is faulty or cut short"),
        (GRAPHML.replace('target="c"', 'target="x"'), "line 4: the edge's node 'x' is not declared"),
        (graphml("<hyperedge/>"), "<hyperedge> cannot be read"),
        (graphml("</graph><graph>"), "a second graph"),
        (graphml("<a>" * 200), "100 levels of nesting"),
        ('<!DOCTYPE graphml [<!ENTITY e "a">]>' + GRAPHML.replace('"a"', '"&e;"'), "never expanded"),
        ('<!DOCTYPE gexf [<!ENTITY e SYSTEM "absent.txt">]>' + GEXF, "never expanded"),
        ('<!DOCTYPE gexf SYSTEM "absent.dtd">' + GEXF.replace('"a"', '"a&e;"'), "never expanded"),
        (
            gexf(f'{AB}><attvalue for="weight" value="1" end="2"/><attvalue for="weight" value="3" start="2"/></edge>'),
            "line 3: the edge has several values of 'weight'",
        ),
    ],
)
def test_faults(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"source": 1}, "--source does not apply"),
        ({"input_format": "gexf"}, "<graphml>, not <gexf>"),
        ({"input_format": "xlsx"}, "is not an Excel workbook"),
        ({"input_format": "graphlm"}, "Did you mean 'graphml'"),
    ],
)
def test_options_that_do_not_fit(read, options, message):
    with pytest.raises(InputError, match=message):
        read(GRAPHML, **options)
