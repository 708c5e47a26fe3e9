"""Programs that a user could have written against a release. Each returns what it saw, as JSON.

`scripts/record_release.py` runs them on a release and keeps the result, and `test_release.py` holds today's code to it.
They use only what is public. A sampled number is wrapped by `near`, and what may be added to by `columns` or `names`.
"""

import contextlib
import csv
import dataclasses
import inspect
import io
import json
import os
import re
import runpy
import shlex
import sys
from pathlib import Path

import networkx as nx
import pandas as pd

import wcycle_neo4j as wcy

# Three hubs of unlike size, so that the best groups are evident, in a ring with chords and unlike weights.
ROWS = [
    *((f"n{i}", f"n{(i + step) % 24}", 0.5 + (7 * i + step) % 11 / 4) for step in (1, 5) for i in range(24)),
    *((f"hub{size}", f"leaf{size}.{leaf}", 3.0) for size in (30, 18, 9) for leaf in range(size)),
    *((f"hub{size}", f"n{size % 24}", 0.25) for size in (30, 18, 9)),
]
EDGES = pd.DataFrame(ROWS, columns=["source", "target", "weight"])
FILES = {
    "ring.csv": EDGES.to_csv(index=False).encode(),
    "hubs.txt": b"hub30\nhub9\n",
    "untidy.csv": b"from,to,km,year\na,b,2,1\nb,a,4,2\nb,c,-5,3\nc,d,,4\nd,d,1,5\na,c,8,6\nd,e,0,7\n",
    "repeats.csv": b"a,b,2\nb,a,4\nb,c,1\na,b,3\n",
    "legacy.txt": "é|b|1,234\nb|c|2,500\n".encode("cp1252"),
    "square.csv": b"0,2,1\n2,0,0\n1,0,0\n",
    "count.cypher": b"MATCH (n:Ring) WHERE n.wd > $least RETURN count(n) AS strong",
}
SAMPLED = {"mean", "spread", "gain", "selected_gain", "probability"}
# Their method may improve, so only their presence is held.
UNPINNED = {"low", "high", "over_random", "over_random_low", "over_random_high", "outbreaks", "precision_met"}
COMMANDS = "run inspect import score top cycles query spread select evaluate reproduce list drop server"
SERVER_COMMANDS = "start stop status env"


def near(value, high=0):
    """A sampled mean, and how far another sample's may lie: 6%, or twice the margin of its own 95% interval."""
    return {"near": [float(value), max(0.06 * value, 0.3, 2 * (high - value))]}


def names(values):
    return {"names": sorted(map(str, values))}


def plain(value):
    return json.loads(json.dumps(value, default=str).replace("NaN", "null"))


def row_of(row, sampled):
    if not sampled:
        return row
    held = {key: cell for key, cell in row.items() if key not in UNPINNED}
    return held | {key: near(row[key], row.get("high", 0)) for key in SAMPLED & row.keys()}


def table(frame, sampled=False):
    frame = frame.reset_index() if frame.index.name else frame
    return {"columns": list(frame.columns), "rows": [row_of(row, sampled) for row in plain(frame.to_dict("records"))]}


def network(graph):
    arrays = {key: getattr(graph, key).tolist() for key in ("ids", "sources", "targets", "weights")}
    return arrays | {key: getattr(graph, key) for key in ("node_count", "edge_count", "total_weight", "checksum")}


def scores(frame):
    return {"table": table(frame.to_frame() if frame.ndim == 1 else frame), "options": plain(frame.attrs["options"])}


def spread(result):
    settings = {key: getattr(result, key) for key in ("size", "beta", "mu", "weight_scale")}
    sizes = [len(result.interval), len(result.reached) - result.runs, len(result.probability)]
    return settings | {
        "mean": near(result.mean, result.interval[1]),
        "float": float(result) - result.mean,
        "sizes": sizes,
    }


