"""Places for the nodes of a drawing.

NetworkX's force layouts compare all pairs of nodes in every step, which takes minutes on a few thousand.
Here each step repels the nodes from a sample only.
"""

import math

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, shortest_path
from scipy.spatial.distance import cdist

from wcycle_neo4j.runtime.arrays import Floats, Ints

_PIVOTS = 20
_STEPS = 150
_REPELLERS = 128
_MOST_ON_A_CIRCLE = 3


def layout(node_count: int, edges: Ints) -> Floats:
    """A point in the unit square for each node. Components are laid out alone, then set side by side."""
    graph = csr_array((np.ones(len(edges)), edges.T.astype(np.int32)), shape=(node_count, node_count))
    graph = graph + graph.T
    labels = connected_components(graph, directed=False)[1]
    members = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    members.sort(key=len, reverse=True)
    sides = np.sqrt([len(nodes) for nodes in members])
    rng = np.random.default_rng(0)
    points = np.empty((node_count, 2))
    for nodes, side, corner in zip(members, sides, _shelves(sides), strict=True):
        if len(nodes) <= _MOST_ON_A_CIRCLE:
            angles = np.linspace(0, math.tau, len(nodes), endpoint=False)
            placed = np.column_stack([np.cos(angles), np.sin(angles)])
        else:
            component = graph[nodes][:, nodes]
            placed = _relaxed(component, _pivot_mds(component, rng), rng)
        # Half a unit stays free on each side, the room of half a node.
        points[nodes] = corner + 0.5 + _in_unit_square(placed) * (side - 1)
    return _in_unit_square(points * [1, -1])


def _in_unit_square(points: Floats) -> Floats:
    low, high = points.min(axis=0), points.max(axis=0)
    return np.asarray((points - (low + high) / 2) / ((high - low).max() or 1) + 0.5)


def _shelves(sides: Floats) -> Floats:
    """The corners of squares, largest first, stacked on shelves that fill about a square."""
    width = max(math.sqrt((sides**2).sum()) * 1.05, sides[:2].sum())
    corners = np.empty((len(sides), 2))
    x, y, stack_width = 0.0, 0.0, sides[0]
    shelf_start, shelf_end = 0.0, sides[0]
    for place, side in enumerate(sides):
        if y + side > shelf_end:
            x, y, stack_width = x + stack_width, shelf_start, side
        if x + side > width:
            x, y = 0.0, shelf_end
            shelf_start, shelf_end = y, y + side
        corners[place] = x, y
        y += side
    return corners


def _pivot_mds(graph: csr_array, rng: np.random.Generator) -> Floats:
    """The overall shape, by classical scaling of the hops to a few nodes (Brandes and Pich's pivot MDS)."""
    pivots = rng.choice(graph.shape[0], min(_PIVOTS, graph.shape[0]), replace=False)
    squares = shortest_path(graph, "D", unweighted=True, indices=pivots).T ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    points = np.linalg.svd(squares, full_matrices=False)[0][:, :2]
    # Nodes with the same neighbours would start on one spot, and never part.
    return np.asarray(points / points.std() + rng.normal(0, 0.02, points.shape))


def _relaxed(graph: csr_array, points: Floats, rng: np.random.Generator) -> Floats:
    """Edges pull and nodes push. As in ForceAtlas2, a node pushes by its degree, which keeps hubs apart."""
    count = len(points)
    degrees = graph.sum(axis=1)
    shares = degrees / degrees.sum()
    for limit in np.geomspace(0.3, 0.01, min(_STEPS, 3 * count)):
        if count <= _REPELLERS:
            others, masses = points, shares
        else:
            others, masses = points[rng.choice(count, _REPELLERS, p=shares)], np.full(_REPELLERS, 1 / _REPELLERS)
        pull = graph @ points / degrees[:, None] - points
        # The pull to the middle keeps long tails from shrinking the rest of the picture.
        move = pull + 0.5 * _push(points, others, masses) - 0.08 * points
        points = points + 0.8 * move * (limit / np.maximum(np.hypot(*move.T), limit))[:, None]
    return points


def _push(points: Floats, others: Floats, masses: Floats) -> Floats:
    """The sum over `others` of mass / distance, away from each."""
    forces = cdist(points, others, "sqeuclidean")
    forces += 1e-3
    np.divide(masses, forces, out=forces)
    return np.asarray(points * forces.sum(axis=1, keepdims=True) - forces @ others)
