"""What a pair of stiffeners adds to an I column's web. Units are N and mm."""

import math

from shelljoint.design.bolted.i_section_members import clear_depth, design_yield, epsilon, steel_of
from shelljoint.design.bolted.i_section_walls import stiffener
from shelljoint.model.kinds.i_section_joint import ISectionJoint
from shelljoint.model.sections.buckling_curves import CURVE_C, european_strut_factor

MOST_OUTSTAND = 14  # times ε t; a wider plate buckles before it yields


def _sizes(joint: ISectionJoint) -> tuple[float, float]:
    """Return one plate's thickness, and the width that counts."""
    assert joint.stiffeners
    assert joint.stiffeners.width
    t = joint.stiffeners.thickness
    return t, min(joint.stiffeners.width, joint.outstand, MOST_OUTSTAND * epsilon(joint, "stiffeners") * t)


def weld_lengths(joint: ISectionJoint) -> tuple[float, float | None]:
    """Return the pair's welded length on the loaded flange, less the corners cut for the roots, and that on the web.

    Between two beams the force passes straight through the stiffeners, and not into the web, so that length is None.
    """
    at_flange = 2 * max(_sizes(joint)[1] - joint.column.web.fillet, 0.0)
    return at_flange, 2 * clear_depth(joint.column) if joint.load.sides == "one" else None


def pair_resistance(joint: ISectionJoint) -> float:
    """Return the force that the pair takes from the column's flange."""
    wall = stiffener(joint)
    at_flange, at_web = weld_lengths(joint)
    across, along = wall.yield_force, wall.yield_force / math.sqrt(3)  # for each mm of one plate's edge
    if wall.is_checked:
        across, along = min(across, wall.across), min(along, wall.along)
    return at_flange * across if at_web is None else min(at_flange * across, at_web * along)


def strut_resistance(joint: ISectionJoint) -> float:
    """Return the buckling load of the pair with 15 ε tw of web on each side (EN 1993-1-5, 9.1 and 9.4)."""
    t, width = _sizes(joint)
    tw = joint.column.web_thickness
    steel = min(steel_of(joint, "stiffeners"), steel_of(joint, "column"), key=lambda steel: steel.yield_stress)
    reach = 15 * epsilon(joint, "column") * tw
    to_top = joint.column_past_compression + (joint.beam.flange_thickness - t) / 2
    area = 2 * width * t + (reach + t + min(reach, max(to_top, 0.0))) * tw
    inertia = t * (2 * width + tw) ** 3 / 12
    euler = math.pi**2 * steel.E * inertia / joint.column.web_depth**2
    slenderness = math.sqrt(area * steel.yield_stress / euler)
    chi = european_strut_factor(slenderness, CURVE_C)
    return chi * area * steel.yield_stress / joint.design.gamma_M1


def frame_shear(joint: ISectionJoint) -> float:
    """Return Vwp,add,Rd, of the frame that two pairs make with the column's flanges (EN 1993-1-8, Eq. 6.8)."""
    if len(joint.stiffener_levels) < 2:
        return 0.0
    t, width = _sizes(joint)
    column = joint.column
    flange = column.width * column.flange_thickness**2 / 4 * design_yield(joint, "column")
    pair = 2 * width * t**2 / 4 * design_yield(joint, "stiffeners")
    return min(4 * flange, 2 * flange + 2 * pair) / joint.beam.mid_depth
