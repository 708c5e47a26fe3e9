"""Download the paper's six networks into a folder, as CSV files that `wcycle import` reads."""

import argparse
import sys
from pathlib import Path

from wcycle_neo4j import WCycleError
from wcycle_neo4j.paper.archive import fetch_networks
from wcycle_neo4j.paper.dataset import FILE_NAMES
from wcycle_neo4j.runtime.terminal import progress_shown


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to put the six files; files of the same names are replaced")
    folder = parser.parse_args().folder
    try:
        with progress_shown():
            fetch_networks(folder)
    except (WCycleError, OSError) as error:
        sys.exit(f"Error: {error}")
    for name in FILE_NAMES.values():
        print(folder / name)


if __name__ == "__main__":
    main()
