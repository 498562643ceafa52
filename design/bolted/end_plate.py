"""The end-plate joint by the component method of EN 1993-1-8, and by the fitted stiffness of Silva (2017)."""

import math
from collections.abc import Iterator, Mapping, Sequence

from shelljoint.design.bolted.end_plate_components import (
    STANDARD,
    compression_modes,
    initial_stiffness,
    lever_arm,
    moment_formula,
    row_forces,
    walls_of,
)
from shelljoint.design.bolted.end_plate_fasteners import fastener_modes, welded_walls
from shelljoint.design.bolted.end_plate_rows import GAMMA_M2, Group, groups_of
from shelljoint.design.bolted.end_plate_silva import outside_fit, silva_stiffness
from shelljoint.design.bolted.fillet_welds import weld_notes
from shelljoint.design.bolted.t_stub import FORMULAS
from shelljoint.design.formulas import explained
from shelljoint.design.slips import UnitQuestion, force_slips
from shelljoint.model.checks import CheckReport, Mode
from shelljoint.model.kinds.end_plate import THREAD_FACTOR, EndPlateJoint, given
from shelljoint.model.notices import Notice
from shelljoint.model.unit_hints import metres_hint


def check(case: EndPlateJoint) -> CheckReport:
    """Return the components' resistances, the moment resistance and both initial stiffnesses, for one beam."""
    groups, caps = list(groups_of(case)), list(compression_modes(case))
    forces = row_forces(case, groups, caps)
    values: dict[str, float] = {}
    for row, (force, _) in forces.items():
        values |= {f"F_row{row + 1}_kN": force / 1000, f"h_row{row + 1}_mm": lever_arm(case, row)}
    moment = _moment(case, forces)
    source, formula = f"{STANDARD}, 6.2.7.2", moment_formula(forces)
    resistance = Mode("moment resistance", source, moment, "kNm", values=values, confirmed=False, formula=formula)
    stiffness, silva = initial_stiffness(case, groups), silva_stiffness(case)
    fasteners = fastener_modes(case, groups, {row: force for row, (force, _) in forces.items()})
    causes = "; ".join(f"row {row + 1} by {cause}" for row, (_, cause) in forces.items())
    return CheckReport(
        title="End-plate joint to a box column: component method",
        modes=(
            *map(_tension_mode, groups),
            *caps,
            resistance,
            *fasteners.modes,
            stiffness,
            *([silva] if silva else []),
        ),
        governing=resistance.name,
        quantities={
            "design_moment_kNm": moment,
            "design_stiffness_kNm_per_rad": stiffness.resistance,
            "design_stiffness_silva_kNm_per_rad": silva.resistance if silva else None,
        },
        broken_limits=(*_broken_limits(case, groups), *fasteners.broken_limits, *outside_fit(case)),
        notes=(f"The row forces are limited: {causes}.", *_steps(case, groups, caps, moment), *_notes(case)),
        warnings=tuple(_slips(case)),
        not_checked=("the column's seams", "the members as a whole"),
        fractures=fasteners.fractures,
    )


def _moment(joint: EndPlateJoint, forces: Mapping[int, tuple[float, str]]) -> float:
    return sum(force * lever_arm(joint, row) for row, (force, _) in forces.items()) / 1e6


def _steps(joint: EndPlateJoint, groups: Sequence[Group], caps: Sequence[Mode], moment: float) -> Iterator[str]:
    """Explain each rule by which a thicker plate can give a lower resistance."""
    ductile = _moment(joint, row_forces(joint, groups, caps, ductile=True))
    if ductile > moment:
        yield (
            f"A row carries over 1.9 Ft,Rd = {1.9 * groups[0].stub.bolt.resistance / 1000:.1f} kN, so 6.2.7.2(9) gives "
            f"the rows below it a triangular distribution. That rule steps the moment down from {ductile:.4g} to "
            f"{moment:.4g} kNm, and so a thicker plate can give less than a thinner one."
        )
    if lifted := [group.name for group in groups if not group.stub.pries]:
        yield (
            f"Prying is lost in {', '.join(lifted)}, since Lb is over Lb_limit. Table 6.2 then halves the plate's "
            "resistance, so the values can step down where a thicker plate or a longer rod passes that limit."
        )


def _slips(joint: EndPlateJoint) -> Iterator[Notice]:
    rods, column = joint.rods, joint.column
    rod = rods.area * joint.materials[rods.material].tensile_strength
    squash = column.area * joint.materials[column.material].yield_stress
    yield from force_slips({"rods.capacity": (given(rods.capacity), rod)})
    yield from force_slips({"rods.pretension": (rods.pretension, rod)})
    yield from force_slips({"load.column_axial": (joint.load.column_axial, squash)})
    if rod < given(rods.capacity):
        yield Notice(
            f"rods.capacity is over the {rod:.0f} N that the rod's whole area carries at fu.",
            code="doubtful-strength",
            severity="doubt",
        )
    for key, doubt in _doubtful_sizes(joint):
        yield UnitQuestion.about(key, f"{key} is {doubt}", by_a_thousand=False)