def selection(result):
    settings = {key: value for key, value in result.settings.items() if key not in {*UNPINNED, "runs"}}
    return {
        "nodes": result.nodes,
        "spread": spread(result.spread),
        "members": table(result.members, sampled=True),
        "comparison": table(result.comparison, sampled=True),
        "settings": plain(settings),
        "keys": names(result.settings),
    }


def evaluation(result):
    exact = ("topology", "correlation", "overlap", "individuation")
    groups = result["groups"]
    return {
        "tables": {key: {"columns": list(frame.columns)} for key, frame in result.items()},
        "exact": {key: table(result[key].round(10)) for key in exact},
        "groups": table(groups[groups["group"] != "selected"]),
        "contenders": sorted(result["comparison"]["group"]),
        "comparison": {
            row["group"]: row_of(row, sampled=True)
            for row in plain(result["comparison"].round(10).to_dict("records"))
            if row["group"] not in ("selected", "random")
        },
        "has stability": "stability" in result,
        "settings": plain(result.settings),
        "scores": table(result.scores),
        "nodes": result.network.node_count,
    }


def failure(call):
    try:
        call()
    except wcy.WCycleError as error:
        return names(
            kind.__name__ for kind in (wcy.InputError, wcy.DatabaseError, ValueError) if isinstance(error, kind)
        )
    return "no error"


def signature(function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.kind != p.VAR_KEYWORD]
    return {
        "positional": {"columns": [p.name for p in parameters if p.kind != p.KEYWORD_ONLY]},
        "keywords": names(p.name for p in parameters if p.kind != p.POSITIONAL_ONLY),
        "optional": names(p.name for p in parameters if p.default is not p.empty),
        "required": sum(p.default is p.empty for p in parameters),
    }


def public_names():
    seen = {"all": names(wcy.__all__)}
    for name in wcy.__all__:
        value = getattr(wcy, name)
        if not inspect.isclass(value):
            seen[name] = signature(value)
        elif issubclass(value, Exception):
            seen[name] = names(base.__name__ for base in value.__mro__)
        else:
            fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
            members = [member for member in {*dir(value), *fields} if not member.startswith("_")]
            seen[name] = names(members)
            methods = [member for member in members if inspect.isfunction(getattr(value, member, None))]
            seen |= {f"{name}.{method}": signature(getattr(value, method)) for method in methods}
    return seen | {f"{kind.__name__}()": signature(kind) for kind in (wcy.Network, wcy.Subgraph)}


RULES = {"unweighted": False, "default_weight": None, "invert_weights": False, "duplicates": "sum", "negative": "error"}
SCORING = {"basis": "paton", "length": "weight", "wks_alpha": 1.0, "wks_beta": 1.0, "walks": None, "exact": False}
SPREADING = {"beta": "1.5x", "mu": 0.5, "rng": 1, "scheduler": None}
SELECTING = {"budget": None, "cost": None, "include": (), "exclude": (), "precision": 0.001, "memory": 2.0}
EVALUATING = {"top": "3%", "runs": 300, "length": "weight", "selected": True, "stability": True, "exact": False}
READING = dict.fromkeys(
    ["input_format", "sheet", "source", "target", "weight", "header", "delimiter", "decimal", "encoding"]
)


