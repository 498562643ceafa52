"""Pinned and fixed bases of hollow and I columns: the concrete, the plate as a cantilever, and the anchors' steel."""

import math
from collections.abc import Iterator
from dataclasses import replace

from shelljoint.design.assembly.member_sections import section_limits
from shelljoint.design.bolted.base_en1993 import EurocodeBase
from shelljoint.design.bolted.base_pressure import (
    Pressure,
    aisc_factor,
    bearing_formula,
    bearing_strength,
    block_pressure,
    elastic_pressure,
    is_lifted_clear,
    moment_about_anchors,
    stress_block,
)
from shelljoint.design.bolted.base_weld import weld_limits, weld_modes, weld_notes
from shelljoint.design.connections import (
    AISC,
    GAMMA_M0,
    PHI,
    bolt_formula,
    bolt_limits,
    bolt_resistance,
    cited,
    force_mode,
    if_exceeded,
    moment_mode,
    nut_punching,
    report_of,
    reversed_load,
    steel_limits,
    sum_mode,
    utilisation,
)
from shelljoint.design.formulas import explained
from shelljoint.design.hollow.local_buckling import is_plastic, local_buckling_limits
from shelljoint.design.limits import outside
from shelljoint.design.slips import force_slips, moment_slips
from shelljoint.model.checks import CheckReport, Mode
from shelljoint.model.kinds.column_base import ColumnBase
from shelljoint.model.notices import Notice

_MOMENT_FACTORS = {"elastic": PHI / 6, "eurocode": 1 / (6 * GAMMA_M0), "plastic": PHI / 4}  # times fy t²
_PLATE_FORMULAS = {"elastic": "0.9 fy t^2 / 6", "eurocode": "fy t^2 / (6 * 1.1)", "plastic": "0.9 fy t^2 / 4"}
_YIELD_LINES = "Yield lines of a simply supported panel"
_BETWEEN_FLANGES = "Thornton (1990), as in AISC Design Guide 1: a cantilever of sqrt(a b) / 4, with λ = 1"
_BEARING = {
    "nbr8800-2008": "NBR 8800:2008, 6.6.5",
    "aisc": f"{AISC}, J8",
    "nbr8800": "NBR 8800:1986, 7.6.1.4",
    "nbr6118": "NBR 6118",
}


def check(case: ColumnBase) -> CheckReport:
    """Return the bearing and the plate's bending, and the thickness that each of the three rules asks for."""
    as_block = case.lifts and bool(case.anchors) and case.method == "stress-block" and not is_lifted_clear(case)
    pressure = block_pressure(case) if as_block else elastic_pressure(case)
    bearing = [_bearing(case, pressure, as_block)]
    plates = list(_plate_modes(case, pressure, as_block))
    if as_block and case.load.compression > 0:
        _add_kern_modes(case, bearing, plates)
    moment = max(mode.action or 0.0 for mode in plates)
    needed = {rule: math.sqrt(moment / (factor * case.plate.fy)) for rule, factor in _MOMENT_FACTORS.items()}
    block = stress_block(case) if case.anchors else None
    is_held = bool(case.anchors) or not case.lifts
    column = _column_mode(case)
    eurocode = EurocodeBase(case)
    modes = [*bearing, *plates, *_anchor_modes(case, pressure), *weld_modes(case, pressure)]
    if case.load.shear and case.shear_path != "key":
        modes.append(eurocode.shear_mode())
    if column:
        modes += if_exceeded(column)
    return report_of(
        _title(case),
        modes if is_held else [_lifting(case)],
        {
            "plate_thickness_mm": needed[case.plate.bending] if is_held else None,
            **{f"plate_thickness_{rule}_mm": thickness if is_held else None for rule, thickness in needed.items()},
            "anchor_tension_kN": pressure.anchors / 1000 if is_held else None,
            "block_length_mm": block[0] if block else None,
            "block_anchor_force_kN": block[1] / 1000 if block else None,
            "member_utilisation": utilisation(column) if column else None,
            **eurocode.quantities(),
        },
        [*_anchor_limits(case), *_column_limits(case), *weld_limits(case), *steel_limits({"plate": case.plate})],
        _notes(case, pressure, as_block),
        warnings=_slips(case),
        not_checked=_not_checked(case),
        others=[column] if column else [],
    )


def _title(case: ColumnBase) -> str:
    if case.load.compression < 0:
        return "Base under uplift"
    if not case.load.moment:
        return "Pinned base"
    return f"Fixed base, {'partly' if case.lifts else 'fully'} compressed"


