"""Ties each welded edge to its host, adds the fillets, and records how to find the weld forces from nodal forces."""

from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import coo_array, csr_array, eye_array

from shelljoint.meshing.assembly.bricks import MIDDLE, WallMesh
from shelljoint.meshing.assembly.seams import Fillet, Seam
from shelljoint.meshing.grids import extruded
from shelljoint.meshing.links import split_collapsed
from shelljoint.meshing.ties import tie
from shelljoint.model.assembly.parts import unit
from shelljoint.model.fe import Block, FEModel, Floats, Ints, Steel, WeldLine
from shelljoint.model.fe.node_sets import JointSet
from shelljoint.model.fe.shapes import REVERSED, brick_jacobians, brick_points

# A fillet's section has these nodes, of which the mid-side sections lack the last three.
_ROOT, _HOST_TOE, _PART_TOE, _ON_HOST, _ON_FACE, _ON_PART = range(6)
_AS_CELL = [_ROOT, _HOST_TOE, _PART_TOE, _PART_TOE, _ON_HOST, _ON_FACE, _PART_TOE, _ON_PART]
_THINNEST = np.sin(np.radians(14))  # of the angle between a fillet's legs; a flatter or sharper one is left out
_HAIR = 0.025  # of a wall or a leg; moving a node further on to its host could fold a small element
_SOUND = 0.07  # the least Jacobian over the largest; a prism that is drawn as a brick has 0.27


