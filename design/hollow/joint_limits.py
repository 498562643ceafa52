"""The ranges of validity of a welded joint under its members' forces."""

from collections.abc import Iterable, Iterator

from shelljoint.design.hollow import chs_joint as chs
from shelljoint.design.hollow import chs_second_generation as second
from shelljoint.design.hollow import rhs_joint as rhs
from shelljoint.design.hollow import rhs_single_brace
from shelljoint.design.hollow.brace_welds import weld_limits
from shelljoint.design.hollow.local_buckling import local_buckling_limits
from shelljoint.design.hollow.open_end import end_limits
from shelljoint.design.hollow.rules import EN, Rules, moments_of
from shelljoint.design.hollow.shares import balance, shares_of
from shelljoint.design.limits import outside
from shelljoint.model.planar.description import HollowJoint


def broken_limits(joint: HollowJoint, codes: Iterable[Rules]) -> Iterator[str]:
    chord = joint.chord
    if chord.circular:
        is_crossed = any("X" in shares_of(joint, name) for name in joint.braces)
        yield from chs.geometry_limits("X" if is_crossed else joint.layout, chord, joint.braces)
    compressed = [name for name, brace in joint.braces.items() if brace.force < 0 or moments_of(brace)]
    if any(chs.stress_ratio(chord, *side) < 0 for side in chord.sides):
        compressed.append("chord")
    for rules in codes:
        if rules.is_second_generation:
            yield from second.code_limits(rules.code, joint, compressed)
        else:
            yield from chs.code_limits(rules.code, joint.members, compressed)
        if rules.code == EN and not chord.circular:
            yield from rhs.eurocode_limits(joint, compressed)
        if rules.k_only and joint.layout == "K" and balance(joint) > 0:
            yield from chs.balance_limits(balance(joint))
        yield from end_limits(joint, rules)
    if not chord.circular:
        yield from rhs.broken_limits(joint) if joint.layout == "K" else rhs_single_brace.broken_limits(joint)
    if not chord.circular and joint.overlap:  # its b0/t0 may be 40, which reaches into class 4
        for N, M in chord.sides:
            yield from local_buckling_limits("chord", chord, chord.fy, N, M)
    if joint.layout == "K":
        yield from _k_limits(joint)
    yield from _moment_limits(joint)
    yield from weld_limits(joint)


def _k_limits(joint: HollowJoint) -> Iterator[str]:
    top, under = joint.brace1, joint.brace2
    if top.angle + under.angle < 180:
        yield from chs.spacing_limits(joint.chord, joint.braces, joint.gap, joint.spacing.eccentricity)
    else:
        yield "the braces are parallel, so this is no K joint"
    if top.circular != under.circular:
        yield "one brace is circular and the other rectangular, which the rules do not cover"
    if joint.overlap:
        yield from outside("overlap", joint.overlap, 0.25, 1)
        ratio = top.thickness * top.fy / (under.thickness * under.fy)
        yield from outside("brace1's t fy over brace2's", ratio, high=1, why="the weaker wall must overlap")
        yield from outside("brace1's width over brace2's", top.b / under.b, high=1, why="the narrower must overlap")


def _moment_limits(joint: HollowJoint) -> Iterator[str]:
    for name, brace in joint.braces.items():
        if not moments_of(brace):
            continue
        if joint.overlap or (joint.layout == "K" and not joint.chord.circular):
            yield f"{name}: the codes give this kind of K joint no moment resistance; that of a T joint is used"
        if not joint.chord.circular:
            yield from outside(f"{name}: angle", brace.angle, 90, why="for a moment on a rectangular chord")
            if brace.circular:
                yield f"{name}: the codes give a circular brace on this chord no moment resistance; pi/4 is assumed"
