"""Finds likely mistakes of units or signs in the forces that a case gives at a joint."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from shelljoint.design.slips import Loads, UnitQuestion, are_negligible, force_slips, moment_slips
from shelljoint.model.kinds.frame_joint import WeldedJoint
from shelljoint.model.kinds.gusset import Gusset
from shelljoint.model.notices import Notice
from shelljoint.model.planar.chord_forces import side_shares
from shelljoint.model.planar.description import HollowJoint
from shelljoint.model.sections.tubes import Hollow

_CHORD_FORCES = "chord.force_left", "chord.force_right"
_REPAIRS = {1e3: "was meant in kN", 1e-3: "is a thousand times too large", -1.0: "has the other sign"}


def force_notes(case: WeldedJoint | Gusset) -> Iterator[Notice]:
    """Yield a warning for forces that look mistyped, or that do not balance along the chord."""
    chord = {"chord": case.chord}
    in_chord, in_braces = _loads(chord, "force"), _loads(case.braces, "force")
    on_chord, on_braces = _loads(chord, "moment"), _loads(case.braces, "moment")
    yield from force_slips(in_chord, alone=are_negligible(in_braces, on_braces))
    yield from force_slips(in_braces, alone=are_negligible(on_braces))
    yield from force_slips(_across_the_chord(case))
    yield from _lesser_brace(case)
    yield from moment_slips(on_chord)
    yield from moment_slips(on_braces, alone=are_negligible(in_braces))
    yield from _imbalance(case, {key: value for key, (value, _) in {**in_chord, **in_braces}.items()})


def _loads(tubes: Mapping[str, Hollow], kind: str) -> Loads:
    """Return each "force" or each "moment" of the tubes by its key, with the tube's plastic resistance to it."""
    loads: dict[str, tuple[float, float]] = {}
    for name, tube in tubes.items():
        resistance = tube.fy * (tube.A if kind == "force" else tube.section.Wpl)
        loads |= {f"{name}.{key}": (value, resistance) for key, value in tube if key.startswith(kind)}
    return loads


def _across_the_chord(case: WeldedJoint | Gusset) -> Loads:
    shear_resistance = 0.3 * case.chord.A * case.chord.fy
    given = ((key, value) for key, value in case.chord if key in ("load", "shear_left", "shear_right"))
    return {f"chord.{key}": (value, shear_resistance) for key, value in given if value}


def _lesser_brace(case: WeldedJoint | Gusset) -> Iterator[Notice]:
    """Question a brace with about a thousandth of the other's force.

    Equilibrium along the chord would not reveal such a mistake in units if the brace is at 90°.
    """
    across = {name: abs(brace.force) * brace.sin for name, brace in case.braces.items()}
    lesser = min(across, key=across.__getitem__)
    greater = max(across, key=across.__getitem__)
    if 500 * across[lesser] < across[greater] < 2000 * across[lesser]:
        question = (
            f"Across the chord, {lesser}.force balances only a thousandth of {greater}.force. Is the one in kN and "
            "the other in N?"
        )
        yield UnitQuestion.about(f"{lesser}.force", text=question)


def _along_the_chord(case: WeldedJoint | Gusset, forces: Mapping[str, float]) -> tuple[float, float]:
    """Return the braces' resultant along the chord, and the change in the chord's force.

    Both are without signs, since a case may have the chord's sides either way round.
    """
    first, *others = (forces[f"{name}.force"] * brace.cos for name, brace in case.braces.items())
    brought = 0.0 if case.kind == "x-joint" else first - sum(others)  # an X joint's far brace takes it away again
    left, right = (forces[key] for key in _CHORD_FORCES)
    return abs(brought), abs(left - right)


def _imbalance(case: WeldedJoint | Gusset, forces: Mapping[str, float]) -> Iterator[Notice]:
    brought, taken = _along_the_chord(case, forces)
    # A brace with a moment has a shear too, which a case does not give.
    in_braces = max(max(abs(b.force), abs(getattr(b, "moment", 0.0)) / b.h) for b in case.braces.values())
    in_chord = max(abs(forces[key]) for key in _CHORD_FORCES)
    if abs(brought - taken) > max(0.05 * in_braces, 0.02 * in_chord):
        braces = " and ".join(f"{name}.force" for name in case.braces)
        repairs = ", or if ".join(_repairs(case, forces))
        hint = f"They would balance if {repairs}. " if repairs else ""
        yield Notice(
            f"The forces do not balance along the chord: chord.force_left and chord.force_right differ by "
            f"{taken / 1000:.1f} kN, where equilibrium with {braces} needs {brought / 1000:.1f} kN. {hint}"
            f"Check their units and signs (N, {getattr(case, 'positive_force', 'tension')} positive).",
            code="unbalanced-forces",
            severity="doubt",
        )


def _repairs(case: WeldedJoint | Gusset, forces: Mapping[str, float]) -> Iterator[str]:
    """Yield each mistake of units or sign that explains an imbalance: in one force, the chord's or the braces'."""
    braces = tuple(key for key in forces if key not in _CHORD_FORCES)
    are_opposed = case.kind == "k-joint" and math.prod(forces[key] for key in braces) <= 0
    single_forces = [(key,) for key in forces]
    for keys in dict.fromkeys([*single_forces, _CHORD_FORCES, braces]):
        for factor, mistake in _REPAIRS.items():
            if are_opposed and factor < 0 and keys[0] in braces:  # opposite signs are usual in a K joint
                continue
            corrected = {key: value * factor if key in keys else value for key, value in forces.items()}
            brought, taken = _along_the_chord(case, corrected)
            if abs(brought - taken) <= 0.02 * brought + 1:
                each_of = "each of " if len(keys) > 1 else ""
                yield f"{each_of}{' and '.join(keys)} {mistake}"


def missing_moment(joint: HollowJoint) -> float:
    """Return how much of the braces' moments the chord's cannot balance, whatever their signs, in N·mm."""
    brought = 0.0 if joint.layout == "X" else abs(sum(brace.moment for brace in joint.braces.values()))
    (N_left, M_left), (N_right, M_right) = joint.chord.sides
    eccentric = abs((N_left - N_right) * joint.spacing.eccentricity) if joint.layout == "K" else 0.0
    taken = abs(M_left) + abs(M_right) + eccentric
    return brought - taken if taken < 0.9 * brought else 0.0


def with_missing_moment(joint: HollowJoint) -> HollowJoint:
    """Return the joint with the missing moment shared by the continuous sides of the chord."""
    missing, shares = missing_moment(joint), side_shares(joint)
    sides = [(N, abs(M) + share * missing) for (N, M), share in zip(joint.chord.sides, shares, strict=True)]
    return replace(joint, chord=replace(joint.chord, sides=sides))