@dataclass
class Welder:
    model: FEModel
    walls: dict[str, dict[int, WallMesh]]
    on_hosts: dict[Seam, list[tuple[int, int]]] = field(default_factory=dict)  # each tied node, and its station
    _follows: dict[int, tuple[Ints, Floats]] = field(default_factory=dict)

    def weld(self, seams: list[Seam], steel: Steel) -> None:
        """Weld one part. A node that lies both on the part's own web root and on a host is tied to the host."""
        in_order = sorted(seams, key=lambda seam: (seam.hosts == [seam.mesh.part], seam.mesh.wall.profile.length))
        for seam in in_order:
            numbers = seam.mesh.numbers[seam.nodes]
            if seam.mesh.wall.lap:  # a lapped plate is tied only at its underside
                numbers = numbers[:, :1]
            stations, _ = np.nonzero(numbers >= 0)
            self._tie_to_host(seam, numbers[numbers >= 0], stations)
        bricks = [self._fillet(seam, fillet) for seam in in_order for fillet in seam.fillets if fillet.leg]
        if bricks and len(cells := np.vstack(bricks)):
            self.model.blocks.append(Block(JointSet.fillets(seams[0].mesh.part), "hex20", cells, steel))

    def _tie(self, seam: Seam, nodes: Ints, bricks: Ints) -> None:
        thickness = seam.mesh.wall.thickness
        found = tie(self.model, nodes, bricks, _HAIR * min(thickness, seam.welds[0].leg or thickness))
        self._follows |= dict(zip(nodes.tolist(), zip(found.masters, found.weights, strict=True), strict=True))

    def _tie_to_host(self, seam: Seam, nodes: Ints, stations: Ints) -> None:
        _, first = np.unique(nodes, return_index=True)
        new = [index for index in first if nodes[index] not in self._follows]
        cut_to = {cut.weld.host for cut in seam.mesh.wall.cuts if cut.weld} - {seam.mesh.part}
        names = seam.hosts if seam.hosts == [seam.mesh.part] else sorted({*seam.hosts, *cut_to})
        hosts = [mesh for host in names for mesh in self.walls.get(host, {}).values() if mesh is not seam.mesh]
        self._tie(seam, nodes[new], np.vstack([mesh.bricks for mesh in hosts]))
        self.on_hosts.setdefault(seam, []).extend(zip(nodes[new].tolist(), stations[new].tolist(), strict=True))

    def _fillet(self, seam: Seam, fillet: Fillet) -> Ints:
        """Add the nodes of a fillet's sound elements, tied to both parts, and return those elements."""
        model, places = self.model, _sections(self.model, fillet)
        slots = np.arange(places.size // 3).reshape(-1, 6)
        if seam.is_closed and len(places) == len(seam.nodes):
            slots[-1] = slots[0]
        starts, middles, ends = slots[:-2:2], slots[1:-1:2], slots[2::2]  # the three sections of each element
        cells = extruded([starts[:, _AS_CELL], middles[:, _AS_CELL], ends[:, _AS_CELL]])
        volumes = brick_jacobians(places.reshape(-1, 3)[cells], brick_points(2)[0])
        is_turned = volumes.sum(axis=1, keepdims=True) < 0
        cells = np.where(is_turned, cells[:, REVERSED["hex20"]], cells)
        volumes = np.where(is_turned, -volumes, volumes)
        is_sound = volumes.min(axis=1) > _SOUND * volumes.max(axis=1)
        used, numbered = np.unique(cells[is_sound & _is_shapely(places, fillet)], return_inverse=True)
        nodes = len(model.nodes) + np.arange(len(used))
        sections, roles = np.divmod(used, 6)
        model.nodes = np.vstack([model.nodes, places.reshape(-1, 3)[used]])
        on_host = np.isin(roles, (_ROOT, _HOST_TOE, _ON_HOST))
        self._tie_to_host(seam, nodes[on_host], fillet.stations[sections[on_host]])
        self._tie(seam, nodes[np.isin(roles, (_PART_TOE, _ON_PART))], seam.mesh.bricks)
        return nodes[numbered].reshape(-1, 20)

    def split_prisms(self) -> tuple[Ints, Ints]:
        """A tied node that a prism repeats gets copies, which follow it. Return them and their originals."""
        copies = split_collapsed(self.model, np.array(list(self._follows)))
        for copy, node in zip(*copies, strict=True):
            self._follows[int(copy)] = np.array([node]), np.ones(1)
            free = self.model.unmirrored_dofs(node)
            self.model.equations += [[(int(copy), dof, -1.0), (int(node), dof, 1.0)] for dof in free]
        return copies

    def marks(self) -> tuple[np.ndarray, np.ndarray]:
        """Return for each node whether it is in any tie, and whether it follows others."""
        is_follower = np.isin(np.arange(len(self.model.nodes)), list(self._follows))
        is_tied = is_follower.copy()
        for masters, weights in self._follows.values():
            is_tied[masters[np.abs(weights) > 1e-9]] = True
        return is_tied, is_follower

    def record_forces(self) -> None:
        """Record how each weld's forces follow from the nodal forces.

        CalculiX reports the force that a tie puts on its node. If other nodes are tied to that node in turn, their
        shares must be added.
        """
        tied = np.array(sorted(self._follows), dtype=np.int64)
        handed_on = self._handed_on()
        self.model.sets[JointSet.TIED] = tied
        for seam, own in self.on_hosts.items():
            if seam.hosts != [seam.mesh.part]:
                self.model.weld_lines += _weld_lines(self.model, seam, np.array(own).reshape(-1, 2), tied, handed_on)

    def _handed_on(self) -> csr_array:
        """Return the matrix that gives the whole force in each node's tie from the forces at all tied nodes."""
        place = {node: index for index, node in enumerate(sorted(self._follows))}
        entries = [
            (place[master], place[node], weight)
            for node, (masters, weights) in self._follows.items()
            for master, weight in zip(masters.tolist(), weights.tolist(), strict=True)
            if master in place and abs(weight) > 1e-9
        ]
        rows, columns, values = np.reshape(entries, (-1, 3)).T
        step = csr_array(coo_array((values, (rows.astype(int), columns.astype(int))), shape=(len(place),) * 2))
        total = further = csr_array(eye_array(len(place)))
        while (further := step @ further).nnz:
            total = total + further
        return total


def _sections(model: FEModel, fillet: Fillet) -> Floats:
    """Return the places (stations, 6, 3) of a flat fillet's nodes."""
    (on_host, host_toe), (on_part, part_toe) = fillet.on_host.swapaxes(0, 1), fillet.on_part.swapaxes(0, 1)
    places = np.stack([fillet.root, host_toe, part_toe, on_host, (host_toe + part_toe) / 2, on_part], axis=1)
    for axis in model.mirrors:
        places[fillet.root[:, axis] == 0, :, axis] = 0.0
    return places


def _is_shapely(places: Floats, fillet: Fillet) -> np.ndarray:
    """Tell which of a fillet's elements stand on the host, with legs that make a useful angle."""
    legs = unit(places[:, [_HOST_TOE, _PART_TOE]] - places[:, [_ROOT]])
    is_good = fillet.is_seated & (np.linalg.norm(np.cross(legs[:, 0], legs[:, 1]), axis=1) > _THINNEST)
    return is_good[:-1:2] & is_good[1::2] & is_good[2::2]


def _weld_lines(model: FEModel, seam: Seam, own: Ints, tied: Ints, handed_on: csr_array) -> list[WeldLine]:
    """Return a weld line for each host. The two elements beside a corner node share its force by their lengths."""
    points = seam.mesh.places[seam.nodes, MIDDLE]
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1).reshape(-1, 2).sum(axis=1)
    count = len(lengths)
    shares = np.zeros((len(points), count))
    for step in range(3):
        shares[2 * np.arange(count) + step, np.arange(count)] = lengths
    if seam.is_closed:
        shares[[0, -1]] = shares[0] + shares[-1]
    own_nodes, own_stations = own.T
    shares = (shares / shares.sum(axis=1, keepdims=True))[own_stations]
    sources = handed_on[np.searchsorted(tied, own_nodes)].tocoo()
    term, element = np.nonzero(shares[sources.row])
    rows = sources.row[term]
    acting_at = model.nodes[own_nodes[rows]]
    # On a plane of symmetry, the force normal to the plane goes into the restraint and not into the weld.
    is_passed_on = ~np.isin(np.arange(3), model.mirrors) | (acting_at != 0)
    weights = (sources.data[term] * shares[rows, element])[:, None] * is_passed_on
    lines = []
    for host in seam.hosts:
        chosen = np.flatnonzero([weld.host == host for weld in seam.welds])
        at = 2 * chosen + 1  # the elements' middle stations
        terms = np.isin(element, chosen)
        frame = points[at], seam.tangents(MIDDLE)[at], seam.normals[at], lengths[chosen]
        arms = acting_at[terms] - points[2 * element[terms] + 1]
        elements = np.searchsorted(chosen, element[terms])
        nodes = sources.col[term[terms]].astype(np.int64)
        lines.append(WeldLine(seam.mesh.part, host, *frame, elements, nodes, weights[terms], arms))
    return lines
