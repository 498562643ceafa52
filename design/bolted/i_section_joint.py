"""An end plate between an I beam and an I column, by the component method of EN 1993-1-8:2005."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from shelljoint.design.bolted.bolt_rules import PUNCHING, STANDARD, input_notes
from shelljoint.design.bolted.end_plate_components import moment_formula
from shelljoint.design.bolted.fillet_welds import weld_notes
from shelljoint.design.bolted.i_section_assembly import (
    RowForce,
    brittle_force,
    initial_stiffness,
    limits_of,
    moment_of,
    row_forces,
)
from shelljoint.design.bolted.i_section_limits import broken_limits, slips
from shelljoint.design.bolted.i_section_members import beam_moment_resistance, column_terms, member_modes, steel_of
from shelljoint.design.bolted.i_section_shear import PLATE_YIELDS, shear_modes
from shelljoint.design.bolted.i_section_tension import Limit, TensionZone
from shelljoint.design.bolted.i_section_walls import welded_walls
from shelljoint.design.bolted.i_section_welds import pull_of, worked_welds
from shelljoint.design.bolted.row_groups import RowGroup
from shelljoint.design.bolted.worked_welds import MOMENT, weld_fractures
from shelljoint.design.connections import utilisation
from shelljoint.design.formulas import explained
from shelljoint.model.checks import CheckReport, Fracture, Link, Mode
from shelljoint.model.kinds.i_section_joint import ISectionJoint

_NOT_CHECKED = (
    "axial force in the beam, and moments about other axes",
    "the members' buckling, and the column's shear outside the panel",
    "rotation capacity",
    "slip",
    "stripping of the threads",
    "fatigue and lamellar tearing",
)


def check(case: ISectionJoint) -> CheckReport:
    """Return the components' resistances, the row forces, the moment resistance and the stiffness, for one beam."""
    zone = TensionZone(case)
    limits = limits_of(zone)
    forces = row_forces(zone, limits)
    moment = _moment_mode(zone, limits, forces)
    stiffness = initial_stiffness(zone)
    welds = list(worked_welds(zone, forces))
    shears = shear_modes(zone)
    punching = dict(_punching(zone, forces))
    loaded = [moment, *shears, *(weld.mode(moment.utilisation) for weld in welds), *member_modes(case)]
    governing = max(loaded, key=utilisation)  # the first of them, if there is no load
    quantities: dict[str, float | None] = {
        "design_moment_kNm": moment.resistance,
        "design_moment_method2_kNm": moment_of(zone, row_forces(zone, limits_of(zone, method=2))) / 1e6,
        "design_stiffness_kNm_per_rad": stiffness.resistance,
        "design_shear_kN": min(mode.resistance for mode in shears),
    }
    for row, number in enumerate(case.bolts.row_numbers):
        quantities[f"design_row{number}_kN"] = forces[row].force / 1000 if row in forces else 0.0
    if any(mode.action is not None for mode in loaded):
        quantities["design_utilisation"] = utilisation(governing)
    return CheckReport(
        title="End plate on I sections: component method",
        modes=(*(limit.mode for limit in limits), *punching.values(), *loaded, stiffness),
        governing=governing.name,
        quantities=quantities,
        broken_limits=tuple(broken_limits(zone, welds)),
        notes=(_column_note(case), *_result_notes(zone, limits, forces), *_assumptions(case)),
        warnings=tuple(slips(case)),
        not_checked=_NOT_CHECKED,
        fractures=(*weld_fractures(welds, moment.resistance), *punching, *_shear_fractures(case, shears)),
        unlisted=tuple(_under_the_moment(zone, limits, forces, moment.utilisation)),
    )


def _under_the_moment(
    zone: TensionZone, limits: Sequence[Limit], forces: Mapping[int, RowForce], used: float | None
) -> Iterator[Mode]:
    """Yield each component, and each row's bolts, with the force that the design moment puts on it."""
    if used is None:
        return
    remark = "The action is its rows' force at the moment resistance, times the utilisation of that resistance"
    components = [(rows, mode) for rows, _, mode in limits] + [((row,), _bolts_of(zone, row)) for row in forces]
    for rows, mode in components:
        at_resistance = sum(forces[row].force for row in rows if row in forces)
        yield replace(mode, action=used * at_resistance / 1000, formula=f"{mode.formula}; {remark}")


def _bolts_of(zone: TensionZone, row: int) -> Mode:
    """Return the row force at which the bolts fail. The end plate or the column flange governs, by its prying."""
    alone = (group for group in (*zone.plate_groups, *zone.column_groups) if group.rows == (row,))
    failures = ((group.resistances()[cause], cause, group) for group in alone for cause in ("mode 2", "mode 3"))
    force, cause, group = min(failures, key=lambda failure: failure[0])
    mode = Mode(f"bolts in tension with prying ({cause}), {group.name}", f"{STANDARD}, Table 6.2", force / 1000)
    known = group.known | {"l_eff_2_mm": group.stub.lengths.other}
    return explained(
        mode, group.name, "bolt", *group.definitions, f"F_Rd = {group.expression(cause, 'l_eff_2')}", known=known
    )


