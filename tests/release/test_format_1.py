"""What format version 1 stores, written out by hand. Every later release must open it."""

import hashlib
import struct

import pandas as pd

import wcycle_neo4j as wcy

CHECKSUM = hashlib.sha256(b'["a", "b", "c"]' + struct.pack("<6I3d", 0, 1, 2, 1, 2, 0, 1, 2, 3)).hexdigest()
STORED = """
CREATE (a:Old:WCycleNode {id: 'a', position: 0, wcycle: 6.0, selected_rank: 1, selected_gain: 2.5}),
       (b:Old:WCycleNode {id: 'b', position: 1, wcycle: 6.0}),
       (c:Old:WCycleNode {id: 'c', position: 2, wcycle: 6.0}),
       (c)-[:LINK {weight: 3.0, position: 2}]->(a),
       (a)-[:LINK {weight: 1.0, position: 0}]->(b),
       (b)-[:LINK {weight: 2.0, position: 1}]->(c),
       (:WCycleNetwork {
         name: 'Old', format_version: 1, state: 'ready', revision: '0', nodes: 3, edges: 3, checksum: $checksum,
         imported_at: datetime(), results: ['wcycle', 'selected'], stale: [], basis: 'paton',
         scored_checksum: $checksum, scored_nodes: 3,
         written: '{"wcycle": 3, "selected_rank": 1, "selected_gain": 1}',
         wcycle_options: '{"basis": "paton", "cycles": 1}', wcycle_computed_at: datetime(),
         selected_options: '{"size": 1}', selected_computed_at: datetime()
       })"""


def test_it_opens_whole(db):
    db.cypher(STORED, {"checksum": CHECKSUM}, write=True)
    edges = pd.DataFrame({"source": list("abc"), "target": list("bca"), "weight": [1.0, 2.0, 3.0]})
    assert db.network("Old").to_pandas().equals(edges)
    assert not db.import_network(edges, "Old")
    db.score("Old", "wd")
    assert db.scores("Old").equals(wcy.scores(edges, "wcycle,wd"))
    assert db.top("Old", by="selected")[["id", "selected_gain"]].values.tolist() == [["a", 2.5]]
    db.drop("Old")
