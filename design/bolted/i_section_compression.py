"""The compression zone and the web panel of an end plate on I sections (EN 1993-1-8:2005, 6.2.6). Units: N and mm."""

import math
from collections.abc import Iterator

from shelljoint.design.bolted.bolt_rules import STANDARD
from shelljoint.design.bolted.end_plate_components import rho_formula
from shelljoint.design.bolted.i_section_members import (
    beam_moment_resistance,
    clear_depth,
    column_moment,
    design_yield,
    member_values,
    steel_of,
)
from shelljoint.design.bolted.i_section_stiffeners import frame_shear, pair_resistance, strut_resistance
from shelljoint.design.formulas import explained
from shelljoint.model.checks import Mode
from shelljoint.model.kinds.i_section_joint import ISectionJoint
from shelljoint.model.sections.buckling_curves import web_buckling_factor

_DEEP_BEAM = 600.0  # mm, over which the web may take only a fifth of the compression


def compressed_width(joint: ISectionJoint) -> float:
    """Return b_eff,c,wc (Eq. 6.11). Outwards, the force spreads only as far as the plate and the column reach."""
    flange, column = joint.flanges[0], joint.column
    in_plate = flange.fillet + joint.plate.thickness
    in_column = 2.5 * (column.flange_thickness + column.web.fillet)
    outwards = min(min(in_plate, joint.overhangs[0]) + in_column, joint.column_past_compression)
    return flange.thickness + in_plate + in_column + outwards


def omega(joint: ISectionJoint, b_eff: float) -> float:
    """Return ω, by which the panel's shear reduces the web's transverse resistance (Table 6.3, for β = 0 or 1)."""
    if joint.load.sides == "both":
        return 1.0
    return 1 / math.sqrt(1 + 1.3 * (b_eff * joint.column.web_thickness / joint.column.shear_area) ** 2)


def omega_formula(joint: ISectionJoint) -> str:
    return "omega = 1" if joint.load.sides == "both" else "omega = 1 / sqrt(1 + 1.3 (b_eff tw / Av)^2)"


def compression_modes(joint: ISectionJoint) -> Iterator[Mode]:
    """Yield each limit on the sum of the row forces."""
    yield _column_web(joint)
    if joint.load.sides == "one":
        Avc, frame = joint.column.shear_area, frame_shear(joint)
        shear = 0.9 * design_yield(joint, "column") * Avc / math.sqrt(3) + frame
        values = {"Avc_mm2": Avc} | ({"V_add_kN": frame / 1000} if frame else {})
        mode = Mode("column web in shear", f"{STANDARD}, 6.2.6.1", shear / 1000, values=values, confirmed=not frame)
        formula = "V_Rd = 0.9 fy Avc / (sqrt(3) gamma_M0)"
        if frame:
            formula += " + V_add"
        yield explained(mode, "column", "member", formula, known=member_values(joint, "column"))
    beam = joint.beam
    flange = beam.flange_thickness * design_yield(joint, "beam")  # for each mm of its width
    force = beam_moment_resistance(joint) / beam.mid_depth - (beam.width - joint.welded_width) * flange
    expression = "Mc_Rd / (h - tf) - (b - bw) tf fy / gamma_M0"
    if beam.depth > _DEEP_BEAM:
        expression = f"min({expression}, bw tf fy / (0.8 gamma_M0))"
        force = min(force, joint.welded_width * flange / 0.8)
    mode = Mode("beam flange and web in compression", f"{STANDARD}, 6.2.6.7", force / 1000, confirmed=False)
    known = member_values(joint, "beam") | {"Mc_Rd_kNm": beam_moment_resistance(joint) / 1e6}
    lines = "bw is the flange's welded width", f"F_Rd = {expression}"
    yield explained(mode, "beam", "member", *lines, known=known | {"bw_mm": joint.welded_width})


def _k_wc(joint: ISectionJoint) -> float:
    column, fy = joint.column, steel_of(joint, "column").yield_stress
    bending = column_moment(joint, joint.load.moment_size) / column.I * clear_depth(column) / 2
    stress = min(bending - joint.load.column_axial / column.A, fy)  # compressive, at the root
    return min(1.7 - stress / fy, 1.0)


def web_squash_load(joint: ISectionJoint) -> float:
    """Return the resistance of the column's web in compression, if it does not buckle."""
    b_eff = compressed_width(joint)
    return omega(joint, b_eff) * _k_wc(joint) * b_eff * joint.column.web_thickness * design_yield(joint, "column")


def _column_web(joint: ISectionJoint) -> Mode:
    steel, design, tw = steel_of(joint, "column"), joint.design, joint.column.web_thickness
    b_eff, k_wc = compressed_width(joint), _k_wc(joint)
    slenderness = 0.932 * math.sqrt(b_eff * clear_depth(joint.column) * steel.yield_stress / steel.E) / tw
    rho = web_buckling_factor(slenderness)
    squash = web_squash_load(joint)
    bare = min(squash, rho * squash * design.gamma_M0 / design.gamma_M1)
    values = {"b_eff_mm": b_eff, "lambda_p": slenderness, "rho": rho, "omega": omega(joint, b_eff), "k_wc": k_wc}
    lines = (
        "lambda_p = 0.932 sqrt(b_eff dw fy / E) / tw",
        rho_formula(slenderness),
        omega_formula(joint),
        "F_web = omega k_wc b_eff tw fy",
    )
    known = member_values(joint, "column")
    of_the_web = "F_web min(1 / gamma_M0, rho / gamma_M1)"
    if not joint.compression_stiffener:
        mode = Mode("column web in compression", f"{STANDARD}, 6.2.6.2", bare / 1000, values=values)
        return explained(mode, "column", "member", *lines, f"F_Rd = {of_the_web}", known=known)
    pair, strut = pair_resistance(joint), strut_resistance(joint)
    stiffened = max(min(squash + pair, strut), bare)
    values |= {"F_bare_web_kN": bare / 1000, "F_stiffeners_kN": pair / 1000, "F_strut_kN": strut / 1000}
    source = f"{STANDARD}, 6.2.6.2; EN 1993-1-5, 9.4"
    mode = Mode("column web and stiffeners in compression", source, stiffened / 1000, values=values, confirmed=False)
    result = "F_Rd = max(F_bare_web, min(F_web / gamma_M0 + F_stiffeners, F_strut))"
    return explained(mode, "column", "member", *lines, f"F_bare_web = {of_the_web}", result, known=known)
