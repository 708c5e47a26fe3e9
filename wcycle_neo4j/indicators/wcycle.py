"""WCycle over the basis that the options name. `cycles/sums.py` has its formula."""

from wcycle_neo4j.errors import option
from wcycle_neo4j.indicators import INDICATORS, CycleOptions, IndicatorResult
from wcycle_neo4j.indicators.cycles.ensemble import WANTED_AGREEMENT, ensemble
from wcycle_neo4j.indicators.cycles.sums import cycle_adder, wcycle_scores
from wcycle_neo4j.indicators.rounding import rounded
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import DEFAULT_TOP, group_size
from wcycle_neo4j.runtime import progress


def wcycle(network: Network, options: CycleOptions) -> IndicatorResult:
    if options.basis == "ensemble":
        scores = _ensemble(network, options)
    else:
        values, cycle_count = wcycle_scores(network.adjacency, cycle_adder(network, options.basis, options.find_forest))
        scores = IndicatorResult(values, {"basis": options.basis, "cycles": cycle_count})
    if not scores.details["cycles"]:
        progress.log.warning(
            "The network is a forest: it has no cycle, so WCycle is 0 for every node and its group is "
            "merely the first nodes. Rank by another indicator, such as wd."
        )
    return scores


def _ensemble(network: Network, options: CycleOptions) -> IndicatorResult:
    result = ensemble(network, group_size(DEFAULT_TOP, network.node_count), options.walks, options.seed)
    finding = (
        f"The ensemble has {result.walks:,} walks. Its two halves agree on the top {DEFAULT_TOP} "
        f"by a Jaccard of {result.agreement:.2f}."
    )
    if options.walks is None and result.agreement < WANTED_AGREEMENT:
        progress.log.warning(
            f"{finding} The cap on work came before {WANTED_AGREEMENT}; {option('walks')} goes further."
        )
    else:
        progress.log.info(finding)
    details = {
        "basis": "ensemble",
        "cycles": result.cycle_count,
        "walks": int(result.walks),
        "agreement": result.agreement,
        "seed": options.seed,
    }
    columns = (rounded(result.standard_error), rounded(result.top_share))
    return IndicatorResult(result.mean, details, dict(zip(INDICATORS["wcycle"].extra_columns, columns, strict=True)))
