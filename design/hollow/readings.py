"""Notes on how a frame's forces were interpreted, and warnings where another reading would change the verdict."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from shelljoint.design.hollow.chord_statics import are_shears_known, net_across, shear_imbalance
from shelljoint.design.hollow.given_forces import missing_moment, with_missing_moment
from shelljoint.design.hollow.joint_modes import highest_utilisation
from shelljoint.design.hollow.rules import Rules
from shelljoint.design.hollow.shares import BALANCED, shares_of
from shelljoint.design.hollow.signs import force_senses, is_mirrored, sign, sign_question
from shelljoint.design.limits import ROUNDING
from shelljoint.model.notices import Notice
from shelljoint.model.planar.chord_forces import side_shears
from shelljoint.model.planar.description import HollowJoint, Member

_Tube = TypeVar("_Tube", bound=Member)
_SIDES = "left", "right"


def with_implied_load(joint: HollowJoint) -> HollowJoint:
    """Return the joint with a load on the chord that balances whatever the given shears are too small to carry."""
    net = net_across(joint)
    if not _is_sheared_wrongly(joint) or sum(side_shears(joint)) > abs(net):
        return joint
    implied = joint.chord.load + net * shear_imbalance(joint) / abs(net)
    return replace(joint, chord=replace(joint.chord, load=implied)) if abs(implied) > abs(joint.chord.load) else joint


def reading_warnings(given: HollowJoint, codes: list[Rules]) -> Iterator[Notice]:
    joint = with_implied_load(given)
    if _is_sheared_wrongly(given):
        left, right = side_shears(given)
        taken = "" if joint is given else f" The rest is taken as chord.load = {joint.chord.load / 1e3:.4g} kN."
        yield Notice(
            f"The forces do not balance across the chord: shears of {left / 1e3:.4g} and {right / 1e3:.4g} kN "
            f"cannot carry the {abs(net_across(given)) / 1e3:.4g} kN that the braces and chord.load leave.{taken}",
            code="unbalanced-forces",
            severity="doubt",
        )
    passes = highest_utilisation(joint, codes) <= 1 + ROUNDING
    weaker_readings = _weaker_readings(joint) if passes else ()
    for other, condition, advice in weaker_readings:
        used = highest_utilisation(other, codes)
        if used > 1 + ROUNDING:
            yield Notice(
                f"The joint fails {condition}: its utilisation is then {used:.3f}.{advice}",
                code="ambiguous-forces",
                severity="doubt",
            )
    for other, whose in _other_signs(joint):
        used = highest_utilisation(other, codes)
        other_passes = used <= 1 + ROUNDING
        if other_passes != passes:
            yield sign_question(whose, used)


def reading_notes(joint: HollowJoint) -> Iterator[str]:
    yield " ".join(_senses(joint))
    chord, net = joint.chord, abs(net_across(joint))
    if chord.shears == (None, None) and net > 0.02 * _largest_across(joint):
        taken = f"The chord's two sides are taken to share {net / 1e3:.4g} kN of shear equally."
        if are_shears_known(joint):
            taken = f"The continuous side of the chord is taken to carry all {net / 1e3:.4g} kN of shear."
        yield (
            f"{taken} For a support, a purlin or a hanger at the node, give chord.shear_left, chord.shear_right or "
            "chord.load."
        )
    elif chord.shears.count(None) == 1:
        side = chord.shears.index(None)
        yield f"chord.shear_{_SIDES[side]} is taken as the {side_shears(joint)[side] / 1e3:.4g} kN that is left over."
    for name, distance, forces in zip(_SIDES, chord.end_distances, chord.sides, strict=True):
        if distance is not None and any(forces):
            yield f"The chord's {name} side has forces, which its open end cannot have. They are counted as given."
    if unfinished := [name for name, member in joint.members.items() if _cold_formed(member).A < member.A]:
        yield (
            f"The finish of {' and '.join(unfinished)} is not given, so the corners' outer radius is taken as 2 t, "
            "between a hot-finished tube's and a cold-formed one's. Write CF or HF before the section, or give finish."
        )


def _senses(joint: HollowJoint) -> Iterator[str]:
    (N_left, M_left), (N_right, M_right) = joint.chord.sides
    yield from force_senses((N_left, N_right), {name: brace.force for name, brace in joint.braces.items()})
    moments = {"": M_left} if sign(M_left) == sign(M_right) else {" on the left": M_left, " on the right": M_right}
    for place, M in moments.items():
        if M:
            face = "that carries" if M > 0 else "opposite"
            yield f"The chord's moment{place} compresses the face {face} brace1."
    if joint.chord.load:
        yield f"chord.load {'pulls' if joint.chord.load > 0 else 'presses'} on the face opposite brace1."


def _largest_across(joint: HollowJoint) -> float:
    return max(abs(joint.chord.load), *(abs(brace.across) for brace in joint.braces.values()))


def _is_sheared_wrongly(joint: HollowJoint) -> bool:
    """The tolerance leaves room for the braces' own shears, which a case does not give."""
    return shear_imbalance(joint) > 0.1 * max(_largest_across(joint), *side_shears(joint))


