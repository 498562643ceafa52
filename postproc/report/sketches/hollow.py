"""Drawings of welded hollow-section joints, in a test rig or under a frame's forces."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from shelljoint.model.kinds.frame_joint import WeldedJoint
from shelljoint.model.kinds.rig_joint import TubularJoint
from shelljoint.model.planar.chord_forces import feet_span, largest_brace_action, node_x
from shelljoint.model.planar.description import RIGID, BraceMember, HeldEnd, HollowJoint, Member
from shelljoint.model.planar.frame_forces import facing_left, readings
from shelljoint.model.planar.member_lengths import with_members
from shelljoint.postproc.report.labels import number
from shelljoint.postproc.report.sketches import senses, symbols
from shelljoint.postproc.report.sketches.sheet import (
    ACTION,
    DIMENSION,
    DOWN,
    INK,
    LEFT,
    PALE_STEEL,
    RIGHT,
    STEEL,
    SUPPORT,
    UP,
    WHITE,
    Sheet,
    Sketch,
    mm,
)

_CHORD_ENDS = {"chord_left": LEFT, "chord_right": RIGHT}
_DRAWN_SIZES = 3  # of a frame's chord, beyond the feet
_LEFT_OVER = 1e-3  # of the braces' actions; balancing rounded forces leaves as much in an unloaded chord


@dataclass(frozen=True)
class _Leg:
    """A brace in its place. The far one of an X joint is brace 1 again."""

    name: str
    tube: BraceMember
    root: complex  # on the chord's axis
    out: complex

    @property
    def end(self) -> complex:
        return self.root + self.tube.length * self.out

    @property
    def is_far(self) -> bool:
        return self.out.imag < 0

    @property
    def heel_side(self) -> int:
        """1 if the acute angle lies to the left of the way out along it, and otherwise -1."""
        return -1 if self.name == "brace2" else 1


def _legs(joint: HollowJoint) -> list[_Leg]:
    """Return them with brace 1 last, since it lies on top in an overlap."""
    one = _Leg("brace1", joint.brace1, 0j, complex(-joint.brace1.cos, joint.brace1.sin))
    if joint.layout == "K":
        return [_Leg("brace2", joint.brace2, joint.spacing.offset, complex(joint.brace2.cos, joint.brace2.sin)), one]
    return [replace(one, out=-one.out), one] if joint.layout == "X" else [one]


def rig(case: TubularJoint) -> Sketch:
    joint = case.description
    sheet, section = _elevation(joint), _section(joint)
    for name, out in _CHORD_ENDS.items():
        end, held = out * joint.chord.length / 2, joint.ends[name]
        _support(sheet, end, out, joint.chord.h, held, DOWN)
        _name_chord_support(sheet, joint, out, held)
        if senses.sense(joint.chord_preload) and held.slides:
            far = symbols.force(sheet, end, out, pulls=joint.chord_preload > 0, clear=8)
            sheet.label(far + 0.5j * joint.chord.h, _axial_words(joint.chord_preload), 8 * UP, ACTION)
    for leg in _legs(joint):
        held = joint.ends[leg.name]
        _support(sheet, leg.end, leg.out, leg.tube.h, held, -1j * leg.out * leg.heel_side)
        if leg.name == "brace2":
            sheet.label(leg.end, _support_name(held), 28 * leg.out, SUPPORT)
            continue
        if joint.action == "moment":
            far = symbols.moment(sheet, leg.end, leg.out, anticlockwise=not leg.is_far)
        elif joint.is_bent:
            far = leg.end
            _twist(section, joint, leg, 1.0, "M")
        else:
            far = symbols.force(sheet, leg.end, leg.out, pulls=joint.action == "tension")
        sheet.label(far, joint.action.replace("-moment", " moment"), 4 * (DOWN if leg.is_far else UP), ACTION)
    guidance = "free" if joint.is_bent else case.supports.brace1
    notes = [*_member_notes(joint), f"The loaded end of brace 1 is {guidance}.", *_support_notes(joint)]
    return Sketch([sheet, *_detail(joint), section], notes)


def _as_drawn(given: HollowJoint) -> HollowJoint:
    """Return it with short members. Its forces are adjusted as for the solve, if there is only one way to."""
    found = readings(given)
    is_ambiguous = any(reading.joint.chord.sides != found[0].joint.chord.sides for reading in found)
    joint = with_members((facing_left(given) if is_ambiguous else found[0]).joint)
    least, arm = _LEFT_OVER * largest_brace_action(joint), joint.chord.h / 2
    sides = [(N * (abs(N) > least), M * (abs(M) > least * arm)) for N, M in joint.chord.sides]
    length = 2 * (max(map(abs, feet_span(joint))) + _DRAWN_SIZES * max(joint.chord.b, joint.chord.h))
    return replace(joint, chord=replace(joint.chord, sides=sides, length=length, start=None))


def frame(case: WeldedJoint) -> Sketch:
    joint = _as_drawn(case.description)
    sheet, section = _elevation(joint), _section(joint)
    for out, (N, M) in zip(_CHORD_ENDS.values(), joint.chord.sides, strict=True):
        end = out * joint.chord.length / 2
        far, words = _actions(sheet, end, out, N, M * out.real)  # a positive moment sags
        sheet.label(far + 0.5j * joint.chord.h if M else far, words, 8 * UP, ACTION)
        _compressed_face(sheet, joint, end, M)
    _chord_load(sheet, joint)
    _open_ends(sheet, joint)
    for leg in _legs(joint):
        far, words = _actions(sheet, leg.end, leg.out, leg.tube.force, leg.tube.moment * (-1 if leg.is_far else 1))
        if abs(twist := leg.tube.moment_out_of_plane) >= symbols.LEAST_MOMENT:
            words += f"\n{symbols.kNm(twist)} out of plane"
            if leg.name == "brace1":
                _twist(section, joint, leg, twist, symbols.kNm(twist))
        sheet.label(far, words.strip(), 4 * (DOWN if leg.is_far else UP), ACTION)
    notes = [*senses.notes(case.description), *_member_notes(joint)]
    if any(abs(M) >= symbols.LEAST_MOMENT for _, M in joint.chord.sides):
        notes.insert(1, "A thick line marks the face that the chord's moment compresses.")
    notes.append("Moments act at the joint. The members go on beyond what is drawn.")
    if [[round(value) for value in side] for side in joint.chord.sides] != [
        [round(value) for value in side] for side in case.description.chord.sides
    ]:
        notes.append("The chord's forces are listed as given, and drawn as adjusted to balance the braces'.")
    return Sketch([sheet, *_detail(joint), section], notes)


def _actions(sheet: Sheet, end: complex, out: complex, N: float, M: float) -> tuple[complex, str]:
    """Draw a tension and an anticlockwise moment. Return the point beyond them, and their sizes."""
    far, sizes = end, []
    if abs(M) >= symbols.LEAST_MOMENT:
        far, sizes = symbols.moment(sheet, end, out, anticlockwise=M > 0), [symbols.kNm(M)]
    if senses.sense(N):
        far, sizes = symbols.force(sheet, far, out, pulls=N > 0), [_axial_words(N), *sizes]
    return far, "\n".join(sizes)


def _axial_words(force: float) -> str:
    return f"{symbols.kN(force)}\n{senses.sense(force)}"


def _compressed_face(sheet: Sheet, joint: HollowJoint, end: complex, moment: float) -> None:
    """Mark the face that a moment compresses, between the chord's end and the nearest foot."""
    if abs(moment) >= symbols.LEAST_MOMENT:
        face, foot = (UP if moment > 0 else DOWN) * joint.chord.h / 2, feet_span(joint)[end.real > 0]
        sheet.line([end + face, foot + face], senses.COMPRESSED_FACE, 5)


