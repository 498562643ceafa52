"""Welded joints of plane trusses, given with their design forces. Tension is positive."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from shelljoint.model.fastenings.brace_weld import WeldedFoot
from shelljoint.model.kinds.gusset import Gusset, GussetPlate, GussetWeld, SlottedBrace  # noqa: F401  (release 0.1's place)
from shelljoint.model.materials import STEEL_MODULUS, Material
from shelljoint.model.materials.tube_steel import usual_fu
from shelljoint.model.options.fatigue import Fatigue, JointAnalysis
from shelljoint.model.options.solvable import AnalysedCase, TubeMeshOptions
from shelljoint.model.options.verifiable import VerifiableWelds
from shelljoint.model.params import Conflict, Length, Modulus, NonNegative
from shelljoint.model.planar.chord_forces import largest_action
from shelljoint.model.planar.description import (
    BraceMember,
    ChordMember,
    HollowJoint,
    Layout,
    Sides,
    Spacing,
    spacing_problems,
    wall_problems,
)
from shelljoint.model.planar.frame_members import Chord, LoadedBrace, pair_problems
from shelljoint.model.planar.joint_ratios import Ratios, chord_stress_ratio, joint_ratios
from shelljoint.model.planar.member_lengths import LengthFactors, end_problems
from shelljoint.model.sections.tubes import (
    ChordStress,
    Code,
    Force,
    Hollow,
    Moment,
    PartialFactor,
    code_problems,
    default_code,
)

Offset = Annotated[float, Field(ge=-10_000, le=10_000), "mm"]

_LAYOUTS: dict[str, Layout] = {"k-joint": "K", "t-joint": "Y", "x-joint": "X"}


class BentChord(Chord):
    moment_left: Moment = 0.0
    """The chord's moment at the node, on the left side. `positive_chord_moment` gives its sign convention."""
    moment_right: Moment = 0.0
    """The chord's moment at the node, on the right side."""
    load: Annotated[Force, "N"] = 0.0
    """A force across the chord at the node, on the face opposite the braces. A hanger's pull counts as tension, and a
    purlin's weight as compression. An `x-joint` cannot have one."""
    load_length: Length | None = None
    """The length of chord on which `load` bears. Without it, the design check does not cover the wall under the load,
    and the finite-element model uses the footprint of brace 1."""
    shear_left: Annotated[Force | None, "N"] = None
    """The chord's shear on the left side; its sign is ignored. If only one side's shear is given, the other side takes
    the rest. If neither is, each side takes half, or the continuous side takes all if the other has an open end."""
    shear_right: Annotated[Force | None, "N"] = None
    """The chord's shear on the right side, as for `shear_left`."""
    end_distance_left: Annotated[NonNegative | None, "mm"] = None
    """The distance from the nearest brace's foot to an open end of the chord on the left. Leave it out if the chord is
    continuous or has a cap plate. The finite-element model needs at least half of the chord's larger outside
    dimension."""
    end_distance_right: Annotated[NonNegative | None, "mm"] = None
    """The distance to an open end on the right, as for `end_distance_left`."""

    @property
    def sides(self) -> Sides:
        return [(self.force_left, self.moment_left), (self.force_right, self.moment_right)]


class WeldedBrace(WeldedFoot, LoadedBrace):
    moment: Moment = 0.0
    """The in-plane moment that the brace applies at the chord's face. It is positive anticlockwise, with the braces
    drawn above the chord and brace 1 leaning to the left."""
    moment_out_of_plane: Moment = 0.0
    """The out-of-plane moment at the chord's face. Moments of the same sign tip two braces to the same side."""


