"""The toes of a joint's welds, on both parts, for the whole structure."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from shelljoint.meshing.assembly.body import JointMesh
from shelljoint.meshing.assembly.seams import Fillet, Seam
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.parts import flip_of, unit
from shelljoint.model.assembly.symmetry import part_images
from shelljoint.model.assembly.walls import TOUCHING
from shelljoint.model.fe import FEModel, Floats, Toe
from shelljoint.model.fe.node_sets import JointSet


def toes_of(joint: Assembly, mesh: JointMesh) -> list[Toe]:
    toes = [toe for seam in mesh.seams for toe in _of_seam(joint, mesh.model, seam)]
    for axis in mesh.model.mirrors:
        images = part_images(joint, axis)
        assert images
        toes += [_mirrored(toe, flip_of(axis), images) for toe in toes]
    return toes


def _of_seam(joint: Assembly, model: FEModel, seam: Seam) -> Iterator[Toe]:
    """Yield a seam's toes. The root radius of a rolled section has none, and nor has the inner face of a tube."""
    part = seam.mesh.part
    if seam.hosts == [part]:
        return
    is_tube = joint.layout.bodies[part].is_tube
    fillets = seam.fillets[:1] if is_tube else seam.fillets
    for number, fillet in enumerate(fillets):
        is_a_return = number >= 2
        is_built = _is_built(model, part, fillet)[:, None]
        on_host = np.where(is_built, fillet.on_host[:, 1], fillet.root)
        on_part = np.where(is_built, fillet.on_part[:, 1], fillet.root)
        up = unit(fillet.on_part[:, 1] - fillet.root) if fillet.leg else _up_the_wall(seam, number, fillet)
        for host in seam.hosts:
            is_mitre = all(joint.layout.bodies[name].mitre for name in (part, host))
            away = -up if is_mitre else fillet.outwards
            for run in _runs_on(seam, fillet, host):
                yield Toe(host, part, on_host[run], away[run], fillet.root[run], has_fillet=is_built[run, 0] * 1)
        if not seam.mesh.wall.lap:  # a doubler's own toe is on its edge, which is too short to read
            yield Toe(part, part, on_part, up, fillet.root, is_built[:, 0] * 1, is_on_an_edge=is_a_return)


def _is_built(model: FEModel, part: str, fillet: Fillet) -> np.ndarray:
    """Tell at which stations the mesh has the fillet. It is left out where its faces are nearly in line."""
    if not fillet.leg or JointSet.fillets(part) not in model.parts:
        return np.zeros(len(fillet.root), dtype=bool)
    nodes = KDTree(model.nodes[model.part_nodes(JointSet.fillets(part))])
    return nodes.query(fillet.on_part[:, 1])[0] < TOUCHING + 0.05 * fillet.leg


def _up_the_wall(seam: Seam, number: int, fillet: Fillet) -> Floats:
    """Return the directions in which a butt-welded wall leaves its host, along a face or along its free edge."""
    up = unit(np.cross(seam.normals, seam.tangents(4 if number == 0 else 0)))
    return up[fillet.stations]


def _runs_on(seam: Seam, fillet: Fillet, host: str) -> list[np.ndarray]:
    """Return each unbroken run of a fillet's sections that stand on one host."""
    elements = np.flatnonzero([weld.host == host for weld in seam.welds])
    stations = 2 * elements[:, None] + np.arange(3)
    sections = np.flatnonzero(np.isin(fillet.stations, stations))
    run_starts = np.flatnonzero(np.diff(sections) > 1) + 1
    return [run for run in np.split(sections, run_starts) if len(run)]


def _mirrored(toe: Toe, flip: Floats, images: dict[str, str]) -> Toe:
    flipped = replace(toe, points=toe.points * flip, away=toe.away * flip, roots=toe.roots * flip)
    return replace(flipped, part=images[toe.part], welded=images[toe.welded])