def _lifting(case: ColumnBase) -> Mode:
    """Return the one mode of a plate that lifts without anchors. The others depend on the anchors that it will get."""
    name, N = "lifting without anchors", case.load.compression
    if N < 0:
        return force_mode(name, "nothing holds the plate down", 0.0, N, {}, formula="N_Rd = 0")
    source = "M = N L/6, at which the plate's edge loses its pressure"
    values = {"N_kN": N / 1e3, "L_mm": case.plate.length}
    return moment_mode(name, source, N * case.plate.length / 6, case.load.moment, values, formula="M_Rd = N L / 6")


def _add_kern_modes(case: ColumnBase, bearing: list[Mode], plates: list[Mode]) -> None:
    """Add the modes just before the plate lifts, where they are worse than those under the given moment.

    The elastic pressure at that point can exceed the stress block's under a larger moment. Without these modes, a base
    that fails under one moment could pass under a larger one.
    """
    moment = case.load.compression * case.plate.length / 6 * (1 - 1e-12)
    kern = case.model_copy(update={"load": case.load.model_copy(update={"moment": moment})})
    pressure = elastic_pressure(kern)
    kern_bearing = [_bearing(kern, pressure, as_block=False)]
    kern_plates = list(_plate_modes(kern, pressure, as_block=False))
    for modes, earlier in ((bearing, kern_bearing), (plates, kern_plates)):
        worst = max(earlier, key=utilisation)
        if utilisation(worst) > max(map(utilisation, modes)):
            modes.append(replace(worst, name=f"{worst.name}, as the plate starts to lift"))


def _bearing(case: ColumnBase, pressure: Pressure, as_block: bool) -> Mode:
    strength = bearing_strength(case)
    formula, known = bearing_formula(case)
    code = "AISC LRFD" if (case.bearing, case.code) == ("aisc", "dissertation") else _BEARING[case.bearing]
    values = {"e_mm": case.eccentricity} if math.isfinite(case.eccentricity) else {}
    values["compressed_length_mm"] = pressure.y
    # The moment about the anchors is the check whether they are slack or in tension, unless they lie under the block.
    if as_block and case.anchors and case.plate.length / 2 - 2 * case.eccentricity < case.anchors.offset:
        moment, most = moment_about_anchors(case)
        source = cited(f"{code}; Rautaruukki (1998)", "Eqs 4.38 to 4.40, corrected")
        values["strength_MPa"] = strength
        mode = Mode("concrete, moment about the anchors", source, most / 1e6, "kNm", moment / 1e6, values, False)
        known |= {"N_kN": case.load.compression / 1e3, "M_kNm": abs(case.load.moment) / 1e6}
        known |= {"L_mm": case.plate.length, "B_mm": case.plate.width, "offset_mm": case.anchors.offset}
        lines = "M_Ed = M + N offset", formula, "M_Rd = B strength (L / 2 + offset)^2 / 2"
        return explained(mode, "concrete", "joint", *lines, known=known)
    if not case.lifts:
        values |= _plan_sizes(case, strength)
        equations = "4.20"
    elif as_block:
        equations = "4.38 to 4.40, corrected"
    else:
        equations = "4.27 to 4.37"
    confirmed = case.bearing == "nbr6118" and not case.lifts
    source = cited(code, f"Eq. {equations}")
    mode = Mode("concrete bearing", source, strength, "MPa", pressure.peak, values, confirmed)
    return explained(mode, "concrete", "joint", formula, known=known)


def _plan_sizes(case: ColumnBase, strength: float) -> dict[str, float]:
    """Return the length that this width needs, and the smallest pinned plate on a block of four times its area."""
    N, line = case.load.compression, strength * case.plate.width
    sizes = {"length_needed_mm": (N + math.sqrt(N**2 + 24 * line * abs(case.load.moment))) / (2 * line)}
    if N and not case.load.moment and case.bearing == "aisc":
        area = N / (1.7 * aisc_factor(case) * case.concrete.fck)
        length = math.sqrt(area) + 0.95 * (case.column.h - case.column.b) / 2
        if case.column.i_section:  # its side cantilevers start from 0.8 of its width, and not from 0.95
            length += 0.15 * case.column.b / 2
        if length > case.column.h and area / length > case.column.b:
            sizes |= {"smallest_length_mm": length, "smallest_width_mm": area / length}
    return sizes


def _root_across(case: ColumnBase) -> float:
    """Return the share of the column's width that lies between the lines about which the plate's sides bend."""
    return 0.8 if case.column.circular or case.column.i_section else 0.95


