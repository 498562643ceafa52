"""Adds the connections other than welds to a joint's mesh: bearing faces, bolts and concrete."""

import numpy as np

from shelljoint.meshing.assembly.bolts import add_bolts
from shelljoint.meshing.assembly.bricks import WallMesh
from shelljoint.meshing.assembly.pressing import Face, bed_contact, plate_contact
from shelljoint.meshing.assembly.rigid_fits import rigid_fit, symmetric_motions
from shelljoint.model.assembly.concrete import bed_stiffness
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.fe import FEModel, Ints, Spring
from shelljoint.model.fe.node_sets import SLIDES, JointSet

_HELD_NODES = 32  # of a base plate, through which friction or a key takes its shear
_HOLDING_STIFFNESS = 1e7  # N/mm


def add_bolting(joint: Assembly, model: FEModel, walls: dict[str, dict[int, WallMesh]], *, for_design: bool) -> Ints:
    """Add the contacts and the bolts, and return the nodes on which they act."""
    first_contact, first_spring = len(model.contacts), len(model.springs)
    for pressing in joint.layout.bolting.pressings:
        face = Face(walls[pressing.part][pressing.wall], pressing.side)
        if pressing.other_wall is not None:
            other = walls[pressing.other][pressing.other_wall]
            model.contacts.append(plate_contact(model, face, other, f"{pressing.part} on {pressing.other}"))
            continue
        name = JointSet.bed(pressing.other)
        model.contacts.append(bed_contact(model, face, bed_stiffness(joint, pressing.other), name))
        if joint.concrete[pressing.other].shear != "anchors":
            _hold_sideways(model, face, name)
    add_bolts(joint, model, walls, for_design=for_design)
    pressed = [
        contact.points.nodes[contact.points.factors != 0]
        for contact in model.contacts[first_contact:]
        if contact.points
    ]
    sprung = [node for spring in model.springs[first_spring:] for node, _, _ in spring.terms]
    return np.unique(np.concatenate([np.array(sprung, dtype=np.int64), *pressed]))


def _hold_sideways(model: FEModel, face: Face, name: str) -> None:
    """Restrain a base plate against sliding in both directions and twisting, where symmetry does not do so."""
    wall = face.mesh.wall
    middles = face.mesh.numbers[face.sides[:, 0], face.level]
    stride = 1 + len(middles) // _HELD_NODES
    nodes = middles[::stride]
    is_unmirrored = ~np.isin(np.arange(3), model.mirrors)
    centre = model.nodes[nodes].mean(axis=0) * is_unmirrored  # of the whole plate, so on each plane of symmetry
    fit = rigid_fit(model, nodes, np.ones(len(nodes)), centre, model.mirrors)
    arm = float(np.sqrt(wall.region.area))
    motions = {
        SLIDES[0]: np.append(wall.axes[0], np.zeros(3)),
        SLIDES[1]: np.append(wall.axes[1], np.zeros(3)),
        "twist": np.append(np.zeros(3), arm * wall.axes[2]),
    }
    for word, motion in motions.items():
        if np.abs(motion * symmetric_motions(model.mirrors)).max() > 1e-9:
            model.springs.append(Spring(f"{name} {word}", fit.terms(motion), _HOLDING_STIFFNESS))
