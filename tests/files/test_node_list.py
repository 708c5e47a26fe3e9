import networkx as nx
import pytest

import wcycle_neo4j as wcy
from wcycle_neo4j.files.node_list import read_node_list

NETWORK = wcy.Network.from_networkx(nx.path_graph(["007", "7", "=x", "Doe, J", 12]))


@pytest.mark.parametrize(
    "text",
    [
        "007\n=x\nDoe, J\n12",
        '\ufeff# my hubs\r\n 007 \r\n\r\n=x\r\n"Doe, J"\r\n12\r\n',
        'rank,id,wd\n1,007,3\n2,\'=x,2\n3,"Doe, J",1\n4,12,1\n',
        "Rank;ID\n1;007\n2;=x\n;\n3;Doe, J\n4;12\n",
        '[{"id": "007"}, "=x", "Doe, J", {"id": 12}]',
    ],
)
def test_a_group_as_people_and_wcycle_write_it(tmp_path, text):
    (tmp_path / "group").write_bytes(text.encode())
    assert read_node_list(tmp_path / "group", NETWORK) == ["007", "=x", "Doe, J", 12]


@pytest.mark.parametrize(
    ("text", "message"), [("7\n\n07\n", "line 3: the network has no node '07'"), ("\n", "names no node")]
)
def test_faults_are_named(tmp_path, text, message):
    (tmp_path / "group").write_text(text)
    with pytest.raises(wcy.InputError, match=message):
        read_node_list(tmp_path / "group", NETWORK)