def _plate_modes(case: ColumnBase, pressure: Pressure, as_block: bool) -> Iterator[Mode]:
    plate, column = case.plate, case.column
    root = 0.8 if column.circular else 0.95  # of the column's size, between the lines about which the plate bends
    m = (plate.length - root * column.h) / 2
    n = (plate.width - _root_across(case) * column.b) / 2
    resistance = _MOMENT_FACTORS[plate.bending] * plate.fy * plate.thickness**2
    source = cited("DeWolf and Ricker (1990)", f"Eqs 4.6 to 4.26, {plate.bending}")

    short, long = sorted((column.b, column.h))
    known = {"fy_MPa": plate.fy, "t_mm": plate.thickness, "y_mm": pressure.y, "T_kN": pressure.anchors / 1e3}
    known |= {"a_mm": short, "b_mm": long}

    def mode(where: str, moment: float, expression: str, values: dict[str, float], confirmed: bool) -> Mode:
        plain = Mode(f"plate bending, {where}", source, resistance, "Nmm/mm", moment, values, confirmed)
        lines = f"m_Ed = {expression}", f"m_Rd = {_PLATE_FORMULAS[plate.bending]}"
        return explained(plain, "plate", "plate", *lines, known=known)

    as_example = not column.circular and not case.lifts
    # With anchors in tension the stress-block method loads the whole cantilever, however short the block.
    if as_block and pressure.anchors:
        along, expression = pressure.peak * m**2 / 2, "p1 m^2 / 2"
    else:
        along, expression = pressure.moment(m), _cantilever_formula(pressure, m)
    values = {"m_mm": m, "p1_MPa": pressure.peak, "p2_MPa": pressure.at(m)}
    yield mode("along the length", along, expression, values, as_example)
    mean = (pressure.peak + pressure.at(min(m, pressure.y))) / 2
    confirmed = as_example and not case.load.moment
    yield mode("across the width", mean * n**2 / 2, "p n^2 / 2", {"n_mm": n, "p_MPa": mean}, confirmed)
    inside = _inner_moment(case, pressure.at(m))
    if inside > max(along, mean * n**2 / 2):  # under a plate that is hardly larger than the column
        if column.i_section:
            panel, rule = "p a b / 32", _BETWEEN_FLANGES
        else:
            panel, rule = "p a^2 (sqrt(3 + (a / b)^2) - a / b)^2 / 24", _YIELD_LINES
        yield replace(mode("inside the column", inside, panel, {"p_MPa": pressure.at(m)}, False), source=rule)
    if case.anchors and pressure.anchors:
        arm = case.anchors.offset - root * column.h / 2
        width = min(plate.width, case.anchors.spread(arm))
        values = {"arm_mm": arm, "width_mm": width}
        yield mode("at the anchors", pressure.anchors * arm / width, "T arm / width", values, False)


def _cantilever_formula(pressure: Pressure, m: float) -> str:
    """A pressure that ends within the cantilever is a block or a triangle."""
    if m <= pressure.y:
        return "(2 p1 + p2) m^2 / 6"
    return "p1 y (m - y / 2)" if pressure.end else "p1 y (m - y / 3) / 2"


def _inner_moment(case: ColumnBase, p: float) -> float:
    """Return the moment per unit width in the panel that the column's walls support."""
    short, long = sorted((case.column.b, case.column.h))
    if case.column.i_section:
        return p * short * long / 32
    return p * short**2 / 24 * (math.sqrt(3 + (short / long) ** 2) - short / long) ** 2


def _column_mode(case: ColumnBase) -> Mode | None:
    column, tube = case.column, case.column.tube
    section = tube or column.i_section
    if not (section and column.fy):
        return None
    is_elastic = tube and not is_plastic(tube, column.fy, -case.load.compression)
    W = section.W if is_elastic else section.Wpl
    terms = {"axial": abs(case.load.compression) / section.A, "bending": abs(case.load.moment) / W}
    shares = {name: stress / column.fy for name, stress in terms.items()}
    source = "N/(A fy) + M/(W fy), with the plastic W up to class 2; EN 1993-1-1, 6.2.1(7)"
    known = {"N_kN": abs(case.load.compression) / 1e3, "M_kNm": abs(case.load.moment) / 1e6}
    known |= {"A_mm2": section.A, "W_mm3": W, "fy_MPa": column.fy}
    mode = sum_mode("yield of the column", source, shares)
    return explained(mode, "column", "member", "u = N / (A fy) + M / (W fy)", known=known)


def _column_limits(case: ColumnBase) -> Iterator[str]:
    column = case.column
    if column.tube and column.fy:
        yield from local_buckling_limits("column", column.tube, column.fy, -case.load.compression, case.load.moment)
    if column.i_section and column.fy:
        forces = [-case.load.compression, 0.0, 0.0, 0.0, 0.0, case.load.moment]
        yield from section_limits("column", column.i_section, column.fy, forces)


