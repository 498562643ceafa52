"""The case file of a welded joint of hollow sections in a test rig: T, Y, X, K and N joints."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field

from shelljoint.model.fastenings.brace_weld import WeldedFoot
from shelljoint.model.notices import Notice
from shelljoint.model.options.fatigue import Fatigue, WeldAnalysis
from shelljoint.model.options.solvable import SolvableCase, TubeMeshOptions
from shelljoint.model.params import (
    Angle,
    Conflict,
    Length,
    Params,
    Positive,
    Strength,
    Thickness,
    unknown_materials,
)
from shelljoint.model.planar.description import (
    RIGID,
    Action,
    BraceMember,
    ChordMember,
    CornerPlate,
    HeldEnd,
    HollowJoint,
    Slant,
    Spacing,
    spacing_problems,
    wall_problems,
)
from shelljoint.model.planar.joint_ratios import Ratios, joint_ratios
from shelljoint.model.sections.tubes import ChordStress, Code, PartialFactor, Walled, code_problems
from shelljoint.model.unit_hints import metres_hint

_NEGLIGIBLE_STRESS = 1e-4  # MPa
_SPAN_DEPTHS = 20.0  # a usual span of a beam


class Tube(Walled):
    length: Length
    """The whole length of the chord, or the length of a brace along its axis from the chord's axis."""
    material: str = "steel"
    """The name of a `[materials]` table, or a steel grade from the catalogue, such as `"S355"`."""

    @property
    def radius(self) -> float:
        return self.section.radius

    @property
    def area(self) -> float:
        return self.section.A

    @property
    def inertia(self) -> float:
        return self.section.I

    @property
    def fillet(self) -> float:
        return 0.0

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        if self.b:
            yield from wall_problems(self.section, self.fillet)


class Brace(WeldedFoot, Tube):
    angle: Angle
    """The angle between the brace and the chord, from 15 to 90."""

    @property
    def slant(self) -> Slant:
        return Slant(self.h, self.angle)

    @property
    def fillet(self) -> float:
        return self.weld


class FirstBrace(Brace):
    through: bool = False
    """Makes an X joint: an equal brace stands in line on the far side of the chord, and carries the same load."""


class Support(Params):
    """The restraint at the end of one member."""

    type: Literal["fixed", "pinned", "roller", "springs", "plate"] = "fixed"
    """`"fixed"`; `"pinned"`, which can rotate; `"roller"`, which can also slide along the tube; `"springs"`; or
    `"plate"`, an elastic square end plate that is supported at its corners."""
    slides: bool = False
    """Frees the end along its tube. Set it to compare a joint with and without a chord preload."""
    axial: Positive | None = None
    """For `"springs"`, the stiffness along the tube. Rigid by default."""
    transverse: Positive | None = None
    """For `"springs"`, the stiffness across the tube. Rigid by default."""
    rotational: Positive | None = None
    """For `"springs"`, the rotational stiffness in the plane of the joint. Rigid by default."""
    width: Length | None = None
    """For `"plate"`, the side of the square between the supported corners."""
    thickness: Thickness | None = None
    """For `"plate"`, the thickness of the plate."""
    bearing: bool = False
    """For `"plate"`, whether the plate bears on the test frame, so that it cannot move along the tube."""

    def problems(self) -> Iterator[Conflict]:
        owners = {"springs": ("axial", "transverse", "rotational"), "plate": ("width", "thickness", "bearing")}
        for owner, keys in owners.items():
            if self.type != owner:
                yield from (Conflict(key, f'applies only with type = "{owner}"') for key in keys if getattr(self, key))
        if self.type == "plate":
            yield from (
                Conflict(key, "a plate needs it") for key in ("width", "thickness") if getattr(self, key) is None
            )
        if self.type == "springs" and not (self.axial or self.transverse or self.rotational):
            yield Conflict("type", "springs need at least one of axial, transverse and rotational")
        if self.slides and self.axial:
            yield Conflict("slides", "an end with an axial spring cannot also slide; remove one of them")

    @property
    def is_free_along(self) -> bool:
        return self.slides or self.type == "roller"

    @property
    def is_free_to_turn(self) -> bool:
        return self.type in ("pinned", "roller")


def _named_support(value: Any) -> Any:
    return {"type": value} if isinstance(value, str) else value


End = Annotated[Support, BeforeValidator(_named_support)]


class Supports(Params):
    chord_left: End = Support()
    """The support of the chord's left end, fixed by default. `"pinned"` is short for `{ type = "pinned" }`."""
    chord_right: End = Support()
    """The support of the chord's right end, fixed by default."""
    brace2: End = Support()
    """The support of the end of brace 2, fixed by default."""
    brace1: Literal["guided", "pinned", "free"] = "guided"
    """The loaded end: `"guided"` can neither sway nor rotate, `"pinned"` can rotate, and `"free"` can do both. Under a
    moment the end is always free."""


