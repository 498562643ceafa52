"""Turns a wall's flat mesh into two layers of 20-node bricks, whose ends are bevelled to fit what they meet."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
from scipy.spatial import KDTree

from shelljoint.meshing.assembly.charts import Chart
from shelljoint.meshing.assembly.edges import WallEdges
from shelljoint.meshing.assembly.line_drawing import as_pairs
from shelljoint.meshing.grids import extruded
from shelljoint.model.assembly.walls import TOUCHING, Distance, Wall, gradient, nearest_of
from shelljoint.model.errors import AnalysisError
from shelljoint.model.fe import Floats, Ints
from shelljoint.model.fe.shapes import brick_jacobians, brick_points

LEVELS = np.linspace(-0.5, 0.5, 5)  # thicknesses from the mid-surface; mid-side nodes have every second one
MIDDLE = 2
_LONGEST_BEVEL = 2.0  # thicknesses; a wall that meets its host at 15° needs 1.9
_SOUND = 0.04  # the least acceptable ratio of a brick's smallest Jacobian to its largest
_EVENINGS = 12  # attempts to repair a brick gradually, before its bevel and its curved edges are removed


@dataclass(eq=False)
class WallMesh:
    """A flat mesh, each of whose nodes stands for a row of the model's nodes through the wall."""

    part: str
    wall: Wall
    uv: Floats
    cells: Ints  # (cells, 8), anticlockwise
    welded: Ints  # (edges, 3): first, middle and last, with the steel on their left
    places: Floats  # (nodes, levels, 3)
    numbers: Ints  # (nodes, levels) in the model, or -1 where there is no node

    @cached_property
    def bricks(self) -> Ints:
        """The bricks' nodes, with the inner layer first."""
        return extruded([self.numbers[self.cells, level] for level in range(len(LEVELS))])

    @cached_property
    def outline(self) -> Ints:
        """Every edge that only one cell has, as in `welded`."""
        edges = np.vstack([self.cells[:, [side, 4 + side, (side + 1) % 4]] for side in range(4)])
        edges = edges[edges[:, 0] != edges[:, 2]]
        return edges[np.bincount(edges[:, 1])[edges[:, 1]] == 1]

    def nodes_at(self, flat_nodes: Ints) -> Ints:
        numbers = self.numbers[flat_nodes].ravel()
        return np.unique(numbers[numbers >= 0])


def wall_mesh(part: str, chart: Chart, edges: WallEdges, points: Floats, corners: Ints, first_node: int) -> WallMesh:
    """Return a wall's mesh, from the points and the cells' corners on its chart.

    Raises:
        AnalysisError: no bevel leaves the bricks sound.
    """
    wall = chart.wall
    twin = _twins(chart, points, edges.drawing.snap)

    # Each distinct side gets a mid-side node. The collapsed side of a triangle uses its corner instead.
    sides = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2)
    is_collapsed = sides[:, 0] == sides[:, 1]
    pairs, first, side_number = np.unique(
        np.sort(twin[sides[~is_collapsed]]), axis=0, return_index=True, return_inverse=True
    )
    drawn = np.sort(sides[~is_collapsed][first])
    middles = twin[sides[:, 0]]
    middles[~is_collapsed] = len(points) + side_number.ravel()
    cells = np.hstack([twin[corners], middles.reshape(-1, 4)])
    middle_of = {(a, b): len(points) + index for index, (a, b) in enumerate(pairs.tolist())}
    ends = twin[np.array(edges.welded, dtype=int).reshape(-1, 2)].tolist()
    welded = np.array([(a, middle_of[min(a, b), max(a, b)], b) for a, b in ends], dtype=np.int64).reshape(-1, 3)

    # A mid-side node lies halfway between its corners, plus the bulge of any curved edge that was drawn there.
    on_wall = chart.to_wall(points)
    straight = np.vstack([on_wall, on_wall[drawn].mean(axis=1)])
    bulges = np.array([0j] * len(points) + [edges.drawing.bulges.get((a, b), 0j) for a, b in drawn.tolist()])
    mesh = WallMesh(part, wall, straight + as_pairs(bulges), cells, welded, np.zeros(0), _numbers(cells, first_node))
    mesh.places = _sound_places(mesh, straight)
    return mesh


def _twins(chart: Chart, points: Floats, snap: float) -> Ints:
    """Return each point's number. A tube is cut open on its chart, so points on the far edge take the near edge's."""
    numbers = np.arange(len(points))
    from_the_cut = points[:, 0] - chart.first_u
    near = np.flatnonzero(np.abs(from_the_cut) < 1e-3)
    far = np.flatnonzero(np.abs(from_the_cut - chart.period) < 1e-3)
    if chart.period and len(near) and len(far):
        apart = np.abs(points[far, None, 1] - points[near, 1])
        numbers[far] = np.where(apart.min(axis=1) < snap / 2, near[apart.argmin(axis=1)], far)
    return numbers


def _numbers(cells: Ints, first_node: int) -> Ints:
    exists = np.zeros((cells.max() + 1, len(LEVELS)), dtype=bool)
    exists[cells[:, 4:], ::2] = True
    exists[cells[:, :4]] = True
    return np.where(exists, first_node + np.cumsum(exists).reshape(exists.shape) - 1, -1)


