import pandas as pd
import pytest

import wcycle_neo4j as wcy


@pytest.mark.parametrize(
    ("top", "size"),
    [("7%", 7), ("7.01%", 8), ("0.1%", 1), ("100%", 100), ("all", 100), (10, 10), ("10", 10), (500, 100)],
)
def test_group_sizes_are_exact(top, size):
    assert wcy.top_group(pd.Series(range(100)), top) == list(range(99, 99 - size, -1))


def test_ties_go_to_the_earlier_node():
    assert wcy.top_group(pd.Series({"z": 1, "m": 2, "a": 1, "b": 2}), 3) == ["m", "b", "z"]


@pytest.mark.parametrize("top", [0, "0", "0%", "150%", -1, 0.03, "three", "", True, "nan%"])
def test_impossible_sizes_are_refused(top):
    with pytest.raises(wcy.InputError, match="`top`"):
        wcy.top_group(pd.Series([1.0]), top)


def test_a_missing_score_is_refused():
    with pytest.raises(wcy.InputError, match="'b' is missing"):
        wcy.top_group(pd.Series({"a": 1, "b": None}))
