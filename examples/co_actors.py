"""Score the co-actors of a small film graph, and query the result.

    python examples/co_actors.py

No relationship joins two actors, so a query says what the edges are. The server is the one in NEO4J_URI, or else
the local one. The example makes its own nodes, and removes them at the end.
"""

import wcycle_neo4j as wcy

CASTS = {
    "The Matrix": ["Keanu Reeves", "Carrie-Anne Moss", "Laurence Fishburne", "Hugo Weaving"],
    "John Wick: Chapter 2": ["Keanu Reeves", "Laurence Fishburne"],
    "Speed": ["Keanu Reeves", "Sandra Bullock"],
    "Memento": ["Carrie-Anne Moss", "Guy Pearce"],
    "Priscilla, Queen of the Desert": ["Hugo Weaving", "Guy Pearce"],
}
CO_ACTORS = """
MATCH (a:ExampleActor)-[:ACTED_IN]->(film)<-[:ACTED_IN]-(b:ExampleActor)
RETURN a AS source, b AS target, count(film) AS weight"""

with wcy.connect() as db:
    db.cypher(
        """UNWIND keys($casts) AS title MERGE (film:ExampleFilm {title: title})
        WITH film, title UNWIND $casts[title] AS name
        MERGE (actor:ExampleActor {name: name}) MERGE (actor)-[:ACTED_IN]->(film)""",
        {"casts": CASTS},
        write=True,
    )
    db.score(wcy.Subgraph("ExampleActor", edges=CO_ACTORS, id="name"))

    # The query is recorded, so the label is enough from here on.
    actors = wcy.Subgraph("ExampleActor")
    print(db.top(actors, 3))
    print(
        db.cypher("MATCH (a:ExampleActor)-->(f) RETURN f.title AS film, sum(a.wd) AS ties ORDER BY ties DESC LIMIT 2")
    )

    db.drop(actors)
    db.cypher("MATCH (n:ExampleActor|ExampleFilm) DETACH DELETE n", write=True)
