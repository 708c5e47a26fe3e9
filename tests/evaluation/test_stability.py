import networkx as nx
from graphs import random_graph

import wcycle_neo4j as wcy


def test_only_patons_group_depends_on_order_when_weights_are_distinct(tmp_path):
    evaluation = wcy.evaluate(
        random_graph(300, 1500, seed=1, weights=range(1, 10**6, 7)), top=15, selected=False, protection=False
    )
    overlap = evaluation["stability"].query("change == 'row order'").set_index("basis")["jaccard"]
    assert overlap.pop("paton") < 0.2
    assert overlap.to_dict() == {"max-tree": 1, "min-tree": 1, "ensemble": 1}
    assert 0.2 < evaluation["stability"].iloc[-1]["jaccard"] < 1
    assert evaluation["firmness"].query("evaluated")["id"].sort_values().tolist() == sorted(
        wcy.top_group(evaluation.scores["wcycle"], 15)
    )
    assert "score with `basis=&#39;ensemble&#39;`" in wcy.write_report(evaluation, tmp_path).read_text(encoding="utf-8")


def test_the_node_on_every_cycle_is_firm_and_its_equal_neighbours_are_not():
    firmness = wcy.evaluate(nx.windmill_graph(6, 3), top=3)["firmness"]
    assert firmness.query("firm")[["id", "top_share"]].values.tolist() == [[0, 1]]
