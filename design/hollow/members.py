"""The resistance of the tubes' own sections beside a joint. Forces are in N, and tension is positive."""

import math
from collections.abc import Iterator

from shelljoint.design.connections import force_mode, sum_mode
from shelljoint.design.formulas import explained, joined, with_result
from shelljoint.design.hollow.chord_statics import are_shears_known, force_in_gap, net_across, shear_in_gap
from shelljoint.design.hollow.chs_joint import brace_efficiency
from shelljoint.design.hollow.local_buckling import class_2_slenderness
from shelljoint.design.hollow.rules import moments_of
from shelljoint.model.checks import Mode
from shelljoint.model.planar.chord_forces import side_shears
from shelljoint.model.planar.description import HollowJoint, Member
from shelljoint.model.sections.tube_properties import HollowSection


def member_modes(joint: HollowJoint, plastic_chord: bool) -> Iterator[tuple[str, Mode]]:
    """Yield each mode of the members' sections, with the member's name.

    The chord-stress functions of the first generation of codes end at first yield, and those of the second at the
    plastic resistance. `plastic_chord` chooses the matching limit for the chord.
    """
    for name in joint.braces:
        yield name, _brace_yield(joint, name)
    yield "chord", _chord_yield(joint, plastic_chord)
    chord = joint.chord
    if joint.layout != "X" or chord.shears != (None, None):
        used = max(_plastic_share(chord, N, M) for N, M in chord.sides)
        shear = max(side_shears(joint)) if are_shears_known(joint) else None
        yield "chord", chord_shear(chord, chord.A, chord.fy, used, net_across(joint), shear)
    if joint.layout == "K" and joint.chord.circular and not joint.overlap:  # a rectangular chord's rules have it
        yield "chord", _chord_in_the_gap(joint)
    if shears_the_chord(joint):
        yield "chord", _chord_between_footprints(joint)


def shears_the_chord(joint: HollowJoint) -> bool:
    """Tell whether the two braces of an X joint lean so far that their footprints do not overlap."""
    return joint.layout == "X" and any(brace.cos > brace.h / joint.chord.h for brace in joint.braces.values())


def chord_shear(
    chord: HollowSection, A: float, fy: float, used: float, across: float, shear: float | None = None
) -> Mode:
    """Return the shear beside a joint, which is half of the load `across` the chord unless `shear` gives it.

    A shear V over half of Vpl leaves 1 - rho of the shear area's strength, with rho = (2 V/Vpl - 1)². The resistance is
    the V at which what is left just carries the chord's force and moment: `used` = N/Npl + M/Mpl = 1 - rho Av/A.
    """
    Av = A * (2 / math.pi if chord.circular else chord.h / (chord.b + chord.h))  # EN 1993-1-1, 6.2.6(3)
    Vpl = Av * fy / math.sqrt(3)
    rho = max(1 - used, 0.0) * A / Av
    V = across / 2 if shear is None else shear
    source = "Av fy/sqrt(3)"
    if shear is None:
        source += ", with the load across the chord shared equally by its two sides"
    known = {"A_mm2": A, "fy_MPa": fy, "b_mm": chord.b, "h_mm": chord.h, "used": used}
    plastic = f"Av = {'2 A / pi' if chord.circular else 'A h / (b + h)'}; Vpl = Av fy / sqrt(3)"
    if rho >= 1:
        mode = force_mode("shear of the chord", f"{source}; EN 1993-1-1, 6.2.6", Vpl, V, {})
        return explained(mode, "chord", "member", with_result(plastic, "V_Rd"), known=known)
    source += ", less what its force and moment take; EN 1993-1-1, 6.2.10"
    values = {"Vpl_kN": Vpl / 1000, "rho": rho}
    mode = force_mode("shear of the chord", source, Vpl * (1 + math.sqrt(rho)) / 2, V, values, confirmed=False)
    lines = "rho = max(0, 1 - used) A / Av", "V_Rd = Vpl (1 + sqrt(rho)) / 2"
    return explained(mode, "chord", "member", plastic, *lines, known=known)


def shear_resistance(tube: Member) -> float:
    """Return the plastic shear resistance in the plane of the joint, as the joint rules take it between braces."""
    return _shear_area(tube) * tube.fy / math.sqrt(3)


def shear_area_formula(chord: HollowSection) -> str:
    return "Av = 2 A0 / pi" if chord.circular else "Av = 2 h0 t0"


def _shear_area(tube: HollowSection) -> float:
    return 2 * tube.A / math.pi if tube.circular else 2 * tube.h * tube.thickness


def _plastic_share(tube: Member, N: float, M: float) -> float:
    """Return N/Npl + M/Mpl, which is on the safe side of the plastic interaction."""
    return (abs(N) / tube.A + abs(M) / tube.Wpl) / tube.fy


