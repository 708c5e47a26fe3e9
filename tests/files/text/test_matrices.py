"""Adjacency matrices, and edge lists that happen to be square."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from wcycle_neo4j.errors import InputError

PATH = [("a", "b", 2), ("b", "c", 1.5)]


@pytest.mark.parametrize(
    "content",
    [
        ",a,b,c\na,0,2,0\nb,2,0,1.5\nc,0,1.5,0\n",
        ",a,b,c\nA,0,2,0\nB,2,0,1.5\nC,0,1.5,0\n",
        "a,b,c,\n0,2,0,a\n2,0,1.5,b\n0,1.5,0,c\n",
        "name,a,b,c\na,-,2,\nb,,-,1.5\nc,,,-\n",
        "Calls in May\n\n;a;b;c\na;0;2;0,00\nb;2;0;1,5\n\nc;0;1,5;0\n",
        '"a" "b" "c"\n"a" 0 2 0\n"b" 2 0 1.5\n"c" 0 1.5 0\n',
        "   a  b    c\na  0  2    0\nb  2  0  1.5\nc  0  1.5  0\n",
        "# c\n\ta\tb\tc\t\na\t9\t2\t0\t\nc\t0\t0\t0\t\nb\t0\t0\t1.5\t\n",
    ],
)
def test_spellings(edges, content):
    assert edges(content) == PATH


def test_a_ragged_lower_triangle(edges):
    assert edges(",a,b,c\na,0\nb,2,0\nc,0,1.5,0\n") == [("b", "a", 2), ("c", "b", 1.5)]


@pytest.mark.parametrize("size", [2, 3, 40])
@pytest.mark.parametrize("label", ["{}", "node {}"])
@pytest.mark.parametrize("delimiter", ",\t;")
def test_what_pandas_writes(read, size, label, delimiter):
    lower = np.tril(np.random.default_rng(3).random((size, size)), -1)
    lower[2:] *= lower[2:] > 0.5
    labels = [label.format(number) for number in range(size)]
    network = read(pd.DataFrame(lower + lower.T, labels, labels).to_csv(sep=delimiter))
    assert network.ids.tolist() == labels
    assert nx.to_numpy_array(network.to_networkx()) == pytest.approx(lower + lower.T)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("0 2 0\n2 0 1\n0 1 0\n", [("1", "2", 2), ("2", "3", 1)]),
        ("a,b,c\n0,2,0\n2,0,1.5\n0,1.5,0\n", PATH),
        ("a,0,2,0\nb,2,0,1.5\nc,0,1.5,0\n", PATH),
        (",x,y\nAnn,2,0\nBob,0,1\nCy,0,3\n", [("Ann", "x", 2), ("Bob", "y", 1), ("Cy", "y", 3)]),
    ],
)
def test_doubtful_matrices_need_the_option(edges, content, expected):
    with pytest.raises(InputError, match="--input-format matrix"):
        edges(content)
    assert edges(content, input_format="matrix") == expected


def test_square_edge_lists(edges):
    assert edges("1,2,3\n2,5,1\n3,4,1\n") == [("1", "2", 3), ("2", "5", 1), ("3", "4", 1)]
    assert edges("0 1 2\n1 0 3\n2 3 0\n", input_format="edges") == [("0", "1", 5)]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (",a,b,c\na,0,2,0\nb,2,0,x\nc,0,1,0\n", {}, "line 3, column 'c': 'x' is not a number"),
        (",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1\n", {}, "line 4: the row has 2 cells"),
        (",a,b,c\na,0,2,0\nb,2,0,1\n", {}, "looks like an adjacency matrix"),
        (",a,b,c\na,0,2,0\nb,2,0,1\n", {"input_format": "matrix"}, "Only along the top: 'c'"),
        (",a,b\na,False,True\nb,True,False\n", {}, "line 2, column 'b': 'True' is not a number"),
        (",a,a\na,0,1\na,1,0\n", {}, "several columns of the matrix are labelled 'a'"),
        (",a,b\na,0,-1\nb,1,0\n", {}, "line 2: .*--negative"),
        (",a,b\na,0,1\nb,1,0\n", {"weight": "a"}, "--weight does not apply"),
    ],
)
def test_faults(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)
