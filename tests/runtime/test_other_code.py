"""Using the library does not change how other code in the process behaves."""

import os
import subprocess
import sys

PROGRAM = """
import gc, logging, os, random, signal, sys, threading, warnings
import matplotlib.figure, neo4j, networkx as nx, numba, numpy as np, openpyxl, pandas as pd, requests
import scipy.spatial, scipy.stats
from numba.core import event
from numba.experimental import jitclass

def state():
    loggers = [logging.getLogger(name) for name in (None, "neo4j", "neo4j.notifications", "numba", "py.warnings")]
    return {
        "logging": [(log.level, log.propagate, log.handlers[:], log.filters[:]) for log in loggers],
        "warnings": (warnings.filters[:], warnings.showwarning),
        "signals": [signal.getsignal(number) for number in signal.valid_signals()],
        "hooks": (sys.excepthook, threading.excepthook, sys.stdout, sys.stderr, sys.getrecursionlimit()),
        "process": (dict(os.environ), os.getcwd(), gc.get_threshold(), gc.isenabled()),
        "randomness": (random.getstate(), np.random.get_state()[1].tolist(), np.random.get_state()[2]),
        "numpy": (np.geterr(), np.get_printoptions()),
        "pandas": pd.describe_option(_print_desc=False),
        "matplotlib": dict(dict.items(matplotlib.rcParams)),
        "numba": {name: value for name, value in vars(numba.config).items() if name.isupper()},
        "numba's listeners": {kind: listeners[:] for kind, listeners in event._registered.items() if listeners},
    }

# Libraries set themselves up at their first use.
numba.njit(lambda: np.zeros(1))()
before = state()
import wcycle_neo4j as wcy
graph = nx.karate_club_graph()
wcy.Network.from_networkx(graph).to_pandas().to_excel("club.xlsx", index=False)
with wcy.connect() as db:
    db.import_network(wcy.read_network("club.xlsx"), sys.argv[1])
    db.score(sys.argv[1], basis="max-tree")
    db.select_group(sys.argv[1], 2, precision=0.1)
    wcy.write_report(db.evaluate(sys.argv[1], stability=False, selected=False), "report")
changed = {key: (before[key], value) for key, value in state().items() if value != before[key]}
assert not changed, changed

@jitclass([("count", numba.int64)])
class Counter:
    def __init__(self):
        self.count = 7

assert Counter().count == 7
"""


def test_the_state_of_the_process_is_left_alone(server, name, tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, name], env=os.environ | server.environment(), cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
