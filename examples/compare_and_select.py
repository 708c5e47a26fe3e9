"""Compare the indicators on your own file, then choose a better group for the price of WCycle's. Needs no server.

python examples/compare_and_select.py edges.csv report
"""

import sys

import wcycle_neo4j as wcy

if len(sys.argv) != 3:
    sys.exit("Usage: compare_and_select.py FILE REPORT_FOLDER")
network = wcy.read_network(sys.argv[1])

evaluation = wcy.evaluate(network, top="5%")
comparison = evaluation["comparison"].set_index("group")
print(comparison[["spread", "low", "high", "cost"]])
print("The report is", wcy.write_report(evaluation, sys.argv[2]))

selection = wcy.select_group(network, budget=comparison["cost"]["wcycle"])
print(f"For the same cost, {len(selection.nodes)} selected nodes reach {selection.spread.mean:.1f}.")
