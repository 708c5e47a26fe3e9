"""Chooses a group to protect on a sample. Gains can rise as nodes are protected, so greedy choice alone is not enough.

It starts three ways: by what a node saves, by its traffic, which finds cuts of several nodes, and by strength, which is
hard to beat on dense networks. The best is improved by putting members back and choosing anew.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from wcycle_neo4j.indicators.groups import ranking
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.selection.constraints import Constraints
from wcycle_neo4j.selection.greedy import Choice
from wcycle_neo4j.selection.protection.outbreak_sample import OutbreakBlock, Survey, surveyed
from wcycle_neo4j.selection.protection.savings import SAVINGS, SIZES, TRAFFIC
from wcycle_neo4j.selection.queue import Queue

_MOST_GROUPS_TRIED = 3000
_WORK_FOR_ALL_GROUPS = 100_000_000
_WORK_TO_START_A_SURVEY = 50_000


class Guard:
    """One choice. Large groups grow and change in batches, so that it takes about `rounds` surveys each time."""

    def __init__(
        self, network: Network, blocks: Sequence[OutbreakBlock], constraints: Constraints, rounds: int
    ) -> None:
        self.network, self.blocks, self.constraints, self.rounds = network, blocks, constraints, rounds
        self.ways, self.work = constraints.ways_to_rank, 0

    def survey(self, guarded: Ints, mode: int = SIZES) -> Survey:
        found = surveyed(self.blocks, guarded, mode)
        self.work += found.work
        return found

    def choose(self, by_strength: Sequence[Ints]) -> Choice:
        starts = self._all_groups() or [
            *by_strength,
            *(self._grown(mode, divisors) for mode in (SAVINGS, TRAFFIC) for divisors in self.ways),
        ]
        group = min(starts, key=self._left_by)
        if len(self.ways) > 1 and len(bought := group[len(self.constraints.included) :]):
            # One dear member can stand in the way of two cheaper ones.
            divisors = self.ways[-1].copy()
            divisors[bought[self.constraints.prices[bought].argmax()]] = np.inf
            group = min(group, self._grown(SAVINGS, divisors), key=self._left_by)
        group, rivals = self._improved(group)
        places, gains = self._ordered(self._pruned(group))
        runners_up, margins = np.array([rivals.get(node, (-1, 0)) for node in places.tolist()]).reshape(-1, 2).T
        return Choice(places, gains, runners_up.astype(np.int64), margins)

    def _left_by(self, group: Ints) -> float:
        return float(self.survey(group).sizes.mean())

    def _pruned(self, group: Ints) -> Ints:
        """A budget is not spent on a member that the others have made needless."""
        if self.constraints.is_budgeted and len(group) <= 2 * self.rounds:
            left, bought = self._left_by(group), group[len(self.constraints.included) :]
            for member in bought[ranking(self.constraints.prices[bought])]:
                if self._left_by(rest := group[group != member]) <= left:
                    group = rest
        return group

    def _all_groups(self) -> list[Ints]:
        """Every group to which no node can be added; or none, if trying them all would be too much."""
        limits = self.constraints
        prices, groups = limits.prices[limits.candidates].tolist(), list[Ints]()
        always_fit = len(limits.filled_from(limits.candidates[ranking(np.array(prices))])) - len(limits.included)
        if (fewest := max(len(prices), math.comb(len(prices), min(always_fit, 30)))) > _MOST_GROUPS_TRIED:
            return []
        most = min(
            _MOST_GROUPS_TRIED, _WORK_FOR_ALL_GROUPS // (self.survey(limits.included).work + _WORK_TO_START_A_SURVEY)
        )
        if fewest > most:
            return []
        unfinished: list[tuple[tuple[int, ...], float]] = [((), limits.left_after(limits.included))]
        visits = 0
        while unfinished:
            chosen, left = unfinished.pop()
            fitting = [index for index, price in enumerate(prices) if price <= left and index not in chosen]
            unfinished += [
                ((*chosen, index), left - prices[index]) for index in fitting if not chosen or index > chosen[-1]
            ]
            if not fitting:
                groups.append(np.append(limits.included, limits.candidates[list(chosen)]))
            if len(groups) > most or (visits := visits + 1) + len(unfinished) > 4 * most:
                return []
        return groups

    def _picks(self, group: Ints, scores: Floats, most: int) -> Ints:
        """The best that fit. Neighbours may well save the same nodes, so they come last."""
        limits, adjacency = self.constraints, self.network.adjacency
        free, left, picks = (
            np.setdiff1d(limits.candidates, group, assume_unique=True),
            limits.left_after(group),
            list[int](),
        )
        free = free[limits.prices[free] <= left]
        ranked = free[ranking(scores[free])]
        for is_choosy in (True, False):
            beside: set[int] = set()
            for node in ranked[: 3 * most if is_choosy else None].tolist():
                if len(picks) == most:
                    break
                if limits.prices[node] <= left and node not in beside and node not in picks:
                    picks.append(node)
                    left -= limits.prices[node]
                    if is_choosy:
                        beside.update(
                            adjacency.neighbours[adjacency.starts[node] : adjacency.starts[node + 1]].tolist()
                        )
        return np.array(picks, np.int64)

    def _scores(self, found: Survey, divisors: Floats) -> Floats:
        """Less the noise, since among thousands of nodes some are always lucky."""
        sure = np.maximum(found.gains - found.errors, found.gains / 100)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(sure > 0, sure / divisors, 0)

    def _grown(self, mode: int, divisors: Floats) -> Ints:
        limits, group = self.constraints, self.constraints.included
        with progress.task("Choosing members", limits.purse) as step:
            for rounds_left in itertools.chain(range(self.rounds, 0, -1), itertools.repeat(1)):
                if not len(self._picks(group, divisors, 1)):
                    break
                scores = self._scores(self.survey(group, mode), divisors)
                room = len(
                    limits.filled_from(np.append(group, np.setdiff1d(ranking(scores), group, assume_unique=True)))
                ) - len(group)
                group = np.append(group, self._picks(group, scores, -(-room // rounds_left)))
                step.done = limits.purse - limits.left_after(group)
        return group

    def _improved(self, group: Ints) -> tuple[Ints, dict[int, tuple[int, float]]]:
        """The group after exchanges that win beyond noise, and the closest rival of the members that stayed."""
        sizes, rivals = self.survey(group).sizes, {}
        members = group[len(self.constraints.included) :][::-1]
        with progress.task("Exchanging members", len(members)) as step:
            for batch in np.array_split(members, min(self.rounds, len(members))) if len(members) else []:
                rest = np.setdiff1d(group, batch, assume_unique=True)
                found = self.survey(rest, SAVINGS)
                scores = self._scores(found, self.ways[-1])
                scores[batch] = self._scores(found._replace(errors=-found.errors), self.ways[-1])[batch]
                picks = self._picks(rest, scores, len(batch) if len(self.ways) == 1 else len(batch) + 20)
                if set(picks.tolist()) != set(batch.tolist()):
                    tried = self.survey(np.append(rest, picks)).sizes
                    if (sizes - tried).mean() > (sizes - tried).std() / len(sizes) ** 0.5 + 1e-12:
                        group, sizes = np.append(rest, picks), tried
                scores[group] = -1
                for rival in self._picks(rest, scores, 1):
                    for member in np.setdiff1d(group, rest).tolist() if rival not in group else ():
                        noise = math.hypot(found.errors[member], found.errors[rival], 1e-9)
                        rivals[member] = int(rival), float(found.gains[member] - found.gains[rival]) / noise
                step.advance(len(batch))
        return group, rivals

    def _ordered(self, group: Ints) -> tuple[Ints, Floats]:
        """Greedily, with what each adds to those before it. A batch shares what it saved in proportion."""
        given, places, gains = len(self.constraints.included), group[:0], list[float]()
        found, length = self.survey(places, SAVINGS), -(-len(group) // self.rounds)
        while len(places) < len(group):
            waiting = np.setdiff1d(group, places, assume_unique=True)
            batch = (waiting[: given - len(places)] if len(places) < given else waiting[ranking(found.gains[waiting])])[
                :length
            ]
            places = np.append(places, batch)
            before, found = found, self.survey(places, SAVINGS)
            shares = np.maximum(before.gains[batch], 0 if before.gains[batch].max() > 0 else 1)
            gains += (max(before.sizes.mean() - found.sizes.mean(), 0) * shares / shares.sum()).tolist()
        # A budget is not spent on those that save nobody.
        kept = np.array(
            [gain > 0 or index < given or not self.constraints.is_budgeted for index, gain in enumerate(gains)], bool
        )
        return places[kept], np.array(gains)[kept]


def by_adaptive_strength(network: Network, constraints: Constraints, divisors: Floats) -> Ints:
    """Protects the strongest node that remains, again and again."""
    starts, neighbours, weights = network.incoming
    # The queue takes whole numbers.
    units = np.floor(weights * (2**50 / max(weights.sum(), 1e-280))).astype(np.int64)
    strengths = np.bincount(neighbours, units, network.node_count).astype(np.int64)
    group, left = list[int](), constraints.purse

    def protect(node: int) -> float:
        group.append(node)
        strengths[neighbours[starts[node] : starts[node + 1]]] -= units[starts[node] : starts[node + 1]]
        return float(constraints.prices[node])

    left -= sum(map(protect, constraints.included.tolist()))
    queue = Queue(constraints.candidates, strengths, divisors, constraints.prices)
    while (node := queue.take(left)[0]) >= 0:
        left -= protect(node)
    return np.array(group, np.int64)
