"""What a reader must know about the check of a welded joint, in either form of case file."""

from collections.abc import Iterable, Iterator

from shelljoint.design.hollow.brace_welds import weld_notes
from shelljoint.design.hollow.open_end import end_notes
from shelljoint.design.hollow.rhs_single_brace import WIDE
from shelljoint.design.hollow.rules import CIDECT, Rules, moments_of
from shelljoint.design.hollow.shares import BALANCED, balance, shares_of
from shelljoint.design.limits import ROUNDING
from shelljoint.model.materials.tube_steel import stated_fu
from shelljoint.model.planar.description import HollowJoint

_JOINTS = {"K": "a K joint", "Y": "a Y joint", "X": "an X joint"}
NOT_CHECKED = (
    "the braces' shear, and the chord's torsion and bending out of the plane",
    "the members away from the joint, and their buckling",
    "fatigue and lamellar tearing",
)


def rule_notes(joint: HollowJoint, codes: Iterable[Rules], *, with_strengths: bool = True) -> Iterator[str]:
    codes = list(codes)
    yield from _share_notes(joint, all(rules.k_only for rules in codes))
    yield from weld_notes(joint)
    if with_strengths:
        yield from _strength_notes(joint)
    yield from end_notes(joint)
    for rules in codes:
        yield from _code_notes(joint, rules)
    if not joint.chord.circular:
        yield from _rectangular_notes(joint)
    if joint.overlap:
        yield (
            f"The hidden toe of brace2 is taken as {'welded' if joint.hidden_toe_welded else 'unwelded'} (hidden_toe). "
            "Shear between the braces and the chord becomes a mode above an overlap of 60 %, so the resistance can "
            "step down there."
        )


def _share_notes(joint: HollowJoint, k_only: bool) -> Iterator[str]:
    for name, brace in joint.braces.items():
        shares = shares_of(joint, name, k_only)
        if brace.force and list(shares) != [joint.layout]:
            parts = " and ".join(f"{100 * share:.3g} % as in {_JOINTS[layout]}" for layout, share in shares.items())
            yield f"The force of {name} acts {parts}. The shares' utilisations are added."
    if joint.layout == "K" and BALANCED <= balance(joint) < 0.95 and not k_only:
        yield (
            f"One brace balances {100 * balance(joint):.0f} % of the other across the chord, so the codes count both "
            "wholly as a K joint. Below 80 % the rest counts as a Y or X joint, and the resistance can step down."
        )


def _strength_notes(joint: HollowJoint) -> Iterator[str]:
    assumed = [
        f"{member.fu:.4g} MPa for {name}"
        for name, member in joint.members.items()
        if member.is_fu_assumed or not stated_fu(member.steel)
    ]
    if assumed:
        yield f"fu is not given, so the least that is usual for each fy is assumed: {', '.join(assumed)}."


def _code_notes(joint: HollowJoint, rules: Rules) -> Iterator[str]:
    unequal = joint.chord.circular and joint.layout == "K" and joint.brace1.b != joint.brace2.b
    if rules.as_vieira:
        yield (
            "The CIDECT value takes the chord's force and moment on its compressed side, as Vieira (2007) does. That "
            "can miss the larger moment, and is then less safe than the default."
        )
    elif rules.code == CIDECT and unequal:
        yield (
            "The CIDECT value takes beta from the mean of the braces' diameters. EN 1993-1-8 and Vieira (2007) "
            "take the compressed brace's, which gives less if that brace is the smaller."
        )
    if rules.is_second_generation and any(member.fy > 0.8 * member.fu for member in joint.members.values()):
        yield f"By {rules.code} fy is limited to 0.8 fu in the joint's resistances."
    if rules.code != CIDECT and any(member.fy > 355 for member in joint.members.values()):
        yield f"By {rules.code} the resistances step down by grade_factor once any fy passes 355 MPa."


def _rectangular_notes(joint: HollowJoint) -> Iterator[str]:
    wide = [brace for brace in joint.braces.values() if brace.b / joint.chord.b >= WIDE - ROUNDING]
    if wide and joint.layout != "K":
        curve = "a, since it is" if joint.chord.finish == "hot-finished" else "c, since it is not known to be"
        yield (
            "The brace's effective width and punching are modes from beta = 0.85 on, so the resistance can step down "
            f"there. The chord's side walls buckle on curve {curve} hot-finished."
        )
    if any(moments_of(brace) for brace in wide):
        yield (
            "Past beta = 0.85 the rule for a moment changes from the face to the side walls in one step. Just past it, "
            "face_at_0_85_kNm is the safer value."
        )
    if joint.overlap >= 0.8:
        yield "The resistance steps up at an overlap of 80 %, where brace1's heel becomes fully effective."
