"""A brace or a plate that stands on the chord as the codes' rules suppose: square to a face, and aimed at the axis."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from shelljoint.design.assembly.load_paths import Chord, NoRule
from shelljoint.model.assembly.parts import cross, unit
from shelljoint.model.fe import Floats
from shelljoint.model.planar.description import Slant
from shelljoint.model.sections.i_section import ISection
from shelljoint.model.sections.tube_properties import HollowSection

Shape = Literal["tube", "box", "I section", "longitudinal plate", "transverse plate"]  # a box is on a circular chord

SKEW = math.sin(math.radians(0.5))  # directions that differ by less are the same
_OFF_CENTRE = 0.01  # of the chord's width
_UNBROKEN = 5.0  # mm; the points of one weld are nearer to one another than this


@dataclass(frozen=True, eq=False)
class Branch:
    """Sizes are in mm. The section's `h` lies along the chord, and its `b` across it."""

    name: str
    shape: Shape
    section: HollowSection  # of a plate or an I section: the outside sizes, and the thickness of the plate or flange
    axis: Floats  # away from the chord
    outward: Floats  # square to the chord
    station: float  # at which its axis crosses the chord's
    face: Floats  # the point at which its axis meets the chord's face, or the doubler's
    middle: float  # the station of that point
    lean: float  # the cosine of the angle from the chord's x
    doubler: str | None = None  # on which it stands
    is_through: bool = False

    @cached_property
    def slant(self) -> Slant:
        return Slant(self.section.h, round(math.degrees(math.acos(abs(self.lean))), 9))

    @cached_property
    def span(self) -> tuple[float, float]:
        """The stations between which it stands."""
        half = self.slant.footprint / 2
        return self.middle - half, self.middle + half

    @property
    def is_plate(self) -> bool:
        return self.shape.endswith("plate")

    def axes(self, chord: Chord) -> Floats:
        """Return its own x, y and z as rows, where z is normal to the plane that it has with the chord."""
        across = cross(chord.axes[0], self.outward)
        return np.array([self.axis, cross(across, self.axis), across])


def is_parallel(one: Floats, other: Floats) -> bool:
    return bool(abs(one @ other) > math.sqrt(1 - SKEW**2))


def chord_section(chord: Chord, outward: Floats) -> HollowSection:
    """Return the chord's section, turned so that `h` lies in this direction."""
    if chord.section.circular or is_parallel(outward, chord.axes[1]):
        return chord.section
    if is_parallel(outward, chord.axes[2]):
        return chord.section.turned
    raise NoRule("it is not square to a face of the chord")


def branch_of(chord: Chord, name: str) -> Branch:
    """Raises NoRule if the codes know no such branch."""
    if name in chord.case.members:
        return _brace(chord, name)
    if name in chord.case.plates:
        return _plate(chord, name)
    raise NoRule("the codes have no rule for a load on it")


def _brace(chord: Chord, name: str) -> Branch:
    member, along = chord.case.members[name], chord.axes[0]
    if member.slot or set(member.on) - chord.walls - set(chord.case.members):
        raise NoRule("it stands partly on a plate")
    if member.start is not None:
        raise NoRule("its end is cut square, and may meet the chord only in part")
    axis, offset = member.axes[0], np.array(member.offset) - chord.origin
    if is_parallel(axis, along):
        raise NoRule("it runs along the chord")
    lean = float(axis @ along) if abs(axis @ along) > SKEW / 10 else 0.0
    outward = unit(axis - (axis @ along) * along)
    under, across = chord_section(chord, outward), np.cross(along, outward)
    _refuse_off_centre(float(offset @ across), under)
    shape, section = _section_on_the_chord(chord, name, across)
    if shape != "tube" and lean:
        raise NoRule(f"the rules for {member.shape} on this chord are for a right angle")
    if section.b > under.b:
        raise NoRule("it is wider than the chord")
    doubler = _doubler_under(chord, name, shape)
    height = under.h / 2 + (chord.case.doublers[doubler].thickness if doubler else 0.0)
    climb = axis / (axis @ outward)  # along its axis, for each mm away from the chord's
    crossing = chord.origin + offset - (offset @ outward) * climb
    face = crossing + height * climb
    station, middle = float(chord.stations(crossing)), float(chord.stations(face))
    return Branch(name, shape, section, axis, outward, station, face, middle, lean, doubler)