class TubularLoad(Params):
    analysis: WeldAnalysis = "collapse"
    """`"collapse"` finds the resistance. `"hot-spots"` is a linear analysis for the stresses at the weld toes, the
    stress concentration factors and the fatigue damage."""
    action: Action = "compression"
    """The action on brace 1: `"compression"`, `"tension"`, `"moment"` (in the plane) or `"out-of-plane-moment"`."""
    displacement: Annotated[float, Field(ge=0.01)] | None = None
    """The travel of brace 1 at which the run ends; in an X joint, that of both ends together. By default, the run stops
    at 1.5 times the deformation limit, 10 % below a peak, or after a member has failed."""
    rotation: Annotated[float, Field(ge=1, le=300), "mrad"] | None = None
    """Replaces `displacement` under a moment: the rotation of the joint itself at which the run ends."""
    chord_preload: float = 0.0
    """An axial force at each end of the chord that slides, with tension positive. If neither end slides, the left end
    is released, with a warning."""


class YieldCriterion(Params):
    """The side-wall region under brace 1 in which the first principal stress is watched (Vieira, 2007)."""

    threshold: Strength | None = None
    """The first principal stress that defines the yield load. By default, the chord's yield stress."""
    half_length: Positive | None = None
    """The reach of the region along the chord, on each side of brace 1's centre. By default, d1 / 2."""
    height: Positive | None = None
    """The height of the region above the chord's axis. By default, d0 / 4."""


class BraceFrame(Params):
    """Where brace 1 stands in a frame, for the class of its joint under a moment."""

    span: Annotated[float, Field(ge=200, le=200_000), "mm"] | None = None
    """The span of brace 1 as a beam. By default, 20 times its depth."""
    braced: bool = True
    """Whether the frame is braced. A rigid joint needs 8 EI / span if it is, and 25 EI / span if it is not."""


class TubularDesign(Params):
    """Inputs of the design check alone."""

    fy: Strength | None = None
    """The chord's yield stress in the check. By default, that of the chord's material."""
    supports: Literal["case", "fixed"] = "case"
    """The supports from which the check finds the member forces: `"case"` for those of the case, or `"fixed"`."""
    code: Code | None = None
    """The design code: `"cidect"` (the first editions of Design Guides 1 and 3), `"en1993"` (EN 1993-1-8:2005) or, by
    default, `"both"` (the worse of the two). A circular chord also takes `"cidect-2008"` and `"en1993-2024"`."""
    chord_stress: ChordStress = "preload"
    """How `"cidect"` takes a circular chord's stress: `"preload"` uses the less compressed side's force and the larger
    moment; `"compressed-side"` uses the more compressed side's force and moment, and can be less safe."""
    gamma_M5: PartialFactor = 1.0
    """The partial factor on the resistances of the joint, but not on those of the members or welds."""


