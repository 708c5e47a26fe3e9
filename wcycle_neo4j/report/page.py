"""One network's report: a page, its tables and its figures."""

import os
from importlib.metadata import version
from pathlib import Path

from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.files.spreadsheet import save_tables
from wcycle_neo4j.report import tables
from wcycle_neo4j.report.figures.captions import BEYOND_THE_PAPER, FIGURES
from wcycle_neo4j.report.figures.saving import save_figure
from wcycle_neo4j.report.html import render, writing_into
from wcycle_neo4j.report.protection_section import protection_section
from wcycle_neo4j.report.stability_section import stability_section
from wcycle_neo4j.report.style import in_order
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.spreading.models.base import described

_MEMBERS_SHOWN = 10
_MEMBERS_LISTED = 300


def write_report(
    evaluation: Evaluation, out: str | os.PathLike[str], *, name: str = "the network", command: str | None = None
) -> Path:
    """Write an evaluation as one page that works offline, with its tables and figures beside it.

    Parameters
    ----------
    evaluation : Evaluation
        What `evaluate` returned.
    out : str or path
        The folder for `index.html`, `tables/` and `figures/`. Other files in it are left alone.
    name : str, default 'the network'
        What the page calls the network.
    command : str, optional
        The command line that repeats the run, to show on the page.

    Returns
    -------
    pathlib.Path
        The page.

    Examples
    --------
    >>> import wcycle_neo4j as wcy
    >>> wcy.write_report(wcy.evaluate(graph), "report", name="Flights")  # doctest: +SKIP
    """
    folder = Path(out)
    specs = [spec for spec in (*FIGURES, *BEYOND_THE_PAPER) if spec.measure in evaluation]
    with writing_into(folder), progress.task("Writing the report", len(specs) + 1) as step:
        save_tables({**evaluation, "scores": evaluation.scores.reset_index()}, folder / "tables")
        step.advance()
        figures = []
        for spec in specs:
            figures.append((spec, save_figure(spec.draw({name: evaluation}), folder / "figures", spec.stem)))
            step.advance()
        members = tables.members(evaluation, _MEMBERS_LISTED)
        page = render(
            "report.html",
            evaluation.scores.columns,
            name=name,
            command=command,
            version=version("wcycle-neo4j"),
            answer=evaluation.verdict.split("\n"),
            sentences=evaluation.notes,
            used=evaluation.settings,
            model=described(evaluation.settings),
            groups=in_order(evaluation["comparison"]["group"]),
            comparison=tables.comparison(evaluation),
            first_members=members[:_MEMBERS_SHOWN],
            later_members=members[_MEMBERS_SHOWN:],
            stability=stability_section(evaluation, _MEMBERS_LISTED) if "stability" in evaluation else None,
            protection=protection_section(evaluation, _MEMBERS_LISTED) if "protection" in evaluation else None,
            figures=figures,
            overlap=tables.by_percent(evaluation, "overlap", "jaccard"),
            individuation=tables.by_percent(evaluation, "individuation", "individuation"),
            topology=tables.topology(evaluation),
            settings=tables.settings(evaluation),
            files=[*evaluation, "scores"],
        )
        # A name from the command line may hold bytes that are no text.
        (folder / "index.html").write_text(page, encoding="utf-8", errors="replace", newline="\n")
    return folder / "index.html"
