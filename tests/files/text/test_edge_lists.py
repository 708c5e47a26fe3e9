"""Files as people save them give the network that they mean."""

import pytest

import wcycle_neo4j as wcy
from wcycle_neo4j.files.reading import default_name

ROWS = "Zoë,Bob,1.5\nBob,Cy,2\nCy,Zoë,1234.25\n"
CLEAN = "source,target,weight\n" + ROWS
TRIANGLE = [("Zoë", "Bob", 1.5), ("Bob", "Cy", 2), ("Cy", "Zoë", 1234.25)]

SPELLINGS = {
    "clean": CLEAN,
    "no header": ROWS,
    "no last line end": CLEAN.rstrip(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "Ctrl-Z": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": ROWS.replace(",", " "),
    "padded": "  Zoë  Bob\t1.5 \n  Bob  Cy   2\n  Cy   Zoë  1234.25\n",
    "aligned by tabs": "Zoë\tBob\t1.5\nBob\tCy\t\t2\nCy\t\tZoë\t1234.25\n",
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas, no header": ROWS.replace(",", ";").replace(".", ","),
    "decimal commas between spaces": ROWS.replace(",", " ").replace(".", ","),
    "thousands": "Zoë;Bob;1,5\nBob;Cy;2\nCy;Zoë;1.234,25\n",
    "quoted thousands": CLEAN.replace("1234.25", '"1,234.25"'),
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "quoted": '"Zoë","Bob","1.5"\n"Bob","Cy","2"\n"Cy","Zoë","1234.25"\n',
    "spaces around quotes": ' "Zoë" , "Bob" , 1.5\nBob, "Cy",2\nCy,Zoë,1234.25\n',
    "stray spaces": CLEAN.replace(",", " ,\u00a0"),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "empty rows": "\n,,\n" + CLEAN.replace("\n", "\n\n,,\n  \n"),
    "comments": '# a, b, 3\n% it says "hi\n#made today\n' + ROWS + "// end\n#really\n",
    "title": "Calls in May\n" + CLEAN,
    "padded title": "Calls,,\n,,\n" + CLEAN,
    "title as wide as a row": "Calls, May, 2024\n" + CLEAN,
    "title without header": "Calls in May\n\n" + ROWS,
    "case and order": "WEIGHT,Target,Source\n1.5,Bob,Zoë\n2,Cy,Bob\n1234.25,Zoë,Cy\n",
    "own names": "person_a,person_b,calls\n" + ROWS,
    "marked header": "#node1,node2,score\n" + ROWS,
    "commented header": "# weight to from\n1.5 Bob Zoë\n2 Cy Bob\n1234.25 Zoë Cy\n",
    "pandas index": ",u,v,calls\n0,Zoë,Bob,1.5\n1,Bob,Cy,2\n2,Cy,Zoë,1234.25\n",
    "Neo4j": ":START_ID(P),:END_ID(P),weight:float,year,:TYPE\n" + ROWS.replace("\n", ",2020,KNOWS\n"),
    "Gephi": "Source,Target,Type,Id,Label,timeset,Weight\nZoë,Bob,Undirected,0,,,1.5\n"
    'Bob,Cy,Undirected,1,"two\nlines",,2\nCy,Zoë,Undirected,2,,,1234.25\n',
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_network(edges, spelling):
    assert edges(SPELLINGS[spelling]) == TRIANGLE


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman", "gb18030", "utf-16"])
def test_a_stated_encoding_is_used(edges, encoding):
    assert edges(CLEAN.encode(encoding), encoding=encoding) == TRIANGLE


@pytest.mark.parametrize("delimiter", [",", "\t", ";", " "])
@pytest.mark.parametrize("node", ["NA", "null", "007", "#tag", "%x", "nan", "1e3", "True", "O'Neil", '5"'])
def test_ids_stay_as_typed(edges, node, delimiter):
    rows = [(node, "7", 1), ("7", "8", 2), (node, "8", 3), ("9", node, 4)]
    assert edges("".join(delimiter.join(map(str, row)) + "\n" for row in rows)) == rows


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Room 1,Room 2\nRoom 2,Room 3\n", [("Room 1", "Room 2", 1), ("Room 2", "Room 3", 1)]),
        ("Doe, J\tRoe, K\t2\nRoe, K\tPoe, L\t3\n", [("Doe, J", "Roe, K", 2), ("Roe, K", "Poe, L", 3)]),
        ('"a,b","say ""hi""",2\n"# c","a,b",3\n', [("a,b", 'say "hi"', 2), ("# c", "a,b", 3)]),
        ('"New York" Boston 2\nBoston Rome 3\n', [("New York", "Boston", 2), ("Boston", "Rome", 3)]),
        ("1 2\t5\n2 3\t6\n", [("1", "2", 5), ("2", "3", 6)]),
        ("1\t2\n2\t3\n3 4\n", [("1", "2", 1), ("2", "3", 1), ("3", "4", 1)]),
        ("node1,node2\nnode3,node4\n", [("node1", "node2", 1), ("node3", "node4", 1)]),
        ("node1,node2\nAnn,Bob\n", [("Ann", "Bob", 1)]),
        ("x,y\n1,2\n", [("1", "2", 1)]),
        ("a b\nc d\n", [("a", "b", 1), ("c", "d", 1)]),
        ("Source,Target,Type,Id\na,b,Directed,7\n", [("a", "b", 1)]),
        ("% bip unweighted\n1 1\n1 2\n", [("a1", "b1", 1), ("a1", "b2", 1)]),
        ("% asym posweighted\n1 2 3 1407470400\n", [("1", "2", 3)]),
        (":START_ID(P),:END_ID(M)\n1,1\n", [("P:1", "M:1", 1)]),
    ],
)
def test_lookalike_layouts_are_told_apart(edges, content, expected):
    assert edges(content) == expected


