"""End-plate joint parameters to FE model."""

from dataclasses import replace

import numpy as np

from shelljoint.meshing.bolted.end_plate_contact import add_plate_contact, open_face_contact
from shelljoint.meshing.bolted.end_plate_loading import add_supports, load_steps
from shelljoint.meshing.bolted.end_plate_rods import add_rods
from shelljoint.meshing.bolted.end_plate_surfaces import Layout, mesh_joint
from shelljoint.meshing.links import symmetry
from shelljoint.meshing.quality import first_sound
from shelljoint.meshing.sheets import SheetMesh
from shelljoint.meshing.steel import elastic_copy, hardening_at_least, steel_of
from shelljoint.model.fe import Block, FEModel, Ints
from shelljoint.model.fe.node_sets import EndPlateSet
from shelljoint.model.kinds.end_plate import EndPlateJoint, given
from shelljoint.model.notices import Notice

# Tried in turn, since a free mesh may fold beside a hole: a factor on the density, and the column holes' divisions.
_MESH_ATTEMPTS = ((1, 1), (1, 2), (1.07, 2), (1.15, 2), (1.25, 2), (1.4, 2), (1.6, 3), (2, 3))
# The least hardening modulus, over E, in two places where a freely yielding shell would wrinkle and real steel cannot.
# One is the narrow ring under a nut, whose hole the rod fills. The other is the plate's edge beside the compression
# flange, where friction drags the plate and a weld covers it.
_RING_HARDENING = 1 / 20


def build(joint: EndPlateJoint) -> FEModel:
    """Return the whole analysis of a resolved joint."""
    is_mirrored = joint.load.is_mirrored
    model, layout, mesh, blocks = first_sound(
        (_meshed(Layout(joint, *attempt)) for attempt in _MESH_ATTEMPTS), lambda meshed: meshed[0]
    )
    model.sets[EndPlateSet.ROOT] = _join_beam(model, joint, "")
    if joint.load.moment_ratio is not None:
        model.sets[EndPlateSet.FAR_ROOT] = _join_beam(model, joint, "back_")
    shells = np.arange(len(mesh.nodes))
    model.restraints += symmetry(model, shells[mesh.nodes[:, 0] == 0], 0)
    if is_mirrored:
        model.restraints += symmetry(model, shells[mesh.nodes[:, 2] == 0], 2)
    for prefix in ("",) if is_mirrored else ("", "back "):
        add_plate_contact(model, layout, blocks, prefix)
    add_rods(model, layout, mesh, blocks)
    add_supports(model, layout)
    if joint.contact.friction and not joint.rods.pretension:
        open_face_contact(model, layout)
    _describe(model, joint)
    model.steps = load_steps(model, joint)
    if joint.load.analysis == "stiffness":
        return replace(elastic_copy(model), contacts=model.contacts)
    return replace(model, load_steps=2)


def _meshed(layout: Layout) -> tuple[FEModel, Layout, SheetMesh, dict[str, list[int]]]:
    joint, mesh = layout.joint, mesh_joint(layout)
    if joint.contact.friction and joint.load.analysis == "full":
        _set_apart_flange_tip(layout, mesh)
    if not joint.load.is_mirrored:
        groups = [group for group in mesh.groups if joint.load.sides == "both" or not group.startswith("beam")]
        mesh = mesh.with_mirror(2, "back ", groups)
    model = FEModel(mesh.nodes, [], joint.name, mirrors=[0, 2] if joint.load.is_mirrored else [0])
    return model, layout, mesh, _add_shells(model, joint, mesh)


def _set_apart_flange_tip(layout: Layout, mesh: SheetMesh) -> None:
    """Move the plate's elements round the tip of the compressed flange into the group plate/tip."""
    beam, plate = layout.joint.beam, mesh.groups["plate"]
    for shape, cells in list(plate.items()):
        distances = np.linalg.norm(mesh.nodes[cells, :2] - [beam.side, -beam.mid_depth / 2], axis=2).min(axis=1)
        is_near = distances < 2 * beam.thickness
        if is_near.any():
            mesh.groups.setdefault("plate/tip", {})[shape] = cells[is_near]
            plate[shape] = cells[~is_near]
        if is_near.all():
            del plate[shape]