def library():
    """Each function with its options left out, with its released defaults spelled out, and with each option in use."""
    graph, novel = wcy.read_network("ring.csv"), nx.les_miserables_graph()
    untidy = {"weight": "km", "negative": "abs", "default_weight": 7}
    frame, costs = pd.read_csv("untidy.csv"), dict.fromkeys(graph.ids, 5) | {"hub30": 9, "hub18": 2, "hub9": 2}
    readings = {
        "default": wcy.read_network("repeats.csv"),
        "spelled out": wcy.read_network("repeats.csv", **READING, **RULES),
        **{rule: wcy.read_network("repeats.csv", duplicates=rule) for rule in ("max", "min", "mean", "first")},
        "untidy": wcy.read_network("untidy.csv", **untidy),
        "turned": wcy.read_network("untidy.csv", source=2, target="from", unweighted=True, header=True),
        "inverted": wcy.read_network("repeats.csv", invert_weights=True),
        "legacy": wcy.read_network("legacy.txt", encoding="cp1252", delimiter="pipe", decimal=",", header=False),
        "matrix": wcy.read_network("square.csv", input_format="matrix"),
        "pandas": wcy.Network.from_pandas(EDGES),
        "pandas, spelled out": wcy.Network.from_pandas(EDGES, source=None, target=None, weight=None, **RULES),
        "pandas, untidy": wcy.Network.from_pandas(frame, source="to", target="from", duplicates="max", **untidy),
        "networkx": wcy.Network.from_networkx(novel),
        "networkx, unweighted": wcy.Network.from_networkx(nx.cycle_graph(4), None),
        "networkx, arcs": wcy.Network.from_networkx(nx.DiGraph([(1, 2, {"w": 2}), (2, 1, {"w": 3})]), "w", **RULES),
        "constructor": wcy.Network(pd.Index(["a", "b", "c"]), [0, 1], [1, 2], [1.5, 2], ["a note"]),
    }
    scorings = {
        "default": wcy.scores(novel),
        "spelled out": wcy.scores(graph, None, **SCORING, rng=1, scheduler=None),
        "options": wcy.scores(EDGES, "wbc,wks", length="inverse", wks_alpha=2, wks_beta=0.5, exact=True),
        "hops": wcy.scores(graph, ["wbc", "wks"], length="hops"),
        "ensemble": wcy.scores(novel, "wcycle", basis="ensemble"),
        "wcycle": wcy.wcycle(graph),
        "wcycle, seeded": wcy.wcycle(novel, "ensemble", walks=70, rng=5),
        **{basis: wcy.wcycle(novel, basis) for basis in ("max-tree", "min-tree")},
    }
    selections = {
        "default": wcy.select_group(graph, beta=0.1),
        "spelled out": wcy.select_group(graph, 1, **SELECTING, **SPREADING),
        "options": wcy.select_group(graph, 2, include=["n3"], exclude=["hub30"], beta=0.1, mu=1, precision=0.01, rng=2),
        "budget": wcy.select_group(graph, budget=4, cost=costs, beta=0.1, memory=1),
    }
    evaluations = {
        "default": wcy.evaluate(graph),
        "spelled out": wcy.evaluate(graph, None, **EVALUATING, **SPREADING),
        "options": wcy.evaluate(
            graph, scorings["options"], top=5, beta=0.2, mu=1, runs=900, length="hops", selected=False, stability=False
        ),
    }
    page = wcy.write_report(evaluations["default"], "report", name="Ring", command="again")
    evaluations["default"].to_csv("tables")
    return {
        "networks": {key: network(value) for key, value in readings.items()},
        "to_pandas": table(readings["untidy"].to_pandas()),
        "to_networkx": plain(list(readings["untidy"].to_networkx().edges(data=True))),
        "scores": {key: scores(value) for key, value in scorings.items()},
        "top_group": [wcy.top_group(scorings["default"]["wd"], *top) for top in ((), (4,), ("10%",), ("all",))],
        "cycle_basis": [table(wcy.cycle_basis(graph)), table(wcy.cycle_basis(graph, "max-tree", node="n3", top=2))],
        "spread": [
            spread(default := wcy.spread(graph, ["hub30", "hub18"])) | {"runs": default.runs},
            spread(wcy.spread(graph, ["hub30", "hub18"], runs=300, **SPREADING)),
            spread(wcy.spread(graph, ["n1"], beta=0.3, mu=1, runs=5000, rng=3)),
            spread(wcy.spread(EDGES.assign(weight=EDGES["weight"] / 1000), ["hub30"], beta="2x", runs=2000)),
        ],
        "select_group": {key: selection(value) for key, value in selections.items()},
        "evaluate": {key: evaluation(value) for key, value in evaluations.items()},
        "report": {"page": page.as_posix(), "files": files("report"), "tables": files("tables")},
        "failures": [
            failure(lambda: wcy.read_network("absent.csv")),
            failure(lambda: wcy.read_network("untidy.csv")),
            failure(lambda: wcy.read_network("repeats.csv", duplicates="error")),
            failure(lambda: wcy.scores(graph, "fame")),
            failure(lambda: wcy.spread(graph, ["nobody"])),
            failure(lambda: wcy.select_group(graph, 2, budget=3)),
            failure(lambda: wcy.Subgraph("Person", "KNOWS", negative="maybe")),
        ],
    }