def _chord_load(sheet: Sheet, joint: HollowJoint) -> None:
    chord = joint.chord
    if not senses.sense(chord.load):
        return
    point = complex(node_x(joint), -chord.h / 2)
    if chord.load_length:
        sheet.line([point - chord.load_length / 2, point + chord.load_length / 2], ACTION, 3)
    far = symbols.force(sheet, point, DOWN, pulls=chord.load > 0)
    sheet.label(far, symbols.kN(chord.load), 2 * DOWN, ACTION)


def _open_ends(sheet: Sheet, joint: HollowJoint) -> None:
    """Mark where the real chord ends, if that is within the model's."""
    chord = joint.chord
    for way, foot, distance in zip((-1, 1), feet_span(joint), chord.end_distances, strict=True):
        if distance is not None and abs(x := foot + way * distance) <= chord.length / 2:
            below = sheet.beside(complex(x, -chord.h / 2), 38 * DOWN)
            sheet.line([complex(x, chord.h / 2), below], INK, 1.6, "4 2")
            sheet.label(below, "open end", 4 * way + 0j, INK)


def _tubes(sheet: Sheet, joint: HollowJoint, left: float, right: float) -> None:
    """Draw the members. Those under a frame's forces take the colour of compression or tension."""
    face, sides = joint.chord.h / 2, joint.chord.sides
    for leg in _legs(joint):
        corners = [leg.end + side * 0.5j * leg.tube.h * leg.out for side in (1, -1)]
        level = -face if leg.is_far else face
        feet = [corner - leg.out * (corner.imag - level) / leg.out.imag for corner in corners]
        sheet.shape([*corners, *feet[::-1]], senses.fill(leg.tube.force) if sides else PALE_STEEL)
    for end, (N, _) in zip((left, right), sides, strict=False):
        sheet.box(complex(end, -face), complex(node_x(joint), face), senses.fill(N), edge="none")
    sheet.box(complex(left, -face), complex(right, face), "none" if sides else STEEL)
    sheet.axis(left, right)
    for leg in _legs(joint):
        sheet.axis(leg.root, leg.end)


