"""One small graph of people, firms and films, and every way to say which network in it is meant."""

import networkx as nx
from graphs import weighted

import wcycle_neo4j as wcy

CALLS = [("a", "b", 2, 2019), ("b", "c", 3, 2021), ("c", "a", 4, 2022), ("a", "X", 5, 2021), ("X", "b", 6, 2020)]
MAILS = [("c", "d", 7, 2021), ("a", "b", 1, 2022)]
FILMS = {"one": "abc", "two": "ab", "three": "d"}


def create(db, name):
    db.cypher(f"UNWIND ['a', 'b', 'c', 'd'] AS id CREATE (:{name} {{name: id}})", write=True)
    db.cypher(f"CREATE (:{name}Firm {{name: 'X'}})", write=True)
    for kind, rows in (("CALLS", CALLS), ("MAILS", MAILS)):
        db.cypher(
            f"""UNWIND $rows AS row MATCH (a:{name}|{name}Firm {{name: row[0]}}), (b:{name}|{name}Firm {{name: row[1]}})
            CREATE (a)-[:{kind} {{weight: row[2], on: date({{year: row[3]}})}}]->(b)""",
            {"rows": rows},
            write=True,
        )
    db.cypher(
        f"""UNWIND keys($films) AS title CREATE (film:{name}Film {{name: title}})
        WITH film, title MATCH (a:{name}) WHERE $films[title] CONTAINS a.name CREATE (a)-[:ACTED_IN]->(film)""",
        {"films": FILMS},
        write=True,
    )


def routes(name):
    """Each `Subgraph`, with the edges that it means."""
    co_actors = f"MATCH (a:{name})-[:ACTED_IN]->(f)<-[:ACTED_IN]-(b) RETURN a AS source, b AS target"
    return [
        (wcy.Subgraph([name, f"{name}Firm"], ["CALLS", "MAILS"], id="name"), "ab3 bc3 ac4 aX5 bX6 cd7"),
        (wcy.Subgraph(name, ["CALLS", "MAILS"], id="name", where=["on >= 2021-01-01", "weight < 7"]), "ab1 bc3 ac4"),
        (wcy.Subgraph(name, edges=co_actors + "; // a row for each film", id="name"), "ab2 bc1 ac1"),
        (wcy.Subgraph(name, edges=f"{co_actors}, 2 * count(f) AS n", weight="n", where="n > 2", id="name"), "ab4"),
    ]


def everything(db, name):
    query = f"MATCH (n:{name}|{name}Firm|{name}Film) OPTIONAL MATCH (n)-[r]->(m) RETURN labels(n), n, r, m.name"
    return sorted(map(str, db.cypher(query).to_numpy().tolist()))


def check_route(db, name, subgraph, edges):
    """It scores as the same edges do in Python, the label finds it again, and `drop` leaves the data as it was."""
    before, short = everything(db, name), wcy.Subgraph(subgraph.label)
    expected = weighted(*((a, b, int(weight)) for a, b, weight in edges.split()))
    strengths = db.score(subgraph)["wd"]
    assert strengths[strengths > 0].to_dict() == dict(expected.degree(weight="weight"))
    assert nx.utils.edges_equal(db.network(short).to_networkx().edges(data=True), expected.edges(data=True))
    best = wcy.top_group(strengths, 2)
    assert db.top(short, 2, by="wd")["id"].tolist() == best
    assert db.query("top_k", label="|".join(subgraph.labels), by="wd", k=2)["id"].tolist() == best
    assert db.spread(short, by="wd", top=1, beta=1).mean == len(expected)
    db.drop(short)
    assert everything(db, name) == before
