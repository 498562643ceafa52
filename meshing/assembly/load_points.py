"""The nodes of a joint's mesh on which loads and supports act, each of which the check of equilibrium counts once."""

import numpy as np
from scipy.spatial import KDTree

from shelljoint.meshing.assembly.body import JointMesh
from shelljoint.meshing.assembly.bricks import MIDDLE
from shelljoint.meshing.assembly.spreading import patch_shares
from shelljoint.model.assembly.layout import End, Layout
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.assembly.walls import Wall
from shelljoint.model.errors import AnalysisError
from shelljoint.model.fe import Floats, Ints
from shelljoint.model.fe.node_sets import JointSet

_CLEAR_OF_THE_WELDS = 0.5  # sizes of a member, to the first section at which it is held
_POINTS_OF_A_SECTION = 8


class LoadPoints:
    def __init__(self, layout: Layout, mesh: JointMesh) -> None:
        self.layout, self.mesh, self.model = layout, mesh, mesh.model
        self.is_taken = mesh.is_tied.copy()  # the node is in an equation, or at a section that is held
        self._is_rigid = np.zeros_like(mesh.is_tied)

    @property
    def counted(self) -> list[Ints]:
        return [self.model.sets[name] for name in self.model.boundary_sets]

    def count(self, name: str, nodes: Ints) -> None:
        """Let the check of equilibrium count the forces on these nodes."""
        counted = [node for others in self.counted for node in others.tolist()]
        new = np.setdiff1d(nodes, counted).astype(np.int64)
        if len(new):
            self.model.sets[name] = new
            self.model.boundary_sets.append(name)

    def take_as_rigid(self, nodes: Ints) -> None:
        self.is_taken[nodes] = self._is_rigid[nodes] = True

    @property
    def ends(self) -> list[End]:
        """The members' ends that symmetry leaves in the model."""
        return [end for end in self.layout.ends.values() if len(self.ring(end))]

    def planes_along(self, end: End) -> list[int]:
        return [axis for axis in self.model.mirrors if abs(end.axes[0, axis]) < 1e-9 and abs(end.origin[axis]) < 1e-6]

    def ring(self, end: End) -> Ints:
        rings = [np.zeros(0, dtype=np.int64)]
        for mesh in self.mesh.walls.get(end.member, {}).values():
            along = end.side * mesh.uv[: len(mesh.numbers), 1]
            rings.append(mesh.nodes_at(np.flatnonzero(along > end.length - 0.01)))
        if len(rings) > 1 and (fillets := JointSet.fillets(end.member)) in self.model.parts:  # an I section's roots
            nodes = self.model.part_nodes(fillets)
            is_at_the_end = (self.model.nodes[nodes] - end.origin) @ end.axes[0] > end.length - 0.1
            rings.append(nodes[is_at_the_end & self.mesh.is_follower[nodes]])
        return np.concatenate(rings)

    def patch(self, patch: Patch, level: int = MIDDLE) -> tuple[Ints, Floats]:
        """Return the nodes of a patch and their areas. There are none if symmetry leaves it out.

        Raises:
            AnalysisError: too few of them are free.
        """
        mesh = self.mesh.walls.get(patch.part, {}).get(patch.wall)
        areas = patch_shares(self.model, mesh, patch, level) if mesh else np.zeros(0)
        nodes = np.flatnonzero(np.abs(areas) > 1e-6)
        free = nodes[~self.is_taken[nodes]]
        is_modelled = len(nodes) or (patch.point[self.model.mirrors] >= 0).all()
        if is_modelled and len(free) < 4:
            raise AnalysisError(
                f"A load or support on {patch.in_words} has too little room, or lies under a weld. "
                "Give it a larger width, or move it."
            )
        return free, areas[free]

    def first_section(self, end: End) -> float:
        """Return the distance to the nearest section that no weld disturbs."""
        return min(end.root + _CLEAR_OF_THE_WELDS * self.layout.bodies[end.member].size, (end.root + end.length) / 2)

    def section(self, member: str, station: float | None) -> Ints:
        """Return a few nodes round a member's mid-surface at a station of its axis, or else round its foot."""
        model, walls = self.model, self.layout.bodies[member].walls
        points = np.vstack([_round(wall, station) for wall in walls])
        folded = points * model.flips_of(points)
        middle = np.concatenate([mesh.numbers[:, MIDDLE] for mesh in self.mesh.walls[member].values()])
        free = np.setdiff1d(middle[middle >= 0], np.flatnonzero(self.mesh.is_tied | self._is_rigid))
        nodes = np.unique(free[KDTree(model.nodes[free]).query(folded)[1]])
        self.count(f"{JointSet.SECTION} {len(model.sets)}", nodes)
        self.is_taken[nodes] = True
        return nodes


def _round(wall: Wall, station: float | None) -> Floats:
    u = (np.arange(_POINTS_OF_A_SECTION) + 0.5) / _POINTS_OF_A_SECTION * wall.profile.length
    if station is not None:
        return wall.place(np.column_stack([u, np.full(len(u), station)]))
    edge = wall.edge_points(2.0)
    foot = edge[edge[:, 1] < wall.span[1] - 1]
    nearest = np.abs(foot[:, 0] - u[:, None]).argmin(axis=1)
    return wall.place(np.column_stack([u, foot[nearest, 1]]))