class WeldedJoint(VerifiableWelds, AnalysedCase):
    code: Code | None = None
    """The design code: `"cidect"` (the first editions of Design Guides 1 and 3), `"en1993"` (EN 1993-1-8:2005) or, by
    default, `"both"` (the worse of the two). A circular chord also takes `"cidect-2008"` and `"en1993-2024"`."""
    chord_stress: ChordStress = "preload"
    """How `"cidect"` takes a circular chord's stress: `"preload"` uses the less compressed side's force and the larger
    moment; `"compressed-side"` uses the more compressed side's force and moment, and can be less safe."""
    gamma_M5: PartialFactor = 1.0
    """The partial factor on the resistances of the joint, but not on those of the members or welds. The `load_factor`
    of `shelljoint run` does not include it."""
    positive_force: Literal["tension", "compression"] = "tension"
    """Whether `"tension"` or `"compression"` is positive, in the axial forces and in `chord.load`."""
    positive_chord_moment: Literal["compresses-brace-face", "stretches-brace-face"] = "compresses-brace-face"
    """What a positive chord moment does to the face that carries brace 1: `"compresses-brace-face"` or
    `"stretches-brace-face"`."""
    E: Modulus = STEEL_MODULUS
    """The elastic modulus of all the tubes. If the chord's grade has its own modulus, that is the default. The design
    check uses it only for buckling and for the limits of slenderness."""
    Et: Annotated[float, Field(ge=0, le=20_000), "MPa"] | None = None
    """The slope at which the steel of the finite-element model hardens, up to `fu`. By default, E / 100."""
    mesh: TubeMeshOptions = TubeMeshOptions()
    length_factors: LengthFactors = LengthFactors()
    """Factors on the member lengths that the program chooses for the finite-element model."""
    load: JointAnalysis | None = None
    """The type of analysis. The forces themselves are given with the members."""
    fatigue: Fatigue | None = None
    """The S-N curve and the stress cycles, for the fatigue damage under `load.analysis = "hot-spots"`."""
    chord: BentChord
    """The chord, with its forces on each side of the node. A circular chord takes circular braces only."""
    brace1: WeldedBrace
    """The brace that leans to the left, with its forces. They may have either sign, or be zero. In an `x-joint`, an
    equal brace with the same forces stands in line on the far side of the chord."""

    @property
    def braces(self) -> dict[str, WeldedBrace]:
        return {"brace1": self.brace1}

    @property
    def description(self) -> HollowJoint:
        """The joint in the sign convention of model.planar.description, whichever convention the case uses."""
        braces = {name: self._brace(table) for name, table in self.braces.items()}
        return HollowJoint(_LAYOUTS[self.kind], self._chord(), braces, limits=self.applied_limits).without_noise()

    @property
    def _force_sign(self) -> int:
        return 1 if self.positive_force == "tension" else -1

    def _tube(self, table: Hollow) -> dict[str, Any]:
        Et = self.E / 100 if self.Et is None else self.Et
        steel = Material(E=self.E, fy=table.fy, Et=Et, fu=table.fu or usual_fu(table.fy))
        return vars(table.section) | {"steel": steel, "fy": table.fy, "is_fu_assumed": table.fu is None}

    def _chord(self) -> ChordMember:
        table = self.chord
        moment_sign = 1 if self.positive_chord_moment == "compresses-brace-face" else -1
        left, right = (shear and abs(shear) for shear in (table.shear_left, table.shear_right))
        return ChordMember(
            **self._tube(table),
            catalogue_area=table.area,
            sides=[(self._force_sign * N, moment_sign * M) for N, M in table.sides],
            load=self._force_sign * table.load,
            load_length=table.load_length,
            shears=(left, right),
            end_distances=(table.end_distance_left, table.end_distance_right),
        )

    def _brace(self, table: WeldedBrace) -> BraceMember:
        return BraceMember(
            **self._tube(table),
            angle=table.angle,
            weld=table.weld,
            is_butt_welded=table.is_butt_welded,
            force=self._force_sign * table.force,
            moment=table.moment,
            moment_out_of_plane=table.moment_out_of_plane,
        )

    def ratios(self) -> Ratios:
        chord = self._chord()
        n = chord_stress_ratio(chord.A, chord.W, chord.fy, chord.sides)
        return joint_ratios(chord, self.brace1.b, self.brace1.thickness, n)

    def resolved(self) -> Self:
        return self.with_defaults(code=default_code(self.chord.circular, _LAYOUTS[self.kind]))

    def problems(self) -> Iterator[Conflict]:
        yield from code_problems(self.code, self.chord_stress, self.chord.circular, _LAYOUTS[self.kind])
        if self.kind == "x-joint" and self.chord.load:
            yield Conflict("chord.load", 'the far brace stands on that face; for one brace and a load, use "t-joint"')
        for key, brace in self.braces.items():
            if self.chord.circular and not brace.circular:
                yield Conflict(f"{key}.width", "a circular chord takes circular braces only")
            elif brace.b > self.chord.b:
                size = "diameter" if brace.circular else "width"
                yield Conflict(f"{key}.{size}", f"{brace.b:g} is wider than the chord ({self.chord.b:g})")

    def solving_problems(self) -> Iterator[Conflict]:
        joint = self.description
        for name, tube in joint.members.items():
            found = wall_problems(tube, self.braces[name].weld if name in self.braces else 0.0)
            yield from (Conflict(f"{name}.{problem.key}", problem.cause) for problem in found)
        if largest_action(joint):
            yield from end_problems(joint)
        else:
            yield Conflict("brace1.force", "every force and moment is zero, so the joint has no load to resist")
        if joint.layout == "K":
            yield from spacing_problems(self._spacing_key, joint.gap, *self.braces.values())
        if self.output.measured_points:
            yield Conflict("output.measured", 'this kind gives a load factor; compare a test with kind = "tubular"')

    @property
    def _spacing_key(self) -> str:
        return "gap" if getattr(self, "gap", None) is not None else "eccentricity"


