"""Numbers millions of ids several times faster than Arrow, whose table costs three cache misses for each one.

Every id becomes a key of one word. A short id is its own key. A long one is hashed, and checked afterwards.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Places, Words
from wcycle_neo4j.runtime.kernels import inlined, kernel

BATCH_ROWS = 1 << 16
# The eighth byte of a key holds the length plus one, so that no key is 0, which marks a free slot.
_LONGEST_INLINE = 7
_HASHED = np.uint64(1 << 63)
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_LOOKAHEAD = 128


def number_by_keys(ends: list[pa.ChunkedArray], task: progress.Task) -> tuple[pa.Array, Places, Places] | None:
    """Ids in order of first appearance and both ends as places, or None if two long ids share a key."""
    sources, targets = np.empty(len(ends[0]), np.uint32), np.empty(len(ends[0]), np.uint32)
    table = _Table()
    found, unchecked, start = [], [], 0
    for batch in pa.table(ends, names=["source", "target"]).to_batches(BATCH_ROWS):
        if not (rows := len(batch)):
            continue
        keys = np.empty((rows, 2), np.uint64)
        for side, (cells, places) in enumerate(zip(batch.columns, (sources, targets), strict=True)):
            if _write_keys(*_buffers(cells), keys, side):
                unchecked.append((cells, places[start : start + rows]))
        numbered, new = table.number(keys.ravel())
        sources[start : start + rows], targets[start : start + rows] = numbered[::2], numbered[1::2]
        if len(new):
            found.append(pa.concat_arrays(batch.columns).take(new // 2 + new % 2 * rows).cast(pa.large_string()))
        task.done = start = start + rows
    ids = pa.concat_arrays(found)
    if all(pc.all(pc.equal(ids.take(places), cells)).as_py() for cells, places in unchecked):
        return ids, sources, targets
    return None


def _buffers(cells: pa.StringArray) -> tuple[NDArray[np.uint32], NDArray[np.uint8]]:
    _, offsets, text = cells.buffers()
    bounds = np.frombuffer(offsets, np.uint32, len(cells) + 1, 4 * cells.offset)
    codes = np.frombuffer(text or b"", np.uint8)
    # Only some of Arrow's buffers are writable, and numba would compile once for each kind.
    bounds.flags.writeable = codes.flags.writeable = False
    return bounds, codes


class _Table:
    """Open addressing, at most half full. A slot holds a key and its place."""

    def __init__(self) -> None:
        self._slots = np.zeros((1, 2), np.uint64)
        self._count = 0

    def number(self, keys: Words) -> tuple[Places, Places]:
        """Each key's place, and where in `keys` the new ones first stand."""
        while len(self._slots) < self._count + max(self._count, 2 * len(keys)):
            self._double()
        places, new = np.empty(len(keys), np.uint32), np.empty(len(keys), np.uint32)
        added = _look_up(self._slots, self._count, keys, places, new)
        self._count += added
        return places, new[:added]

    def _double(self) -> None:
        larger = np.zeros((2 * len(self._slots), 2), np.uint64)
        _move(self._slots, larger)
        self._slots = larger


@inlined
def _mixed(word: np.uint64) -> np.uint64:
    """Two rounds, since one leaves ids that count up in clusters."""
    once = (word ^ (word >> np.uint64(32))) * _GOLDEN
    return (once ^ (once >> np.uint64(29))) * _GOLDEN


@inlined
def _word_at(codes: NDArray[np.uint8], start: np.uint64, length: np.uint64) -> np.uint64:
    """Up to seven bytes as a number."""
    word = np.uint64(0)
    if start + np.uint64(8) <= np.uint64(len(codes)):
        # A fixed count compiles to one load, with no branch on the length.
        for byte in range(8):
            word |= np.uint64(codes[start + np.uint64(byte)]) << np.uint64(8 * byte)
        return word & ((np.uint64(1) << (np.uint64(8) * length)) - np.uint64(1))
    for byte in range(length):
        word |= np.uint64(codes[start + np.uint64(byte)]) << np.uint64(8 * byte)
    return word


@kernel
def _write_keys(bounds: NDArray[np.uint32], codes: NDArray[np.uint8], keys: Words, side: int) -> bool:
    """Fills one column of `keys`, and tells whether any id was hashed."""
    step, hashed = np.uint64(_LONGEST_INLINE), False
    for row in range(len(keys)):
        start, length = np.uint64(bounds[row]), np.uint64(bounds[row + 1] - bounds[row])
        if length <= step:
            keys[row, side] = _word_at(codes, start, length) | (length + np.uint64(1)) << np.uint64(56)
            continue
        key, hashed = _mixed(length), True
        while length:
            taken = min(length, step)
            key = _mixed(key ^ _word_at(codes, start, taken))
            start, length = start + taken, length - taken
        keys[row, side] = key | _HASHED
    return hashed


@inlined
def _home(key: np.uint64, slot_count: int) -> np.uint64:
    """By the high bits, so that a table is moved to a larger one in order."""
    return ((_mixed(key) >> np.uint64(32)) * np.uint64(slot_count)) >> np.uint64(32)


@inlined
def _slot_for(slots: Words, key: np.uint64, home: np.uint64) -> np.uint64:
    slot = home
    while slots[slot, 0] != key and slots[slot, 0]:
        slot = (slot + np.uint64(1)) & np.uint64(len(slots) - 1)
    return slot


@kernel
def _look_up(slots: Words, count: int, keys: Words, places: Places, new: Places) -> int:
    homes, seen = np.empty(_LOOKAHEAD, np.uint64), np.empty(_LOOKAHEAD, np.uint64)
    added = 0
    for start in range(0, len(keys), _LOOKAHEAD):
        group = keys[start : start + _LOOKAHEAD]
        for index in range(len(group)):
            homes[index] = _home(group[index], len(slots))
        # No branch waits for these loads, so their cache misses overlap.
        for index in range(len(group)):
            seen[index] = slots[homes[index], 0]
        for index in range(len(group)):
            key, slot = group[index], homes[index]
            if seen[index] != key:
                slot = _slot_for(slots, key, homes[index])
                if not slots[slot, 0]:
                    slots[slot, 0], slots[slot, 1] = key, count + added
                    new[added] = start + index
                    added += 1
            places[start + index] = slots[slot, 1]
    return added


@kernel
def _move(slots: Words, larger: Words) -> None:
    for old in range(len(slots)):
        key = slots[old, 0]
        if key:
            slot = _slot_for(larger, key, _home(key, len(larger)))
            larger[slot, 0], larger[slot, 1] = key, slots[old, 1]
