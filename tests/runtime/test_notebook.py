"""A real Jupyter kernel."""

import networkx as nx
import pytest
from jupyter_client.manager import start_new_kernel

import wcycle_neo4j as wcy

WORK = """
import time
from wcycle_neo4j.runtime import progress
with progress.task("Slow <work>", 4) as step:
    step.advance()
    time.sleep(2)
with progress.task("Quick work"):
    pass
"""


def test_long_work_shows_a_bar_that_goes_away():
    manager, client = start_new_kernel()
    messages = []
    try:
        client.execute_interactive(WORK, output_hook=messages.append, timeout=120)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    shown = [message["content"]["data"]["text/html"] for message in messages if "display" in message["msg_type"]]
    assert '<progress value="0.250"></progress> Slow &lt;work&gt;' in shown[0]
    assert shown[-1] == "" and "Quick" not in "".join(shown)
    assert [message["msg_type"] for message in messages].count("display_data") == 1


@pytest.mark.parametrize(
    ("work", "verdict"),
    [
        (
            lambda graph: wcy.select_group(graph, 14, beta=1),
            "Chose 14 nodes. In 16,384 fresh outbreaks the group reaches 20.0",
        ),
        (lambda graph: wcy.protect_group(graph, 1, sources=[1], beta=1), "1.00 nodes are infected in place of 20.0"),
        (lambda graph: wcy.spread(graph, None, beta=1), "An outbreak from one node at random reaches 20.0 of 20 nodes"),
        (lambda graph: wcy.evaluate(graph, beta=1, runs=2, stability=False, protection=False), "All the groups tie"),
    ],
)
def test_a_result_displays_as_its_verdict_and_a_short_table(work, verdict):
    result = work(nx.relabel_nodes(nx.star_graph(19), {0: "<hub>"}))
    page = result._repr_html_()
    assert verdict in result.verdict and verdict in page
    assert 2 <= page.count("<tr") <= 13
    assert "<hub>" not in page and ("&lt;hub&gt;" in page) == hasattr(result, "members")
