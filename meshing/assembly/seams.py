"""The lines along which a wall is welded, with the fillets beside them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from shelljoint.meshing.assembly.bricks import MIDDLE, WallMesh
from shelljoint.meshing.assembly.edges import Trace
from shelljoint.meshing.grids import with_middles
from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.parts import unit
from shelljoint.model.assembly.walls import TOUCHING, Distance, Weld, gradient, nearest_of, on_surface
from shelljoint.model.fe import Floats, Ints

_SHARP = np.cos(np.radians(50))  # a weld that turns by more ends there, and another begins
_OUTER, _INNER = 4, 0  # levels


@dataclass(eq=False)
class Fillet:
    """A fillet weld's cross-section at each node along it. With no leg, it is the line where a face meets the host."""

    root: Floats
    on_host: Floats  # (stations, 2, 3): halfway to the toe, and the toe
    on_part: Floats
    outwards: Floats
    leg: float
    stations: Ints  # of the seam, to which each section's force belongs
    is_seated: np.ndarray  # its root lies on the host


@dataclass(eq=False)
class Seam:
    mesh: WallMesh
    nodes: Ints  # of the flat mesh, in order, with the mid-side ones; a closed seam repeats its first
    welds: list[Weld]  # of each element
    host: Distance
    fillets: list[Fillet] = field(default_factory=list)

    @property
    def is_closed(self) -> bool:
        return bool(self.nodes[0] == self.nodes[-1])

    @property
    def hosts(self) -> list[str]:
        return list(dict.fromkeys(weld.host for weld in self.welds))

    def tangents(self, level: int) -> Floats:
        points = self.mesh.places[self.nodes, level]
        first, middle, last = points[:-1:2], points[1::2], points[2::2]
        tangents = np.zeros_like(points)
        tangents[1::2] = last - first
        tangents[:-1:2] += unit(4 * middle - 3 * first - last)
        tangents[2::2] += unit(3 * last + first - 4 * middle)
        if self.is_closed:
            tangents[[0, -1]] = tangents[0] + tangents[-1]
        return unit(tangents)

    @property
    def normals(self) -> Floats:
        return self.mesh.wall.normal(self.mesh.uv[self.nodes])


def seams_of(mesh: WallMesh, bodies: Mapping[str, Body]) -> list[Seam]:
    wall = mesh.wall
    solids: list[Distance]
    if wall.lap:
        solids, welds = [bodies[wall.lap.host].to_outside], [wall.lap]
    else:
        solids = [cut.distance for cut in wall.cuts if cut.weld]
        welds = [cut.weld for cut in wall.cuts if cut.weld]
    if not len(mesh.welded):
        return []
    nearest = np.argmin([np.abs(solid(mesh.places[mesh.welded[:, 1], MIDDLE])) for solid in solids], axis=0)
    seams = []
    kinds = np.array([(welds[index].host == mesh.part, welds[index].leg) for index in nearest])
    for edges in _chains(mesh, kinds):
        nodes = np.append(mesh.welded[edges, :2].ravel(), mesh.welded[edges[-1], 2])
        is_a_root = welds[nearest[edges[0]]].host == mesh.part
        near = [solid for solid, weld in zip(solids, welds, strict=True) if (weld.host == mesh.part) == is_a_root]
        seam = Seam(mesh, nodes, [welds[index] for index in nearest[edges]], nearest_of(near))
        seam.fillets = list(_fillets(seam, bodies[mesh.part], is_a_root))
        seams.append(seam)
    return seams


def _chains(mesh: WallMesh, kinds: Floats) -> Iterator[list[int]]:
    """Yield the runs of welded edges that are of one kind and follow one another without a sharp turn."""
    first, middle, last = (mesh.places[mesh.welded[:, node], MIDDLE] for node in range(3))
    leaving, arriving = unit(4 * middle - 3 * first - last), unit(3 * last + first - 4 * middle)
    starting_at = {int(node): edge for edge, node in enumerate(mesh.welded[:, 0])}
    following = {}
    for edge, node in enumerate(mesh.welded[:, 2].tolist()):
        after = starting_at.get(node)
        if after is not None and arriving[edge] @ leaving[after] > _SHARP and (kinds[edge] == kinds[after]).all():
            following[edge] = after
    left = set(range(len(mesh.welded)))
    while left:
        open_starts = left - set(following.values())  # there are none if only closed loops are left
        chain = [min(open_starts or left)]
        while (after := following.pop(chain[-1], chain[0])) != chain[0]:
            chain.append(after)
        left -= set(chain)
        yield chain


