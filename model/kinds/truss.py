"""The case file of a whole truss: the export of a frame program, and the details of the joints that it lacks."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field

from shelljoint.model.fastenings.brace_weld import Weld
from shelljoint.model.options.solvable import MeshOptions
from shelljoint.model.params import Case, Conflict, Length, NonNegative, Params, Strength, Thickness, Turn
from shelljoint.model.sections.tube_properties import Finish
from shelljoint.model.sections.tubes import PartialFactor

FILE_KEYS = ("model", "nodes", "members", "forces", "loads")
MOVEMENTS = ("x", "y", "z", "rx", "ry", "rz")

Convention = Literal["joint", "right-handed", "sap2000", "saf", "staad"]


def _as_names(value: Any) -> Any:
    """Accept a single name without a list, and a number as a name, since frame programs often number their nodes."""
    names = value if isinstance(value, tuple) else (value,)
    return tuple(str(name) if type(name) is int else name for name in names)


def _as_movements(value: Any) -> Any:
    return {"pinned": MOVEMENTS[:3], "fixed": MOVEMENTS}.get(value, value) if isinstance(value, str) else value


def _as_supports(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: tuple(held) if isinstance(held, list) else held for name, held in value.items()}
    return dict.fromkeys(_as_names(value), "pinned")


Names = Annotated[tuple[str, ...], BeforeValidator(_as_names)]
Held = Annotated[tuple[Literal["x", "y", "z", "rx", "ry", "rz"], ...], BeforeValidator(_as_movements)]
Gap = Annotated[float, Field(ge=-2000, le=2000), "mm"]


class Strengths(Params):
    yield_stress: Annotated[Strength, Field(alias="fy")]
    """The yield strength."""
    tensile_strength: Annotated[Strength | None, Field(alias="fu"), "MPa"] = None
    """The ultimate tensile strength. By default, `fy` is used in its place, which is on the safe side."""


class MemberData(Params):
    """Corrections to the export for some members."""

    profile: Annotated[str | None, Field(alias="section")] = None
    """A section's name from the catalogue. By default, the member keeps the section that the export gives it."""
    steel: str | None = None
    """A steel grade, or a name under `[steels]`. By default, the member keeps the steel that the export gives it."""
    roll: Turn = 0.0
    """A further rotation of the member's axes about its length. Its section and its forces rotate with them."""


class JointDetails(Params):
    """How the joints are made. The case gives these for all nodes, and may override them at any one."""

    weld: Weld | None = None
    """The weld of every brace: the leg of a fillet as a number, `{ leg = 7 }`, `{ throat = 5 }` or `"butt"`. If no weld
    is given, the formulas assume welds as strong as the braces, and `verify` questions them."""
    gap: Gap | None = None
    """The gap between neighbouring braces, or their overlap if it is negative. By default, the axes of the braces meet
    at the node."""
    least_gap: Annotated[NonNegative | None, "mm"] = None
    """The minimum gap, in place of `gap`. Only braces that are closer than this are moved apart."""
    cap: Thickness | None = None
    """The thickness of a plate that closes the chord where it ends at a node. A chord end with neither `cap` nor
    `overhang` is taken as open, and is questioned."""
    overhang: Annotated[NonNegative | None, "mm"] = None
    """Where the chord ends at a node, its length beyond the toe of the last brace. By default, half the chord's
    depth."""
    bearing: Length | None = None
    """The length of chord over which a load or a reaction is spread. By default, the width of a rectangular chord, or
    half the diameter of a circular one."""
    secondary_moments: Literal["neglect", "keep"] | None = None
    """`"neglect"`, the default, leaves out secondary moments where EN 1993-1-8, 5.1.5 allows it. `"keep"` always
    includes them."""

    def problems(self) -> Iterator[Conflict]:
        if self.gap is not None and self.least_gap is not None:
            yield Conflict("gap", "give it or least_gap, but not both")


class NodeDetails(JointDetails):
    chord: Names = ()
    """The member whose section runs through the joint, or both members of the chord. By default, the chord is found
    from the directions and sizes of the members."""
    overlapping: Names = ()
    """The overlapping braces, which are cut to fit those that they meet. By default, the narrower brace overlaps, or
    the thinner of two equally wide."""

    def with_those_of(self, defaults: JointDetails) -> Self:
        given = {key: getattr(defaults, key) for key in JointDetails.model_fields if getattr(self, key) is None}
        if self.gap is not None or self.least_gap is not None:
            given |= {"gap": self.gap, "least_gap": self.least_gap}
        return self.model_copy(update=given)


