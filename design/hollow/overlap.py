"""The rules for overlaps that came with CIDECT's second editions. Brace 1 lies on brace 2, and forces are in N."""

import math
from collections.abc import Iterator

from shelljoint.design.connections import force_mode
from shelljoint.design.formulas import joined
from shelljoint.design.hollow.chs_second_generation import SOURCES
from shelljoint.design.hollow.rhs_joint import effective_width, round_factor, roundness
from shelljoint.design.hollow.rules import CIDECT_2008
from shelljoint.model.checks import Mode
from shelljoint.model.planar.description import HollowJoint, Member

SHEARING_OFF = "shear between the braces and the chord"
_SHEARED_FROM = 0.6  # of the overlap; the codes waive the check up to 0.8 if the hidden toe is welded


def circular_brace_modes(joint: HollowJoint, code: str) -> Iterator[tuple[str, Mode]]:
    """Yield the local yielding of both braces on a circular chord. The overlapped one has the other's efficiency."""
    top, under = joint.brace1, joint.brace2
    de_ov = _effective(top, under)
    de = _effective(top, joint.chord) if joint.overlap < 1 else de_ov
    perimeter = math.pi / 4 * (2 * top.b + de + de_ov - 4 * top.thickness)
    efficiency = perimeter * top.thickness / top.A
    values = {"overlap": joint.overlap, "de_mm": de, "de_ov_mm": de_ov, "efficiency": efficiency}
    formula = joined(
        "Brace 1 lies on brace 2",
        "de = d1 min(1, 12 t0^2 fy0 / (d0 t1 fy1))" if joint.overlap < 1 else "",
        "de_ov = d1 min(1, 12 t2^2 fy2 / (d2 t1 fy1))",
        "efficiency = pi (2 d1 + de + de_ov - 4 t1) t1 / (4 A1)",
        "N_Rd = efficiency A_i fy_i",
    )
    for name, brace in joint.braces.items():
        resistance = efficiency * brace.A * brace.fy
        title, confirmed = f"effective width at {name}", code == CIDECT_2008
        yield name, force_mode(title, SOURCES[code], resistance, brace.force, values, confirmed, formula)


def shear_modes(joint: HollowJoint) -> Iterator[Mode]:
    """Yield the shearing of the braces off the chord, with fy for the rule's fu, which is on the safe side."""
    top, under = joint.brace1, joint.brace2
    if joint.overlap <= _SHEARED_FROM and top.h >= top.b and under.h >= under.b:
        return
    be_top, be_under = _effective(top, joint.chord), _effective(under, joint.chord)
    if joint.overlap < 1:
        cross_walls = 2 if joint.hidden_toe_welded else 1
        top_walls = (1 - joint.overlap) * 2 * top.h + be_top
        under_walls = 2 * under.h + cross_walls * be_under
    else:
        hidden_toe = under.b if joint.hidden_toe_welded else 0.0
        top_walls = 0.0
        under_walls = 2 * under.h + hidden_toe + be_under
    resistance = sum(
        roundness(brace) * 0.58 * brace.fy * brace.thickness * length / brace.sin
        for brace, length in ((top, top_walls), (under, under_walls))
    )
    along = top.force * top.cos - under.force * under.cos
    values = {"overlap": joint.overlap, "walls_brace1_mm": top_walls, "walls_brace2_mm": under_walls}
    source = "CIDECT Design Guides 1 (2008) and 3 (2009), with fy for fu"
    terms = (f"{round_factor(b)}0.58 fy{i} t{i} walls_brace{i} / sin(theta{i})" for i, b in enumerate((top, under), 1))
    formula = f"Brace 1 lies on brace 2; V_Rd = {' + '.join(terms)}"
    yield force_mode(SHEARING_OFF, source, resistance, along, values, formula=formula)


def _effective(brace: Member, under: Member) -> float:
    """Return the effective width of a brace's transverse wall. Its coefficient is 12 on a circular tube, not 10."""
    if not under.circular:
        return effective_width(brace, under)
    return brace.b * min(1.0, 12 * under.thickness**2 * under.fy / (under.b * brace.thickness * brace.fy))
