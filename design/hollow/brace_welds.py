"""The fillet round a brace's foot: EN 1993-1-8's directional method, on the effective lengths of AISC 360-22, K5."""

import math
from collections.abc import Iterator

from shelljoint.design.bolted.fillet_welds import LEAST_THROAT, fillet_values, strength_across
from shelljoint.design.connections import force_mode, moment_mode, sum_mode, utilisation
from shelljoint.design.formulas import explained, interaction
from shelljoint.design.hollow.rhs_joint import EFFECTIVE_WIDTH, effective_width, round_factor, roundness
from shelljoint.design.hollow.rules import Link, Plane, moments_of
from shelljoint.design.hollow.shares import shared_resistance, shares_of
from shelljoint.design.hollow.symbols import Symbols
from shelljoint.design.limits import ROUNDING, outside
from shelljoint.model.checks import Mode
from shelljoint.model.materials import Material
from shelljoint.model.planar.description import BraceMember, HollowJoint, Layout, Member

GAMMA_M2 = 1.25
_SOURCE = "EN 1993-1-8:2005, 4.5.3.2, on the effective length of AISC 360-22, K5"
_WIDE, _STEEP = 0.85, 50  # limits of beta and the angle, above which less of a transverse weld is effective


def full_strength_leg(joint: HollowJoint, name: str) -> float:
    """Return the leg in mm of a fillet that is as strong as the brace's wall."""
    brace = joint.braces[name]
    return brace.thickness * brace.fy / _strength_per_leg(joint, name)


def weld_links(joint: HollowJoint) -> Iterator[Link]:
    """Yield the modes of each fillet that is given."""
    for name, brace in joint.braces.items():
        if brace.weld:
            links = [_axial(joint, name), *(_bending(joint, name, plane, M) for plane, M in moments_of(brace).items())]
            yield from links
            yield from _interaction(brace, name, links)


def weld_limits(joint: HollowJoint) -> Iterator[str]:
    for name, brace in joint.braces.items():
        if brace.weld:
            throat = brace.weld / math.sqrt(2)
            yield from outside(f"the throat of {name}.weld", throat, LEAST_THROAT, why="EN 1993-1-8, 4.5.2")


def weld_notes(joint: HollowJoint) -> Iterator[str]:
    for name, brace in joint.braces.items():
        throat = max(full_strength_leg(joint, name) / math.sqrt(2), LEAST_THROAT)
        size = f"a throat of {_rounded_up(throat):g} mm (a leg of {_rounded_up(math.sqrt(2) * throat):g} mm)"
        if brace.is_butt_welded:
            yield f"The butt weld of {name} is taken to have full penetration, and so the strength of its wall."
        elif not brace.weld:
            yield f"{name}.weld is not given, so it is assumed to be full-strength: a butt weld, or {size}."
        elif not _is_full_strength(joint, name):
            yield (
                f"The fillet of {name} is weaker than its wall, so it must be checked again whenever the forces change "
                f"(EN 1993-1-8, 7.3.1). A full-strength one has {size}."
            )


def _rounded_up(size: float) -> float:
    return math.ceil(10 * size - 1e-6) / 10


def _strength_per_leg(joint: HollowJoint, name: str) -> float:
    """Return the force in N for each mm of length and of leg, for tension at right angles to the chord."""
    return strength_across(1.0, GAMMA_M2, *_joined_steels(joint, name))


def _joined_steels(joint: HollowJoint, name: str) -> list[Material]:
    """Return the steels that a brace's weld joins. An overlapping brace is welded to the other brace too."""
    is_overlapping = joint.overlap and name == "brace1"
    braces = list(joint.braces.values()) if is_overlapping else [joint.braces[name]]
    joined = [joint.chord, *braces]
    return [
        each.steel if each.steel.fu == each.fu else each.steel.model_copy(update={"fu": each.fu}) for each in joined
    ]


def _explained(joint: HollowJoint, name: str, mode: Mode, size: str, of_weld: str, of_section: str) -> Mode:
    """Return a mode with the formula of `_resistance`. `size` defines the symbol `of_weld`, or is empty."""
    throats = {"throat_mm": joint.braces[name].weld, "full_strength_throat_mm": full_strength_leg(joint, name)}
    values = {key: leg / math.sqrt(2) for key, leg in throats.items()}
    resistance = f"fw_d throat {of_weld}"
    if _is_full_strength(joint, name):
        resistance = f"max({resistance}, {of_section} fy_i throat / full_strength_throat)"
    _, _, be = EFFECTIVE_WIDTH.partition(" = ")
    lines = (
        "working_share = min(1, 4 / sqrt(2 d_i / t0))",
        f"be = min(b_i / 2, {be})" if _is_halved(joint, name) else f"be = {be}",
        size,
        "fw_d = fu_w / (beta_w gamma_M2 sqrt(2 + cos(theta_i)))",
        f"{'N' if mode.unit == 'kN' else 'M'}_Rd = {resistance}",
    )
    mode = explained(mode, name, "weld", *lines, known=values | fillet_values(GAMMA_M2, *_joined_steels(joint, name)))
    return explained(mode, name, "weld", known=Symbols(joint, name))


