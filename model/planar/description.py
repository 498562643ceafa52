"""The one description of a welded hollow-section joint, which the mesher and the checks read.

A joint in a test rig (model.kinds.rig_joint) and one with the forces of a frame analysis (model.kinds.frame_joint) both
resolve to it.

x runs along the chord and y towards the braces. Brace 1's axis crosses the chord's axis at the origin and leans
towards -x; brace 2 leans towards +x, the "right" end. Units are N, mm, MPa and degrees, and tension is positive.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Protocol, Self

from shelljoint.model.materials import Material
from shelljoint.model.materials.tube_steel import stated_fu, usual_fu
from shelljoint.model.options.limits import Limits
from shelljoint.model.params import Conflict
from shelljoint.model.sections.tube_properties import HollowSection

RIGID = math.inf
_OVERLAPS = 0.2, 1.1  # that can be meshed; the codes cover 0.25 to 1
_NEGLIGIBLE = 1e-6  # of the largest action; a frame analysis leaves such noise where it means zero
_STEEPEST_PAIR = 160  # degrees; nearer to parallel, one brace runs far along the other

Layout = Literal["K", "Y", "X"]  # K stands for N as well, and Y for T
Action = Literal["compression", "tension", "moment", "out-of-plane-moment"]
Sides = list[tuple[float, float]]  # the chord's force and moment, left and right of a joint
Springs = tuple[float, float, float]  # along a tube and across it in N/mm, and turning in the plane in N·mm/rad


@dataclass(frozen=True)
class Slant:
    """How a brace of depth `h` meets the chord."""

    h: float
    angle: float

    @property
    def sin(self) -> float:
        return math.sin(math.radians(self.angle))

    @property
    def cos(self) -> float:
        return math.cos(math.radians(self.angle))

    @property
    def footprint(self) -> float:
        """The length that the brace covers along the chord."""
        return self.h / self.sin

    def toe(self, h0: float) -> float:
        """Return the distance along a chord of depth h0, from where the two axes cross to the brace's toe."""
        return (self.h - h0 * self.cos) / (2 * self.sin)

    def heel(self, h0: float) -> float:
        return self.footprint - self.toe(h0)


class Spacing(NamedTuple):
    """Where brace 2 stands. Any one of these fixes the others."""

    gap: float  # between the toes; negative where brace 1 overlaps brace 2
    eccentricity: float  # from the chord's axis to where the braces' axes meet, positive away from the braces
    offset: float  # the x at which brace 2's axis crosses the chord's axis

    @classmethod
    def of_gap(cls, gap: float, h0: float, one: Slant, two: Slant) -> Self:
        offset = gap + (one.toe(h0) + two.toe(h0))
        return cls(gap, offset * _eccentricity_per_offset(one, two), offset)

    @classmethod
    def of_eccentricity(cls, eccentricity: float, h0: float, one: Slant, two: Slant) -> Self:
        offset = eccentricity / _eccentricity_per_offset(one, two)
        return cls(offset - (one.toe(h0) + two.toe(h0)), eccentricity, offset)

    def overlap(self, one: Slant) -> float:
        """Return the share of brace 1's footprint that lies on brace 2."""
        return max(0.0, -self.gap / one.footprint)


class _Brace(Protocol):
    @property
    def b(self) -> float: ...
    @property
    def slant(self) -> Slant: ...


def spacing_problems(key: str, gap: float, brace1: _Brace, brace2: _Brace) -> Iterator[Conflict]:
    """Yield why a K joint with this gap cannot be meshed."""
    one = brace1.slant
    overlap = -gap / one.footprint
    least, most = _OVERLAPS
    if 0 <= gap < 1:
        yield Conflict(key, f"a gap of {gap:.3g} is below 1 mm; lengths are in mm, and an overlap is negative")
    elif gap < 0 and not least - 1e-9 <= overlap <= most + 1e-9:
        # Print enough decimals that the rounded overlap is outside the range too.
        digits = next(n for n in range(17) if not 100 * least <= round(100 * overlap, n) <= round(100 * most))
        yield Conflict(
            key,
            f"a gap of {gap:.4g} is an overlap of {100 * overlap:.{digits}f} % of brace1's footprint; the model covers "
            f"{100 * least:.0f} to {100 * most:.0f} %, which is a gap of {-least * one.footprint:.1f} to "
            f'{-most * one.footprint:.1f}; kind = "joint" takes any overlap',
        )
    elif gap < 0 and one.angle + brace2.slant.angle > _STEEPEST_PAIR:
        yield Conflict(key, f"braces overlap only if their angles add up to {_STEEPEST_PAIR}° at most")
    elif gap < 0 and brace1.b > brace2.b:
        yield Conflict(key, "brace1 overlaps brace2, and so cannot be the wider one; exchange the braces")


