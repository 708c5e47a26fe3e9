"""pandas tables with one row per edge."""

from decimal import Decimal

import pandas as pd
import pytest

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network.model import Network


def test_a_table_gives_the_same_network_as_its_file(read):
    table = pd.DataFrame({"Weight": [1.5, 2, 3], "To": ["d", "c", "a"], "From": ["c", "a", "b"]})
    network = Network.from_pandas(table)
    assert network.ids.tolist() == ["c", "d", "a", "b"]
    assert network.checksum == read(table.to_csv()).checksum


@pytest.mark.parametrize(
    ("sources", "targets", "ids"),
    [
        ([3, 1], [1, 2], [3, 1, 2]),
        ([1, 2], [2.5, 3.5], [1, 2.5, 2, 3.5]),
        ([1, 2], ["1", "x"], [1, "1", 2, "x"]),
        ([(0, 0), (0, 1)], [(0, 1), (1, 1)], [(0, 0), (0, 1), (1, 1)]),
        (pd.Categorical(["b", "a"]), pd.Categorical(["a", "b"]), ["b", "a"]),
        (pd.array([2, 1], "Int64"), pd.array([1, 3], "Int64"), [2, 1, 3]),
    ],
)
def test_ids_keep_their_types(sources, targets, ids):
    found = Network.from_pandas(pd.DataFrame({"source": sources, "target": targets})).ids.tolist()
    assert [(node, type(node)) for node in found] == [(node, type(node)) for node in ids]


@pytest.mark.parametrize(
    "weights", [[1.5, None], [" 1.5", ""], ["1,5", None], [Decimal("1.5"), None], pd.array([1.5, None])]
)
def test_weights_of_any_type(weights):
    table = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": weights})
    assert Network.from_pandas(table, default_weight=4).weights.tolist() == [1.5, 4]


def test_labels_come_before_column_numbers():
    table = pd.DataFrame([["a", "b", 2, 5]])
    assert Network.from_pandas(table, weight=3).weights.tolist() == [5]
    assert Network.from_pandas(table[[0, 1, 2]]).weights.tolist() == [2]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"source": ["a", None], "target": ["b", "c"]}, "row 'y' of the edge table: the source is missing"),
        ({"source": [1, 2], "target": [float("nan"), 3]}, "row 'x' .* the target is missing"),
        ({"source": [1, 2], "target": [2, 3], "weight": [1, None]}, "row 'y' .* the weight is empty"),
        ({"source": [1, 2], "target": [2, 3], "weight": [1, "many"]}, "row 'y' .* 'many' is not a number"),
        ({"source": [1, 2], "target": [2, 3], "km": [1, 2], "fare": [3, 4]}, "'km' .*'fare'"),
        ({"source": [[1], [2]], "target": [2, 3]}, "cannot name a node"),
        ({"source": [1, 2]}, "two columns"),
    ],
)
def test_bad_tables(columns, message):
    with pytest.raises(InputError, match=message):
        Network.from_pandas(pd.DataFrame(columns, index=["x", "y"]))