def files(folder):
    return names(path.relative_to(folder).as_posix() for path in Path(folder).rglob("*.*"))


def wcycle(line):
    """The exit status and the standard output of a command. It runs in this process, which saves a second each."""
    output, sys.argv = io.StringIO(), ["wcycle", *shlex.split(line)]
    try:
        with contextlib.redirect_stdout(output), contextlib.redirect_stderr(io.StringIO()):
            runpy.run_module("wcycle_neo4j", run_name="__main__")
    except SystemExit as end:
        return end.code, output.getvalue()


def printed(line):
    """What a script could rely on in a command's output."""
    # Inverted weights used to turn betweenness round by default, which was a wrong result. The option still gives it.
    status, text = wcycle(f"{line} --length weight" if line.startswith("run") and "--invert-weights" in line else line)
    sampled = line.startswith(("spread", "select", "evaluate")) or "selected" in line
    if not text or "--format" not in line:
        # A table is for people, but the order of its headings is held.
        return {"status": status, "headings": {"columns": text.partition("\n")[0].split() if not sampled else []}}
    if "--format csv" in line:
        columns, *rows = csv.reader(io.StringIO(text))
        return {"status": status, "columns": columns, "rows": len(rows)}
    result = json.loads(text)
    if isinstance(result, list):
        rows = sorted(result, key=lambda row: row.get("group", "")) if line.startswith("evaluate") else result
        return {"status": status, "rows": [row_of(row, sampled) for row in rows]}
    held = {key: value for key, value in result.items() if key in ("nodes", "edges", "total_weight", "running")}
    tables = {key: [row_of(row, True) for row in result[key]] for key in ("members", "comparison") if key in result}
    return {"status": status, "keys": names(result), "settings": names(result.get("settings", ())), **held, **tables}


def options():
    commands = ["", *COMMANDS.split(), *(f"server {command}" for command in SERVER_COMMANDS.split())]
    helps = {command: wcycle(f"{command} --help") for command in commands}
    return {
        command: {"status": status, "options": names(set(re.findall(r"(?m)(?:^ +|/ |-h, )(--[a-z-]+)", text)))}
        for command, (status, text) in helps.items()
    }


