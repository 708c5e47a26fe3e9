"""What the paper claims, in our words and no wider than the paper puts it, and what it leaves out."""

from collections.abc import Mapping
from functools import partial

from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.indicators import INDICATORS
from wcycle_neo4j.paper import ranking_checks, spread_checks
from wcycle_neo4j.paper.evaluations import Results
from wcycle_neo4j.paper.findings import Claim, Finding
from wcycle_neo4j.spreading.starters import RANDOM

PAPER_CLAIMS = (
    Claim(
        "correlation",
        "Figure 2",
        "WD, WH and WC rank nodes most alike, WBC is least like the rest, and WCycle lies between.",
        ranking_checks.correlation,
    ),
    Claim(
        "overlap",
        "Table 2",
        "WCycle's top 3%, 5% and 10% share the fewest nodes with the other indicators' groups.",
        ranking_checks.overlap,
    ),
    Claim(
        "individuation",
        "Table 3",
        "No benchmark tells more top nodes apart than WCycle, on the four networks where the paper has it first.",
        ranking_checks.individuation,
    ),
    Claim(
        "shared ranks",
        "Figure 3",
        "No benchmark leaves fewer of the top 30% sharing a rank than WCycle.",
        ranking_checks.shared_ranks,
    ),
    Claim(
        "inner links",
        "Figure 4",
        "On Bible, WCycle's top 20 and top 50 have the fewest edges among themselves.",
        ranking_checks.few_links,
    ),
    Claim(
        "distance",
        "Figure 5",
        "WCycle's nodes lie furthest apart, at 1% to 5% (on USAir at 1% and 2%).",
        ranking_checks.distance,
    ),
    Claim(
        "spread by size",
        "Figure 6",
        "WCycle's group spreads further than every benchmark's, at 1% to 5% (on USAir from 3%).",
        spread_checks.spread_by_size,
    ),
    Claim(
        "growth",
        "Figure 6",
        "The benchmarks level off: from 1% to 5%, WCycle's mean spread grows the most.",
        spread_checks.growth,
    ),
    Claim(
        "spread by rate",
        "Figure 7",
        "WCycle's top 3% spreads further than every benchmark's, at 1 to 3 times the threshold.",
        spread_checks.spread_by_beta,
    ),
    Claim(
        "similarity",
        "Figure 8",
        "WCycle's nodes have the least alike neighbourhoods, at 1% to 5%.",
        ranking_checks.similarity,
    ),
    Claim(
        "similarity and spread",
        "Figure 9",
        "A top 5% with more alike neighbourhoods tends to have a lower mean spread.",
        spread_checks.similarity_against_spread,
    ),
    Claim(
        "least alike and furthest",
        "Figure 9",
        "WCycle's top 5% is both the least alike and the one that spreads furthest.",
        spread_checks.least_alike_and_furthest,
    ),
    Claim(
        "cost",
        "Figure 10",
        "For the cost of any benchmark's group, WCycle spreads further (on all networks but USAir).",
        spread_checks.cost,
    ),
)
RANDOM_CLAIMS = (
    Claim(
        "spread against random",
        None,
        "WCycle's top 3% spreads further than as many nodes drawn at random.",
        partial(spread_checks.spread_against, RANDOM),
    ),
    Claim(
        "distance against random",
        None,
        "WCycle's top 3% lies further apart than as many nodes drawn at random.",
        spread_checks.distance_against_random,
    ),
    Claim(
        "cost against random",
        None,
        "WCycle's top 3% costs less than as many nodes drawn at random.",
        spread_checks.cost_against_random,
    ),
)


def judge(evaluations: Mapping[str, Evaluation]) -> list[Finding]:
    """A finding on every claim, from the evaluations of the paper's networks."""
    return judge_tables(
        {
            network: {**evaluation, "inner_links": ranking_checks.inner_links(evaluation)}
            for network, evaluation in evaluations.items()
        }
    )


def judge_tables(results: Results) -> list[Finding]:
    claims = (*PAPER_CLAIMS, *RANDOM_CLAIMS, *map(_claim_against, _further_groups(results)))
    return [Finding(claim, list(claim.check(results))) for claim in claims]


def _further_groups(results: Results) -> list[str]:
    """The groups, evaluated on every network, that come from neither an indicator nor chance."""
    everywhere = set.intersection(*(set(tables["comparison"]["group"]) for tables in results.values()))
    return sorted(everywhere - {*INDICATORS, RANDOM})


def _claim_against(group: str) -> Claim:
    statement = f"WCycle's top 3% spreads further than the {group} group of the same size."
    return Claim(f"spread against {group}", None, statement, partial(spread_checks.spread_against, group))
