"""Published files give the counts of their manifest."""

import json

import pytest

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.readers import read_network


@pytest.mark.parametrize(
    "name",
    [
        "out.moreno_oz_oz",
        "out.moreno_crime_crime",
        "CA-GrQc.txt",
        "eco-florida.edges",
        "london.connections.csv",
        "neo4j_edges.csv",
        "string_interactions.tsv",
    ],
)
def test_edge_lists(data_dir, name):
    path = data_dir / "formats" / name
    manifest = json.loads((path.parent / "manifest.json").read_text(encoding="utf-8"))
    entry = next(entry for entry in manifest if entry["file"] == name)
    if entry["ambiguous"]:
        with pytest.raises(InputError, match=f"{entry['weight']}.*--weight"):
            read_network(path)
    network = read_network(path, weight=entry["weight"] if entry["ambiguous"] else None)
    assert (network.node_count, network.edge_count) == (entry["nodes"], entry["edges"])
    assert network.total_weight == pytest.approx(entry["total_weight"], rel=1e-9)


@pytest.mark.parametrize(("negative", "expected"), [("drop", (12972, 45202)), ("abs", (14124, 54997))])
def test_signed_ratings(data_dir, negative, expected):
    network = read_network(data_dir / "formats/soc-sign-bitcoinalpha.csv", weight=3, negative=negative)
    assert (network.edge_count, network.total_weight) == expected


@pytest.mark.parametrize(
    "name", ["USAir97.mtx", "USAir97.net", "netscience.gml", "LesMiserables.gexf", "co_reference_matrix.csv"]
)
def test_other_formats_are_refused(data_dir, name):
    with pytest.raises(InputError, match="which cannot be read"):
        read_network(data_dir / "formats" / name)
