"""Writes the reproduction: the page, the tables as CSV and the figures."""

from collections import Counter
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.files.spreadsheet import save_tables
from wcycle_neo4j.paper import published
from wcycle_neo4j.paper.evaluations import PAPER_RUNS
from wcycle_neo4j.paper.findings import Finding, case_table, verdict_table
from wcycle_neo4j.paper.toy import TOY
from wcycle_neo4j.report.figures.captions import FIGURES, FigureSpec
from wcycle_neo4j.report.figures.saving import SavedFigure, save_figure
from wcycle_neo4j.report.html import render, writing_into
from wcycle_neo4j.report.style import STYLES, in_order, label
from wcycle_neo4j.runtime import progress

_TABLE_TITLES = {
    1: "The networks",
    2: "Mean Jaccard overlap of an indicator's top 5% with those of the other five",
    3: "Distinct scores among the top 30% (USAir: 50%), as a share of those nodes",
}


def write_reproduction(
    evaluations: Mapping[str, Evaluation],
    findings: Sequence[Finding],
    folder: Path,
    *,
    altered: Sequence[str],
    prefix: str,
) -> Path:
    """Returns the page. `altered` names the networks not read from the authors' bytes."""
    compared = {table.number: published.beside_published(table, evaluations) for table in published.TABLES}
    tables = {f"table{number}": cells for number, cells in compared.items()}
    tables |= {"verdicts": verdict_table(findings), "cases": case_table(findings)}
    on_paper = [finding for finding in findings if finding.claim.source]
    page = folder / "index.html"
    with writing_into(folder):
        save_tables(tables, folder / "tables")
        for network, evaluation in evaluations.items():
            evaluation.to_csv(folder / "tables" / network)
        text = render(
            "reproduction.html",
            on_paper=on_paper,
            left_out=[finding for finding in findings if not finding.claim.source],
            tally=Counter(finding.verdict for finding in on_paper),
            tables=[_table_view(table, compared[table.number]) for table in published.TABLES],
            spreads=_spreads(evaluations),
            figures=_write_figures(evaluations, folder / "figures"),
            notes=[f"{network}: {note}" for network, evaluation in evaluations.items() for note in evaluation.notes],
            altered=altered,
            names=[prefix + network for network in evaluations],
            settings=next(iter(evaluations.values())).settings,
            paper_runs=PAPER_RUNS,
            version=version("wcycle-neo4j"),
        )
        page.write_text(text, encoding="utf-8")
    return page


def _write_figures(evaluations: Mapping[str, Evaluation], folder: Path) -> list[tuple[FigureSpec, SavedFigure]]:
    specs, saved = (TOY, *FIGURES), []
    with progress.task("Drawing the figures", len(specs)) as step:
        for spec in specs:
            saved.append((spec, save_figure(spec.draw(evaluations), folder, spec.stem)))
            step.advance()
    return saved


def _table_view(table: published.PublishedTable, cells: pd.DataFrame) -> dict[str, Any]:
    rows: dict[str, list[dict[str, str]]] = {}
    for cell in cells.itertuples():
        digits = f",.{table.decimals[cell.column]}f"
        rows.setdefault(cell.network, []).append(
            {
                "ours": format(cell.ours, digits),
                "published": format(cell.published, digits),
                "agreement": cell.agreement,
            }
        )
    return {
        "number": table.number,
        "title": _TABLE_TITLES[table.number],
        "columns": [label(name) if name in STYLES else name.replace("_", " ").capitalize() for name in table.decimals],
        "rows": rows,
        "cells": len(cells),
        "agreeing": int((cells["agreement"] != published.DIFFERS).sum()),
        "largest": cells["difference"].abs().max(),
    }


def _spreads(evaluations: Mapping[str, Evaluation]) -> pd.DataFrame:
    """The nodes reached at the main setting: a row for each group, a column for each network."""
    spreads = pd.DataFrame(
        {network: evaluation["comparison"].set_index("group")["spread"] for network, evaluation in evaluations.items()}
    )
    return (
        spreads.loc[in_order(spreads.index)]
        .map("{:,.1f}".format, na_action="ignore")
        .rename_axis("Group")
        .reset_index()
    )
