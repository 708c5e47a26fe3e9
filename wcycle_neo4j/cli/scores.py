"""The commands that compute scores and look at them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Annotated, Any

import wcycle_neo4j as wcy
from wcycle_neo4j.cli.networks import read_to_store, store
from wcycle_neo4j.cli.output import print_table
from wcycle_neo4j.cli.parameters import (
    By,
    Format,
    NoWrite,
    OwnGraphOptions,
    Reading,
    Storing,
    Target,
    Top,
    choice,
    valued,
)
from wcycle_neo4j.cli.warm_up import compiling_meanwhile
from wcycle_neo4j.errors import InputError, flag_of
from wcycle_neo4j.indicators import INDICATORS, OUT_STRENGTH, TREE_BASES, ScoreOptions, indicator_names
from wcycle_neo4j.options import ShowOptions, WriteOptions, given, parse_top, suggested
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import CHOSEN_BY

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Ranking(ShowOptions):
    """What `run` and `score` compute, and which group they print."""

    indicators: Annotated[
        list[str] | None,
        valued("LIST", "Which to compute, such as wcycle,wd. By default the paper's six, and wd_out if directed."),
    ] = None
    by: Annotated[str | None, choice("--by", list(INDICATORS), "The indicator to rank by; wcycle if computed.")] = None
    top: Top = None

    @cached_property
    def names(self) -> list[str]:
        return indicator_names(",".join(self.indicators) if self.indicators else None)

    def on(self, is_directed: bool) -> "Ranking":
        """A directed network gets its plain rival too, unless the user names the indicators."""
        return replace(self, indicators=[*self.names, OUT_STRENGTH]) if is_directed and not self.indicators else self

    @property
    def key(self) -> str:
        return self.by or ("wcycle" if "wcycle" in self.names else self.names[0])


def run(
    *,
    reading: Reading,
    ranking: Ranking,
    output_format: Format = "table",
    storing: Storing,
    scoring: ScoreOptions,
    own: OwnGraphOptions,
    writing: WriteOptions,
) -> None:
    """Import a file, score it, store the scores and print the group.

    \b
    Examples:  wcycle run --sample
               wcycle run flights.csv --top 10 --basis max-tree
               wcycle run --label Person --relationship KNOWS --weight calls --id name
               wcycle run --label Person --label Firm --relationship CALLS --relationship MAILS --directed
    """
    from wcycle_neo4j.indicators.groups import top_table
    from wcycle_neo4j.network.node_properties import beside_ids, chosen_properties

    ranking = ranking.on(reading.is_directed)
    names = [*ranking.names, ranking.key]
    if given(own).keys() - given(reading).keys():
        if stray := [*(given(reading).keys() - given(own).keys()), *given(storing)]:
            what = "a FILE" if "file" in stray else flag_of(stray[0])
            raise InputError(f"--label and its options name a graph of your own; {what} does not fit.")
        own.subgraph()
        with wcy.connect() as database:
            graph = own.graph_to_score(database)
            group = _scored_group(database, graph, ranking.on(graph.is_directed), given(scoring), writing)
    elif writing.write:
        network, name = read_to_store(reading, storing)
        with compiling_meanwhile():
            database = wcy.connect()
        with database:
            store(database, network, name, storing)
            group = _scored_group(database, name, ranking, given(scoring), writing)
    else:
        network = read_to_store(reading, storing)[0]
        shown = chosen_properties(network.node_properties, ranking.show, "show")
        group = beside_ids(top_table(wcy.scores(network, names, **given(scoring)), ranking.top, ranking.key), shown)
    print_table(group, output_format)
    if ranking.key == "wcycle" and scoring.basis == "paton":
        log.info(
            "This group depends on the input's order: --basis ensemble gives a stable one, "
            "and `wcycle select` one that spreads further."
        )


def score(
    *, target: Target, ranking: Ranking, scoring: ScoreOptions, writing: WriteOptions, output_format: Format = "table"
) -> None:
    """Compute scores and write them to the nodes.

    With --top, --by, --show or --no-write it prints the group too.

    \b
    Examples:  wcycle score Flights --indicators wcycle,wd --basis max-tree
               wcycle score --label Person --relationship KNOWS --weight calls --no-write
    """
    _ = ranking.names
    with wcy.connect() as database:
        graph = target.graph_to_score(database) if target.name is None else target.name
        ranking = ranking.on(database.describe(graph)["directed"] if isinstance(graph, str) else graph.is_directed)
        if ranking.top or ranking.by or ranking.show or not writing.write:
            print_table(_scored_group(database, graph, ranking, given(scoring), writing), output_format)
            return
        table = database.score(graph, ranking.names, **given(scoring), **given(writing))
    log.info(f"Stored {', '.join(getattr(graph, 'prefix', '') + name for name in table)} on {len(table):,} nodes.")
    log.info(f"Next: {suggested('top', graph, by=ranking.key)}")


def _scored_group(
    database: "wcy.Database",
    graph: "str | wcy.Subgraph",
    ranking: Ranking,
    scoring: dict[str, Any],
    writing: WriteOptions,
) -> "pd.DataFrame":
    from wcycle_neo4j.indicators.groups import top_table

    names, by, with_names = ranking.names, ranking.key, namer(database, graph, ranking.show)
    # Ranking by an indicator is no request to replace its stored scores.
    if writing.write and by not in names and by in database.describe(graph)["results"]:
        database.score(graph, names, **scoring, **given(writing))
        table = database.scores(graph).assign(**database.score(graph, by, **scoring, write=False))
        log.info(f"{by} was computed for this ranking only. To store it, name it in --indicators.")
        return with_names(top_table(table, ranking.top, by))
    table = database.score(graph, [*names, by], **scoring, **given(writing))
    return with_names(database.top(graph, ranking.top, by=by) if writing.write else top_table(table, ranking.top, by))


def namer(
    database: "wcy.Database", graph: "str | wcy.Subgraph", show: Sequence[str]
) -> "Callable[[pd.DataFrame], pd.DataFrame]":
    """Puts properties beside a table's ids. They are fetched now, so that a wrong name shows before the long part."""
    if not show:
        return lambda table: table
    from wcycle_neo4j.network.node_properties import beside_ids

    return partial(beside_ids, properties=database.node_properties(graph, show))


