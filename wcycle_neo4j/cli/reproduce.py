"""The command that reproduces the paper."""

from pathlib import Path
from typing import Annotated

import wcycle_neo4j as wcy
from wcycle_neo4j import options
from wcycle_neo4j.cli.output import print_table
from wcycle_neo4j.cli.parameters import Format, Out, Runs, Seed, Selected, option
from wcycle_neo4j.progress import log


def reproduce(
    *,
    out: Out,
    data: Annotated[Path | None, option("DIR", "The authors' six CSV files; by default they are downloaded.")] = None,
    runs: Runs = 3000,
    seed: Seed = options.DEFAULT_SEED,
    selected: Selected = True,
    name_prefix: Annotated[str, option("TEXT", "Put before each network's name in the database.")] = "Paper_",
    output_format: Format = "table",
) -> None:
    """Redo the paper's tables and figures, and judge each of its claims.

    \b
    Examples:  wcycle reproduce --out paper
               wcycle reproduce --out paper --data Dataset --runs 300
    """
    from wcycle_neo4j.paper.claims import judge
    from wcycle_neo4j.paper.dataset import find_dataset
    from wcycle_neo4j.paper.download import fetch_networks
    from wcycle_neo4j.paper.results import evaluate_all
    from wcycle_neo4j.paper.verdicts import verdict_table
    from wcycle_neo4j.report.html import require_writable
    from wcycle_neo4j.report.reproduction import write_reproduction

    dataset = find_dataset(data or fetch_networks())
    require_writable(out)
    with wcy.connect() as database:
        evaluations = evaluate_all(database, dataset, name_prefix, runs, seed, selected)
    findings = judge(evaluations)
    page = write_reproduction(evaluations, findings, out, altered=dataset.altered, prefix=name_prefix)
    verdicts = verdict_table(findings)
    # Whole sentences would make the lines too wide for a terminal.
    print_table(
        verdicts.drop(columns=["statement", "exceptions"]) if output_format == "table" else verdicts, output_format
    )
    log.info(f"The report is {page}")