def _elevation(joint: HollowJoint) -> Sheet:
    legs, half, h0 = _legs(joint), joint.chord.length / 2, joint.chord.h
    xs, ys = [-half, half, *(leg.end.real for leg in legs)], [-h0 / 2, *(leg.end.imag for leg in legs)]
    sheet = Sheet("Elevation", (max(xs) - min(xs), max(ys) - min(ys)), (370, 230 if joint.layout == "X" else 190))
    _tubes(sheet, joint, -half, half)
    has_lengths, below = not joint.chord.sides, 46.0  # a frame's members have none that are their own
    for leg in legs:
        if leg.is_far:
            below = max(below, (-leg.end.imag - h0 / 2) * sheet.scale + 85)
            continue
        face, clear = leg.root + leg.out * h0 / 2 / leg.tube.sin, leg.tube.h * sheet.scale / 2
        if joint.layout == "K":  # the angles are in the detail, and the space between the braces is narrow
            if has_lengths:
                sheet.dimension(leg.root, leg.end, leg.heel_side * (clear + 16), at=0.75)
            sheet.label(
                leg.root + 0.62 * (leg.end - leg.root), leg.name[-1], -leg.heel_side * (clear + 2) * 1j * leg.out
            )
        else:
            if has_lengths:
                sheet.dimension(leg.root, leg.end, -(clear + 32), at=0.65)
            _angle(sheet, leg, face)
    if has_lengths:
        sheet.dimension(complex(-half, -h0 / 2), complex(half, -h0 / 2), -below)
    return sheet


def _angle(sheet: Sheet, leg: _Leg, face: complex) -> None:
    heel, angle = face - leg.heel_side * leg.tube.footprint / 2, leg.tube.angle
    start = 180 if leg.heel_side > 0 else 0
    arc = sheet.arc(heel, 22, start, start - leg.heel_side * angle, DIMENSION, 0.7)
    sheet.label(arc[0], f"{angle:.4g}°", complex(-3 * leg.heel_side, 2), DIMENSION)


def _detail(joint: HollowJoint) -> list[Sheet]:
    """Return the view of a K joint's gap and eccentricity."""
    if joint.layout != "K":
        return []
    braces = {name: replace(b, length=joint.foot_reach(name) + 0.6 * b.h) for name, b in joint.braces.items()}
    short, h0, (gap, e, _) = replace(joint, braces=braces), joint.chord.h, joint.spacing
    left, right = (x + way * h0 / 3 for x, way in zip(feet_span(joint), (-1, 1), strict=True))
    legs = _legs(short)
    xs = [left, right, *(leg.end.real for leg in legs)]
    sheet = Sheet("At the joint", (max(xs) - min(xs), max(leg.end.imag for leg in legs) + h0), (170, 170))
    _tubes(sheet, short, left, right)
    for leg in legs:
        _angle(sheet, leg, leg.root + leg.out * h0 / 2 / leg.tube.sin)
    toe = complex(joint.brace1.toe(h0), h0 / 2)
    ends = sorted((toe, toe + gap), key=lambda point: point.real)
    sheet.dimension(ends[0], ends[1], -(h0 * sheet.scale + 10), "gap" if gap >= 0 else "overlap")
    if abs(e) < h0:
        meeting = -legs[-1].out * e / joint.brace1.sin
        for leg in legs:
            sheet.axis(leg.root, meeting)
        sheet.disc(meeting, 2 / sheet.scale)
        sheet.dimension(complex(right, 0), complex(right, -e), 10 if e > 0 else -10, "e")
    return [sheet]


def _stump(joint: HollowJoint) -> float:
    return joint.chord.h / 2 + 0.6 * joint.brace1.b


