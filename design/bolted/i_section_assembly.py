"""The components of an end plate on I sections, put together (EN 1993-1-8:2005, 6.2.7.2 and 6.3). Units: N and mm."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from shelljoint.design.bolted.bolt_rules import STANDARD
from shelljoint.design.bolted.end_plate_components import equivalent_row
from shelljoint.design.bolted.i_section_compression import compressed_width, compression_modes
from shelljoint.design.bolted.i_section_members import clear_depth, steel_of
from shelljoint.design.bolted.i_section_tension import Limit, TensionZone
from shelljoint.design.bolted.row_groups import springs_of
from shelljoint.model.checks import Mode

BRITTLE = 1.9  # times one bolt's resistance


class RowForce(NamedTuple):
    force: float
    cause: str


def limits_of(zone: TensionZone, method: int = 1) -> list[Limit]:
    on_the_sum = [Limit(tuple(zone.rows), mode.name, mode) for mode in compression_modes(zone.joint)]
    return [*zone.limits(method), *on_the_sum]


def brittle_force(zone: TensionZone) -> float:
    """Return the force above which a row is brittle: its bolts fail before the rows below it yield (6.2.7.2(9))."""
    return BRITTLE * min(group.stub.bolt.resistance for group in (*zone.plate_groups, *zone.column_groups))


def row_forces(zone: TensionZone, limits: Sequence[Limit], *, ductile: bool = False) -> dict[int, RowForce]:
    """Return each row's force at the moment resistance: the least resistance that remains after the rows above it.

    `ductile` leaves out the triangular distribution under a brittle row.
    """
    forces: dict[int, RowForce] = {}
    for row in zone.rows:
        left = []
        for rows, cause, mode in limits:
            if row in rows:
                taken = sum(forces[above].force for above in rows if above in forces)
                left.append(RowForce(max(1000 * mode.resistance - taken, 0.0), cause))
        for above, (force, _) in forces.items():
            if not ductile and force > brittle_force(zone):
                triangular = force * zone.lever_arm(row) / zone.lever_arm(above)
                left.append(RowForce(triangular, f"the brittle row {above + 1}"))
        forces[row] = min(left, key=lambda candidate: candidate.force)
    return forces


def moment_of(zone: TensionZone, forces: Mapping[int, RowForce]) -> float:
    return sum(force * zone.lever_arm(row) for row, (force, _) in forces.items())


def initial_stiffness(zone: TensionZone) -> Mode:
    joint, E = zone.joint, steel_of(zone.joint, "column").E
    web = 0.7 * joint.column.web_thickness / clear_depth(joint.column)  # k2 or k3 for each mm of width
    values: dict[str, float] = {}
    springs = []
    for row in zone.rows:
        flange, plate = springs_of(row, zone.column_groups), springs_of(row, zone.plate_groups)
        k3 = web * flange.length
        springs.append(1 / (1 / (E * k3) + flange.plate_flexibility + plate.plate_flexibility + plate.bolt_flexibility))
        coefficients = {"k3": k3, "k4": flange.plate, "k5": plate.plate, "k10": plate.bolts}
        values |= {f"{name}_row{row + 1}_mm": k for name, k in coefficients.items()}
    tension, z = equivalent_row(springs, [zone.lever_arm(row) for row in zone.rows])
    in_series = {"k_eq_mm": tension / E}
    if joint.load.sides == "one":
        in_series["k1_mm"] = 0.38 * joint.column.shear_area / z
    if not joint.compression_stiffener:
        in_series["k2_mm"] = web * compressed_width(joint)
    stiffness = E * z**2 / sum(1 / k for k in in_series.values())
    values |= {"z_eq_mm": z} | in_series
    source = f"{STANDARD}, 6.3.1 and Table 6.11"
    formula = f"S = E z_eq^2 / ({' + '.join('1 / ' + name.removesuffix('_mm') for name in in_series)})"
    return Mode("initial stiffness", source, stiffness / 1e6, "kNm/rad", values=values | {"E_MPa": E}, formula=formula)
