"""Arrow and the line-by-line route agree, wherever the blocks are cut."""

import random

import pytest

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.files.text import blocks
from wcycle_neo4j.files.text.layout import find_layout

CELLS = ["a", "007", "NA", "é", "#t", "2.5"] * 12 + [
    *("", " a", "a ", "\u00a0a", "\ufeffa", "a b", "a\tb", "#", "# c", "%%--", "//", 'a"b', '"'),
    *('"a"', '""', '"a,b"', '"a ""b"""', ' "a" ', '"a"b', '"a\nb"', '"# c"', '" a"', "a\x0cb"),
]


def split(data, delimiter):
    try:
        table, comments = blocks.split_table(data, find_layout(data, delimiter, "f"), "f")
    except InputError as error:
        return str(error)
    return [column.to_pylist() for column in table.columns], table.lines.tolist(), comments


@pytest.mark.parametrize("delimiter", [",", "\t", ";", "|", " "])
def test_both_routes_give_the_same_cells_lines_and_errors(monkeypatch, delimiter):
    rng = random.Random(1)
    tables = 0
    for _ in range(200):
        rows = [rng.choices(CELLS, k=rng.choice([3] * 30 + [0, 2, 4])) for _ in range(rng.randint(1, 6))]
        data = "".join(delimiter.join(row) + "\n" for row in rows).encode()
        with monkeypatch.context() as patch:
            patch.setattr(blocks, "split_regular", lambda block, layout: None)
            expected = split(data, delimiter)
        monkeypatch.setattr(blocks, "BLOCK_BYTES", rng.choice([0, 15, 1000]))
        assert split(data, delimiter) == expected, data
        tables += not isinstance(expected, str)
    assert tables > 80


@pytest.mark.parametrize(
    "row",
    ["n{},n{},1.5\r\n", '"n{}";"n{}";"1,5"\n', "n{}\tn{}\t1.5\n", "  #{}   #{} 1.5 \n", "é {}, é {}, 1.5\n"],
)
def test_regular_files_are_never_split_line_by_line(read, monkeypatch, row):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 2000)
    monkeypatch.delattr(blocks, "_split_by_line")
    network = read("# a path\n" + "".join(row.format(node, node + 1) for node in range(1000)))
    assert (network.node_count, network.total_weight) == (1001, 1500)
    assert network.sources.tolist() == list(range(1000))


@pytest.mark.parametrize("fault", ["x,y", "x,y,z", "x,y,-1"])
def test_line_numbers_hold_across_blocks(read, monkeypatch, fault):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 500)
    rows = [f"{node},{node + 1},1" for node in range(1000)]
    rows[300], rows[400], rows[776] = "", "# half way", fault
    with pytest.raises(InputError, match="line 777:"):
        read("\n".join(rows))
