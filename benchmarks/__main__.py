"""The one command: runs the chosen benchmarks and prints a table for each."""

import argparse
import os
import platform
from pathlib import Path

import pandas as pd

from benchmarks import contacts, database, groups, protecting, scoring, selecting_at_scale, spreading
from benchmarks.inputs import Inputs

BENCHMARKS = {
    "wcycle": scoring.wcycle,
    "wcycle-large": scoring.wcycle_large,
    "wbc": scoring.betweenness,
    "voterank": scoring.voterank,
    "spread": spreading.spread,
    "spread-eon": spreading.spread_eon,
    "select": spreading.select,
    "select-directed": spreading.select_directed,
    "select-large": selecting_at_scale.select_large,
    "evaluate-large": selecting_at_scale.evaluate_large,
    "protect": protecting.protect,
    "block": protecting.block,
    "protect-large": protecting.protect_large,
    "spread-timed": contacts.spread_timed,
    "choose-timed": contacts.choose_timed,
    "timed-large": contacts.timed_large,
    "reading": scoring.reading,
    "growth": scoring.growth,
    "first-answer": database.first_answer,
    "gds": database.gds,
    "large": database.large,
    "capped": database.capped,
    "groups": groups.three_ways,
    "budgets": groups.budgets,
}


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"by default all of: {', '.join(BENCHMARKS)}")
    parser.add_argument("--data", type=Path, help="the paper's six CSV files; by default they are downloaded")
    parser.add_argument("--directed", type=Path, help="NetHEPT.txt, Wiki-Vote.txt and EmailCore.txt")
    parser.add_argument("--timed", type=Path, help="hospital.tsv.gz and high_school_2012.tsv.gz")
    parser.add_argument("--edges", type=int, default=10_000_000, help="the size of the large network")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"no such benchmark: {', '.join(unknown)}")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    lacking = ["select-directed", "block"] * (not arguments.directed)
    lacking += ["spread-timed", "choose-timed"] * (not arguments.timed)
    with Inputs(arguments.data, arguments.edges, arguments.directed, arguments.timed) as inputs:
        for name in arguments.names or [name for name in BENCHMARKS if name not in lacking]:
            print(f"\n{name}: {BENCHMARKS[name].__doc__}", flush=True)
            table = pd.DataFrame(BENCHMARKS[name](inputs))
            print(table.to_string(index=False, na_rep="", float_format=lambda value: f"{value:.4g}"), flush=True)


if __name__ == "__main__":
    main()
