"""The limits of validity of EN 1993-1-8 for an end plate on I sections, and inputs that look like mistakes in units."""

import math
from collections.abc import Iterator, Sequence

from shelljoint.design.bolted.bolt_rules import bolt_limits, end_distance, input_slips, scope_limits
from shelljoint.design.bolted.fillet_welds import weld_limits
from shelljoint.design.bolted.i_section_members import epsilon, slenderness, steel_of
from shelljoint.design.bolted.i_section_stiffeners import MOST_OUTSTAND
from shelljoint.design.bolted.i_section_tension import TensionZone
from shelljoint.design.bolted.i_section_walls import welded_walls
from shelljoint.design.bolted.worked_welds import WorkedWeld, weak_welds
from shelljoint.design.limits import outside
from shelljoint.design.slips import force_slips, moment_slips
from shelljoint.model.kinds.i_section_joint import ISectionJoint
from shelljoint.model.notices import Notice


def broken_limits(zone: TensionZone, welds: Sequence[WorkedWeld]) -> Iterator[str]:
    joint = zone.joint
    yield from _bolt_limits(joint)
    yield from _size_limits(joint)
    yield from _slenderness_limits(joint)
    for row in zone.pulled_rows:
        if row not in zone.rows:
            yield f"EN 1993-1-8 covers only one row outside the flange, so row {row + 1} is left out"
    yield from weak_welds(welds)
    if not joint.compression_stiffener:
        why = "half of the column's depth; 6.2.6.2 does not cover a web that buckles at its free end"
        yield from outside("column.above", joint.column_past_compression, joint.column.depth / 2, why=why)


def slips(joint: ISectionJoint) -> Iterator[Notice]:
    load, beam = joint.load, joint.beam
    fy = steel_of(joint, "beam").yield_stress
    squash = joint.column.A * steel_of(joint, "column").yield_stress
    yield from moment_slips({"load.moment": (load.moment or 0.0, beam.Wpl * fy)}, alone=not load.shear)
    yield from force_slips(
        {"load.shear": (load.shear or 0.0, beam.shear_area * fy / math.sqrt(3))}, alone=not load.moment
    )
    yield from force_slips({"load.column_axial": (load.column_axial, squash)})
    yield from input_slips(joint.bolts, joint.design)


def _bolt_limits(joint: ISectionJoint) -> Iterator[str]:
    bolts = joint.bolts
    edges = {
        "the plate's sides": (joint.plate.width - bolts.gauge) / 2,
        "the plate's ends": end_distance(bolts.rows, *joint.plate_edges),
        "the sides of the column's flange": (joint.column.width - bolts.gauge) / 2,
    }
    if joint.column.above is not None:
        edges["the column's top"] = joint.column_top - max(bolts.rows)
    yield from bolt_limits(bolts, edges)
    if overlap := joint.column.web.fillet - joint.column_root.fillet:
        yield f"bolts.gauge: the nuts or washers lie {overlap:.2g} mm on the column's root, which may bend the bolts"
    if joint.load.shear:
        clearance = _normal_clearance(bolts.diameter)
        why = "shear and bearing are given for normal holes"
        yield from outside("bolts.hole_diameter", bolts.hole_diameter, high=bolts.diameter + clearance, why=why)


def _normal_clearance(diameter: float) -> int:
    """Return by how many mm a normal hole is larger than its bolt."""
    if diameter <= 14:
        return 1
    return 2 if diameter <= 24 else 3


def _size_limits(joint: ISectionJoint) -> Iterator[str]:
    beam, column = joint.beam, joint.column
    walls = {"plate.thickness": joint.plate.thickness}
    for name, member in (("beam", beam), ("column", column)):
        walls |= {f"{name}.web_thickness": member.web_thickness, f"{name}.flange_thickness": member.flange_thickness}
    if stiffeners := joint.stiffeners:
        assert stiffeners.width
        walls["stiffeners.thickness"] = stiffeners.thickness
        widest = MOST_OUTSTAND * epsilon(joint, "stiffeners") * stiffeners.thickness
        yield from outside("stiffeners.width", stiffeners.width, high=widest, why="14 epsilon t; the rest is left out")
        if joint.tension_stiffener:
            reach = (joint.bolts.gauge - column.web_thickness) / 2
            yield from outside(
                "stiffeners.width", stiffeners.width, reach, why="it must reach the bolts to restrain the flange"
            )
    yield from scope_limits(walls, {part: steel_of(joint, part) for part in joint.steels})
    yield from weld_limits(welded_walls(joint))


def _slenderness_limits(joint: ISectionJoint) -> Iterator[str]:
    for part, member in (("beam", joint.beam), ("column", joint.column)):
        flange, _ = slenderness(member)
        yield from outside(
            f"c/t of the {part}'s flange", flange, high=14 * epsilon(joint, part), why="14 epsilon, class 3"
        )
    beam, column, eps = joint.beam, joint.column, epsilon(joint, "beam")
    yield from outside("c/t of the beam's web", slenderness(beam)[1], high=124 * eps, why="124 epsilon, class 3")
    if joint.load.shear:
        why = "72 epsilon; it may buckle in shear"
        yield from outside("hw/t of the beam's web", beam.web_depth / beam.web_thickness, high=72 * eps, why=why)
    web, eps = slenderness(column)[1], epsilon(joint, "column")
    yield from outside("d/t of the column's web", web, high=69 * eps, why="69 epsilon, 6.2.6.1")
    if (stress := -joint.load.column_axial / column.A) > 0:
        why = "class 3 under load.column_axial"
        yield from outside("d/t of the column's web", web, high=42 * math.sqrt(235 / stress), why=why)