def _sound_places(mesh: WallMesh, straight: Floats) -> Floats:
    """Return the nodes' places.

    If a brick would fold, its edges are straightened and its bevel is evened out, a little at a time. If that does not
    help, it gets straight edges and no bevel.
    """
    wall, cells = mesh.wall, mesh.cells
    out = LEVELS * wall.thickness
    bulges = mesh.uv - straight
    bevel = _bevel(mesh)
    places = wall.place(mesh.uv[:, None] + bevel, out)
    checked = cells
    for attempt in count():
        unsound = checked[_soundness(places, checked) < _SOUND]
        if not len(unsound):
            break
        if attempt > _EVENINGS and not bevel[unsound].any() and not bulges[unsound].any():
            break  # nothing is left to remove
        evened = (bevel[unsound] + bevel[unsound].mean(axis=1, keepdims=True)) / 2
        bevel[unsound] = evened * (0.9 if attempt < _EVENINGS else 0.0)
        bulges[unsound] *= 0.7 if attempt < _EVENINGS else 0.0
        places[unsound] = wall.place((straight + bulges)[unsound, None] + bevel[unsound], out)
        checked = cells[np.isin(cells, unsound).any(axis=1)]  # all that have a node which was moved
    soundness = _soundness(places, cells)
    if soundness.min() <= 0:
        x, y, z = places[cells[np.argmin(soundness)], MIDDLE].mean(axis=0)
        raise AnalysisError(
            f"The mesh of {mesh.part} has a folded element near ({x:.0f}, {y:.0f}, {z:.0f}). Try a finer one."
        )
    return places


def _soundness(places: Floats, cells: Ints) -> Floats:
    """Return each cell's least Jacobian over its largest, near the corners of its bricks. A triangle has 0.13."""
    bricks = extruded([places[cells, level] for level in range(len(LEVELS))])
    volumes = brick_jacobians(bricks, brick_points(3)[0] * [1, 1, 1.4])
    return (volumes.min(axis=1) / np.abs(volumes).max(axis=1)).reshape(2, -1).min(axis=0)


def _bevel(mesh: WallMesh) -> Floats:
    """Return how far each level of each node moves in u and v, so that the whole thickness ends on the cuts."""
    wall, middle = mesh.wall, mesh.wall.place(mesh.uv)
    moves = np.zeros((len(mesh.uv), len(LEVELS), 2))
    outline = np.unique(mesh.outline)
    groups = [
        (cut.distance, outline[np.abs(cut.distance(middle[outline])) < TOUCHING]) for cut in wall.cuts if not cut.weld
    ]
    if hosts := [cut.distance for cut in wall.cuts if cut.weld]:
        groups.insert(0, (nearest_of(hosts), np.unique(mesh.welded)))
    legs = max((cut.weld.leg for cut in wall.cuts if cut.weld), default=0.0)
    for solid, nodes in (group for group in groups if len(group[1])):
        own = _to_solid(wall, solid, mesh.uv[nodes, None] + moves[nodes])
        distances, nearest = KDTree(middle[nodes]).query(middle, [1, 2] if len(nodes) > 1 else [1])
        weights = 1 / (distances + 1e-9) ** 2
        spread = np.einsum("nk,nkld->nld", weights / weights.sum(axis=1, keepdims=True), own[nearest])
        # The row of nodes at the weld's toe moves with the edge. Beyond that row the movement fades to nothing.
        fading = 4 * np.abs(own).max() + wall.thickness
        beyond_the_toe = distances[:, 0] - 1.2 * legs
        moves += spread * (1 - beyond_the_toe / fading).clip(0, 1)[:, None, None]
    first, middles, last = mesh.cells[:, :4], mesh.cells[:, 4:], np.roll(mesh.cells[:, :4], -1, axis=1)
    is_inner = ~np.isin(middles, np.concatenate([np.zeros(0), *(nodes for _, nodes in groups)]))
    moves[middles[is_inner]] = (moves[first[is_inner]] + moves[last[is_inner]]) / 2
    return moves


def _to_solid(wall: Wall, solid: Distance, uv: Floats) -> Floats:
    """Return the moves (nodes, levels, 2) that bring each level of the wall to a solid's surface, or nearest to it."""
    start, out = uv.reshape(-1, 2), np.tile(LEVELS * wall.thickness, len(uv))
    longest = _LONGEST_BEVEL * wall.thickness

    def distance(points: Floats) -> Floats:
        return solid(wall.place(points, out))

    moves, best = np.zeros_like(start), np.abs(distance(start))
    trial = moves.copy()
    for _ in range(8):
        slopes = gradient(distance, start + trial)
        steps = -distance(start + trial)[:, None] * slopes / (slopes**2).sum(axis=1, keepdims=True).clip(1e-4)
        trial = _no_longer(trial + _no_longer(steps, longest / 2), longest)
        miss = np.abs(distance(start + trial))
        is_better = miss < best
        moves[is_better], best[is_better] = trial[is_better], miss[is_better]
    return moves.reshape(uv.shape)


def _no_longer(vectors: Floats, longest: float) -> Floats:
    return vectors * np.minimum(1, longest / np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-12))
