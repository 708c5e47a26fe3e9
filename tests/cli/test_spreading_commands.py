import json

import networkx as nx
import pandas as pd
import pytest

import wcycle_neo4j as wcy

GRAPH = nx.les_miserables_graph()


def test_spread_by_indicator_and_from_a_file(wcycle, db, name, tmp_path):
    db.import_network(GRAPH, name)
    expected = wcy.spread(GRAPH, wcy.top_group(db.score(name, "wd")["wd"], 5), beta="2x", mu=0.8, rng=3)
    settings = ["--beta", "2x", "--mu", "0.8", "--seed", "3", "--format", "json"]
    group, chance = json.loads(wcycle("spread", name, "--by", "wd", "--top", "5", *settings).stdout)
    assert (group["mean"], group["low"], group["high"]) == (expected.mean, *expected.interval)
    assert (chance["group"], chance["size"]) == ("random", 5)

    (tmp_path / "group.csv").write_text(wcycle("top", name, "--by", "wd", "--top", "5", "--format", "csv").stdout)
    chances = json.loads(wcycle("spread", name, "--nodes", tmp_path / "group.csv", "--per-node", *settings).stdout)
    assert {row["id"]: row["probability"] for row in chances} == expected.probability.to_dict()


def test_evaluate_uses_stored_scores_and_computes_the_missing(wcycle, db, name, tmp_path):
    db.import_network(GRAPH, name)
    db.score(name, "wcycle", basis="max-tree")
    done = wcycle("evaluate", name, "--out", tmp_path, "--top", "10%")
    expected = wcy.evaluate(GRAPH, wcy.scores(GRAPH, basis="max-tree"), top="10%")["comparison"]
    written = pd.read_csv(tmp_path / "tables" / "comparison.csv")
    assert list(written["group"]) == list(expected["group"])
    assert list(written["spread"]) == pytest.approx(list(expected["spread"]))
    assert "furthest" in done.stdout
    assert f"wcycle evaluate {name}" in (tmp_path / "index.html").read_text(encoding="utf-8")
    pd.testing.assert_frame_equal(db.scores(name), wcy.scores(GRAPH, basis="max-tree"))