class TubularJoint(SolvableCase):
    kind: Literal["tubular"] = "tubular"
    gap: float | None = None
    """The gap between the outer surfaces of two braces, on the chord's crown. A negative gap is the length by which
    brace 1 overlaps brace 2: 20 to 110 % of the footprint of brace 1, which must not be the wider brace."""
    hidden_toe: Literal["welded", "unwelded"] | None = None
    """In an overlap, whether the hidden toe of brace 2 is `"welded"` (the default) or `"unwelded"`."""
    symmetry: Literal["half", "full"] = "half"
    """`"half"` models one side of the joint's plane. `"full"` lets the joint sway out of its plane, and takes over
    twice as long. An out-of-plane moment always uses the full model."""
    mesh: TubeMeshOptions = TubeMeshOptions()
    chord: Tube
    """The chord. A circular chord takes circular braces only."""
    brace1: FirstBrace
    """The loaded brace. It leans to the left, and its axis meets the chord's at mid-length."""
    brace2: Brace | None = None
    """The second brace of a K or N joint. It leans to the right, and its end is supported."""
    supports: Supports = Supports()
    """The restraint at the end of each member."""
    load: TubularLoad = TubularLoad()
    """The action on brace 1, the preload in the chord, and the type of analysis."""
    criterion: YieldCriterion = YieldCriterion()
    """The stress and the region of the chord's side wall that define `yield_load_kN`. It is seldom needed."""
    frame: BraceFrame = BraceFrame()
    """The frame in which brace 1 is a beam. It is used only to classify the joint's stiffness under a moment."""
    design: TubularDesign = TubularDesign()
    """Settings of the design check. They do not change the finite-element model."""
    fatigue: Fatigue | None = None
    """The S-N curve and the stress cycles, for the fatigue damage under `load.analysis = "hot-spots"`."""

    @property
    def braces(self) -> dict[str, Brace]:
        return {"brace1": self.brace1} | ({"brace2": self.brace2} if self.brace2 else {})

    @property
    def description(self) -> HollowJoint:
        def tube(table: Tube, fy: float | None = None) -> dict[str, Any]:
            steel = self.materials[table.material]
            return vars(table.section) | {"steel": steel, "fy": fy or steel.yield_stress, "length": table.length}

        single_brace_layout: Literal["X", "Y"] = "X" if self.brace1.through else "Y"
        return HollowJoint(
            layout="K" if self.brace2 else single_brace_layout,
            chord=ChordMember(**tube(self.chord, self.design.fy)),
            braces={
                name: BraceMember(**tube(b), angle=b.angle, weld=b.weld, is_butt_welded=b.is_butt_welded)
                for name, b in self.braces.items()
            },
            brace2_spacing=self._spacing if self.brace2 else None,
            ends={end: self._held_end(end) for end in ("chord_left", "chord_right", *self.braces)},
            chord_preload=self.chord_preload,
            action=self.load.action,
            hidden_toe_welded=self.hidden_toe != "unwelded",
            limits=self.applied_limits,
        )

    @property
    def _spacing(self) -> Spacing:
        assert self.brace2 is not None and self.gap is not None
        return Spacing.of_gap(self.gap, self.chord.h, self.brace1.slant, self.brace2.slant)

    @property
    def brace2_offset(self) -> float:
        return self._spacing.offset

    @property
    def eccentricity(self) -> float:
        return self._spacing.eccentricity

    @property
    def is_bent(self) -> bool:
        return self.load.action in ("moment", "out-of-plane-moment")

    @property
    def is_half(self) -> bool:
        """A moment out of the plane has no symmetry, whatever the case asks for."""
        return self.symmetry == "half" and self.load.action != "out-of-plane-moment"

    @property
    def chord_preload(self) -> float:
        """The preload in N. One as small as a rounding error counts as zero, so that it releases no support."""
        return self.load.chord_preload if abs(self.load.chord_preload) > _NEGLIGIBLE_STRESS * self.chord.area else 0.0

    @property
    def preload_frees_left_end(self) -> bool:
        """A preload needs an end that slides. If the case gives the chord none, the left end is made to."""
        held = not (self.supports.chord_left.is_free_along or self.supports.chord_right.is_free_along)
        return held and bool(self.chord_preload)

    def slides(self, end: str) -> bool:
        """Tell whether chord_left, chord_right or brace2 is free along its tube."""
        support: Support = getattr(self.supports, end)
        return support.is_free_along or (end == "chord_left" and self.preload_frees_left_end)

    def _held_end(self, end: str) -> HeldEnd:
        if end == "brace1":  # free along its tube, to take the load
            guidance = "free" if self.is_bent else self.supports.brace1
            return HeldEnd(0.0, 0.0 if guidance == "free" else RIGID, RIGID if guidance == "guided" else 0.0)
        support: Support = getattr(self.supports, end)
        along, across, turning = (k or RIGID for k in (support.axial, support.transverse, support.rotational))
        plate = None
        if support.width and support.thickness:
            plate = CornerPlate(support.width, support.thickness, support.bearing)
        if plate and not plate.bearing:
            # Each corner of the plate is a right-angled wedge that cantilevers from the tube.
            tube = self.braces.get(end, self.chord)
            reach = plate.width / math.sqrt(2) - tube.radius
            corner = self.materials[tube.material].E * plate.thickness**3 / (3 * reach**2)
            along, turning = 4 * corner, corner * plate.width**2
        along = 0.0 if self.slides(end) else along
        turning = 0.0 if support.is_free_to_turn else turning
        return HeldEnd(along, across, turning, plate)

    def ratios(self) -> Ratios:
        """In a rig n is that of the preload alone, since the rest of the chord's stress grows with the load."""
        n = self.chord_preload / (self.chord.area * self.materials[self.chord.material].yield_stress)
        return joint_ratios(self.chord.section, self.brace1.b, self.brace1.thickness, n)

    def support_warnings(self) -> list[Notice]:
        if not self.preload_frees_left_end:
            return []
        return [
            Notice(
                "load.chord_preload makes the chord's left end slide, which it does not without a preload. To compare "
                'the two on the same supports, set supports.chord_left.slides = true, or make an end a "roller".',
                code="model-option",
            )
        ]

    def resolved(self) -> Self:
        criterion = self.criterion.with_defaults(
            threshold=self.materials[self.chord.material].yield_stress,
            half_length=self.brace1.h / 2,
            height=self.chord.h / 4,
        )
        frame = self.frame.with_defaults(span=_SPAN_DEPTHS * self.brace1.h) if self.is_bent else self.frame
        return super().resolved().model_copy(update={"criterion": criterion, "frame": frame})

    def problems(self) -> Iterator[Conflict]:
        tubes: dict[str, Tube] = {"chord": self.chord, **self.braces}
        yield from unknown_materials(self.materials, {f"{key}.material": t.material for key, t in tubes.items()})
        yield from self._gap_problems()
        layout: Literal["K", "Y"] = "K" if self.brace2 else "Y"
        yield from code_problems(self.design.code, self.design.chord_stress, self.chord.circular, layout, "design.")
        if self.brace1.through and self.brace2:
            yield Conflict("brace1.through", "an X joint has no [brace2]; remove one of them")
        d0 = self.chord.h
        for key, brace in self.braces.items():
            shortest = (d0 + brace.h * brace.slant.cos) / (2 * brace.slant.sin) + brace.h / 2
            if self.brace2 and (self.gap or 0) < 0 and self.has_steels:
                shortest = self.description.foot_reach(key) + brace.h / 2
            if self.chord.circular and not brace.circular:
                yield Conflict(f"{key}.width", "a circular chord takes circular braces only")
            elif brace.b > self.chord.b:
                size = "diameter" if brace.circular else "width"
                yield Conflict(f"{key}.{size}", f"{brace.b:g} is wider than the chord ({self.chord.b:g})")
            elif brace.length < shortest:
                hint = metres_hint(brace.length)
                yield Conflict(
                    f"{key}.length",
                    f"it is measured from the chord's axis and must be at least {shortest:.0f}{hint}",
                )
        reach = self.brace1.slant.heel(d0)
        if self.brace2 and self.gap is not None:
            reach = max(reach, self.brace2_offset + self.brace2.slant.heel(d0))
        if self.chord.length / 2 < reach + d0:
            yield Conflict(
                "chord.length",
                f"must be at least {2 * (reach + d0):.0f}, to reach one diameter past the braces"
                + metres_hint(self.chord.length),
            )
        for key, tube in (("chord_left", self.chord), ("chord_right", self.chord), ("brace2", self.brace2)):
            width = getattr(self.supports, key).width
            if tube and width and width < 1.1 * max(tube.b, tube.h):
                yield Conflict(
                    f"supports.{key}.width", f"must be at least 1.1 times the tube's size ({max(tube.b, tube.h):g})"
                )
        yield from self._load_problems()

    @property
    def has_steels(self) -> bool:
        return all(tube.material in self.materials for tube in (self.chord, *self.braces.values()))

    def _gap_problems(self) -> Iterator[Conflict]:
        if self.brace2 is None:
            if self.gap is not None:
                yield Conflict("gap", "there is no [brace2], so there is no gap; add the brace or remove the key")
        elif self.gap is None:
            yield Conflict("gap", "a joint with two braces needs it")
        else:
            yield from spacing_problems("gap", self.gap, self.brace1, self.brace2)
        if self.hidden_toe and (self.gap or 0) >= 0:
            yield Conflict("hidden_toe", "only an overlap, which is a gap below zero, hides a toe")

    def solving_problems(self) -> Iterator[Conflict]:
        if self.is_bent:  # the loaded end is then free, whatever the case says
            yield from self._mechanism_problems()

    def _mechanism_problems(self) -> Iterator[Conflict]:
        if self.slides("chord_left") and self.slides("chord_right") and not self.brace2:
            yield Conflict(
                "supports.chord_right", "both ends of the chord slide and brace1 is free, so nothing holds the joint"
            )

    def _load_problems(self) -> Iterator[Conflict]:
        if self.is_bent and self.load.displacement:
            yield Conflict("load.displacement", "a moment turns the brace; remove it, or give load.rotation in mrad")
        if self.load.rotation and not self.is_bent:
            yield Conflict("load.rotation", "it applies to a moment; an axial action takes load.displacement")
        if self.load.displacement and self.load.displacement > self.chord.length / 4:
            yield Conflict("load.displacement", "it exceeds a quarter of the chord's length")
        if self.supports.brace1 == "free":
            yield from self._mechanism_problems()
        if steel := self.materials.get(self.chord.material):
            squash = self.chord.area * steel.yield_stress
            if abs(self.load.chord_preload) >= squash:
                yield Conflict("load.chord_preload", f"it reaches the chord's squash load of {squash:.0f} N")
