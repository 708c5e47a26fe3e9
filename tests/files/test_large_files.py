"""The routes taken by large files give what the plain ones give, and a file too large is refused."""

import gzip
import random
from itertools import pairwise
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest

from wcycle_neo4j.errors import InputError, WCycleError
from wcycle_neo4j.files import id_table, numbering
from wcycle_neo4j.files.text import decoding
from wcycle_neo4j.network import weights
from wcycle_neo4j.runtime import memory, progress

ODD_IDS = ["", " ", "\0", "\0\0", "a", "a\0", "\u200b", "é", "e\u0301", "東京", "東京都", "🙂🙂", "7", "07", "7.0"]
# Alike but for the length or for one byte, on either side of every word's end.
NEAR_IDS = ["x" * before + middle + "x" * after for before in range(24) for middle in "xyø" for after in (0, 1, 7, 300)]


def column(cells, rng):
    """Chunks of any length, which begin in the middle of their buffers."""
    cuts = [0, *sorted(rng.choices(range(len(cells) + 1), k=4)), len(cells)]
    return pa.chunked_array([pa.array(["before", *cells[start:end]])[1:] for start, end in pairwise(cuts)])


@pytest.mark.parametrize("seed", range(12))
def test_keys_number_ids_in_order_of_appearance(monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr(id_table, "BATCH_ROWS", rng.choice([1, 7, 500]))
    pool = [[""], ODD_IDS, ODD_IDS + NEAR_IDS, [str(node) for node in range(3000)]][seed % 4]
    cells = rng.choices(pool, k=3000)
    ends = [column(cells[side::2], rng) for side in (0, 1)]
    ids, sources, targets = id_table.number_by_keys(ends, progress.Task(""))
    plain_ids, plain_sources, plain_targets = numbering._number_by_arrow(ends)
    assert ids.to_pylist() == plain_ids.to_pylist() == list(dict.fromkeys(cells))
    assert (sources.tolist(), targets.tolist()) == (plain_sources.tolist(), plain_targets.tolist())


@pytest.mark.parametrize("colliding", [False, True])
def test_a_file_reads_the_same_by_keys_even_if_they_collide(read, monkeypatch, colliding):
    rng = random.Random(1)
    pool = ODD_IDS[7:] + NEAR_IDS
    content = "source,target,weight\n" + "".join(f"{rng.choice(pool)},{rng.choice(pool)},2\n" for _ in range(900))
    expected = read(content)
    write_keys = id_table._write_keys

    def with_one_hash(bounds, codes, keys, side):
        hashed = write_keys(bounds, codes, keys, side)
        np.minimum(keys, id_table._HASHED, out=keys)
        return hashed

    monkeypatch.setattr(numbering, "ROWS_WORTH_COMPILING", 0)
    if colliding:
        monkeypatch.setattr(id_table, "_write_keys", with_one_hash)
    else:
        monkeypatch.delattr(numbering, "_number_by_arrow")
    network = read(content)
    assert (network.checksum, network.notes) == (expected.checksum, expected.notes)
    assert network.ids.dtype == expected.ids.dtype


def test_weights_keep_their_rows_across_pieces(read, monkeypatch):
    monkeypatch.setattr(weights, "PIECE_ROWS", 7)
    rows = [f"{node} {node + 1} {node}.5\n" for node in range(100)]
    assert read("".join(rows)).weights.tolist() == [node + 0.5 for node in range(100)]
    rows[60] = "60 61 x\n"
    with pytest.raises(InputError, match="line 61: the weight 'x'"):
        read("".join(rows))


def test_line_ends_and_characters_survive_any_cut(monkeypatch):
    rng = random.Random(1)
    for _ in range(500):
        monkeypatch.setattr(decoding, "PIECE_BYTES", rng.randrange(10))
        typed = "a" + "".join(rng.choices(["a", "é", "東", "\r\n", "\r\n", "\n", "\r"], k=rng.randrange(20)))
        expected = typed.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n") + "\n"
        assert decoding.as_utf8(typed.encode(), None, "f")[0] == expected.encode()
        with pytest.raises(InputError, match="not UTF-8"):
            decoding.as_utf8(typed.encode() + b"\xe9\n", None, "f")


@pytest.fixture
def free(monkeypatch):
    monkeypatch.setattr(memory, "_TRIFLE", 0)
    return lambda size: monkeypatch.setattr(memory, "free_memory", lambda: size)


def test_a_file_too_large_is_refused_unread(read, free, monkeypatch):
    free(1000)
    monkeypatch.setattr(Path, "read_bytes", None)
    with pytest.raises(WCycleError, match=r"Reading .*edges\.csv needs about"):
        read("1 2 3\n" * 100)


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(b"1 2 3\n" * 1000, mtime=0),
        b"*Vertices 2\n*Edges\n" + b"1 2 3\n" * 100,
        b",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\n",
    ],
    ids=["gzip", "pajek", "matrix"],
)
def test_the_need_follows_the_unpacked_size_and_the_format(read, free, content):
    free(5 * len(content))  # just enough for an edge list of this size
    with pytest.raises(WCycleError, match="needs about"):
        read(content)
    free(10**6)
    assert read(content).edge_count