FRIENDS = "--label Friend --relationship KNOWS"
STORED = f"""
    import ring.csv --name Stored
    score Stored --indicators wcycle,wd,wh,wc,wbc,rw2,wks --basis ensemble --walks 40 --length inverse --seed 3
    select Stored --top 2 --beta 0.1
    import repeats.csv --name "Odd `name"
    run {FRIENDS} --weight calls --id name --duplicates max --negative abs --default-weight 2
    select {FRIENDS} --budget 3 --cost fee --beta 0.1
    score {FRIENDS} --unweighted --prefix plain_ --indicators wd
"""
LINES = f"""
    --version
    inspect ring.csv --format json
    inspect untidy.csv --format csv --source to --target 1 --weight km --default-weight 1 --negative drop
    inspect untidy.csv --format json --weight km --default-weight 1 --negative abs --duplicates min
    inspect repeats.csv --format json --invert-weights
    inspect repeats.csv --format json --unweighted --no-header
    inspect legacy.txt --format json --encoding cp1252 --delimiter | --decimal . --no-header
    inspect square.csv --format json --input-format matrix
    inspect untidy.csv
    inspect absent.csv
    inspect ring.csv --no-such-option
    run --sample
    run --sample --format json
    run ring.csv --no-write --format json --top 4 --by wks --wks-alpha 2 --wks-beta 3 --indicators wd
    run ring.csv --name Ring --format json --top 5% --basis max-tree --length hops --exact
    import ring.csv --name Ring
    import repeats.csv --name Ring
    score Ring --indicators wcycle --indicators wd --basis ensemble --walks 10 --seed 4 --top 2 --format json
    score Ring
    top Ring
    top Ring --format csv
    top Ring --by wh --top 7 --format json
    top Ring --by wks
    top Ring --by wks --no-write --format json
    top Absent
    cycles Ring --format csv
    cycles Ring --node n3 --basis min-tree --top 3 --format json
    spread Ring --format csv
    spread Ring --by wd --top 2 --beta 0.1 --mu 1 --runs 4000 --seed 2 --format json
    spread Ring --nodes hubs.txt --encoding utf-8 --runs 4000 --format json
    spread Ring --nodes hubs.txt --per-node --format csv
    spread Ring --beta 7
    select Ring --format csv
    select Ring --budget 1e9 --no-write --precision 0.05 --memory 1 --include hub30 --beta 0 --format csv
    select Ring --top 2 --include n3 --exclude hubs.txt --beta 0.1 --mu 1 --format json
    top Ring --by selected --format json
    evaluate Ring --out evaluated --top 2 --runs 2000 --no-selected --no-stability --format json
    query --format csv
    query top_k --param label=Ring --format json
    query top_k --param label=Ring --param by=wd --param k=2 --format json
    query top_percent --param label=Ring --format json
    query node_scores --param label=Ring --param node=n3 --format json
    query overlap --param label=Ring --format json
    query group_links --param label=Ring --format csv
    query no_cycle --param label=Ring --format json
    query selected_group --param label=Ring --format json
    query --file count.cypher --param least=7 --format json
    query --cypher "MATCH (n:Ring) SET n.mine = 1"
    query --cypher "MATCH (n:Ring) SET n.wks = 1" --write
    score Ring --indicators wks
    score Ring --indicators wks --overwrite
    query --cypher "MATCH (n:Ring) SET n.mine = 1" --write
    drop Ring
    import repeats.csv --name Ring --replace
    import repeats.csv --name Ring --replace --force
    list --format csv
    drop Ring
    score {FRIENDS} --id name --weight calls --default-weight 9 --negative drop --invert-weights --no-write
    run {FRIENDS} --id name --weight calls --default-weight 9 --negative abs --invert-weights --no-write --format json
    top {FRIENDS} --by wd --format json
    top --label Friend
    drop {FRIENDS} --prefix plain_
    server status --format json
"""


def store():
    """Fill the database that later releases must open."""
    with wcy.connect() as db:
        db.cypher(
            """UNWIND $rows AS row MERGE (a:Friend {name: row[0]}) MERGE (b:Friend {name: row[1]})
            SET a.fee = 2, b.fee = 2 CREATE (a)-[:KNOWS {calls: row[2]}]->(b)""",
            {"rows": [*ROWS, ("n0", "n1", -9), ("n0", "n7", None)]},
            write=True,
        )
        db.import_network(nx.Graph([(1, "1b"), ("1b", (2, 3)), ((2, 3), 1), (7, 7)]), "Mixed")
    for line in STORED.strip().splitlines():
        assert wcycle(line.strip())[0] == 0, line


def stored():
    """All that `store` left, as the API shows it and as it lies in Neo4j."""
    seen = {}
    with wcy.connect() as db:
        seen["list"] = table(db.list())
        for name in db.list()["name"]:
            seen[name] = {"network": network(db.network(name)), "scores": scores(db.scores(name))}
        for name in ("Stored", wcy.Subgraph("Friend", "KNOWS")):
            seen[str(name)] |= {by: table(db.top(name, by=by)) for by in ("wcycle", "selected")}
        seen["cycles"] = table(db.cycles(wcy.Subgraph("Friend", "KNOWS", "calls", "name", ""), node="n3", top=3))
        seen["already stored"] = not db.import_network(EDGES, "Stored")
        seen["nodes"] = table(db.cypher("MATCH (n) RETURN labels(n), properties(n) ORDER BY elementId(n)"))
        seen["links"] = table(
            db.cypher("MATCH (a)-[r]->(b) RETURN elementId(a), r, elementId(b) ORDER BY elementId(r)")
        )
        seen["indexes"] = table(db.cypher("SHOW INDEXES YIELD name, state ORDER BY name"))
        seen["setting"] = table(db.cypher("SHOW SETTINGS 'db.transaction.timeout' YIELD value"))
    return seen