def _anchor_modes(case: ColumnBase, pressure: Pressure) -> Iterator[Mode]:
    if case.anchors and pressure.anchors:
        Bt = bolt_resistance(case.anchors, case.code)
        source = "NBR 8800:1986, 7.3.2.2, as for bolts"
        if case.code == "current":
            source += f", and at most {AISC}, J3.7"
        values = {"Bt_kN": Bt / 1000}
        mode = force_mode("anchors in tension", source, case.anchors.count * Bt, pressure.anchors, values, False)
        formula, known = bolt_formula(case.anchors, case.code)
        yield explained(mode, "anchors", "bolt", formula, f"N_Rd = {case.anchors.count} Bt", known=known)
        yield nut_punching(case.plate, case.anchors, pressure.anchors / case.anchors.count)
        if hold := case.anchors.capacity:
            mode = force_mode(
                "anchors' hold in the concrete", "anchors.capacity", case.anchors.count * hold, pressure.anchors, {}
            )
            yield explained(
                mode, "anchors", "bolt", f"N_Rd = {case.anchors.count} capacity", known={"capacity_kN": hold / 1e3}
            )


def _anchor_limits(case: ColumnBase) -> Iterator[str]:
    if anchors := case.anchors:
        d, plate = anchors.diameter, case.plate
        yield from bolt_limits("anchors", anchors)
        yield from outside(
            "the anchors' distance from the plate's end", plate.length / 2 - anchors.offset, 1.2 * d, why="1.2 d"
        )
        yield from outside("the anchors' distance from the column", anchors.offset - case.column.h / 2, d, why="a nut")
        yield from outside("plate.width over anchors.count", plate.width / anchors.count, 2.4 * d, why="2.4 d")


def _slips(case: ColumnBase) -> Iterator[Notice]:
    crushing = bearing_strength(case) * case.plate.length * case.plate.width
    yield from force_slips({"load.compression": (case.load.compression, crushing)}, alone=True)
    yield from moment_slips({"load.moment": (case.load.moment, crushing * case.plate.length / 4)})
    if case.load.compression < 0 and not case.anchors:
        remark = reversed_load("load.compression", case.load.compression, "uplift")
        yield Notice(remark, code="ambiguous-forces", severity="doubt")


def _notes(case: ColumnBase, pressure: Pressure, as_block: bool) -> Iterator[str]:
    if case.anchors:
        yield (
            "The block values include the axial force's moment about the anchors. The dissertation leaves it out, "
            "which is unsafe. A negative force means slack anchors."
        )
        if not pressure.anchors:
            yield "The anchors are slack, so their strength does not enter. Check the least compression too."
    if as_block and pressure.anchors:
        yield "Once the anchors pull, the method loads the whole cantilever, so the plate's utilisation steps up there."
    if case.load.compression < 0 and case.anchors:
        yield "load.compression is negative, so it is uplift. Both sides of the column are taken to have these anchors."
    if case.lifts and not case.anchors:
        yield "The plate lifts, so it needs an [anchors] table. Nothing else is checked until it has one."
    if case.bearing == "nbr6118":
        yield (
            "The bearing strength of fck/1.4 is the dissertation's. The steel codes allow it only on a block of about "
            "twice the plate's area."
        )
    if case.concrete.area and case.bearing == "nbr6118":
        yield f'concrete.area = {case.concrete.area:g} does not enter: "nbr6118" gains nothing from it.'
    elif not case.concrete.area and case.bearing != "nbr6118":
        yield "The block is taken to be no larger than the plate. concrete.area can up to double its strength."
    yield from weld_notes(case)
    if case.column.fy:
        yield "`check` prints the column's own section only if it fails."


def _unchecked_in_shear(case: ColumnBase) -> str:
    if not case.load.shear:
        return "shear"
    return "the shear key" if case.shear_path == "key" else "the weld, the plate and the concrete's edge in shear"


def _not_checked(case: ColumnBase) -> Iterator[str]:
    if not case.column.fy:
        needed = "column.fy" if case.column.i_section else "column.thickness and column.fy"
        yield f"the column's section, which needs {needed}"
    if not case.weld:
        yield "the column's weld, which needs a [weld] table"
    yield from ("the column's buckling", _unchecked_in_shear(case), "the grout, and the block's reinforcement")
    if case.anchors:
        hold = "the anchors'" if case.anchors.capacity else "the anchors' hold in the concrete, their"
        yield f"{hold} prying and their washers"