def _weaker_readings(joint: HollowJoint) -> Iterator[tuple[HollowJoint, str, str]]:
    """Yield each joint that the case could also mean, with the condition for it and the way to settle it."""
    chord, net = joint.chord, net_across(joint)
    if missing_moment(joint):
        condition = "once chord.moment_left and chord.moment_right are in equilibrium with the braces' moments"
        yield with_missing_moment(joint), condition, ""
    if chord.shears == (None, None) and net:
        one_sided = replace(joint, chord=replace(chord, shears=(abs(net), 0.0)))
        condition = f"if one side of the chord takes the whole shear of {abs(net) / 1e3:.4g} kN, as beside a support"
        yield one_sided, condition, " Give chord.shear_left or chord.shear_right."
        if joint.layout == "K" and not chord.load and any("Y" in shares_of(joint, name) for name in joint.braces):
            condition = f"if a load on the chord, and not its shear, balances the braces' {abs(net) / 1e3:.4g} kN"
            yield replace(joint, chord=replace(chord, load=net)), condition, " Give chord.load, or the chord's shears."
    if _is_load_unmatched(joint):
        condition = f"if chord.load bears on a length of {chord.h:g} mm"
        yield replace(joint, chord=replace(chord, load_length=chord.h)), condition, " Give chord.load_length."
    if any(_cold_formed(member).A < member.A for member in joint.members.values()):
        braces = {name: _cold_formed(brace) for name, brace in joint.braces.items()}
        rounder = replace(joint, chord=_cold_formed(chord), braces=braces)
        yield rounder, "if its tubes are cold-formed, with the corners of EN 10219", " Give each tube's finish."


def _is_load_unmatched(joint: HollowJoint) -> bool:
    """Tell whether the load has no length, and the braces do not take it through the chord as an X share."""
    load = joint.chord.load
    across = sum(brace.across for brace in joint.braces.values())
    return bool(load) and not joint.chord.load_length and across / load < BALANCED


def _cold_formed(member: _Tube) -> _Tube:
    return replace(member, finish=member.finish or "cold-formed")


def _other_signs(joint: HollowJoint) -> Iterator[tuple[HollowJoint, str]]:
    """Yield the other ways to balance forces that were read as a mirror image."""
    (N_left, _), (N_right, _) = joint.chord.sides
    if joint.layout != "X" and is_mirrored(N_left, N_right, joint.braces.values()):
        chord = replace(joint.chord, sides=[(-N, M) for N, M in joint.chord.sides])
        yield replace(joint, chord=chord), "the chord's forces"
        braces = {name: replace(brace, force=-brace.force) for name, brace in joint.braces.items()}
        yield replace(joint, braces=braces, chord=replace(joint.chord, load=-joint.chord.load)), "the braces' forces"