class SingleBraceJoint(WeldedJoint):
    """A T or Y joint, or an X joint, which has an equal brace in line on the far side of the chord."""

    kind: Literal["t-joint", "x-joint"] = "t-joint"


class KJoint(WeldedJoint):
    kind: Literal["k-joint"] = "k-joint"
    gap: Offset | None = None
    """The gap between the toes of the braces; a negative gap is the length by which brace 1 overlaps brace 2. Give
    either this or `eccentricity`. The finite-element model needs a gap of at least 1 mm, or an overlap of 20 to 110
    %."""
    eccentricity: Offset | None = None
    """The distance from the chord's axis to the point where the braces' axes meet, positive away from the braces. Give
    either this or `gap`."""
    hidden_toe: Literal["welded", "unwelded"] | None = None
    """In an overlap, whether the hidden toe of brace 2 is `"welded"` (the default) or `"unwelded"`."""
    classification: Literal["shares", "k-only"] = "shares"
    """`"shares"` splits each brace's force into K, Y and X shares for the design check. `"k-only"` checks one brace in
    tension and one in compression wholly as a K joint, and reports a broken limit of validity if their forces across
    the chord differ by over 20 %."""
    brace2: WeldedBrace
    """The brace that leans to the right, with its forces."""

    @property
    def braces(self) -> dict[str, WeldedBrace]:
        return {"brace1": self.brace1, "brace2": self.brace2}

    @property
    def description(self) -> HollowJoint:
        geometry = self.chord.h, self.brace1.slant, self.brace2.slant
        if self.gap is not None:
            spacing = Spacing.of_gap(self.gap, *geometry)
        else:
            spacing = Spacing.of_eccentricity(self.eccentricity or 0.0, *geometry)
        return replace(super().description, brace2_spacing=spacing, hidden_toe_welded=self.hidden_toe != "unwelded")

    @property
    def spacing(self) -> tuple[float, float]:
        """The gap and the eccentricity in mm."""
        return self.description.spacing[:2]

    @property
    def overlap(self) -> float:
        return self.description.overlap

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        yield from pair_problems(self.brace1, self.brace2)
        if (self.gap is None) == (self.eccentricity is None):
            yield Conflict("gap", "give either gap (negative for an overlap) or eccentricity")
        elif self.hidden_toe and not self.overlap:
            yield Conflict("hidden_toe", "only an overlap, which is a gap below zero, hides a toe")
