"""The beam's and the column's own sections at an end-plate joint (EN 1993-1-1:2005, 6.2). Units are N and mm."""

import math
from collections.abc import Iterator

from shelljoint.design.formulas import explained
from shelljoint.model.checks import Mode
from shelljoint.model.kinds.i_section_joint import IColumn, ISectionJoint
from shelljoint.model.materials import Material
from shelljoint.model.sections.i_section import ISection
from shelljoint.model.verdicts import is_exceeded

_MEMBERS = "EN 1993-1-1:2005"


def steel_of(joint: ISectionJoint, part: str) -> Material:
    return joint.materials[joint.steels[part]]


def design_yield(joint: ISectionJoint, part: str) -> float:
    return steel_of(joint, part).yield_stress / joint.design.gamma_M0


def member_values(joint: ISectionJoint, part: str) -> dict[str, float]:
    """Return the values of the symbols of the "beam" or the "column"."""
    section, steel, design = getattr(joint, part), steel_of(joint, part), joint.design
    values = {"fy_MPa": steel.yield_stress, "E_MPa": steel.E, "gamma_M0": design.gamma_M0, "gamma_M1": design.gamma_M1}
    values |= {"b_mm": section.width, "tf_mm": section.flange_thickness, "tw_mm": section.web_thickness}
    values |= {"h_mm": section.depth, "hw_mm": section.web_depth, "dw_mm": clear_depth(section)}
    values |= {"A_mm2": section.A, "Av_mm2": section.shear_area}
    return values | {"W_el_mm3": section.W, "W_pl_mm3": section.Wpl}


def epsilon(joint: ISectionJoint, part: str) -> float:
    return math.sqrt(235 / steel_of(joint, part).yield_stress)


def _root(section: ISection) -> float:
    return section.web.fillet if isinstance(section, IColumn) else section.radius


def clear_depth(section: ISection) -> float:
    """Return the web's depth between its roots or welds."""
    return section.web_depth - 2 * _root(section)


def slenderness(section: ISection) -> tuple[float, float]:
    """Return c/t of the flange's outstand, and of the web (Table 5.2)."""
    outstand = (section.width - section.web_thickness) / 2 - _root(section)
    return outstand / section.flange_thickness, clear_depth(section) / section.web_thickness


def beam_shear_resistance(joint: ISectionJoint) -> float:
    return joint.beam.shear_area * design_yield(joint, "beam") / math.sqrt(3)


def beam_moment_resistance(joint: ISectionJoint) -> float:
    """Return Mc,Rd, reduced for the shear in the web (6.2.8)."""
    beam = joint.beam
    W = beam.Wpl - _rho(joint) * beam.web_thickness * beam.web_depth**2 / 4
    return (W if _is_beam_compact(joint) else W * beam.W / beam.Wpl) * design_yield(joint, "beam")


def _rho(joint: ISectionJoint) -> float:
    shear_used = min(joint.load.shear_size / beam_shear_resistance(joint), 1.0)
    return max(2 * shear_used - 1, 0.0) ** 2


def _is_beam_compact(joint: ISectionJoint) -> bool:
    flange, web = slenderness(joint.beam)
    eps = epsilon(joint, "beam")
    return flange <= 10 * eps and web <= 83 * eps


def _is_column_compact(joint: ISectionJoint) -> bool:
    flange, web = slenderness(joint.column)
    eps = epsilon(joint, "column")
    return flange <= 10 * eps and web <= _compact_web(joint) * eps


def column_moment(joint: ISectionJoint, at_face: float) -> float:
    """Return the moment in the column. The parts above and below the joint share a single beam's moment equally."""
    if joint.load.sides == "both":
        return 0.0
    at_axis = at_face + joint.load.shear_size * joint.column.depth / 2
    return at_axis / 2 if joint.column.above is None else at_axis


def _compact_web(joint: ISectionJoint) -> float:
    """Return the c/t over ε up to which the column's web is class 2, under its axial force and bending (Table 5.2)."""
    web = clear_depth(joint.column) * joint.column.web_thickness * design_yield(joint, "column")
    compressed_share = min(0.5 * (1 + max(-joint.load.column_axial, 0.0) / web), 1.0)
    return 456 / (13 * compressed_share - 1)


def column_terms(joint: ISectionJoint, at_face: float) -> dict[str, float]:
    """Return the shares of the column's section that its axial force and its moment use (6.2.9)."""
    column, fyd = joint.column, design_yield(joint, "column")
    axial, moment = abs(joint.load.column_axial) / (column.A * fyd), column_moment(joint, at_face)
    if not _is_column_compact(joint):
        return {"axial": axial, "bending": moment / (column.W * fyd)}
    bending = moment / (column.Wpl * fyd)
    a = min(1 - 2 * column.width * column.flange_thickness / column.A, 0.5)
    return {"axial": axial, "bending": max((1 - a / 2) * bending, bending - axial)}


def member_modes(joint: ISectionJoint) -> Iterator[Mode]:
    # Magnitudes, which stay None for a load that is not given.
    moment = joint.load.moment and abs(joint.load.moment)
    shear = joint.load.shear and abs(joint.load.shear)
    Mc, Vpl = beam_moment_resistance(joint), beam_shear_resistance(joint)
    source = f"{_MEMBERS}, 6.2.5 and 6.2.8"
    known = member_values(joint, "beam") | {"rho": _rho(joint)}
    bent = Mode("beam in bending", source, Mc / 1e6, "kNm", moment and moment / 1e6, confirmed=False)
    modulus = "(W_pl - rho tw hw^2 / 4)"
    if not _is_beam_compact(joint):
        modulus += " (W_el / W_pl)"
    yield explained(bent, "beam", "member", f"M_Rd = {modulus} fy / gamma_M0", known=known)
    sheared = Mode("beam in shear", f"{_MEMBERS}, 6.2.6", Vpl / 1000, "kN", shear and shear / 1000, confirmed=False)
    yield explained(sheared, "beam", "member", "V_Rd = Av fy / (sqrt(3) gamma_M0)", known=known)
    if moment is not None or shear is not None or is_exceeded(column_terms(joint, 0.0)["axial"]):
        yield _column_mode(joint, moment or 0.0)


def _column_mode(joint: ISectionJoint, at_face: float) -> Mode:
    terms = column_terms(joint, at_face)
    mode = Mode("column's section", f"{_MEMBERS}, 6.2.9", 1.0, "", sum(terms.values()), terms, confirmed=False)
    lines = (
        "axial = N gamma_M0 / (A fy)",
        "a = min(0.5, 1 - 2 b tf / A)",
        "m = M gamma_M0 / (W_pl fy)",
        "bending = max((1 - a / 2) m, m - axial)" if _is_column_compact(joint) else "bending = M gamma_M0 / (W_el fy)",
        "u = axial + bending",
    )
    known = {"N_kN": abs(joint.load.column_axial) / 1e3, "M_kNm": column_moment(joint, at_face) / 1e6}
    return explained(mode, "column", "member", *lines, known=known | member_values(joint, "column"))
