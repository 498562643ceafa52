"""What the design calculation of a welded joint supposes of its steels, walls and angles."""

import math
from collections.abc import Iterator

from shelljoint.design.limits import outside
from shelljoint.design.verification.welds import is_butt_weld, sizing_part
from shelljoint.model.assembly.feet import feet_of
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.materials import Material
from shelljoint.model.notices import Notice

ALWAYS_LEFT_OUT = ("the members away from the joint, and their buckling", "fatigue, and lamellar or brittle fracture")
_THINNEST_TUBE, _THINNEST_PLATE = 2.5, 4.0  # mm
_FLATTEST = 30.0  # degrees between a brace and its chord
_STRONGEST, _LEAST_DUCTILITY = 700.0, 1.05  # EN 1993-1-12


def broken_limits(joint: Assembly) -> Iterator[str]:
    """Yield each broken limit of welding or ductility. Unlike the formulas' ranges, these apply to the model too."""
    for name, body in joint.layout.bodies.items():
        steel = joint.steel_of(name)
        least, clause = (_THINNEST_TUBE, "7.1.1") if body.is_tube else (_THINNEST_PLATE, "4.1")
        yield from outside(f"the thickness of {name}", body.thinnest, least, why=f"EN 1993-1-8, {clause}")
        yield from outside(f"fy of {name}", steel.yield_stress, high=_STRONGEST, why="EN 1993-1-12")
        if steel.fu:
            yield from outside(f"fu/fy of {name}", steel.fu / steel.yield_stress, _LEAST_DUCTILITY, why="EN 1993-1-12")
    for foot in feet_of(joint):
        angle = round(math.degrees(math.asin(min(foot.sine, 1.0))), 6)
        why = "EN 1993-1-8, 7.1.2; the heel cannot be welded soundly"
        yield from outside(f"the angle between {foot.part} and {foot.tube.name}", angle, _FLATTEST, why=why)


def unsized_welds(joint: Assembly) -> Iterator[str]:
    welds = (weld for weld in joint.welds if not weld.leg and not is_butt_weld(joint, weld))
    for part in dict.fromkeys(sizing_part(joint, weld) for weld in welds):
        yield f'the weld of {part}, which is not given (give its size, or weld = "butt")'


def measured_steels(materials: dict[str, Material]) -> Iterator[Notice]:
    for name in (name for name, steel in materials.items() if steel.points):
        text = f"materials.{name} is a measured curve, whose fy is no nominal strength. Give the steel's grade."
        yield Notice(text, code="measured-steel", severity="doubt")
