"""What protecting each node would save among contacts in time. One sweep of a world serves 64 outbreaks.

A node's gates are the nodes that all its infections so far have come through. They are kept as a chain of records, and
a later contact that would have infected it too leaves only the gates that both have. A node saves those whose gate it
is in the end. That is exact without recovery.
"""

from typing import Any, NamedTuple

import numpy as np

from wcycle_neo4j.runtime.arrays import Floats, Ints, Places, Words
from wcycle_neo4j.runtime.kernels import bit_count, inlined, kernel, lowest_bit, signed
from wcycle_neo4j.selection.protection.savings import SAVINGS, SIZES
from wcycle_neo4j.spreading.models.timeline import OpenContacts, infectious_time, world_key
from wcycle_neo4j.spreading.worlds import BITS, BLOCK

# A record's columns. Record 0 ends every chain.
_NODE, _GATE, _EARLIER, _WEIGHT = range(4)


class SplitContacts(NamedTuple):
    """The open contacts of 64 worlds, one world after the other."""

    starts: Ints  # (65,)
    sources: Places
    targets: Places
    times: Floats


class Lanes(NamedTuple):
    """Up to 64 outbreaks in one world."""

    is_guarded: np.ndarray  # (nodes,)
    infected: Words
    is_gate: np.ndarray
    record_of: Places  # (nodes, 64) the latest
    since: Floats  # (nodes, 64)


def new_lanes(guarded: Ints, node_count: int) -> Lanes:
    is_guarded, is_gate = np.zeros((2, node_count), np.bool_)
    is_guarded[guarded] = True
    shape = node_count, BLOCK
    return Lanes(is_guarded, np.zeros(node_count, np.uint64), is_gate, np.empty(shape, np.uint32), np.empty(shape))


@kernel
def split_contacts(contacts: OpenContacts) -> SplitContacts:
    ends = np.zeros(BLOCK + 1, np.int64)
    for mask in contacts.open_in:
        while mask:
            ends[signed(lowest_bit(mask)) + 1] += 1
            mask &= mask - np.uint64(1)
    ends = np.cumsum(ends)
    split = SplitContacts(ends.copy(), np.empty(ends[-1], np.uint32), np.empty(ends[-1], np.uint32), np.empty(ends[-1]))
    for contact in range(len(contacts.times)):
        mask = contacts.open_in[contact]
        while mask:
            place = ends[lowest_bit(mask)]
            split.sources[place], split.targets[place] = contacts.sources[contact], contacts.targets[contact]
            split.times[place] = contacts.times[contact]
            ends[lowest_bit(mask)] += 1
            mask &= mask - np.uint64(1)
    return split


@inlined
def _mark(records: Places, record: int, is_gate: np.ndarray, value: bool) -> None:
    while record:
        is_gate[records[record, _NODE]] = value
        record = signed(records[record, _GATE])


