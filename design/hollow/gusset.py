"""A gusset plate through a circular chord, or on top of it. Forces are in N."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from shelljoint.design.connections import (
    Steel,
    assumed_strengths,
    if_exceeded,
    leg_limits,
    report_of,
    squash_mode,
    steel_limits,
    utilisation,
)
from shelljoint.design.hollow.given_forces import force_notes
from shelljoint.design.hollow.gusset_chord import wall_limits, wall_modes, wall_notes
from shelljoint.design.hollow.gusset_layout import chord_load, gap_between_braces
from shelljoint.design.hollow.gusset_plate import brace_end_modes, chord_section_mode
from shelljoint.design.hollow.gusset_welds import brace_fillets, chord_fillets, shortest_fillet
from shelljoint.design.hollow.members import chord_shear
from shelljoint.design.hollow.signs import force_senses, is_mirrored, sign_question
from shelljoint.design.limits import outside
from shelljoint.model.checks import CheckReport, Mode
from shelljoint.model.kinds.gusset import Gusset
from shelljoint.model.kinds.gusset_shape import plate_size
from shelljoint.model.notices import Notice
from shelljoint.model.verdicts import is_exceeded

THINNEST_PLATE = 6.35  # mm
_NOT_CHECKED = (
    "the members away from the joint, and their buckling",
    "the members' moments, and any eccentricity of their axes",
    "the plate's free edges, and the plate between two braces",
    "a chord that ends near the plate",
    "fatigue",
)


def check(case: Gusset) -> CheckReport:
    """Return each link from the braces to the chord, the length that each fillet needs, and the plate's least size."""
    given = case
    if case.positive_force == "compression":
        case = _reversed(case, ["chord", *case.braces])
    report = _report(case)
    warnings = (*force_notes(given), *report.warnings, *_other_signs(case, report))
    sides = case.chord.force_left, case.chord.force_right
    senses = " ".join(force_senses(sides, {name: brace.force for name, brace in case.braces.items()}))
    notes = (*warnings, senses, *report.notes[len(report.warnings) :])
    return replace(report, warnings=warnings, notes=notes)


def _reversed(case: Gusset, members: Iterable[str]) -> Gusset:
    """Return the case with the signs of these members' forces reversed."""
    tubes = {}
    for name in members:
        tube = getattr(case, name)
        forces = {key: -N for key, N in tube if key.startswith("force")}
        tubes[name] = tube.model_copy(update=forces)
    return case.model_copy(update=tubes)


def _other_signs(case: Gusset, report: CheckReport) -> Iterator[Notice]:
    if is_mirrored(case.chord.force_left, case.chord.force_right, case.braces.values()):
        for members, whose in ((["chord"], "the chord's forces"), (case.braces, "the braces' forces")):
            as_given, used = _highest(report), _highest(_report(_reversed(case, members)))
            if is_exceeded(used) != is_exceeded(as_given):
                yield sign_question(whose, used)


def _highest(report: CheckReport) -> float:
    return max(map(utilisation, report.modes))


def _report(case: Gusset) -> CheckReport:
    """Tension is positive here, whichever convention the case has."""
    load = chord_load(case)
    brace_welds, brace_lengths = zip(*(brace_fillets(case, name) for name in case.braces), strict=True)
    chord_welds, chord_length = chord_fillets(case, load)
    ends = [mode for name in case.braces for mode in brace_end_modes(case, name)]
    own = list(_member_modes(case, load.across))
    members = [mode for member in own for mode in if_exceeded(member)]
    length, height = plate_size(case)
    thickness = max(THINNEST_PLATE, *((case.chord.thickness + b.thickness) / 2 for b in case.braces.values()))
    return report_of(
        f"Gusset plate {'through' if case.type == 'through' else 'on top of'} a circular chord",
        [*brace_welds, chord_welds, *ends, chord_section_mode(case, load), *wall_modes(case, load), *members],
        {
            "brace_weld_length_mm": max(brace_lengths),
            "chord_weld_length_mm": chord_length,
            "plate_thickness_mm": thickness,
            "plate_length_mm": max(length, chord_length),
            "plate_height_mm": height,
            "member_utilisation": max(map(utilisation, own)),
        },
        [*_layout_limits(case, thickness, length), *_tube_limits(case), *wall_limits(case)],
        _notes(case),
        warnings=_one_sided_shear(case, load.across),
        not_checked=_NOT_CHECKED,
        others=own,
    )


def _parts(case: Gusset) -> dict[str, Steel]:
    return {"chord": case.chord, **case.braces, "plate": case.plate}


def _member_modes(case: Gusset, across: float) -> Iterator[Mode]:
    for name, brace in case.braces.items():
        yield squash_mode(f"yield of {name}", name, brace, brace.force)
    yield squash_mode("yield of the chord", "chord", case.chord, _chord_force(case))
    yield _chord_shear(case, across)


def _chord_force(case: Gusset) -> float:
    return max(abs(case.chord.force_left), abs(case.chord.force_right))


def _chord_shear(case: Gusset, across: float) -> Mode:
    chord = case.chord
    return chord_shear(chord.section, chord.A, chord.fy, _chord_force(case) / (chord.A * chord.fy), across)


def _one_sided_shear(case: Gusset, across: float) -> Iterator[Notice]:
    halved = utilisation(_chord_shear(case, across))
    if halved <= 1 < 2 * halved:
        yield Notice(
            f"The chord's two sides are taken to share the {across / 1000:.0f} kN across it. If one side carries "
            f"it all, as beside a support, the chord fails in shear at {2 * halved:.2f}.",
            code="ambiguous-forces",
            severity="doubt",
        )


def _layout_limits(case: Gusset, thickness: float, length: float) -> Iterator[str]:
    yield from outside("plate.thickness", case.plate.thickness, thickness, why="the mean of the walls, and 6.35")
    yield from outside("plate.length", case.plate.length, length, why="the braces' fillets do not fit")
    yield from outside("weld.brace_length", case.weld.brace_length, shortest_fillet(case))
    clash = "the braces or their fillets clash; raise brace1.clearance or brace2.clearance"
    yield from outside("the gap between the braces", gap_between_braces(case), 2 * case.weld.size, why=clash)


def _tube_limits(case: Gusset) -> Iterator[str]:
    yield from steel_limits(_parts(case))
    for name, tube in {"chord": case.chord, **case.braces}.items():
        yield from leg_limits(name, case.weld, tube.thickness, case.plate.thickness, code=case.code)
        forces = (value for key, value in tube if key.startswith("force"))
        if min(forces) < 0:
            yield from outside(
                f"{name}: d/t", tube.b / tube.thickness, high=90 * 235 / tube.fy, why="it buckles locally"
            )
    for name, brace in case.braces.items():
        yield from outside(f"{name}: angle", brace.angle, 30)
        if brace.force > 0:
            yield from outside(
                "weld.brace_length", case.weld.brace_length, brace.b, why=f"{name}'s diameter: shear lag"
            )


def _notes(case: Gusset) -> Iterator[str]:
    yield "Each length is that of every single fillet. The dissertation divides it by four once more, which is unsafe."
    yield "The plate's length and height are unconfirmed: their rule is inferred from one example."
    yield "The sizes do not cover the plate's modes or the net section, so check the joint again with them."
    yield from wall_notes(case)
    yield from assumed_strengths(_parts(case))
    yield (
        "The members' axes must meet at one point. The plate is a rectangle, as nearly centred on that point as the "
        "braces allow. `check` prints the members' own sections only if they fail."
    )
