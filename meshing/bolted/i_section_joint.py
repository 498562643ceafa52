"""An end-plate joint of I sections to its FE model: a half, or a quarter under balanced moments."""

from dataclasses import replace

import numpy as np

from shelljoint.meshing.bolted.bolt_rows import BOLT_ASSUMPTIONS, Ply, add_bolts
from shelljoint.meshing.bolted.i_section_supports import WEB_BOW, add_supports
from shelljoint.meshing.bolted.i_section_surfaces import BEAM_STUB, JointMesh, mesh_joint
from shelljoint.meshing.bolted.roots import ROOT_ASSUMPTION, keep_flat_beside_web, keep_straight_across
from shelljoint.meshing.bolted.steps import bolted_steps, turning_push
from shelljoint.meshing.contact import contact_points, opened
from shelljoint.meshing.quality import check_mesh
from shelljoint.meshing.steel import elastic_copy, steel_of
from shelljoint.model.fe import Block, Contact, Faces, FEModel, Ints
from shelljoint.model.fe.node_sets import PlateContact
from shelljoint.model.kinds.end_plate import given
from shelljoint.model.kinds.i_section_joint import ISectionJoint


def build(joint: ISectionJoint) -> FEModel:
    """Return the whole analysis of a resolved joint."""
    meshed, load = mesh_joint(joint), joint.load
    blocks = {group: _block(joint, group, shapes["quad8"]) for group, shapes in meshed.mesh.groups.items()}
    model = FEModel(
        meshed.mesh.nodes, list(blocks.values()), joint.name, mirrors=[0, 2] if load.sides == "both" else [0]
    )
    check_mesh(model)
    place = {group: index for index, group in enumerate(blocks)}
    add_supports(model, joint, meshed)
    _add_roots(model, joint, meshed)
    _add_plate_contact(model, joint, place)
    plies = [Ply(place["plate/seats"], 1), Ply(place["column/seats"], -1)]
    add_bolts(model, joint.bolts, plies, joint.column.depth / 2, with_play=bool(load.column_axial))
    push = turning_push(
        joint.pulled_side * joint.arm, load.rotation, joint.mesh.quality, is_full=load.analysis == "full"
    )
    model.steps = bolted_steps(model, joint.bolts.row_numbers, joint.bolts.pretension, push, load.column_axial)
    _describe(model, joint)
    if load.analysis == "stiffness":
        return replace(elastic_copy(model), contacts=model.contacts)
    return replace(model, load_steps=2)


def _block(joint: ISectionJoint, group: str, cells: Ints) -> Block:
    """Return a group's shells. A web lies in the plane of symmetry, so only half of its steel counts."""
    part, column, beam = group.split("/")[0], joint.column, joint.beam
    steel = steel_of(joint.materials[joint.steels[part.removesuffix("_web")]], plastic=not group.endswith("/far"))
    thicknesses = {
        "plate": joint.plate.thickness,
        "column": column.flange_thickness,
        "column_web": column.web_thickness,
        "beam": beam.web_thickness / 2 if group == "beam/web" else beam.flange_thickness,
        "stiffeners": joint.stiffeners.thickness if joint.stiffeners else 0.0,
    }
    can_buckle = group == "column_web" and not joint.compression_stiffener
    hinges = can_buckle or group in ("plate", "plate/seats", "column", "column/seats")
    block = Block(part, "quad8", cells, steel, thicknesses[part], 2 if hinges else 1)
    if part == "column_web":
        strip = column.flange_thickness / 2 + max(column.web.fillet, column.flange_thickness / 2)
        fillets = 2 * column.root_area + column.weld**2
        from_fillets = fillets / (strip * column.web_thickness) if "roots" in group else 0.0
        block.section_factor = (1 + from_fillets) / 2
    return block


def _add_roots(model: FEModel, joint: ISectionJoint, meshed: JointMesh) -> None:
    plate, flange = model.part_nodes("plate"), meshed.mesh.group_nodes("column", "column/seats")
    for nodes, roots in ((plate, meshed.on_plate), (flange, meshed.on_column)):
        # Where a wall crosses the root CalculiX makes knots, whose movements must not be eliminated.
        x, y, _ = model.nodes[nodes].T
        is_knot = (x > 0) & np.isclose(y[:, None], [crossing.level for crossing in roots.crossings]).any(axis=1)
        keep_flat_beside_web(model, nodes[~is_knot], roots.web, roots.span)
        for crossing in roots.crossings:
            keep_straight_across(model, nodes, crossing.level, crossing.span, (roots.web, crossing.tip))


def _add_plate_contact(model: FEModel, joint: ISectionJoint, place: dict[str, int]) -> None:
    """Add the contact between plate and column in two halves, so that the tension half gives the prying force."""

    def faces(part: str, side: str) -> list[Faces]:
        blocks = place[f"{part}/seats"], place[part]
        return [Faces(i, np.arange(len(model.blocks[i].nodes)), side) for i in blocks]  # type: ignore[arg-type]

    plate, column, stiffness = faces("plate", "negative"), faces("column", "positive"), given(joint.contact.stiffness)
    points = contact_points(model, plate, column, stiffness, 2, 1, master_edges=joint.plate.width > joint.column.width)
    x, height = points.centres[:, 0], joint.pulled_side * points.centres[:, 1]
    outermost = max(joint.pulled_side * y for y in joint.bolts.rows)
    is_pulled = (height > joint.plate.thickness - joint.beam.mid_depth / 2) & (height < outermost)
    points = opened(points, is_pulled & (x < joint.bolts.gauge / 2) & (not joint.bolts.pretension))
    for name, chosen in ((PlateContact.PRYING, height > 0), (PlateContact.BEARING, height <= 0)):
        model.contacts.append(Contact(plate, column, stiffness, 0.0, name, points.chosen(chosen)))


def _describe(model: FEModel, joint: ISectionJoint) -> None:
    bowed = f"is bowed by 1/{1 / WEB_BOW:.0f} of its depth, so that it can buckle"
    web = "cannot buckle" if joint.compression_stiffener else bowed
    model.assumptions += [
        "Members and plates are mid-surface shells, and the plate slides on the column without friction.",
        ROOT_ASSUMPTION,
        *BOLT_ASSUMPTIONS,
        f"The beam is meshed for {BEAM_STUB:g} of its depth, and loaded through a rigid arm, {joint.arm:.0f} mm from "
        "the column's face. Moments are one beam's, at that face.",
        f"The column goes on above the joint. It is {joint.column.length:.0f} mm long between pins, and elastic away "
        "from the joint.",
        f"Nothing sways out of the joint's plane. The column's web {web}.",
    ]
    if joint.plate.width < joint.beam.width:
        model.assumptions.append("The beam's flanges are meshed as wide as the plate, which is a little narrower.")
    if joint.load.column_axial:
        model.assumptions.append("The column takes its axial load before the bolts bear on their holes.")
