"""The mid-surfaces of half of an I-section joint, with x >= 0."""

from dataclasses import dataclass

import numpy as np

from shelljoint.meshing.bolted.drilled_plates import DENSITY, DrilledPlate, Lines, Span, hinge_strip, placed
from shelljoint.meshing.grids import chained, joined, rectangle, spaced
from shelljoint.meshing.sheets import SheetMesh, divisions
from shelljoint.model.fe import Floats
from shelljoint.model.kinds.end_plate import given
from shelljoint.model.kinds.i_section_joint import ISectionJoint

BEAM_STUB = 0.75  # depths of the beam that are meshed; a rigid arm does the rest


@dataclass(frozen=True)
class Crossing:
    """A flange or a stiffener, where it stands on a bolted plate."""

    level: float  # y
    span: Span  # of its roots
    tip: float  # x


@dataclass(frozen=True)
class Roots:
    """The roots of the walls that stand on one bolted plate."""

    web: float  # the x to which the web's root reaches
    span: Span  # of the web
    crossings: list[Crossing]


@dataclass(frozen=True)
class JointMesh:
    mesh: SheetMesh  # with the groups PART/...; those far from the joint end in /far
    on_plate: Roots
    on_column: Roots


def mesh_joint(joint: ISectionJoint) -> JointMesh:
    density = DENSITY[joint.mesh.quality] * joint.mesh.refinement
    (plate, on_plate), (column, on_column) = _plate_and_beam(joint, density), _column(joint, density)
    mesh = joined({name: cells for name, cells in (plate | column).items() if len(cells)})
    for group in mesh.groups:
        if "web" in group:
            mesh.orient(group, [1, 0, 0])
        elif group.startswith(("beam/flanges", "stiffeners")):
            mesh.orient(group, [0, 1, 0])
        else:
            mesh.orient(group, [0, 0, 1])
    return JointMesh(mesh, on_plate, on_column)


def _between(stations: Floats, low: float, high: float) -> Floats:
    return stations[(low - 1e-6 <= stations) & (stations <= high + 1e-6)]


def _plate_and_beam(joint: ISectionJoint, density: float) -> tuple[dict[str, Floats], Roots]:
    beam, t = joint.beam, joint.plate.thickness
    strip = hinge_strip(joint.bolts, beam.web, t, density)
    across, along = Lines((0.0, joint.plate.width / 2), strip), Lines(joint.plate_edges, strip)
    reach = across.add_web(beam.web)
    tip = across.add_tip(beam.width / 2, min(t / 4, beam.width / 50))
    walls = zip(joint.flanges, joint.flange_levels, strict=True)
    flanges = [Crossing(level, along.add_wall(wall, level), tip) for wall, level in walls]
    plate = DrilledPlate.of(across, along, joint.bolts, density)
    middle = (joint.column.depth + t) / 2
    z = spaced(middle, middle + t / 2 + BEAM_STUB * beam.depth, divisions(3.2 * density), 5)
    flange = rectangle(_between(plate.x, 0, tip), z)
    web = rectangle(_between(plate.y, *sorted(joint.flange_levels)), z)
    groups = {
        "plate/seats": placed(plate.seats, 2, middle),
        "plate": placed(plate.cells, 2, middle),
        "beam/flanges": np.vstack([placed(flange, 1, level) for level in joint.flange_levels]),
        "beam/web": placed(web, 0, 0),
    }
    ends = [end for crossing in flanges for end in crossing.span]
    return groups, Roots(reach, (min(ends), max(ends)), flanges)


def _column(joint: ISectionJoint, density: float) -> tuple[dict[str, Floats], Roots]:
    column = joint.column
    bottom, top = joint.plate_edges
    stiffeners = []
    half, t, front = given(column.length) / 2, column.flange_thickness, column.mid_depth / 2
    margin = min(max(0.75 * column.depth, 0.6 * column.width), 0.8 * (half - max(top, -bottom)))
    near = bottom - margin, top + margin
    strip = hinge_strip(joint.bolts, joint.column_root, t, density)
    across = Lines((0.0, column.width / 2), strip)
    reach = across.add_web(joint.column_root)
    spread = [(level, 0.8 * (t + column.web.fillet)) for level in joint.flange_levels]
    along = Lines((-half, half), strip, kept=[*near, *joint.flange_levels], fine=spread, is_open=True)
    if table := joint.stiffeners:
        tip = across.add_tip(column.web_thickness / 2 + given(table.width), t / 4)
        stiffeners = [Crossing(level, along.add_wall(table.wall, level), tip) for level in joint.stiffener_levels]
    flange = DrilledPlate.of(across, along, joint.bolts, density)

    toe = front - t / 2 - max(column.web.fillet, t / 2)
    z = chained([spaced(0, toe, divisions(2.6 * density), 0.5), spaced(toe, front, 1)])
    groups = {"column/seats": placed(flange.seats, 2, front), "column": placed(flange.cells, 2, front)}
    if joint.load.sides == "one":
        z = chained([spaced(-front, -toe, 1), spaced(-toe, 0, divisions(1.7 * density)), z])
        # The back flange needs the front flange's divisions only if it must meet stiffeners.
        x = flange.x if stiffeners else spaced(0, column.width / 2, 1)
        groups["column/back"] = placed(rectangle(x, flange.y), 2, -front)
    web = placed(rectangle(flange.y, z), 0, 0)
    is_root = np.abs(web[:, :, 2].mean(axis=1)) > toe
    groups |= {"column_web": web[~is_root], "column_web/roots": web[is_root]}
    for name, cells in list(groups.items()):
        is_far = np.abs(cells[:, :, 1].mean(axis=1) - np.mean(near)) > np.ptp(near) / 2
        groups |= {name: cells[~is_far], f"{name}/far": cells[is_far]}
    if stiffeners:
        plate = rectangle(_between(flange.x, 0, stiffeners[0].tip), z)
        groups["stiffeners"] = np.vstack([placed(plate, 1, stiffener.level) for stiffener in stiffeners])
    return groups, Roots(reach, near, stiffeners)