def _doubtful_sizes(joint: EndPlateJoint) -> Iterator[tuple[str, str]]:
    column, beam = joint.column, joint.beam
    flanges = beam.width * beam.thickness * beam.mid_depth**2 / 2
    if (inertia := joint.frame.beam_inertia) and inertia < flanges / 100:
        yield "frame.beam_inertia", f"only {inertia:g} mm⁴. If you meant cm⁴, write {inertia * 1e4:g}."
    elif inertia and inertia > 100 * flanges:
        yield "frame.beam_inertia", f"{inertia / flanges:.0f} times that of the beam's flanges. Its unit is mm⁴."
    if (span := joint.frame.span) < 4 * beam.depth:
        yield "frame.span", f"only {span / beam.depth:.1f} beam depths. If you meant cm, write {10 * span:g}."
    if column.extension < column.depth / 20:
        yield "column.extension", f"only {column.extension:g} mm{metres_hint(column.extension)}."


def _tension_mode(group: Group) -> Mode:
    stub = group.stub
    values = {"m_mm": stub.m, "e_mm": stub.e} | ({"alpha": group.alpha} if group.alpha else {})
    values |= {"l_eff_1_mm": min(stub.lengths), "l_eff_2_mm": stub.lengths.other}
    values |= {"Lb_mm": stub.bolt.length, "Lb_limit_mm": stub.prying_limit, "Ft_rod_kN": stub.bolt.resistance / 1000}
    values |= {f"F_mode{mode.replace('-', '_')}_kN": force / 1000 for mode, force in stub.resistances().items()}
    values |= {"F_beam_web_kN": group.web / 1000} if group.web else {}
    mode = Mode(f"{group.name} in tension", f"{STANDARD}, Tables 6.2 and 6.6", group.resistance / 1000, values=values)
    symbols, lines = [], []
    for number in stub.resistances():
        symbol = f"F_mode{number.replace('-', '_')}"
        length = "l_eff_2" if number == "2" else "l_eff_1"
        symbols.append(symbol)
        lines.append(f"{symbol} = {FORMULAS[number].format(l=length, bolts=2 * stub.rows)}")
    if group.web:
        symbols.append("F_beam_web")
    lines.append(f"F_Rd = min({', '.join(symbols)})")
    return explained(mode, "plate", "plate", *lines, known=stub.values)


def _broken_limits(joint: EndPlateJoint, groups: Sequence[Group]) -> Iterator[str]:
    column, beam = joint.column, joint.beam
    yield (
        "EN 1993-1-8 is written for I and H columns. It has no component for the bending of a box's face, seam and "
        "corners, or for the crippling of its side walls, so its stiffness is too high, and its moment resistance "
        "may be too high as well"
    )
    if (thinnest := min(column.thickness, beam.thickness)) < 3:
        yield f"EN 1993-1-8: a wall of {thinnest:g} mm is under the 3 mm from which it applies; see EN 1993-1-3"
    slenderness = (
        ("the column's side wall", walls_of(joint).d / column.thickness, 69, column),
        ("the beam's web", (beam.mid_depth - 2 * beam.bend) / beam.thickness, 124, beam),
        ("the beam's flange", (beam.side - beam.lip_bend - beam.flat_start) / beam.thickness, 42, beam),
    )
    for name, ratio, factor, member in slenderness:
        limit = factor * math.sqrt(235 / joint.materials[member.material].yield_stress)
        if ratio > limit:
            yield f"EN 1993-1-8: {name} has c/t = {ratio:.0f}, over {factor} epsilon = {limit:.0f}, and may buckle"
    counted = {row for group in groups for row in group.rows}
    for row, y in enumerate(joint.rods.rows or ()):
        if y > 0 and row not in counted:
            yield f"EN 1993-1-8: it covers only one row outside the flange, so row {row + 1} is left out"


def _notes(joint: EndPlateJoint) -> Iterator[str]:
    yield (
        f"gamma_M0 = gamma_M1 = 1 and gamma_M2 = {GAMMA_M2}. A rod stretches with its whole area, and breaks in a "
        f"thread of {THREAD_FACTOR} times that area. Rows at or below the beam's mid-depth carry no tension."
    )
    if "capacity" in joint.rods.model_fields_set:
        yield "A rod carries the lesser of its thread's resistance and rods.capacity, which takes no partial factor."
    yield from weld_notes(welded_walls(joint))
    for name in dict.fromkeys((joint.rods.material, joint.plate.material)):
        if (material := joint.materials[name]).fu is None:
            yield f"materials.{name}.fu is not given, so {material.tensile_strength:g} MPa stands for it."
    if joint.load.sides == "one":
        yield "With one beam, the bending of the far plate that anchors the rods is not covered either."
    elif beta := joint.load.beta:
        yield (
            f"The values are for the beam with the larger moment, with beta = {beta:g} (5.3). The standard has no "
            "through rods: they hold the far plate against the column, so all of their stretch counts for this beam."
        )
    if joint.shell_thickness_factor != 1:
        yield "shell_thickness_factor does not enter these values: the walls have their full thickness."
    if joint.rods.pretension:
        yield "The rods' pretension does not enter these values."