def _fillets(seam: Seam, body: Body, is_a_root: bool) -> Iterator[Fillet]:
    """A tube is welded from outside. Any other wall is welded on both faces, and round the ends of the seam."""
    leg, mesh = seam.welds[0].leg, seam.mesh
    if mesh.wall.lap:
        yield _lap_fillet(seam, leg)
        return
    yield _face_fillet(seam, _OUTER, leg)
    yield _face_fillet(seam, _INNER, 0.0 if body.is_tube else leg)
    if body.is_tube or is_a_root or seam.is_closed:
        return
    outline, welded = mesh.outline, set(mesh.welded[:, 1].tolist())
    for station, column in ((0, 2), (len(seam.nodes) - 1, 0)):
        for edge in outline[outline[:, column] == seam.nodes[station]]:
            middle = mesh.places[edge[1], MIDDLE]
            is_cut = any(abs(cut.distance(middle[None])[0]) < TOUCHING for cut in mesh.wall.cuts)
            if edge[1] not in welded and not is_cut:
                yield _return(seam, station, edge, leg)


def _fillet(seam: Seam, root: Floats, outwards: Floats, on_part: Floats, leg: float, stations: Ints) -> Fillet:
    on_host = np.stack([on_surface(seam.host, root + share * leg * outwards) for share in (0.5, 1.0)], axis=1)
    return Fillet(root, on_host, on_part, outwards, leg, stations, np.abs(seam.host(root)) < 2 * TOUCHING)


def _straight(root: Floats, direction: Floats, leg: float) -> Floats:
    return np.stack([root + share * leg * direction for share in (0.5, 1.0)], axis=1)


def _face_fillet(seam: Seam, level: int, leg: float) -> Fillet:
    wall = seam.mesh.wall
    side = 1 if level == _OUTER else -1
    root, tangents = seam.mesh.places[seam.nodes, level], seam.tangents(level)
    up_the_wall = unit(np.cross(wall.normal(wall.locate(root)[0]), tangents))
    uv, _ = wall.locate(_straight(root, up_the_wall, leg))
    on_part = wall.place(uv, side * wall.thickness / 2)
    outwards = side * unit(np.cross(tangents, gradient(seam.host, root)))
    return _fillet(seam, root, outwards, on_part, leg, np.arange(len(root)))


def _lap_fillet(seam: Seam, leg: float) -> Fillet:
    root, normals = seam.mesh.places[seam.nodes, _INNER], seam.normals
    outwards = unit(np.cross(seam.tangents(_INNER), normals))
    return _fillet(seam, root, outwards, _straight(root, normals, leg), leg, np.arange(len(root)))


def _return(seam: Seam, station: int, free_edge: Ints, leg: float) -> Fillet:
    """Return the fillet across the wall's thickness, at one end of a seam."""
    places, node = seam.mesh.places, seam.nodes[station]
    root = places[node, ::2]
    up_the_edge = unit(places[free_edge[1], ::2] - root)
    onwards = seam.tangents(MIDDLE)[station] * (1 if station else -1)
    host_normals = unit(gradient(seam.host, root))
    outwards = unit(onwards - (host_normals @ onwards)[:, None] * host_normals)
    return _fillet(seam, root, outwards, _straight(root, up_the_edge, leg), leg, np.full(3, station))


def traces_of(seam: Seam, body: Body) -> list[Trace]:
    """Return the lines that the hosts' meshes should follow."""
    part = body.name
    outer, *others = seam.fillets
    toe = outer.on_host[:, 1]
    if not others:
        return [Trace(part, toe, outer.outwards, outer.root), Trace(part, outer.root, None)]
    inner, *returns = others
    inner_toe = inner.on_host[:, 1]
    traces = [
        Trace(part, toe, outer.outwards, outer.root if outer.leg else inner_toe),
        Trace(part, inner_toe, None if body.is_tube else inner.outwards, inner.root if inner.leg else None),
    ]
    if outer.leg:  # a fillet is thin at its toe, so the wall bends under it
        traces.append(Trace(part, outer.root, None, inner.root))
        if inner.leg:
            traces.append(Trace(part, inner.root, None))
    for end in returns:  # from one face's toe round to the other's
        station = end.stations[0]
        corners = np.array([inner_toe[station], *end.on_host[[0, 2], 1], toe[station]])
        outwards = np.array([inner.outwards[station], *end.outwards[[0, 2]], outer.outwards[station]])
        traces.append(Trace(part, with_middles(corners), unit(with_middles(outwards))))
    return traces