def _section(joint: HollowJoint) -> Sheet:
    chord, brace, top = joint.chord, joint.brace1, _stump(joint)
    bottom = -top if joint.layout == "X" else -chord.h / 2
    sheet = Sheet("Section at brace 1", (chord.b, top - bottom), (80, 140))
    brace_fill, chord_fill = (senses.fill(brace.force), senses.CUT) if chord.sides else (PALE_STEEL, STEEL)
    sheet.box(complex(-brace.b / 2, -top if joint.layout == "X" else 0), complex(brace.b / 2, top), brace_fill)
    corner, t = complex(chord.b, chord.h) / 2, chord.thickness
    sheet.box(-corner, corner, chord_fill, chord.outer_radius)
    sheet.box(-corner + t * (1 + 1j), corner - t * (1 + 1j), WHITE, chord.outer_radius - t)
    sheet.label(0j, f"t {mm(t)}", colour=DIMENSION)
    is_twisted = joint.action == "out-of-plane-moment" or brace.moment_out_of_plane
    clear = 46 if is_twisted else 8
    sheet.dimension(complex(-brace.b / 2, top), complex(brace.b / 2, top), clear, "Ø" * brace.circular)
    sheet.dimension(corner.conjugate(), corner, -10, "Ø" * chord.circular)
    if not chord.circular:
        below = (clear if joint.layout == "X" else 8) + (-bottom - chord.h / 2) * sheet.scale
        sheet.dimension(-corner, corner.conjugate(), -below)
    return sheet


def _twist(section: Sheet, joint: HollowJoint, leg: _Leg, moment: float, words: str) -> None:
    """Draw a moment out of the plane, with +z to the right."""
    out = DOWN if leg.is_far else UP
    far = symbols.moment(section, out * _stump(joint), out, anticlockwise=(moment < 0) != leg.is_far)
    section.label(far, words, 2 * out, ACTION)


def _support_name(held: HeldEnd) -> str:
    if held.plate:
        return "plate"
    if any(0 < k < RIGID for k in held.springs):
        return "springs"
    return {(True, True): "fixed", (True, False): "pinned", (False, True): "slides", (False, False): "roller"}[
        not held.slides, bool(held.turning)
    ]


def _support(sheet: Sheet, end: complex, out: complex, depth: float, held: HeldEnd, side: complex) -> None:
    if not held.across:
        return
    name = _support_name(held)
    if held.plate:
        corners = [end + way * 0.5j * held.plate.width * out for way in (1, -1)]
        sheet.line(corners, SUPPORT, 3)
        for corner in corners:
            symbols.pin(sheet, corner, out)
    elif name == "springs":
        symbols.spring(sheet, end, side if held.slides else out)
    elif name == "fixed":
        symbols.clamp(sheet, end, out, depth)
    elif name == "slides":
        symbols.sleeve(sheet, end, out, depth)
    else:
        symbols.pin(sheet, end + side * depth / 2, side, rolls=held.slides)


def _name_chord_support(sheet: Sheet, joint: HollowJoint, out: complex, held: HeldEnd) -> None:
    corner = complex(out.real * joint.chord.length, -joint.chord.h) / 2
    sheet.label(sheet.beside(corner, 28 * DOWN), _support_name(held), -4 * out, SUPPORT)


def _designation(tube: Member) -> str:
    if tube.circular:
        return f"CHS {mm(tube.b)} × {mm(tube.thickness)}"
    return f"RHS {mm(tube.h)} deep × {mm(tube.b)} wide × {mm(tube.thickness)}"


def _weld_words(brace: BraceMember) -> str:
    return ", butt weld" if brace.is_butt_welded else f", weld leg {mm(brace.weld)}" if brace.weld else ""


def _member_notes(joint: HollowJoint) -> Iterator[str]:
    for name, tube in joint.members.items():
        weld = _weld_words(tube) if isinstance(tube, BraceMember) else ""
        title = name.capitalize().replace("Brace", "Brace ")
        yield f"{title}: {_designation(tube)}, {symbols.fy(tube.steel)}{weld}."
    if joint.layout == "K":
        hidden = "" if joint.hidden_toe_welded else " The hidden toe is not welded."
        overlap = f"Overlap {100 * joint.overlap:.0f} %. " if joint.overlap else ""
        e = joint.spacing.eccentricity
        meeting = f"Eccentricity {mm(e)}" if abs(e) < joint.chord.length else "The braces' axes meet far from the chord"
        yield f"{overlap}{meeting}.{hidden}"


def _support_notes(joint: HollowJoint) -> Iterator[str]:
    places = {"chord_left": "Left end", "chord_right": "Right end", "brace2": "End of brace 2"}
    for end, held in joint.ends.items():
        slides = ["slides"] * held.slides
        if held.plate:
            plate = f"plate {mm(held.plate.width)} × {mm(held.plate.thickness)}, held at its corners"
            yield f"{places[end]}: {', '.join([plate, *['bearing'] * held.plate.bearing, *slides])}."
        elif _support_name(held) == "springs":
            units = (1e3, "kN/mm along"), (1e3, "kN/mm across"), (1e6, "kN·m/rad")
            springs = [
                f"{number(k / n)} {unit}" for k, (n, unit) in zip(held.springs, units, strict=True) if 0 < k < RIGID
            ]
            yield f"{places[end]}: {', '.join([*springs, *slides])}, otherwise rigid."
