"""Finding the six files, and the printed numbers."""

import json
import logging

import pytest

from wcycle_neo4j import InputError
from wcycle_neo4j.paper import published
from wcycle_neo4j.paper.dataset import NETWORKS, find_dataset


def fill(folder, networks=NETWORKS):
    folder.mkdir(exist_ok=True)
    for network in networks:
        (folder / f"{network}.csv").write_text("1,2,1\n")


@pytest.mark.parametrize("inner", ["", "paper", "Dataset"])
def test_the_folder_or_its_parent_will_do_and_other_bytes_are_named(tmp_path, caplog, inner):
    fill(tmp_path / inner)
    with caplog.at_level(logging.WARNING):
        dataset = find_dataset(tmp_path)
    assert dataset.files["CE-GN"] == tmp_path / inner / "CE-GN.csv"
    assert dataset.altered == NETWORKS
    assert "Not the authors' bytes: Bible.csv" in caplog.text


def test_missing_files_are_named(tmp_path):
    fill(tmp_path / "Dataset", NETWORKS[1:-1])
    with pytest.raises(InputError, match=r"Dataset lacks Bible\.csv, USAir\.csv\."):
        find_dataset(tmp_path)
    with pytest.raises(InputError, match="is not a folder"):
        find_dataset(tmp_path / "nowhere")


def test_the_authors_files_are_recognised(data_dir):
    assert find_dataset(data_dir).altered == ()


def test_the_printed_numbers_are_those_of_the_reference(data_dir):
    reference = json.loads((data_dir / "reference" / "tables.json").read_text())["published"]
    ours = [{network: table.row(network) for network in table.rows} for table in published.TABLES]
    assert ours == [reference[key] for key in ("topology", "jaccard_top_5_percent", "individuation")]
