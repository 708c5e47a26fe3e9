"""From a contact list to whom to protect. No server is needed.

python examples/protect_contacts.py [FILE TIME_COLUMN]
"""

import sys

import numpy as np
import pandas as pd

import wcycle_neo4j as wcy


def made_up_ward():
    """Five days on four wards of twelve patients. Each has a nurse, and one porter goes round them all."""
    rng, rows = np.random.default_rng(1), []
    for hour in pd.date_range("2024-03-04", periods=5 * 24, freq="h"):
        for ward in "ABCD":
            first, second, third = (f"{ward}{bed}" for bed in rng.choice(12, 3, replace=False))
            rows += [(f"nurse {ward}", first, hour), (second, third, hour)]
        rows.append(("porter", f"{rng.choice(list('ABCD'))}{rng.integers(12)}", hour))
    return pd.DataFrame(rows, columns=["source", "target", "time"])


if len(sys.argv) > 2:
    network = wcy.read_network(sys.argv[1], time=sys.argv[2], directed=False)
else:
    network = wcy.Network.from_pandas(made_up_ward(), time="time", directed=False)

# Each contact transmits with a chance of 20%, and a case stays infectious for two days on average.
guard = wcy.protect_group(network, 3, beta=0.2, duration="2d")
print(network, guard.members, guard.comparison[["group", "spread"]], sep="\n\n")