def database():
    with wcy.connect(None, username=None, password=None, database=None) as db:
        seen = {"imported": [db.import_network(EDGES, "Script", replace=False, force=False) for _ in range(2)]}
        seen["unwritten"] = [scores(db.score("Script", "wd", write=False)), list(db.scores("Script"))]
        seen["evaluate"] = evaluation(db.evaluate("Script", write=True, overwrite=False, **EVALUATING, **SPREADING))
        seen["stored by evaluate"] = scores(db.scores("Script"))
        seen["score"] = scores(db.score("Script", None, **SCORING, rng=1, write=True, overwrite=False))
        seen["top"] = [table(db.top("Script")), table(db.top("Script", 2, by="wd"))]
        seen["cycles"] = table(db.cycles("Script"))
        seen["select_group"] = selection(db.select_group("Script", 2, beta=0.1, write=True, **SELECTING))
        seen["query"] = table(db.query("top_k", label="Script", k=3))
        records = db.cypher("MATCH (r:WCycleNetwork {name: 'Script'}) RETURN r.format_version, keys(r)").iloc[0]
        seen["record"] = [int(records.iloc[0]), names(records.iloc[1])]
        # A program may also send a shipped query's text itself, with the parameters of its release.
        given = {"label": "Script", "by": "wcycle", "other": "wd", "k": 3, "percent": 9, "id": "id", "prefix": ""}
        given |= {"node": "n3", "relationship": "LINK", "indicators": ["wd"]}
        for name in ("top_k", "top_percent", "node_scores", "overlap", "group_links", "no_cycle", "selected_group"):
            text = (Path(wcy.__file__).parents[1] / "cypher" / f"{name}.cypher").read_text(encoding="utf-8")
            seen[f"{name}.cypher"] = table(db.cypher(text, given), sampled=name == "selected_group")
        db.score(wcy.Subgraph("Friend", "KNOWS", id="name", prefix="new_"), "wd")
        own = db.cypher("MATCH (r:WCycleNetwork {name: '(:Friend)new_'}) RETURN r.format_version, r.subgraph").iloc[0]
        seen["own record"] = [int(own.iloc[0]), sorted(json.loads(own.iloc[1]).items())]
        seen["failures"] = [failure(lambda: db.top("Absent")), failure(lambda: db.cypher("CREATE ()"))]
        db.drop("Script", force=False)
    return seen


def commands():
    seen = {line: printed(line) for line in map(str.strip, LINES.strip().splitlines())}
    seen["--version"] = seen["--version"]["status"]
    # More queries may be shipped.
    del seen["query --format csv"]["rows"]
    seen["report"] = files("evaluated")
    seen["server env"] = names(line.partition("=")[0] for line in wcycle("server env")[1].splitlines())
    with wcy.connect() as db:
        seen["left"] = table(db.list())
    os.environ["NEO4J_URI"] = "no address"
    seen["bad address"] = wcycle("list")[0]
    os.environ |= dict(line.split("=", 1) for line in wcycle("server env")[1].splitlines()) | {
        "NEO4J_PASSWORD": "wrong"
    }
    seen["bad password"] = wcycle("list")[0]
    return seen


if __name__ == "__main__":
    chosen = sys.argv[1:]
    for file, content in FILES.items():
        Path(file).write_bytes(content)
    print(json.dumps({program: globals()[program]() for program in chosen}))
