"""Stiffness and moment resistance of the end-plate joint by the component method (EN 1993-1-8:2005, 6.2.7, 6.3).

The box column's two side walls stand for the web of an I-section. Forces are in N; γM0 = γM1 = 1.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from shelljoint.design.bolted.end_plate_rows import Group
from shelljoint.design.formulas import explained
from shelljoint.model.checks import Mode
from shelljoint.model.kinds.end_plate import EndPlateJoint, given
from shelljoint.model.sections.buckling_curves import WEB_BUCKLES_FROM, web_buckling_factor

STANDARD = "EN 1993-1-8:2005"


class Walls(NamedTuple):
    """The column's side walls: the effective width under a beam's flange, their clear depth and their shear area."""

    b_eff: float
    d: float
    Av: float


def walls_of(joint: EndPlateJoint) -> Walls:
    column, tp = joint.column, joint.plate.thickness
    # Eq. 6.11 with no weld size. Unlike a root fillet, a cold-formed bend does not spread the load.
    b_eff = joint.beam.thickness + 5 * column.thickness + tp + min(tp, given(joint.plate.below))
    return Walls(b_eff, column.mid_depth - 2 * column.bend, 2 * column.mid_depth * column.thickness)


def lever_arm(joint: EndPlateJoint, row: int) -> float:
    """Return a row's distance in mm from the middle of the compression flange."""
    return (joint.rods.rows or ())[row] + joint.beam.mid_depth / 2


def equivalent_row(springs: Sequence[float], arms: Sequence[float]) -> tuple[float, float]:
    """Return the stiffness and the lever arm of the one spring that stands for several rows (6.3.3.1)."""
    rows = list(zip(springs, arms, strict=True))
    first = sum(k * h for k, h in rows)
    second = sum(k * h**2 for k, h in rows)
    return first**2 / second, second / first


def moment_formula(rows: Iterable[int]) -> str:
    remark = "From the top down, each row has what the components and the rows above it leave"
    return f"{remark}; Mj_Rd = {' + '.join(f'F_row{row + 1} h_row{row + 1}' for row in rows)}"


def rho_formula(slenderness: float) -> str:
    return "rho = 1" if slenderness <= WEB_BUCKLES_FROM else "rho = (lambda_p - 0.2) / lambda_p^2"


def _omega_formula(beta: float) -> str:
    omega_1 = "/ sqrt(1 + 1.3 (2 t b_eff / Av)^2)"
    if beta <= 0.5:
        return "omega = 1"
    return f"omega = 1 {omega_1}" if beta == 1 else f"omega = 2 (1 - beta) + (2 beta - 1) {omega_1}"


def initial_stiffness(joint: EndPlateJoint, groups: Sequence[Group]) -> Mode:
    walls, t, beta = walls_of(joint), joint.column.thickness, joint.load.beta
    Ec, Ep, Er = (joint.materials[part.material].E for part in (joint.column, joint.plate, joint.rods))
    k2 = 0.7 * walls.b_eff * 2 * t / walls.d
    values = {"k2_mm": k2}
    springs, arms = [], []
    for group in (group for group in groups if len(group.rows) == 1):
        (row,) = group.rows
        shares = [other.shares[other.rows.index(row)] for other in groups if row in other.rows]
        length = min(min(share) for share in shares)  # the row's least, alone or in a group
        k5, k10 = group.stub.coefficients(length)
        values |= {f"k5_row{row + 1}_mm": k5, f"k10_row{row + 1}_mm": k10}
        # The unbalanced part of the rods' force pulls the far plate on to the column, which compresses the walls again.
        springs.append(1 / (1 / (Ep * k5) + 1 / (Er * k10) + beta / (Ec * k2)))
        arms.append(lever_arm(joint, row))
    tension, z = equivalent_row(springs, arms)
    values |= {"k_eq_mm": tension / Ep, "z_eq_mm": z}
    flexibility = 1 / tension + 1 / (Ec * k2)
    if beta:
        values["k1_mm"] = 0.38 * walls.Av / (beta * z)
        flexibility += 1 / (Ec * values["k1_mm"])
    source = f"{STANDARD}, 6.3.1 and Table 6.11"
    mode = Mode("initial stiffness", source, z**2 / flexibility / 1e6, "kNm/rad", values=values, confirmed=False)
    panel = " + 1 / (Ec k1)" if beta > 0 else ""
    formula = f"S = z_eq^2 / (1 / (Ep k_eq) + 1 / (Ec k2){panel})"
    return explained(mode, "", "joint", formula, known={"Ep_MPa": Ep, "Ec_MPa": Ec})