def _is_halved(joint: HollowJoint, name: str) -> bool:
    return joint.braces[name].b > _WIDE * joint.chord.b or joint.braces[name].angle > _STEEP


def _is_full_strength(joint: HollowJoint, name: str) -> bool:
    return joint.braces[name].weld >= full_strength_leg(joint, name) * (1 - ROUNDING)


def _resistance(joint: HollowJoint, name: str, of_weld: float, of_section: float) -> float:
    """Return a fillet's resistance to a force or to a moment.

    `of_weld` is the effective length or modulus of the weld as a line, and `of_section` the brace's area or modulus.
    """
    brace = joint.braces[name]
    # The heel is the weakest place, since the force there lies nearest to the plane of the throat.
    effective = brace.weld * _strength_per_leg(joint, name) * math.sqrt(2 / (2 + brace.cos)) * of_weld
    if not _is_full_strength(joint, name):
        return effective
    # The wall then yields first, and spreads the force round the whole of the weld.
    return max(effective, of_section * brace.fy * brace.weld / full_strength_leg(joint, name))


def _axial(joint: HollowJoint, name: str) -> Link:
    brace, shares = joint.braces[name], shares_of(joint, name)
    length = shared_resistance(shares, {layout: _effective_length(joint, name, layout) for layout in shares})
    values = {"throat_mm": brace.weld / math.sqrt(2), "effective_length_mm": length, "fu_MPa": brace.fu}
    values["full_strength_throat_mm"] = full_strength_leg(joint, name) / math.sqrt(2)
    resistance, confirmed = _resistance(joint, name, length, brace.A), _is_in_aisc(joint, brace)
    mode = force_mode(f"weld of {name}", _SOURCE, resistance, brace.force, values, confirmed)
    size = _length_formula(joint, brace, list(shares))
    return Link(name, "axial", _explained(joint, name, mode, size, "effective_length", "A_i"))


def _length_formula(joint: HollowJoint, brace: BraceMember, layouts: list[Layout]) -> str:
    if joint.chord.circular:
        return "effective_length = working_share pi d_i (1 + 1 / sin(theta_i)) / 2"
    if joint.overlap:
        return "The effective length is that of Eqs K5-10 to K5-12, or of the overlapped brace in the same table"
    if "K" not in layouts:
        return f"effective_length = {round_factor(brace)}(2 h_i / sin(theta_i) + 2 be)"
    if len(layouts) > 1:
        return "The effective length lies between those of Eqs K5-5 and K5-8, by the shares of the brace's force"
    walls = f"2 (h_i - 1.2 t_i) / sin(theta_i) + {_cross_welds(brace):.6g} (b_i - 1.2 t_i)"
    return f"effective_length = {round_factor(brace)}({walls})"


def _cross_welds(brace: BraceMember) -> float:
    """Return how many transverse welds are effective in a K joint: 2 up to 50°, and only the toe's from 60°."""
    return 1 + min(1.0, max(0.0, (60 - brace.angle) / 10))


def _is_in_aisc(joint: HollowJoint, brace: BraceMember) -> bool:
    if not joint.chord.circular:
        return not brace.circular
    return joint.layout != "K" and brace.b <= joint.chord.b / 2 and brace.angle >= 60


def _bending(joint: HollowJoint, name: str, plane: Plane, M: float) -> Link:
    brace = joint.braces[name]
    modulus = _effective_modulus(joint, brace, plane)
    Wpl = (brace if plane == "in-plane" else brace.turned).Wpl
    resistance = _resistance(joint, name, modulus, Wpl)
    confirmed = joint.layout != "K" and not brace.circular
    title, values = f"weld of {name}, {plane} moment", {"effective_modulus_mm2": modulus, "Wpl_mm3": Wpl}
    mode, size = moment_mode(title, _SOURCE, resistance, M, values, confirmed), _modulus_formula(joint, brace, plane)
    return Link(name, plane, _explained(joint, name, mode, size, "effective_modulus", "Wpl"))


