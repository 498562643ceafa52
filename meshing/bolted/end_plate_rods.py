"""The through rods of an end-plate joint, and how they bear on their holes."""

import numpy as np

from shelljoint.meshing.bolted.end_plate_contact import add_nut_contact
from shelljoint.meshing.bolted.end_plate_surfaces import Layout
from shelljoint.meshing.bolts import add_half_rod, join_halves
from shelljoint.meshing.links import mean_terms
from shelljoint.meshing.sheets import SheetMesh
from shelljoint.meshing.steel import steel_of
from shelljoint.model.fe import FEModel, Spring, Term
from shelljoint.model.fe.node_sets import EndPlateSet


def add_rods(model: FEModel, layout: Layout, mesh: SheetMesh, blocks: dict[str, list[int]]) -> None:
    joint, D = layout.joint, layout.joint.rods.diameter
    face, steel = layout.column_face, steel_of(joint.materials[joint.rods.material])
    levels = [
        0,
        max(face - 4 * D, face / 3),
        max(face - D, 2 * face / 3),
        face,
        layout.plate_face,
        layout.plate_face + D,
    ]
    sides = [("", 1)] if 2 in model.mirrors else [("", 1), ("back ", -1)]
    for row, centre in enumerate(layout.holes, 1):
        halves = []
        for prefix, side in sides:
            rod = add_half_rod(model, centre, (D / 2, layout.hole, layout.nut), [side * z for z in levels], steel)
            halves.append(rod)
            for group, level in (("column/face", face), ("plate/nut", layout.plate_middle)):
                nodes = mesh.group_nodes(prefix + group)
                edge = nodes[np.hypot(*(model.nodes[nodes, :2] - centre).T) < layout.hole + 1e-4]
                # The shank bears on the hole as a whole, which spreads its shear round the edge.
                sticks = joint.contact.rods_stick and level == face
                has_play = joint.load.column_axial and row > 1 and level != face
                for dof in (0, 1, 2) if sticks else (0, 1):
                    shank = sorted(rod.mean(level, dof), key=lambda term: -abs(model.nodes[term[0], 2]))
                    play = _play(model) if has_play and dof == 1 else []
                    model.equations.append(shank + mean_terms(edge, np.ones(len(edge)), dof, -1) + play)
            add_nut_contact(model, layout, blocks, prefix, rod.bearing, row)
        join_halves(model, halves, row)
        if len(halves) == 2:  # a slack rod would float along its axis
            slip = rod.mean(layout.plate_middle, 2) + mean_terms(edge, np.ones(len(edge)), 2, -1)
            model.springs.append(Spring(f"slack rod {row}", slip, 1e-4 * steel.E * joint.rods.area / face))


def _play(model: FEModel) -> list[Term]:
    """Let a rod move in its plate's hole until the column is loaded; the shortening would otherwise shear it."""
    node = model.add_node([0, 0, 0])
    model.sets[EndPlateSet.PLAY] = np.append(model.sets.get(EndPlateSet.PLAY, []), node).astype(int)
    return [(node, 1, 1.0)]
