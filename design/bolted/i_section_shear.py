"""An end plate on I sections under the beam's shear, up or down (EN 1993-1-8:2005). Units are N and mm."""

import math
from collections.abc import Iterator
from dataclasses import replace

from shelljoint.design.bolted.bolt_rules import STANDARD, Bearing, bolt_values, end_distance, group_in_shear, holes_of
from shelljoint.design.bolted.fillet_welds import ALONG, WELD_SOURCE
from shelljoint.design.bolted.i_section_members import design_yield, steel_of
from shelljoint.design.bolted.i_section_tension import TensionZone
from shelljoint.design.bolted.i_section_walls import beam_web
from shelljoint.design.formulas import explained
from shelljoint.model.checks import Mode
from shelljoint.model.kinds.i_section_joint import ISectionJoint

PLATE_YIELDS = "end plate yields in shear"
_IN_PLANE_BENDING = 1.27  # lowers the shear yield of an end plate (SCI P358)


def shear_modes(zone: TensionZone) -> list[Mode]:
    load = zone.joint.load
    action = None if load.shear is None else load.shear_size / 1000
    return [replace(mode, action=action) for mode in (_bolts(zone), *plate_and_weld_modes(zone.joint))]


def plate_and_weld_modes(joint: ISectionJoint) -> list[Mode]:
    modes = list(_plate(joint))
    if (web := beam_web(joint)).is_checked:
        length = joint.beam.straight_web_depth / 2  # the other half of the weld carries the rows' tension
        values = {"length_mm": length}
        name = "welds of the beam's web in shear"
        weld = Mode(name, WELD_SOURCE, length * web.along / 1000, values=values, confirmed=False)
        modes.append(explained(weld, "beam", "weld", ALONG, "V_Rd = length throats fw_d", known=web.values))
    return modes


def bearings(joint: ISectionJoint) -> dict[str, Bearing]:
    """Return the bearing factors of the worst-placed hole in the plate, and in the column's flange."""
    bolts, plate, column = joint.bolts, joint.plate, joint.column
    plies = {
        "plate": (plate.thickness, end_distance(bolts.rows, *joint.plate_edges), plate.width),
        "column": (column.flange_thickness, joint.column_top - max(bolts.rows), column.width),
    }
    return {
        part: holes_of(bolts).bearing(t, steel_of(joint, part), e1, width) for part, (t, e1, width) in plies.items()
    }


def _bolts(zone: TensionZone) -> Mode:
    joint, bolts = zone.joint, zone.joint.bolts
    values = bolt_values(bolts, joint.design)
    return group_in_shear("bolts", values, bearings(joint), len(bolts.rows), len(zone.pulled_rows))


def _plate(joint: ISectionJoint) -> Iterator[Mode]:
    """The plate is sheared along both lines of bolts."""
    bolts, design = joint.bolts, joint.design
    t = joint.plate.thickness
    bottom, top = joint.plate_edges
    steel = steel_of(joint, "plate")
    fyd = design_yield(joint, "plate")
    fud = steel.tensile_strength / design.gamma_M2
    d0, count = bolts.hole_diameter, len(bolts.rows)
    known = {"fy_MPa": steel.yield_stress, "fu_MPa": steel.tensile_strength} | bolt_values(bolts, design)

    def mode(name: str, source: str, force: float, expression: str, **values: float) -> Mode:
        plain = Mode(name, source, force / 1000, values=values, confirmed=False)
        return explained(plain, "plate", "plate", f"V_Rd = {expression}", known=known)

    gross = 2 * t * (top - bottom)
    yielding = gross * fyd / math.sqrt(3) / _IN_PLANE_BENDING
    yield mode(PLATE_YIELDS, "SCI P358", yielding, "Av fy / (1.27 sqrt(3) gamma_M0)", Av_mm2=gross)

    net = gross - 2 * t * count * d0
    rupture = net * fud / math.sqrt(3)
    yield mode("end plate ruptures in shear", "SCI P358", rupture, "Anv fu / (sqrt(3) gamma_M2)", Anv_mm2=net)

    # The two strips outside the bolts tear off, from one end of the plate to the farthest row.
    Anv = 2 * t * (min(top - min(bolts.rows), max(bolts.rows) - bottom) - (count - 0.5) * d0)
    Ant = t * (joint.plate.width - bolts.gauge - d0)
    block = 0.5 * Ant * fud + Anv * fyd / math.sqrt(3)  # Eq. 3.10, since the web loads each strip eccentrically
    expression = "0.5 Ant fu / gamma_M2 + Anv fy / (sqrt(3) gamma_M0)"
    yield mode("end plate in block tearing", f"{STANDARD}, 3.10.2", block, expression, Ant_mm2=Ant, Anv_mm2=Anv)
