"""From the single cases that a claim covers to a verdict on it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from wcycle_neo4j.paper.evaluations import Results

CONFIRMED, WITHIN_NOISE, CONTRADICTED = "confirmed", "within noise", "contradicted"
HOLDS, IN_PART, FAILS, UNDECIDED = "holds", "holds in part", "does not hold", "undecided"


@dataclass(frozen=True)
class Case:
    """One comparison, such as one network at one group size. `detail` gives its numbers."""

    network: str
    setting: str
    outcome: str
    detail: str

    @property
    def place(self) -> str:
        return f"{self.network} {self.setting}".strip()


@dataclass(frozen=True)
class Claim:
    """`source` is the paper's table or figure, or None for a check that the paper leaves out."""

    name: str
    source: str | None
    statement: str
    check: Callable[[Results], Iterable[Case]]


@dataclass(frozen=True)
class Finding:
    claim: Claim
    cases: Sequence[Case]

    def count(self, outcome: str) -> int:
        return sum(case.outcome == outcome for case in self.cases)

    @property
    def exceptions(self) -> list[Case]:
        return [case for case in self.cases if case.outcome != CONFIRMED]

    @property
    def verdict(self) -> str:
        confirmed, contradicted = self.count(CONFIRMED), self.count(CONTRADICTED)
        if not confirmed and not contradicted:
            return UNDECIDED
        if contradicted >= confirmed:
            return FAILS
        return IN_PART if self.exceptions else HOLDS

    @property
    def evidence(self) -> str:
        rest = [f"{count} {outcome}" for outcome in (WITHIN_NOISE, CONTRADICTED) if (count := self.count(outcome))]
        return ", ".join([f"{self.count(CONFIRMED)} of {len(self.cases)} cases confirmed", *rest])


def exactly(is_true: bool) -> str:
    """The outcome of a comparison that involves no sampling."""
    return CONFIRMED if is_true else CONTRADICTED


def above_zero(low: float, high: float) -> str:
    """The outcome of a lead whose interval runs from `low` to `high`."""
    return CONFIRMED if low > 0 else CONTRADICTED if high < 0 else WITHIN_NOISE


def worst(outcomes: Iterable[str]) -> str:
    return max(outcomes, key=(CONFIRMED, WITHIN_NOISE, CONTRADICTED).index)


def verdict_table(findings: Iterable[Finding]) -> pd.DataFrame:
    rows = [
        {
            "claim": finding.claim.name,
            "source": finding.claim.source or "not in the paper",
            "verdict": finding.verdict,
            "evidence": finding.evidence,
            "statement": finding.claim.statement,
            "exceptions": "; ".join(f"{case.place}: {case.detail} ({case.outcome})" for case in finding.exceptions),
        }
        for finding in findings
    ]
    return pd.DataFrame(rows)


def case_table(findings: Iterable[Finding]) -> pd.DataFrame:
    return pd.DataFrame([{"claim": finding.claim.name, **vars(case)} for finding in findings for case in finding.cases])
