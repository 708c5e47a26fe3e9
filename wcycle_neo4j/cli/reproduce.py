"""The command that reproduces the paper."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import wcycle_neo4j as wcy
from wcycle_neo4j.cli.output import print_table
from wcycle_neo4j.cli.parameters import Format, Out, flag, valued
from wcycle_neo4j.options import count_from
from wcycle_neo4j.runtime.progress import log


def reproduce(
    *,
    out: Out,
    data: Annotated[Path | None, valued("DIR", "The authors' six CSV files; by default they are downloaded.")] = None,
    runs: Annotated[
        int, valued("NUMBER", "How many outbreaks to simulate.", check=partial(count_from(2), "runs"))
    ] = 3000,
    seed: Annotated[int, typer.Option(metavar="NUMBER", min=0, help="The same seed gives the same result.")] = 1,
    selected: Annotated[bool, flag("--selected/--no-selected", "Show the greedily selected group too.")] = True,
    name_prefix: Annotated[str, valued("TEXT", "Put before each network's name in the database.")] = "Paper_",
    output_format: Format = "table",
) -> None:
    """Redo the paper's tables and figures, and judge each of its claims.

    \b
    Examples:  wcycle reproduce --out paper
               wcycle reproduce --out paper --data Dataset --runs 300
    """
    from wcycle_neo4j.paper.archive import fetch_networks
    from wcycle_neo4j.paper.claims import judge
    from wcycle_neo4j.paper.dataset import find_dataset
    from wcycle_neo4j.paper.evaluations import evaluate_all
    from wcycle_neo4j.paper.findings import verdict_table
    from wcycle_neo4j.paper.reproduction_page import write_reproduction
    from wcycle_neo4j.report.html import require_writable

    dataset = find_dataset(data or fetch_networks())
    require_writable(out)
    with wcy.connect() as database:
        evaluations = evaluate_all(database, dataset, name_prefix, runs=runs, rng=seed, selected=selected)
    findings = judge(evaluations)
    page = write_reproduction(evaluations, findings, out, altered=dataset.altered, prefix=name_prefix)
    verdicts = verdict_table(findings)
    # Whole sentences would make the lines too wide for a terminal.
    print_table(
        verdicts.drop(columns=["statement", "exceptions"]) if output_format == "table" else verdicts, output_format
    )
    log.info(f"The report is {page}")
