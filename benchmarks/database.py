"""Work on a real local server, in a home that is thrown away afterwards."""

import os
import shutil
import time
from contextlib import contextmanager
from functools import partial

import numpy as np

import wcycle_neo4j as wcy
from benchmarks.measuring import measure, measure_python, require, side_by_side
from benchmarks.spreading import JUDGING, edges_with_chances
from wcycle_neo4j.runtime.folders import default_cache
from wcycle_neo4j.server import LocalServer, jars
from wcycle_neo4j.server.lines import DEFAULT_LINE, LINES

PROJECT = "CALL gds.graph.project('peer', $name, {LINK: {orientation: 'UNDIRECTED', properties: 'weight'}})"
DROP = "CALL gds.graph.drop('peer') YIELD graphName"
BY_POSITION = "WITH gds.util.asNode(nodeId) AS n, score ORDER BY n.position RETURN collect(score)"


@contextmanager
def empty_server(home, **settings):
    """Yields a function that runs `wcycle` against it, and one that connects to it."""
    server = LocalServer(home, **settings)
    variables = {key: value for key, value in os.environ.items() if not key.startswith("NEO4J_")}

    def connect():
        running = server.start()
        return wcy.connect(running.uri, password=running.password)

    try:
        yield partial(measure_python, "-m", "wcycle_neo4j", env=variables | {"WCYCLE_HOME": str(home)}), connect
    finally:
        server.stop()


def gds(inputs):
    """exact wbc against gds.betweenness, and the selected group against GDS CELF's under the weighted model"""
    with empty_server(inputs.scratch / "gds") as (_, connect), connect() as db:
        for name, network in inputs.larger_five.items():
            db.import_network(network, name)
            db.cypher(PROJECT, {"name": name})
            ours = measure(partial(wcy.scores, network, "wbc"), 2)
            call = "CALL gds.betweenness.stream('peer', {relationshipWeightProperty: 'weight'}) YIELD nodeId, score"
            peer = measure(partial(db.cypher, f"{call} {BY_POSITION}"))
            # GDS has no tolerance for equal lengths, so it agrees only where the weights are whole numbers.
            agrees = np.isclose(ours.result["wbc"], peer.result.iloc[0, 0], rtol=1e-6).mean()
            require(agrees == 1 or (network.weights % 1).any(), f"betweenness on {name}")

            selected = measure(partial(wcy.select_group, network, mu=1), 2)
            chance = np.mean([edge[2] for edge in edges_with_chances(network, selected.result.spread.beta)])
            celf = """CALL gds.influenceMaximization.celf.stream('peer', {seedSetSize: $size,
                propagationProbability: $chance, randomSeed: 1}) YIELD nodeId RETURN gds.util.asNode(nodeId).id AS id"""
            theirs = measure(partial(db.cypher, celf, {"size": len(selected.result.nodes), "chance": float(chance)}))
            db.cypher(DROP)
            yield {
                "network": name,
                "wbc times faster": peer.seconds / ours.seconds,
                "share of nodes alike": agrees,
                "select times faster": theirs.seconds / selected.seconds,
                "ours reach": wcy.spread(network, selected.result.nodes, **JUDGING).mean,
                "CELF's reach": wcy.spread(network, theirs.result["id"], **JUDGING).mean,
            }


def _degree_in_gds(db):
    db.cypher(PROJECT, {"name": "Large"})
    db.cypher(
        "CALL gds.degree.write('peer', {relationshipWeightProperty: 'weight', writeProperty: 'peer'})", write=True
    )
    db.cypher(DROP)


def large(inputs):
    """whole commands on the large network, from an empty local server; score against GDS's project and degree.write"""
    with empty_server(inputs.scratch / "large") as (wcycle, connect):
        run = wcycle("run", inputs.random_file(), "--name", "Large", "--top", "10")
        yield {"command": "run", "ours s": run.seconds, "ours MB": round(run.megabytes)}
        with connect() as db:
            # Writing an unchanged value costs next to nothing, so both sides start without their scores.
            forget = "MATCH (n:Large) CALL (n) { REMOVE n.peer, n.wcycle, n.wd } IN TRANSACTIONS OF 100000 ROWS"
            _degree_in_gds(db)
            db.cypher(forget, write=True)
            peer = measure(partial(_degree_in_gds, db))
            ours = wcycle("score", "Large", "--indicators", "wcycle,wd")
            alike = db.cypher("MATCH (n:Large) WHERE abs(n.wd - n.peer) <= 1e-9 * n.wd RETURN count(n)").iloc[0, 0]
            require(alike == db.list()["nodes"][0], "the strengths")
            yield {"command": "score", **side_by_side(ours, peer), "peer MB": None}
            for command in (["top", "Large", "--top", "10"], ["--help"]):
                yield {"command": command[0], "ours s": min(wcycle(*command).seconds for _ in range(5))}

            network = wcy.read_network(inputs.random_file(inputs.edges // 10))
            bolt = measure(partial(db.import_network, network, "OverBolt"))
            require(db.network("OverBolt").checksum == network.checksum, "the imported network")
            yield {
                "command": "import over Bolt",
                "ours s": bolt.seconds,
                "edges/s": round(network.edge_count / bolt.seconds),
            }


def capped(inputs):
    """a million edges without GDS, with 278 MiB for all transactions as on a small Aura instance"""
    network, cap = wcy.read_network(inputs.random_file(1_000_000)), {"dbms.memory.transaction.total.max": "278m"}
    with empty_server(inputs.scratch / "capped", gds=False, settings=cap) as (_, connect), connect() as db:
        for work, call in (
            ("import", partial(db.import_network, network, "Capped")),
            ("stream", partial(db.network, "Capped")),
            ("score", partial(db.score, "Capped", "wcycle,wd")),
            ("scores", partial(db.scores, "Capped")),
        ):
            done = measure(call)
            yield {"work": work, "s": done.seconds, "MB": round(done.megabytes)}
        require(done.result.equals(wcy.scores(network, "wcycle,wd")), "the stored scores")


def first_answer(inputs):
    """a new home and nothing compiled, with the jars present: the first commands against a bare start of the server"""
    jars.fetch(jars.locked_jars(LINES[DEFAULT_LINE]), default_cache())
    variables = {key: value for key, value in os.environ.items() if not key.startswith(("NEO4J_", "NUMBA_CACHE"))}
    for attempt in range(3):
        folder = inputs.scratch / f"first{attempt}"
        shutil.copytree(default_cache() / "jars", folder / "jars")
        python = partial(
            measure_python, env=variables | {"WCYCLE_CACHE": str(folder), "WCYCLE_HOME": str(folder / "a")}
        )
        with empty_server(folder / "a"):
            bare = python("-c", "from wcycle_neo4j.server import LocalServer; LocalServer().start()").seconds
        python.keywords["env"]["WCYCLE_HOME"] = str(folder / "b")
        with empty_server(folder / "b"):
            run = python("-m", "wcycle_neo4j", "run", "--sample").seconds
            time.sleep(10)
            select = python("-m", "wcycle_neo4j", "select", "LesMiserables").seconds
        yield {"bare start s": bare, "run --sample s": run, "ratio": run / bare, "select, 10 s later": select}