def test_nodes_are_in_order_of_appearance_with_source_before_target(read):
    assert read("c,d\na,c\nb,a\ne,b\n").ids.tolist() == ["c", "d", "a", "b", "e"]


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("a,b,2,5\n", {"weight": "4"}, ("a", "b", 5)),
        ("a,b,2,5\n", {"unweighted": True}, ("a", "b", 1)),
        ("2,a,b\n", {"source": 3, "target": 2}, ("b", "a", 2)),
        ("2,a,b\n", {"weight": 1}, ("a", "b", 2)),
        ("who,whom,line,Time\na,b,2,5\n", {"weight": "time"}, ("a", "b", 5)),
        ("from,to,2020,2021\na,b,2,5\n", {"weight": "2021", "header": True}, ("a", "b", 5)),
        ("from,to,weight\na,b,\n", {"default_weight": 3}, ("a", "b", 3)),
        ("from,to\n", {"header": False}, ("from", "to", 1)),
        ("a:b:2\n", {"delimiter": ":"}, ("a", "b", 2)),
        ("a b\t2\n", {"delimiter": "tab"}, ("a b", "2", 1)),
        ("a;b;1,234\n", {"decimal": ","}, ("a", "b", 1.234)),
        ("a;b;1,234\n", {"decimal": "."}, ("a", "b", 1234)),
        ("a,b,-4\n", {"negative": "abs", "invert_weights": True}, ("a", "b", 0.25)),
        ("a,b,4\na,b,6\n", {"duplicates": "max"}, ("a", "b", 6)),
    ],
)
def test_options_settle_the_reading(edges, content, options, expected):
    assert edges(content, **options) == [expected]


def test_notes_state_each_decision(read):
    network = read("Calls\n# by hand\nfrom;to;weight;kind\na;b;1,5;x\nb;c;;y\n", default_weight=2)
    assert network.notes == (
        "Format: edge list, with the delimiter semicolon.",
        "Encoding: UTF-8.",
        "Skipped 1 comment line.",
        "Skipped 1 title line: 'Calls'.",
        "Header: line 3.",
        "Columns: source 'from', target 'to', weight 'weight'. Not used: 'kind'.",
        "Read a decimal comma in 1 weight.",
        "Filled 1 empty weight with 2.",
    )


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("1,2\n#2,3\n", "'#2' on line 2"),
        ("1,2.0\n2,3.0\n", "'2.0' and '2'"),
        ("Zo\u00eb,a,1\na,Zoe\u0308,1\n", r"'Zo\xeb' and 'Zoe\u0308'"),
    ],
)
def test_doubtful_ids_are_kept_with_a_warning(read, caplog, content, warning):
    assert read(content).edge_count == 2
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("path", "name"), [("data/USAir.csv", "USAir"), ("out.moreno_oz", "moreno_oz"), ("out.csv", "out")]
)
def test_default_name(path, name):
    assert default_name(path) == name


@pytest.mark.parametrize("header", ["follower,followed", "user,follows", "FollowerId,FolloweeId", "citing,cited"])
def test_a_follower_list_has_a_header(tmp_path, header):
    (tmp_path / "f.csv").write_text(f"{header}\nann,bob\ncy,dee\n")
    assert list(wcy.read_network(tmp_path / "f.csv").ids) == ["ann", "bob", "cy", "dee"]