def compression_modes(joint: EndPlateJoint) -> Iterator[Mode]:
    """Yield each limit on the sum of the row forces."""
    column, beam = joint.column, joint.beam
    walls, beta = walls_of(joint), joint.load.beta
    steel, t = joint.materials[column.material], column.thickness
    fy = steel.yield_stress
    area = 2 * t * (column.mid_depth + 2 * column.side + 2 * given(column.lip))
    slenderness = 0.932 * math.sqrt(walls.b_eff * walls.d * fy / steel.E) / t
    rho = web_buckling_factor(slenderness)
    omega_1 = 1 / math.sqrt(1 + 1.3 * (2 * t * walls.b_eff / walls.Av) ** 2)
    omega = 1.0 if beta <= 0.5 else omega_1 + 2 * (1 - beta) * (1 - omega_1)  # Table 6.3
    kwc = min(max(1.7 + joint.load.column_axial / area / fy, 0.0), 1.0)
    crushed = Mode(
        "column side walls in compression",
        f"{STANDARD}, 6.2.6.2, for two walls",
        omega * kwc * rho * walls.b_eff * 2 * t * fy / 1000,
        values={"b_eff_mm": walls.b_eff, "lambda_p": slenderness, "rho": rho, "omega": omega, "k_wc": kwc},
        confirmed=False,
    )
    known = {"t_mm": t, "fy_MPa": fy, "E_MPa": steel.E, "dw_mm": walls.d, "Av_mm2": walls.Av, "beta": beta}
    lines = (
        "lambda_p = 0.932 sqrt(b_eff dw fy / E) / t",
        rho_formula(slenderness),
        _omega_formula(beta),
        "F_Rd = 2 omega k_wc rho b_eff t fy",
    )
    yield explained(crushed, "column", "member", *lines, known=known)
    if beta:
        shear = 0.9 * fy * walls.Av / math.sqrt(3)
        source = f"{STANDARD}, 6.2.6.1, for two walls"
        sheared = Mode("column side walls in shear", source, shear / beta / 1000, confirmed=False)
        yield explained(sheared, "column", "member", "F_Rd = 0.9 fy Av / (sqrt(3) beta)", known=known)
    h = beam.mid_depth
    W = beam.thickness * h * (2 * beam.side + h / 3) * h / beam.depth  # elastic, without the lips
    flange = W * joint.materials[beam.material].yield_stress / h
    source = f"{STANDARD}, 6.2.6.7"
    values = {"W_el_mm3": W, "fy_MPa": joint.materials[beam.material].yield_stress, "h_mm": h}
    mode = Mode("beam flange in compression", source, flange / 1000, values=values, confirmed=False)
    yield explained(mode, "beam", "member", "F_Rd = W_el fy / h")


def row_forces(
    joint: EndPlateJoint, groups: Sequence[Group], caps: Sequence[Mode], *, ductile: bool = False
) -> dict[int, tuple[float, str]]:
    """Return each row's force at the moment resistance, from the top down, and what limits it (6.2.7.2).

    `ductile` leaves out the triangular distribution under a row that its rods limit.
    """
    forces: dict[int, tuple[float, str]] = {}
    for row in (group.rows[0] for group in groups if len(group.rows) == 1):
        used = {above: force for above, (force, _) in forces.items()}
        limits = [
            (group.resistance - sum(used[above] for above in group.rows[:-1]), f"{group.name} in tension")
            for group in groups
            if group.rows[-1] == row
        ]
        limits += [(1000 * cap.resistance - sum(used.values()), cap.name) for cap in caps]
        # A row that fails by its rods cannot stretch until the rows below it yield.
        limits += [
            (force * lever_arm(joint, row) / lever_arm(joint, above), f"the brittle row {above + 1}")
            for above, force in used.items()
            if not ductile and force > 1.9 * groups[0].stub.bolt.resistance
        ]
        force, cause = min(limits, key=lambda limit: limit[0])
        forces[row] = max(force, 0.0), cause
    return forces
