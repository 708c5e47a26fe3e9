"""Published files give the counts of their manifest."""

import json

import pytest

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.files.reading import read_network


@pytest.mark.parametrize("number", range(14))
def test_the_manifest(data_dir, number):
    entry = json.loads((data_dir / "formats/manifest.json").read_text(encoding="utf-8"))[number]
    path, options = data_dir / "formats" / entry["file"], {}
    if entry["ambiguous"]:
        with pytest.raises(InputError, match=f"{entry['weight']}.*--weight"):
            read_network(path)
        options = {"weight": entry["weight"].removeprefix("column ")}
    if entry["nonpositive_weights"]:
        with pytest.raises(InputError, match=f"negative .{entry['nonpositive_weights']:,} such"):
            read_network(path, **options)
        # The manifest's total includes the negative weights.
        network = read_network(path, negative="abs", **options)
        total = 2 * read_network(path, negative="drop", **options).total_weight - network.total_weight
    else:
        network = read_network(path, **options)
        total = network.total_weight
    assert (network.node_count, network.edge_count) == (entry["nodes"], entry["edges"])
    assert total == pytest.approx(entry["total_weight"], rel=1e-9)
    notes = " ".join(network.notes)
    assert ("Mirrored" in notes) == entry["mirrored"]
    assert not entry["self_loops"] or f"Dropped {entry['self_loops']} self-loops" in notes


@pytest.mark.parametrize(("negative", "expected"), [("drop", (12972, 45202)), ("abs", (14124, 54997))])
def test_signed_ratings(data_dir, negative, expected):
    network = read_network(data_dir / "formats/soc-sign-bitcoinalpha.csv", weight=3, negative=negative)
    assert (network.edge_count, network.total_weight) == expected


def test_one_network_in_two_formats(data_dir):
    networks = [read_network(data_dir / "formats" / name) for name in ("USAir97.mtx", "USAir97.net")]
    first, second = (
        {(frozenset(ends), weight) for *ends, weight in zip(n.sources, n.targets, n.weights, strict=True)}
        for n in networks
    )
    assert first == second
