"""Sampled worlds, reduced to their strongly connected components.

Above the threshold most searches would cross one giant component. Condensed, it is a single step.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wcycle_neo4j.runtime.arrays import Ints, Places
from wcycle_neo4j.runtime.kernels import copy_into, inlined, kernel, signed
from wcycle_neo4j.spreading.outbreaks import count_by_world
from wcycle_neo4j.spreading.worlds import AT_A_TIME, BLOCK, Worlds, single_worlds, split_worlds

# Columns of `Condensed.starts`.
MEMBERS, CHILDREN, PARENTS = range(3)
# Bits of `Condensed.roles`. A world's largest component has both.
ABOVE_GIANT, BELOW_GIANT = 1, 2

_UNVISITED = 0
_ASSIGNED = 0xFFFFFFFF


class Condensed(NamedTuple):
    """64 worlds. Components are numbered through all of them, each after those that it reaches."""

    firsts: Places  # (65,) each world's first component
    component: Places  # (nodes, 64)
    starts: Places  # (components + 1, 3) where a component's run begins in each of the next three
    members: Places
    children: Places
    parents: Places
    roles: NDArray[np.uint8]  # (components,)


def condense(worlds: Worlds) -> Condensed:
    node_count = len(worlds.starts) - 1
    counts = count_by_world(worlds.open_in[: worlds.starts[-1]])
    arc_count = int(counts.sum())
    # Room for the worst case costs nothing: pages that are never written are never mapped.
    roomy = Condensed(
        np.zeros(BLOCK + 1, np.uint32),
        np.empty((node_count, BLOCK), np.uint32),
        np.zeros((BLOCK * node_count + 2, 3), np.uint32),
        np.empty(BLOCK * node_count, np.uint32),
        np.empty(arc_count, np.uint32),
        np.empty(arc_count, np.uint32),
        np.zeros(BLOCK * node_count, np.uint8),
    )
    _condense(worlds, counts, *single_worlds(worlds, counts), roomy)
    count = roomy.firsts[-1]
    links = roomy.starts[count, CHILDREN]
    return roomy._replace(
        starts=roomy.starts[: count + 1],
        children=roomy.children[:links],
        parents=roomy.parents[:links],
        roles=roomy.roles[:count],
    )


@kernel
def _condense(worlds: Worlds, counts: Ints, starts: Places, neighbours: Places, result: Condensed) -> None:
    scratch = np.empty((5, len(worlds.starts)), np.uint32)
    for world in range(BLOCK):
        if not world % AT_A_TIME:
            split_worlds(worlds, world, counts, starts, neighbours)
        first = signed(result.firsts[world])
        last = _find_components(starts[world % AT_A_TIME], neighbours, first, result, scratch)
        result.firsts[world + 1] = last
        copy_into(result.component[:, world], scratch[0, :-1])
        _link(starts[world % AT_A_TIME], neighbours, scratch[0], first, last, result, scratch[1])
        _mark_roles(first, last, result)


@kernel
def _find_components(starts: Places, neighbours: Places, first: int, result: Condensed, scratch: Places) -> int:
    """Tarjan's algorithm without recursion. Leaves each node's component in `scratch[0]`; returns the next number."""
    component, low, path, next_arc, open_nodes = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    members, runs = result.members, result.starts
    low[:] = _UNVISITED
    count, filled, height = first, signed(runs[first, MEMBERS]), 0
    for root in range(len(starts) - 1):
        if low[root] != _UNVISITED:
            continue
        depth, path[0], next_arc[0] = 0, root, starts[root]
        open_nodes[height] = root
        height += 1
        low[root] = height
        while depth >= 0:
            node, arc = path[depth], signed(next_arc[depth])
            while arc < starts[node + 1] and low[neighbours[arc]] != _UNVISITED:
                low[node] = min(low[node], low[neighbours[arc]])
                arc += 1
            if arc < starts[node + 1]:
                child, next_arc[depth] = neighbours[arc], arc
                depth += 1
                path[depth], next_arc[depth], open_nodes[height] = child, starts[child], child
                height += 1
                low[child] = height
                continue
            depth -= 1
            bottom = signed(low[node]) - 1
            if open_nodes[bottom] == node:
                for entry in range(bottom, height):
                    member = members[filled] = open_nodes[entry]
                    component[member], low[member] = count, _ASSIGNED
                    filled += 1
                height = bottom
                count += 1
                runs[count, MEMBERS] = filled
    return count


@kernel
def _link(
    starts: Places, neighbours: Places, component: Places, first: int, last: int, result: Condensed, linked: Places
) -> None:
    """The arcs between components, each once, forwards and backwards."""
    runs, members, children, parents = result.starts, result.members, result.children, result.parents
    linked[: last - first] = _ASSIGNED
    filled = signed(runs[first, CHILDREN])
    for source in range(first, last):
        linked[source - first] = source
        for entry in range(runs[source, MEMBERS], runs[source + 1, MEMBERS]):
            for arc in range(starts[members[entry]], starts[members[entry] + 1]):
                target = component[neighbours[arc]]
                if linked[target - first] != source:
                    linked[target - first], children[filled] = source, target
                    runs[target + 1, PARENTS] += 1
                    filled += 1
        runs[source + 1, CHILDREN] = filled
    for target in range(first, last):
        linked[target - first] = runs[target, PARENTS]
        runs[target + 1, PARENTS] += runs[target, PARENTS]
    for source in range(first, last):
        for entry in range(runs[source, CHILDREN], runs[source + 1, CHILDREN]):
            parents[linked[children[entry] - first]] = source
            linked[children[entry] - first] += 1


@inlined
def size_of(runs: Places, component: int) -> int:
    return signed(runs[component + 1, MEMBERS]) - signed(runs[component, MEMBERS])


@kernel
def _mark_roles(first: int, last: int, result: Condensed) -> None:
    runs, roles = result.starts, result.roles
    giant = first
    for component in range(first, last):
        if size_of(runs, component) > size_of(runs, giant):
            giant = component
    roles[giant] = ABOVE_GIANT | BELOW_GIANT
    for component in range(giant, first - 1, -1):
        for entry in range(runs[component, CHILDREN], runs[component + 1, CHILDREN]):
            roles[result.children[entry]] |= roles[component] & BELOW_GIANT
    for component in range(giant, last):
        for entry in range(runs[component, PARENTS], runs[component + 1, PARENTS]):
            roles[result.parents[entry]] |= roles[component] & ABOVE_GIANT
