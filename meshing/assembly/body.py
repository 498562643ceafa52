"""The bricks of a whole joint, with each weld tied to what it stands on."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from shelljoint.meshing.assembly.bolting import add_bolting
from shelljoint.meshing.assembly.bricks import MIDDLE, WallMesh, wall_mesh
from shelljoint.meshing.assembly.charts import chart_of
from shelljoint.meshing.assembly.edges import Trace, WallEdges
from shelljoint.meshing.assembly.pressing import lap_contact
from shelljoint.meshing.assembly.seams import Seam, seams_of, traces_of
from shelljoint.meshing.assembly.sizes import Density, Sizing, density_of, sizing_of
from shelljoint.meshing.assembly.surfaces import filled
from shelljoint.meshing.assembly.throats import add_throats
from shelljoint.meshing.assembly.welding import Welder
from shelljoint.meshing.assembly.whole_cells import with_drawn_cells
from shelljoint.meshing.gmsh_session import gmsh_session
from shelljoint.meshing.links import hold
from shelljoint.meshing.quality import check_mesh
from shelljoint.meshing.sheets import refuse_oversize
from shelljoint.meshing.steel import steel_of
from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.layout import Layout
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.assembly.throats import ThroatStrengths
from shelljoint.model.assembly.trimming import cut_to
from shelljoint.model.assembly.walls import TOUCHING, Cut, Wall, beyond_plane
from shelljoint.model.fe import Block, FEModel, Ints
from shelljoint.model.options.solvable import MeshOptions

_TRUE_LENGTH = 0.75  # member sizes: how far beyond the last weld the elements are not yet elongated


@dataclass(eq=False)
class JointMesh:
    model: FEModel
    walls: dict[str, dict[int, WallMesh]]  # by the part and the wall's place in it; symmetry leaves some out
    is_tied: np.ndarray  # for each node: whether it is part of a tie, or a contact or a bolt acts on it
    is_follower: np.ndarray
    copies: tuple[Ints, Ints]  # and their originals
    seams: list[Seam]

    def copies_of(self, nodes: Ints) -> Ints:
        """Return the nodes that stand in for these where a prism would repeat them."""
        return self.copies[0][np.isin(self.copies[1], nodes)]

    def bricks_of(self, *parts: str) -> Ints:
        return np.vstack([mesh.bricks for part in parts for mesh in self.walls[part].values()])


def mesh_joint(
    joint: Assembly,
    options: MeshOptions,
    mirrors: list[int],
    patches: list[Patch],
    layout: Layout | None = None,
    strengths: ThroatStrengths | None = None,
) -> JointMesh:
    """Return the unloaded mesh of all that lies on the positive side of the planes of symmetry.

    A `layout` gives the members other lengths than the joint's own. With `strengths`, the fillets can yield.
    """
    layout = layout or joint.layout
    walls, seams = _mesh_walls(joint, layout, density_of(options), mirrors, patches)
    meshes = sorted((mesh for own in walls.values() for mesh in own.values()), key=lambda mesh: mesh.numbers.max())
    model = FEModel(np.vstack([mesh.places[mesh.numbers >= 0] for mesh in meshes]), [], mirrors=mirrors)
    for name in (name for name in joint.parts if name in walls):
        model.blocks += [block for mesh in walls[name].values() for block in _blocks(joint, layout, mesh)]
    welder = Welder(model, walls)
    for name in (name for name in layout.bodies if name in walls):  # hosts first, since tying moves nodes a little
        welder.weld(seams[name], steel_of(joint.steel_of(name)))
    check_mesh(model)
    copies = welder.split_prisms()
    welder.record_forces()
    add_throats(model, welder.on_hosts, strengths or {})
    for mesh in (mesh for mesh in meshes if mesh.wall.lap):
        model.contacts.append(lap_contact(model, mesh, walls))
    pressed = add_bolting(joint, model, walls, for_design=strengths is not None)
    model.restraints += [hold(np.flatnonzero(model.nodes[:, axis] == 0), axis)[0] for axis in mirrors]
    is_tied, is_follower = welder.marks()
    is_tied[pressed] = True
    return JointMesh(model, walls, is_tied, is_follower, copies, [seam for own in seams.values() for seam in own])


def _mesh_walls(
    joint: Assembly, layout: Layout, density: Density, mirrors: list[int], patches: list[Patch]
) -> tuple[dict[str, dict[int, WallMesh]], dict[str, list[Seam]]]:
    """Mesh each wall before the walls to which it is welded, so that their meshes can follow the toes of its welds."""
    walls: dict[str, dict[int, WallMesh]] = {}
    seams: dict[str, list[Seam]] = {name: [] for name in layout.bodies}
    traces: dict[str, list[Trace]] = {name: [] for name in layout.bodies}
    nodes = cells = 0
    with gmsh_session() as gmsh:
        for name, body in reversed(layout.bodies.items()):
            sizing = sizing_of(layout, body, patches, density, joint.bolts)
            for index, whole in reversed(list(enumerate(body.walls))):
                wall = _halved(whole, mirrors)
                if wall.region.is_empty:
                    continue
                if name in joint.members and joint.members[name].hidden_toe == "unwelded":
                    wall = replace(wall, hidden_by=tuple(tube.walls[0] for tube in layout.tubes_on(name)))
                mesh = _mesh_wall(gmsh, layout, body, wall, sizing, traces[name], density, nodes)
                _onto_planes(mesh, mirrors)
                walls.setdefault(name, {})[index] = mesh
                nodes = int(mesh.numbers.max()) + 1
                cells += 2 * len(mesh.cells)  # two layers of bricks
                refuse_oversize(cells)
                for seam in seams_of(mesh, layout.bodies):
                    seams[name].append(seam)
                    if body.mitre and layout.bodies[seam.hosts[0]].mitre:
                        continue
                    for host in seam.hosts:
                        traces[host] += traces_of(seam, body)
    return walls, seams


def _halved(wall: Wall, mirrors: list[int]) -> Wall:
    for axis in mirrors:
        plane = beyond_plane(np.zeros(3), np.eye(3)[axis])
        if wall.region.is_empty or plane(wall.place(wall.edge_points(5.0))).min() > TOUCHING:
            continue
        # A weld in the plane joins the wall to its mirror image. The plane's restraints replace that weld.
        others = [cut for cut in wall.cuts if not _is_plane(cut, wall, axis)]
        wall = replace(cut_to(wall, plane, 6.0, clearance=0.0), cuts=(*others, Cut(plane)))
    return wall


def _is_plane(cut: Cut, wall: Wall, axis: int) -> bool:
    points = wall.place(wall.edge_points(50.0))
    return bool(np.allclose(np.abs(cut.distance(points)), np.abs(points[:, axis]), atol=1e-3))


def _mesh_wall(
    gmsh: Any, layout: Layout, body: Body, wall: Wall, sizing: Sizing, traces: list[Trace], density: Density, first: int
) -> WallMesh:
    low, high = wall.span
    for end in layout.ends_of(body.name):
        reach = end.root + _TRUE_LENGTH * body.size
        low, high = (low, reach) if end.side > 0 else (-reach, high)
    chart = chart_of(wall, sizing, (low, high))
    edges = WallEdges(chart, traces, density)
    points, cells = filled(gmsh, chart, edges.drawing, body.name)
    if density.rows_on_the_part:
        cells = with_drawn_cells(points, cells, edges.drawing)
    return wall_mesh(body.name, chart, edges, points, cells, first)


def _onto_planes(mesh: WallMesh, mirrors: list[int]) -> None:
    """Move the edges that lie in a plane of symmetry exactly on to it. A short edge that only ends there stays."""
    for axis in mirrors:
        is_near = np.abs(mesh.places[mesh.outline, MIDDLE, axis]) < TOUCHING / 3
        is_near[:, 1] = is_near.all(axis=1)
        mesh.places[mesh.outline[is_near], :, axis] = 0.0


def _blocks(joint: Assembly, layout: Layout, mesh: WallMesh) -> list[Block]:
    """Return the bricks that may yield, and those near a member's rigid end, which may not."""
    centres = mesh.places[mesh.cells[:, :4], MIDDLE].mean(axis=1)
    is_elastic = np.zeros(len(centres), dtype=bool)
    for end in layout.ends_of(mesh.part):
        is_elastic |= (centres - end.origin) @ end.axes[0] > end.yielding
    is_elastic = np.tile(is_elastic, 2)  # for both layers
    material = joint.steel_of(mesh.part)
    return [
        Block(mesh.part, "hex20", mesh.bricks[chosen], steel_of(material, plastic=yields), mesh.wall.thickness)
        for chosen, yields in ((~is_elastic, True), (is_elastic, False))
        if chosen.any()
    ]
