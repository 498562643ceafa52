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
    moment_right: Moment = 0.0
    load: Annotated[Force, "N"] = 0.0  # across it, on the face opposite the braces; a hanger's pull is positive
    load_length: Length | None = None
    shear_left: Annotated[Force | None, "N"] = None  # only the size counts
    shear_right: Annotated[Force | None, "N"] = None
    end_distance_left: Annotated[NonNegative | None, "mm"] = None  # from the nearest brace's foot to an open end
    end_distance_right: Annotated[NonNegative | None, "mm"] = None

    @property
    def sides(self) -> Sides:
        return [(self.force_left, self.moment_left), (self.force_right, self.moment_right)]


class WeldedBrace(WeldedFoot, LoadedBrace):
    moment: Moment = 0.0  # at the chord's face; model.hollow_joint has the signs
    moment_out_of_plane: Moment = 0.0


class WeldedJoint(VerifiableWelds, AnalysedCase):
    code: Code | None = None
    chord_stress: ChordStress = "preload"
    gamma_M5: PartialFactor = 1.0
    positive_force: Literal["tension", "compression"] = "tension"
    positive_chord_moment: Literal["compresses-brace-face", "stretches-brace-face"] = "compresses-brace-face"
    E: Modulus = STEEL_MODULUS
    Et: Annotated[float, Field(ge=0, le=20_000), "MPa"] | None = None  # for the FE model alone; E / 100 if left out
    mesh: TubeMeshOptions = TubeMeshOptions()
    length_factors: LengthFactors = LengthFactors()
    load: JointAnalysis | None = None
    fatigue: Fatigue | None = None
    chord: BentChord
    brace1: WeldedBrace

    @property
    def braces(self) -> dict[str, WeldedBrace]:
        return {"brace1": self.brace1}

    @property
    def description(self) -> HollowJoint:
        """The joint in the signs of model.hollow_joint, whichever the case has."""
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
    """A T or Y joint, or an X joint, whose brace goes on from the chord's other side."""

    kind: Literal["t-joint", "x-joint"] = "t-joint"


class KJoint(WeldedJoint):
    kind: Literal["k-joint"] = "k-joint"
    gap: Offset | None = None  # negative where brace 1 overlaps brace 2
    eccentricity: Offset | None = None
    hidden_toe: Literal["welded", "unwelded"] | None = None  # brace 2's, under an overlap; welded if left out
    classification: Literal["shares", "k-only"] = "shares"  # the theses check any opposed braces as a K joint
    brace2: WeldedBrace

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