def wall_problems(tube: HollowSection, weld: float = 0.0) -> Iterator[Conflict]:
    """Yield why a tube cannot be meshed."""
    smallest, t = min(tube.b, tube.h), tube.thickness
    if tube.circular and smallest < 5 * t:
        yield Conflict("thickness", f"{t:g} is over a fifth of the diameter, too thick for a shell model")
    elif not tube.circular and smallest < 6 * t:
        yield Conflict("thickness", f"{t:g} is over a sixth of the tube's size, too thick for a shell model")
    if weld > 3 * t:
        yield Conflict("weld", f"a leg of {weld:g} is over three times the wall's thickness")


def _eccentricity_per_offset(one: Slant, two: Slant) -> float:
    between = math.sin(math.radians(one.angle + two.angle))
    return one.sin * two.sin / max(between, 1e-9)  # parallel axes meet very far away


@dataclass(frozen=True, kw_only=True)
class Member(HollowSection):
    steel: Material
    fy: float  # for the design checks, which may take a nominal value
    length: float = math.inf  # the whole chord's, or a brace's from the chord's axis; a frame's members go on
    yield_length: float = math.inf  # from the feet; beyond it the model's steel is elastic
    is_fu_assumed: bool = False  # the steel's fu was filled in, since the case gives fy alone

    @property
    def fu(self) -> float:
        return stated_fu(self.steel) or usual_fu(self.steel.yield_stress)


@dataclass(frozen=True, kw_only=True)
class ChordMember(Member):
    catalogue_area: float | None = None
    sides: Sides = field(default_factory=list)  # from a frame analysis; in a rig they follow from the ends
    load: float = 0.0  # across it at the node, on the face opposite the braces; a hanger's pull is positive
    load_length: float | None = None  # along the chord, on which that load bears
    shears: tuple[float | None, float | None] = (None, None)  # their sizes, left and right, where they are given
    end_distances: tuple[float | None, float | None] = (None, None)  # from the nearest foot to an open end
    signed_shears: tuple[float, float] | None = None  # in equilibrium; on the joint, positive towards the braces
    start: float | None = None  # the x of its left end, unless its middle is at the origin

    @property
    def span(self) -> tuple[float, float]:
        start = -self.length / 2 if self.start is None else self.start
        return start, start + self.length

    @property
    def A(self) -> float:
        return self.catalogue_area or super().A


@dataclass(frozen=True, kw_only=True)
class BraceMember(Member, Slant):
    weld: float = 0.0  # leg of the fillet; 0 for a butt weld, or one that is not given
    is_butt_welded: bool = False
    force: float = 0.0  # from a frame analysis
    moment: float = 0.0  # on the chord's face; positive anticlockwise, with brace 1 above and on the left
    moment_out_of_plane: float = 0.0  # on the chord's face; positive if it tips the brace towards +z

    @property
    def across(self) -> float:
        """The part of its force that acts across the chord."""
        return self.force * self.sin


@dataclass(frozen=True)
class CornerPlate:
    """A square plate on a tube's end, which is held at its corners."""

    width: float
    thickness: float
    bearing: bool  # it bears on the frame, so it cannot move along the tube


@dataclass(frozen=True)
class HeldEnd:
    """The stiffness of an end's support, from 0 to RIGID. A plate's is an estimate, for frames of beams."""

    along: float = RIGID
    across: float = RIGID
    turning: float = RIGID
    plate: CornerPlate | None = None

    @property
    def springs(self) -> Springs:
        return self.along, self.across, self.turning

    @property
    def slides(self) -> bool:
        return not self.along

    @property
    def is_fixed(self) -> bool:
        return self == HeldEnd()


