"""A set of nodes for each of 64 worlds, at a bit a node. With a count beside each word, it numbers its members."""

from typing import NamedTuple

import numpy as np

from wcycle_neo4j.runtime.arrays import Ints, Words
from wcycle_neo4j.runtime.kernels import bit_count, inlined, kernel, lowest_bit, signed
from wcycle_neo4j.spreading.worlds import BITS, BLOCK


class Numbered(NamedTuple):
    """Members are numbered through all the worlds, by node within each."""

    members: Words  # (64, words)
    before: Ints  # (64, words)


def empty_sets(node_count: int) -> Words:
    return np.zeros((BLOCK, node_count // 64 + 1), np.uint64)


def empty_numbered(node_count: int) -> Numbered:
    members = empty_sets(node_count)
    return Numbered(members, np.zeros(members.shape, np.int64))


@inlined
def holds(sets: Words, world: int, node: int) -> bool:
    return bool(sets[world, node >> 6] & BITS[node & 63])


@inlined
def add_if(sets: Words, world: int, node: int, is_member: bool) -> None:
    sets[world, node >> 6] |= np.uint64(is_member) << np.uint64(node & 63)


@inlined
def number_of(sets: Numbered, world: int, node: int) -> int:
    earlier = sets.members[world, node >> 6] & (BITS[node & 63] - np.uint64(1))
    return int(sets.before[world, node >> 6] + bit_count(earlier))


@kernel
def number_members(sets: Numbered, world: int, first: int) -> None:
    for word in range(sets.members.shape[1]):
        sets.before[world, word] = first
        first += bit_count(sets.members[world, word])


@kernel
def credit_members(sets: Words, world: int, amount: int, gains: Ints) -> None:
    for word in range(sets.shape[1]):
        mask = sets[world, word]
        while mask:
            gains[64 * word + signed(lowest_bit(mask))] += amount
            mask &= mask - np.uint64(1)