def top(
    *,
    target: Target,
    by: By = None,
    top: Top = None,
    shown: ShowOptions,
    no_write: NoWrite = False,
    output_format: Format = "table",
) -> None:
    """Print the top group from the stored scores.

    \b
    Example:  wcycle top Flights --by wd --top 10 --format csv
    """
    from wcycle_neo4j.database.ranking import NotStored

    with wcy.connect() as database:
        try:
            group = database.top(target.graph, top, by=by or "wcycle", show=shown.show)
        except NotStored:
            if not no_write or by in CHOSEN_BY:
                raise
            group = namer(database, target.graph, shown.show)(computed_group(database.network(target.graph), top, by))
    print_table(group, output_format)


def computed_group(network: "wcy.Network", top: str | None, by: str | None) -> "pd.DataFrame":
    from wcycle_neo4j.indicators.groups import top_table

    return top_table(wcy.scores(network, by or "wcycle"), top, by or "wcycle")


def cycles(
    target: Target,
    node: Annotated[str | None, valued("ID", "Only the cycles through this node.")] = None,
    basis: Annotated[
        str | None, choice("--basis", ("paton", *TREE_BASES), "By default that of the stored WCycle.")
    ] = None,
    top: Annotated[
        str | None,
        valued("3%|10|all", "How many to list; by default 20 in a table, else all.", check=parse_top),
    ] = None,
    output_format: Format = "table",
) -> None:
    """List the basic cycles, heaviest first: why a node scores as it does.

    \b
    Example:  wcycle cycles LesMiserables --node Valjean
    """
    top = top or ("20" if output_format == "table" else "all")
    with wcy.connect() as database:
        print_table(database.cycles(target.graph, basis, node=node, top=top), output_format)