@kernel
def _bypassed(records: Places, used: int, own: int, infector: int, is_gate: np.ndarray) -> int:
    """Append the chain of `own` without the gates that `infector` lacks, if there are any. Returns the records used."""
    _mark(records, infector, is_gate, True)
    gate, shared, passed, kept = signed(records[own, _GATE]), -1, 0, 0
    while gate:
        if is_gate[records[gate, _NODE]]:
            records[used + passed, _NODE] = records[gate, _NODE]
            passed += 1
        else:
            shared, kept = signed(records[gate, _GATE]), passed
        gate = signed(records[gate, _GATE])
    _mark(records, infector, is_gate, False)
    if shared < 0:
        return used
    # A record must come after its gate.
    for index in range(kept // 2):
        low, high = used + index, used + kept - 1 - index
        records[low, _NODE], records[high, _NODE] = records[high, _NODE], records[low, _NODE]
    for record in range(used, used + kept + 1):
        records[record, _GATE], records[record, _EARLIER], records[record, _WEIGHT], shared = shared, 0, 0, record
    records[shared, _NODE], records[shared, _EARLIER], records[shared, _WEIGHT] = records[own, _NODE], own, 1
    records[own, _WEIGHT] = 0
    return shared + 1


@kernel
def _sweep(
    contacts: SplitContacts,
    world: int,
    sources: Places,
    rules: tuple[bool, bool, int],
    first_times: Floats,
    stays: Floats,
    lanes: Lanes,
    gains: Floats,
) -> tuple[int, int]:
    """Adds each node's summed gains. Gives the summed sizes and the work."""
    (are_single, is_directed, mode), (is_guarded, infected, is_gate, record_of, since) = rules, lanes
    records, made_at = np.zeros((1024 + len(sources), 4), np.uint32), np.empty(1024 + len(sources))
    used, total, work = signed(1), 0, (contacts.starts[world + 1] - contacts.starts[world] + len(infected)) // 4
    infected[:] = 0
    for index, source in enumerate(sources):
        lane = index * are_single
        if not is_guarded[source]:
            infected[source] |= BITS[lane]
            since[source, lane], record_of[source, lane] = -np.inf, used
            records[used, _NODE], records[used, _WEIGHT], made_at[used] = source, 1, -np.inf
            used += 1
            total += 1
    for contact in range(contacts.starts[world], contacts.starts[world + 1]):
        node, other, now = contacts.targets[contact], contacts.sources[contact], contacts.times[contact]
        for _ in range(2 - is_directed):
            node, other = other, node
            active = infected[node] if mode == SAVINGS else infected[node] & ~infected[other]
            if not active or is_guarded[other]:
                continue
            work += bit_count(active)
            while active:
                lane = signed(lowest_bit(active))
                active &= active - np.uint64(1)
                if not since[node, lane] < now <= max(since[node, lane], first_times[node]) + stays[node]:
                    continue
                is_new = not infected[other] & BITS[lane]
                if is_new:
                    infected[other] |= BITS[lane]
                    since[other, lane] = now
                    total += 1
                if mode == SIZES:
                    continue
                # No chain is longer than the number of records.
                if 2 * used + 2 > len(made_at):
                    records, made_at = np.concatenate((records, records)), np.concatenate((made_at, made_at))
                infector, before = signed(record_of[node, lane]), used
                while made_at[infector] == now:
                    infector = signed(records[infector, _EARLIER])
                if is_new:
                    records[used, _NODE], records[used, _GATE] = other, infector
                    records[used, _EARLIER], records[used, _WEIGHT] = 0, 1
                    used += 1
                elif records[records[record_of[other, lane], _GATE], _GATE] or not are_single:
                    used = _bypassed(records, used, signed(record_of[other, lane]), infector, is_gate)
                    work += 2
                if used > before:
                    record_of[other, lane], made_at[used - 1] = used - 1, now
    for record in range(used - 1 if mode != SIZES else 0, 0, -1):
        gains[records[record, _NODE]] += records[record, _WEIGHT]
        records[records[record, _GATE], _WEIGHT] += records[record, _WEIGHT]
    return total, work


@kernel
def survey_in_time(
    split: Any,
    part: tuple[int, int],
    sources: Places,
    rules: tuple[bool, bool, int],
    recovery: tuple[Floats, float, np.uint64, int],
    arrays: Any,
    sums: Floats,
) -> tuple[Floats, int]:
    """As `savings.survey`. `rules` are whether sources are single, whether contacts have a direction, and the mode."""
    contacts, lanes, (first_times, duration, key, block) = SplitContacts(*split), Lanes(*arrays), recovery
    sizes, gains, stays = np.zeros(part[1] - part[0]), np.zeros(len(first_times)), np.empty(len(first_times))
    count, work = sources.shape[1], 0
    at_once, share = (BLOCK, 1 / count) if rules[0] else (count, 1.0)
    for world in range(part[0], part[1]):
        for node in range(len(stays)):
            stays[node] = infectious_time(duration, world_key(key, block, world), node)
        for first in range(0, count, at_once):
            size, spent = _sweep(
                contacts, world, sources[world, first : first + at_once], rules, first_times, stays, lanes, gains
            )
            sizes[world - part[0]] += share * size
            work += spent
        for node in range(len(gains) * (rules[2] != SIZES)):
            sums[0, node] += share * gains[node]
            sums[1, node] += (share * gains[node]) ** 2
            gains[node] = 0
    return sizes, work