def _modulus_formula(joint: HollowJoint, brace: BraceMember, plane: Plane) -> str:
    if joint.chord.circular:
        return "effective_modulus = working_share pi d_i^2 / 4"
    modulus = "l^2 / 3 + be l" if plane == "in-plane" else "l b_i + (b_i^3 - (b_i - be)^3) / (3 b_i)"
    if brace.circular:
        modulus = f"pi min(b_i^2, {modulus}) / 4"
    return f"l = h_i / sin(theta_i); effective_modulus = {modulus}"


def _interaction(brace: BraceMember, name: str, links: list[Link]) -> Iterator[Link]:
    if sum(bool(link.mode.action) for link in links) < 2:
        return
    axial, *moments = (utilisation(link.mode) for link in links)
    terms = {"axial": axial, "bending": math.hypot(*moments) if brace.circular else sum(moments)}
    source = "the stresses of the force and the moments, added"
    confirmed = all(link.mode.confirmed for link in links)
    formula, known = interaction({link.action: link.mode for link in links})
    if brace.circular and len(moments) > 1:
        formula = "u = N_Ed / N_Rd + sqrt((M_ip_Ed / M_ip_Rd)^2 + (M_op_Ed / M_op_Rd)^2)"
    mode = sum_mode(f"weld of {name}, actions together", source, terms, confirmed)
    yield Link(name, "combined", explained(mode, name, "weld", formula, known=known))


def _effective_length(joint: HollowJoint, name: str, layout: Layout) -> float:
    chord, brace = joint.chord, joint.braces[name]
    if chord.circular:  # K5-16 and K5-17
        return working_share(chord, brace) * math.pi * brace.b * (1 + 1 / brace.sin) / 2
    if joint.overlap:
        length = _overlapping_length(joint) if name == "brace1" else _overlapped_length(joint)
    elif layout == "K":  # K5-8 and K5-9
        corner = 1.2 * brace.thickness
        length = 2 * (brace.h - corner) / brace.sin + _cross_welds(brace) * (brace.b - corner)
    else:  # K5-5
        length = 2 * brace.footprint + 2 * _cross_weld(brace, chord, brace.angle)
    return roundness(brace) * length


def _overlapping_length(joint: HollowJoint) -> float:
    """Return the effective length of the overlapping brace's weld (K5-10 to K5-12)."""
    top, under, overlap = joint.brace1, joint.brace2, min(joint.overlap, 1.0)
    between = 180 - top.angle - under.angle
    on_brace = top.h / max(math.sin(math.radians(between)), 0.5)  # no credit for a joint too acute to weld
    sides = 2 * min(1.0, 2 * overlap) * ((1 - overlap) * top.footprint + overlap * on_brace)
    heel = _cross_weld(top, joint.chord, top.angle) if overlap < 0.8 else top.b
    return sides + heel + _cross_weld(top, under, between)


def _overlapped_length(joint: HollowJoint) -> float:
    chord, under = joint.chord, joint.brace2
    if under.b > _WIDE * chord.b or under.angle > _STEEP:
        return 2 * (under.h - 1.2 * under.thickness) / under.sin
    return 2 * under.footprint + (2 if joint.hidden_toe_welded else 1) * effective_width(under, chord)


def _effective_modulus(joint: HollowJoint, brace: BraceMember, plane: Plane) -> float:
    """Return the elastic modulus of the weld as a line, in mm² (K5-6 and K5-7)."""
    if joint.chord.circular:
        return working_share(joint.chord, brace) * math.pi * brace.b**2 / 4
    b, length = brace.b, brace.footprint
    be = _cross_weld(brace, joint.chord, brace.angle)
    in_plane = length**2 / 3 + be * length
    out_of_plane = length * b + (b**3 - (b - be) ** 3) / (3 * b)
    modulus = in_plane if plane == "in-plane" else out_of_plane
    return min(b**2, modulus) * math.pi / 4 if brace.circular else modulus


def working_share(chord: Member, brace: Member) -> float:
    """Return the effective fraction of a weld on a circular chord: 4/sqrt(2 beta d0/t0)."""
    return min(1.0, 4 / math.sqrt(2 * brace.b / chord.thickness))


def _cross_weld(brace: Member, under: Member, angle: float) -> float:
    """Return the effective length of the weld across a flat face, at one of the brace's two transverse walls."""
    be = effective_width(brace, under)
    return min(be, brace.b / 2) if brace.b > _WIDE * under.b or angle > _STEEP else be
