"""Score a graph that already lives in Neo4j, and query the scores.

    python examples/score_in_neo4j.py Person KNOWS calls name

The server is the one in NEO4J_URI, or else the local one.
"""

import sys

import wcycle_neo4j as wcy

if len(sys.argv) != 5:
    sys.exit("Usage: score_in_neo4j.py LABEL RELATIONSHIP WEIGHT_PROPERTY ID_PROPERTY")
label, relationship, weight, id_property = sys.argv[1:]
people = wcy.Subgraph(label, relationship, weight=weight, id=id_property, prefix="example_")

with wcy.connect() as db:
    db.score(people, ["wcycle", "wd"])
    print(db.top(people, 5))
    print(db.query("overlap", label=people, by="wcycle", other="wd", percent=10))
    print(db.cypher("MATCH (n:$($label)) WHERE n.example_wcycle = 0 RETURN count(n) AS on_no_cycle", {"label": label}))
    db.drop(people)  # removes the scores, and leaves the graph
