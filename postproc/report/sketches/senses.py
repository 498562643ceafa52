"""Which members of a frame's joint are in compression, in words and in colour. No check can find a reversed sign."""

from collections.abc import Iterator

from shelljoint.model.planar.description import ChordMember, HollowJoint
from shelljoint.postproc.report.sketches import symbols
from shelljoint.postproc.report.sketches.sheet import WHITE, mm

COMPRESSED_FACE = "#0b2f55"
CUT = "#c3ccd4"  # the chord in a section, since its two sides may differ
_FILLS = {"compression": "#9cc3ec", "tension": "#f9d3a5", "": WHITE}
_SIDES = ("left", "right")
_LEGEND = "Members in compression are blue, and those in tension orange."


def sense(force: float) -> str:
    return "" if abs(force) < symbols.LEAST_FORCE else "tension" if force > 0 else "compression"


def fill(force: float) -> str:
    return _FILLS[sense(force)]


def notes(joint: HollowJoint) -> Iterator[str]:
    """Yield how the given actions were read."""
    yield _LEGEND
    yield from _chord_forces(joint.chord)
    for name, brace in joint.braces.items():
        yield f"Brace {name[-1]} {_axial(brace.force)}."
    yield from _chord_moments(joint)
    yield from _other_chord_actions(joint.chord)


def _axial(force: float) -> str:
    return f"is in {sense(force)} ({symbols.kN(force)})" if sense(force) else "has no axial force"


def _by_side(left: str, right: str) -> Iterator[tuple[str, str]]:
    """Yield where each phrase holds, and the phrase, unless it is empty."""
    places = {"": left} if left == right else {" on the left": left, " on the right": right}
    return ((place, phrase) for place, phrase in places.items() if phrase)


def _chord_forces(chord: ChordMember) -> Iterator[str]:
    for place, phrase in _by_side(*(_axial(N) for N, _ in chord.sides)):
        yield f"The chord{place} {phrase}."


def _chord_moments(joint: HollowJoint) -> Iterator[str]:
    braces = "the braces" if joint.layout == "K" else "the upper brace" if joint.layout == "X" else "the brace"

    def phrase(moment: float) -> str:
        if abs(moment) < symbols.LEAST_MOMENT:
            return ""
        face = f"the face that carries {braces}" if moment > 0 else f"the face away from {braces}"
        return f"({symbols.kNm(moment)}) compresses {face}"

    for place, words in _by_side(*(phrase(M) for _, M in joint.chord.sides)):
        yield f"The chord's moment{place} {words}."


def _other_chord_actions(chord: ChordMember) -> Iterator[str]:
    if sense(chord.load):
        length = f", over a length of {mm(chord.load_length)}" if chord.load_length else ""
        yield f"A load of {symbols.kN(chord.load)} {'pulls' if chord.load > 0 else 'presses'} on the chord{length}."
    for place, size in _by_side(*("" if shear is None else symbols.kN(shear) for shear in chord.shears)):
        yield f"The chord's shear{place} is {size}."
    for side, distance in zip(_SIDES, chord.end_distances, strict=True):
        if distance is not None:
            yield f"The chord has an open end {mm(distance)} to the {side} of the nearest foot."
