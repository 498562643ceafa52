"""Which joints may buckle locally before they yield, and the imperfection that they then get."""

from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.sections.tube_properties import HollowSection

_FLAT_WALL, _ROUND_WALL = 33, 50  # c / t over ε, and d / t over ε², of class 1 in compression (EN 1993-1-1, Table 5.2)
_LOADED_SIDE_WALL = 0.85  # β, above which a brace bears on the side walls of a rectangular chord
_BOW_OF_A_PANEL = 1 / 200  # of its width (EN 1993-1-5, Table C.2; from memory)
_SWAY_OF_A_PLATE = 1 / 100  # of its smaller extent: the same bow, of a cantilever's buckling length
SENSITIVE = 6.0  # buckling load over the load at which yielding spreads; below it an imperfection matters


def may_buckle(joint: Assembly) -> bool:
    """Tell whether a joint has a plate, an open section, a slender tube, or a wide brace on a rectangular tube."""
    bodies = joint.layout.bodies
    if joint.imperfection is not None:
        return joint.imperfection > 0
    if joint.plates or joint.haunches:
        return True
    if any(_is_slender(body, joint.steel_of(name).yield_stress) for name, body in bodies.items()):
        return True
    return any(_bears_on_side_walls(bodies[weld.part], bodies[weld.host]) for weld in joint.welds)


def _is_slender(body: Body, fy: float) -> bool:
    tube, epsilon = body.section, (235 / fy) ** 0.5
    if not isinstance(tube, HollowSection):
        return tube is not None
    if tube.circular:
        return tube.b / tube.thickness > _ROUND_WALL * epsilon**2
    return max(tube.b, tube.h) / tube.thickness - 3 > _FLAT_WALL * epsilon


def _bears_on_side_walls(brace: Body, host: Body) -> bool:
    chord = host.section
    if not isinstance(chord, HollowSection) or chord.circular or brace.section is None:
        return False
    return brace.size > _LOADED_SIDE_WALL * min(chord.b, chord.h)


def usual_imperfection(body: Body) -> float:
    """Return the height in mm of a buckle in this part."""
    return body.size * (_SWAY_OF_A_PLATE if body.section is None else _BOW_OF_A_PANEL)