@dataclass(frozen=True)
class HollowJoint:
    """Either the members carry given forces, or else their ends are supported and `action` loads brace 1."""

    layout: Layout
    chord: ChordMember
    braces: dict[str, BraceMember]  # brace1, and brace2 of a K joint
    brace2_spacing: Spacing | None = None
    ends: dict[str, HeldEnd] = field(default_factory=dict)  # chord_left, chord_right and each brace's
    chord_preload: float = 0.0  # at each end of the chord that slides
    action: Action = "compression"
    hidden_toe_welded: bool = True  # brace 2's toe, under an overlap
    limits: Limits = field(default_factory=Limits)  # of the finite elements' resistance

    @property
    def members(self) -> dict[str, Member]:
        return {"chord": self.chord, **self.braces}

    @property
    def brace1(self) -> BraceMember:
        return self.braces["brace1"]

    @property
    def brace2(self) -> BraceMember:
        return self.braces["brace2"]

    @property
    def E(self) -> float:
        return self.chord.steel.E

    @property
    def spacing(self) -> Spacing:
        assert self.brace2_spacing, "only a K joint has one"
        return self.brace2_spacing

    @property
    def gap(self) -> float:
        """Between the braces' toes; 0 beside a single brace."""
        return self.brace2_spacing.gap if self.brace2_spacing else 0.0

    @property
    def overlap(self) -> float:
        return self.brace2_spacing.overlap(self.brace1) if self.brace2_spacing else 0.0

    @property
    def is_bent(self) -> bool:
        """A rig's action is a moment."""
        return self.action in ("moment", "out-of-plane-moment")

    def with_actions(self, change: Callable[[float, float], float]) -> Self:
        """Return the joint with each action replaced by `change(action, arm)`.

        A moment divided by its arm can be compared with a force, whose arm is 1.
        """
        chord = self.chord
        left, right = chord.shears
        chord = replace(
            chord,
            sides=[(change(N, 1.0), change(M, chord.h / 2)) for N, M in chord.sides],
            load=change(chord.load, 1.0),
            shears=(left and change(left, 1.0), right and change(right, 1.0)),
        )
        braces = {
            name: replace(
                brace,
                force=change(brace.force, 1.0),
                moment=change(brace.moment, brace.h / 2),
                moment_out_of_plane=change(brace.moment_out_of_plane, brace.b / 2),
            )
            for name, brace in self.braces.items()
        }
        return replace(self, chord=chord, braces=braces)

    def scaled(self, factor: float) -> Self:
        """Return the joint with all of its given actions multiplied."""
        return self.with_actions(lambda action, _: factor * action)

    def without_noise(self) -> Self:
        """Return the joint with zero for each action that is negligible beside the largest."""
        sizes = [abs(self.chord.load), *(shear or 0.0 for shear in self.chord.shears)]
        sizes += [max(abs(N), 2 * abs(M) / self.chord.h) for N, M in self.chord.sides]
        for brace in self.braces.values():
            sizes += [abs(brace.force), 2 * abs(brace.moment) / brace.h, 2 * abs(brace.moment_out_of_plane) / brace.b]
        least = _NEGLIGIBLE * max(sizes)
        return self.with_actions(lambda action, arm: action if abs(action) > least * arm else 0.0)

    def foot_reach(self, name: str) -> float:
        """Return how far along a brace, from the chord's axis, the welds on it reach."""
        brace = self.braces[name]
        heel = (self.chord.h + brace.h * brace.cos) / (2 * brace.sin)
        if not self.overlap:
            return heel
        other = self.brace2 if name == "brace1" else self.brace1
        between = max(math.sin(math.radians(brace.angle + other.angle)), 1e-9)
        toe = heel - brace.h * brace.cos / brace.sin
        top_of_overlap = toe - self.gap * other.sin / between
        return max(heel, top_of_overlap)

    @property
    def sliding_chord_ends(self) -> list[str]:
        return [end for end in ("chord_left", "chord_right") if self.ends[end].slides]
