"""A through rod with its nut, in 20-node bricks."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shelljoint.meshing.links import collect, mean_terms
from shelljoint.model.fe import Block, Faces, FEModel, Floats, Ints, Steel, Term
from shelljoint.model.fe.node_sets import RodSet

_FACE = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
# A circle drawn as four parabolic sides has 1.2 % too little area, so the rod's radius is enlarged by this factor.
_AREA_CORRECTION = float(np.sqrt(np.pi / (2 + 8 / 3 * (np.sqrt(2) - 1))))


def rod_mesh(
    radius: float, bore: float, nut: float, levels: list[float], washer: float = 0.0
) -> tuple[Floats, Ints, Ints, Ints]:
    """Return the nodes, the shank's bricks, the nut's bricks, and which of those bear on the plate.

    The rod lies on the z axis. `levels` divide it, and the last two bound the nut. The first face of a bearing
    brick is the ring between `bore` and `nut`, on a `washer` of this thickness if there is one.
    """
    index: dict[tuple[float, ...], int] = {}

    def brick(face: list[tuple[float, float]], z0: float, z1: float) -> list[int]:
        corners, sides = face[:4], face[4:]
        layers = ((corners, z0), (corners, z1), (sides, z0), (sides, z1), (corners, (z0 + z1) / 2))
        places = [(round(x, 9), round(y, 9), z) for points, z in layers for x, y in points]
        return [index.setdefault(place, len(index)) for place in places]  # a new place takes the next number

    def polar(r: float, eighths: int) -> tuple[float, float]:
        return r * np.cos(eighths * np.pi / 4), r * np.sin(eighths * np.pi / 4)

    def ring(inner: float, outer: float, square: bool = False) -> list[list[tuple[float, float]]]:
        def point(i: int, j: int) -> tuple[float, float]:
            start = inner * (np.sqrt(0.5) if square and j % 2 else 1)
            return polar(start + (outer - start) * i / 2, j)

        return [[point(i, 2 * quarter + j) for i, j in _FACE] for quarter in range(4)]

    radius *= _AREA_CORRECTION
    core = [polar(radius / 2 * (np.sqrt(0.5) if j % 2 else 1), j) for j in (0, 2, 4, 6, 1, 3, 5, 7)]
    section = [core, *ring(radius / 2, radius, square=True)]
    shank = [brick(face, z0, z1) for z0, z1 in pairwise(levels[:-1]) for face in section]
    radii = [radius, bore, nut] if bore > 1.05 * radius else [radius, nut]
    overhang = [face for inner, outer in pairwise(radii) for face in ring(inner, outer)]
    head = [brick(face, *levels[-2:]) for face in section + overhang]
    if washer:
        head += [brick(face, levels[-2] - washer, levels[-2]) for face in ring(radii[-2], radii[-1])]
    bearing = np.arange(len(head) - 4, len(head))  # the last ring that was added
    return np.array(list(index)), np.array(shank), np.array(head), bearing


@dataclass(frozen=True)
class HalfRod:
    """A rod from z = 0 to one of its nuts."""

    nodes: Ints
    bearing: Faces  # the nut's face on the plate
    rings: dict[float, Ints]  # the nodes on the shank's surface at each level's |z|

    def section(self, model: FEModel) -> Ints:
        """Return the nodes at z = 0."""
        return self.nodes[model.nodes[self.nodes, 2] == 0]

    def mean(self, level: float, dof: int, factor: float = 1.0) -> list[Term]:
        """Return the terms of the shank's mean displacement at |z| = level."""
        levels = list(self.rings)
        shares = [float(np.interp(level, levels, np.eye(len(levels))[i])) for i in range(len(levels))]
        terms: list[Term] = []
        for ring, share in zip(self.rings.values(), shares, strict=True):
            terms += mean_terms(ring, np.ones(len(ring)), dof, factor * share)
        return collect(terms)


def add_half_rod(
    model: FEModel,
    centre: tuple[float, float],
    radii: tuple[float, float, float],
    levels: list[float],
    steel: Steel,
    washer: float = 0.0,
) -> HalfRod:
    """Add a rod with the radii of shank, hole and nut. Negative `levels` put it on the -z side."""
    side = float(np.sign(levels[-1]))
    local, shank, head, bearing = rod_mesh(*radii, [abs(level) for level in levels], washer)
    first = len(model.nodes)
    placed = local * [1, side, side] + [*centre, 0]  # turned, not mirrored, so that bricks stay right-handed
    model.nodes = np.vstack([model.nodes, placed])
    # A nut is stronger than its rod. If its one layer of bricks could yield, it would hourglass and stall the solve.
    nut = Block("nuts", "hex20", first + head, Steel(steel.E, steel.nu))
    model.blocks += [Block("rods", "hex20", first + shank, steel), nut]
    surface = np.abs(np.hypot(local[:, 0], local[:, 1]) - radii[0] * _AREA_CORRECTION) < 1e-6
    rings = {abs(z): first + np.flatnonzero(surface & (local[:, 2] == abs(z))) for z in levels[:-1]}
    half = HalfRod(first + np.arange(len(local)), Faces(len(model.blocks) - 1, bearing, "negative"), rings)
    # A round rod is free to spin about its axis, so an equation restrains the mean rotation of one ring.
    # That is the second ring, because the caller ties the nodes at z = 0.
    ring = rings[abs(levels[1])]
    arms = model.nodes[ring, :2] - centre
    spin: list[Term] = []
    for node, (x, y) in zip(ring.tolist(), arms, strict=True):
        spin += [(node, 0, -y), (node, 1, x)]
    if side > 0:
        model.equations.append(collect(spin))
    return half


def join_halves(model: FEModel, halves: list[HalfRod], row: int) -> None:
    """Cut the rod at z = 0, with a control node that takes up length there when the rod is pretensioned."""
    front = halves[0].section(model)
    take_up = model.add_node(model.nodes[front].mean(axis=0))
    model.sets |= {RodSet.section(row): front, RodSet.take_up(row): np.array([take_up])}
    for node in front.tolist():
        opposite: list[list[Term]] = [[], [], []]
        if len(halves) == 2:
            back = halves[1].section(model)
            twin = int(back[np.linalg.norm(model.nodes[back] - model.nodes[node], axis=1).argmin()])
            opposite = [[(twin, dof, -1.0)] for dof in range(3)]
            model.equations += [[(node, dof, 1.0), *opposite[dof]] for dof in (0, 1)]
        model.equations.append([(node, 2, 1.0), (take_up, 2, 1.0), *opposite[2]])
