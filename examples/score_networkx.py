"""Score a NetworkX graph and print its influential group. Needs no server."""

import networkx as nx

import wcycle_neo4j as wcy

graph = nx.les_miserables_graph()
table = wcy.scores(graph)
group = wcy.top_group(table["wcycle"], "3%")
print(table.loc[group])

result = wcy.spread(graph, group, beta="1.5x", mu=0.5, runs=1000)
low, high = result.interval
print(f"They reach {result.mean:.1f} of {len(graph)} nodes (95%: {low:.1f} to {high:.1f}).")