def _add_shells(model: FEModel, joint: EndPlateJoint, mesh: SheetMesh) -> dict[str, list[int]]:
    """Add the shells, and return the blocks of each group."""
    blocks: dict[str, list[int]] = {}
    for group, shapes in mesh.groups.items():
        name = group.removeprefix("back ")
        part = name.split("/")[0]
        section = getattr(joint, part)
        thickness = section.thickness * (1 if part == "plate" else joint.shell_thickness_factor)
        layers = 1 if name in ("beam", "column/far") else 2
        label = f"back_{part}" if group != name and part != "column" else part
        # With no beam to stiffen it, the backing plate dishes, and its rings stall the solve once they yield at all.
        is_backing = group.startswith("back plate") and joint.load.sides == "one"
        steel = steel_of(joint.materials[section.material], plastic=not (is_backing and name == "plate/nut"))
        if name in ("plate/nut", "plate/tip") and not is_backing:
            steel = hardening_at_least(steel, _RING_HARDENING * steel.E)
        for shape, cells in shapes.items():
            blocks.setdefault(group, []).append(len(model.blocks))
            model.blocks.append(Block(label, shape, cells, steel, thickness, layers))
    return blocks


def _join_beam(model: FEModel, joint: EndPlateJoint, prefix: str) -> Ints:
    """Return the beam's nodes on its plate. A hinged weld gives the beam copies that follow only their movement."""
    root = np.intersect1d(model.part_nodes(f"{prefix}beam"), model.part_nodes(f"{prefix}plate"))
    if joint.beam.weld == "hinged":
        copy = np.arange(len(model.nodes))
        copy[root] = [model.add_node(model.nodes[node]) for node in root]
        for block in model.blocks:
            block.nodes = copy[block.nodes] if block.part == f"{prefix}beam" else block.nodes
        model.equations += [[(int(copy[n]), dof, 1.0), (n, dof, -1.0)] for n in root.tolist() for dof in range(3)]
        root = copy[root]
    return root


def _describe(model: FEModel, joint: EndPlateJoint) -> None:
    model.assumptions += [
        "Members and plates are mid-surface shells; the beam shares its nodes with the plate, with no fillets.",
        "Rods are plain solid bars that bear on their holes without slip; their elastic nuts press on the plates.",
        "The ring of plate under each nut hardens at a twentieth of E once it yields.",
        "The column's ends are fixed. Moments are for one beam, at the plate's outer face.",
        f"The plate slides on the column with a friction of {joint.contact.friction:g}.",
        "The joint is symmetric about the beam's web, so the beam cannot buckle sideways.",
    ]
    if joint.contact.friction:
        model.assumptions.append("The plate at the tips of the compressed flange hardens like the nuts' rings.")
    if joint.load.sides == "one":
        model.assumptions.append("The far side has a backing plate like the end plate, elastic under its nuts.")
    if (ratio := joint.load.moment_ratio) is not None:
        model.assumptions.append(f"The far beam carries {ratio:g} times the near one's moment, throughout the loading.")
    if joint.load.column_axial:
        model.assumptions.append("The column takes its axial load before the rods bear on their holes.")
    if joint.beam.weld == "hinged":
        model.warnings.append(
            Notice("The beam's walls are hinged to the plate, which is softer than a real weld.", code="model-option")
        )
    if given(joint.contact.stiffness) < joint.hard_contact / 4:
        model.warnings.append(
            Notice(
                f"contact.stiffness is far below its default of {joint.hard_contact:.0f}, so the parts overlap and the "
                "joint comes out too flexible: by about a fifth, for the bundled joint at a twentieth of the default.",
                code="model-option",
            )
        )
    if joint.contact.rods_stick:
        model.warnings.append(
            Notice(
                "The rods stick in the column's holes and prop its faces, which plain rods do not.", code="model-option"
            )
        )
    if joint.shell_thickness_factor != 1:
        model.warnings.append(
            Notice(
                f"The members' walls have {joint.shell_thickness_factor:.3g} of their real thickness.",
                code="model-option",
            )
        )