def _section_on_the_chord(chord: Chord, name: str, across: Floats) -> tuple[Shape, HollowSection]:
    member = chord.case.members[name]
    section, (_, depth, width) = member.cross_section, member.axes
    if isinstance(section, ISection):
        if not is_parallel(width, across):
            raise NoRule("the rules for an I section have its flanges across the chord")
        return "I section", HollowSection(section.width, section.depth, section.flange_thickness, False)
    if not isinstance(section, HollowSection):
        raise NoRule(f"it is {member.shape}")
    if section.circular:
        return "tube", section
    if not is_parallel(width, across) and not is_parallel(depth, across):
        raise NoRule("it is rolled, so that no wall of it runs along the chord")
    shape: Shape = "box" if chord.section.circular else "tube"
    return shape, section if is_parallel(width, across) else section.turned


def _doubler_under(chord: Chord, name: str, shape: Shape) -> str | None:
    under = chord.neighbours[name] & chord.walls
    if under <= {chord.name}:
        return None
    if len(under) > 1:
        raise NoRule("it stands only partly on a doubler")
    if chord.section.circular or shape != "tube":
        raise NoRule("the rules for a doubler are for hollow braces on a rectangular chord")
    return under.pop()


def _refuse_off_centre(distance: float, under: HollowSection) -> None:
    if abs(distance) > _OFF_CENTRE * under.b:
        raise NoRule(f"it is {abs(distance):.3g} mm to one side of the chord's axis")


def _plate(chord: Chord, name: str) -> Branch:
    plate, along = chord.case.plates[name], chord.axes[0]
    normal, foot = plate.axes[2], chord.foot(name) - chord.origin
    if plate.inside:
        raise NoRule("it is inside the chord")
    if is_parallel(normal, along) and not plate.through:
        return _transverse_plate(chord, name, foot)
    if abs(normal @ along) > SKEW:
        raise NoRule("it cuts through the chord" if plate.through else "it is neither along the chord nor across it")
    outward = unit(np.cross(along, normal))
    under = chord_section(chord, outward)
    _refuse_off_centre(float((np.array(plate.origin) - chord.origin) @ normal), under)
    faces = {}  # the stations of the weld, on each side of the chord that the plate meets
    for side in (1, -1):
        is_on_this_side = side * foot @ outward > 0
        if is_on_this_side.any():
            faces[side] = foot[is_on_this_side] @ along
    if len(faces) != 1 + plate.through:
        raise NoRule("it passes through one wall only" if plate.through else "it stands on two faces of the chord")
    spans = [_unbroken_span(stations) for stations in faces.values()]
    start, stop = max(start for start, _ in spans), min(stop for _, stop in spans)
    if stop - start < plate.thickness:
        raise NoRule("too little of it meets the chord")
    section = HollowSection(plate.thickness, stop - start, plate.thickness, False)
    return _flat(chord, name, "longitudinal plate", section, next(iter(faces)) * outward, (start + stop) / 2)


def _transverse_plate(chord: Chord, name: str, foot: Floats) -> Branch:
    along, thickness = chord.axes[0], chord.case.plates[name].thickness
    radial = foot - np.outer(foot @ along, along)
    roughly = unit(radial.mean(axis=0))
    bearings = np.arctan2(radial @ np.cross(along, roughly), radial @ roughly)
    outward = unit(unit(radial[bearings.argmin()]) + unit(radial[bearings.argmax()]))  # midway between its edges
    if not chord.section.circular:
        faces = np.vstack([chord.axes[1:], -chord.axes[1:]])
        outward = faces[np.argmax(faces @ roughly)]
    under = chord_section(chord, outward)
    if (radial @ outward).min() < max(under.h / 2 - under.outer_radius, 0.0) - 1:
        raise NoRule("it goes round the chord")
    left, right = _unbroken_span(radial @ np.cross(along, outward))
    _refuse_off_centre((left + right) / 2, under)
    section = HollowSection(min(right - left, under.b), thickness, thickness, False)
    return _flat(chord, name, "transverse plate", section, outward, float((foot @ along).mean()))


def _flat(chord: Chord, name: str, shape: Shape, section: HollowSection, outward: Floats, station: float) -> Branch:
    _doubler_under(chord, name, shape)
    face = chord.at(station) + outward * chord_section(chord, outward).h / 2
    is_through = chord.case.plates[name].through
    return Branch(name, shape, section, outward, outward, station, face, station, lean=0.0, is_through=is_through)


def _unbroken_span(places: Floats) -> tuple[float, float]:
    if np.diff(np.sort(places)).max(initial=0.0) > _UNBROKEN:
        raise NoRule("its weld to the chord is interrupted")
    return round(float(places.min()), 2), round(float(places.max()), 2)