class Truss(JointDetails, Case):
    kind: Literal["truss"] = "truss"
    """The kind of case."""
    model: Names = ()
    """The path of a SAF workbook, or of one or more files with SAP2000's tables. Give this, or `nodes` and
    `members`."""
    nodes: str | None = None
    """The path of a plain table with the name and the coordinates of each node."""
    members: str | None = None
    """The path of a plain table with the name, end nodes, section and material of each member."""
    forces: str | None = None
    """The path of a plain table with the forces at the ends of the members in each combination. With `model`, it
    replaces the results in that export."""
    loads: str | None = None
    """The path of a plain table with the loads on the nodes. `shelljoint frame` needs it. Unless `forces` is given, the
    members' forces are found by a linear analysis under these loads."""
    braces: Literal["pinned", "rigid"] = "pinned"
    """Whether the ends of the braces are `"pinned"` or `"rigid"` in the analysis under `loads`."""
    convention: Convention | None = None
    """The axes and signs of the table `forces`: `"joint"`, `"right-handed"`, `"sap2000"`, `"saf"` or `"staad"`, as the
    page on trusses defines them. By default, whichever of the first four best satisfies equilibrium."""
    up: Literal["y", "z"] | None = None
    """The vertical axis of plain tables, `"y"` or `"z"`. By default it is z, unless all nodes have the same z or the
    convention is `"staad"`."""
    combinations: Names = ()
    """The names of the results to check. By default, all load combinations, or all load cases if the export has no
    combination."""
    supports: Annotated[dict[str, Held], BeforeValidator(_as_supports)] = Field(default={})
    """The supported nodes, by name or by a pattern such as `"B*"`. Give a list of pinned nodes, or for each node
    `"pinned"`, `"fixed"` or its restrained movements among `"x"`, `"y"`, `"z"`, `"rx"`, `"ry"` and `"rz"`."""
    loaded: Names | None = None
    """The nodes that may carry a load, by name or by a pattern such as `"T*"`, besides any that the export loads. If
    neither names any, an unbalanced force that acts mainly across the chord is taken as a load."""
    material: str | None = None
    """The steel grade of the members for which the export gives none that is known."""
    steels: dict[str, str | Strengths] = Field(default={})
    """For each name of a steel in the export, a grade or a table such as `{ fy = 350, fu = 450 }`."""
    sections: dict[str, str] = Field(default={})
    """For each name of a section in the export, a section's name from the catalogue."""
    finish: Finish | None = None
    """`"hot-finished"`, `"cold-formed"` or `"a500"` (ASTM A500). It sets the corner radii of the rectangular tubes
    whose names do not give a finish. By default, their outside radius is twice the wall thickness."""
    member_data: dict[str, MemberData] = Field(default={})
    """Corrections to the export for one member, or for all that match a pattern such as `"post*"`."""
    joints: dict[str, NodeDetails] = Field(default={})
    """The details of the joint at one node. A key that is left out here has the value given for the whole truss."""
    gamma_M5: PartialFactor = 1.0
    """The partial factor on the resistance of the welded joints."""
    gamma_FE: Annotated[float, Field(ge=1, le=3)] | None = None
    """The model factor, which divides every resistance that `verify` reads from a finite-element model. By default,
    1."""
    mesh: MeshOptions = MeshOptions()
    """The mesh of the finite-element models of the joints."""

    def details_at(self, node: str) -> NodeDetails:
        return self.joints.get(node, NodeDetails()).with_those_of(self)

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        if self.model and (self.nodes or self.members):
            yield Conflict("model", "give it, or the tables `nodes` and `members`, but not both")
        elif not self.model:
            cause = "it is missing; give the tables `nodes` and `members`, or an export as `model`"
            yield from (Conflict(key, cause) for key in ("nodes", "members") if not getattr(self, key))
            if not (self.forces or self.loads):
                yield Conflict("forces", "it is missing; give the members' forces, or the `loads` on the nodes")
        if self.convention and not self.forces:
            yield Conflict("convention", "it describes the table `forces`, which this case does not have")
