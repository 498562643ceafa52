"""The supports of an end-plate joint, and the steps that load it."""

import numpy as np

from shelljoint.meshing.bolted.end_plate_surfaces import Layout
from shelljoint.meshing.bolted.steps import bolted_steps, turning_push
from shelljoint.meshing.links import hold, mean_terms
from shelljoint.model.fe import FEModel, Ints, Step
from shelljoint.model.fe.node_sets import EndPlateSet
from shelljoint.model.kinds.end_plate import EndPlateJoint


def add_supports(model: FEModel, layout: Layout) -> None:
    joint, column = layout.joint, model.part_nodes("column")
    x, y, _ = model.nodes.T
    base, top = column[y[column] < y[column].min() + 1e-6], column[y[column] > y[column].max() - 1e-6]
    web = _tip_web(model, layout, "beam")
    model.sets |= {EndPlateSet.BASE: base, EndPlateSet.TOP: top, EndPlateSet.TIP_WEB: web}
    model.boundary_sets += [EndPlateSet.BASE, EndPlateSet.TOP, EndPlateSet.TIP_WEB]
    wall = column[np.abs(x[column] - joint.column.side) < 1e-6]
    corners = [block.nodes[:, :4].ravel() for block in model.blocks if block.shape == "quad8"]
    rows = y[np.intersect1d(wall, np.concatenate(corners))]
    for name, level in ((EndPlateSet.PANEL_TOP, layout.top), (EndPlateSet.PANEL_BOTTOM, layout.bottom)):
        nearest_row = rows[np.abs(rows - level).argmin()]
        model.sets[name] = wall[np.abs(y[wall] - nearest_row) < 1e-4]
    model.restraints += hold(base, 0, 1, 2) + hold(top, 0, 2)
    ram, cap = model.add_node([0, 0, layout.tip]), model.add_node([0, y[top[0]], 0])
    model.sets |= {EndPlateSet.RAM: np.array([ram]), EndPlateSet.CAP: np.array([cap])}
    model.equations += [[(node, 1, 1.0), (cap, 1, -1.0)] for node in top.tolist()]
    tips, travel = mean_terms(web, np.ones(len(web)), 1), 1.0
    if (ratio := joint.load.moment_ratio) is not None:
        # The ram moves a weighted mean of the tips, and so loads them in the ratio of their weights, as a lever does.
        far_web = model.sets[EndPlateSet.FAR_TIP_WEB] = _tip_web(model, layout, "back_beam")
        model.boundary_sets.append(EndPlateSet.FAR_TIP_WEB)
        tips, travel = tips + mean_terms(far_web, np.ones(len(far_web)), 1, ratio), 1 + ratio
    model.equations.append([*tips, (ram, 1, -travel), (ram, 0, -travel)])
    if not joint.load.column_axial:
        model.restraints += hold([cap], 1)


def _tip_web(model: FEModel, layout: Layout, beam: str) -> Ints:
    nodes = model.part_nodes(beam)
    x, _, z = model.nodes[nodes].T
    return nodes[(np.abs(z) > layout.tip - 1e-6) & (np.abs(x - layout.joint.beam.thickness / 2) < 1e-6)]


def load_steps(model: FEModel, joint: EndPlateJoint) -> list[Step]:
    """Load the column and tighten the rods, then bend the beam."""
    push = turning_push(
        joint.beam.length, joint.load.rotation, joint.mesh.quality, is_full=joint.load.analysis == "full"
    )
    return bolted_steps(model, joint.rods.row_numbers, joint.rods.pretension, push, joint.load.column_axial)
