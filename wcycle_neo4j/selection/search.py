"""Doubles the sample of outbreaks until a larger one would give no better group."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from wcycle_neo4j.errors import InputError, counted, option
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.memory import free_memory, require_memory
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import SelectOptions
from wcycle_neo4j.selection.constraints import Constraints
from wcycle_neo4j.selection.greedy import Choice
from wcycle_neo4j.selection.precision import Loss, loss_of
from wcycle_neo4j.spreading.simulator import spreading_size
from wcycle_neo4j.spreading.worlds import BLOCK

_MOST_BLOCKS = 1024
_WORTH_FORESEEING = 500e6
# Unless asked to, we spend no more than this, a second or two, on calls that may well be ties.
_WORK_FOR_CLOSE_CALLS = 30_000_000


class GrowingSample(ABC):
    """Blocks of outbreaks, and the way to choose a group on them."""

    blocks: list[Any]
    default_precision: float
    first_blocks: int
    least_bytes: int
    most_bytes: float = math.inf  # of two blocks
    work: float  # a block's rough cost
    most_work: float = math.inf  # unless a precision is asked for
    is_remote, holders = False, 1  # the processes that hold the blocks

    @abstractmethod
    def grow_to(self, block_count: int) -> None: ...

    @abstractmethod
    def choose(self, blocks: Sequence[Any], constraints: Constraints) -> Choice: ...

    @abstractmethod
    def scale(self, choice: Choice) -> float:
        """The number of nodes that the precision is a share of."""

    @property
    def outbreaks(self) -> float:
        return float(sum(block.outbreaks for block in self.blocks))


class SearchResult(NamedTuple):
    choice: Choice
    outbreaks: int
    precision: float
    loss_bound: float
    variation: float = math.inf  # the standard deviation of an outbreak's size, over its mean

    @property
    def settings(self) -> dict[str, Any]:
        return {
            "precision": self.precision,
            "precision_met": self.loss_bound <= self.precision,
            "precision_shown": min(float(f"{self.loss_bound:.3g}"), 1.0),
            "outbreaks": self.outbreaks,
        }


def search_group(sample: GrowingSample, constraints: Constraints, options: SelectOptions) -> SearchResult:
    precision, memory = options.precision or sample.default_precision, options.memory
    # A small sample is simply tried, which gives its true size.
    if sample.least_bytes > _WORTH_FORESEEING:
        _require_room(sample.least_bytes, memory)
    # One block tells the size of all. A second is made beside it where both are sure to fit, so no core idles.
    sample.grow_to(2 if sample.most_bytes <= min(memory * 1e9, free_memory() / 4) else 1)
    block_bytes = sample.blocks[0].byte_count
    _require_room(block_bytes, memory)
    most = min(_MOST_BLOCKS, int(memory * 1e9 / block_bytes) * sample.holders)
    count, chosen, loss = min(sample.first_blocks, most), dict[int, Choice](), Loss()
    while True:
        if not sample.is_remote:
            require_memory((count - len(sample.blocks)) * block_bytes, f"A larger sample ({option('memory')} caps it)")
        sample.grow_to(count)
        blocks, middle = sample.blocks[:count], count // 2
        choose = partial(sample.choose, constraints=constraints)
        chosen[count] = choose(blocks)
        if middle:
            halves = [chosen.get(middle) or choose(blocks[:middle]), choose(blocks[middle:])]
            loss = loss_of(blocks, chosen[count], halves, constraints, sample.scale(chosen[count]))
        is_decided = min(loss.of_close_calls, loss.noise) <= precision or count * sample.work >= _WORK_FOR_CLOSE_CALLS
        is_enough = loss.bound <= precision or (options.precision is None and loss.likely <= precision and is_decided)
        affordable = math.inf if options.precision else sample.most_work / sample.work
        is_enough = is_enough or 2 * count > affordable
        if is_enough or count == most:
            break
        # The likely loss halves as the sample doubles.
        is_far = loss.likely > 3 * precision and count < 32 and 4 * count <= affordable
        count = min((4 if is_far else 2) * count, most)
    result = SearchResult(chosen[count], math.ceil(sample.outbreaks), precision, loss.bound, loss.variation)
    if not is_enough and (options.precision or loss.likely > precision):
        remedy = (
            ""
            if count == _MOST_BLOCKS
            else f" More would pass the cap of {memory:g} GB; raise {option('memory')} when you choose."
        )
        log.warning(f"The sample is too small for the precision. {precision_note(result.settings)}{remedy}")
    return result


def precision_note(settings: Mapping[str, Any]) -> str:
    """What a selection's sample showed. One of format 1 claimed a precision without showing it."""
    sample, shown = counted(settings["outbreaks"], "outbreak"), settings.get("precision_shown", 1)
    if shown >= 1:
        return f"It was chosen on {sample}, which set no bound on how much a larger sample would gain."
    return f"It was chosen on {sample}, which show that a larger sample would gain at most {100 * shown:.2g}%."


def _require_room(block_bytes: int, memory: float) -> None:
    require_memory(block_bytes, "The least sample of outbreaks")
    if block_bytes > memory * 1e9:
        raise InputError(
            f"The least sample of outbreaks needs {1.06 * block_bytes / 1e9:.2g} GB or more. "
            f"Raise {option('memory')}, which is {memory:g}."
        )


def fresh_runs(network: Network, outbreaks: int, variation: float = math.inf) -> int:
    """To measure the chosen group on. Where each is dear, so many as give ±1% at this coefficient of variation."""
    size = network.node_count + spreading_size(network)
    if size > 2_000_000:
        return BLOCK * math.ceil(min(max((200 * variation) ** 2, 128), 256) / BLOCK)
    return min(max(outbreaks, 1024, min(2_000_000 // size, 16_384)), _MOST_BLOCKS * BLOCK)
