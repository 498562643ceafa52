"""The planes of symmetry of an I-section joint, its column's pins and the arm that loads its beam."""

import numpy as np

from shelljoint.meshing.bolted.i_section_surfaces import JointMesh
from shelljoint.meshing.links import hold, mean_terms, rigid_section, symmetry
from shelljoint.model.fe import FEModel, Ints, Spring, Term
from shelljoint.model.fe.node_sets import EndPlateSet, ISectionSet
from shelljoint.model.fe.shapes import edge_weights
from shelljoint.model.kinds.i_section_joint import ISectionJoint

WEB_BOW = 1 / 200  # of the web's depth (EN 1993-1-5, Table C.2)
_ARM_STIFFNESS = 1e7  # N/mm


def add_supports(model: FEModel, joint: ISectionJoint, meshed: JointMesh) -> None:
    _mark_panel(model, joint)
    _add_symmetry(model, joint, meshed)
    _pin_column(model, joint)
    _add_arm(model, joint)


def _mark_panel(model: FEModel, joint: ISectionJoint) -> None:
    web, front = model.part_nodes("column_web"), joint.column.mid_depth / 2
    places = np.array([[0, y, z] for y in sorted(joint.flange_levels) for z in (-front, 0, front)])
    model.sets[ISectionSet.PANEL] = web[np.linalg.norm(model.nodes[web] - places[:, None], axis=2).argmin(axis=1)]


def _add_symmetry(model: FEModel, joint: ISectionJoint, meshed: JointMesh) -> None:
    """Restrain the planes of symmetry.

    The webs lie in the plane x = 0, with half of their steel. An unstiffened column web is left free between its
    flanges, so that it can buckle.
    """
    mesh = meshed.mesh
    webs = mesh.group_nodes(*(group for group in mesh.groups if "web" in group))
    others = mesh.group_nodes(*(group for group in mesh.groups if "web" not in group))
    inside = np.setdiff1d(webs, others)
    free = np.setdiff1d(np.intersect1d(inside, model.part_nodes("column_web")), _far_nodes(meshed))
    free = free[:0] if joint.compression_stiffener else free
    model.restraints += symmetry(model, others[model.nodes[others, 0] == 0], 0) + hold(np.setdiff1d(inside, free), 0)
    if joint.load.sides == "both":
        on_plane = np.flatnonzero(model.nodes[:, 2] == 0)
        bending = np.intersect1d(on_plane, np.union1d(free, others))
        model.restraints += symmetry(model, bending, 2) + hold(np.setdiff1d(on_plane, bending), 2)
    if not joint.compression_stiffener:
        _bow_web(model, joint)


def _far_nodes(meshed: JointMesh) -> Ints:
    return meshed.mesh.group_nodes(*(group for group in meshed.mesh.groups if group.endswith("/far")))


def _bow_web(model: FEModel, joint: ISectionJoint) -> None:
    """Bow the column's web, equally at every height: CalculiX would clamp an inclined shell on a plane of symmetry."""
    web, depth = model.part_nodes("column_web"), joint.column.mid_depth
    bow = WEB_BOW * joint.column.straight_web_depth * np.cos(np.pi * model.nodes[web, 2] / depth) ** 2
    model.nodes[web, 0] = bow.round(9)
    if 2 in model.mirrors:
        _level_at_the_middle(model)


def _level_at_the_middle(model: FEModel) -> None:
    """Let the web cross the plane of symmetry exactly square. At a slope of even 0.001 the iterations can stall."""
    cells = np.vstack([block.nodes for block in model.blocks if block.part == "column_web"])
    sides = np.vstack([cells[:, [corner, 4 + corner, (corner + 1) % 4]] for corner in range(4)])
    sides = np.vstack([sides, sides[:, ::-1]])
    leaves_the_plane = (model.nodes[sides[:, 0], 2] == 0) & (model.nodes[sides[:, 2], 2] > 0)
    start, middle, end = sides[leaves_the_plane].T
    model.nodes[middle, 0] = (3 * model.nodes[start, 0] + model.nodes[end, 0]) / 4


def _pin_column(model: FEModel, joint: ISectionJoint) -> None:
    column = np.union1d(model.part_nodes("column"), model.part_nodes("column_web"))
    y = model.nodes[column, 1]
    base, top = column[y < y.min() + 1e-6], column[y > y.max() - 1e-6]
    cap = model.add_node([0, y.max(), 0])
    model.sets |= {EndPlateSet.BASE: base, EndPlateSet.TOP: top, EndPlateSet.CAP: np.array([cap])}
    model.boundary_sets += [EndPlateSet.BASE, EndPlateSet.TOP]
    model.equations += [_mean_rise(model, base), [*_mean_rise(model, top), (cap, 1, -1.0)]]
    if joint.load.sides == "one":
        model.restraints += hold(np.concatenate([base, top]), 2)


def _mean_rise(model: FEModel, end: Ints) -> list[Term]:
    """Return the terms of a column end's mean movement along y. Holding it gives an even stress, and no moment."""
    blocks = [block for block in model.blocks if block.part.startswith("column")]
    areas = np.sum([b.thickness * b.section_factor * edge_weights(model.nodes, b.nodes, end) for b in blocks], axis=0)
    return sorted(mean_terms(end, areas, 1), key=lambda term: -term[2])


def _add_arm(model: FEModel, joint: ISectionJoint) -> None:
    beam, radius = model.part_nodes("beam"), joint.beam.depth / 2
    z = model.nodes[beam, 2].max()
    end = beam[model.nodes[beam, 2] > z - 1e-6]
    is_knot = (model.nodes[end, 0] == 0) & np.isclose(np.abs(model.nodes[end, 1]), joint.beam.mid_depth / 2)
    end = end[~is_knot]  # CalculiX stalls if an equation eliminates a knot's movement
    shift, turn = rigid_section(model, end, np.array([0, 0, z]), np.eye(3)[::-1], radius, turns_far=True)
    tip = joint.column.depth / 2 + joint.arm
    ram = model.add_node([0, 0, tip])
    model.restraints += hold([shift], 2) + hold([turn], 0, 1)
    # An equation would eliminate one of the section's controls, and CalculiX then misplaces the forces on them.
    stretch = [(shift, 1, 1.0), (turn, 2, -(tip - z) / radius), (ram, 1, -1.0), (ram, 0, -1.0)]
    model.springs.append(Spring("arm", stretch, _ARM_STIFFNESS))
    model.sets |= {ISectionSet.BEAM_END: end, ISectionSet.BEAM_TURN: np.array([turn]), EndPlateSet.RAM: np.array([ram])}
    model.boundary_sets.append(ISectionSet.BEAM_END)