def _brace_yield(joint: HollowJoint, name: str) -> Mode:
    brace = joint.braces[name]
    efficiency = brace_efficiency(brace, brace.steel.E) if joint.chord.circular and brace.force < 0 else 1.0
    squash, values = efficiency * brace.A * brace.fy, {"A_mm2": brace.A, "efficiency": efficiency}
    if not moments_of(brace):
        source = "A fy; EN 1993-1-1, 6.2.3 and 6.2.4"
        if efficiency < 1:
            source += "; Vieira (2007), Eq. 2.7"
        return force_mode(f"yield of {name}", source, squash, brace.force, values, formula="N_Rd = efficiency A fy_i")
    slenderness, limit = class_2_slenderness(brace, brace.fy)
    W_in, W_out = (section.Wpl if slenderness <= limit else section.W for section in (brace, brace.turned))
    in_plane, out_of_plane = abs(brace.moment) / W_in, abs(brace.moment_out_of_plane) / W_out
    bending = math.hypot(in_plane, out_of_plane) if brace.circular else in_plane + out_of_plane
    terms = {"axial": abs(brace.force) / squash, "bending": bending / brace.fy}
    values |= {"N_kN": abs(brace.force) / 1e3, "W_ip_mm3": W_in, "W_op_mm3": W_out}
    values |= {"M_ip_kNm": abs(brace.moment) / 1e6, "M_op_kNm": abs(brace.moment_out_of_plane) / 1e6}
    stress = "sqrt((M_ip / W_ip)^2 + (M_op / W_op)^2)" if brace.circular else "(M_ip / W_ip + M_op / W_op)"
    lines = "axial = N / (efficiency A fy_i)", f"bending = {stress} / fy_i", "u = axial + bending"
    source = "N/(A fy) + M/(W fy), with the plastic W up to class 2; EN 1993-1-1, 6.2.1(7)"
    return explained(sum_mode(f"yield of {name}", source, terms), name, "member", *lines, known=values)


def _chord_yield(joint: HollowJoint, plastic: bool) -> Mode:
    chord = joint.chord
    W = chord.Wpl if plastic else chord.W
    source = "N/A + M/Wpl = fy, where Qf ends" if plastic else "N/A + M/W = fy, where kp ends"
    stress, N, M = max((abs(N) / chord.A + abs(M) / W, N, M) for N, M in chord.sides)
    values = {"N0_kN": N / 1e3, "M0_kNm": M / 1e6}
    formula = f"sigma_Ed = abs(N0) / A0 + abs(M0) / {'W_pl0' if plastic else 'W0'}; sigma_Rd = fy0"
    return Mode("chord yield beside the joint", source, chord.fy, "MPa", stress, values, formula=formula)


def _chord_in_the_gap(joint: HollowJoint) -> Mode:
    """Return the mode of the chord's section in the gap, which carries the shear from one brace to the other."""
    chord, N, V = joint.chord, force_in_gap(joint), shear_in_gap(joint)
    terms = {"axial": N / (chord.A * chord.fy), "shear": V / shear_resistance(chord)}
    source = "sqrt((N/Npl)^2 + (V/Vpl)^2); CIDECT Design Guide 1 (2008)"
    lines = "axial = N0 / (A0 fy0)", "shear = sqrt(3) V0 / (Av fy0)", "u = sqrt(axial^2 + shear^2)"
    values = terms | {"N0_kN": N / 1e3, "V0_kN": V / 1e3}
    formula = joined(shear_area_formula(chord), *lines)
    return Mode("chord in the gap", source, 1.0, "", math.hypot(*terms.values()), values, formula=formula)


def _chord_between_footprints(joint: HollowJoint) -> Mode:
    """Return the mode of the chord's section between an X joint's footprints, which carries the whole brace force."""
    chord, brace = joint.chord, joint.brace1
    along = brace.force * brace.cos
    # A chord force of the other sign is not counted on to relieve the section.
    n = max(_plastic_share(chord, max(abs(N + along), abs(along)), M) for N, M in chord.sides)
    v = abs(brace.force) * brace.sin / shear_resistance(chord)
    if chord.circular:
        used, source = math.hypot(n, v), "sqrt(n^2 + v^2)"
        formula = "u = sqrt(n^2 + v^2)"
    else:
        used, source = _sheared_rectangle(n, v, _shear_area(chord) / chord.A), "n = 1 - Av/A (1 - sqrt(1 - v^2))"
        root = "(n^2 + (w v)^2) / ((1 - w) n + w sqrt(n^2 + (2 w - 1) v^2))"
        formula = "u = v" if used == v else f"w = 2 h0 t0 / A0; u = {root}"
    source += ", with n = N/Npl + M/Mpl and v = V/Vpl, as in a K joint's gap"
    return Mode("chord between the footprints", source, 1.0, "", used, {"n": n, "v": v}, False, formula=formula)


def _sheared_rectangle(n: float, v: float, walls: float) -> float:
    """Return the u for which n/u = faces + walls sqrt(1 - (v/u)²). `walls` is the side walls' share of the area."""
    faces = 1 - walls
    if n <= faces * v:  # the faces still carry all of n when the side walls yield in shear
        return v
    return (n**2 + (walls * v) ** 2) / (faces * n + walls * math.sqrt(n**2 + (walls - faces) * v**2))
