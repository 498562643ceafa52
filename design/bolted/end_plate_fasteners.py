"""The welds of an end plate on a box column, and its rods in shear, bearing and punching. Units are N and mm."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from shelljoint.design.bolted.bolt_rules import PUNCHING, STANDARD, Holes, end_distance, group_in_shear, spacing_limits
from shelljoint.design.bolted.end_plate_components import lever_arm
from shelljoint.design.bolted.end_plate_rows import GAMMA_M2, Group, punching_load
from shelljoint.design.bolted.fillet_welds import WeldedWall, weld_limits
from shelljoint.design.bolted.worked_welds import MOMENT, WorkedWeld, hardest_worked, weak_welds, weld_fractures
from shelljoint.design.formulas import explained
from shelljoint.model.checks import Fracture, Mode
from shelljoint.model.kinds.end_plate import THREAD_FACTOR, EndPlateJoint, given

_SHEAR_FACTOR = 0.5  # the lower αv of Table 3.4, since a rod has no grade


class FastenerModes(NamedTuple):
    modes: tuple[Mode, ...]
    fractures: tuple[Fracture, ...]
    broken_limits: tuple[str, ...]


def fastener_modes(joint: EndPlateJoint, groups: Sequence[Group], forces: Mapping[int, float]) -> FastenerModes:
    """`forces` are those of the rows at the moment resistance."""
    moment = sum(force * lever_arm(joint, row) for row, force in forces.items())
    pulls = [(group, sum(forces[row] for row in group.rows)) for group in groups]
    welds = list(_welds(joint, pulls, moment))
    rods = _rods_in_shear(joint)
    punching = _punching(joint)
    sheared = Fracture(rods.name, MOMENT, rods.resistance * joint.beam.length / 1000)
    fractures = [*weld_fractures(welds, moment / 1e6), sheared]
    if used := max(pull / _punching_pull(joint, group) for group, pull in pulls):
        fractures.append(Fracture(punching.name, MOMENT, moment / used / 1e6))
    limits = [*_spacing_limits(joint), *weld_limits(welded_walls(joint)), *weak_welds(welds)]
    if sheared.value < moment / 1e6:
        limits.append(f"beam.length: its shear fails the rods at {sheared.value:.4g} kNm, below the moment resistance")
    modes = rods, punching, *(weld.mode(None) for weld in welds)
    return FastenerModes(modes, tuple(fractures), tuple(dict.fromkeys(limits)))


def welded_walls(joint: EndPlateJoint) -> tuple[WeldedWall, WeldedWall]:
    """Return a flange, which is welded on both faces, and the two webs, which are each welded on their free face."""
    leg, t = joint.plate.weld, joint.beam.thickness
    steels = joint.materials[joint.beam.material], joint.materials[joint.plate.material]
    flange = WeldedWall("the beam's flanges", "plate.weld", t, leg or 0.0, leg is not None, *steels, 1.0, GAMMA_M2)
    return flange, replace(flange, name="the beam's webs", thickness=2 * t)


def _welds(joint: EndPlateJoint, pulls: Sequence[tuple[Group, float]], moment: float) -> Iterator[WorkedWeld]:
    flange, webs = welded_walls(joint)
    beam = joint.beam
    if not flange.is_checked:
        return
    yield WorkedWeld.across(f"welds of {flange.name}", flange, 2 * beam.side, moment / beam.mid_depth)
    name = f"welds of {webs.name} in tension"
    inner = [WorkedWeld.across(name, webs, min(group.stub.lengths), pull) for group, pull in pulls if group.web]
    if inner:
        yield hardest_worked(inner)
    length = beam.mid_depth / 2 - beam.bend  # the other half of the weld carries the rows' tension
    yield WorkedWeld.along(f"welds of {webs.name} in shear", webs, length, moment / beam.length)


def _punching(joint: EndPlateJoint) -> Mode:
    values = {"dm_mm": given(joint.rods.nut_diameter), "t_mm": joint.plate.thickness, "gamma_M2": GAMMA_M2}
    values["fu_MPa"] = joint.materials[joint.plate.material].tensile_strength
    name, source = "one nut punches through the end plate", f"{STANDARD}, Table 3.4"
    return explained(Mode(name, source, punching_load(joint) / 1000, values=values), "plate", "plate", PUNCHING)


def _punching_pull(joint: EndPlateJoint, group: Group) -> float:
    """Return the group's force at which a nut punches through the plate.

    Prying counts only if the nut punches through before its rod reaches its capacity. Otherwise the finite-element
    model already limits the rod's force, including prying.
    """
    punching = punching_load(joint)
    return group.stub.force_at(punching) if punching < given(joint.rods.capacity) else 2 * len(group.rows) * punching


def _holes(joint: EndPlateJoint) -> Holes:
    rods = joint.rods
    fub = joint.materials[rods.material].tensile_strength
    return Holes(rods.diameter, given(rods.hole_diameter), given(rods.gauge), rods.rows or (), fub)


def _to_plate_ends(joint: EndPlateJoint) -> float:
    half, plate = joint.beam.depth / 2, joint.plate
    return end_distance(joint.rods.rows or (), -half - given(plate.below), half + given(plate.above))


def _rods_in_shear(joint: EndPlateJoint) -> Mode:
    holes, plate, column = _holes(joint), joint.plate, joint.column
    in_plate = holes.bearing(
        plate.thickness, joint.materials[plate.material], _to_plate_ends(joint), given(plate.width)
    )
    in_column = holes.bearing(column.thickness, joint.materials[column.material], math.inf, math.inf)  # it has no edge
    bearings = {"plate": in_plate, "column": in_column}
    shear = {"alpha_v": _SHEAR_FACTOR, "fub_MPa": holes.fub, "As_mm2": THREAD_FACTOR * joint.rods.area}
    return group_in_shear(
        "rods", shear | {"gamma_M2": GAMMA_M2}, bearings, len(holes.rows), sum(y > 0 for y in holes.rows)
    )


def _spacing_limits(joint: EndPlateJoint) -> Iterator[str]:
    sides = (given(joint.plate.width) - given(joint.rods.gauge)) / 2
    return spacing_limits(
        "rods", _holes(joint), {"the plate's sides": sides, "the plate's ends": _to_plate_ends(joint)}
    )
