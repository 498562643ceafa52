"""The contact of an end plate with its column and its nuts."""

from dataclasses import replace

import numpy as np

from shelljoint.meshing.bolted.end_plate_surfaces import Layout
from shelljoint.meshing.contact import contact_points, opened
from shelljoint.model.fe import Contact, ContactPoints, Faces, FEModel
from shelljoint.model.fe.node_sets import PlateContact
from shelljoint.model.kinds.end_plate import given

Groups = dict[str, list[int]]  # the blocks of each group of the mesh

_FACE_SOFTENING = 20


def _plate_faces(model: FEModel, groups: Groups, prefix: str, *, outer: bool) -> list[Faces]:
    blocks = groups[f"{prefix}plate/nut"] + groups[f"{prefix}plate"] + groups.get(f"{prefix}plate/tip", [])
    return [Faces(i, np.arange(len(model.blocks[i].nodes)), "positive" if outer else "negative") for i in blocks]


def _column_faces(model: FEModel, layout: Layout, groups: Groups, prefix: str, half: int = 0) -> list[Faces]:
    """Return the column's faces opposite the plate: above mid-depth for `half` = 1, below it for -1, or else all.

    The strips along the plane of symmetry are left out: CalculiX aborts if a contact node's rotation is restrained.
    """
    faces = []
    for i in groups[f"{prefix}column/face"] + groups[f"{prefix}column/bend"]:
        x, y, z = model.nodes[model.blocks[i].nodes].mean(axis=1).T
        facing = layout.column_face - np.abs(z) < layout.joint.column.side - x
        is_in_half = np.where(y > 0, 1, -1) != -half
        faces.append(Faces(i, np.flatnonzero(facing & is_in_half), "positive"))
    return faces


def add_plate_contact(model: FEModel, layout: Layout, groups: Groups, prefix: str) -> None:
    """Press a plate on the column in two halves, so that the upper one gives the prying force."""
    contact, plate = layout.joint.contact, _plate_faces(model, groups, prefix, outer=False)
    points = None if contact.friction else _plate_points(model, layout, groups, prefix)
    for name, half in ((PlateContact.PRYING, 1), (PlateContact.BEARING, -1)):
        own = points and points.chosen((points.centres[:, 1] > 0) == (half > 0))
        column = _column_faces(model, layout, groups, prefix, half)
        model.contacts.append(
            Contact(column, plate, given(contact.stiffness), contact.friction, "" if prefix else name, own)
        )


def _plate_points(model: FEModel, layout: Layout, groups: Groups, prefix: str) -> ContactPoints:
    joint, stiffness = layout.joint, given(layout.joint.contact.stiffness)
    column, plate = _column_faces(model, layout, groups, prefix), _plate_faces(model, groups, prefix, outer=False)
    points = contact_points(model, column, plate, stiffness, 2, 1 if prefix else -1, master_edges=True)
    if not prefix or joint.load.sides == "both":
        points = points.joined(_rolling_corner(model, layout, groups, prefix))
    x, y, _ = points.centres.T
    # Away from its corners the column's face is so flexible that a much softer spring still gives hard contact.
    # A stiffer spring would only open and close for many iterations.
    on_face = x < joint.column.side - joint.column.bend - joint.column.thickness / 2
    ample = joint.hard_contact / _FACE_SOFTENING
    face_share = max(1 / _FACE_SOFTENING, min(ample / stiffness, 1))
    lifts = (y > layout.size / 2 - joint.beam.mid_depth / 2) & (y < layout.top - 1) & (not joint.rods.pretension)
    stiffnesses = points.stiffnesses * np.where(on_face, face_share, 1)
    points = opened(replace(points, stiffnesses=stiffnesses), lifts & (not prefix))
    return points.chosen(points.gaps < joint.column.thickness / 4)


def _rolling_corner(model: FEModel, layout: Layout, groups: Groups, prefix: str) -> ContactPoints:
    """Return springs for the bend just beside the plate's edge, which rolls under it as the column's wall cripples."""
    joint, stiffness = layout.joint, given(layout.joint.contact.stiffness)
    lower = _column_faces(model, layout, groups, prefix, -1)
    bend = [faces for faces in lower if faces.block in groups[f"{prefix}column/bend"]]
    plate = _plate_faces(model, groups, prefix, outer=False)
    points = contact_points(model, bend, plate, stiffness, 2, 1 if prefix else -1, margin=joint.column.thickness)
    x, y, _ = points.centres.T
    is_beside = (x > given(joint.plate.width) / 2) & (y > layout.bottom) & (y < layout.size - joint.beam.mid_depth / 2)
    return points.chosen(is_beside & (points.gaps > joint.column.thickness / 20))


def add_nut_contact(model: FEModel, layout: Layout, groups: Groups, prefix: str, nut: Faces, row: int) -> None:
    joint, seat = layout.joint, _plate_faces(model, groups, prefix, outer=True)
    # A nut bears on a small area, so it needs a stiffer contact to overlap as little as the plate does. The increase
    # is smaller where the plate's contact is already hard.
    wanted = given(joint.contact.stiffness)
    stiffness = min(10 * wanted, 2 * max(wanted, joint.hard_contact))
    points = None if joint.contact.friction else contact_points(model, [nut], seat, stiffness, 2, -1 if prefix else 1)
    model.contacts.append(Contact([nut], seat, stiffness, 0.0, "" if prefix else f"nut {row}", points))


def open_face_contact(model: FEModel, layout: Layout) -> None:
    """Sink the column's face by a fraction of a micrometre where the plate will lift off.

    CalculiX starts with every point closed whose gap is under 1 / stiffness, and then needs an iteration for each row
    of elements that it opens.
    """
    joint, column = layout.joint, model.part_nodes("column")
    _, y, z = model.nodes[column].T
    flange, ramp = -joint.beam.mid_depth / 2 + layout.size / 2, layout.size
    lifted = np.interp(y, [flange, flange + ramp, layout.top - ramp, layout.top], [0, 1, 1, 0])
    model.nodes[column, 2] -= 2 / given(joint.contact.stiffness) * lifted * z.clip(0) / layout.column_face