def _punching(zone: TensionZone, forces: Mapping[int, RowForce]) -> Iterator[tuple[Fracture, Mode]]:
    """Yield for each plate the moment at which the row forces, all raised alike, punch a bolt through it."""
    plies: dict[str, tuple[list[RowGroup], tuple[str, Link]]] = {
        "end plate": (zone.plate_groups, ("plate", "plate")),
        "column's flange": (zone.column_groups, ("column", "member")),
    }
    for part, (groups, place) in plies.items():
        name, source = f"one bolt punches through the {part}", f"{STANDARD}, Table 3.4"
        if used := max(pull_of(group, forces) / group.punching_pull for group in groups):
            fracture = Fracture(name, MOMENT, moment_of(zone, forces) / used / 1e6)
            mode = Mode(name, source, groups[0].plate.punching / 1000)
            known = {name: value for name, value in groups[0].known.items() if name != "Bp_Rd_kN"}
            yield fracture, explained(mode, *place, PUNCHING, known=known)


def _shear_fractures(joint: ISectionJoint, shears: Sequence[Mode]) -> Iterator[Fracture]:
    """Yield the moment at each shear fracture. Of the model's and the design forces' M/V, the smaller is used."""
    arm = min(joint.arm, joint.arm_of_forces or joint.arm)
    return (Fracture(mode.name, MOMENT, mode.resistance * arm / 1000) for mode in shears if mode.name != PLATE_YIELDS)


def _moment_mode(zone: TensionZone, limits: Sequence[Limit], forces: Mapping[int, RowForce]) -> Mode:
    """The mode is named after a limit on the sum of the row forces if one governs, or else after the farthest row's."""
    causes = [cause for _, cause in forces.values()]
    on_the_sum = [limit.cause for limit in limits if limit.cause == limit.mode.name]
    cause = next((cause for cause in causes if cause in on_the_sum), causes[0])
    values: dict[str, float] = {}
    for row, (force, _) in forces.items():
        values |= {f"F_row{row + 1}_kN": force / 1000, f"h_row{row + 1}_mm": zone.lever_arm(row)}
    action = None if zone.joint.load.moment is None else zone.joint.load.moment_size / 1e6
    name = f"moment resistance: {cause}"
    moment = moment_of(zone, forces) / 1e6
    return Mode(name, f"{STANDARD}, 6.2.7.2", moment, "kNm", action, values, formula=moment_formula(forces))


def _result_notes(zone: TensionZone, limits: Sequence[Limit], forces: Mapping[int, RowForce]) -> Iterator[str]:
    joint, moment = zone.joint, moment_of(zone, forces)
    causes = "; ".join(f"row {row + 1} by {cause}" for row, (_, cause) in forces.items())
    yield f"The row forces are limited: {causes}. Rows at or past the beam's mid-depth carry shear alone."
    ductile = moment_of(zone, row_forces(zone, limits, ductile=True))
    if ductile > moment:
        yield (
            f"A row carries over 1.9 Ft,Rd = {brittle_force(zone) / 1000:.1f} kN, so the forces of the next rows fall "
            f"with their lever arms (6.2.7.2(9)). The moment steps down from {ductile / 1e6:.4g} to "
            f"{moment / 1e6:.4g} kNm, and a thicker plate can give less than a thinner one."
        )
    if (beam := beam_moment_resistance(joint)) < moment:
        yield f"The beam yields at {beam / 1e6:.4g} kNm, before the joint reaches its moment resistance."
    if sum(column_terms(joint, moment).values()) > 1:
        yield "The column's section yields before the joint reaches its moment resistance."


def _column_note(joint: ISectionJoint) -> str:
    is_alone = joint.load.sides == "one"
    if joint.column.above is not None:
        moment = " Its length below the joint takes the whole moment, with that of the shear about its axis."
        return f"The column ends {joint.column.above:g} mm above the beam.{moment if is_alone else ''}"
    sharing = ", where it takes half of the moment" if is_alone else ""
    note = f"The column is taken to go on above the joint{sharing}. At a column's top, give column.above"
    if is_alone and joint.load.moment:
        at_top = joint.model_copy(update={"column": joint.column.model_copy(update={"above": 0.0})})
        used = sum(column_terms(at_top, joint.load.moment_size).values())
        return f"{note}: the column's section then has a utilisation of {used:.2f}."
    return f"{note}."


def _assumptions(joint: ISectionJoint) -> Iterator[str]:
    yield "Prying is taken to develop in every row (Table 6.2, note 1)."
    if joint.load.sides == "one":
        yield "The web panel takes the flanges' whole force (beta = 1), with no relief from the column's shear."
    else:
        yield "The two beams' moments are equal (beta = 0). If they can differ, check the joint with one beam too."
    if joint.load.is_reversed:
        yield f"load.moment is negative, so it is {joint.load.bending}, and the values are for that direction."
    if joint.load.moment is not None and joint.load.shear is None:
        yield "load.shear is not given, so the utilisation covers no shear."
    if joint.load.shear is not None and joint.load.moment is None:
        yield "load.moment is not given, so the utilisation covers no moment."
    yield from weld_notes(welded_walls(joint))
    if joint.beam.bears_on_plate:
        yield "The beam's end is fitted to the plate, so the compression flange bears, and its weld is not loaded."
    elif joint.beam.compressed_flange_weld:
        yield "The compression flange's weld carries its force. If the beam's end is fitted, give beam.bears_on_plate."
    yield from input_notes(joint.bolts, joint.design, {part: steel_of(joint, part) for part in joint.steels})
